"""A file or a table while it is read: what the caller said about it, and how decisions and errors name it."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from .._base import flags
from .._base.errors import FormatError, GraphError, printable
from .options import Options
from .reading import Decision, Level, Reading

#: The evidence for what the caller said, and for what a format lays down.
AS_GIVEN, BY_RULE = "as given", "by the format's rule"


class Input:
    """Each call that records a decision takes the choice, its evidence, and as keywords the options that override it:
    with a value, a list of values, or `...` for one that the user must supply.
    """

    def __init__(self, options: Options, reading: Reading | None = None, path: Path | None = None) -> None:
        self.options = options
        self.reading = reading or Reading()
        #: None for something in memory.
        self.path = path

    def detail(self, choice: str, evidence: str = "", **overrides: Any) -> None:
        self._record(Level.DETAIL, choice, evidence, overrides)

    def decide(self, choice: str, evidence: str = "", **overrides: Any) -> None:
        self._record(Level.MAIN, choice, evidence, overrides)

    def remark(self, choice: str, evidence: str = "", **overrides: Any) -> None:
        self._record(Level.NOTABLE, choice, evidence, overrides)

    def doubt(self, choice: str, evidence: str = "", *, repair: str = "", **overrides: Any) -> None:
        """`repair` says what else to do, where the input itself may be at fault."""
        settling = f"{flags.spell_choices(overrides, self.options.role)} settles it" if overrides else ""
        advice = "; ".join(filter(None, [settling, repair]))
        self.reading.add(Decision(self.path, Level.DOUBTFUL, choice, evidence, advice))

    def _record(self, level: Level, choice: str, evidence: str, overrides: dict[str, Any]) -> None:
        is_open = overrides and evidence != AS_GIVEN
        advice = f"{flags.spell_choices(overrides, self.options.role)} overrides that" if is_open else ""
        self.reading.add(Decision(self.path, level, choice, evidence, advice))

    def spell(self, **settings: Any) -> str:
        """These options, as alternatives, for an error's message."""
        return flags.spell_choices(settings, self.options.role)

    def refuse(self, cause: str, line: int | None = None) -> GraphError:
        return GraphError(printable(cause)) if self.path is None else FormatError(self.path, line, cause)

    def blame(self, row: int, line: int | None, cause: str) -> GraphError:
        """A row is named by its line, if it has one."""
        return self.refuse(f"row {row}: {cause}" if line is None else cause, line)
