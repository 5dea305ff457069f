"""Edge lists as people save them."""

import bz2
import csv
import gzip
import io
import lzma
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kpaths
from kpaths import FormatError, read_graph
from kpaths._read.sources.splitting import split_line
from support import edges_of

CLEAN = "source,target,weight\n007,Zürich,1.5\nZürich,NA,2000.25\n007,NA,3\n"
EDGES = [("007", "Zürich", 1.5), ("Zürich", "NA", 2000.25), ("007", "NA", 3)]
BODY = CLEAN.partition("\n")[2]
SAME = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{module.__name__: module.compress(CLEAN.encode()) for module in (gzip, bz2, lzma)},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "spaces and decimal commas": BODY.replace(",", " ").replace(".", ","),
    "padded": CLEAN.replace(",", " , "),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "thousands": CLEAN.replace(",", ";").replace(".", ",").replace("2000", "2.000"),
    "quoted thousands": CLEAN.replace("2000.25", '"2,000.25"'),
    "excel hint": "sep=|\n" + CLEAN.replace(",", "|"),
    "header spelling": " From Node ,TO_NODE,Travel Time (min)\n" + BODY,
    "unusual header": "here,there,mins\n" + BODY,
    "title": "Roads from here to there\nExported,2024-01-05\n,,\n" + CLEAN,
    "title over spaces": "Roads from A to B\n" + CLEAN.replace(",", " "),
    "comments": "# one, two, three\n# four\n" + CLEAN + "# the end\n",
    "commented header": "# roads\n# source target weight\n" + BODY.replace(",", " "),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "repeated header": CLEAN.replace("007,NA", "source,target,weight\n007,NA"),
    "no header": BODY,
    "joined files": CLEAN.replace("007,NA", "\ufeff007,NA"),
    "networkx with commas": "".join(f"{u},{v},{{'weight': np.float64({w})}}\n" for u, v, w in EDGES),
    "pandas index": ",source,target,weight\n" + "".join(f"{i},{line}\n" for i, line in enumerate(BODY.splitlines())),
    "networkx": "".join(f"{u} {v} {{'weight': {w}}}\n" for u, v, w in EDGES),
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_graph(write, form):
    assert edges_of(read_graph(write("edges.txt", SAME[form]))) == EDGES


def test_a_legacy_code_page_is_read_with_a_warning_or_as_told(write):
    with pytest.warns(kpaths.GuessWarning, match="Windows-1252"):
        assert edges_of(read_graph(write("a.csv", CLEAN.encode("cp1252")))) == EDGES
    assert "Тверь" in read_graph(write("b.csv", "u,v\nМосква,Тверь\n".encode("cp1251")), encoding="cp1251")


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("1 2\n2 3\n", {}, [(1, 2, 1), (2, 3, 1)]),
        ("1 2\t5\n2\t3 6\n", {}, [(1, 2, 5), (2, 3, 6)]),
        ("link_nr,to_stop_id,from_stop_id\n9,1,2\n", {}, [(2, 1, 1)]),
        ("to_stop_id,from_stop_id\nA,B\n", {}, [("B", "A", 1)]),
        ("OBJECTID,B,A\n9,1,2\n", {}, [(2, 1, 1)]),
        ("source,a,1\nsource,sink,9\n", {}, [("source", "a", 1), ("source", "sink", 9)]),
        ("Start,End,9\nStart,A,1\n", {}, [("Start", "End", 9), ("Start", "A", 1)]),
        ("from,to,weight_limit,mins\n1,2,40,3\n", {}, [(1, 2, 3)]),
        ("from,to\n1e+05,100000\n", {}, [(100_000, 100_000, 1)]),
        ('name,from,to\n"# 5 bus",1,2\n# 6,3,4\n', {}, [(1, 2, 1)]),
        ("#1,#2,3\n4,5,6\n", {}, [("#1", "#2", 3), ("4", "5", 6)]),
        ("Export, base year\nA,B\n1,2\n", {}, [(1, 2, 1)]),
        ("Network export\nA B cost\n1 2 3\n", {}, [(1, 2, 3)]),
        ("u,v,cost\n1,2,NaN\n", {"missing_weight": 7}, [(1, 2, 7)]),
        ("u,v\n007,7\n", {}, [("007", "7", 1)]),
        ("u,v\n1.0,2\n", {}, [(1, 2, 1)]),
        ("u,v\n1.10,1.1\n", {}, [("1.10", "1.1", 1)]),
        ("u,v,4\nv,w,5\n", {}, [("u", "v", 4), ("v", "w", 5)]),
        ("u,v\n#1,#2\n", {}, [("#1", "#2", 1)]),
        ("New York,San Luis Obispo,5\n", {}, [("New York", "San Luis Obispo", 5)]),
        ("target,source,name\n1,2,High Street\n", {}, [(2, 1, 1)]),
        ("u,v,cost,time\n1,2,3,4\n", {"weight": "TIME"}, [(1, 2, 4)]),
        ("u,v,cost\n1,2,3\n", {"weight": "hops"}, [(1, 2, 1)]),
        ("u,v,cost\n1,2,\n", {"missing_weight": math.inf}, [(1, 2, math.inf)]),
        ("u;v;cost\n1;2;1,234\n", {}, [(1, 2, 1.234)]),
        ("u;v;cost\n1;2;1.234\n", {"decimal": ","}, [(1, 2, 1234)]),
        ("9 1 2 3\n", {"source": "2", "target": "3", "weight": "4"}, [(1, 2, 3)]),
        ("p,q,r,s\n1,2,3,4\n", {"source": "r", "target": "p", "weight": "s"}, [(3, 1, 4)]),
        ("here,there\na,b\n", {"header": True}, [("a", "b", 1)]),
    ],
)
def test_columns_and_ids(write, text, options, edges):
    assert edges_of(read_graph(write("edges.csv", text), **options)) == edges


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", 1, "empty"),
        ("trip,home,work\n1,2,3\n", 1, "source and target"),
        ("u,v,w\n1,2,3\n#2,3,4\n", 3, "comment or a row"),
        ('<?xml version="1.0"?>\n<gexf><graph/></gexf>', 2, "<gexf>"),
        ("u,v,w\n1,2,3\n\n2,3\n", 4, "2 cells"),
        ("u,v,w\n1,2,3\n2,3,4,5\n", 3, "4 cells"),
        ("u,v,w\n1,2,3\n2,3,\n", 3, "empty"),
        ("u,v,w\n1,,3\n", 2, "node in column 'v' is empty"),
        ('u,v,w\n"a\nb",2,3\n2,3,NaN\n', 4, "'NaN' is not a number"),
        ("u,v,w\n1,2,1_0\n", 2, "not a number"),
        ("u,v,w\n1,2,1e999\n", 2, "too large"),
        ("u,v,w\n1,2,9007199254740993\n", 2, r"2\^53"),
        ('u,v,w\n1,2,3\n2,"3,4\n', 3, "quote"),
        ('u,v,w\n1,2,"1,234"\n', 2, "ambiguous"),
        ("u;v;w\n1;2;1.234\n", 2, "ambiguous"),
        ("u;v;w\n1;2;1,5\n2;3;2.5\n", 3, "decimal mark"),
        ("u,v,cost,time\n1,2,3,4\n", 1, "'cost', 'time'"),
        ("1 2 3 4\n", 1, "could be any of"),
        ("u,v,w,w\n1,2,3,4\n", 1, "could be any of"),
        ("p,q,r,s\n1,2,3,4\n", 1, "source and target"),
        ("# Nodes: 3 Edges: 3\n1 2\n2 3\n", 3, "truncated"),
        (b"u,v\n1,2\n\0\0\0\0", 3, "NUL"),
        ("u,v\nä,b\n".encode() + b"\xe4,c\n", 3, "not valid UTF-8"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], None, "truncated"),
        (b"PK\x03\x04", None, "zip"),
    ],
)
def test_doubt_and_damage_name_file_line_and_cause(write, content, line, cause):
    path = write("edges.csv", content)
    with pytest.raises(FormatError, match=cause) as caught:
        read_graph(path)
    assert (caught.value.file, caught.value.line) == (str(path), line)


def test_an_unusual_column_is_the_weight_only_with_a_warning(write):
    with pytest.warns(kpaths.GuessWarning, match="'effort' is taken as the weight"):
        assert edges_of(read_graph(write("a.csv", "a,b,effort\n1,2,3\n"))) == [(1, 2, 3)]


@pytest.mark.parametrize("text", ["u,v,directed\n1,2,false\n2,3,1\n", "u,v,Type\n1,2,Undirected\n2,3,Directed\n"])
def test_a_column_of_directions(write, text):
    assert read_graph(write("a.csv", text)).batch([2, 3], [1, 2], 1).status.tolist() == ["ok", "unreachable"]


def test_a_compression_bomb_is_refused(write):
    with pytest.raises(FormatError, match="expands"):
        read_graph(write("bomb.csv.gz", gzip.compress(b"1,2\n" * (1 << 20)) * 20))


@pytest.fixture
def low_field_size_limit():
    """Gives the csv module a limit of the caller's own choosing, for the length of a test."""
    usual_limit = csv.field_size_limit(1000)
    yield 1000
    csv.field_size_limit(usual_limit)


def test_a_long_cell_is_read_and_the_csv_module_keeps_its_limit(write, low_field_size_limit):
    long_name = "x" * 200_000
    assert edges_of(read_graph(write("a.csv", f"{long_name},b,3\n"))) == [(long_name, "b", 3)]
    assert csv.field_size_limit() == low_field_size_limit

    with pytest.raises(FormatError, match="2 cells"):
        read_graph(write("b.csv", f"u,v,w\n{long_name},b,3\nb,c\n"))
    assert csv.field_size_limit() == low_field_size_limit


def test_the_csv_module_keeps_its_limit_when_it_refuses_a_line(low_field_size_limit):
    line_break_outside_quotes = "a\nb,c"
    assert split_line(line_break_outside_quotes, ",") == [line_break_outside_quotes]
    assert csv.field_size_limit() == low_field_size_limit


def test_ids_stay_text_if_only_a_late_one_is_text(write):
    g = read_graph(write("long.csv", "u,v\n" + "1,2\n" * 60_000 + "2,x\n"))
    assert g.nodes.tolist() == ["1", "2", "x"]


names = st.text(st.characters(exclude_categories=["C", "Z"]) | st.sampled_from(' ,;"|#'), max_size=6).map("n{}.".format)


@given(
    edges=st.lists(st.tuples(names, names, st.integers(0, 10**6).map(lambda n: n / 4)), min_size=1, max_size=6),
    delimiter=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_whatever_the_csv_module_writes_is_read_back(write, edges, delimiter, encoding, line_end, quoting):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=line_end, quoting=quoting)
    writer.writerows([("from", "to", "cost"), *edges])
    assert edges_of(read_graph(write("edges.csv", text.getvalue().encode(encoding)))) == edges


@pytest.mark.parametrize("name", ["{}", "n{}", "station {:07}", "a station with a long name {}"])
@pytest.mark.parametrize("note", ["x", '"x\ny"'])
def test_a_file_large_enough_for_two_threads_keeps_its_order_and_its_line_numbers(write, name, note):
    ends = np.random.default_rng(1).integers(50_000, size=(250_000, 2)).tolist()
    rows = [f"{name.format(u)},{name.format(v)},{row}.5,x\n" for row, (u, v) in enumerate(ends)]
    rows[100_000] = rows[100_000].replace(",x", f",{note}") + "\n# a comment\n"
    g = read_graph(write("big.csv", "u,v,cost,name\n" + "".join(rows)))
    assert list(map(str, np.stack([g.tails, g.heads], axis=1).ravel())) == [
        name.format(end) for two in ends for end in two
    ]
    assert np.array_equal(g.weights, np.arange(250_000) + 0.5)
    for damage in ("1,2,x,x\n", "1,2\n"):
        with pytest.raises(FormatError) as caught:
            read_graph(
                write("big.csv", "u,v,cost,name\n" + "".join([*rows[:200_000], damage, *rows[200_000:], damage]))
            )
        assert caught.value.line == 200_004 + note.count("\n")


@pytest.mark.parametrize("text", ["a b\nc d\n\f\n", "from to\n\f\na b\nc d\n"])
def test_a_line_with_only_a_form_feed_is_blank(tmp_path, text):
    file = tmp_path / "edges.txt"
    file.write_text(text)
    assert edges_of(read_graph(file)) == [("a", "b", 1), ("c", "d", 1)]
