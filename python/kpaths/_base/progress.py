"""Progress bars."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

#: Hears how many units are done in all. None where nobody listens.
Report: TypeAlias = Callable[[int], object] | None


@contextmanager
def progress_bar(shown: bool, total: int, unit: str, done: int = 0) -> Iterator[Report]:
    if not shown:
        yield None
        return
    from tqdm.auto import tqdm

    with tqdm(total=total, initial=done, unit=f" {unit}", smoothing=0.05) as bar:
        yield lambda now: bar.update(now - bar.n)


def shifted(report: Report, before: int) -> Report:
    """The report for a piece of work that follows `before` finished units."""
    return None if report is None else lambda done: report(before + done)
