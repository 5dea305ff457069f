"""Results as files: datasets of paths, and tables."""
