"""What a word on the command line stands for: a node, its label, several nodes, or a place."""

from __future__ import annotations

import re
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._base.errors import NodeNotFoundError, QueryError, show
from .._base.guess import warn_of_guess
from .._base.types import Floats
from .._graph import Graph
from .._network.nearest import first_unusable
from .._read.trips.places import Labels, Locator
from .._search.ends import AnyOf
from .output import note

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
PLACE = re.compile(rf"\s*(@?)({_NUMBER})\s*,\s*({_NUMBER})\s*")


def nodes_of(g: Graph, word: str) -> list[Hashable]:
    """The node that `word` names, or else those that it lists with commas or bars. Unknown ones stay as text."""
    labels = Labels(g._network.layout)
    if (node := _node(g, labels, word)) in g:
        return [node]
    return [_node(g, labels, part.strip()) for part in re.split("[,|]", word) if part.strip()]


def _node(g: Graph, labels: Labels, text: str) -> Hashable:
    node = g._network.layout.nodes.from_text(text)
    if node in g or (labelled := labels.find(text)) is None:
        return node
    note(f"{show(text)} is node {show(labelled)}")
    return labelled


def ends_of(g: Graph, source: str, target: str) -> tuple[Hashable, Hashable]:
    words = {"source": source, "target": target}
    ends = {role: _end(g, word, role) for role, word in words.items()}
    places = {role: end for role, end in ends.items() if isinstance(end, np.ndarray)}
    locator = Locator(g._network) if places else None
    for role, place in places.items():
        ends[role] = locator and _nearest(locator, words[role].strip(), role, place)
    return ends["source"], ends["target"]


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
    if not any(is_known) and not word.isdecimal() and (hint := Labels(g._network.layout).hint(word)):
        raise NodeNotFoundError(f"{role} {show(word)} is neither a node's id nor its label{hint}")
    return AnyOf(nodes) if any(is_known) else g._network.layout.nodes.from_text(word)


def _nearest(locator: Locator, word: str, role: str, place: Floats) -> Hashable:
    if first_unusable(place) is not None:
        raise QueryError(f"the {role} {word} has a coordinate that is too large")
    found = locator.locate(place)
    node: Hashable = found.nodes.item(0)
    distance, reading = found.spell(found.distances[0]), ", as longitude and latitude," * found.were_converted
    note(f"the {role} {word}{reading} is taken as node {show(node)}, {distance} away")
    if found.is_far[0]:
        warn_of_guess(f"the {role} is far from the network, by {distance}; {found.advice(0)}")
    return node
