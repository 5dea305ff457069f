"""`kpaths info` describes a network and how it was read, so that a user can check both before routing."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

import numpy as np

from ..._base.errors import listing, show
from ..._graph.graph import Graph
from ..._network.crs import known_points
from ..._network.layout import Turns
from ..._read.formats.gmns import movements
from ..inputs import open_graph
from ..output import print_facts

#: Each fact must fit on a line, so only this many ids and labels are listed, and this many pieces after the largest.
_NUM_EXAMPLES = 5
_NUM_SMALLER_PIECES = 3


def run(args: Namespace) -> None:
    g = open_graph(args)
    print_facts(_facts(g, Path(args.graph)))
    if g.reading is not None:
        print(g.reading)


def _facts(g: Graph, file: Path) -> dict[str, object]:
    layout = g._network.layout
    facts: dict[str, object] = {
        "nodes": g.num_nodes,
        "edges": g.num_edges,
        "two-way edges": g.num_edges if layout.two_way is None else len(layout.two_way),
        "closed edges": np.count_nonzero(~np.isfinite(g.weights)),
        "weight": _describe_weights(g),
        "parallel edges": "cheapest" if layout.cheapest_only else "keep",
        "connected pieces": _describe_pieces(g),
        "first ids": listing(g.nodes[:_NUM_EXAMPLES]) or "none",
        "zones": len(g.zone_ids),
        "no-through nodes": len(g.no_through),
    }
    if layout.turns is not None:
        facts["turns"] = _describe_turns(layout.turns)
    else:
        turns_file = movements(file)
        if turns_file is not None:
            facts["turns"] = f"in {turns_file.name}, which is not read; add --turns to obey it"
    facts["coordinates"] = _describe_coordinates(g)
    if layout.shapes is not None:
        facts["shapes"] = f"{np.count_nonzero(layout.shapes.counts)} edges"
    if g.node_labels is not None:
        labels = g.node_labels[g.node_labels != ""]
        facts["node labels"] = listing(labels[:_NUM_EXAMPLES])
    if g.attributes:
        facts["attributes"] = listing(g.attributes)
    facts["prepared"] = "yes" if g.is_prepared else "no"
    facts["memory"] = f"{g.nbytes / 1e6:.1f} MB"
    return facts


def _describe_weights(g: Graph) -> str:
    """The weight's name, and its range over the open edges."""
    weights = g.weights
    name = g.weight_name
    if not name:
        name = "hops" if np.all(weights == 1) else "as given"
    open_weights = weights[np.isfinite(weights)]
    if not len(open_weights):
        return f"{name}, none"
    return f"{name}, {open_weights.min():.12g} to {open_weights.max():.12g}"


def _describe_pieces(g: Graph) -> str:
    """The number of connected pieces. The smaller ones each name a node, by which the user can find them."""
    _, first_nodes, sizes = np.unique(g.pieces(), return_index=True, return_counts=True)
    num_pieces = len(sizes)
    if num_pieces < 2:
        return str(num_pieces)
    # The pieces are numbered from the largest to the smallest.
    smaller = range(1, num_pieces)
    examples = [
        f"{sizes[piece]} with node {show(g.nodes[first_nodes[piece]])}" for piece in smaller[:_NUM_SMALLER_PIECES]
    ]
    if len(smaller) > _NUM_SMALLER_PIECES:
        examples.append("...")
    return f"{num_pieces}; the largest has {sizes[0]} nodes, then {', '.join(examples)}"


def _describe_turns(turns: Turns) -> str:
    num_banned = np.count_nonzero(np.isinf(turns.costs))
    num_free = np.count_nonzero(turns.costs == 0)
    num_with_cost = len(turns.costs) - num_banned - num_free
    text = f"{num_banned} banned, {num_with_cost} with a cost, {num_free} free"
    if turns.ban_unlisted:
        text += "; others at their nodes are banned"
    return text


def _describe_coordinates(g: Graph) -> str:
    num_placed = 0 if g.coordinates is None else len(known_points(g.coordinates))
    if not num_placed:
        return "none"
    if g.crs:
        return f"{num_placed} nodes, {g.crs}"
    return f"{num_placed} nodes"
