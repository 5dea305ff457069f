"""The folder of parts: whose it is, and what it already holds."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterable
from pathlib import Path

from ..._base.atomic import is_leftover
from ..._base.errors import OutputError, listing
from ..._base.extras import require
from .plan import PART_NAME, Plan

#: What file browsers leave behind.
_BROWSER_FILES = (".DS_Store", "Thumbs.db", "desktop.ini")


def claim(folder: Path, plan: Plan) -> list[int]:
    """Readies the folder for this job, and returns the numbers of the parts that are still to do.

    A folder with anything but this job's files is refused before it is touched.
    """
    for place in (folder, *folder.parents):
        if place.exists() and not place.is_dir():
            raise OutputError(f"{place} is a file, and the output needs a folder")
    if folder.exists():
        _refuse_foreign_files(folder, plan)
    folder.mkdir(parents=True, exist_ok=True)
    sweep(folder)
    return [number for number, path in enumerate(plan.files(folder)) if not _is_whole(path)]


def _refuse_foreign_files(folder: Path, plan: Plan) -> None:
    own_names = {plan.name(number) for number in range(plan.num_parts)}
    names = sorted(entry.name for entry in folder.iterdir())
    foreign = [name for name in names if name not in own_names and not _is_harmless(name)]
    if not foreign:
        return
    if all(map(PART_NAME.fullmatch, foreign)):
        raise OutputError(f"{folder} holds a different job (another graph, pairs, k or options); choose another place")
    raise OutputError(f"{folder} holds other files ({listing(foreign, 3)}); choose a new or empty folder")


def _is_harmless(name: str) -> bool:
    # On some drives, macOS gives each file a twin whose name starts with "._".
    return name in _BROWSER_FILES or name.startswith("._") or is_leftover(name)


def sweep(folder: Path) -> None:
    """Removes parts that were never finished."""
    for entry in folder.iterdir():
        if is_leftover(entry.name):
            with contextlib.suppress(FileNotFoundError):
                entry.unlink()


def was_merged(folder: Path, plan: Plan, file: Path, header: bytes) -> bool:
    """Whether `file` is the header followed by all of this job's parts.

    If so, a run was killed between merging the parts and removing them. Routing the job again might not show that,
    since the run may have been one of another release, which breaks ties differently.
    """
    parts = plan.files(folder)
    if not all(part.is_file() for part in parts):
        return False
    return consists_of(file, itertools.chain([header], map(Path.read_bytes, parts)))


def consists_of(file: Path, pieces: Iterable[bytes]) -> bool:
    """Whether the file holds these pieces in turn, and nothing else."""
    if not file.is_file():
        return False
    with open(file, "rb") as stream:
        for piece in pieces:
            if stream.read(len(piece)) != piece:
                return False
        return stream.read(1) == b""


def _is_whole(path: Path) -> bool:
    """Parts appear atomically, but a copy from elsewhere may have been cut short. Only Parquet lets us tell."""
    if not path.is_file():
        return False
    if path.suffix == ".csv":
        return True
    try:
        with open(path, "rb") as file:
            require("pyarrow.parquet", "Parquet output").read_metadata(file)
    except (OSError, ValueError):
        return False
    return True
