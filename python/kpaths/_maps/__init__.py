"""Where nodes lie, and routes drawn there."""
