"""Files that are not plain lists of edges, and formats that are refused by name."""

import json
import sqlite3

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import kpaths
from kpaths import FormatError, GuessWarning, read_graph
from support import HERE, MISREAD, edges_of

CASES = HERE / "cases/files"
MATRIX = np.array([[0, 1.5, 0, 0], [2, 0, 3, 0], [0, 0, 0, 4], [5, 0, 0, 0]])
ENTRIES = [(0, 1, 1.5), (1, 0, 2), (1, 2, 3), (2, 3, 4), (3, 0, 5)]
FRAME = pd.DataFrame(MATRIX, list("pqrs"), list("pqrs"))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (FRAME.to_csv(), "pqrs"),
        (FRAME.iloc[::-1].to_csv(index_label="town"), "pqrs"),
        (FRAME.to_csv(sep=";", decimal=","), "pqrs"),
        (FRAME.replace(0, np.nan).to_csv(), "pqrs"),
        (FRAME.replace(0, np.inf).to_csv(sep=" ", index_label=False), "pqrs"),
        (FRAME.to_csv(index=False), "pqrs"),
        ("sep=,\nDistances,,,,\n,,,,\n" + FRAME.to_csv(), "pqrs"),
        (FRAME.to_csv().replace("\n", ",\n"), "pqrs"),
        (FRAME.to_csv(header=False, index=False).replace("\n", ",\n,,,\n"), range(4)),
        (FRAME.to_csv(header=False), "pqrs"),
        ("# distances\n" + FRAME.to_csv(sep="\t", header=False, index=False), range(4)),
        (pd.DataFrame(MATRIX).to_csv(), range(4)),
        (pd.DataFrame(MATRIX).to_csv(index=False), range(4)),
    ],
)
def test_a_matrix_with_and_without_names(write, text, names):
    g = read_graph(write("m.csv", text))
    assert edges_of(g) == [(names[u], names[v], w) for u, v, w in ENTRIES]


def test_nodes_of_a_matrix_may_be_called_as_columns_are(write):
    assert edges_of(read_graph(write("m.csv", "node,A,B\nA,0,4\nB,2,0\n"))) == [("A", "B", 4), ("B", "A", 2)]


def test_the_format_settles_a_small_square(write):
    assert edges_of(read_graph(CASES / "matrix3.csv", format="edgelist")) == [(0, 2, 9), (2, 0, 3), (9, 3, 0)]
    assert read_graph(CASES / "matrix3.csv", format="matrix").num_edges == 6
    with pytest.warns(GuessWarning, match="taken as a list of edges"):
        assert read_graph(write("a.csv", "0,1,5\n1,0,3\n1,2,0\n")).num_edges == 3
    assert read_graph(write("a.csv", "0,1,2\n1,5,3\n2,7,4\n")).num_edges == 3
    with pytest.raises(FormatError, match="line 3: the entry 'x' is not a number"):
        read_graph(write("a.csv", ",a,b\na,0,1\nb,x,0\n"))
    with pytest.raises(FormatError, match="as many rows as columns"):
        read_graph(write("a.csv", "1,2,3\n4,5,6\n7,8,9\n1,1,1\n2,2,2\n"), format="matrix")


@pytest.mark.parametrize("top", ["3\n", "3 2\n", "3\n2\n", "# a graph\n3\nfrom to cost\n", "from to cost\n- - [min]\n"])
def test_counts_and_units_above_the_edges(write, top):
    assert edges_of(read_graph(write("a.txt", top + "0 1 2\n1 2 3\n"))) == [(0, 1, 2), (1, 2, 3)]


def test_a_row_of_totals_is_doubted(write):
    with pytest.warns(GuessWarning, match="'Total', is taken as data"):
        g = read_graph(write("a.csv", "id,from,to\na,1,2\nb,2,3\nTotal,3,5\n"))
    with pytest.warns(GuessWarning, match="'SUM', is taken as data"):
        kpaths.read_demand(write("b.csv", "agent,from,to\n0,1,2\nSUM,1,2\n,,\n"), g, volume="rows")


def test_an_id_that_a_spreadsheet_rounded_is_doubted(write):
    with pytest.warns(GuessWarning, match=r"the id '1.23E\+11' is taken as text"):
        read_graph(write("a.csv", "from,to\n7,1.23E+11\n"))


def test_counts_above_two_columns_and_counts_that_are_not_met(write):
    with pytest.warns(GuessWarning, match="taken as the counts"):
        assert read_graph(write("a.txt", "3 4\n1 2\n2 3\n3 1\n1 3\n")).nodes.tolist() == [1, 2, 3]
    with pytest.warns(GuessWarning, match="taken as an edge"):
        assert read_graph(file := write("a.txt", "4 3\n1 2\n2 3\n3 4\n")).num_edges == 4
    assert [read_graph(file, header=header).num_edges for header in (True, False)] == [3, 4]
    for top, cause in (("3 5", "promise 5 rows, and it has 2"), ("1 2", "promise 1 nodes, and it has 3")):
        with pytest.raises(FormatError, match=cause):
            read_graph(write("a.txt", f"{top}\n0 1 2\n1 2 3\n"))


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("make", [scipy.sparse.coo_array, np.array])
def test_matrix_market_as_scipy_writes_it(tmp_path, make, symmetric):
    matrix = MATRIX + MATRIX.T * symmetric
    scipy.io.mmwrite(file := tmp_path / "m.mtx", make(matrix))
    g = read_graph(file)
    assert g.directed != symmetric
    expected = kpaths.Graph.from_scipy(matrix).k_shortest_paths(1, 0, 9).costs.tolist()
    assert g.k_shortest_paths(2, 1, 9).costs.tolist() == expected


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
def test_pajek_and_json_as_networkx_writes_them(tmp_path, write, kind):
    graph = kind()
    graph.add_weighted_edges_from((f"town {u}", f"town {v}", w) for u, v, w in ENTRIES)
    expected = kpaths.Graph.from_networkx(graph).k_shortest_paths("town 1", "town 0", 9).costs.tolist()
    nx.write_pajek(graph, tmp_path / "g.net")
    texts = (json.dumps(nx.node_link_data(graph, edges=name)) for name in ("edges", "links"))
    for g in (read_graph(tmp_path / "g.net", node_id="label"), *(read_graph(write("g", text)) for text in texts)):
        assert g.k_shortest_paths("town 1", "town 0", 9).costs.tolist() == expected


def test_d3s_json_names_nodes_by_position(write):
    text = '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "value": 7}]}'
    with pytest.warns(GuessWarning, match="no 'directed'"):
        assert read_graph(write("g.json", text)).k_shortest_paths("a", "b", 1).costs.tolist() == [7]
    grid = read_graph(write("g.json", json.dumps(nx.node_link_data(nx.grid_2d_graph(2, 2), edges="edges"))))
    assert len(grid.k_shortest_paths((0, 0), (1, 1), 9)) == 2


def test_pajeks_other_sections_and_sifs_other_lines(write):
    text = '*Network n\n*vertices 3\n1 "a b" 0.5 0.25\n*Edges\n1 2 c Blue\n*Arcslist\n1 2 3\n'
    text += "*Matrix\n0 0 0\n0 0 4\n0 0 0\n"
    g = read_graph(write("g.net", text + "*Partition p\n*Vertices 3\n1\n1\n2\n"))
    assert (edges_of(g), g.coordinates[0].tolist()) == ([(1, 2, 1), (1, 2, 1), (1, 3, 1), (2, 3, 4)], [0.5, 0.25])
    assert g.batch([2, 3], 1, 1).status.tolist() == ["ok", "unreachable"]
    g = read_graph(write("g.sif", "gene a\tpd\tb\tc\nlone\nc\tpp\td\n"))
    assert g.nodes.tolist() == ["gene a", "b", "c", "lone", "d"]
    assert g.batch(["d", "b"], ["c", "gene a"], 1).status.tolist() == ["ok", "unreachable"]
    with pytest.warns(GuessWarning, match="'likes' are taken as one-way"):
        assert edges_of(read_graph(write("g.sif", "1 likes 2 3\n"))) == [(1, 2, 1), (1, 3, 1)]
    assert edges_of(read_graph(write("g.col", "c colours\np edge 2 1\ne 1 2\n"))) == [(1, 2, 1)]


@pytest.mark.parametrize(
    ("name", "text", "line", "cause"),
    [
        ("g.csv", ",A,B,C\na,0,1,2\nb,1,0,3\nc,2,3,0\n", 1, "looks like a matrix"),
        ("g.csv", ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\nTotal,3,4,5\n", 1, "looks like a matrix"),
        ("g.sif", "", 1, "empty"),
        ("g.gr", "p tw 3 2\n1 2\n", 2, "1 entries, and promises 2"),
        ("g.gr", "p tw 3 1\n1 4\n", 2, "from 1 to 3, found '4'"),
        ("g.gr", "p tw 99999999999 0\n", 1, "claims"),
        ("g.mtx", "%%MatrixMarket matrix coordinate complex general\n", 1, "real matrix"),
        ("g.mtx", "%%MatrixMarket matrix coordinate real general\n2 3 0\n", 2, "square"),
        ("g.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2\n", 3, "and a value"),
        ("g.net", "*Vertices 2\n*Arcs\n1 x\n", 3, "found 'x'"),
        ("g.net", "*Vertices 2\n*Hyperarcs\n", 2, "not read"),
        ("g.sif", "a pp b\nc pp\n", 2, "a node alone"),
        ("g.json", '{"nodes": [],\n"links": [', 2, "truncated"),
        ("g.json", '{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2}]}', None, "not a declared node"),
        ("g.json", "[[1, 2]]", None, "node-link"),
        ("g.osm", '<?xml version="1.0"?>\n<osm version="0.6"/>', 2, "OpenStreetMap.*OSMnx"),
        ("g.pbf", b"\0\0\0\r\n\tOSMHeader\xff", None, "OpenStreetMap PBF"),
        ("g.xml", '<?xml version="1.0"?>\n<!DOCTYPE network SYSTEM "n.dtd">\n<network/>', 3, "MATSim.*CSV"),
        ("g.net.xml", '<net version="1.9"></net>', 1, "SUMO.*CSV"),
        ("g.txt", (CASES / "igraph.lgl").read_text(), None, "LGL"),
        ("g.dot", "digraph {\n a -> b\n}", None, "Graphviz"),
        ("g.bin", b"\x81\x8d\0\x01\x90" * 9, None, "binary file"),
    ],
)
def test_damage_and_other_formats_are_named(write, name, text, line, cause):
    with pytest.raises(FormatError, match=cause) as caught:
        read_graph(write(name, text))
    assert caught.value.line == line


def test_databases_are_refused_by_name(tmp_path):
    with sqlite3.connect(file := tmp_path / "project.sqlite") as database:
        database.execute("create table links (a, b)")
    database.close()
    for name, kind in {"igraph.lgl": "LGL", file: "SQLite"}.items():
        with pytest.raises(FormatError, match=f"{kind}.*export"):
            read_graph(CASES / name)


def test_tntp_files_belong_together_and_a_cut_trip_table_is_seen(cli, tmp_path):
    town = CASES / "town/town_network_2020.tntp"
    assert read_graph(town).coordinates[2].tolist() == [10.2, 50.1]
    assert "truncated" in cli("batch", town, CASES / "cut_trips.tntp", "-o", tmp_path / "out.csv")[2]


@pytest.mark.parametrize("pos", ['pos "12,34"', "pos 12 pos 34", 'pos "(12.0, 34)"'])
def test_a_position_as_text_or_as_repeated_keys(write, pos):
    assert read_graph(write("g.gml", f"graph [ node [ id 1 {pos} ] ]")).coordinates.tolist() == [[12, 34]]


def test_sif_counts_a_relation_between_two_nodes_once(write):
    assert len(read_graph(MISREAD / "dup.sif").k_shortest_paths("a", "c", 3)) == 1
    g = read_graph(write("g.sif", "1 pp 2 2\n2 pp 1\n1 pd 2\n2 pd 1\n"))
    assert edges_of(g) == [(1, 2, 1), (1, 2, 1), (2, 1, 1)]


def test_a_two_mode_matrix_in_pajek():
    g = read_graph(MISREAD / "twomode.net")
    assert (edges_of(g), g.directed) == ([(1, 3, 1), (1, 5, 1), (2, 4, 1), (2, 5, 1)], False)
