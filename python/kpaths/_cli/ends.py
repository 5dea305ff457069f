"""Finds what a word on the command line stands for: a node's id, its label, several nodes, or a place.

A word such as "3,4" could be two nodes or a place. Nodes that exist come first, and "@3,4" is always a place.
"""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Hashable, Iterable

import numpy as np

from .._base.errors import NodeNotFoundError, QueryError, show
from .._base.guess import warn_of_guess
from .._graph.graph import Graph
from .._network.nearest import first_unusable
from .._network.nodes import object_array
from .._read.trips.labels import LabelIndex
from .._read.trips.places import Located, Locator
from .._search.ends import AnyOf, number_end
from .output import note

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
#: Two numbers with a comma between them, and perhaps "@" in front.
PLACE = re.compile(rf"\s*(?P<at_sign>@?)(?P<x>{_NUMBER})\s*,\s*(?P<y>{_NUMBER})\s*")
_INTEGER = re.compile(r"-?[0-9]+")


@dataclasses.dataclass(frozen=True)
class _TypedEnd:
    """The source or the target, as the user typed it and as it was understood."""

    #: "source" or "target".
    role: str
    word: str
    #: A node's id or an `AnyOf`, unless the word is a place.
    node: Hashable = None
    #: The x and y of a place.
    place: tuple[float, float] | None = None


def parse_nodes(g: Graph, words: Iterable[str]) -> list[Hashable]:
    """Each word names a node, or else lists several with commas or bars. An unknown node stays in the list."""
    labels = LabelIndex(g._network.layout)
    nodes = []
    for word in words:
        node = _find_node(g, labels, word)
        if node in g:
            nodes.append(node)
        else:
            parts = [part.strip() for part in re.split("[,|]", word)]
            nodes += [_find_node(g, labels, part) for part in parts if part]
    return nodes


def _find_node(g: Graph, labels: LabelIndex, text: str) -> Hashable:
    """Tries the text as an id, and then as a label. If both fail, it is an unknown id."""
    node = g._network.layout.nodes.from_text(text)
    if node in g:
        return node
    labelled_node = labels.find(text)
    if labelled_node is None:
        return node
    note(f"{show(text)} is node {show(labelled_node)}")
    return labelled_node


def parse_ends(g: Graph, source_word: str, target_word: str) -> tuple[Hashable, Hashable]:
    """The source and the target of a query. Each is a node's id or an `AnyOf`."""
    source = _parse_end(g, "source", source_word)
    target = _parse_end(g, "target", target_word)
    if source.place is None and target.place is None:
        return source.node, target.node
    return _locate_places(g, [source, target])


def _parse_end(g: Graph, role: str, word: str) -> _TypedEnd:
    place = PLACE.fullmatch(word)
    if place:
        # The parser puts a space before a place that starts with a minus sign.
        word = word.strip()
    nodes = parse_nodes(g, [word])
    unknown = [node for node in nodes if node not in g]
    if nodes and not unknown:
        return _TypedEnd(role, word, node=nodes[0] if len(nodes) == 1 else AnyOf(nodes))

    if place:
        if place["at_sign"] or _is_likely_place(g, word, nodes):
            return _TypedEnd(role, word, place=(float(place["x"]), float(place["y"])))
        if g.coordinates is not None:
            advice = f"if {word} is a place, write @{word}"
            raise NodeNotFoundError(f"{role} {show(unknown[0])} is not in the graph; {advice}")

    # The query will refuse the unknown nodes that are returned from here on.
    if len(unknown) < len(nodes):
        return _TypedEnd(role, word, node=AnyOf(nodes))
    # No part of the word is a node, so it is more likely one misspelt name than a list, even if it has a comma.
    if not word.isdecimal():
        hint = LabelIndex(g._network.layout).hint(word)
        if hint:
            raise NodeNotFoundError(f"{role} {show(word)} is neither a node's id nor its label{hint}")
    return _TypedEnd(role, word, node=g._network.layout.nodes.from_text(word))


def _is_likely_place(g: Graph, word: str, nodes: list[Hashable]) -> bool:
    """Whether two numbers, which are not both in the graph as `nodes`, are meant as a place."""
    if not any(node in g for node in nodes):
        # Decimals are a place even in a graph without coordinates, so that the error says that those are missing.
        return g.coordinates is not None or "." in word
    # Two integers, of which one is a node, are more likely a list with a slip in it.
    are_integers = all(_INTEGER.fullmatch(str(node)) for node in nodes)
    return g.coordinates is not None and not are_integers


def _locate_places(g: Graph, ends: list[_TypedEnd]) -> tuple[Hashable, Hashable]:
    """Chooses a node for each of the two ends that is a place. The choice depends on the other end too."""
    places = np.full((2, 2), np.nan)
    for side, end in enumerate(ends):
        if end.place is None:
            # This raises an error for an unknown node.
            number_end(g._network.layout.nodes, end.node, end.role)
        elif first_unusable(np.array([end.place])) is not None:
            raise QueryError(f"the {end.role} {end.word} has a coordinate that is too large")
        else:
            places[side] = end.place

    located = Locator(g._network).locate(places, given_ends=object_array([end.node for end in ends]))
    for side, end in enumerate(ends):
        if end.place is not None:
            _note_chosen_node(end, located, side)
    source, target = located.nodes
    return source, target


def _note_chosen_node(end: _TypedEnd, located: Located, side: int) -> None:
    distance = located.format_distance(located.distances[side])
    place = f"{end.word}, as longitude and latitude," if located.is_converted[side] else end.word
    message = f"the {end.role} {place} is taken as node {show(located.nodes[side])}, {distance} away"
    if located.is_moved[side]:
        message += f"; the nearer node {show(located.nearest[side])} is passed over, since the trip has no path there"
    note(message)
    if located.is_far[side]:
        warn_of_guess(f"the {end.role} is far from the network, by {distance}; {located.advice(side)}")
