"""The shapes of edges."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from .._base.types import Flags, Floats, Ints


@dataclasses.dataclass(frozen=True)
class Lines:
    """Line `i` is `points[offsets[i]:offsets[i + 1]]`."""

    offsets: Ints
    points: Floats

    @classmethod
    def of(cls, counts: Any, points: Floats) -> Lines:
        return cls(np.concatenate([[0], np.cumsum(counts)]).astype(np.int64), points)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def counts(self) -> Ints:
        return np.diff(self.offsets)

    def owners(self) -> Ints:
        """The line of each point."""
        return np.repeat(np.arange(len(self)), self.counts)

    def ends(self) -> tuple[Floats, Floats]:
        """Each line's first and last point, or NaN."""
        padded, is_empty = np.vstack([self.points, [np.nan, np.nan]]), self.counts == 0
        return padded[np.where(is_empty, -1, self.offsets[:-1])], padded[np.where(is_empty, -1, self.offsets[1:] - 1)]

    def take(self, rows: Any, reverse: Flags | None = None) -> Lines:
        """These lines, some of them turned round. A row of -1 gives an empty one."""
        starts, stops = np.where(rows < 0, 0, self.offsets[rows]), self.offsets[rows + 1]
        taken = Lines.of(stops - starts, self.points)
        owners = taken.owners()
        steps = np.arange(len(owners)) - taken.offsets[owners]
        places = starts[owners] + steps
        if reverse is not None:
            places = np.where(reverse[owners], stops[owners] - 1 - steps, places)
        return Lines(taken.offsets, self.points[places])

    def or_else(self, others: Lines) -> Lines:
        """With the one of `others` in place of each empty line."""
        both = Lines.of(np.append(self.counts, others.counts), np.vstack([self.points, others.points]))
        return both.take(np.arange(len(self)) + len(self) * (self.counts == 0))

    def where(self, is_kept: Flags) -> Lines:
        """With only these points."""
        return Lines(np.concatenate([[0], np.cumsum(is_kept)])[self.offsets], self.points[is_kept])

    def known(self) -> Lines:
        """Without the points that lack a coordinate."""
        return self.where(np.asarray(np.isfinite(self.points).all(axis=1)))

    def split(self) -> list[Floats]:
        return list(map(self.points.__getitem__, map(slice, self.offsets[:-1], self.offsets[1:])))


def number_points(points: Floats) -> Ints:
    """Equal points get one number, counted from 0 in order of appearance."""
    as_complex = np.ascontiguousarray(points + 0.0).view(np.complex128).ravel()
    _, firsts, codes = np.unique(as_complex, return_index=True, return_inverse=True)
    numbers: Ints = np.argsort(np.argsort(firsts))[codes]
    return numbers
