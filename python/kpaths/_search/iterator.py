"""A running search, from which paths are taken one at a time or many at once."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from .. import _native
from .._base.arguments import whole
from .._base.errors import KPathsError, QueryError
from .._network.assembly import Network
from .ends import number_end
from .options import Limits
from .results import LimitError, Path, PathSet, Stats, from_core, join

#: A call of the core costs more than finding a path does, so iteration fetches several paths at once. To waste little
#: on paths that are never read, it fetches ahead only the number so far divided by this...
_LOOK_AHEAD_DIVISOR = 8
#: ...and never more than this many.
_MAX_LOOK_AHEAD = 256


class PathIterator(Iterator[Path]):
    """The paths between two nodes, cheapest first, found as they are asked for. Use it from one thread at a time."""

    # Ctrl-C can come at any call, and must neither lose a path nor repeat one. So each method changes the iterator's
    # state last, in one statement that calls nothing.

    __slots__ = ("_fetched", "_latest", "_layout", "_limits", "_objects", "_search", "_unread")

    def __init__(self, network: Network, source: Hashable, target: Hashable, limits: Limits) -> None:
        self._layout = network.layout
        self._limits = limits
        sources = number_end(network.layout.nodes, source, "source")
        targets = number_end(network.layout.nodes, target, "target")
        self._search = network.core.search(sources=sources, targets=targets, options=limits.native())
        #: How many paths the core has given in all.
        self._fetched = 0
        #: The paths of the last fetch, after any that were unread then.
        self._latest: PathSet | None = None
        #: The same paths one by one. The list is made when `__next__` first needs it.
        self._objects: list[Path] = []
        #: How many paths at the end of `_latest` are yet to be handed out.
        self._unread = 0

    def __next__(self) -> Path:
        while not self._unread:
            count = min(1 + self._fetched // _LOOK_AHEAD_DIVISOR, _MAX_LOOK_AHEAD)
            paths, stop = self._fetch(count, look_ahead=True)
            # A limit that is met while looking ahead can wait. It is met again once the paths before it are used up.
            if paths or stop == "interrupted":
                continue
            if stop is None:
                raise StopIteration
            raise self._error(stop, paths)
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
        latest = self._latest
        stop = None
        while latest is None or self._unread < wanted:
            latest, stop = self._fetch(wanted - self._unread, look_ahead=False)
            if stop != "interrupted":
                break

        first = len(latest) - self._unread
        count = min(wanted, self._unread)
        paths = latest if count == len(latest) else latest[first : first + count]
        if stop is None or stop == "interrupted":
            self._unread -= count
            return paths

        error = self._error(stop, paths)
        self._unread -= count
        try:
            raise error
        finally:
            # The error's traceback holds this frame. If the frame held the error too, that cycle would keep the
            # search's memory until the next garbage collection.
            del error

    @property
    def stats(self) -> Stats:
        """The work so far, which may include a few paths not yet handed out."""
        return self.take(0).stats

    def _fetch(self, count: int, look_ahead: bool) -> tuple[PathSet, str | None]:
        """Adds to the unread paths. Returns them all, and the core's reason for stopping early, if any.

        The reason "interrupted" means that these are the paths of a call that Ctrl-C cut short, so more may follow.
        """
        try:
            taken = self._search.take(received=self._fetched, count=count, look_ahead=look_ahead)
        except _native.SearchBusy:
            raise QueryError("this iterator is running on another thread") from None
        paths = from_core(self._layout, taken.paths, taken.stats, taken.proven)
        fetched = self._fetched + len(paths.costs)
        if self._latest is not None and self._unread:
            paths = join([self._latest[-self._unread :], paths])
        unread = len(paths.costs)
        self._fetched, self._latest, self._objects, self._unread = fetched, paths, [], unread
        return paths, taken.stop

    def _error(self, stop: str, paths: PathSet) -> KPathsError:
        """Words the core's reason for stopping. `paths` are those that the call had found by then."""
        if stop == "negative_stretch":
            return QueryError("max_stretch is undefined here, because the best path's cost is negative; use max_cost")

        unproven = paths[:]
        unproven.proven = False
        if stop == "too_many_routes":
            message = f"a limit on overlap gives at most {_native.MAX_ROUTES:,} paths, and there may be more"
            return LimitError(message, unproven)

        if stop == "timeout":
            limit = f"timeout of {self._limits.timeout:g} s"
        else:
            limit = f"max_memory of {self._limits.max_memory:,} bytes"
        noun = "path" if self._fetched == 1 else "paths"
        message = f"the search reached its {limit} after {self._fetched:,} {noun}"
        if self._limits.effort == "exact":
            message += "; the balanced effort needs less"
        return LimitError(message, unproven)
