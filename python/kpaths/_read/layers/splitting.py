"""Cuts the edges of whole lines into their pieces."""

from __future__ import annotations

import numpy as np

from ..._base.types import Floats, Ints, spread
from ..._network.attributes import as_numbers
from ..._network.weights import as_weights
from ..edges import Edges
from .lengths import Ruler
from .streets import Streets


def split_edges(found: Edges, streets: Streets, ruler: Ruler) -> None:
    """Each edge keeps its id, as the first piece of its line. The further pieces come after all those."""
    pieces, lines = streets.pieces, streets.piece_lines()
    num_edges, counts = len(found.tails), np.bincount(pieces.lines)
    line_of_edge = np.arange(num_edges) if found.rows is None else found.rows
    further, steps = spread(counts[line_of_edge] - 1)
    # For each new edge, the old one and the piece that it is made of.
    edges = np.append(np.arange(num_edges), further)
    chosen = (np.cumsum(counts) - counts)[line_of_edge[edges]] + np.append(np.zeros(num_edges, np.int64), steps + 1)

    is_back = np.zeros(len(edges), bool) if found.against is None else found.against[edges]
    firsts, lasts = streets.nodes[pieces.first_points[chosen]], streets.nodes[pieces.last_points[chosen]]
    found.tails, found.heads = np.where(is_back, lasts, firsts), np.where(is_back, firsts, lasts)
    found.lines, found.rows, found.against = lines.take(chosen, is_back), line_of_edge[edges], is_back
    if found.weights is not None:
        found.weights = as_weights(found.weights, num_edges, "edge {}".format)[edges]
    for name, values in found.attributes.items():
        found.attributes[name] = (
            None if values is None else as_numbers(f"the attribute {name!r}", values, num_edges)[edges]
        )
    found.shares = None if found.shares is None else found.shares[edges]
    share_out(found, shares_by_length(ruler.lengths(lines), pieces.lines)[chosen])
    labels = found.edge_labels
    found.edge_labels = found.rows if labels is None else labels[edges]
    if np.ndim(found.directed):
        found.directed = found.directed[edges]


def shares_by_length(metres: Floats, wholes: Ints) -> Floats:
    """Each part's share of its whole."""
    totals = np.bincount(wholes, metres)[wholes]
    return np.divide(metres, totals, out=1 / np.bincount(wholes)[wholes], where=totals > 0)


def share_out(found: Edges, shares: Floats, with_weights: bool = True) -> None:
    """Hops are not shared: each edge counts as one."""
    found.shares = shares if found.shares is None else found.shares * shares
    if with_weights and found.weight_name is not None:
        weights = as_weights(found.weights, len(shares), "edge {}".format).copy()
        found.weights = np.multiply(weights, shares, out=weights, where=np.isfinite(weights))
