"""Further columns that a graph keeps."""

import io
import math
import pickle
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kpaths
from support import HERE, STORED, edges_of, layer

TABLES = {
    "plain": "from,to,weight,km\n1,2,1,5\n2,3,2,6\n",
    "directions": "from,to,dir,weight,km\n1,2,0,1,5\n2,3,-1,2,6\n",
    "both by direction": "from,to,dir,weight_ab,weight_ba,km_ab,km_ba\n1,2,0,1,3,5,7\n2,3,-1,,2,,6\n3,4,1,1,,8,\n",
    "the attribute alone": "from,to,dir,weight,km_ab,km_ba\n1,2,0,1,5,7\n2,3,-1,2,,6\n3,4,1,1,8,\n",
    "closed": "from,to,allowed_uses,weight,km\n1,2,auto,1,5\n2,3,walk,2,\n",
}


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("form", ["csv", "parquet", "frame"])
def test_each_is_read_as_it_would_be_as_the_weight(name, form, write, tmp_path):
    frame, options = pd.read_csv(io.StringIO(TABLES[name])), {"use": "auto"} if name == "closed" else {}
    frame.to_parquet(tmp_path / "g.parquet")
    source = {"csv": write("g.csv", TABLES[name]), "parquet": tmp_path / "g.parquet", "frame": frame}[form]
    read = kpaths.Graph.from_dataframe if form == "frame" else kpaths.read_graph
    g = read(source, weight="weight", attributes=["km"], **options)
    assert edges_of(g.with_weights(g.attributes["km"])) == edges_of(read(source, weight="km", **options))


def test_one_value_serves_both_edges_of_a_row(write):
    file = write("g.csv", "source,target,cost,reverse_cost,km\n1,2,1,3,5\n2,3,-1,2,6\n")
    for attributes in (["km"], "km", {"km": [5, 6]}, {"km": [5, 6, 5]}):
        assert kpaths.read_graph(file, weight="cost", attributes=attributes).attributes["km"].tolist() == [5, 6, 5]
    g = kpaths.read_graph(file, weight="km", attributes=["cost", "hops"])
    assert g.cost_matrix([2, 3], [1], "cost").tolist() == [[3], [5]] and g.attributes["hops"].tolist() == [1, 1, 1]


def test_a_two_way_edge_cannot_hold_two_values(write):
    file = write("g.csv", "from,to,weight,km_ab,km_ba\n1,2,1,5,7\n")
    with pytest.raises(kpaths.FormatError, match="'km' differs by direction"):
        kpaths.read_graph(file, directed=False, attributes=["km"])


@pytest.mark.parametrize("weight", ["minutes", "metres", "hops"])
def test_split_lines_share_it_out(weight):
    shapes = ["LINESTRING (0 0, 10 0, 40 0)", "MULTILINESTRING ((10 0, 10 10), (50 0, 50 30))"]
    frame = layer(shapes, minutes_ab=[4, 8], minutes_ba=[8, 8], toll=[2, 4], dir=0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        g = kpaths.Graph.from_geodataframe(
            frame, weight=weight, join="vertices", attributes=["toll", "metres", "minutes"]
        )
        own = kpaths.Graph.from_geodataframe(frame, weight="minutes", join="vertices", attributes={"toll": [2, 4]})
    lengths = np.linalg.norm(g.coordinates[g.tails] - g.coordinates[g.heads], axis=1)
    np.testing.assert_allclose(g.attributes["metres"], lengths)
    np.testing.assert_allclose(g.attributes["toll"], lengths / 40 * np.array([2, 4])[list(g.edge_labels)])
    assert g.attributes["minutes"].tolist() == own.weights.tolist()
    assert g.attributes["toll"].tolist() == own.attributes["toll"].tolist()


def test_other_formats_and_libraries(tmp_path):
    peer = nx.DiGraph([(1, 2, {"weight": 1, "km": 5}), (2, 3, {"weight": 2, "km": 6})])
    nx.write_graphml(peer, tmp_path / "g.graphml")
    nx.write_gml(peer, tmp_path / "g.gml")
    for g in (
        kpaths.Graph.from_networkx(peer, attributes=["km"]),
        kpaths.Graph.from_igraph(igraph.Graph.from_networkx(peer), attributes=iter(["km"])),
        kpaths.Graph.from_edges(peer.edges, attributes=pd.DataFrame({"km": [5, 6]})),
        kpaths.Graph.from_scipy(nx.to_scipy_sparse_array(peer), attributes={"km": [5, 6]}),
        *(kpaths.read_graph(tmp_path / name, attributes=["km"]) for name in ("g.graphml", "g.gml")),
    ):
        assert g.attributes["km"].tolist() == [5, 6]
    for name, column in (("square_net.tntp", "length"), ("model", "minutes")):
        g, weighed = (
            kpaths.read_graph(HERE / "samples" / name, **how)
            for how in ({"weight": "hops", "attributes": [column]}, {"weight": column})
        )
        assert g.attributes[column].tolist() == weighed.weights.tolist()


def test_they_stay_with_the_graph(tmp_path):
    given = np.array([5, math.inf])
    g = kpaths.Graph([1, 2], [2, 3], attributes={"km": given, "ö x": [-1, 0]})
    given[0] = 0
    g.save(tmp_path / "g.kpaths")
    assert (tmp_path / "g.kpaths").read_bytes()[8] == 3
    stored = [kpaths.load(file) for file in (tmp_path / "g.kpaths", STORED / "attributes-v3.kpaths")]
    for other in (
        g.with_weights([2, 2]),
        g.with_turns([], [], []),
        g.prepare(),
        pickle.loads(pickle.dumps(g)),
        *stored,
    ):
        assert {name: own.tolist() for name, own in other.attributes.items()} == {"km": [5, math.inf], "ö x": [-1, 0]}
        assert not other.attributes["km"].flags.writeable


def test_blanks_have_a_value_of_their_own(write, cli):
    file = write("g.csv", "from,to,time,toll\n1,2,1,\n2,3,,2\n")
    g = kpaths.read_graph(file, weight="time", attributes=["toll"], missing_weight=math.inf, missing_attribute=0)
    assert (g.weights.tolist(), g.attributes["toll"].tolist()) == ([1, math.inf], [0, 2])
    route = "route", write("h.csv", "from,to,time,toll\n1,2,1,\n"), 1, 2, "--weight", "time", "--sums", "toll"
    assert "--missing-attribute" in cli(*route)[2]
    assert '"toll": null' in cli(*route, "--missing-attribute", "inf", "--format", "json")[1]


def test_a_negative_that_means_closed_is_not_added_up(write):
    file = write("g.csv", "from,to,dir,km,time_ab,time_ba\n1,2,0,1,1,-1\n")
    with pytest.warns(kpaths.GuessWarning, match="'time_ba' is inf on 1 edges"):
        g = kpaths.read_graph(file, weight="km", negative="closed", attributes=["time"])
    assert g.attributes["time"].tolist() == [1, math.inf]


def test_a_doubtful_negative_cost_is_found_in_its_own_column(write):
    file = write("g.csv", "from,to,dir,km,cost_ab,cost_ba\n1,2,0,1,1,-1\n")
    with pytest.warns(kpaths.GuessWarning, match="a negative 'cost_ba'"):
        g = kpaths.read_graph(file, weight="km", attributes=["cost"])
    assert g.attributes["cost"].tolist() == [1, -1]
    with pytest.warns(kpaths.GuessWarning, match="a negative 'cost_ba'"):
        assert kpaths.read_graph(file, weight="cost_ab").weights.tolist() == [1, -1]


def test_a_rate_that_is_shared_out_brings_a_warning():
    frame = layer(["LINESTRING (0 0, 10 0, 40 0)", "LINESTRING (10 0, 10 10)"], maxspeed=[50, 30])
    with pytest.warns(kpaths.GuessWarning, match="'maxspeed' is shared out"):
        g = kpaths.Graph.from_geodataframe(frame, weight="metres", join="vertices", attributes=["maxspeed"])
    assert frame["maxspeed"].loc[g.edge_labels[:]].tolist() == [50, 30, 50]


def test_bad_input(write):
    file = write("g.csv", "from,to,weight,km,name\n1,2,1,,a\n")
    for call, message in [
        (lambda: kpaths.read_graph(file, attributes=["kn"]), "'kn'.*'km'"),
        (lambda: kpaths.read_graph(file, attributes=["km"]), "line 2.*'km' is empty"),
        (lambda: kpaths.read_graph(file, attributes=["name"]), "line 2.*'name'"),
        (lambda: kpaths.read_graph(file, attributes=5), "list of names"),
        (lambda: kpaths.read_graph(HERE / "samples/square.gr", attributes=["km"]), "no columns"),
        (lambda: kpaths.Graph([1], [2], attributes=["km"]), "must map each name"),
        (lambda: kpaths.Graph([1], [2], attributes={"km": [1, 2]}), "'km' needs a number for each edge"),
        (lambda: kpaths.Graph([1], [2], attributes={"km": [math.nan]}), r"'km' of edge 0 \(1 -> 2\) is missing"),
        (lambda: kpaths.Graph([1], [2], attributes={1: [1]}), "must be a string"),
    ]:
        with pytest.raises(kpaths.KPathsError, match=message):
            call()
