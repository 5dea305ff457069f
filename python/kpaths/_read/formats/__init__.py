"""The formats of networks."""
