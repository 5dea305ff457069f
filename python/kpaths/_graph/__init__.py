"""The package's public face: the `Graph` class, and the functions that read graphs and demand from files.

`graph.py` defines `Graph` and the ways to build one. The class inherits its other methods from `contents.py` (what a
graph holds), `queries.py` (paths between one pair) and `jobs.py` (many pairs). The methods carry the documentation
that users see, and leave the work to `_network/`, `_search/` and `_read/`.
"""
