"""A layer's lines while they are joined: some of their points are nodes, and the nodes cut them into pieces."""

from __future__ import annotations

import dataclasses
import functools
from typing import NamedTuple

import numpy as np

from ... import _native
from ..._base.types import Flags, Floats, Ints, spread
from ..._network.lines import Lines, number_points

#: Spots on a segment that differ by less than this part of it are one.
ROUNDING = 1e-7


class Spots(NamedTuple):
    """Each lies on a line, at a fraction of the way from one of its points to the next."""

    points: Ints
    fractions: Floats

    @classmethod
    def at(cls, points: Ints, fractions: Floats | None = None) -> Spots:
        """One that is all but a point of the line becomes that point."""
        fractions = np.zeros(len(points)) if fractions is None else fractions
        is_between = (fractions > ROUNDING) & (fractions < 1 - ROUNDING)
        return cls(points + (fractions >= 1 - ROUNDING), np.where(is_between, fractions, 0))

    def take(self, which: Flags | Ints) -> Spots:
        return Spots(self.points[which], self.fractions[which])


class Pieces(NamedTuple):
    """The stretches from node to node, line by line."""

    lines: Ints
    first_points: Ints
    last_points: Ints


@dataclasses.dataclass(frozen=True)
class Streets:
    #: Line `i` has the points from `offsets[i]` to `offsets[i + 1]`.
    offsets: Ints
    #: Each point's x, y and height.
    points: Floats
    #: Each point's node, or -1.
    nodes: Ints
    #: The nodes below this are at the lines' ends.
    num_end_nodes: int
    #: Of each line's first and last point. Only equal levels meet.
    levels: Floats

    @classmethod
    def joined_at_ends(cls, lines: Lines, heights: Floats, levels: Floats) -> Streets:
        """Nodes are numbered in order of appearance."""
        numbers = number_points(np.stack(lines.ends(), axis=1).reshape(-1, 2))
        if levels.any():
            numbers = number_points(np.column_stack([numbers, levels.ravel()]))
        nodes = np.full(len(lines.points), -1)
        nodes[lines.offsets[:-1]], nodes[lines.offsets[1:] - 1] = numbers[0::2], numbers[1::2]
        streets = cls(lines.offsets, np.column_stack([lines.points, heights]), nodes, int(numbers.max()) + 1, levels)
        return streets._without_repeats(-1)._without_repeats(1)

    def _without_repeats(self, step: int) -> Streets:
        """Drops each inner point that equals the one before it, or after it."""
        is_kept = (self.nodes >= 0) | (self.xy != np.roll(self.xy, -step, axis=0)).any(axis=1)
        if is_kept.all():
            return self
        offsets = np.append(0, np.cumsum(is_kept))[self.offsets]
        return dataclasses.replace(self, offsets=offsets, points=self.points[is_kept], nodes=self.nodes[is_kept])

    @property
    def xy(self) -> Floats:
        return self.points[:, :2]

    @property
    def end_points(self) -> Ints:
        """A row for each line."""
        return np.column_stack([self.offsets[:-1], self.offsets[1:] - 1])

    @functools.cached_property
    def owners(self) -> Ints:
        """The line of each point."""
        return spread(np.diff(self.offsets))[0]

    @functools.cached_property
    def pieces(self) -> Pieces:
        cuts = np.flatnonzero(self.nodes >= 0)
        is_within = self.owners[cuts[:-1]] == self.owners[cuts[1:]]
        return Pieces(self.owners[cuts[:-1][is_within]], cuts[:-1][is_within], cuts[1:][is_within])

    @functools.cached_property
    def is_loose(self) -> Flags:
        """Whether each point is an end that nothing else meets."""
        is_node = self.nodes >= 0
        is_end = np.zeros(len(self.nodes), bool)
        is_end[self.end_points] = True
        return np.asarray(is_end & (np.bincount(self.nodes[is_node])[np.maximum(self.nodes, 0)] == 1))

    @functools.cached_property
    def connected_share(self) -> float:
        """Of the pairs of nodes at the lines' ends, those that lines join in any direction."""
        ends = [self.nodes[points] for points in (self.pieces.first_points, self.pieces.last_points)]
        roots = _join(int(self.nodes.max()) + 1, ends[0], ends[1])
        is_present = np.bincount(self.nodes[self.end_points].ravel(), minlength=len(roots)) > 0
        sizes = np.bincount(roots[is_present]).astype(np.float64)
        return float((sizes * (sizes - 1)).sum() / (sizes.sum() * (sizes.sum() - 1))) if sizes.sum() > 1 else 1.0

    def node_positions(self) -> tuple[Ints, Floats]:
        """The nodes, and where each is. One that has several points lies within a line, if any of them does."""
        points = np.flatnonzero(self.nodes >= 0)
        chosen = np.full(self.nodes.max() + 1, -1)
        chosen[self.nodes[points]] = points
        inner = np.setdiff1d(points, self.end_points.ravel(), assume_unique=True)
        chosen[self.nodes[inner]] = inner
        return np.flatnonzero(chosen >= 0), self.xy[chosen[chosen >= 0]]

    def piece_lines(self) -> Lines:
        counts = self.pieces.last_points - self.pieces.first_points + 1
        owners, steps = spread(counts)
        return Lines.of(counts, self.xy[self.pieces.first_points[owners] + steps])

    def positions(self, spots: Spots) -> Floats:
        """With heights."""
        here, after = self.points[spots.points], self.points[spots.points + (spots.fractions > 0)]
        return here + (after - here) * spots.fractions[:, None]

    def levels_at(self, spots: Spots) -> Floats:
        """NaN along a ramp, which is on no level."""
        lines = self.owners[spots.points]
        (starts, ends), (firsts, lasts) = self.levels[lines].T, self.end_points[lines].T
        is_start = (spots.points == firsts) & (spots.fractions == 0)
        return np.where(spots.points == lasts, ends, np.where(is_start | (starts == ends), starts, np.nan))

    def meeting(self, ones: Spots, others: Spots) -> Streets:
        """With one node for each of these spots and its partner. That is the least of any that they have already."""
        if not len(ones.points):
            return self
        spots = Spots(np.append(ones.points, others.points), np.append(ones.fractions, others.fractions))
        streets, points = self._with_points(spots)
        nodes, count = streets.nodes.copy(), int(self.nodes.max()) + 1
        fresh = np.unique(points[nodes[points] < 0])
        nodes[fresh] = count + np.arange(len(fresh))
        roots = _join(count + len(fresh), *nodes[points].reshape(2, -1))
        is_added = roots >= count
        roots[is_added] = count + np.unique(roots[is_added], return_inverse=True)[1]
        return dataclasses.replace(streets, nodes=np.where(nodes < 0, -1, roots[nodes]))

    def _with_points(self, spots: Spots) -> tuple[Streets, Ints]:
        """With a point at each spot, and which that is."""
        between = np.flatnonzero(spots.fractions > 0)
        between = between[np.lexsort((spots.fractions[between], spots.points[between]))]
        steps = np.diff(spots.points[between], prepend=-1), np.diff(spots.fractions[between], prepend=-1)
        is_first = (steps[0] > 0) | (steps[1] > ROUNDING)
        added = spots.take(between[is_first])
        points = spots.points + np.searchsorted(added.points, spots.points)
        points[between] = spots.points[between] + np.cumsum(is_first)
        streets = dataclasses.replace(
            self,
            offsets=self.offsets + np.searchsorted(added.points, self.offsets),
            points=np.insert(self.points, added.points + 1, self.positions(added), axis=0),
            nodes=np.insert(self.nodes, added.points + 1, -1),
        )
        return streets, points


def _join(count: int, ones: Ints, others: Ints) -> Ints:
    return _native.join_pairs(count=count, ones=ones.astype(np.uint32), others=others.astype(np.uint32)).astype(
        np.int64
    )
