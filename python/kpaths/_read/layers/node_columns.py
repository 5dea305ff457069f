"""Decides whether two of a layer's columns name the nodes where its lines start and end.

In a layer of streets, columns such as `from` and `to` may as well hold the names of cross streets, or house numbers.
So columns are taken for nodes only if the lines bear that out: lines with the same id must end in the same place, and
lines that end in the same place must have the same id.
"""

from __future__ import annotations

import dataclasses
import re

import numpy as np

from ..._base.errors import show
from ..._base.types import Flags, Floats, Ids, Ints, pair_keys
from ..._network.lines import Lines, number_points
from ..._network.nodes import Nodes, as_ids, is_missing
from ..meaning.ends import choose_ends
from ..meaning.shapes import distances_between, fit_lines, place_nodes
from ..names import is_level, likely_ends, plain, sided_pairs
from ..sources.frames import Frame

#: The `source` and `target` with which a caller says that no columns hold the nodes.
NO_COLUMNS = ("none", "none")

# A line's *misfit* is the distance from its two ends to its two nodes, measured in spans of the line. Columns are borne
# out if this share of the lines have at most this misfit. That leaves room for a layer that is drawn roughly.
_MIN_SHARE_FITTING = 0.6
_MAX_FITTING_MISFIT = 0.5
#: A line with a larger misfit than this is not just drawn roughly, and is named in a warning.
_STRAY_MISFIT = 4
#: A span counts as at least this long, to allow dividing by it in a layer of rings.
_MIN_SPAN = 1e-300


@dataclasses.dataclass(frozen=True)
class _Trial:
    """The outcome of taking two columns for nodes."""

    tails: Ids
    heads: Ids
    #: The rows that have a line and both ids.
    rows: Ints
    #: The misfit of each of those rows. It is empty if they are too few to judge by.
    misfits: Floats
    is_borne_out: bool


def find_node_columns(table: Frame, lines: Lines) -> tuple[int, int] | None:
    """Returns the source and target columns, or None if the lines must give the nodes. `lines` has one for each row."""
    options = table.options
    if table.means_none(options.source) and table.means_none(options.target):
        return None
    if options.names_ends:
        columns = choose_ends(table, "links")
        _refuse_blank_ids(table, columns)
        return columns

    candidates = _candidate_columns(table)
    if not candidates:
        return None
    trials = {candidate: _try_columns(table, candidate, lines) for candidate in candidates}
    borne_out = [candidate for candidate, trial in trials.items() if trial.is_borne_out]
    if not borne_out:
        table.input.doubt(
            f"{table.listing(candidates[0])} do not match where the lines meet",
            "so they are not taken for nodes",
            ends=[_names_of(table, candidates[0]), NO_COLUMNS],
        )
        return None

    if len(borne_out) == 1:
        [columns] = borne_out
        source, target = columns
        choice = f"links go from {table.name(source)} to {table.name(target)}"
        table.input.decide(choice, "by their names, which the lines bear out", ends=NO_COLUMNS)
    else:
        columns = choose_ends(table, "links")
    _refuse_blank_ids(table, columns)
    trial = trials[columns] if columns in trials else _try_columns(table, columns, lines)
    _doubt_stray_lines(table, columns, trial)
    return columns


def _candidate_columns(table: Frame) -> list[tuple[int, int]]:
    """Returns the pairs of columns whose names suggest nodes: the usual ones, or else such as F_JNCTID and T_JNCTID."""
    pairs = likely_ends(table.names)
    if not pairs:
        pairs = [pair for stem, pair in sided_pairs(table.names).items() if re.search("(id|node)$", stem)]
    # `from_level` and `to_level` are named like ends, but hold no nodes.
    return [
        (source, target) for source, target in pairs if not is_level(plain(table.names[source]).removeprefix("from"))
    ]


def _try_columns(table: Frame, columns: tuple[int, int], lines: Lines) -> _Trial:
    tails, heads = (as_ids(table.column(column), "nodes") for column in columns)
    has_line = lines.counts > 1
    rows = np.flatnonzero(has_line & ~_is_blank(tails) & ~_is_blank(heads))
    do_most_lines_have_ids = len(rows) > has_line.sum() / 2
    if not do_most_lines_have_ids:
        return _Trial(tails, heads, rows, misfits=np.empty(0), is_borne_out=False)

    nodes = Nodes.of(tails[rows], heads[rows], declared=None)
    firsts, lasts = (points[rows] for points in lines.ends())
    misfits = _misfits(nodes, firsts, lasts)
    share_fitting = float(np.mean(misfits <= _MAX_FITTING_MISFIT))
    is_borne_out = share_fitting >= _MIN_SHARE_FITTING and _do_meeting_lines_share_ids(nodes, firsts, lasts)
    return _Trial(tails, heads, rows, misfits, is_borne_out)


def _misfits(nodes: Nodes, firsts: Floats, lasts: Floats) -> Floats:
    """Places each node at an end of one of its lines, and returns how badly each line then fits its nodes."""
    tails, heads = nodes.topology.ends()
    positions = place_nodes(nodes.topology.num_nodes, tails, heads, firsts, lasts)
    gaps = fit_lines(positions[tails], positions[heads], firsts, lasts).gaps
    # A short line or a ring is judged by the median span, since any gap would be large beside its own.
    spans = distances_between(firsts, lasts)
    least_span = np.median(spans) or _MIN_SPAN
    return np.asarray(gaps / np.maximum(spans, least_span))


def _do_meeting_lines_share_ids(nodes: Nodes, firsts: Floats, lasts: Floats) -> bool:
    """Checks that at least half of the ends that lie on an earlier end have an id in common with a line there.

    Ids that never repeat, as house numbers may not, have no misfit at all. Only this check tells them from nodes.
    """
    places = number_points(np.vstack([firsts, lasts]))
    num_places = places.max() + 1
    num_repeated_places = len(places) - num_places

    # A line may be drawn either way round, so both its nodes count at both its ends.
    tails, heads = nodes.topology.ends()
    nodes_at_places = np.concatenate([pair_keys(np.tile(tails, 2), places), pair_keys(np.tile(heads, 2), places)])
    num_repeated_nodes = len(nodes_at_places) - len(np.unique(nodes_at_places))
    return bool(num_repeated_nodes >= num_repeated_places / 2)


def _refuse_blank_ids(table: Frame, columns: tuple[int, int]) -> None:
    for column in columns:
        is_blank = _is_blank(as_ids(table.column(column), "nodes"))
        if is_blank.any():
            advice = f"{table.input.spell(ends=NO_COLUMNS)} joins the lines where they meet"
            raise table.blame(int(is_blank.argmax()), f"the node in {table.name(column)} is empty; {advice}")


def _doubt_stray_lines(table: Frame, columns: tuple[int, int], trial: _Trial) -> None:
    strays = np.flatnonzero(trial.misfits > _STRAY_MISFIT)
    if len(strays) == 0:
        return
    row = trial.rows[strays[0]]
    example = f"row {row} between {show(trial.tails[row])} and {show(trial.heads[row])}"
    evidence = f"since {len(strays):,} lines end far from where others put the same node, such as {example}"
    table.input.doubt("routes follow the ids, and may jump", evidence, ends=[_names_of(table, columns), NO_COLUMNS])


def _names_of(table: Frame, columns: tuple[int, int]) -> tuple[str, str]:
    source, target = columns
    return table.names[source], table.names[target]


def _is_blank(ids: Ids) -> Flags:
    if ids.dtype != object:
        return np.zeros(len(ids), bool)
    is_blank = np.fromiter(map(is_missing, ids), bool, len(ids))
    # Only the other ids are compared, since pandas's NA answers a comparison with neither true nor false.
    is_blank[~is_blank] = ids[~is_blank] == ""
    return is_blank
