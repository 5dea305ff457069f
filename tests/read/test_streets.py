"""Street layers: where lines meet, their directions and uses, and what the outcome says about the reading."""

import collections
import itertools
import json
import math
import warnings

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import kpaths
from kpaths import FormatError, Graph, GuessWarning, read_graph
from support import STREETS, edges_of, layer

CROSS = ["LINESTRING (0 50, 100 50)", "LINESTRING (40 0, 40 100)"]
CROSS_AT_A_VERTEX = ["LINESTRING (0 50, 40 50, 100 50)", "LINESTRING (40 0, 40 50, 40 100)"]
quiet = pytest.mark.filterwarnings("ignore::kpaths.GuessWarning")


def cost(g, start, end):
    paths = g.k_shortest_paths(g.nearest(*start), g.nearest(*end), 1)
    return paths.costs[0] if paths else None


def build(shapes, crs=32631, columns=None, **options):
    return Graph.from_geodataframe(layer(shapes, crs, **(columns or {})), **options)


def test_lines_that_meet_at_a_vertex_are_joined_there_with_a_warning():
    file = STREETS / "shared_vertex.geojson"
    with pytest.warns(GuessWarning, match="joined at shared vertices, since that connects 100% .* alone 33%"):
        assert cost(read_graph(file), (5, 52), (5.002, 52.002)) == pytest.approx(360, abs=1)
    assert cost(read_graph(file, join="ends"), (5, 52), (5.002, 52.002)) is None


def test_rows_and_nodes_keep_their_numbers_and_pieces_share_the_weight():
    g = build(CROSS_AT_A_VERTEX, columns={"time_ab": [10, 20], "time_ba": [30, None]}, join="vertices")
    whole = [(0, 4, 4), (2, 4, 10), (4, 0, 12)]
    assert edges_of(g) == [*whole, (4, 1, 6), (4, 3, 10), (1, 4, 18)]
    assert (g.edge_labels, g.edges_of([0]).tolist(), g.coordinates[4].tolist()) == (
        [0, 1, 0, 0, 1, 0],
        [0, 2, 3, 5],
        [40, 50],
    )
    own = build(CROSS_AT_A_VERTEX, join="vertices", weight="hops", edge_labels=["a", "b"], directed=[True, False])
    assert (own.weights.tolist(), own.edge_labels, cost(own, (100, 50), (0, 50))) == ([1] * 4, list("abab"), None)


def test_routes_and_loads_follow_the_pieces_and_lead_back_to_the_rows():
    shapes = ["LINESTRING (9 9, 9 0, 5 0, 5 0, 0 0)", "LINESTRING (5 0, 6 -3, 5 -5)"]
    g = Graph.from_geodataframe(
        layer(shapes, oneway=["-1", "yes"]).set_index(pd.Index(["High St", "Lane"])), join="vertices"
    )
    paths = g.k_shortest_paths(g.nearest(0, 0), g.nearest(5, -5), 2)
    assert kpaths.to_geodataframe(g, paths).geometry.to_wkt().tolist() == ["LINESTRING (0 0, 5 0, 6 -3, 5 -5)"]
    loads = kpaths.to_geodataframe(g, g.assign(g.nearest(0, 0), g.nearest(9, 9), 7, 1))
    assert loads.groupby("link_id").flow.agg(list).to_dict() == {"High St": [7, 7], "Lane": [0]}
    assert loads.length.tolist() == pytest.approx(g.weights)


def test_a_turn_between_split_rows_is_where_they_meet(write, tmp_path):
    shapes = ["LINESTRING (0 0, 1 0, 2 0, 3 0)", "LINESTRING (1 0, 1 1)", "LINESTRING (2 0, 2 1)"]
    layer(shapes, id=["main", "a", "b"]).to_file(file := tmp_path / "a.gpkg")
    g = read_graph(file, join="vertices", turns=write("turns.csv", "from_edge,to_edge,cost\nmain,b,10\n"))
    assert [cost(g, (0, 0), (1, 1)), cost(g, (0, 0), (2, 1)), cost(g, (3, 0), (2, 1)), cost(g, (2, 1), (0, 0))] == [
        2,
        13,
        12,
        3,
    ]


def test_lines_that_only_cross_are_joined_on_request_alone():
    with pytest.warns(GuessWarning, match="only 33% of the pairs .* 100% would be if they were; join='crossings'"):
        assert cost(build(CROSS), (0, 50), (40, 0)) is None
    assert cost(build(CROSS, join="vertices"), (0, 50), (40, 0)) is None
    assert cost(build(CROSS, join="crossings"), (0, 50), (40, 0)) == 90
    three = build([*CROSS, "LINESTRING (10 10, 70 90)", "LINESTRING (70 50, 70 0)"], join="crossings")
    assert (three.num_nodes, three.num_edges, cost(three, (10, 10), (70, 0))) == (9, 8, pytest.approx(130))


@pytest.mark.parametrize(
    "columns",
    [
        {"bridge": ["yes", None]},
        {"tunnel": ["F", "T"]},
        {"layer": [0, -1]},
        {"other_tags": ['"lit"=>"no","bridge"=>"viaduct"', '"bridge"=>"no"']},
        {"from_level": [1, 0], "to_level": [1, 0]},
    ],
)
def test_a_bridge_stays_a_bridge(columns):
    assert build(CROSS, columns=columns, join="crossings").pieces().max() == 1
    assert build(CROSS_AT_A_VERTEX, columns=columns, join="crossings").pieces().max() == 1
    assert build(CROSS_AT_A_VERTEX, columns=columns, join="vertices").pieces().max() == ("to_level" in columns)
    assert build([CROSS[0], "LINESTRING (40 0, 40 49)"], columns=columns, snap=2).pieces().max() == (
        "tunnel" not in columns and "layer" not in columns
    )


def test_so_it_does_by_its_heights():
    shapes = [
        "LINESTRING Z (0 50 0, 40 50 8, 100 50 0)",
        "LINESTRING Z (40 0 0, 40 50 0, 40 100 0)",
        "LINESTRING Z (9 0 0, 9 99 0)",
    ]
    assert build(shapes, join="crossings").pieces().tolist() == [0, 0, 1, 1, 0, 0, 0]


@pytest.mark.parametrize("crs", [32631, 4326, 3857, 2263])
def test_snap_is_in_metres(crs):
    lines = (
        layer(["LINESTRING (0 0, 0 100)", "LINESTRING (3 40, 90 40)"])
        .translate(500_000, 6_650_000)
        .to_frame("geometry")
    )
    if crs == 2263:
        lines = lines.set_crs(32618, allow_override=True).translate(90_000, -2_140_000).to_frame("geometry")
    lines = lines.to_crs(crs)
    with pytest.warns(GuessWarning, match="only 33% .* 100% would be with such ends snapped within 5 m; snap=5"):
        Graph.from_geodataframe(lines)
    assert Graph.from_geodataframe(lines, snap=2.9).pieces().max() == 1
    g = Graph.from_geodataframe(lines, snap=3.1)
    assert (g.tails.tolist(), g.heads.tolist()) == ([0, 2, 2], [2, 3, 1])
    assert g.weights.tolist() == pytest.approx([40, 87, 60], rel=0.002)


def test_loose_ends_meet_one_another_and_the_road_between_them():
    arms = [f"LINESTRING ({x} {y}, {99 * x} {99 * y})" for x, y in ((1, 0.1), (-1, 0), (0, 1), (0.1, -1))]
    assert build(arms, snap=2.1).num_nodes == 5
    g = build(["LINESTRING (-99 0, 99 0)", "LINESTRING (0 0.9, 0 99)", "LINESTRING (0 -0.1, 0 -99)"], snap=1.5)
    assert (g.num_nodes, len(g.k_shortest_paths(g.nearest(0, 99), g.nearest(99, 0), 5))) == (5, 1)
    stub = build(["LINESTRING (0 0, 50 0)", "LINESTRING (50 0, 99 0)", "LINESTRING (50 0, 51 1)"], snap=2)
    assert edges_of(stub) == [(0, 1, 50), (1, 2, 49), (1, 3, 2**0.5)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"join": "all"}, "join must be one of"),
        ({"snap": -1}, "at least 0"),
        ({"snap": math.inf}, "finite"),
        ({"snap": "5"}, "must be a number"),
        ({"direction_codes": {"H": 2}}, "'H' must be 1 for along"),
        ({"direction_codes": "H=1"}, "must be a mapping"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(kpaths.QueryError, match=message):
        build(CROSS, **options)


def test_a_table_has_no_lines_to_join(write):
    for file in (write("a.csv", "u,v\n1,2\n"), write("a.parquet", pd.DataFrame({"u": [1], "v": [2]}).to_parquet())):
        with pytest.raises(kpaths.QueryError, match=r"snap= \(--snap\) does not apply"):
            read_graph(file, snap=1)


def test_too_many_crossings_are_refused(monkeypatch):
    monkeypatch.setattr(kpaths._read.layers.meetings, "MAX_CANDIDATES", 3)
    with pytest.raises(kpaths.GraphError, match="pairs of its lines lie close together"):
        build(CROSS, join="crossings")


@quiet
@given(seed=st.integers(0, 2**32), crs=st.sampled_from([32631, 4326]))
def test_merging_edges_into_longer_lines_changes_no_distance(seed, crs):
    random = np.random.default_rng(seed)
    points = random.uniform(0, 1, (8, 2)) * ([900, 900] if crs == 32631 else [0.02, 0.01]) + [3, 60]
    edges = {tuple(pair) for pair in np.sort(random.integers(8, size=(12, 2))).tolist() if pair[0] != pair[1]}
    one_way = {edge: bool(random.integers(2)) for edge in edges}
    ways = []
    while edges:
        way, kind = list(first := edges.pop()), one_way[first]
        while random.random() < 0.85:
            onward = [e for e in sorted(edges) if one_way[e] == kind and way[-1] in (e[:1] if kind else e)]
            if onward:
                edges.remove(onward[0])
                way.append(sum(onward[0]) - way[-1])
        ways.append((way, kind))

    def read(rows, **options):
        shapes = [shapely.LineString(points[list(way)]).wkt for way, _ in rows]
        return build(shapes, crs, {"oneway": [kind for _, kind in rows]}, **options)

    plain, merged = read(one_way.items(), join="ends"), read(ways, join="vertices")
    ends = [plain.nearest(*merged.coordinates.T), merged.nodes]
    assert np.array_equal(plain.coordinates[ends[0]], merged.coordinates)
    for pair in itertools.permutations(range(merged.num_nodes), 2):
        found = [g.k_shortest_paths(*nodes[list(pair)], 3).costs for g, nodes in zip((plain, merged), ends)]
        np.testing.assert_allclose(*found, rtol=1e-9)


@quiet
@given(
    st.lists(
        st.lists(st.tuples(st.integers(0, 10**6), st.integers(0, 10**6)), min_size=2, max_size=4),
        min_size=1,
        max_size=5,
    ),
    st.integers(0, 99),
)
def test_crossings_give_the_pieces_that_shapely_does(lines, seed):
    jitter = np.random.default_rng(seed)
    shapes = [shapely.LineString(np.array(line) + jitter.uniform(0, 5e5, (len(line), 2))) for line in lines]
    g = Graph.from_geodataframe(geopandas.GeoSeries(shapes).to_frame("geometry"), join="crossings")
    expected = shapely.length(shapely.get_parts(shapely.node(shapely.MultiLineString(shapes))))
    np.testing.assert_allclose(np.sort(g.weights), np.sort(expected), rtol=1e-6)


def test_one_way_rows_that_connect_little_are_named_and_kept(write):
    with pytest.warns(GuessWarning, match=r"only 75% .* 100% would be if they were two-way; directed=False"):
        assert read_graph(STREETS / "node_columns.geojson").batch("a", ["b", "d"], 1).costs.tolist() == [466]
    assert read_graph(STREETS / "node_columns.geojson", directed=False).batch("a", ["b", "d"], 1).costs.tolist() == [
        137,
        274,
    ]
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 3))
    once = "".join(f"{u} {v}\n" for u, v in grid.edges)
    with pytest.warns(GuessWarning, match="only 38% of the pairs"):
        assert read_graph(write("a.txt", once)).directed
    for text in ("# Directed graph\n" + once, once + "".join(f"{v} {u}\n" for u, v in grid.edges)):
        assert read_graph(write("a.txt", text)).directed


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("oneway_null", {}),
        ("trafdir", {}),
        ("trafdir", {"direction": "trafdir"}),
        ("rijrichtng", {"direction_codes": {"H": 1, "T": -1, "B": 0}}),
    ],
)
def test_schemes_of_directions(name, options):
    assert cost(read_graph(STREETS / f"{name}.geojson", **options), (5, 52), (5.002, 52)) == pytest.approx(466, abs=1)


def test_any_codes_in_any_table(write, cli):
    file = write("a.csv", "from,to,km,way,lanes\n1,2,1,+,1\n2,3,1,<,2\n3,4,1,2.0,2\n4,5,1,x,1\n5,6,1,,1\n")
    g = read_graph(file, weight="km", direction="way", direction_codes={"+": 1, "<": -1, 2: 0, "X": None, "": 0})
    assert (edges_of(g)[1], g.weights[3], g._network.layout.two_way.tolist()) == ((3, 2, 1), math.inf, [2, 4])
    assert (
        "two-way edges:    2\nclosed edges:     1"
        in cli("info", file, "--direction-codes", "+=1,<=-1,2=0,x=closed,=0")[1]
    )
    with pytest.raises(
        FormatError, match=r"line 4: .* not '2.0'; its codes are '', '\+', '2.0', '<', 'x'; .*direction_codes="
    ):
        read_graph(file, direction="way", direction_codes={"+": 1, "<": -1})
    with pytest.raises(FormatError, match="no column has these codes"):
        read_graph(file, direction_codes={"H": 1})
    with pytest.raises(
        kpaths.GraphError, match=r"not 'sometimes'; its codes are 'sometimes', 'yes'; .*direction_codes="
    ):
        build(CROSS_AT_A_VERTEX, columns={"oneway": ["yes", "sometimes"]}, join="vertices")
    with pytest.warns(GuessWarning, match="'code' may give the directions, by 'B', 'H', .*direction_codes="):
        build(CROSS_AT_A_VERTEX, columns={"code": ["H", "B"]}, join="vertices")


def test_footways_and_closed_roads_are_named_and_a_use_closes_them():
    shapes = [f"LINESTRING (0 0, 5 {y}, 9 0)" for y in range(1, 7)]
    columns = {
        "highway": ["residential", "footway", "motorway", "service", "service", None],
        "access": [None, None, None, "no", "private", None],
        "other_tags": [None, '"bicycle"=>"yes"', None, None, '"foot"=>"yes"', None],
    }
    with pytest.warns(
        GuessWarning, match="2 whose 'highway' is .*'footway'.* and 2 with access=no or private; use='auto'"
    ):
        assert np.isfinite(build(shapes, columns=columns).weights).all()
    found = {
        use: np.flatnonzero(build(shapes, columns=columns, use=use).weights < math.inf).tolist()
        for use in ("car", "bike", "walk")
    }
    assert found == {"car": [0, 2], "bike": [0, 1], "walk": [0, 1, 4]}
    with pytest.raises(kpaths.GraphError, match="'auto', 'bike', 'walk' will do"):
        build(shapes, columns=columns, use="boat")


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow", "bare"])
def test_parquet_with_lines_is_a_layer(tmp_path, encoding):
    g = read_graph(STREETS / "lines.parquet")
    assert (g.num_nodes, g.num_edges, g.directed, g.crs) == (4, 4, False, "EPSG:4326")
    lines, file = layer(CROSS_AT_A_VERTEX, id=["a", "b"], minutes=[10, 20]), tmp_path / "lines.parquet"
    if encoding == "bare":
        lines.to_wkb().to_parquet(file)
    else:
        lines.to_parquet(file, geometry_encoding=encoding)
    g = read_graph(file, join="vertices")
    assert (g.weights.tolist(), g.edge_labels, g.crs) == (
        [4, 10, 6, 10],
        list("abab"),
        None if encoding == "bare" else "EPSG:32631",
    )


def test_parquet_that_names_its_nodes_is_still_a_table_on_request(tmp_path):
    layer(CROSS_AT_A_VERTEX, u=[1, 3], v=[2, 4]).to_parquet(file := tmp_path / "a.parquet")
    assert [read_graph(file, format=format).weights.tolist() for format in (None, "parquet")] == [[100, 100], [1, 1]]
    layer(["POINT (0 0)"], u=[1], v=[2]).to_parquet(file)
    assert edges_of(read_graph(file)) == [(1, 2, 1)]


def by_every_vertex(shapes, is_one_way):
    """A separate reading, with a node at each vertex."""
    roads, earth = nx.MultiDiGraph(), pyproj.Geod(ellps="WGS84")
    for shape, one_way in zip(shapes, is_one_way):
        for start, end in itertools.pairwise(shape.coords):
            metres = earth.inv(*start, *end)[2]
            roads.add_weighted_edges_from([(start, end, metres)] + [(end, start, metres)] * (not one_way))
    return roads


def assert_same_costs(g, roads, keys):
    for source in np.random.default_rng(1).choice(g.num_nodes, 6):
        expected = collections.defaultdict(lambda: math.inf, nx.single_source_dijkstra_path_length(roads, keys[source]))
        np.testing.assert_allclose(g.delays(g.nodes[source]).distances, [expected[key] for key in keys], rtol=1e-9)


def test_sydney_is_as_a_separate_reading_has_it(data, cli, tmp_path):
    lines, g = geopandas.read_file(file := data / "gis/sydroads.zip"), read_graph(file, join="vertices", use="all")
    assert_same_costs(g, by_every_vertex(lines.geometry, lines.oneway), list(map(tuple, g.coordinates.tolist())))
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        code, out, _ = cli("route", file, "151.17,-33.895", "151.21,-33.87", "-k", 3, "--format", "json")
    assert code == 0 and [4600 < route["cost"] < 6000 for route in json.loads(out)] == [True] * 3
    cars = read_graph(file, join="vertices", use="auto")
    places = np.random.default_rng(1).uniform(*lines.total_bounds.reshape(2, 2), (2, 300, 2)).transpose(0, 2, 1)
    status = [
        cars.batch(*(cars.nearest(*ends, connected=connected) for ends in places), 1).status
        for connected in (True, False)
    ]
    assert set(status[0]) == {"ok"} != set(status[1])


def test_so_is_overture(data):
    with pytest.warns(GuessWarning) as caught:
        g = read_graph(file := data / "gis/overture_segments.parquet")
    said = " ".join(str(one.message) for one in caught)
    assert "'access_restrictions', 'prohibited_transitions' are not used" in said and "'footway'" in said
    shapes = shapely.from_wkb(pd.read_parquet(file, columns=["geometry"]).geometry)
    assert_same_costs(g, by_every_vertex(shapes, [False] * len(shapes)), list(map(tuple, g.coordinates.tolist())))


@pytest.mark.filterwarnings("ignore:.*multi-part")
def test_so_is_edinburgh(data):
    with pytest.warns(GuessWarning, match="would be if they were two-way"):
        read_graph(file := data / "gis/rnet_os_edinburgh.geojson")
    roads, g = nx.MultiGraph(), read_graph(file, directed=False)
    roads.add_weighted_edges_from(geopandas.read_file(file)[["start_node", "end_node", "length"]].values)
    assert_same_costs(g, roads, g.nodes)


def lines(*points):
    return [shapely.LineString(line).wkt for line in points]


def test_snapping_joins_ends_that_meet_each_other_on_a_line():
    mains = [[(0, y), (500, y)] for y in range(0, 600, 100)]
    sides = [[(x, y), (x, y + 100)] for x in range(0, 600, 100) for y in range(0, 500, 100)]
    assert cost(build(lines(*mains, *sides), snap=0.001), (200, 200), (300, 200)) == 100


@pytest.mark.parametrize(
    "others",
    [[[(x, 50), (x, 1)] for x in range(100, 200, 4)], [[(100, 100), (100, 0.5)], [(101, 1.5), (150, 100)]]],
)
def test_snapping_takes_no_length_from_a_street(others):
    g = build(lines([(0, 0), (1000, 0)], *others), snap=5)
    assert cost(g, (0, 0), (1000, 0)) == pytest.approx(1000)
    assert all(cost(g, (0, 0), max(line, key=lambda point: point[1])) for line in others)


def test_an_end_snaps_past_a_line_that_is_closed_to_the_use():
    shapes = lines([(0, 0), (200, 0)], [(20, 1), (180, 1)], [(100, 100), (100, 1.5)])
    g = build(shapes, columns={"highway": ["primary", "footway", "residential"]}, snap=2, use="auto")
    assert cost(g, (100, 100), (0, 0)) == pytest.approx(198.5)


def test_no_tag_opens_a_road_that_is_not_built():
    columns = {"highway": ["primary", "proposed"], "bicycle": ["yes", "designated"]}
    g = build(lines([(0, 0), (9, 0)], [(9, 0), (9, 9)]), columns=columns, use="bike")
    assert g.weights.tolist() == [9, math.inf]


@quiet
def test_levels_may_have_two_digits():
    shapes = lines([(0, 0), (9, 0)], [(9, 0), (18, 0)], [(9, 9), (9, 0)], [(9, 0), (9, -9)])
    g = build(shapes, columns={"from_level": [13, 13, 17, 17], "to_level": [13, 13, 17, 17]})
    assert (cost(g, (0, 0), (18, 0)), cost(g, (0, 0), (9, 9))) == (18, None)


def test_a_line_without_heights_meets_one_that_has_them(write):
    shapes = [[[0, 0, 30], [0.001, 0, 30], [0.002, 0, 30]], [[0.001, 0.001], [0.001, 0]]]
    features = [{"type": "Feature", "geometry": {"type": "LineString", "coordinates": line}} for line in shapes]
    file = write("mixed.geojson", json.dumps({"type": "FeatureCollection", "features": features}))
    assert cost(read_graph(file, join="vertices"), (0, 0), (0.001, 0.001)) == pytest.approx(222, abs=1)
