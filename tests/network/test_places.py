"""Places and labels as the ends of trips."""

import math
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import kpaths
from kpaths import Graph
from support import STREETS, cases

CITIES = {"Paris": (2.35, 48.86), "Lyon": (4.84, 45.76), "Madrid": (-3.7, 40.42), "Toledo": (-4.02, 39.86)}
pytestmark = pytest.mark.filterwarnings("always::kpaths.GuessWarning")


def scattered(points, crs):
    return Graph([], [], nodes=range(len(points)), coordinates=points, crs=crs)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:4269", None])
@pytest.mark.parametrize("has_pyproj", [True, False])
def test_in_degrees_the_nearest_is_by_great_circle(crs, has_pyproj, monkeypatch):
    if not has_pyproj:
        monkeypatch.setitem(sys.modules, "pyproj", None)
    points, places = np.random.default_rng(1).uniform((-180, -90), (180, 90), (2, 800, 2))
    (x, y), (u, v) = np.radians(places).T[:, :, None], np.radians(points).T
    angles = 2 * np.arcsin(np.sqrt(np.sin((y - v) / 2) ** 2 + np.cos(y) * np.cos(v) * np.sin((x - u) / 2) ** 2))
    nodes, metres = scattered(points, crs).nearest(*places.T, return_distance=True)
    assert nodes.tolist() == angles.argmin(axis=1).tolist()
    np.testing.assert_allclose(metres, 6_371_008.8 * angles.min(axis=1))


@pytest.mark.parametrize(("crs", "size"), [("EPSG:32631", 80), (None, 5000), (None, 1)])
def test_in_a_plane_it_is_by_straight_line(crs, size):
    points, places = np.random.default_rng(1).uniform(0, size, (2, 800, 2))
    points[:300], points[300:310] = points[0], np.nan
    distances = scattered(points, crs).nearest(*places.T, return_distance=True)[1]
    np.testing.assert_allclose(distances, np.nanmin(np.linalg.norm(places[:, None] - points, axis=2), axis=1))


def test_scalars_arrays_and_mistakes():
    g = Graph(["Paris", "Madrid"], ["Lyon", "Toledo"], coordinates=CITIES)
    assert (g.nearest(2, 49), g.nearest(2, 49, among=["Toledo", "Madrid"])) == ("Paris", "Madrid")
    assert g.nearest(pd.Series([2, -4]), 45).tolist() == ["Lyon", "Madrid"]
    assert (g.nearest(np.zeros((2, 3)), 45).shape, g.nearest([], []).shape) == ((2, 3), (0,))
    mistakes = {"row 1 has a coordinate that is missing": ([1, math.nan], 2), "not on the Earth": (40, -100)}
    for message, point in (mistakes | {"a y for each x": ([1, 2], [1]), "must be numbers": ("here", 1)}).items():
        with pytest.raises(kpaths.QueryError, match=message):
            g.nearest(*point)
    with pytest.raises(kpaths.GraphError, match="this one has none"):
        Graph([1], [2]).nearest(0, 0)


@pytest.fixture
def cities(write):
    labels = [*CITIES, "Toledo", "Isle"]
    points = [*CITIES.values(), (-83.5, 41.65), (2.3, 48.8)]
    nodes = [
        f'node [ id {i} label "{label}" lon {x} lat {y} ]' for i, (label, (x, y)) in enumerate(zip(labels, points))
    ]
    edges = [f"edge [ source {i} target {i + 1} ]" for i in range(3)]
    return write("cities.gml", f"graph [ {' '.join(nodes + edges)} ]")


@pytest.mark.parametrize(
    ("ends", "remarks"),
    [
        (["Paris", "madrid"], ["'Paris' is node 0", "'madrid' is node 2"]),
        (["2.3,48.8", "-3.7,40.421"], ["source 2.3,48.8 is taken as node 0, 7.6 km away", "node 2, 111 m away"]),
        (["@2,49", "Madrid,3"], ["@2,49 is taken as node 0"]),
    ],
)
def test_the_command_takes_labels_and_places(cli, cities, ends, remarks):
    code, out, err = cli("route", cities, *ends)
    assert (code, out) == (0, cli("route", cities, 0, 2)[1])
    assert all(remark in err for remark in remarks) and "warning" not in err


@pytest.mark.parametrize(
    ("source", "code", "message"),
    [
        ("48.86,2.35", 0, "warning: the source is far from the network, by 6,443.9 km; its coordinates seem swapped"),
        ("100.5,-30", 0, "far from the network"),
        ("Toledo", 1, "2 nodes have the label 'Toledo'; name one by its id: 3, 4"),
        ("Pariss", 1, "did you mean 'Paris'"),
        ("2,49", 1, "if 2,49 is a place, write @2,49"),
        ("Isle", 0, "they lie in different pieces of the network, which has 3"),
    ],
)
def test_doubtful_ends(cli, cities, source, code, message):
    found = cli("route", cities, source, 2)
    assert found[0] == code and message in found[2]


def test_a_one_way_stub_is_named_as_the_reason_for_no_path(cli, write):
    file = write("g.csv", "from,to\n1,2\n2,3\n")
    assert "none leaves the source" in cli("route", file, 3, 2)[2]
    assert "none leads to the target" in cli("route", file, 2, 1)[2]


def test_info_counts_the_pieces(cli, cities):
    assert "connected pieces: 3; the largest has 4 nodes, then 1 with node 4, 1 with node 5" in cli("info", cities)[1]
    assert Graph([1, 2], [2, 3], [1, math.inf]).pieces().tolist() == [0, 0, 1]


def test_a_projected_graph_takes_its_own_coordinates_or_degrees(cli, tmp_path):
    Graph([1], [2], coordinates=[(500_000, 5_000_000), (500_900, 5_000_000)], crs="EPSG:32631").save(tmp_path / "g")
    _, out, err = cli("route", tmp_path / "g", "3.0,45.1535", "500900,5000020")
    assert "1 > 2" in out and "as longitude and latitude, is taken as node 1, 3 m" in err and "node 2, 20 m away" in err
    with pytest.warns(kpaths.GuessWarning, match="look like degrees"):
        kpaths.load(tmp_path / "g").nearest(3.0, 45.15)
    Graph([1], [2], coordinates=[(134_000, 25_000), (530_000, 180_000)], crs="EPSG:27700").save(tmp_path / "g")
    assert "1 > 2" in cli("route", tmp_path / "g", "-5.7,50.1", "-0.1,51.5")[1]


@pytest.mark.parametrize(
    "header",
    [
        "from_x,from_y,to_x,to_y",
        "OriginLon,OriginLat,DestLon,DestLat",
        "x1,y1,x2,y2",
        "o_x_coord,o_y_coord,d_x_coord,d_y_coord",
        "pickup_longitude,pickup_latitude,dropoff_longitude,dropoff_latitude",
        "lng_o,lat_o,lng_d,lat_d",
    ],
)
def test_files_of_pairs_hold_places(cli, cities, write, tmp_path, header):
    pairs = write("pairs.csv", f"{header},trips\n2.35,48.86,-3.7,40.42,5\n45.76,4.84,2.35,48.86,6\n")
    code, _, err = cli("batch", cities, pairs, "-o", tmp_path / "out.csv")
    assert code == 0 and "1 of 4 places are far from any node, such as the one on line 3" in err and "swapped" in err
    assert pd.read_csv(tmp_path / "out.csv")[["source", "target"]].to_numpy().tolist() == [[0, 2], [1, 0]]
    with pytest.warns(kpaths.GuessWarning, match="far from any node"):
        assert np.array(kpaths.read_demand(pairs, kpaths.read_graph(cities))).tolist() == [[0, 1], [2, 0], [5, 6]]


def test_ids_come_before_places_and_may_be_labels(cities, write):
    g = kpaths.read_graph(cities)
    pairs = write("p.csv", "from,to,from_lat,from_lon,to_lat,to_lon,trips\nLyon,3,48.86,2.35,40.42,-3.7,1\n")
    assert np.array(kpaths.read_demand(pairs, g)).tolist() == [[1], [3], [1]]
    assert np.array(kpaths.read_demand(pairs, g, pairs_are="places")).tolist() == [[0], [2], [1]]
    with pytest.raises(kpaths.FormatError, match="line 2: the end has an empty or infinite coordinate"):
        kpaths.read_demand(write("p.csv", "x1,y1,x2,y2,trips\n1,2,,4,1\n"), g)


def test_labels_are_saved(cities, tmp_path):
    kpaths.read_graph(cities, nodes=[9]).save(tmp_path / "g")
    assert kpaths.load(tmp_path / "g").node_labels.tolist() == [*CITIES, "Toledo", "Isle", ""]
    assert Graph([1], [2], node_labels={2: "b", 3: "c"}).node_labels.tolist() == ["", "b"]


def test_cogentco_by_its_cities(cli, data):
    code, out, err = cli("route", data / "telecom/Cogentco.graphml", "Paris", "Madrid", "--disjoint", "nodes")
    assert (code, len(out.splitlines())) == (0, 3) and "'Paris' is node" in err


def test_connected_nodes_leave_out_what_a_use_cannot_reach():
    g = kpaths.read_graph(STREETS / "footpath.geojson", use="car")
    assert (g.nearest(5.002, 52.0002), g.nearest(5.002, 52.0002, connected=True)) == (3, 2)
    assert g.nearest(5.002, 52.0002, connected=True, among=[1, 3]) == 1


@given(cases())
def test_connected_nodes_all_reach_all_and_no_other_piece_is_larger(case):
    g = Graph.from_edges(
        case.edges,
        nodes=range(case.size),
        directed=case.directed,
        no_through=case.no_through,
        coordinates=[(1000 * node, 0) for node in range(case.size)],
    )
    nodes, inner = range(case.size), set(range(case.size)) - set(case.no_through)
    has_path = {(u, v) for u in nodes for v in nodes if case.all_paths(u, v)}
    pieces = [{v for v in nodes if {(u, v), (v, u)} <= has_path} for u in inner]
    if inner:
        chosen = set(g.nearest(1000 * np.arange(case.size), 0, connected=True).tolist())
        assert chosen in pieces and len(chosen & inner) == max(len(piece & inner) for piece in pieces)


def test_a_place_passes_over_an_island(cli):
    _, out, err = cli("route", STREETS / "island.geojson", "5,52.00012", "5.004,52")
    assert "274.7" in out and "node 0, 13 m away; the nearer node 3 is passed over" in err
    assert "passed over" in cli("route", STREETS / "island.geojson", 2, "5,52.00012")[2]


def test_only_trips_without_a_path_move_and_as_little_as_they_can(write):
    # A two-way street 0-1-2, a one-way stub 2 > 3 > 4, and an island 5-6.
    points = [(0, 0), (100, 0), (200, 0), (300, 0), (400, 0), (0, 90), (100, 90)]
    g = Graph(
        [0, 1, 2, 3, 5],
        [1, 2, 3, 4, 6],
        directed=[False, False, True, True, False],
        coordinates=points,
        crs="EPSG:32631",
    )
    trips = {
        (0, 4): (0, 4),
        (3, 4): (3, 4),
        (5, 6): (5, 6),
        (4, 0): (2, 0),
        (4, 3): (2, 3),
        (0, 6): (0, 1),
        (5, 4): (0, 4),
        (4, 5): (2, 0),
    }
    rows = "".join("{},{},{},{}\n".format(*points[start], *points[end]) for start, end in trips)
    sources, targets, _ = kpaths.read_demand(write("trips.csv", f"x1,y1,x2,y2\n{rows}"), g, volume="rows")
    assert list(zip(sources, targets)) == list(trips.values())
