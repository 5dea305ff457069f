"""Pairs that name zones."""

import json
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kpaths
from support import HERE, MISREAD, STORED

CASES = HERE / "cases/files"
LINKS = "from_node_id,to_node_id,directed,length\n" + "".join(f"{node},{node + 1},0,{node}\n" for node in range(1, 5))
#: Along a line of five nodes, zone 1 has a centroid and another node, and zone 2 two nodes.
NODES = "node_id,zone_id,node_type\n1,2,\n2,2,\n3,,\n4,1,\n5,1,Ｃentroid\n"


@pytest.fixture
def town(write):
    write("town/node.csv", NODES)
    return write("town/link.csv", LINKS).parent


@pytest.fixture
def batch(cli, tmp_path):
    def run(*words, name="out.csv"):
        code, _, errors = cli("batch", *words, "-o", out := tmp_path / name)
        assert code == 0, errors
        rows = pd.read_csv(out, converters={"nodes": json.loads}) if out.suffix else pd.read_parquet(out)
        return rows.sort_values("pair"), errors

    return run


def test_zone_ids_are_not_node_ids(batch):
    rows, errors = batch(CASES / "zones", CASES / "zones/demand.csv")
    assert rows[["cost", "nodes", "source_zone", "target_zone"]].values.tolist() == [[7, [3, 4], 1, 2]]
    assert "2 from and to any of their nodes" in errors


@pytest.mark.parametrize("name", ["out.csv", "out"])
def test_all_pairs_go_through_a_centroid_where_there_is_one(town, batch, cli, tmp_path, name):
    cli("prepare", town, "-o", saved := tmp_path / "town.kpaths")
    rows, errors = batch(saved, "--all-pairs", name=name)
    assert rows[["source_zone", "target_zone", "source", "target", "cost"]].values.tolist() == [
        [1, 2, 5, 2, 9],
        [2, 1, 2, 5, 9],
    ]
    assert "1 through their centroids and 1 from and to any" in errors


@pytest.mark.filterwarnings("default::kpaths.GuessWarning")
def test_the_names_of_the_columns_or_a_flag_say_what_pairs_are(town, batch, write, cli):
    def first(header, *flags):
        rows, errors = batch(town, write("pairs.csv", f"{header}\n1,2\n"), *flags, name=f"{header}{flags}.csv")
        return rows.nodes[0], "could be zones" in errors

    assert first("orig_taz,dest_taz") == first("from,to", "--pairs-are", "zones") == ([5, 4, 3, 2], False)
    assert first("from_node,to_node") == first("o_zone,d_zone", "--pairs-are", "nodes") == ([1, 2], False)
    assert first("from_node,to_zone") == ([1], False)
    assert first("origin,destination") == ([1, 2], True)
    errors = cli("batch", town, write("pairs.csv", "o_zone,d_zone\n1,2\n2,3\n"), "-o", town / "out")[2]
    assert "line 3: there is no zone '3'" in errors


def test_a_flag_lets_routes_through_centroids(cli):
    routes = (
        cli("route", CASES / "centroid", 2, 3, "--format", "json", *flag)[1] for flag in ([], ["--through-zones"])
    )
    assert [json.loads(text)[0]["cost"] for text in routes] == [9, 2]


def test_a_few_zones_that_hold_their_own_id_are_no_rule(town, write):
    write("town/node.csv", "node_id,zone_id\n1,1.0\n2,2.0\n3,4.0\n4,2.0\n5,NA\n")
    g = kpaths.read_graph(town)
    assert {zone: g.zone(zone).nodes.tolist() for zone in g.zone_ids} == {1: [1], 2: [2, 4], 4: [3]}


def test_zones_from_python(town):
    for g in (kpaths.read_graph(town), kpaths.load(STORED / "zones-v2.kpaths")):
        assert (g.zone_ids.tolist(), g.zone(2).nodes.tolist(), g.no_through.tolist()) == ([1, 2], [1, 2], [5])
        result = g.batch([g.zone(2), 3], g.zone(1), 1)
        assert result.to_arrow()["source_zone"].to_pylist() == result.to_pandas()["source_zone"].tolist() == [2, None]
    with pytest.raises(kpaths.NodeNotFoundError, match="no zone 3"):
        g.zone(3)


def test_asu_is_routed_between_the_nodes_of_its_zones(data, batch):
    folder = data / "gmns/asu"
    rows, errors = batch(folder, folder / "demand.csv", name="out")
    zone_of, asked = pd.read_csv(folder / "node.csv").set_index("node_id").zone_id, pd.read_csv(folder / "demand.csv")
    found = rows[rows.status == "ok"]
    assert len(rows) == 2025 and "45 from and to any" in errors
    roads = nx.MultiDiGraph()
    roads.add_nodes_from(zone_of.index)
    roads.add_weighted_edges_from(pd.read_csv(folder / "link.csv")[["from_node_id", "to_node_id", "length"]].values)
    reach = {
        z: pd.Series(nx.multi_source_dijkstra_path_length(roads, set(nodes)))
        for z, nodes in zone_of.groupby(zone_of).groups.items()
    }
    best = {z: costs.groupby(zone_of[costs.index].values).min() for z, costs in reach.items()}
    np.testing.assert_allclose(rows.cost, [best[o].get(d, np.nan) for o, d in zip(asked.o_zone_id, asked.d_zone_id)])
    assert zone_of[found.source].tolist() == asked.o_zone_id[found.pair].tolist() == found.source_zone.tolist()
    assert zone_of[found.target].tolist() == asked.d_zone_id[found.pair].tolist()


def test_lima_is_routed_between_the_nodes_of_its_zones_ids(data, batch):
    folder = data / "gmns/lima"
    rows, errors = batch(folder, folder / "demand.csv", "--no-through-zones", name="out")
    zones = {*rows.source, *rows.target}
    assert len(zones) == 417 and all(zones.isdisjoint(nodes[1:-1]) for nodes in rows.nodes.dropna())
    assert rows[["source", "target"]].values.tolist() == pd.read_csv(folder / "demand.csv").values[:, :2].tolist()
    with pytest.warns(kpaths.GuessWarning, match="routes may pass through 394 zones"):
        assert "the node of the same id" in errors and len(kpaths.read_graph(folder).zones) == 394


CENTROIDS = MISREAD / "centroids"


@pytest.mark.filterwarnings("always::kpaths.GuessWarning")
@pytest.mark.parametrize(
    "nodes",
    [
        (CENTROIDS / "node.csv").read_text(),
        "node_id,zone_id\n1,a\n2,b\n3,c\n11,\n12,\n",
        "node_id,zone_id\n1,1\n2,2\n3,3\n11,0\n12,-1\n",
        None,
    ],
)
def test_zones_that_routes_pass_through_get_a_warning_and_a_flag(write, batch, nodes):
    folder = write("net/link.csv", (CENTROIDS / "link.csv").read_text()).parent
    if nodes:
        write("net/node.csv", nodes)
    demand = write("demand.csv", "o_zone,d_zone\n" + ("a,b\nc,b\n" if nodes and ",a" in nodes else "1,2\n3,2\n"))
    rows, errors = batch(folder, demand)
    assert rows.cost[0] == 4 and "routes may pass through" in errors and "--no-through-zones" in errors
    rows, errors = batch(folder, demand, "--no-through-zones", name="closed.csv")
    assert rows.cost[0] == 12 and "warning" not in errors
    assert "warning" not in batch(folder, demand, "--through-zones", name="open.csv")[1]


@pytest.mark.parametrize(
    "demand",
    ["zone,1,2,3\n1,0,9,0\n2,0,0,0\n3,0,0,0\n", "<NUMBER OF ZONES> 3\n<END OF METADATA>\nOrigin 1\n2 : 9;\n"],
)
def test_the_flag_closes_zones_that_have_no_trips(write, cli, tmp_path, demand):
    files = write("roads.csv", (CENTROIDS / "link.csv").read_text()), write("demand.txt", demand)
    code, output, _ = cli("assign", *files, "-k", "1", "-o", tmp_path / "loads.csv", "--no-through-zones")
    assert code == 0 and re.search(r"mean cost\W+12\b", output)


def test_the_keyword_for_that_and_other_formats(write, tmp_path):
    links = "".join(f"{u} {v} 0 0 {w}\n" for u, v, w in [(1, 4, 1), (4, 5, 10), (5, 2, 1), (4, 3, 1), (3, 5, 1)])
    for file in (CENTROIDS, write("a.tntp", f"<NUMBER OF ZONES> 3\n<END OF METADATA>\n{links}")):
        with pytest.warns(
            kpaths.GuessWarning, match=r"1 of 3 best routes .*through_zones=False \(--no-through-zones\)"
        ):
            kpaths.read_graph(file)
        graphs = [kpaths.read_graph(file, through_zones=through) for through in (False, True)]
        assert [g.k_shortest_paths(1, 2, 1).costs[0] for g in graphs] == [12, 4]
    graphs[0].save(saved := tmp_path / "closed.kpaths")
    assert kpaths.read_graph(saved, through_zones=False).no_through.tolist() == [1, 2, 3]
    with pytest.raises(kpaths.QueryError, match="through_zones cannot be changed"):
        kpaths.read_graph(saved, through_zones=True)
