"""The k shortest loopless paths in a network, exact and fast.

>>> import kpaths
>>> g = kpaths.Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
>>> g.k_shortest_paths("a", "c", 10).costs
array([2., 5.])
"""

from . import _native, compat, generators, reference
from ._base.errors import (
    ArgumentTypeError,
    FormatError,
    GraphError,
    GuessWarning,
    KPathsError,
    MissingExtraError,
    MissingFileError,
    NegativeCycleError,
    NodeNotFoundError,
    OutputError,
    PrecisionWarning,
    QueryError,
)
from ._graph.files import Demand, read_demand, read_graph
from ._graph.graph import Graph, load
from ._maps.frames import to_geodataframe
from ._maps.plot import plot
from ._network.labels import EdgeLabels
from ._search.batch_result import BatchResult
from ._search.ends import AnyOf
from ._search.iterator import PathIterator
from ._search.loads import Loads
from ._search.results import Delays, LimitError, Path, PathSet, Stats
from ._write.dataset import DatasetSummary, route_to_csv, route_to_parquet

__version__: str = _native.VERSION
#: "release" or "debug". Measure speed only on a release build.
build_profile: str = _native.BUILD_PROFILE

__all__ = [
    "AnyOf",
    "ArgumentTypeError",
    "BatchResult",
    "DatasetSummary",
    "Delays",
    "Demand",
    "EdgeLabels",
    "FormatError",
    "Graph",
    "GraphError",
    "GuessWarning",
    "KPathsError",
    "LimitError",
    "Loads",
    "MissingExtraError",
    "MissingFileError",
    "NegativeCycleError",
    "NodeNotFoundError",
    "OutputError",
    "Path",
    "PathIterator",
    "PathSet",
    "PrecisionWarning",
    "QueryError",
    "Stats",
    "__version__",
    "build_profile",
    "compat",
    "generators",
    "load",
    "plot",
    "read_demand",
    "read_graph",
    "reference",
    "route_to_csv",
    "route_to_parquet",
    "to_geodataframe",
]

# Give each public class this package as its module. Pickles and tracebacks then say `kpaths.Graph`, and do not depend
# on which private module defines the class.
for _name in __all__:
    _exported = globals()[_name]
    if isinstance(_exported, type):
        _exported.__module__ = __name__
