"""Draws docs/routes.png, the picture in the README."""

from pathlib import Path

import numpy as np

import kpaths

near = kpaths.generators.nearest_neighbours(2500, 5, seed=7)
g = kpaths.Graph(
    near.tails,
    near.heads,
    np.ceil(10_000 * near.weights),
    directed=False,
    parallel_edges="cheapest",
    coordinates=1000 * near.coordinates,
)
source, target = (np.linalg.norm(g.coordinates - point, axis=1).argmin() for point in ((200, 400), (750, 620)))
ax = kpaths.plot(g, g.k_shortest_paths(source, target, 2000))
ax.figure.savefig(Path(__file__).with_name("routes.png"), dpi=100, bbox_inches="tight")
