"""Cuts the edges of whole lines at the nodes along them, and shares out their weights among the pieces by length."""

from __future__ import annotations

import numpy as np

from ..._base.types import Floats, Ints, spread
from ..._network.attributes import as_numbers
from ..._network.weights import as_weights
from ..edges import Edges
from .lengths import Ruler
from .streets import Streets


def split_edges(edges: Edges, streets: Streets, ruler: Ruler) -> None:
    """Replaces each edge by an edge for each piece of its line. The `rows` of the edges are the lines of `streets`.

    An edge keeps its id, as the first piece of its line. The further pieces come after all those edges.
    """
    pieces = streets.pieces
    piece_lines = streets.piece_lines()
    num_old_edges = len(edges.tails)
    line_of_old_edge = np.arange(num_old_edges) if edges.rows is None else edges.rows
    num_pieces_of_line = np.bincount(pieces.lines)
    first_piece_of_line = np.cumsum(num_pieces_of_line) - num_pieces_of_line

    # These arrays have an entry for each new edge: the old edge that it is cut from, its line, and its piece.
    further_old_edges, further_places = spread(num_pieces_of_line[line_of_old_edge] - 1)
    old_edges = np.append(np.arange(num_old_edges), further_old_edges)
    place_in_line = np.append(np.zeros(num_old_edges, np.int64), further_places + 1)
    line_of_edge = line_of_old_edge[old_edges]
    piece_of_edge = first_piece_of_line[line_of_edge] + place_in_line

    is_backward = np.zeros(len(old_edges), bool) if edges.against is None else edges.against[old_edges]
    first_nodes = streets.nodes[pieces.first_points[piece_of_edge]]
    last_nodes = streets.nodes[pieces.last_points[piece_of_edge]]
    edges.tails = np.where(is_backward, last_nodes, first_nodes)
    edges.heads = np.where(is_backward, first_nodes, last_nodes)
    edges.against = is_backward
    edges.lines = piece_lines.take(piece_of_edge, is_backward)
    edges.rows = line_of_edge
    # The labels lead from all the pieces of a line back to that line.
    edges.edge_labels = line_of_edge if edges.edge_labels is None else edges.edge_labels[old_edges]

    _copy_values(edges, old_edges, num_old_edges)
    shares = shares_by_length(ruler.lengths(piece_lines), wholes=pieces.lines)[piece_of_edge]
    share_out_weights(edges, shares)
    edges.shares = shares if edges.shares is None else edges.shares[old_edges] * shares


def _copy_values(edges: Edges, old_edges: Ints, num_old_edges: int) -> None:
    """Gives each new edge the weight, the attributes and the direction of its old edge."""
    if edges.weights is not None:
        edges.weights = as_weights(edges.weights, num_old_edges, "edge {}".format)[old_edges]
    for name, values in edges.attributes.items():
        if values is not None:
            edges.attributes[name] = as_numbers(f"the attribute {name!r}", values, num_old_edges)[old_edges]
    has_flag_per_edge = np.ndim(edges.directed) > 0
    if has_flag_per_edge:
        edges.directed = edges.directed[old_edges]


def shares_by_length(lengths: Floats, wholes: Ints) -> Floats:
    """Returns each line's share of the whole that it belongs to. A whole without any length is shared equally."""
    whole_lengths = np.bincount(wholes, weights=lengths)[wholes]
    equal_shares = 1 / np.bincount(wholes)[wholes]
    return np.divide(lengths, whole_lengths, out=equal_shares, where=whole_lengths > 0)


def share_out_weights(edges: Edges, shares: Floats) -> None:
    """Multiplies each edge's weight by its share. A closed edge stays closed, and a hop still counts as one."""
    counts_hops = edges.weight_name is None
    if counts_hops:
        return
    weights = as_weights(edges.weights, len(shares), "edge {}".format).copy()
    edges.weights = np.multiply(weights, shares, out=weights, where=np.isfinite(weights))
