"""Whether a layer's columns name the nodes where its lines start and end."""

from __future__ import annotations

import re

import numpy as np

from ..._base.errors import show
from ..._base.types import Flags, Floats, Ids, Ints, pair_keys
from ..._network.lines import Lines, number_points
from ..._network.nodes import Nodes, as_ids, is_missing
from ..meaning.ends import choose_ends
from ..meaning.shapes import fit_lines, place_nodes
from ..names import is_level, likely_ends, plain, sided_pairs
from ..sources.frames import Frame

_NO_COLUMNS = ("none", "none")


class _Trial:
    """Two columns taken as nodes, and how well the lines fit that."""

    def __init__(self, table: Frame, columns: tuple[int, int], lines: Lines) -> None:
        self.columns, self.ids = columns, [as_ids(table.column(at), "nodes") for at in columns]
        has_line = lines.counts > 1
        self.rows: Ints = np.flatnonzero(has_line & ~_is_blank(self.ids[0]) & ~_is_blank(self.ids[1]))
        self.misfits: Floats = np.empty(0)
        self.is_borne_out = False
        if len(self.rows) > 0.5 * has_line.sum():
            nodes = Nodes.of(self.ids[0][self.rows], self.ids[1][self.rows], None)
            firsts, lasts = (points[self.rows] for points in lines.ends())
            self.misfits = _misfits(nodes, firsts, lasts)
            self.is_borne_out = bool(np.mean(self.misfits <= 0.5) >= 0.6) and _do_ids_meet(nodes, firsts, lasts)


def find_node_columns(table: Frame, lines: Lines) -> tuple[int, int] | None:
    """Columns such as `from` and `to` may hold streets or house numbers, so the lines must bear them out."""
    input, options = table.input, table.options
    if table.means_none(options.source) and table.means_none(options.target):
        return None
    if options.names_ends:
        return _without_blanks(table, choose_ends(table, "links"))
    likely = likely_ends(table.names)
    likely = likely or [pair for stem, pair in sided_pairs(table.names).items() if re.search("(id|node)$", stem)]
    likely = [pair for pair in likely if not is_level(plain(table.names[pair[0]]).removeprefix("from"))]
    trials = {pair: trial for pair in likely if (trial := _Trial(table, pair, lines)).is_borne_out}
    if not trials:
        if likely:
            names = tuple(table.names[at] for at in likely[0])
            choice = f"{table.listing(likely[0])} do not match where the lines meet"
            input.doubt(choice, "so they are not taken for nodes", ends=[names, _NO_COLUMNS])
        return None
    if len(trials) > 1:
        columns = choose_ends(table, "links")
    else:
        [columns] = trials
        choice = f"links go from {table.name(columns[0])} to {table.name(columns[1])}"
        input.decide(choice, "by their names, which the lines bear out", ends=_NO_COLUMNS)
    _without_blanks(table, columns)
    _doubt_strays(table, trials.get(columns) or _Trial(table, columns, lines))
    return columns


def _without_blanks(table: Frame, columns: tuple[int, int]) -> tuple[int, int]:
    for column in columns:
        if (is_blank := _is_blank(as_ids(table.column(column), "nodes"))).any():
            advice = f"{table.input.spell(ends=_NO_COLUMNS)} joins the lines where they meet"
            raise table.blame(int(is_blank.argmax()), f"the node in {table.name(column)} is empty; {advice}")
    return columns


def _doubt_strays(table: Frame, trial: _Trial) -> None:
    if len(strays := np.flatnonzero(trial.misfits > 4)):
        row, names = trial.rows[strays[0]], tuple(table.names[at] for at in trial.columns)
        example = f"row {row} between {show(trial.ids[0][row])} and {show(trial.ids[1][row])}"
        evidence = f"since {len(strays):,} lines end far from where others put the same node, such as {example}"
        table.input.doubt("routes follow the ids, and may jump", evidence, ends=[names, _NO_COLUMNS])


def _is_blank(ids: Ids) -> Flags:
    if ids.dtype != object:
        return np.zeros(len(ids), bool)
    is_blank = np.fromiter(map(is_missing, ids), bool, len(ids))
    is_blank[~is_blank] = ids[~is_blank] == ""
    return is_blank


def _misfits(nodes: Nodes, firsts: Floats, lasts: Floats) -> Floats:
    """How far each line's ends are from its nodes, in its own spans, or the usual line's if that is longer."""
    tails, heads = nodes.topology.ends()
    places = place_nodes(nodes.topology.num_nodes, tails, heads, firsts, lasts)
    gaps, spans = fit_lines(places[tails], places[heads], firsts, lasts).gaps, np.hypot(*(firsts - lasts).T)
    return np.asarray(gaps / np.maximum(spans, np.median(spans) or 1e-300))


def _do_ids_meet(nodes: Nodes, firsts: Floats, lasts: Floats) -> bool:
    """Whether most ends that lie together have equal ids."""
    spots = number_points(np.vstack([firsts, lasts]))
    # A line may be drawn either way round, so both its nodes count at both its ends.
    keys = np.concatenate([pair_keys(np.tile(side, 2), spots) for side in nodes.topology.ends()])
    agreeing, meeting = len(keys) - len(np.unique(keys)), len(spots) - spots.max() - 1
    return bool(agreeing >= 0.5 * meeting)
