"""The modules that belong to no folder."""

import subprocess
import sys

import numpy as np
import pytest

import kpaths
from kpaths import Graph
from support import edges_of


def test_generators():
    grid = kpaths.generators.grid(3, 4, seed=1)
    assert (grid.num_nodes, grid.num_edges) == (12, 34)
    assert set(np.abs(grid.coordinates[grid.tails] - grid.coordinates[grid.heads]).sum(axis=1)) == {1}
    assert (
        edges_of(grid)
        == edges_of(kpaths.generators.grid(3, 4, seed=1))
        != edges_of(kpaths.generators.grid(3, 4, seed=2))
    )
    assert len(set(kpaths.generators.complete(6, seed=1).edge_labels)) == 30
    near = kpaths.generators.nearest_neighbours(700, seed=1)
    distances = np.linalg.norm(near.coordinates[:, None] - near.coordinates, axis=2)
    np.testing.assert_allclose(np.sort(near.weights.reshape(-1, 4)), np.sort(distances)[:, 1:5])
    with pytest.raises(kpaths.GraphError, match="at most"):
        kpaths.generators.complete(10**6)


def test_importing_loads_no_extra_and_a_missing_one_says_what_to_install(monkeypatch):
    script = "import sys, kpaths;"
    script += "print({'scipy', 'pandas', 'pyarrow', 'networkx', 'matplotlib', 'shapely'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"set()"
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ImportError, match="pip install pyarrow"):
        Graph([0], [1]).batch(0, 1, 1).to_arrow()
