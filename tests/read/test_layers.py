"""GIS layers, from files and from memory."""

import gzip
import json
import shutil

import numpy as np
import osmnx
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest
import shapely

import kpaths
from kpaths import FormatError, Graph, GuessWarning, read_graph
from support import HERE, MISREAD, edges_of, layer

CASES = HERE / "cases/files"
CORNER = ["LINESTRING (0 0, 30 40)", "LINESTRING (30 50, 33 46, 30 40)"]
BEND = 5 + 45**0.5


@pytest.fixture(params=["memory", "gpkg", "shp", "geojson"])
def read(request, tmp_path):
    def read(lines, **options):
        if request.param == "memory":
            return Graph.from_geodataframe(lines, **options)
        lines.to_file(file := tmp_path / f"lines.{request.param}")
        return read_graph(file, **options)

    return read


def line(g, source, target):
    return shapely.get_coordinates(kpaths.to_geodataframe(g, g.k_shortest_paths(source, target, 1)).geometry).tolist()


@pytest.mark.parametrize("name", ["roads.gpkg", "roads.geojson", "shapefile", "shapefile/roads.shp"])
def test_usual_columns_give_the_nodes_and_the_weight(name):
    g = read_graph(CASES / name)
    assert (edges_of(g), g.directed, g.crs) == ([(1, 2, 2), (2, 3, 3)], True, "EPSG:4326")
    assert g.coordinates.tolist() == [[0, 0], [1, 0], [2, 0]]


def test_packed_layers(write, tmp_path):
    archive = shutil.make_archive(tmp_path / "roads", "zip", CASES / "shapefile")
    squeezed = write("roads.json.gz", gzip.compress((CASES / "roads.geojson").read_text().encode("utf-16")))
    assert edges_of(read_graph(archive)) == edges_of(read_graph(squeezed)) == [(1, 2, 2), (2, 3, 3)]


def test_without_such_columns_lines_meet_at_their_ends_and_go_both_ways(read):
    g = read(layer(CORNER, lanes=[2, 3], Shape_Leng=[1, 1]))
    assert (edges_of(g), g.directed, g.weight_name) == ([(0, 1, 50), (2, 1, pytest.approx(BEND))], False, "metres")
    assert line(g, 0, 2) == [[0, 0], [30, 40], [33, 46], [30, 50]] == line(g, 2, 0)[::-1]


@pytest.mark.parametrize(
    ("columns", "costs"),
    [
        ({"oneway": ["no", "-1"], "time": [1, 2]}, ([3], [])),
        ({"direction": [0, 1], "length": [1, 2], "time": [5, 5]}, ([], [3])),
        ({"time_ab": [1, 2], "time_ba": [4, 8]}, ([9], [6])),
    ],
)
def test_columns_mean_what_they_do_in_any_table(read, columns, costs):
    g = read(layer(CORNER, **columns))
    assert (g.k_shortest_paths(0, 2, 5).costs.tolist(), g.k_shortest_paths(2, 0, 5).costs.tolist()) == costs
    ends = (0, 2) if costs[0] else (2, 0)
    assert line(g, *ends) == [[0, 0], [30, 40], [33, 46], [30, 50]][:: 1 if costs[0] else -1]


@pytest.mark.parametrize(
    ("crs", "shape", "metres"),
    [
        (4326, "LINESTRING (10 60, 10 61)", 111_420.7),
        (4269, "LINESTRING Z (-100 0 5, -99 0 900)", 111_319.5),
        (4326, "LINESTRING (179.5 0, -179.5 0)", 111_319.5),
        (3735, "LINESTRING (1523373 1003235, 1524373 1003235)", 304.8),
        (6933, "LINESTRING (0 6351420, 964.86 6351420)", 558.0),
        (3857, "LINESTRING (0 8399738, 1000 8399738)", 501.26),
    ],
)
def test_lengths_are_metres(read, crs, shape, metres):
    assert read(layer([shape], crs)).weights.tolist() == [pytest.approx(metres, rel=1e-5)]
    assert read(layer([shape], crs, length=[1]), weight="metres").weights.tolist() == [pytest.approx(metres, rel=1e-5)]


def test_an_unknown_or_impossible_system_is_named(write):
    with pytest.warns(GuessWarning, match="take its units as metres; crs="):
        assert Graph.from_geodataframe(layer(CORNER, None)).weights[0] == 50
    assert Graph.from_geodataframe(layer(CORNER, None), crs="EPSG:3735").weights[0] == pytest.approx(15.24, rel=1e-5)
    file = write("a.geojson", layer(["LINESTRING (500000 0, 500030 40)"], None, cost=[1]).to_json())
    with pytest.warns(GuessWarning, match="not the degrees of 'EPSG:4326'"):
        assert read_graph(file).crs is None
    assert read_graph(file, crs="EPSG:32631", weight="metres").weights.tolist() == [50]


def test_lines_drawn_against_their_columns_are_turned(read):
    g = read(layer([*CORNER, "LINESTRING (30 40, 90 40)"], from_node=["a", "b", "b"], to_node=["b", "c", "d"]))
    assert g.coordinates.tolist() == [[0, 0], [30, 40], [30, 50], [90, 40]]
    assert line(g, "a", "c") == [[0, 0], [30, 40], [33, 46], [30, 50]]


@pytest.mark.parametrize("tags", [["survey"] * 6, ["survey", *[None] * 5]])
def test_columns_that_only_sound_like_nodes_are_not_taken(tags):
    lines = layer([f"LINESTRING ({x} 0, {x + 1} 0)" for x in range(6)], source=tags, destination=["Paris"] * 6)
    with pytest.warns(GuessWarning, match="'source', 'destination' do not match where the lines meet"):
        assert Graph.from_geodataframe(lines).num_nodes == 7
    assert Graph.from_geodataframe(lines, "none", "none").num_nodes == 7


def test_parts_that_continue_one_another_are_one_line(read):
    shapes = ["MULTILINESTRING ((5 0, 9 0), (0 0, 5 0))", "MULTILINESTRING ((9 3, 9 5), (9 3, 9 0))"]
    g = read(layer(shapes, oneway=[True, True]))
    assert line(g, g.nearest(0, 0), g.nearest(9, 5)) == [[0, 0], [5, 0], [9, 0], [9, 3], [9, 5]]
    assert g.weights.tolist() == [9, 5]


def test_broken_and_empty_shapes_are_named(read):
    shapes = [None, "MULTILINESTRING ((0 0, 1 0), (5 0, 8 0))", "LINESTRING EMPTY", "LINESTRING (1 0, 5 0)"]
    with pytest.warns(GuessWarning) as caught:
        g = read(layer(shapes, link_id=list("abcd"), time=[1, 8, 1, 3]).set_index("link_id"))
    assert [
        "rows 0, 2: the shape is empty" in str(caught[0].message),
        "row 1: the multi-part" in str(caught[1].message),
    ] == [True] * 2
    assert (edges_of(g), list(g.edge_labels)) == ([(0, 1, 2), (2, 3, 6), (1, 2, 3)], ["b", "b", "d"])
    with_nodes = layer([*CORNER, None], u=[1, 3, 1], v=[2, 2, 3])
    with pytest.raises(kpaths.GraphError, match="row 2: the shape is empty or no line, so it has no length"):
        read(with_nodes)
    assert line(read(with_nodes, missing_weight=1), 1, 3) == [[0, 0], [30, 50]]


@pytest.mark.parametrize("first", ["(0 0, 9 0)", "(0 0, 4.999999 0)"])
def test_a_line_that_ends_on_another_or_just_beside_it_is_named(first):
    with pytest.warns(GuessWarning, match=r"at .*\((5|4.999999), 0\), a line ends in the middle"):
        g = Graph.from_geodataframe(
            layer([f"LINESTRING {first}", "LINESTRING (5 0, 5 5)", "LINESTRING (5 5, 5 5, 6 6)"])
        )
    assert g.pieces().tolist() == [1, 1, 0, 0, 0]


def test_a_bridge_is_kept_apart_by_levels_and_named_by_heights(read):
    cross = [f"LINESTRING Z ({x} {y} {z}, 0 0 {z})" for x, y, z in ((-5, 0, 0), (5, 0, 0), (0, 5, 8), (0, -5, 8))]
    assert read(layer(cross, F_ZLEV=[0] * 4, T_ZLEV=[0, 0, 1, 1])).pieces().max() == 1
    assert read(layer(cross, F_JNCTID=[1, 2, 3, 4], T_JNCTID=[8, 8, 9, 9])).pieces().max() == 1
    with pytest.warns(GuessWarning, match="different heights"):
        assert read(layer(cross, f_elev=[310] * 4, t_elev=[310.1, 310.2, 310.3, 310.4])).pieces().max() == 0


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
def test_names_that_a_shapefile_cuts_keep_their_meaning(read):
    g = read(layer(CORNER, source=[1, 3], target=[2, 2], travel_time=[1, 2], reverse_travel_time=[4, 8]))
    assert g.k_shortest_paths(1, 3, 1).costs.tolist() == [9]


def test_ids_that_the_lines_contradict_are_named():
    street, ids = [f"LINESTRING ({x} 0, {x + 1} 0)" for x in range(20)], np.arange(1, 22)
    with pytest.warns(GuessWarning, match="do not match where the lines meet"):
        assert Graph.from_geodataframe(layer(street, start=ids[1:] * 100, end=ids[1:] * 100 + 99)).num_nodes == 21
    ids[[2, 18]] = 0
    with pytest.warns(GuessWarning, match="routes follow the ids, and may jump"):
        Graph.from_geodataframe(layer(street, from_node=ids[:-1], to_node=ids[1:]))
    with pytest.raises(kpaths.GraphError, match="row 19: the node in 'v' is empty"):
        Graph.from_geodataframe(layer(street, u=range(20), v=[*range(1, 20), None]))


@pytest.mark.parametrize(
    "column",
    [
        {"oneway": ["T", "F"]},
        {"other_tags": ['"oneway"=>"yes"', None]},
        {"junction": ["roundabout", None]},
        {"TRAFDIR": ["W", "A"]},
    ],
)
def test_other_signs_of_one_way_streets_are_named(column):
    with pytest.warns(GuessWarning, match=f"'{next(iter(column))}' .*direction="):
        Graph.from_geodataframe(layer(CORNER, **column))
    assert not Graph.from_geodataframe(layer(CORNER, **column), directed=False).directed


def test_the_choice_of_layer(tmp_path):
    file = tmp_path / "city.gpkg"
    layer(["POINT (0 0)"]).to_file(file, layer="stops")
    with pytest.raises(FormatError, match="no layer has lines; found: 'stops'"):
        read_graph(file)
    layer(CORNER).to_file(file, layer="roads")
    assert list(read_graph(file).edge_labels) == [1, 2]
    layer(CORNER[:1]).to_file(file, layer="rails")
    assert read_graph(file, layer="rails").num_edges == 1
    for name, message in {
        None: "any of .*; name one with layer=",
        "rail": "did you mean 'rails'",
        "stops": "no lines",
    }.items():
        with pytest.raises(FormatError, match=message):
            read_graph(file, layer=name)
    layer(CORNER).to_file(file, layer="links")
    with pytest.warns(GuessWarning, match="'links' is read, and not"):
        read_graph(file)


@pytest.mark.parametrize("name", ["roads.gpkg", "roads.geojson", "shapefile/roads.shp"])
def test_damaged_layers(write, name):
    data = (CASES / name).read_bytes()
    with pytest.raises(FormatError, match="damaged or incomplete"):
        write("cut.dbf", (CASES / "shapefile/roads.dbf").read_bytes())
        read_graph(write("cut." + name.split(".")[1], data[: len(data) // 2]))


def test_a_feature_that_is_skipped_is_counted(write):
    text = (CASES / "roads.geojson").read_text().replace('"Feature"', '"feature"', 1)
    with pytest.warns(GuessWarning, match="only 1 of its 2 shapes are read"):
        read_graph(write("g.geojson", text))


def test_a_linked_system_is_not_fetched(write):
    document = json.loads((CASES / "roads.geojson").read_text()) | {
        "crs": {"type": "link", "properties": {"href": "a.prj"}}
    }
    with pytest.raises(FormatError, match="a link, which is not followed"):
        read_graph(write("g.geojson", json.dumps(document)))


def test_anaheim_is_its_tntp_network(data):
    plain = read_graph(data / "tntp/Anaheim_net.tntp", weight="length")
    assert edges_of(read_graph(data / "gis/anaheim.geojson")) == edges_of(plain)


def test_every_form_of_an_osmnx_graph_gives_the_same_routes_and_lines(data, tmp_path):
    town = osmnx.load_graphml(file := data / "osmnx/maisons_laffitte.graphml")
    for directed in (True, False):
        osmnx.save_graph_geopackage(town, tmp_path / f"{directed}.gpkg", directed=directed)
    g, *others = (
        read_graph(file),
        Graph.from_networkx(town, "length"),
        Graph.from_geodataframe(osmnx.graph_to_gdfs(town, nodes=False)),
        *map(read_graph, tmp_path.glob("*.gpkg")),
    )
    pairs = np.random.default_rng(1).choice(g.nodes, (2, 200))
    expected = kpaths.to_geodataframe(g, g.batch(*pairs, 1))
    np.testing.assert_allclose(expected.to_crs(32631).length, expected["cost"], rtol=0.005)
    for other in others:
        found = kpaths.to_geodataframe(other, other.batch(*pairs, 1))
        np.testing.assert_allclose(found["cost"], expected["cost"])
        assert found.geom_equals_exact(expected, 1e-9).all()


def collection(*geometries, **members):
    features = [{"type": "Feature", "properties": None, "geometry": geometry} for geometry in geometries]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32631"}}
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": features, **members})


def test_every_form_of_line_in_geojson(write):
    line = {"type": "LineString", "coordinates": [[0, 0, 1, 7], [3, 4]]}
    parts = {"type": "MultiLineString", "coordinates": [[[3, 4], [3, 5]], [], [[3, 5], [3, 6]]]}
    nested = {"type": "GeometryCollection", "geometries": [{"type": "LineString", "coordinates": [[3, 6], [3, 9]]}]}
    assert edges_of(read_graph(write("a.geojson", collection(line, parts, nested)))) == [
        (0, 1, 5),
        (1, 2, 2),
        (2, 3, 3),
    ]
    features = json.loads((CASES / "roads.geojson").read_text())["features"]
    assert edges_of(read_graph(write("a.geojsonl", "\n".join(map(json.dumps, features))))) == [(1, 2, 2), (2, 3, 3)]
    assert edges_of(read_graph(write("a.json", json.dumps(features[0])))) == [(1, 2, 2)]


@pytest.mark.parametrize(
    "coordinates", [[[0, 0], [1]], [[0, 0], ["x", 1]], [0, 0], 7, [[0, 0], [[1, 1], 2]], ["12", "34"]]
)
def test_coordinates_that_are_no_points(write, coordinates):
    with pytest.raises(FormatError, match="not lists of numbers"):
        read_graph(write("a.geojson", collection({"type": "LineString", "coordinates": coordinates})))


def test_the_ids_of_features_label_the_edges():
    g = read_graph(MISREAD / "feature_ids.geojson", turns=MISREAD / "feature_ban.csv")
    assert (g.edge_labels, len(g.k_shortest_paths(0, 2, 1))) == ([1, 2, 3], 0)


@pytest.mark.parametrize("ids", [[2**53 + 1, None], [7, None]])
def test_a_null_among_ids_rounds_none(read, tmp_path, ids):
    lines = layer(CORNER, link_id=pd.array(ids, "Int64"))
    assert read(lines.set_index("link_id")).edge_labels == ids
    pa.parquet.write_table(pa.table({"id": ids, "u": [1, 2], "v": [2, 3]}), tmp_path / "links.parquet")
    assert (
        read_graph(tmp_path / "links.parquet").edge_labels
        == Graph([1, 2], [2, 3], edge_labels=pl.Series(ids)).edge_labels
        == ids
    )
    assert read_graph(MISREAD / "nullid.gpkg").edge_labels == [9007199254740993, 9007199254740995, None]


def test_a_shapefile_without_its_table_is_named_in_any_wrapping(tmp_path):
    shutil.unpack_archive(MISREAD / "nodbf.zip", tmp_path / "deep/roads")
    nested = shutil.make_archive(tmp_path / "nested", "zip", tmp_path / "deep")
    for file in (MISREAD / "nodbf.zip", nested, tmp_path / "deep/roads", *tmp_path.glob("deep/roads/*.shp")):
        with pytest.warns(GuessWarning, match=r"there is no \w+.dbf beside it"):
            read_graph(file)


def test_names_that_clash_in_a_shapefile():
    with pytest.warns(GuessWarning, match="'travel_t_1' is taken as the weight against each link"):
        assert read_graph(MISREAD / "cut_names/ab.shp").k_shortest_paths(3, 1, 1).costs.tolist() == [40]
    assert read_graph(MISREAD / "cut_names/ab.shp", reverse_weight="none").k_shortest_paths(3, 1, 1).costs.tolist() == [
        3
    ]
    graphs = (read_graph(MISREAD / "cut_names/pgr.shp", weight=weight) for weight in ("cost", "cost_s"))
    assert [g.k_shortest_paths(3, 1, 1).costs.tolist() for g in graphs] == [[3], [110]]


def test_a_line_outside_a_projections_area_changes_no_other():
    assert read_graph(MISREAD / "mercator.gpkg").weights[0] == pytest.approx(558, abs=0.1)


@pytest.mark.filterwarnings("always::UserWarning")
def test_degrees_on_another_datum_are_converted_or_named(cli):
    def start(*flags):
        _, out, err = cli("route", MISREAD / "tokyo", 1, 2, "--format", "geojson", *flags)
        return json.loads(out)["features"][0]["geometry"]["coordinates"][0], "not WGS 84" in err

    assert start("--lonlat") == (pytest.approx([139.696775, 35.603246], abs=1e-6), False)
    assert start() == ([139.7, 35.6], True)
    assert start("--crs", "+proj=longlat +datum=WGS84") == ([139.7, 35.6], False)
