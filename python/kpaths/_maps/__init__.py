"""Shows results on a map: `plot.py` draws them with Matplotlib, and `frames.py` hands them to GeoPandas."""
