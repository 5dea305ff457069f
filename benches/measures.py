"""Sums along paths and the incidence matrix, beside the batch that found the paths."""

from collections.abc import Iterator

import numpy as np

import common as c


def rows() -> Iterator[list[str]]:
    g = c.network("ChicagoRegional")
    pairs, weights = (np.repeat(g.zones[::90], len(g.zones)), np.tile(g.zones, len(g.zones[::90]))), g.weights
    result = g.batch(*pairs, 10)
    calls = {"`incidence`": result.incidence, "`along`": lambda: result.along(weights)}
    for title, call in calls.items():
        own, routing = np.median([(c.timed(call)[0], c.timed(g.batch, *pairs, 10)[0]) for _ in range(5)], axis=0)
        detail = f"{c.duration(own)} against {c.duration(routing)}"
        yield c.against(
            f"{title}, over the batch on two threads that made the result", detail, own / routing, at_most=1 / 3
        )


def main() -> None:
    c.targets("Measures of a result", rows())
