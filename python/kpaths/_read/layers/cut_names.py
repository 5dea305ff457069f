"""Restores the names of a shapefile's columns, which the format cuts to ten letters.

`travel_time` becomes `travel_tim`. Names that would then be equal *clash*, and all but the first get a number in place
of their last two letters. So `travel_time_ab` and `travel_time_ba` become `travel_tim` and `travel_t_1`.
"""

from __future__ import annotations

import re

from ..._base.errors import listing, show
from ..input import Input
from ..names import plain
from ..options import Options

_CUT_LENGTH = 10
#: A name that has been given a number keeps this many of its letters.
_STEM_LENGTH = 8
_NUMBERED_NAME = re.compile(r".{8}(_[1-9]|[1-9][0-9])")
#: The usual names of weights and directions that are too long for a shapefile.
_LONG_NAMES = ("travel_time", "free_flow_time", "time_minutes", "length_meters", "bidirectional", "is_directed")


class CutNames:
    """Guesses the whole names, which are then in `whole`. `record` reports the guesses once the weight is chosen."""

    def __init__(self, names: list[str], options: Options) -> None:
        self._cut = names
        self._options = options
        column_options = [options.source, options.target, options.weight, options.direction, options.reverse_weight]
        #: The names that the caller gave. Each may be a column's cut name, or its whole name.
        self._given = [name for name in (*column_options, *options.attributes) if name]
        #: The name to use for each column.
        self.whole = list(names)
        #: The columns of each clash that has not been explained, starting with the one that has no number.
        self._open_clashes: list[list[int]] = []

        self._restore_each([*self._given, *_LONG_NAMES])

        # `reverse_` leaves only two letters of a name, so it is completed from the names of the other columns.
        reverse_names = [f"reverse_{name}" for name in self.whole]
        for clash in _find_clashes(names):
            is_explained = self._restore(clash, reverse_names)
            if not is_explained:
                self._open_clashes.append(clash)
        self._restore_each(reverse_names)

        # Beside a column of directions, two columns that clash are taken for a value in each direction, as `_ab` and
        # `_ba` are.
        if any(plain(name) in ("dir", "direction") for name in names):
            for clash in self._open_clashes:
                if len(clash) == 2:
                    forward, backward = clash
                    self._rename(backward, f"{self.whole[forward]}_ba")

    def _restore_each(self, candidates: list[str]) -> None:
        for column in range(len(self.whole)):
            self._restore([column], candidates)

    def _restore(self, columns: list[int], candidates: list[str]) -> bool:
        """Names these columns, in order, by the unused candidates that the first column's name could be cut from.

        Returns False, and changes nothing, if there are not enough such candidates.
        """
        start = self.whole[columns[0]]
        if len(start) != _CUT_LENGTH:
            return False
        fitting = [name for name in candidates if name.lower().startswith(start.lower()) and name not in self.whole]
        if len(fitting) < len(columns):
            return False
        for column, name in zip(columns, fitting):
            self._rename(column, name)
        return True

    def _rename(self, column: int, name: str) -> None:
        """A column keeps its cut name if the caller knows it by that, or if the new name is taken."""
        if self._cut[column] not in self._given and name not in self.whole:
            self.whole[column] = name

    def record(self, input: Input, weight_name: str | None) -> None:
        """Puts the restored names on record, and warns of any clash that may hide the weight against each link."""
        for cut, whole in zip(self._cut, self.whole):
            if cut != whole:
                input.detail(f"{show(cut)} is taken for {show(whole)}", "since a shapefile cuts names to ten letters")
        if weight_name is None or self._options.reverse_weight is not None:
            return
        for clash in self._open_clashes:
            self._doubt_clash(input, clash, weight_name)

    def _doubt_clash(self, input: Input, clash: list[int], weight_name: str) -> None:
        first, second, *_ = clash
        stem = self._cut[first][:_STEM_LENGTH].lower()
        if stem not in (weight_name[:_STEM_LENGTH].lower(), "reverse_"):
            return
        is_used = self.whole[second] == f"{weight_name}_ba"
        role = "is taken as" if is_used else "is not used, and could be"
        input.doubt(
            f"{show(self._cut[second])} {role} the weight against each link",
            f"since {listing([self._cut[column] for column in clash])} were cut from alike names",
            reverse_weight=[self._cut[second], "none"],
        )


def _find_clashes(names: list[str]) -> list[list[int]]:
    """Returns the columns of each clash: one with a name of ten letters, and then the numbered ones like it."""
    numbered_columns = [column for column, name in enumerate(names) if _NUMBERED_NAME.fullmatch(name)]
    clashes = []
    for column, name in enumerate(names):
        if len(name) != _CUT_LENGTH or _NUMBERED_NAME.fullmatch(name):
            continue
        alike = [other for other in numbered_columns if names[other].startswith(name[:_STEM_LENGTH])]
        if alike:
            clashes.append([column, *alike])
    return clashes
