"""What columns mean: directions, second costs, uses and weights, alike in every kind of table."""

import io
import math

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import kpaths
from kpaths import Graph, GuessWarning, read_graph
from support import HERE, MISREAD, edges_of

CASES = HERE / "cases/files"


def costs(g, source, target):
    return g.k_shortest_paths(source, target, 9).costs.tolist()


@pytest.fixture(params=["csv", "parquet", "excel", "pandas", "polars", "arrow"])
def read(request, write):
    """Makes a graph of CSV text by way of one kind of table."""

    def build(text, **options):
        frame = pd.read_csv(io.StringIO(text))
        if request.param == "csv":
            return read_graph(write("links.txt", text), **options)
        if request.param == "parquet":
            return read_graph(write("links", frame.to_parquet()), **options)
        if request.param == "excel":
            frame.to_excel(file := write("links.xlsx", ""), index=False)
            return read_graph(file, **options)
        convert = {"pandas": pd.DataFrame, "polars": pl.from_pandas, "arrow": pa.Table.from_pandas}[request.param]
        return Graph.from_dataframe(convert(frame), **options)

    return build


def arcs(g):
    """The cost of each way that an edge can be used."""
    two_way = g._network.layout.is_two_way()
    ways = [*edges_of(g), *((v, u, w) for (u, v, w), both in zip(edges_of(g), two_way) if both)]
    return sorted(way for way in ways if way[2] < math.inf)


#: What most tables below mean: a one-way link, a two-way one, and one against its listing.
MIXED = [("a", "b", 1), ("b", "c", 2), ("c", "b", 2), ("d", "c", 3)]


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("direction", "1,0,-1"),
        ("DIR", "1.0,0.0,-1.0"),
        ("Direction", "forward,Both,backward"),
        ("oneway", "yes,no,-1"),
        ("oneway", "yes,,reverse"),
        ("oneway", "F,B,T"),
        ("One Way", "FT,,TF"),
        ("one_way", "1,2,-1"),
    ],
)
def test_a_column_of_three_directions(read, name, cells):
    rows = "".join(f"{ends},{cell}\n" for ends, cell in zip(["a,b,1", "b,c,2", "c,d,3"], cells.split(",")))
    g = read(f"from,to,cost,{name}\n{rows}", weight="cost")
    assert (arcs(g), g.num_edges) == (MIXED, 3)
    listed = read(f"from,to,cost,{name}\n{rows}", weight="cost", directed=True)
    assert arcs(listed) == [("a", "b", 1), ("b", "c", 2), ("c", "d", 3)]


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("directed", "True,False"),
        ("oneway", "True,False"),
        ("two_way", "0,1"),
        ("kind", "D,U"),
        ("Type", "Directed,Mutual"),
    ],
)
def test_a_column_of_two_directions(read, name, cells):
    text = "from,to,cost,{}\na,b,1,{}\nb,c,2,{}\n".format(name, *cells.split(","))
    assert arcs(read(text, weight="cost")) == MIXED[:3]


@pytest.mark.parametrize(
    ("header", "rows", "weight"),
    [
        ("cost,reverse_cost", "1,-1 2,5 -1,3", "cost"),
        ("cost,rcost", "1, 2,5 -1,3", "cost"),
        ("time_ab,time_ba", "1, 2,5 ,3", "time"),
        ("AB_Time,BA_Time", "1, 2,5 ,3", "AB_Time"),
        ("time_ab_am,time_ba_am", "1, 2,5 ,3", "time_am"),
        ("time_ab,time_ba,direction", "1,9,1 2,5,0 9,3,-1", "time_ab"),
    ],
)
def test_a_cost_for_each_direction(read, header, rows, weight):
    body = "".join(f"{ends},{row}\n" for ends, row in zip(["a,b", "b,c", "c,d"], rows.split()))
    g = read(f"from,to,{header}\n{body}", weight=weight)
    assert edges_of(g) == [("a", "b", 1), ("b", "c", 2), ("d", "c", 3), ("c", "b", 5)]
    assert g.edge_labels == [0, 1, 2, 1]


def test_options_settle_a_second_cost(read):
    text = "source,target,cost,reverse_cost,length,toll\n1,2,4,-1,7,0\n2,3,5,6,8,1\n"
    assert arcs(read(text, weight="length")) == [(1, 2, 7), (2, 3, 8), (3, 2, 8)]
    assert arcs(read(text, weight="cost", reverse_weight="none")) == [(1, 2, 4), (2, 3, 5)]
    assert arcs(read(text, weight="length", reverse_weight="toll")) == [(1, 2, 7), (2, 1, 0), (2, 3, 8), (3, 2, 1)]
    assert (2, 1, -1) in arcs(read(text, weight="cost", negative="weight"))


def test_a_lone_cost_of_minus_one_is_doubted(read):
    text = "source,target,cost\n1,2,4\n2,3,-1\n"
    with pytest.warns(GuessWarning, match=r"pgRouting.*negative="):
        assert costs(read(text, weight="cost"), 1, 3) == [3]
    assert [costs(read(text, weight="cost", negative=meaning), 1, 3) for meaning in ("weight", "closed")] == [[3], []]


def test_a_missing_cost_is_an_error_only_where_it_is_needed(read):
    text = "from,to,direction,time_ab,time_ba\n1,2,1,4,\n2,3,0,5,\n"
    with pytest.raises(kpaths.GraphError, match=r"(line 3|row 1): the 'time_ba' is empty.*missing_weight="):
        read(text, weight="time")
    assert arcs(read(text, weight="time", missing_weight=9)) == [(1, 2, 4), (2, 3, 5), (3, 2, 9)]


def test_tables_that_list_both_directions_are_not_doubled(read):
    text = "u,v,key,oneway,length\n1,2,0,False,5\n2,1,0,False,5\n2,3,0,True,1\n3,4,0,False,1\n"
    assert arcs(read(text, weight="length")) == [(1, 2, 5), (2, 1, 5), (2, 3, 1), (3, 4, 1)]
    with pytest.warns(GuessWarning, match="listed in both directions"):
        read(text.replace("key", "lanes"), weight="length")


def test_a_column_that_is_not_understood_is_named(read):
    text = "from,to,cost,dir,flow,dir_flag\n1,2,1,NB,0,-1\n"
    with pytest.warns(GuessWarning, match=r"'dir' has 'NB'.*direction= \(--direction\)"):
        assert arcs(read(text, weight="cost")) == [(1, 2, 1)]
    assert arcs(read(text, weight="cost", direction="flow")) == [(1, 2, 1), (2, 1, 1)]
    with pytest.raises(kpaths.GraphError, match="dir must be 1, 0, -1"):
        read(text, weight="cost", direction="dir")
    with pytest.warns(GuessWarning, match="directions are from 'directed', and 'oneway' differs"):
        read("from,to,directed,oneway\n1,2,1,no\n")


@pytest.mark.parametrize(
    ("column", "cells"), [("allowed_uses", ["walk;bike", "AUTO; bike", ""]), ("modes", ["wb", "cb", "cbw"])]
)
def test_uses(read, column, cells):
    text = "from,to,cost,{}\n1,2,1,{}\n1,2,2,{}\n1,2,3,{}\n".format(column, *cells)
    expected = {"auto": [2, 3], "car": [2, 3], "sov": [2, 3], "walk": [1, 3], "bike": [1, 2, 3], "all": [1, 2, 3]}
    assert {use: costs(read(text, weight="cost", use=use), 1, 2) for use in expected} == expected
    with pytest.warns(GuessWarning, match=r"use= \(--use\)"):
        read(text, weight="cost")
    with pytest.raises(kpaths.GraphError, match=r"no use 'wlak' \(did you mean 'walk'"):
        read(text, weight="cost", use="wlak")
    with pytest.raises(kpaths.GraphError, match="needs a column"):
        read("from,to\n1,2\n", use="auto")


@pytest.mark.parametrize(
    ("text", "weight", "warning"),
    [
        ("area\n1,2,3,U\n2,1,4,U", "km", "'area' may give the directions"),
        ("TrafDir\n1,2,3,TF\n2,1,4,B", "km", "'TrafDir' may give"),
        ("is_bidirectional\n1,2,3,1\n2,1,4,0", "km", "'is_bidirectional' may give"),
        ("direction\n1,2,3,0\n2,1,4,1", "km", "listed in both directions"),
        ("time_ab,time_ba\n1,2,3,1,1\n2,1,4,1,", "km", "suggest two-way links"),
        ("cost,reverse_cost\n1,2,0,9,3\n2,1,0,9,4", "reverse_cost", "weighs each link as it is listed"),
    ],
)
def test_rows_stay_as_listed_where_a_column_is_in_doubt(read, text, weight, warning):
    with pytest.warns(GuessWarning, match=warning):
        assert arcs(read(f"from,to,km,{text}\n", weight=weight)) == [(1, 2, 3), (2, 1, 4)]


def test_habits_of_other_tools(read):
    assert len(arcs(read("from,to,km,Type\n1,2,3,Undirected\n2,3,4,\n", weight="km"))) == 3
    assert len(arcs(read("from,to,km,cost,reverse_cost\n1,2,3,1,1000000\n2,3,4,1,1\n", weight="km"))) == 3
    assert arcs(read("from,to,km,modes\n1,2,3,drive\n2,3,4,cycle\n", weight="km", use="drive")) == [(1, 2, 3)]
    assert arcs(read("from,to,km,dir\n1,2,3,0\n", weight="km", direction="none")) == [(1, 2, 3)]
    assert read("from,to,cost,rcost\n1,2,3,4\n", weight="cost", edge_labels=["x"]).edge_labels == ["x", "x"]


def test_attributes_of_edges_are_used_or_named(write):
    link = '{"source": 1, "target": 2, "cost": 9, "reverse_cost": 1}'
    assert arcs(read_graph(write("g.json", f'{{"directed": false, "links": [{link}]}}'))) == [(1, 2, 9), (2, 1, 1)]
    for extra in ("oneway", "reverse_cost"):
        with pytest.warns(GuessWarning, match=extra):
            read_graph(write("g.gml", f"graph [ node [ id 1 ] edge [ source 1 target 1 cost 1 {extra} 1 ] ]"))
    assert Graph.from_dataframe({"crs": None, "u": [1], "v": [2], "w": [5]}, weight="w").weights.tolist() == [5]


def test_gmns_use_groups_and_turns_for_some_uses(write):
    write("net/use_group.csv", 'use_group,uses\nmotor,"auto, van"\nauto,"sov, hov"\n')
    write("net/movement.csv", "node_id,ib_link_id,ob_link_id,allowed_uses\n2,1,4,van\n2,2,4,\n")
    rows = "1,1,2,1,motor\n2,1,2,2,hov\n3,1,2,3,sov;hov\n4,2,3,0,all\n"
    folder = write("net/link.csv", f"link_id,from_node_id,to_node_id,length,allowed_uses\n{rows}").parent
    expected = {"van": [1], "hov": [1, 2, 3], "auto": [1, 3], "motor": [1]}
    assert {use: costs(read_graph(folder, use=use), 1, 3) for use in expected} == expected
    assert [costs(read_graph(folder, use=use, turns=True), 1, 3) for use in ("van", "hov")] == [[1], [2]]


def test_a_turn_names_a_link_that_became_two_edges(write):
    links = write("links.csv", "id,source,target,cost,reverse_cost\n7,1,2,1,10\n8,3,2,20,2\n")
    g = read_graph(links, turns=write("turns.csv", "from_edge,to_edge,cost\n7,8,100\n"))
    assert (costs(g, 1, 3), costs(g, 3, 1), g.edge_labels) == ([103], [30], [7, 8, 7, 8])


@pytest.mark.parametrize("other", ["birch", "Ｂirch", "BIRCH"])
def test_ids_that_are_nearly_the_same_stay_apart_with_a_warning(read, other):
    with pytest.warns(GuessWarning, match=f"'Birch' and '{other}' differ only"):
        assert costs(read(f"from,to\nAlder,Birch\n{other},Cedar\n"), "Alder", "Cedar") == []


def test_two_compositions_of_an_accent_are_spelt_out(read):
    with pytest.warns(GuessWarning, match=r"'\\xe9' and 'e\\u0301'"):
        read("from,to\nab,\u00e9\ne\u0301,cd\n")


@pytest.mark.parametrize(
    ("name", "options", "ends", "expected"),
    [
        ("centroid", {}, (2, 3), [9]),
        ("uses", {"use": "auto"}, (1, 3), [4]),
        ("reverse_cost.csv", {}, (1, 3), [9]),
        ("reverse_cost.csv", {}, (3, 1), [9, 20]),
        ("direction.csv", {}, (1, 3), [7, 20]),
        ("flag.txt", {}, ("r", "p"), [3]),
        ("gephi.gml", {}, (1, 3), [2, 9]),
        ("matrix4.csv", {}, (0, 3), [7]),
        ("units_row.csv", {}, (1, 3), [5]),
        ("count_first.txt", {}, (0, 2), [5, 9]),
        ("pace.gr", {}, (3, 1), [2]),
        ("links.sif", {}, ("p", "r"), [2]),
        ("pajek.net", {}, (1, 3), [5]),
        ("market.mtx", {}, (1, 3), [5]),
        ("town/town_network_2020.tntp", {}, (1, 3), [5]),
        ("town_flow.tntp", {}, (1, 3), [5]),
    ],
)
def test_files_from_other_tools(name, options, ends, expected):
    assert costs(read_graph(CASES / name, **options), *ends) == expected


@pytest.mark.parametrize(
    ("name", "warning", "ends", "expected"),
    [
        ("matrix3.csv", "taken as an adjacency matrix.*format=", (0, 2), [5, 9]),
        ("four_weights.csv", "'time' is taken as the weight, rather than 'd', 'd_weighted', 'time_w", (1, 3), [7, 8]),
        ("two_spellings.csv", "'Birch' and 'birch'", ("Alder", "Cedar"), []),
        ("uses", "'allowed_uses' differs", (1, 3), [1, 4]),
    ],
)
def test_files_that_leave_a_doubt(name, warning, ends, expected):
    with pytest.warns(GuessWarning, match=warning) as caught:
        assert costs(read_graph(CASES / name), *ends) == expected
    assert [record.filename for record in caught] == [__file__]


def test_the_command_says_which_weight_it_took_and_has_a_flag_for_each_option(cli, write):
    file = write("roads.csv", "from,to,weight,length,back,way,modes\n1,2,3,4,5,-1,c\n")
    assert "the weight is 'weight', and not 'length'; weight= (--weight) overrides" in cli("info", file)[2]
    assert "the weight is 'free_flow_time'" in cli("info", CASES / "town/town_network_2020.tntp")[2]
    flags = [
        "--weight",
        "length",
        "--direction",
        "way",
        "--reverse-weight",
        "back",
        "--negative",
        "closed",
        "--use",
        "c",
    ]
    assert cli("route", file, 2, 1, *flags, "--format", "csv")[1:] == ('rank,cost,nodes,edges\n1,5,"[2,1]",[0]\n', "")
    assert "no path" in cli("route", CASES / "direction.csv", 2, 1, "--directed")[2]


def test_sheets(write, tmp_path):
    book = openpyxl.Workbook()
    for name, rows in {
        "Notes": [["read me"]],
        "Links": [[], ["from", "to", "km"], [1, "x", 1.5], ["x", 2, "?"]],
    }.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := tmp_path / "roads.xlsx")
    with (
        pytest.warns(GuessWarning, match="'Links' is read, and not 'Notes'"),
        pytest.raises(kpaths.FormatError, match="line 4"),
    ):
        read_graph(file)
    book["Links"]["C4"] = 2
    book.save(file)
    assert edges_of(read_graph(file, layer="links")) == [("1", "x", 1.5), ("x", "2", 2)]
    with pytest.raises(kpaths.FormatError, match="no sheet 'Roads'"):
        read_graph(file, layer="Roads")
    with pytest.raises(kpaths.FormatError, match="damaged"):
        read_graph(write("cut.xlsx", file.read_bytes()[:-30]))
    book["Links"]["XFD1000000"] = 1
    book.save(file)
    with pytest.raises(kpaths.FormatError, match="spans 1,000,000 by 16,384"):
        read_graph(file)


@pytest.mark.parametrize("word", ["NaN", "NULL", "n/a", "<NA>"])
def test_a_word_for_a_missing_value_is_an_empty_cell_in_any_column(write, word):
    write("net/config.csv", f"name,crs\nx,{word}\n")
    write("net/node.csv", f"node_id,zone_id\n1,{word}\n2,\n3,\n")
    header = "link_id,from_node_id,to_node_id,length,oneway,allowed_uses,geometry"
    folder = write(
        "net/link.csv", f"{header}\n1,1,2,1,{word},{word},{word}\n2,2,3,1,yes,auto,\n3,1,3,1,yes,none,\n"
    ).parent
    turns = write("turns.csv", f"from_edge,at,to_edge,cost,allowed_uses\n1,{word},2,5,{word}\n")
    g = read_graph(folder, use="auto", turns=turns)
    assert (costs(g, 1, 3), costs(g, 2, 1), g.crs, len(g.zone_ids)) == ([7], [1], None, 0)


@pytest.mark.parametrize(("name", "turns"), [("nan_link", False), ("nan_turn", True)])
def test_nan_in_gmns_allows_every_use(name, turns):
    assert costs(read_graph(MISREAD / name, use="auto", turns=turns), 1, 3) == [2, 9]


def test_a_folders_own_uses_are_no_groups(write):
    assert costs(read_graph(MISREAD / "own_uses", use="truck"), 1, 3) == [9]
    for name in ("link.csv", "use_definition.csv"):
        folder = write(f"net/{name}", (MISREAD / "own_uses" / name).read_text()).parent
    assert costs(read_graph(folder, use="truck"), 1, 3) == [9]
    write("net/use_definition.csv", "use\ncar\nauto\ntruck\n")
    assert costs(read_graph(folder, use="truck"), 1, 3) == [9]


def test_a_use_is_known_by_its_other_names(read):
    assert costs(read_graph(MISREAD / "aeq.csv", use="bicycle"), 1, 3) == [10]
    assert costs(read("from,to,km,allowed_uses\n1,2,1,foot\n1,2,2,auto\n", weight="km", use="walk"), 1, 2) == [1]


def test_any_negative_cost_is_doubted():
    with pytest.warns(GuessWarning, match="pgRouting means no edge"):
        assert costs(read_graph(MISREAD / "pgr_negative.csv"), 1, 3) == [-4, 1]
