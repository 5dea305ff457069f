"""A running search, from which paths are taken one at a time or many at once."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator

from . import _native
from ._errors import LimitError, QueryError
from ._network import Network
from ._options import Limits, whole
from ._results import Path, PathSet, Stats, join

#: Iteration fetches up to this many paths from the core at once, and at most an eighth of those so far.
_MAX_LOOK_AHEAD = 256
_NOTHING: Iterator[Path] = iter(())


class PathIterator(Iterator[Path]):
    """The paths between two nodes, cheapest first, found as they are asked for. Use it from one thread at a time."""

    __slots__ = ("_fetched", "_latest", "_limits", "_nodes", "_search", "_unread", "_waiting")

    def __init__(self, network: Network, source: Hashable, target: Hashable, limits: Limits) -> None:
        self._nodes = nodes = network.layout.nodes
        self._limits = limits
        ends = nodes.number(source, "source"), nodes.number(target, "target")
        self._search = network.core.search(*ends, limits.native())
        self._fetched = 0
        #: The last `_unread` paths of `_latest` are yet to be handed out, and `_waiting` yields them.
        self._latest: PathSet | None = None
        self._unread = 0
        self._waiting = _NOTHING

    def __next__(self) -> Path:
        while not self._unread:
            stop = self._fetch(min(1 + self._fetched // 8, _MAX_LOOK_AHEAD), look_ahead=True)
            # A limit met while looking ahead is met again once the paths before it are used up.
            if not self._unread and stop != "resumed":
                self._raise(stop, self._hand_out(0))
                raise StopIteration
        self._unread -= 1
        return next(self._waiting)

    def take(self, n: int) -> PathSet:
        """The next `n` paths, or all that are left."""
        wanted = whole("n", n)
        stop = None
        while self._latest is None or self._unread < wanted:
            stop = self._fetch(wanted - self._unread, look_ahead=False)
            if stop != "resumed":
                break
        paths = self._hand_out(wanted)
        self._raise(stop, paths)
        return paths

    @property
    def stats(self) -> Stats:
        """The work so far, which may include a few paths not yet handed out."""
        return self.take(0).stats

    def _fetch(self, count: int, look_ahead: bool) -> str | None:
        """Adds to the unread paths, and returns the core's reason for stopping early, if any."""
        try:
            (costs, offsets, nodes, edges), stats, stop = self._search.take(count, look_ahead)
        except _native.Refusal:
            raise QueryError("this iterator is running on another thread") from None
        paths = PathSet(costs, offsets, self._nodes.translate(nodes), edges, stats)
        if self._latest is not None and self._unread:
            paths = join([self._latest[-self._unread :], paths])
        self._fetched += len(costs)
        self._latest, self._unread = paths, len(paths.costs)
        self._waiting = _later(paths)
        return stop

    def _hand_out(self, count: int) -> PathSet:
        assert self._latest is not None
        first = len(self._latest) - self._unread
        if first == 0 and count >= self._unread:
            self._unread = 0
            return self._latest
        paths = self._latest[first : first + count]
        self._unread -= len(paths)
        self._waiting = _later(self._latest[first + len(paths) :])
        return paths

    def _raise(self, stop: str | None, paths: PathSet) -> None:
        if stop == "stretch":
            raise QueryError("max_stretch is undefined here, because the best path's cost is negative; use max_cost")
        if stop in ("timeout", "memory"):
            limits = self._limits
            reached = (
                f"timeout of {limits.timeout:g} s"
                if stop == "timeout"
                else f"max_memory of {limits.max_memory:,} bytes"
            )
            raise LimitError(f"the search reached its {reached} after {self._fetched:,} paths", paths)


def _later(paths: PathSet) -> Iterator[Path]:
    """Iterates over `paths`, but does nothing until the first is asked for."""
    return itertools.chain.from_iterable((paths,))
