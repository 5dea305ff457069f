"""What a word on the command line stands for: a node, its label, several nodes, or a place."""

from __future__ import annotations

import re
from collections.abc import Hashable
from typing import Any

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
PLACE = re.compile(rf"\s*(@?)({_NUMBER})\s*,\s*({_NUMBER})\s*")


def nodes_of(g: Graph, word: str) -> list[Hashable]:
    """The node that `word` names, or else those that it lists with commas or bars. Unknown ones stay as text."""
    labels = LabelIndex(g._network.layout)
    if (node := _node(g, labels, word)) in g:
        return [node]
    return [_node(g, labels, part.strip()) for part in re.split("[,|]", word) if part.strip()]


def _node(g: Graph, labels: LabelIndex, text: str) -> Hashable:
    node = g._network.layout.nodes.from_text(text)
    if node in g or (labelled := labels.find(text)) is None:
        return node
    note(f"{show(text)} is node {show(labelled)}")
    return labelled


def ends_of(g: Graph, source: str, target: str) -> tuple[Hashable, Hashable]:
    words, roles = (source.strip(), target.strip()), ("source", "target")
    ends = [_end(g, word, role) for word, role in zip((source, target), roles)]
    is_place = [isinstance(end, np.ndarray) for end in ends]
    if not any(is_place):
        return ends[0], ends[1]
    places = np.full((2, 2), np.nan)
    for side in (0, 1):
        if not is_place[side]:
            number_end(g._network.layout.nodes, ends[side], roles[side])
        elif first_unusable(ends[side]) is not None:
            raise QueryError(f"the {roles[side]} {words[side]} has a coordinate that is too large")
        else:
            places[side], ends[side] = ends[side], None
    found = Locator(g._network).locate(places, object_array(ends))
    for side in np.flatnonzero(is_place).tolist():
        _say_where(found, side, words[side], roles[side])
    return found.nodes[0], found.nodes[1]


def _end(g: Graph, word: str, role: str) -> Any:
    """A node, several, or the array of a place."""
    place = PLACE.fullmatch(word)
    word = word.strip() if place else word
    nodes = nodes_of(g, word)
    is_known = [node in g for node in nodes]
    if nodes and all(is_known):
        return nodes[0] if len(nodes) == 1 else AnyOf(nodes)
    is_like_ids = any(is_known) and all(re.fullmatch(r"-?[0-9]+", str(node)) for node in nodes)
    if place and (place[1] or (g.coordinates is not None and not is_like_ids) or ("." in word and not any(is_known))):
        return np.array([[float(place[2]), float(place[3])]])
    if place and g.coordinates is not None:
        unknown = nodes[is_known.index(False)]
        raise NodeNotFoundError(f"{role} {show(unknown)} is not in the graph; if {word} is a place, write @{word}")
    # Where nothing matches, the word is more likely a misspelt name with a comma in it.
    if not any(is_known) and not word.isdecimal() and (hint := LabelIndex(g._network.layout).hint(word)):
        raise NodeNotFoundError(f"{role} {show(word)} is neither a node's id nor its label{hint}")
    return AnyOf(nodes) if any(is_known) else g._network.layout.nodes.from_text(word)


def _say_where(found: Located, side: int, word: str, role: str) -> None:
    distance = found.format_distance(found.distances[side])
    place = f"{word}, as longitude and latitude," if found.is_converted[side] else word
    message = f"the {role} {place} is taken as node {show(found.nodes[side])}, {distance} away"
    if found.is_moved[side]:
        message += f"; the nearer node {show(found.nearest[side])} is passed over, since the trip has no path there"
    note(message)
    if found.is_far[side]:
        warn_of_guess(f"the {role} is far from the network, by {distance}; {found.advice(side)}")
