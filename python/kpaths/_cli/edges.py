"""What the words after --avoid-edges, --avoid-links and their --select twins stand for."""

from __future__ import annotations

import shlex
from argparse import Namespace
from typing import Any

import numpy as np

from .._base.errors import QueryError, listing, numbered
from .._graph.graph import Graph
from .output import note


def chosen_edges(g: Graph, args: Namespace, verb: str) -> list[int]:
    """`verb` is "avoid" or "select"."""
    edges = _numbers(f"--{verb}-edges", getattr(args, f"{verb}_edges") or [])
    words = getattr(args, f"{verb}_links")
    of_links = g.edges_of(_labels(g, words)).tolist() if words else []
    known = [edge for edge in edges if 0 <= edge < g.num_edges]
    if known and (own := g._network.layout.edge_labels) is not None:
        labels = [label for label in own[known].tolist() if label not in (None, "")]
        others = np.setdiff1d(g.edges_of(labels), edges + of_links)
        if len(others := others[np.isfinite(g.weights[others])]):
            state = "still open" if verb == "avoid" else "not selected"
            advice = f"--{verb}-links {shlex.quote(str(g.edge_labels[others[0]]))} takes all edges of its row"
            note(f"{numbered('edge', others)} of the same link {'is' if len(others) == 1 else 'are'} {state}; {advice}")
    return edges + of_links


def _numbers(flag: str, words: list[str]) -> list[int]:
    try:
        return [int(part) for part in " ".join(words).replace(",", " ").split()]
    except ValueError:
        raise QueryError(f"{flag} takes edge numbers, not {listing(words, 5)}") from None


def _labels(g: Graph, words: list[str]) -> list[Any]:
    """Each word is a label as it prints, or else several with commas."""
    own = g._network.layout.edge_labels
    if own is None or own.dtype == np.int64:
        if own is None or np.array_equal(own[: own.max() + 1], np.arange(min(own.max() + 1, len(own)))):
            note("this network's links are numbered by their rows, from 0")
        return _numbers("this network's links have numbers, so the flag", words)
    by_text = dict(zip(map(str, own), own))
    parts = (part.strip() for word in words for part in ([word] if word in by_text else word.split(",")))
    return [by_text.get(part, part) for part in parts if part]
