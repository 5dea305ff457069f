"""`Streets` holds a layer's lines while they are joined. Some of their points are nodes, which cut them into pieces.

The points of all the lines lie end to end in one array, and a point is known by its position there. Two lines are
joined by giving a point of each the same node.
"""

from __future__ import annotations

import dataclasses
import functools
from typing import NamedTuple

import numpy as np

from ... import _native
from ..._base.types import Flags, Floats, Ints, spread
from ..._network.lines import Lines, number_points
from ..meaning.outcome import share_of_pairs_within

#: The relative error that is put down to rounding. Spots that are closer than this share of their segment are one spot.
ROUNDING = 1e-7
#: Stands in `Streets.nodes` for a point that is not a node.
_NO_NODE = -1

# One way of joining lines is much better than another if it multiplies the share of connected pairs by this factor.
_MUCH_BETTER_FACTOR = 1.5
# A share that is high already cannot grow by that factor. So it is also enough to gain this share of all pairs, if that
# is also this share of the pairs that were apart.
_MUCH_BETTER_GAIN = 0.1
_MUCH_BETTER_GAIN_OF_APART = 0.5


class Spots(NamedTuple):
    """Places along lines. Each lies a fraction of the way from a point to the next, or at the point if that is 0."""

    points: Ints
    fractions: Floats

    @classmethod
    def at(cls, points: Ints) -> Spots:
        return cls(points, np.zeros(len(points)))

    @classmethod
    def along(cls, points: Ints, fractions: Floats) -> Spots:
        """Makes spots on the segments that start at `points`. One that is all but at an end is moved to that end."""
        is_at_next_point = fractions >= 1 - ROUNDING
        is_between = (fractions > ROUNDING) & ~is_at_next_point
        return cls(np.where(is_at_next_point, points + 1, points), np.where(is_between, fractions, 0))

    @property
    def is_at_point(self) -> Flags:
        return np.asarray(self.fractions == 0)

    def take(self, which: Flags | Ints) -> Spots:
        return Spots(self.points[which], self.fractions[which])


class Meetings(NamedTuple):
    """Pairs of spots. Each spot in `ones` is to share a node with its partner in `others`."""

    ones: Spots
    others: Spots

    def take(self, which: Flags | Ints) -> Meetings:
        return Meetings(self.ones.take(which), self.others.take(which))


class Pieces(NamedTuple):
    """The stretches of line from one node to the next, in the order of their points."""

    #: The line that each piece is on.
    lines: Ints
    first_points: Ints
    last_points: Ints


@dataclasses.dataclass(frozen=True)
class Streets:
    """Lines with nodes at some of their points, and always at their ends. Joining them gives a new `Streets`."""

    #: Line `i` has the points from `offsets[i]` up to, but without, `offsets[i + 1]`.
    offsets: Ints
    #: Each point's x, y and height. The height is NaN if the layer has none.
    xyz: Floats
    #: Each point's node, or -1.
    nodes: Ints
    #: A row for each line, with the levels of its first and its last point. See `levels.py`.
    levels: Floats

    @classmethod
    def joined_at_ends(cls, lines: Lines, heights: Floats, levels: Floats) -> Streets:
        """Gives one node to all ends with the same x, y and level. Nodes are numbered in order of appearance."""
        # These arrays have two entries for each line: that of its first point, and then that of its last.
        end_positions = np.stack(lines.ends(), axis=1).reshape(-1, 2)
        end_nodes = number_points(end_positions)
        if levels.any():
            end_nodes = number_points(np.column_stack([end_nodes, levels.ravel()]))

        nodes = np.full(len(lines.points), _NO_NODE)
        nodes[lines.offsets[:-1]] = end_nodes[0::2]
        nodes[lines.offsets[1:] - 1] = end_nodes[1::2]
        streets = cls(offsets=lines.offsets, xyz=np.column_stack([lines.points, heights]), nodes=nodes, levels=levels)
        # The first step leaves a repeat only in front of a line's last point, which is a node and must stay.
        return streets._without_repeated_points(neighbour=-1)._without_repeated_points(neighbour=1)

    def _without_repeated_points(self, neighbour: int) -> Streets:
        """Drops each point that is no node and equals its neighbour: the point before it for -1, or after it for 1."""
        differs_from_neighbour = (self.xy != np.roll(self.xy, -neighbour, axis=0)).any(axis=1)
        is_kept = self.is_node | differs_from_neighbour
        if is_kept.all():
            return self
        num_kept_before = np.append(0, np.cumsum(is_kept))
        return dataclasses.replace(
            self, offsets=num_kept_before[self.offsets], xyz=self.xyz[is_kept], nodes=self.nodes[is_kept]
        )

    # Points and spots.

    @property
    def xy(self) -> Floats:
        return self.xyz[:, :2]

    @property
    def heights(self) -> Floats:
        return self.xyz[:, 2]

    @property
    def is_node(self) -> Flags:
        """Whether each point is a node."""
        return np.asarray(self.nodes != _NO_NODE)

    @property
    def node_bound(self) -> int:
        """All nodes are below this number. Some numbers go unused once two nodes have become one."""
        return int(self.nodes.max()) + 1

    @property
    def end_points(self) -> Ints:
        """A row for each line, with its first and its last point."""
        return np.column_stack([self.offsets[:-1], self.offsets[1:] - 1])

    @functools.cached_property
    def line_of_point(self) -> Ints:
        lines, _ = spread(np.diff(self.offsets))
        return lines

    @functools.cached_property
    def is_loose(self) -> Flags:
        """Whether each point is a *loose end*: an end of a line that shares its node with no other point."""
        num_points_of_node = np.bincount(self.nodes[self.is_node])
        ends = self.end_points
        is_loose = np.zeros(len(self.nodes), bool)
        is_loose[ends] = num_points_of_node[self.nodes[ends]] == 1
        return is_loose

    def xyz_at(self, spots: Spots) -> Floats:
        next_points = np.where(spots.is_at_point, spots.points, spots.points + 1)
        starts = self.xyz[spots.points]
        return np.asarray(starts + (self.xyz[next_points] - starts) * spots.fractions[:, None])

    def levels_at(self, spots: Spots) -> Floats:
        """Returns each spot's level. Between the ends of a ramp, which leads from one level to another, that is NaN."""
        lines = self.line_of_point[spots.points]
        first_levels, last_levels = self.levels[lines].T
        first_points, last_points = self.end_points[lines].T
        is_at_start = (spots.points == first_points) & spots.is_at_point
        is_at_end = spots.points == last_points
        is_on_ramp = first_levels != last_levels

        levels: Floats = np.where(is_at_end, last_levels, first_levels)
        levels[is_on_ramp & ~is_at_start & ~is_at_end] = np.nan
        return levels

    def describe(self, points: Ints) -> str:
        """Words some points for a warning, as "at (4.9, 52.4)" or "at 12 points, such as (4.9, 52.4)"."""
        x, y = self.xy[points[0]]
        example = f"({x:.10g}, {y:.10g})"
        num_places = len(np.unique(self.xy[points], axis=0))
        if num_places == 1:
            return f"at {example}"
        return f"at {num_places:,} points, such as {example}"

    # The network that the nodes make.

    @functools.cached_property
    def pieces(self) -> Pieces:
        node_points = np.flatnonzero(self.is_node)
        starts = node_points[:-1]
        stops = node_points[1:]
        are_on_one_line = self.line_of_point[starts] == self.line_of_point[stops]
        first_points = starts[are_on_one_line]
        return Pieces(self.line_of_point[first_points], first_points, last_points=stops[are_on_one_line])

    def piece_lines(self) -> Lines:
        """Returns the shape of each piece."""
        sizes = self.pieces.last_points - self.pieces.first_points + 1
        piece_of_point, place_in_piece = spread(sizes)
        return Lines.of(sizes, self.xy[self.pieces.first_points[piece_of_point] + place_in_piece])

    def node_positions(self) -> tuple[Ints, Floats]:
        """Returns the nodes that are in use, and the x and y of each.

        After snapping, the points of one node may lie apart. Then a point within a line wins over a line's end.
        """
        node_points = np.flatnonzero(self.is_node)
        inner_node_points = np.setdiff1d(node_points, self.end_points.ravel(), assume_unique=True)
        point_of_node = np.full(self.node_bound, -1)
        point_of_node[self.nodes[node_points]] = node_points
        point_of_node[self.nodes[inner_node_points]] = inner_node_points
        used_nodes = np.flatnonzero(point_of_node >= 0)
        return used_nodes, self.xy[point_of_node[used_nodes]]

    @functools.cached_property
    def connected_share(self) -> float:
        """The share of the pairs of nodes that are connected, if every line is taken as two-way.

        Only nodes at the lines' ends count, so that ways of joining that add other nodes can be compared.
        """
        tails = self.nodes[self.pieces.first_points]
        heads = self.nodes[self.pieces.last_points]
        component_of_node = _least_in_group(self.node_bound, tails, heads)
        is_end_node = np.zeros(self.node_bound, bool)
        is_end_node[self.nodes[self.end_points]] = True
        component_sizes = np.bincount(component_of_node[is_end_node])
        if component_sizes.sum() <= 1:
            return 1.0
        return share_of_pairs_within(component_sizes)

    def connects_much_more_than(self, other: Streets) -> bool:
        """Compares two ways of joining the same lines. A large difference suggests that `other` misreads the layer."""
        gain = self.connected_share - other.connected_share
        if gain <= 0:
            return False
        if self.connected_share >= _MUCH_BETTER_FACTOR * other.connected_share:
            return True
        share_apart = 1 - other.connected_share
        return gain >= _MUCH_BETTER_GAIN and gain >= _MUCH_BETTER_GAIN_OF_APART * share_apart

    # Joining.

    def joined_at(self, meetings: Meetings) -> Streets:
        """Returns these lines with one node for the two spots of each meeting.

        Nodes that become one keep the least of their numbers. New nodes are numbered after all the old ones.
        """
        ones, others = meetings
        if len(ones.points) == 0:
            return self
        spots = Spots(np.append(ones.points, others.points), np.append(ones.fractions, others.fractions))
        streets, points = self._with_points_at(spots)

        # First give each of these points a node of its own, if it has none.
        first_new_node = self.node_bound
        points_without_node = np.unique(points[streets.nodes[points] == _NO_NODE])
        nodes = streets.nodes.copy()
        nodes[points_without_node] = first_new_node + np.arange(len(points_without_node))

        # Then merge the nodes that meet, and close the gaps that this leaves among the new numbers.
        nodes_of_ones, nodes_of_others = np.split(nodes[points], 2)
        merged_node = _least_in_group(first_new_node + len(points_without_node), nodes_of_ones, nodes_of_others)
        is_new = merged_node >= first_new_node
        _, ranks = np.unique(merged_node[is_new], return_inverse=True)
        merged_node[is_new] = first_new_node + ranks
        return dataclasses.replace(streets, nodes=np.where(nodes == _NO_NODE, _NO_NODE, merged_node[nodes]))

    def _with_points_at(self, spots: Spots) -> tuple[Streets, Ints]:
        """Inserts a point at each spot that lies between two. Returns the new lines, and the point at each spot."""
        # Sort those spots along the lines, so that the ones that coincide are neighbours and can share a point.
        between = np.flatnonzero(~spots.is_at_point)
        between = between[np.lexsort((spots.fractions[between], spots.points[between]))]
        is_on_next_segment = np.diff(spots.points[between], prepend=-1) > 0
        is_further_along = np.diff(spots.fractions[between], prepend=-1) > ROUNDING
        needs_own_point = is_on_next_segment | is_further_along
        inserted = spots.take(between[needs_own_point])

        def renumbered(old_points: Ints) -> Ints:
            """A point moves up by the number of points that are inserted in front of it."""
            return old_points + np.searchsorted(inserted.points, old_points)

        point_of_spot = renumbered(spots.points)
        # The nth inserted point comes n places after the old number of its segment's start.
        point_of_spot[between] = spots.points[between] + np.cumsum(needs_own_point)
        streets = dataclasses.replace(
            self,
            offsets=renumbered(self.offsets),
            xyz=np.insert(self.xyz, inserted.points + 1, self.xyz_at(inserted), axis=0),
            nodes=np.insert(self.nodes, inserted.points + 1, _NO_NODE),
        )
        return streets, point_of_spot


def _least_in_group(num_nodes: int, ones: Ints, others: Ints) -> Ints:
    """Puts `ones[i]` and `others[i]` in one group, by union-find. Returns the least node in the group of each node."""
    least = _native.join_pairs(count=num_nodes, ones=ones.astype(np.uint32), others=others.astype(np.uint32))
    return least.astype(np.int64)
