import matplotlib.image
import numpy as np
import pytest
from matplotlib.figure import Figure

import kpaths
from support import HERE, MODEL


def test_the_view_is_zoomed_to_the_routes():
    g = kpaths.generators.grid(100, 100, seed=1)
    paths = g.k_shortest_paths(5050, 5555, 9)
    ax = kpaths.plot(g, paths, ax=Figure().subplots())
    (left, right), points = ax.get_xlim(), g.coordinates[paths.nodes]
    assert 40 < left < points[:, 0].min() < points[:, 0].max() < right < 65
    assert ax.lines[1].get_xydata().tolist() == g.coordinates[paths[0].nodes].tolist()
    assert len(ax.collections[0].get_segments()) == 3


def test_a_path_is_wider_only_where_an_earlier_one_hides_it():
    edges = [(0, 1, 1), (1, 2, 1), (1, 3, 1), (3, 2, 1)]
    g = kpaths.Graph.from_edges(edges, coordinates=[(0, 0), (1, 0), (2, 0), (1, 1)])
    ax = kpaths.plot(g, g.k_shortest_paths(0, 2, 2), ax=Figure().subplots())
    first, second = ax.collections[:2]
    assert (first.get_segments(), np.array(second.get_segments()).tolist()) == ([], [[[0, 0], [1, 0]]])
    assert second.get_linewidth()[0] > ax.lines[2].get_linewidth() == ax.lines[1].get_linewidth()


def test_a_small_graph_gets_a_layout_with_neighbours_near():
    g = kpaths.Graph.from_edges(MODEL["edges"])
    places = {text.get_text(): np.array(text.xy) for text in kpaths.plot(g, g.k_shortest_paths(1, 9, 1)[0]).texts}
    assert np.linalg.norm(places["1"] - places["9"]) > 2 * np.linalg.norm(places["1"] - places["2"])


def test_a_large_graph_needs_coordinates():
    with pytest.raises(kpaths.GraphError, match="no coordinates"):
        kpaths.plot(kpaths.Graph(range(2000), range(1, 2001)))


def test_the_command_draws_whatever_the_ids_are(cli, write, tmp_path):
    for args in ([write("g.csv", "u,v\n$\\x$,b\n"), "$\\x$", "b"], [HERE / "samples/square.gr", 1, 4]):
        assert cli("route", *args, "--plot", tmp_path / "out.png")[0] == 0
        red, green = matplotlib.image.imread(tmp_path / "out.png").transpose(2, 0, 1)[:2]
        assert np.sum((red > 0.8) & (green < 0.2)) > 500


def test_each_link_is_as_wide_as_its_load():
    g = kpaths.Graph([0, 1, 0], [1, 2, 2], [1, 1, 9], directed=False, coordinates=[(0, 0), (1, 1), (2, 0)])
    loads = g.assign([0, 2], [2, 1], [1, 3], 1)
    bands = kpaths.plot(g, loads, ax=Figure().subplots()).collections[0]
    assert np.array(bands.get_segments()).tolist() == [[[1, 1], [2, 0]], [[0, 0], [1, 1]]]
    assert bands.get_linewidth()[0] == 4 * bands.get_linewidth()[1]
    assert len(kpaths.plot(g, g.assign(0, 2, 0, 1), ax=Figure().subplots()).lines) == 1
    with pytest.raises(kpaths.QueryError, match="a graph with other edges"):
        kpaths.plot(kpaths.Graph([0, 1, 2], [1, 2, 0]), loads)


def test_opposite_one_way_links_lie_side_by_side():
    g = kpaths.Graph([0, 1], [1, 0], coordinates=[(0, 0), (1, 0)])
    ax = kpaths.plot(g, g.assign([0, 1], [1, 0], [4, 3], 1), ax=Figure(dpi=72).subplots())
    ax.figure.draw_without_rendering()
    bands = ax.collections[0]
    eastward, westward = (ax.transData.transform(line)[0, 1] for line in bands.get_segments())
    assert 0 < westward - eastward - sum(bands.get_linewidth()) / 2 < 1


def test_a_graph_without_edges():
    assert len(kpaths.plot(kpaths.Graph([], [], nodes=["a", "b"]), ax=Figure().subplots()).texts) == 2
