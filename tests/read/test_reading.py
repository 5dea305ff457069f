"""The record of what was decided about an input."""

import pickle

import pandas as pd

import kpaths
from kpaths import Graph, read_graph
from support import HERE

MODEL = HERE / "samples/model"


def test_each_decision_has_a_line_with_its_evidence_and_its_option(write):
    g = read_graph(write("roads.csv", "Roads\nid;from;to;km;oneway\n7;a;b;1;yes\n8;b;c;2;no\n"))
    assert g.reading.splitlines() == [
        "roads.csv: it is read as a table, since it shows no other format; format= (--graph-format) overrides that",
        "roads.csv: the header is line 2, and rows start at line 3, with ';' between cells",
        "roads.csv: links go from 'from' to 'to', by their names; "
        "source= and target= (--source-column --target-column) overrides that",
        "roads.csv: the weight is 'km', by its name; weight= (--weight) overrides that",
        "roads.csv: edges are labelled by 'id', by its name",
        "roads.csv: 1 of 2 edges are two-way, by 'oneway'; directed=False (--undirected) overrides that",
    ]


def test_what_the_caller_said_is_no_guess():
    g = Graph.from_dataframe(pd.DataFrame({"p": [1], "q": [2], "r": [3]}), "p", "q", "r", directed=False)
    assert g.reading.splitlines() == [
        "links go from 'p' to 'q', as given",
        "the weight is 'r', as given",
        "every edge is two-way, as given",
    ]


def test_the_record_follows_the_graph_but_is_not_stored(tmp_path):
    g = read_graph(MODEL, weight="minutes")
    assert g.prepare().reading == g.with_weights(g.weights).reading == g.reading
    g.save(saved := tmp_path / "g.kpaths")
    others = kpaths.load(saved), read_graph(saved), pickle.loads(pickle.dumps(g)), Graph([1], [2])
    assert [other.reading for other in others] == [None] * 4


def test_info_prints_the_record(cli):
    assert cli("info", MODEL, "--weight", "minutes")[1].endswith(read_graph(MODEL, weight="minutes").reading + "\n")


def test_the_commands_say_which_columns_they_took(cli, write, tmp_path):
    links = write("links.csv", "id,source,target,cost\n1,1,2,1\n2,2,3,1\n")
    trips, turns = write("trips.csv", "o,d,flow\n1,3,5\n"), write("turns.csv", "in_link,out_link,delay\n1,2,4\n")
    said_of_turns = f"kpaths: {turns}: turns go from the edge 'in_link' to the edge 'out_link', and cost 'delay'"
    assert cli("assign", links, trips, "--turns", turns, "-o", tmp_path / "loads.csv")[2].splitlines() == [
        said_of_turns,
        f"kpaths: {links}: it is read as a table; links go from 'source' to 'target'; the weight is 'cost'; "
        "every edge is one-way",
        f"kpaths: {trips}: trips go from 'o' to 'd'; the volume is 'flow'",
    ]
    assert f"{trips}: trips go from 'o' to 'd'\n" in cli("batch", links, trips, "-o", tmp_path / "routes.csv")[2]
    assert cli("route", links, 1, 3, "--turns", turns)[2] == said_of_turns + "\n"


def test_flags_are_spelled_in_one_place():
    package = HERE.parent / "python/kpaths"
    spelling = [file.name for file in package.rglob("*.py") if "_cli" not in file.parts and "(--" in file.read_text()]
    assert spelling == ["flags.py"]
