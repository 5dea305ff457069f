"""The record of what was decided about an input. Warnings, `g.reading` and the commands' notes are worded from it."""

from __future__ import annotations

import dataclasses
import enum
from pathlib import Path

from .._base.errors import printable
from .._base.guess import warn_of_guess


class Level(enum.Enum):
    """How far a decision is made known. All are in `g.reading`."""

    DETAIL = enum.auto()
    #: It is in the summary that a command gives before it routes a file of trips.
    MAIN = enum.auto()
    #: Every command says it, since a user may well want another choice.
    NOTABLE = enum.auto()
    #: It may be wrong, and is a `GuessWarning`.
    DOUBTFUL = enum.auto()


@dataclasses.dataclass(frozen=True)
class Decision:
    #: None for a table in memory.
    path: Path | None
    level: Level
    #: A statement, such as "the weight is 'length'".
    choice: str
    #: What continues it, such as "by its name".
    evidence: str
    #: How to override it.
    advice: str

    def sentence(self, file: object) -> str:
        statement = ", ".join(filter(None, [self.choice, self.evidence]))
        text = "; ".join(filter(None, [statement, self.advice]))
        return printable(text if self.path is None else f"{file}: {text}")


class Reading:
    def __init__(self) -> None:
        self.decisions: list[Decision] = []
        #: Those that were read, and those that belong with them. No output may replace one.
        self.files: list[Path] = []

    def add(self, decision: Decision) -> None:
        if decision in self.decisions:
            return
        self.decisions.append(decision)
        if decision.level is Level.DOUBTFUL:
            warn_of_guess(decision.sentence(decision.path))

    def lines(self) -> list[str]:
        """A line for each decision."""
        return [one.sentence(one.path and (one.path.name or one.path)) for one in self.decisions]

    def notes(self) -> list[str]:
        return [one.sentence(one.path) for one in self.decisions if one.level is Level.NOTABLE]

    def summary(self) -> list[str]:
        """A line for each file, with its main choices."""
        choices: dict[Path | None, list[str]] = {}
        for decision in self.decisions:
            if decision.level is Level.MAIN:
                choices.setdefault(decision.path, []).append(decision.choice)
        return [f"{path}: {'; '.join(own)}" for path, own in choices.items()]
