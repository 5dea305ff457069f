"""The network formats, on small samples and on real files."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kpaths
from kpaths import FormatError, read_graph
from support import HERE, edges_of

SAMPLES = HERE / "samples"
FILES = ["square.gr", "square_net.tntp", "square.csv", "square.gml", "square.graphml", "gmns/link.csv"]
SQUARE = [(1, 2, 1), (2, 4, 1), (1, 3, 2), (3, 4, 2), (1, 4, 9)]


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_each_format_is_known_by_its_contents(write, name, encoding):
    text = (SAMPLES / name).read_text().replace("\n", "\r\n")
    path = write("network.dat", text.encode(encoding))
    assert edges_of(read_graph(path)) == SQUARE
    assert read_graph(path, weight="hops").weights.tolist() == [1] * 5
    with pytest.raises(FormatError, match=r"there is no .* 'toll'; found: "):
        read_graph(path, weight="toll")


def test_what_the_formats_add():
    dimacs, tntp, gmns = (read_graph(SAMPLES / name) for name in ("square.gr", "square_net.tntp", "gmns"))
    assert (dimacs.num_nodes, dimacs.coordinates[1].tolist(), dimacs.crs) == (5, [-73, 41.01], "EPSG:4326")
    assert (tntp.no_through.tolist(), tntp.k_shortest_paths(1, 4, 9).costs.tolist()) == ([1, 2], [4, 9])
    assert len(read_graph(SAMPLES / "square_net.tntp", no_through=()).k_shortest_paths(1, 4, 9)) == 3
    assert gmns.edge_labels[gmns.k_shortest_paths(4, 1, 9).edges] == ["E"] and not gmns.k_shortest_paths(4, 2, 9)
    assert (gmns.zones.tolist(), gmns.crs) == ([1, 4], "EPSG:3735")
    assert read_graph(SAMPLES / "square.graphml").edge_labels[1] == (2, 4, 0)


def test_parquet(tmp_path):
    path = tmp_path / "edges"
    pd.DataFrame({"From": ["007", "7"], "To": ["7", "NA"], "km": [1.5, None]}).to_parquet(path)
    assert edges_of(read_graph(path, missing_weight=2)) == [("007", "7", 1.5), ("7", "NA", 2)]
    with pytest.raises(FormatError, match="'km' is null in row 1"):
        read_graph(path)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(FormatError, match="truncated"):
        read_graph(path)


@pytest.mark.parametrize(
    ("name", "old", "new", "line", "cause"),
    [
        ("square.gr", "p sp 5 5", "p sp 4000000000 5", 2, "claims 4000000000 nodes"),
        ("square.gr", "p sp 5 5", "p sp 4000000000 9000000000", 2, "claims"),
        ("square.gr", "p sp 5 5", "p sp 5 9000000000", 7, "truncated"),
        ("square.gr", "p sp 5 5", "p sp 5 4", 7, "more 'a' lines"),
        ("square.gr", "a 2 4 1", "a 2 6 1", 4, r"not in 1\.\.5"),
        ("square.gr", "a 2 4 1", "a 2 4", 4, "too few"),
        ("square.gr", "a 2 4 1", "a 2 4 nan", 4, "not a number"),
        ("square.gr", "a 2 4 1", "a 2 4 9007199254740993", 4, r"2\^53"),
        ("square_net.tntp", "NODES> 5", "NODES> 5000000000", 2, "claims"),
        ("square_net.tntp", "LINKS> 5", "LINKS> 6", 12, "truncated"),
        ("square_net.tntp", "0.7\t9", "\t", 12, "cells|empty"),
        ("square_net.tntp", "\t9\t;\n", "", 12, "4 cells"),
        ("square.gml", "9 ]\n]", "9", 11, "truncated"),
        ("square.gml", "target 3", "target 7", 9, "'7', which is not a declared node"),
        ("square.gml", " dist 9", "", 11, "'1' -> '4'.*empty"),
        ("square.gml", "id 2", "id 1", 4, "second node"),
        ("square.graphml", "</graph>\n</graphml>\n", "", 11, "truncated"),
        ("square.graphml", ">9<", ">far<", 10, "'far' is not a number"),
        ("square.graphml", "<graphml ", '<!DOCTYPE g [<!ENTITY a "b">]><graphml ', 2, "entity"),
        ("gmns/link.csv", "length", "lanes", 1, "no column 'length'"),
        ("gmns/link.csv", "TRUE", "maybe", 5, "directed must be"),
    ],
)
def test_damage_is_located(write, name, old, new, line, cause):
    with pytest.raises(FormatError, match=cause) as caught:
        read_graph(write(name, (SAMPLES / name).read_text().replace(old, new)))
    assert caught.value.line == line


def test_a_missing_file(tmp_path):
    for opener in (read_graph, kpaths.load):
        with pytest.raises(FileNotFoundError, match="there is no file"):
            opener(tmp_path / "absent")


@pytest.mark.filterwarnings("ignore::kpaths.GuessWarning")
@given(name=st.sampled_from(FILES), data=st.data())
def test_any_edit_gives_a_graph_or_a_kpaths_error(write, name, data):
    text = (SAMPLES / name).read_bytes()
    start = data.draw(st.integers(0, len(text)))
    end = data.draw(st.integers(start, min(start + 12, len(text))) | st.just(len(text)))
    insert = data.draw(st.text('019-.,;"<>[]\t\n ae#~', max_size=4))
    path = write(name, text[:start] + insert.encode() + text[end:])
    try:
        g = read_graph(path)
    except kpaths.GraphError as error:
        assert isinstance(error, kpaths.NegativeCycleError) or str(path) in str(error)
    else:
        assert g.num_edges <= 7


weights = st.integers(0, 2**53) | st.floats(0, 1e300)


@given(
    st.lists(st.tuples(st.integers(1, 9), st.integers(1, 9), weights), max_size=8), st.sampled_from([" ", "\t", "  "])
)
def test_dimacs_and_tntp_round_trip(write, edges, gap):
    dimacs = f"p sp 9 {len(edges)}\n" + "".join(gap.join(map(str, ["a", *edge])) + "\n" for edge in edges)
    tntp = "<END OF METADATA>\n" + "".join(gap.join(map(str, [u, v, 0, 0, w, ";"])) + "\n" for u, v, w in edges)
    assert edges_of(read_graph(write("a.gr", dimacs))) == edges == edges_of(read_graph(write("a.tntp", tntp)))


labels = st.text(st.characters(exclude_categories=["C", "Z"]) | st.sampled_from(' &<"[]#'), max_size=5).map(
    "n{}.".format
)


@pytest.mark.filterwarnings("ignore:.*differ only in case:kpaths.GuessWarning")
@given(
    edges=st.lists(st.tuples(labels, labels, st.floats(0, 1e9)), min_size=1, max_size=6),
    kind=st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]),
    writer=st.sampled_from([nx.write_gml, nx.write_graphml_xml]),
)
def test_whatever_networkx_writes_is_read_back(tmp_path, edges, kind, writer):
    graph = kind()
    graph.add_weighted_edges_from(edges)
    writer(graph, tmp_path / "graph")
    g = read_graph(tmp_path / "graph")
    assert (edges_of(g), g.directed) == (list(graph.edges(data="weight")), graph.is_directed())


@pytest.mark.parametrize(
    ("name", "nodes", "edges", "closed_zones", "first_weight", "placed"),
    [
        ("dimacs/USA-road-d.NY.gr.gz", 264_346, 733_846, 0, 803, True),
        ("dimacs/USA-road-t.NY.gr.gz", 264_346, 733_846, 0, 2008, True),
        ("dimacs/rome99.gr", 3353, 8870, 0, 535, False),
        ("tntp/SiouxFalls_net.tntp", 24, 76, 0, 6, True),
        ("tntp/Anaheim_net.tntp", 416, 914, 38, 1.090458488, False),
        ("tntp/ChicagoSketch_net.tntp", 933, 2950, 0, 0, True),
        ("tntp/ChicagoRegional_net.tntp", 12_982, 39_018, 1790, 0, False),
        ("tntp/Philadelphia_net.tntp", 13_389, 40_003, 1525, 0, False),
        ("tntp/Sydney_net.tntp", 33_113, 75_379, 3264, 2.26, False),
        ("osmnx/maisons_laffitte.graphml", 974, 2256, 0, 5.702, True),
        ("gmns/lima", 2232, 6095, 0, 277, True),
        ("gmns/cambridge", 1693, 2963, 0, 8.207585205, True),
        ("telecom/Cogentco.graphml", 197, 245, 0, 1, True),
        ("telecom/germany50.gml", 50, 88, 0, 61.63, True),
        ("snap/p2p-Gnutella31.txt", 62_586, 147_892, 0, 1, False),
    ],
)
def test_real_files(data, name, nodes, edges, closed_zones, first_weight, placed):
    g = read_graph(
        data / name, use="all" if name.startswith("gmns") else None, through_zones=True if "lima" in name else None
    )
    assert (g.num_nodes, g.num_edges, len(g.no_through), g.weights[0]) == (nodes, edges, closed_zones, first_weight)
    assert (g.coordinates is not None, g.directed) == (placed, not name.startswith("telecom"))


def test_munichs_empty_time(data):
    path = data / "tntp/munich_net.tntp"
    with pytest.raises(FormatError, match="line 1418: the 'free_flow_time' is empty"):
        read_graph(path)
    assert read_graph(path, weight="length").nodes[-1] == 2_146_237_932
    assert np.isinf(read_graph(path, missing_weight=math.inf).weights).sum() == 98
