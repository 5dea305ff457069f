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

#: What file browsers leave behind. On some drives, macOS also gives each file a twin whose name starts with `._`.
_HARMLESS = (".DS_Store", "Thumbs.db", "desktop.ini")


def claim(folder: Path, plan: Plan) -> list[int]:
    """The parts still to do. A folder with anything but this job's files is refused before it is touched."""
    if blocker := next((place for place in (folder, *folder.parents) if place.exists() and not place.is_dir()), None):
        raise OutputError(f"{blocker} is a file, and the output needs a folder")
    own = {plan.name(part) for part in range(plan.num_parts)}
    names = sorted(entry.name for entry in folder.iterdir()) if folder.exists() else []
    names = [name for name in names if not (name in _HARMLESS or name.startswith("._") or is_leftover(name))]
    if foreign := [name for name in names if name not in own]:
        if all(map(PART_NAME.fullmatch, foreign)):
            raise OutputError(
                f"{folder} holds a different job (another graph, pairs, k or options); choose another place"
            )
        raise OutputError(f"{folder} holds other files ({listing(foreign, 3)}); choose a new or empty folder")
    folder.mkdir(parents=True, exist_ok=True)
    sweep(folder)
    return [part for part in range(plan.num_parts) if not _is_whole(folder / plan.name(part))]


def sweep(folder: Path) -> None:
    """Removes parts that were never finished."""
    for entry in folder.iterdir():
        if is_leftover(entry.name):
            with contextlib.suppress(FileNotFoundError):
                entry.unlink()


def was_merged(folder: Path, plan: Plan, file: Path, header: bytes) -> bool:
    """Whether `file` is the header and all of this job's parts, so that a run was killed before it removed them.
    Routing again could not show that, since another release may break ties differently."""
    parts = [folder / plan.name(part) for part in range(plan.num_parts)]
    return all(map(Path.is_file, parts)) and consists_of(file, itertools.chain([header], map(Path.read_bytes, parts)))


def consists_of(file: Path, pieces: Iterable[bytes]) -> bool:
    if not file.is_file():
        return False
    with open(file, "rb") as stream:
        return all(stream.read(len(piece)) == piece for piece in pieces) and not stream.read(1)


def _is_whole(path: Path) -> bool:
    """Parts appear atomically, but a copy from elsewhere may have been cut short."""
    if not path.is_file() or path.suffix == ".csv":
        return path.is_file()
    try:
        with open(path, "rb") as file:
            require("pyarrow.parquet", "Parquet output").read_metadata(file)
    except (OSError, ValueError):
        return False
    return True
