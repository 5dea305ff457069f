"""Turns from files."""

import json

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from scipy.sparse.csgraph import yen

import kpaths
from support import MISREAD

#: Straight on from 1 to 3 weighs 2, and round the block 5.
LINKS = "link_id,from_node_id,to_node_id,length,time_min,time\n" + "".join(
    f"{name},{tail},{head},1,1,1\n" for name, tail, head in zip("ABCDE", "12245", "23452")
)
MOVEMENTS = "mvmt_id,node_id,ib_link_id,ob_link_id,penalty\n1,2,A,B,30\n2,2,A,B,30\n3,2,A,C,\n"


@pytest.fixture
def town(write):
    write("town/movement.csv", MOVEMENTS)
    return write("town/link.csv", LINKS).parent


def costs(g):
    return g.k_shortest_paths(1, 3, 5).costs.tolist()


def test_movements_are_the_allowed_turns_and_only_on_request(town, write):
    assert not kpaths.read_graph(town).has_turns
    write("town/movement.csv", "node_id,ib_link_id,ob_link_id\n2,A,C\n2,E,B\n")
    assert costs(kpaths.read_graph(town, turns=True)) == costs(kpaths.read_graph(town / "link.csv", turns=True)) == [5]


def test_seconds_are_converted_or_left_out(town):
    assert costs(kpaths.read_graph(town, turns=True, weight="time_min")) == [2.5]
    assert costs(kpaths.read_graph(town, turns=True, turn_scale=10)) == [302]
    assert costs(kpaths.read_graph(town, turns=True, turn_scale=0)) == [2]
    for weight in ("length", "time", "hops"):
        with pytest.warns(kpaths.GuessWarning, match="left out; turn_scale"):
            assert costs(kpaths.read_graph(town, turns=True, weight=weight)) == [2]


@pytest.mark.parametrize(
    ("name", "seconds"),
    [("seconds", 1), ("Travel time (min)", 60), ("travelTimeH", 3600), ("km_h", None), ("length_min", None)],
)
def test_units_of_time(name, seconds):
    assert kpaths._read.names.seconds_per_unit(name) == seconds


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("from_edge,to_edge,cost\nA,B,1.5\n", [3.5, 5]),
        ("From Link;To Link;Penalty\nA;B;1,5\nE;B;banned\n", [3.5]),
        ("from,to,cost\nA,B,inf\n", [5]),
        ("from_edge,to_edge\nA,B\n", [5]),
        ("ib_link_id,ob_link_id,penalty\nA,B,inf\n", [5]),
        ("from_edge,via,to_edge,cost\nA,2,B,1\nE,,B,1\n", [3, 6]),
        ("from,via,to\n1,2,3\n", [5]),
        ("from_node,via_node,to_node,delay_s\n1.0,2.0,3.0,90\n", [3.5, 5]),
        ("from_edge,to_edge,cost\n", [2, 5]),
    ],
)
def test_tables_of_edges_and_of_nodes(town, write, table, expected):
    assert costs(kpaths.read_graph(town, weight="time_min", turns=write("turns.csv", table))) == expected


def test_an_accent_may_be_composed_either_way(write):
    file = write("roads.csv", "id,from,to\n\u00e9,1,2\nb,2,3\n")
    assert costs(kpaths.read_graph(file, turns=write("turns.csv", "from_edge,to_edge,cost\ne\u0301,b,5\n"))) == [7]


def test_three_nodes_stand_for_all_their_parallel_and_two_way_edges(write):
    file = write("roads.csv", "from,to,cost\nx,s,1\ns,x,2\nx,t,10\nt,x,20\n")
    g = kpaths.read_graph(file, directed=False, turns=write("turns.csv", "from,via,to,cost\ns,x,t,100\n"))
    assert g.k_shortest_paths("s", "t", 9).costs.tolist() == [111, 112, 121, 122]
    assert g.k_shortest_paths("t", "s", 9).costs.tolist() == [11, 12, 21, 22]
    by_position = kpaths.read_graph(file, turns=write("turns.csv", "from_edge,to_edge,cost\n1,2,5\n"))
    assert by_position.k_shortest_paths("s", "t", 9).costs.tolist() == [17]


@pytest.mark.parametrize(
    ("table", "line", "cause"),
    [
        ("from_edge,to_edge,cost\nA,B,1\n\nA,D,1\n", 4, "do not meet"),
        ("from_edge,to_edge,cost\nA,B,1\nA,C,1\nA,B,2\n", 4, "costs 2 here, but 1 in line 2"),
        ("from_edge,to_edge,cost\nA,Z,1\n", 2, "no edge 'Z'"),
        ("from_edge,to_edge,cost\nA,B,\n", 2, "missing"),
        ("from_edge,to_edge,cost\nA,B,-1\n", 2, "negative"),
        ("from,via,to\n1,2,3\n1,2,5\n", 3, "no edge leads from 2 to 5"),
        ("from,via,to\n1,9,3\n", 2, "no node 9"),
        ("from,via,to\n1,,3\n", 2, "empty"),
        ("1,2,3\n", 1, "needs a header"),
        ("from_node,to_node\n1,2\n", 1, "needs a header"),
        ("from,to,cost,penalty\nA,B,1,2\n", 1, "could be any"),
    ],
)
def test_a_bad_row_is_named_by_its_line(town, write, table, line, cause):
    with pytest.raises(kpaths.FormatError, match=cause) as caught:
        kpaths.read_graph(town, turns=write("turns.csv", table))
    assert caught.value.line == line


def test_a_column_that_might_allow_turns_is_named(town, write):
    with pytest.warns(kpaths.GuessWarning, match="every row is a ban, whatever it says in 'allowed'"):
        kpaths.read_graph(town, turns=write("turns.csv", "from,via,to,allowed\n1,2,3,yes\n"))
    with pytest.warns(kpaths.GuessWarning, match="a row with 'give_way' in 'restriction' is a ban"):
        kpaths.read_graph(town, turns=write("turns.csv", "from,via,to,restriction\n1,2,3,give_way\n"))


def test_an_only_row_bans_the_other_turns_from_its_edge(write):
    g = kpaths.read_graph(MISREAD / "links.csv", turns=MISREAD / "only_turn.csv")
    assert (costs(g), g.k_shortest_paths(1, 4, 5).costs.tolist()) == ([2], [7])
    star = write("star.csv", "id,from,to\na,w,x\nb,n,x\nc,x,e\nd,x,s\n")
    turns = write(
        "turns.csv", "from_link,to_link,kind,cost\na,b,only_left_turn,3\na,c,only_straight_on,\nb,c,no_entry,\n"
    )
    result = kpaths.read_graph(star, directed=False, turns=turns).batch(list("wwwnn"), list("neses"), 1)
    assert [paths.costs.tolist() for paths in result] == [[5], [2], [], [], [2]]


@pytest.mark.parametrize(
    "table", [(MISREAD / "pgrouting_turns.csv").read_text(), "to_cost,target_id,via_path\n100,2,1\n"]
)
def test_pgroutings_restrictions(write, table):
    assert costs(kpaths.read_graph(MISREAD / "links.csv", turns=write("turns.csv", table))) == [7, 102]
    with pytest.raises(kpaths.FormatError, match=r"line 2: .*three edges or more is not supported"):
        longer = table.replace("{1,2}", "{1,3,4}").replace(",2,1\n", ',4,"3,1"\n')
        kpaths.read_graph(MISREAD / "links.csv", turns=write("turns.csv", longer))


def test_a_movement_costs_what_its_cheapest_lane_does():
    assert costs(kpaths.read_graph(MISREAD / "lanes", weight="time_s", turns=True)) == [4, 9]


def test_the_commands(town, write, cli, tmp_path):
    def route(*words):
        return [
            path["cost"] for path in json.loads(cli("route", *words, "--weight", "time_min", "--format", "json")[1])
        ]

    assert route(town, 1, 3) == [2]
    assert route(town, 1, 3, "--turns") == route(town, "--turns", 1, 3) == route("--turns", town, 1, 3) == [2.5]
    assert route(town, "--turns", write("bans.csv", "from,via,to\n1,2,3\n"), 1, 3) == [5]
    assert "movement.csv, which is not read; add --turns" in cli("info", town)[1]
    cli("prepare", town, "--turns", "--weight", "time_min", "-o", saved := tmp_path / "town.kpaths")
    assert route(saved, 1, 3) == route(saved, 1, 3, "--turns") == [2.5]
    assert "0 banned, 1 with a cost, 1 free; others at their nodes are banned" in cli("info", saved)[1]
    assert "cannot be changed" in cli("info", saved, "--turns", tmp_path / "bans.csv")[2]
    assert "name the file of turns" in cli("info", write("roads.csv", "from,to\n1,2\n"), "--turns")[2]
    assert "absent.csv" in cli("info", town, "--turns", "absent.csv")[2]


def test_lima_equals_yen_on_its_line_graph(data):
    folder = data / "gmns/lima"
    links, moves = pd.read_csv(folder / "link.csv"), pd.read_csv(folder / "movement.csv")
    tails, heads, lengths = links[["from_node_id", "to_node_id", "length"]].to_numpy().T
    place = pd.Index(links.link_id).get_indexer
    allowed = np.zeros((len(links), len(links)), bool)
    allowed[place(moves.ib_link_id), place(moves.ob_link_id)] = True
    allowed |= (heads[:, None] == tails) & (tails[:, None] != heads) & ~np.isin(tails, moves.node_id)
    g, (before, after), end = (
        kpaths.read_graph(folder, turns=True, through_zones=False),
        np.nonzero(allowed),
        len(links),
    )
    passable = ~np.isin(tails[after], g.no_through)
    pairs, changed = np.random.default_rng(1).choice(g.nodes, (12, 2), replace=False), 0
    for (source, target), shared in zip(pairs, g.prepare().batch(*pairs.T, 10)):
        inner = passable & ~np.isin(tails[after], [source, target])
        first, last = np.flatnonzero(tails == source), np.flatnonzero(heads == target)
        rows = np.r_[before[inner], np.full(len(first), end), last].astype(np.int32)
        columns = np.r_[after[inner], first, np.full(len(last), end + 1)].astype(np.int32)
        matrix = scipy.sparse.csr_array((np.r_[lengths, 0, 1.0][columns], (rows, columns)), shape=(end + 2, end + 2))
        paths = g.k_shortest_paths(source, target, 10)
        for found in (paths, shared):
            np.testing.assert_allclose(found.costs, yen(matrix, end, end + 1, 10) - 1)
        assert all(allowed[path.edges[:-1], path.edges[1:]].all() for path in paths)
        changed += paths != kpaths.read_graph(folder, through_zones=False).k_shortest_paths(source, target, 10)
    assert changed


def best_costs(write, table):
    g = kpaths.read_graph(MISREAD / "links.csv", turns=write("turns.csv", table.replace(" / ", "\n") + "\n"))
    return [g.k_shortest_paths(1, target, 1).costs[0] for target in (3, 4)]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("from,via,to,restriction,cost / 1,2,3,No restriction,2", [4, 2]),
        ("from,via,to,restriction,cost / 1,2,3,no_turn_on_red,2", [4, 2]),
        ("from,via,to,cost,control / 1,2,3,2,no_control / 1,2,4,1,no_control", [4, 3]),
        ("from,via,to,restriction,cost / 1,2,3,prohibited,0", [7, 2]),
        ("from,via,to,type,cost / 1,2,3,no_left_turn,0 / 1,2,4,give_way,1", [8, 3]),
        ("from,via,to,restriction / 1,2,4,none / 1,2,3,no_left_turn", [7, 2]),
        ("ib_link_id,ob_link_id,restriction / 1,2,no_left_turn", [7, 2]),
        ("rid,to_cost,target_id,from_edge,via_path / 1,100,2,1,", [7, 2]),
    ],
)
def test_only_words_that_mean_a_ban_are_one(write, table, expected):
    assert best_costs(write, table) == expected


def test_a_ban_that_overrides_a_cost_warns_and_so_does_an_empty_restriction(write):
    with pytest.warns(kpaths.GuessWarning, match="1 rows that have a cost are bans"):
        assert best_costs(write, "from,via,to,type,cost / 1,2,3,no_left_turn,2") == [7, 2]
    with pytest.warns(kpaths.GuessWarning, match="a row with '' in 'restriction' is a ban"):
        assert best_costs(write, "from,via,to,restriction / 1,2,3,") == [7, 2]


def test_further_edges_in_pgroutings_older_layout_are_refused(write):
    with pytest.raises(kpaths.FormatError, match=r"line 2.* three edges or more"):
        best_costs(write, "rid,to_cost,target_id,from_edge,via_path / 1,100,2,3,1")
