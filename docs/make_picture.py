"""Draws docs/routes.png, the picture in the README."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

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
figure = Figure(figsize=(13, 4.4), layout="constrained")
queries = {"The 4 best paths": {}, "4 routes with max_overlap=0.3": {"max_overlap": 0.3}}
for ax, (title, options) in zip(figure.subplots(1, 2, sharex=True, sharey=True), queries.items()):
    kpaths.plot(g, g.k_shortest_paths(source, target, 4, **options), ax=ax).set_title(title)
figure.savefig(Path(__file__).with_name("routes.png"), dpi=100, bbox_inches="tight")
