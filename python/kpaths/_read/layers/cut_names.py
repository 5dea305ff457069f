"""A shapefile cuts names to ten letters, and numbers those that then clash. This finds what they were."""

from __future__ import annotations

import re

from ..._base.errors import listing, show
from ..input import Input
from ..names import plain
from ..options import Options

_LONG_NAMES = ("travel_time", "free_flow_time", "time_minutes", "length_meters", "bidirectional", "is_directed")
_NUMBERED = re.compile(r".{8}(_[1-9]|[1-9][0-9])")


class CutNames:
    def __init__(self, names: list[str], options: Options) -> None:
        self._cut, self._options = names, options
        #: The caller's own, which stay as they are.
        self._said = [options.source, options.target, options.weight, options.direction, options.reverse_weight]
        self._said += options.attributes
        #: The positions of each name that others clashed with, and of those.
        self._clashes = [clash for at in range(len(names)) if len(clash := self._clash(at)) > 1]
        self.whole = list(names)
        for at in range(len(names)):
            self._restore([at], [*filter(None, self._said), *_LONG_NAMES])
        reverses = [f"reverse_{name}" for name in self.whole]
        self._clashes = [clash for clash in self._clashes if not self._restore(clash, reverses)]
        for at in range(len(names)):
            self._restore([at], reverses)
        # Beside a column of directions, two such columns are one value for each direction, as `_ab` and `_ba` are.
        if {"dir", "direction"} & set(map(plain, names)):
            for first, second in (clash for clash in self._clashes if len(clash) == 2):
                self._rename(second, f"{self.whole[first]}_ba")

    def _clash(self, first: int) -> list[int]:
        own = self._cut[first]
        if len(own) != 10 or _NUMBERED.fullmatch(own):
            return []
        return [first] + [at for at, name in enumerate(self._cut) if name[:8] == own[:8] and _NUMBERED.fullmatch(name)]

    def _restore(self, columns: list[int], candidates: list[str]) -> bool:
        """Gives these columns the candidates that the first is cut from, in order, if there are enough."""
        start = self.whole[columns[0]]
        fitting = [name for name in candidates if name.lower().startswith(start.lower()) and name not in self.whole]
        if len(start) != 10 or len(fitting) < len(columns):
            return False
        for column, name in zip(columns, fitting):
            self._rename(column, name)
        return True

    def _rename(self, column: int, name: str) -> None:
        if self._cut[column] not in self._said and name not in self.whole:
            self.whole[column] = name

    def record(self, input: Input, weight_name: str | None) -> None:
        for cut, whole in zip(self._cut, self.whole):
            if cut != whole:
                input.detail(f"{show(cut)} is taken for {show(whole)}", "since a shapefile cuts names to ten letters")
        if weight_name is None or self._options.reverse_weight is not None:
            return
        for first, *others in self._clashes:
            if self._cut[first][:8].lower() in (weight_name[:8].lower(), "reverse_"):
                names = [self._cut[at] for at in (first, *others)]
                is_used = self.whole[others[0]] == f"{weight_name}_ba"
                use = "is taken as" if is_used else "is not used, and could be"
                choice = f"{show(names[1])} {use} the weight against each link"
                input.doubt(
                    choice, f"since {listing(names)} were cut from alike names", reverse_weight=[names[1], "none"]
                )
