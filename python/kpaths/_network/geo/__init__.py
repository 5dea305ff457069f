"""Networks as lines on a map."""
