"""Costs of turns from their angles."""

import math

import geopandas
import numpy as np
import pyproj
import pytest

import kpaths

#: A crossing at x, with arms to the south, west, north and east.
ARMS = {"x": (0, 0), "s": (0, -1), "w": (-1, 0), "n": (0, 1), "e": (1, 0)}


def crossing(places=ARMS, **keywords):
    edges = [("x", arm, 0) for arm in places if arm != "x"]
    return kpaths.Graph.from_edges(edges, directed=False, coordinates=places, **keywords)


def from_the_south(g, targets="wne"):
    return g.with_turn_costs(left=30, right=10).cost_matrix(["s"], list(targets))[0].tolist()


def test_left_straight_and_right_from_every_side():
    costs = crossing().with_turn_costs(30, 10).cost_matrix(list("swne"), list("swne"))
    assert costs.tolist() == [np.roll([0, 30, 0, 10], shift).tolist() for shift in range(4)]


@pytest.mark.parametrize(
    ("crs", "place"),
    [(4326, (20, 70)), (4326, (180, -40)), (3857, (20, 70)), (4087, (20, 70)), (5513, (15, 50)), (2053, (29, -26))],
)
def test_angles_are_those_on_the_ground(crs, place):
    bearings = {"s": 180, "a": -37, "b": -33, "c": 33, "d": 37}
    places = {arm: pyproj.Geod(ellps="WGS84").fwd(*place, bearing, 100)[:2] for arm, bearing in bearings.items()}
    project = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    g = crossing({arm: project(*point) for arm, point in (places | {"x": place}).items()}, crs=f"EPSG:{crs}")
    assert from_the_south(g, "abcd") == [30, 0, 0, 10]


def test_the_shape_next_to_the_node_counts():
    lines = ["0 -9, 0 0", "0 0, 0 0, 0 1, 9 1", "9 9, -1 9, -1 0, 0 0"]
    shapes = geopandas.GeoSeries.from_wkt([f"LINESTRING ({line})" for line in lines], crs=32631).translate(5e5, 5e6)
    frame = shapes.to_frame("geometry").assign(source=["s", "x", "b"], target=["x", "a", "x"], cost=0)
    assert from_the_south(kpaths.Graph.from_geodataframe(frame, weight="cost", directed=False), "ab") == [0, 30]


def test_a_bend_in_a_road_is_no_turn():
    assert from_the_south(crossing({name: ARMS[name] for name in "xsw"}), "w") == [0]


def test_a_table_keeps_its_costs_and_bans():
    assert from_the_south(crossing().with_turns([0, 0], [1, 3], [5, math.inf])) == [35, 0, math.inf]
    assert from_the_south(crossing().with_turns([0], [1], [5], unlisted="banned")) == [35, math.inf, math.inf]
    far = kpaths.Graph.from_edges(
        [*(("x", arm, 0) for arm in "swne"), ("n", "f", 0)], directed=False, coordinates=ARMS | {"f": (0, 2)}
    )
    assert from_the_south(far.with_turns([2], [4], [5], unlisted="banned"), "wnef") == [30, 0, 10, 5]


@pytest.mark.parametrize(("u_turns", "cost"), [(False, math.inf), (True, 30)])
def test_no_u_turn_becomes_legal(u_turns, cost):
    edges = [*(("x", arm, 0) for arm in "swne"), ("a", "s", 0), ("s", "b", 0)]
    g = kpaths.Graph.from_edges(edges, directed=False, coordinates=ARMS | {"a": (0, -2), "b": (0, -3)})
    g = g.with_turns([4, 0], [5, 0], [math.inf, 0], at="s", u_turns=u_turns).with_turn_costs(10, 30)
    closed = {"avoid_nodes": list("wne")}
    # Back at x, and straight on at s both times.
    assert g.cost_matrix(["a"], ["b"], **closed)[0, 0] == cost


def test_it_is_stored(tmp_path):
    crossing().with_turn_costs(30, 10).prepare().save(tmp_path / "g.kpaths")
    assert kpaths.load(tmp_path / "g.kpaths").k_shortest_paths("s", "w", 1).costs.tolist() == [30]


def test_bad_input():
    with pytest.raises(kpaths.GraphError, match="has no coordinates"):
        kpaths.Graph([1], [2]).with_turn_costs(1, 1)
    for left in (-1, math.nan):
        with pytest.raises(kpaths.QueryError, match="left"):
            crossing().with_turn_costs(left, 1)
    with pytest.warns(kpaths.GuessWarning, match="6 turns cost nothing"):
        assert from_the_south(crossing(ARMS | {"w": (math.nan, 0)})) == [0, 0, 10]
