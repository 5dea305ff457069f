"""The shapes of edges, on their way in and out."""

import json
import pickle

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.figure import Figure

import kpaths
from kpaths import Graph, GuessWarning, read_graph, to_geodataframe

THERE = [[0, 0], [4, 3], [9, 0], [12, 4], [9, 9]]


@pytest.fixture
def town(write):
    """Link A has its own shape, and B one that geometry.csv draws backwards."""
    write("town/node.csv", "node_id,x_coord,y_coord\n1,0,0\n2,9,0\n3,9,9\n")
    write("town/config.csv", "name,crs\nTown,32631\n")
    write("town/geometry.csv", 'geometry_id,geometry\n7,"MULTILINESTRING Z ((9 9 1, 12 4 1, 9 0 1))"\n')
    rows = 'A,1,2,0,1,,"LINESTRING(0 0,4 3,9 0)"\nB,2,3,0,1,7.0,\nC,1,3,1,9,,\n'
    return write(
        "town/link.csv", "link_id,from_node_id,to_node_id,directed,length,geometry_id,geometry\n" + rows
    ).parent


def points(frame):
    return [shapely.get_coordinates(shape).tolist() for shape in frame.geometry]


def test_every_output_follows_the_road_in_the_direction_of_travel(town, cli, tmp_path):
    read_graph(town).prepare().save(tmp_path / "town.kpaths")
    g = pickle.loads(pickle.dumps(kpaths.load(tmp_path / "town.kpaths"))).with_weights([1, 1, 9])
    result = g.batch([1, 2, 3], [3, 2, 1], 2)
    assert points(to_geodataframe(g, result)) == [THERE, [[0, 0], [9, 9]], [[9, 0], [9, 0]], THERE[::-1]]
    assert points(to_geodataframe(g, g.assign(3, 1, 5, 1))) == [THERE[:3], THERE[2:], [[0, 0], [9, 9]]]
    streets, route = kpaths.plot(g, result[2], ax=Figure().subplots()).lines
    assert route.get_xydata().tolist() == THERE[::-1] and [12, 4] in streets.get_xydata().tolist()
    bands = kpaths.plot(g, g.assign(1, 2, 5, 1), ax=Figure().subplots()).collections[0]
    assert bands.get_segments()[0].tolist() == THERE[:3]
    [feature] = json.loads(cli("route", town, 3, 1, "--format", "geojson")[1])["features"]
    assert feature["geometry"]["coordinates"] == THERE[::-1]


def test_the_flag_for_web_maps(town, cli):
    plain, web = (json.loads(cli("route", town, 1, 3, "--format", "geojson", *flag)[1]) for flag in ([], ["--lonlat"]))
    expected = geopandas.GeoSeries([shapely.LineString(THERE)], crs=32631).to_crs(4326)
    np.testing.assert_allclose(web["features"][0]["geometry"]["coordinates"], points(expected)[0], atol=1e-7)
    assert "crs" in plain and "crs" not in web
    (town / "config.csv").unlink()
    assert (
        "no coordinate system; give it with crs= (--crs)"
        in cli("route", town, 1, 3, "--format", "geojson", "--lonlat")[2]
    )


def test_straight_shapes_cost_nothing(write):
    file = write(
        "g.csv",
        'u,v,WKT\n1,2,"LINESTRING (0 0, 1 1)"\n3,2,"SRID=4326;LINESTRING (1 1, 5 5)"\n4,2,"LINESTRING (7 7, 1 1)"\n',
    )
    g, plain = read_graph(file), Graph([1, 3, 4], [2, 2, 2], coordinates=[(0, 0), (1, 1), (5, 5), (7, 7)])
    assert (g.nbytes, g.coordinates.tolist()) == (plain.nbytes, plain.coordinates.tolist())


@pytest.mark.parametrize(
    "shape",
    ["LINESTRING (0 0, 4", "POINT (1 1)", "LINESTRING (0 0, 1e999 1)", "GEOMETRYCOLLECTION(" * 50_000],
    ids=range(4),
)
def test_a_shape_that_cannot_be_read_changes_no_route(town, shape):
    links = town / "link.csv"
    links.write_text(links.read_text().replace("LINESTRING(0 0,4 3,9 0)", shape))
    with pytest.warns(GuessWarning, match="1 of the shapes cannot be read"):
        g = read_graph(town)
    assert points(to_geodataframe(g, g.k_shortest_paths(1, 3, 1))) == [[THERE[0], *THERE[2:]]]
    assert read_graph(town, coordinates=None).num_edges == 3


def test_shapes_in_another_system_than_their_nodes_are_dropped():
    streets = nx.MultiDiGraph(
        [(1, 2, {"length": 1, "geometry": shapely.LineString([(5000, 0), (5005, 5), (5010, 0)])})]
    )
    nx.set_node_attributes(streets, {1: {"x": 2.1, "y": 48}, 2: {"x": 2.2, "y": 48}})
    with pytest.warns(GuessWarning, match="far from their nodes"):
        g = Graph.from_networkx(streets, "length")
    assert points(to_geodataframe(g, g.k_shortest_paths(1, 2, 1)[0])) == [[[2.1, 48], [2.2, 48]]]


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "shp"])
def test_frames_go_to_any_file(tmp_path, suffix):
    ids = [(0, "a"), 7, "c"]
    g = Graph(ids[:2], ids[1:], edge_labels=[(1, 2, 0), (2, 3, 0)], coordinates=[(2.1, 48.1), (2.2, 48.1), (2.3, 48.2)])
    results = g.k_shortest_paths(ids[0], "c", 2), g.batch(ids, "c", 2, path_sizes=True), g.assign(ids, "c", 1, 2)
    for result, rows in zip(results, (1, 3, 2)):
        (frame := to_geodataframe(g, result)).to_file(tmp_path / f"{rows}.{suffix}")
        back = geopandas.read_file(tmp_path / f"{rows}.{suffix}")
        assert (len(back), back.crs.to_epsg(), back["source"][0]) == (rows, 4326, "(0, 'a')")
        assert json.loads(frame.to_json())["features"][0]["geometry"]["coordinates"][0] == [2.1, 48.1]
    assert len(to_geodataframe(g, g.k_shortest_paths("c", 7, 1))) == 0


def test_what_cannot_be_a_frame(town):
    g, other = read_graph(town), Graph([2, 1], [3, 2])
    with pytest.raises(kpaths.GraphError, match="needs coordinates"):
        to_geodataframe(other, other.k_shortest_paths(1, 3, 1))
    with pytest.raises(kpaths.QueryError, match="other edges"):
        to_geodataframe(g, other.k_shortest_paths(1, 3, 1))


@pytest.mark.parametrize("name", ["lima", "asu"])
def test_real_shapes_join_up_without_doubling_back(data, name):
    folder = data / "gmns" / name
    g, links = read_graph(folder, use="all", through_zones=True), pd.read_csv(folder / "link.csv")
    texts = (
        pd.read_csv(folder / "geometry.csv", index_col=0)["geometry"][links["geometry_id"]]
        if name == "lima"
        else links["geometry"]
    )
    lengths = shapely.length(shapely.from_wkt(texts.to_numpy()))
    result = g.batch(*np.random.default_rng(1).choice(g.nodes, (2, 100), replace=False), 1)
    found = shapely.length(to_geodataframe(g, result).geometry.to_numpy())
    assert len(found) > 30
    np.testing.assert_allclose(found, np.add.reduceat(lengths[result.edges], result.edge_offsets[:-1]), rtol=1e-3)
