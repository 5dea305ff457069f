"""A module for each command. Its `run` takes the parsed command line, and raises any error for `main` to report."""
