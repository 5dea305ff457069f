"""A running search, from which paths are taken one at a time or many at once."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from .. import _native
from .._base.arguments import whole
from .._base.errors import KPathsError, QueryError
from .._network.assembly import Network
from .ends import number_end
from .options import Limits
from .results import LimitError, Path, PathSet, Stats, join

#: Iteration fetches up to this many paths from the core at once, and at most an eighth of those so far.
_MAX_LOOK_AHEAD = 256


class PathIterator(Iterator[Path]):
    """The paths between two nodes, cheapest first, found as they are asked for. Use it from one thread at a time."""

    __slots__ = ("_fetched", "_latest", "_layout", "_limits", "_objects", "_search", "_unread")

    def __init__(self, network: Network, source: Hashable, target: Hashable, limits: Limits) -> None:
        self._layout, self._limits, nodes = network.layout, limits, network.layout.nodes
        sources = number_end(nodes, source, "source")
        targets = number_end(nodes, target, "target")
        self._search = network.core.search(sources=sources, targets=targets, options=limits.native())
        self._fetched = 0
        #: The last `_unread` paths of `_latest` are yet to be handed out. `_objects` lists it once iterated.
        self._latest: PathSet | None = None
        self._objects: list[Path] = []
        self._unread = 0

    # Ctrl-C can come at any call, so state changes only in single statements, and last.

    def __next__(self) -> Path:
        while not self._unread:
            paths, stop = self._fetch(min(1 + self._fetched // 8, _MAX_LOOK_AHEAD), look_ahead=True)
            # A limit met while looking ahead is met again once the paths before it are used up.
            if not paths and stop != "resumed":
                raise self._error(stop, paths) if stop else StopIteration
        if not self._objects:
            self._objects = list(self._latest or ())
        self._unread -= 1
        return self._objects[-1 - self._unread]

    def take(self, n: int) -> PathSet:
        """The next `n` paths, or all that are left.

        Raises:
            LimitError: `timeout` or `max_memory` was reached. Its `paths` are those found until then.

        >>> g = Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
        >>> g.iter_paths("a", "c").take(5).costs
        array([2., 5.])
        """
        wanted = whole("n", n)
        latest, stop = self._latest, None
        while latest is None or self._unread < wanted:
            latest, stop = self._fetch(wanted - self._unread, look_ahead=False)
            if stop != "resumed":
                break
        first, count = len(latest) - self._unread, min(wanted, self._unread)
        paths = latest if count == len(latest) else latest[first : first + count]
        error = None if stop in (None, "resumed") else self._error(stop, paths)
        self._unread -= count
        if error is None:
            return paths
        try:
            raise error
        finally:
            # Its traceback holds this frame. If the frame held it too, the search would outlive both.
            del error

    @property
    def stats(self) -> Stats:
        """The work so far, which may include a few paths not yet handed out."""
        return self.take(0).stats

    def _fetch(self, count: int, look_ahead: bool) -> tuple[PathSet, str | None]:
        """Adds to the unread paths. Returns them all, and the core's reason for stopping early, if any."""
        try:
            arrays, stats, proven, stop = self._search.take(self._fetched, count, look_ahead)
        except _native.SearchBusy:
            raise QueryError("this iterator is running on another thread") from None
        costs, offsets, nodes, edges, bounds = arrays
        paths = PathSet(
            costs, offsets, self._layout.nodes.translate(nodes), edges, stats, bounds, proven, self._layout.edge_data
        )
        if self._latest is not None and self._unread:
            paths = join([self._latest[-self._unread :], paths])
        fetched, unread = self._fetched + len(costs), len(paths)
        self._fetched, self._latest, self._objects, self._unread = fetched, paths, [], unread
        return paths, stop

    def _error(self, stop: str | None, paths: PathSet) -> KPathsError:
        if stop == "stretch":
            return QueryError("max_stretch is undefined here, because the best path's cost is negative; use max_cost")
        if stop == "ends":
            return QueryError("disjoint paths need sets with no node in common")
        paths = paths[:]
        paths.proven = False
        if stop == "routes":
            return LimitError(
                f"a limit on overlap gives at most {_native.MAX_ROUTES:,} paths, and there may be more", paths
            )
        seconds, size = self._limits.timeout, self._limits.max_memory
        reached = f"timeout of {seconds:g} s" if stop == "timeout" else f"max_memory of {size:,} bytes"
        count = f"{self._fetched:,} path{'s' * (self._fetched != 1)}"
        hint = "; the balanced effort needs less" if self._limits.effort == "exact" else ""
        return LimitError(f"the search reached its {reached} after {count}{hint}", paths)
