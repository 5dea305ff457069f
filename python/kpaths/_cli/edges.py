"""Finds the edges that --avoid-edges, --avoid-links, --select-edges and --select-links name.

An edge is named by its position in the graph. A link is a row of the network's file, named by its label. It is several
edges if it has a cost for each direction, or was cut into pieces.
"""

from __future__ import annotations

import shlex
from argparse import Namespace
from typing import Any, Literal

import numpy as np

from .._base.errors import QueryError, listing, numbered
from .._base.types import Ids
from .._graph.graph import Graph
from .output import note


def chosen_edges(g: Graph, args: Namespace, verb: Literal["avoid", "select"]) -> list[int]:
    """The edges that the two flags with this verb name between them."""
    edge_words = getattr(args, f"{verb}_edges") or []
    link_words = getattr(args, f"{verb}_links")
    named_edges = _parse_numbers(edge_words, subject=f"--{verb}-edges")
    chosen = list(named_edges)
    if link_words:
        chosen += g.edges_of(_parse_link_labels(g, link_words)).tolist()
    _note_partly_chosen_links(g, named_edges, chosen, verb)
    return chosen


def _note_partly_chosen_links(g: Graph, named_edges: list[int], chosen: list[int], verb: str) -> None:
    """Tells a user who named one edge of a link that its other edges were left out. They may have meant the link."""
    edge_labels = g._network.layout.edge_labels
    # The query will refuse an edge that does not exist.
    existing_edges = [edge for edge in named_edges if 0 <= edge < g.num_edges]
    if not existing_edges or edge_labels is None:
        return
    links = [label for label in edge_labels[existing_edges].tolist() if label not in (None, "")]
    left_out = np.setdiff1d(g.edges_of(links), chosen)
    left_out = left_out[np.isfinite(g.weights[left_out])]
    if not len(left_out):
        return

    is_or_are = "is" if len(left_out) == 1 else "are"
    state = "still open" if verb == "avoid" else "not selected"
    link = shlex.quote(str(g.edge_labels[left_out[0]]))
    advice = f"--{verb}-links {link} takes all edges of its row"
    note(f"{numbered('edge', left_out)} of the same link {is_or_are} {state}; {advice}")


def _parse_numbers(words: list[str], subject: str) -> list[int]:
    """The whole numbers in some words, which may list several with commas. An error starts with `subject`."""
    parts = " ".join(words).replace(",", " ").split()
    try:
        return [int(part) for part in parts]
    except ValueError:
        raise QueryError(f"{subject} takes edge numbers, not {listing(words, most=5)}") from None


def _parse_link_labels(g: Graph, words: list[str]) -> list[Any]:
    """Each word is a label as it prints, or else several with commas. An unknown label stays as text."""
    edge_labels = g._network.layout.edge_labels
    if edge_labels is None or edge_labels.dtype == np.int64:
        if edge_labels is None or _are_row_numbers(edge_labels):
            note("this network's links are numbered by their rows, from 0")
        return _parse_numbers(words, subject="this network's links have numbers, so the flag")

    label_of_text = dict(zip(map(str, edge_labels), edge_labels))
    texts = []
    for word in words:
        parts = [word] if word in label_of_text else word.split(",")
        texts += [part.strip() for part in parts]
    return [label_of_text.get(text, text) for text in texts if text]


def _are_row_numbers(edge_labels: Ids) -> bool:
    """Whether the labels start 0, 1, 2 and so on up to the greatest. Further edges of the same rows may follow."""
    if not len(edge_labels):
        return False
    first_labels = edge_labels[: edge_labels.max() + 1]
    return np.array_equal(first_labels, np.arange(len(first_labels)))
