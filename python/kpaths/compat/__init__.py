"""Drop-in replacements for the k-shortest-path functions of NetworkX, SciPy and OSMnx."""

from ._networkx import k_shortest_paths, shortest_simple_paths
from ._scipy import yen

__all__ = ["k_shortest_paths", "shortest_simple_paths", "yen"]
