"""How each node stands to the largest piece of a graph in which all nodes can reach all."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import _native
from .._base.types import Flags, Ints


class Reach(NamedTuple):
    #: Whether each node has a path to that piece, and one from it. They obey any turns.
    leads_in: Flags
    is_reached: Flags
    #: The nodes of that piece, among which are the zones that have both.
    connected: Ints

    @classmethod
    def of(cls, core: _native.Core, has_turns: bool) -> Reach:
        flags = core.reach_of_largest_piece(obey_turns=has_turns)
        is_connected = flags.leads_in & flags.is_reached
        if has_turns:
            # Without U-turns, a small network may have no round trip at all.
            without_turns = core.reach_of_largest_piece(obey_turns=False)
            by_streets = without_turns.leads_in & without_turns.is_reached
            is_connected = is_connected if 2 * is_connected.sum() >= by_streets.sum() else by_streets
        return cls(flags.leads_in, flags.is_reached, np.flatnonzero(is_connected))
