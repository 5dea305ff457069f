"""Finds which nodes can reach a graph's largest strongly connected component, and which can be reached from it.

Trips should start and end in that component, where every node has a path to every other.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import _native
from .._base.types import Flags, Ints

#: Without U-turns, a small network may have no round trip at all. So if turns shrink the component to less than this
#: share of its size, `connected` ignores them.
_LEAST_SHARE_WITH_TURNS = 0.5


class Reach(NamedTuple):
    #: Whether each node has a path to the component that obeys the turns.
    leads_in: Flags
    #: Whether each node has such a path from the component.
    is_reached: Flags
    #: The numbers of the component's nodes. A no-through node counts as one if it has both paths.
    connected: Ints

    @classmethod
    def of(cls, core: _native.Core, has_turns: bool) -> Reach:
        flags = core.reach_of_largest_piece(obey_turns=has_turns)
        connected = _connected_nodes(flags)
        if has_turns:
            connected_without_turns = _connected_nodes(core.reach_of_largest_piece(obey_turns=False))
            if len(connected) < _LEAST_SHARE_WITH_TURNS * len(connected_without_turns):
                connected = connected_without_turns
        return cls(flags.leads_in, flags.is_reached, connected)


def _connected_nodes(flags: _native.ReachFlags) -> Ints:
    return np.flatnonzero(flags.leads_in & flags.is_reached)
