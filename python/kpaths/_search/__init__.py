"""Queries on a network: their options, the running search, batches, and the results."""
