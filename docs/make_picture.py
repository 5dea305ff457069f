"""Draws the picture in the README, and those of the worked examples by running them."""

import doctest
import os
import re
import shutil
import tempfile
from pathlib import Path

import matplotlib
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
queries = {"The 4 best paths": {}, "4 alternatives": {"routes": "alternatives"}}
for ax, (title, options) in zip(figure.subplots(1, 2, sharex=True, sharey=True), queries.items()):
    kpaths.plot(g, g.k_shortest_paths(source, target, 4, **options), ax=ax).set_title(title)
figure.savefig(Path(__file__).with_name("routes.png"), dpi=100, bbox_inches="tight")

DOCS = Path(__file__).resolve().parent
matplotlib.use("Agg")
matplotlib.rcParams.update({"savefig.bbox": "tight", "savefig.dpi": 80})
code = "\n".join(re.findall(r"(?ms)^```pycon\n(.*?)^```", (DOCS / "examples.md").read_text()))
with tempfile.TemporaryDirectory() as folder:
    os.chdir(shutil.copytree(DOCS.parent / "tests/samples", Path(folder) / "samples"))
    doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(code, {}, "examples.md", None, 0))
    for picture in Path().glob("*.png"):
        shutil.copy(picture, DOCS)
    os.chdir(DOCS)
