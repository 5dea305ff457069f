"""The record of what was decided about an input. Warnings, `g.reading` and the commands' notes are worded from it."""

from __future__ import annotations

import dataclasses
import enum
from pathlib import Path

from .._base.errors import printable
from .._base.guess import warn_of_guess


def join_nonempty(separator: str, *parts: str) -> str:
    return separator.join(part for part in parts if part)


class Level(enum.Enum):
    """How far a decision is made known. Decisions of every level are listed in `g.reading`."""

    #: The decision is shown nowhere else.
    DETAIL = enum.auto()
    #: The decision is in the summary that a command gives before it routes a file of trips.
    MAIN = enum.auto()
    #: Every command prints the decision, since a user may well want another choice.
    NOTABLE = enum.auto()
    #: The decision may be wrong, and is a `GuessWarning`.
    DOUBTFUL = enum.auto()


@dataclasses.dataclass(frozen=True)
class Decision:
    """One thing that was decided about an input, in parts that make up a sentence."""

    #: The file that it is about, or None for a table in memory.
    path: Path | None
    level: Level
    #: A statement, such as "the weight is 'length'".
    choice: str
    #: The reason, worded to continue the statement, such as "by its name". It may be empty.
    evidence: str
    #: How to override the choice. It may be empty.
    advice: str

    def sentence(self, *, whole_path: bool) -> str:
        """The decision as "FILE: choice, evidence; advice". FILE is the whole path, or only its last part."""
        statement = join_nonempty(", ", self.choice, self.evidence)
        text = join_nonempty("; ", statement, self.advice)
        if self.path is None:
            return printable(text)
        # A path such as "." has no name.
        if whole_path or not self.path.name:
            return printable(f"{self.path}: {text}")
        return printable(f"{self.path.name}: {text}")


class Reading:
    """The decisions about one input and the files that go with it, in the order in which they were made."""

    def __init__(self) -> None:
        self.decisions: list[Decision] = []
        #: The files that were read, and the files that belong with them. No output may replace one of these.
        self.files: list[Path] = []

    def add(self, decision: Decision) -> None:
        """Records a decision unless it is on record already, and warns if it is doubtful."""
        if decision in self.decisions:
            return
        self.decisions.append(decision)
        if decision.level is Level.DOUBTFUL:
            warn_of_guess(decision.sentence(whole_path=True))

    def lines(self) -> list[str]:
        """A line for each decision."""
        return [decision.sentence(whole_path=False) for decision in self.decisions]

    def notes(self) -> list[str]:
        """A line for each decision that every command prints."""
        return [decision.sentence(whole_path=True) for decision in self.decisions if decision.level is Level.NOTABLE]

    def summary(self) -> list[str]:
        """A line for each file, with its main choices."""
        choices_by_file: dict[Path | None, list[str]] = {}
        for decision in self.decisions:
            if decision.level is Level.MAIN:
                choices_by_file.setdefault(decision.path, []).append(decision.choice)
        return [f"{path}: {'; '.join(choices)}" for path, choices in choices_by_file.items()]
