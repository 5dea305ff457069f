"""A file or a table while it is read: what the caller said about it, and how decisions and errors name it."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from .._base import flags
from .._base.errors import FormatError, GraphError, printable
from .options import Options
from .reading import Decision, Level, Reading, join_nonempty

#: The evidence for a choice that the caller made.
AS_GIVEN = "as given"
#: The evidence for a choice that the file's format lays down.
BY_RULE = "by the format's rule"


class Input:
    """Something that is being read, with the caller's options and the record of what is decided about it.

    Four methods put a decision on record: `detail`, `decide`, `remark` and `doubt`, from the quietest to the loudest.
    Each takes the choice, its evidence, and as keywords the options that override it. A keyword has a value, a list of
    alternative values, or `...` for a value that the user must supply. For example,

        input.decide("the weight is 'km'", "by its name", weight=...)

    records "the weight is 'km', by its name", and adds that `weight=` or its flag overrides that.
    """

    def __init__(self, options: Options, reading: Reading | None = None, path: Path | None = None) -> None:
        self.options = options
        self.reading = reading or Reading()
        #: None for something in memory.
        self.path = path

    def detail(self, choice: str, evidence: str = "", **overrides: Any) -> None:
        """Records a decision that is only listed in `g.reading`."""
        self._record(Level.DETAIL, choice, evidence, overrides)

    def decide(self, choice: str, evidence: str = "", **overrides: Any) -> None:
        """Records a main decision, which is also in a command's summary of its inputs."""
        self._record(Level.MAIN, choice, evidence, overrides)

    def remark(self, choice: str, evidence: str = "", **overrides: Any) -> None:
        """Records a decision that every command prints as a note."""
        self._record(Level.NOTABLE, choice, evidence, overrides)

    def doubt(self, choice: str, evidence: str = "", *, repair: str = "", **overrides: Any) -> None:
        """Records a decision that may be wrong, and warns of it.

        `repair` says what else the user can do, where the input itself may be at fault.
        """
        settling = f"{self._spell_all(overrides)} settles it" if overrides else ""
        advice = join_nonempty("; ", settling, repair)
        self.reading.add(Decision(self.path, Level.DOUBTFUL, choice, evidence, advice))

    def _record(self, level: Level, choice: str, evidence: str, overrides: dict[str, Any]) -> None:
        advice = ""
        # A caller who made the choice needs no advice on how to override it.
        if overrides and evidence != AS_GIVEN:
            advice = f"{self._spell_all(overrides)} overrides that"
        self.reading.add(Decision(self.path, level, choice, evidence, advice))

    def spell(self, **settings: Any) -> str:
        """Writes these options as alternatives for an error's message, each as a keyword and as a flag."""
        return self._spell_all(settings)

    def _spell_all(self, settings: dict[str, Any]) -> str:
        return flags.spell_choices(settings, self.options.role)

    def refuse(self, cause: str, line: int | None = None) -> GraphError:
        """Makes the error for a fault in this input, for the caller to raise. For a file it is a `FormatError`."""
        if self.path is None:
            return GraphError(printable(cause))
        return FormatError(self.path, line, cause)

    def blame(self, row: int, line: int | None, cause: str) -> GraphError:
        """Makes the error for a fault in one row. It names the row's line if there is one, and else its number."""
        if line is None:
            return self.refuse(f"row {row}: {cause}")
        return self.refuse(cause, line)
