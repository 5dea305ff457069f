"""Shows progress bars, and gives long jobs a function through which to report their progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

#: A job calls this with the number of units that are done so far. It is None if no bar is shown.
Report: TypeAlias = Callable[[int], object] | None

#: The weight of the latest update in the bar's estimate of speed. A low one keeps the time remaining from jumping.
_SMOOTHING = 0.05


@contextmanager
def progress_bar(shown: bool, total: int, unit: str, done: int = 0) -> Iterator[Report]:
    """Shows a bar during the `with` block, and gives the function that moves it. A resumed job starts at `done`."""
    if not shown:
        yield None
        return
    from tqdm.auto import tqdm

    with tqdm(total=total, initial=done, unit=f" {unit}", smoothing=_SMOOTHING) as bar:
        yield lambda done_so_far: bar.update(done_so_far - bar.n)


def shifted(report: Report, before: int) -> Report:
    """Adapts `report` for a part of a job that counts from 0, although `before` units were done ahead of it."""
    if report is None:
        return None
    return lambda done: report(before + done)
