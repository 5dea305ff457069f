"""Holds many polylines, such as the shapes of a graph's edges, in two flat arrays."""

from __future__ import annotations

import dataclasses
import itertools
from typing import Any

import numpy as np

from .._base.types import Flags, Floats, Ints, spread


@dataclasses.dataclass(frozen=True)
class Lines:
    """Line `i` is `points[offsets[i]:offsets[i + 1]]`, with an (x, y) row for each point. A line may be empty."""

    offsets: Ints
    points: Floats

    @classmethod
    def of(cls, counts: Any, points: Floats) -> Lines:
        """Cuts `points` into lines, of which line `i` has `counts[i]` points."""
        return cls(_running_total(counts), points)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def counts(self) -> Ints:
        """The number of points in each line."""
        return np.diff(self.offsets)

    def owners(self) -> Ints:
        """Returns, for each point, the line that it belongs to."""
        return np.repeat(np.arange(len(self)), self.counts)

    def ends(self) -> tuple[Floats, Floats]:
        """Returns the first and the last point of each line, which are NaN for an empty line."""
        # Empty lines get the index -1, where a row of NaN is added for them.
        padded = np.vstack([self.points, [np.nan, np.nan]])
        is_empty = self.counts == 0
        firsts = np.where(is_empty, -1, self.offsets[:-1])
        lasts = np.where(is_empty, -1, self.offsets[1:] - 1)
        return padded[firsts], padded[lasts]

    def take(self, rows: Any, reverse: Flags | None = None) -> Lines:
        """Returns the lines with these indices, turned round where `reverse` says so. A row of -1 is an empty line."""
        starts = np.where(rows < 0, 0, self.offsets[rows])
        stops = self.offsets[rows + 1]
        counts = stops - starts
        owners, steps = spread(counts)
        indices = starts[owners] + steps
        if reverse is not None:
            indices = np.where(reverse[owners], stops[owners] - 1 - steps, indices)
        return Lines.of(counts, self.points[indices])

    def or_else(self, others: Lines) -> Lines:
        """Returns these lines, with line `i` of `others` wherever line `i` is empty."""
        both = Lines.of(np.append(self.counts, others.counts), np.vstack([self.points, others.points]))
        own_rows = np.arange(len(self))
        other_rows = own_rows + len(self)
        return both.take(np.where(self.counts == 0, other_rows, own_rows))

    def where(self, is_kept: Flags) -> Lines:
        """Returns the same lines with only some of their points. `is_kept` has a flag for each point."""
        num_kept_before = _running_total(is_kept)
        return Lines(num_kept_before[self.offsets], self.points[is_kept])

    def known(self) -> Lines:
        """Returns the same lines without the points that lack a coordinate."""
        is_known = np.isfinite(self.points).all(axis=1)
        return self.where(np.asarray(is_known))

    def split(self) -> list[Floats]:
        """Returns an array of points for each line."""
        return [self.points[start:stop] for start, stop in itertools.pairwise(self.offsets.tolist())]


def _running_total(counts: Any) -> Ints:
    """Returns the sum before each count, and then the sum of all. For example, [2, 3] gives [0, 2, 5]."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64, copy=False)


def number_points(points: Floats) -> Ints:
    """Numbers the distinct points from 0 in order of appearance, and returns the number for each row."""
    # Adding zero turns -0.0 into 0.0. As one complex number each, points sort far faster than as rows.
    as_complex = np.ascontiguousarray(points + 0.0).view(np.complex128).ravel()
    _, first_rows, distinct_of_row = np.unique(as_complex, return_index=True, return_inverse=True)
    in_order_of_appearance = np.argsort(first_rows)
    number_of_distinct: Ints = np.argsort(in_order_of_appearance)
    return number_of_distinct[distinct_of_row]
