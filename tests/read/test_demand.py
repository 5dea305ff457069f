"""Files of demand, and the command that assigns them."""

import csv

import matplotlib.image
import numpy as np
import pandas as pd
import pytest

import kpaths
from support import CLUSTER, HERE, MISREAD

RING = kpaths.Graph([1, 2, 3, 4], [2, 3, 4, 1], zones=[1, 2, 3])
TRIPS = {(1, 2): 5.5, (2, 2): 1, (3, 1): 7}
SQUARE = HERE / "samples/square_net.tntp", HERE / "samples/square_trips.tntp"


def trips(file, g=RING, **options):
    sources, targets, demand = kpaths.read_demand(file, g, **options)
    return dict(zip(zip(sources, targets), demand))


@pytest.mark.parametrize(
    "text",
    [
        "<END OF METADATA>\nOrigin 1\n2 : 5.5; 3 : 0;\nOrigin 2\n2 : 1;\nOrigin 3\n1 : 7;\n",
        "origin,destination,volume\n1,2,5.5\n2,2,1\n3,1,7\n",
        "trip_id;trip_time;AM trips;o_zone_id;d_zone_id\n1;9;5,5;1;2\n2;9;1;2;2\n3;9;7;3;1\n",
        ",1,2,3\n1,0,5.5,0\n2,0,1,0\n3,7,0,0\n",
        "O/D\t3\t1\t2\n2\t\t\t1\n1\t\t\t5.5\n3\t\t7\t\n",
        "0,1,2,3\n1,0,5.5,0\n2,0,1,0\n3,7,0,0\n",
        "1,2,3\n0,5.5,0\n0,1,0\n7,0,0\n",
        '"1" "2" "3"\n"1" 0 5.5 0\n"2" 0 1 0\n"3" 7 0 0\n',
        "AM peak, cars\n,Row Labels,1,2,Productions\n"
        ",1,,5.5,5.5\n,2,,1,1\n,3,7,,7\n,Attractions,7,6.5,13.5\n,A survey,,,\n",
        "0 5.5 0\n0 1 0\n7 0 0\n",
        ",o_zone_id,1,2\n0,1,0,5.5\n1,2,0,1\n2,3,7,0\n",
        "zone,Total,1,2\nTotal,13.5,7,6.5\n1,5.5,0,5.5\n2,1,0,1\n3,7,7,0\n",
        "zone,1,2,3,Total\n1,0,5.5,0,5.5\n2,0,1,0,1\n3,7,0,0,7\nTotal,7,6.5,0,13.5\n",
    ],
)
def test_every_shape_gives_the_same_trips(write, text):
    assert trips(write("demand.txt", text)) == TRIPS


def test_parquet_and_workbooks(tmp_path):
    pairs = pd.DataFrame([(*pair, volume) for pair, volume in TRIPS.items()], columns=["from", "to", "flow"])
    pairs.to_parquet(tmp_path / "pairs.parquet")
    pairs.pivot(index="from", columns="to", values="flow").reindex(columns=[1, 2, 3]).to_excel(tmp_path / "matrix.xlsx")
    assert trips(tmp_path / "pairs.parquet") == trips(tmp_path / "matrix.xlsx") == TRIPS
    pairs.assign(flow=[1, None, 2]).to_parquet(tmp_path / "pairs.parquet")
    with pytest.raises(kpaths.FormatError, match="row 1: the 'flow' is empty"):
        trips(tmp_path / "pairs.parquet")


def test_a_few_pairs_are_no_matrix_and_ids_are_no_trips(write):
    g = kpaths.Graph(range(1, 5), range(2, 6), no_through=[1, 2, 3, 4])
    assert trips(write("d.csv", "1,2,100\n3,2,50\n"), g) == {(1, 2): 100, (3, 2): 50}
    assert trips(write("d.csv", "0,1,2,3\n1,0,10,0\n2,0,0,0\n3,50,0,0\n"), g) == {(1, 2): 10, (3, 1): 50}
    with pytest.warns(kpaths.GuessWarning, match="first row or column is taken as trips"):
        trips(write("d.csv", "1,2,3,4\n" + "0,9,9,9\n" * 3), g)
    with pytest.warns(kpaths.GuessWarning, match="5 is no zone"):
        trips(write("d.csv", "o_zone,d_zone,trips\n1,5,9\n"), g)
    with pytest.warns(kpaths.GuessWarning, match="is for 2 zones, and the network has 4"):
        trips(SQUARE[1], g)


@pytest.mark.parametrize("cell", ["#REF!", "=5*2"])
def test_a_cell_that_failed_is_not_quietly_no_trips(tmp_path, cell):
    with pd.ExcelWriter(file := tmp_path / "trips.xlsx") as book:
        for name, value in {"am": 4, "pm": cell}.items():
            pd.DataFrame([[0, value], [3, 0]], [1, 2], [1, 2]).to_excel(book, sheet_name=name, startrow=2, startcol=1)
    assert trips(file, layer="am") == {(1, 2): 4, (2, 1): 3}
    with pytest.warns(kpaths.GuessWarning, match="read as empty: 'D4'"):
        assert trips(file, layer="pm") == {(2, 1): 3}


def test_guesses_are_named_and_can_be_settled(write):
    file = write("d.csv", "1,2,5.5\n2,2,1\n3,1,7\n")
    with pytest.warns(kpaths.GuessWarning, match="could be a matrix; format="):
        assert trips(file) == TRIPS
    assert (trips(file, format="pairs"), len(trips(file, format="matrix"))) == (TRIPS, 9)
    file = write("d.csv", "from,to,menge\n1,2,5.5\n2,2,1\n3,1,7\n")
    with pytest.warns(kpaths.GuessWarning, match="'menge' is taken as the volume"):
        assert trips(file) == TRIPS
    assert trips(file, volume="menge") == TRIPS
    assert trips(write("d.csv", "from,to,trips\n1,2,\n2,1,4\n"), missing_volume=0) == {(1, 2): 0, (2, 1): 4}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,trips\n1,2,3\n2,1,-4\n", "line 3: the 'trips' is -4"),
        ("from,to,trips\n1,2,inf\n", "line 2: the 'trips' is inf"),
        ("from,to,trips\n1,2,3\n2,1,\n", "line 3: the 'trips' is empty or NaN; .*--missing-volume 0"),
        ("from,to,trips\n1,2,3\n2,1,many\n", "line 3: the 'trips' 'many' is not a number"),
        ("from,to,car,truck\n1,2,3,4\n", "any of 'car', 'truck'; name one with volume="),
        ("from,to,distance\n1,2,3\n", "no column holds the trips"),
        (",2,1\n1,0,0\n2,0,-1\n", "line 3: the volume from 2 to 1 is -1"),
        (",1,2,3\n1,0,1,1\n1,0,1,1\n", "two rows of the matrix have the id 1"),
        (",1,,3\n1,0,1,1\n2,0,1,1\n", "line 1: column 3 has trips, and no id"),
        ("trip,from,to,persons\n101,1,2,3\n", "any of 'trip', 'persons'"),
        ("from,to,total_km,cars\n1,2,9,3\n", "any of 'total_km', 'cars'"),
        ('from,to,trips\n1,2,"1,200"\n', "--demand-decimal"),
        ("0,1,1,1,1\n" * 5, "5 rows without names, and the network has 3"),
        ("<END OF METADATA>\nOrigin 1\n2 : -5;\n", "line 3: .*'2 : -5'"),
    ],
)
def test_bad_files(write, text, message):
    with pytest.raises(kpaths.FormatError, match=message):
        trips(write("demand.csv", text))


def test_the_command_writes_loads_a_summary_and_a_picture(cli, tmp_path):
    files = {"-o": "loads.csv", "--pairs-output": "pairs.parquet", "--plot": "loads.png"}
    outputs = [word for flag, name in files.items() for word in (flag, tmp_path / name)]
    code, out, err = cli("assign", *SQUARE, "-k", 3, *outputs, "--select-edges", 0, "--progress")
    assert code == 0 and "2/2" in err
    assert out.splitlines()[1:] == [
        "pairs:            2 (1 ok, 1 unreachable)",
        "trips assigned:   20",
        "trips unassigned: 10.5 (10.5 without a path)",
        "trips selected:   20",
        "mean cost:        1",
        "routes per pair:  1",
    ]
    assert pd.read_csv(tmp_path / "loads.csv")["flow"].tolist() == [20, 0, 0, 0, 0]
    assert pd.read_parquet(tmp_path / "pairs.parquet")["unassigned"].tolist() == [0, 10.5]
    red, green = matplotlib.image.imread(tmp_path / "loads.png").transpose(2, 0, 1)[:2]
    assert np.sum((red > 0.7) & (green < 0.2)) > 2000


def test_link_ids_are_kept_and_stay_text(cli, write, tmp_path):
    links = write("g.csv", "link_id,from,to,cost,directed\n=A1,-a,b,1,false\n007,b,c,1,true\n")
    demand = write("d.csv", "from,to,trips\nb,-a,2\n-a,c,3\n")
    for name in ("loads.csv", "loads.parquet"):
        assert cli("assign", links, demand, "-o", tmp_path / name)[0] == 0
    assert list(csv.reader((tmp_path / "loads.csv").read_text().splitlines())) == [
        ["edge", "link_id", "source", "target", "forward", "backward", "flow"],
        ["0", "'=A1", "'-a", "b", "3.0", "2.0", "5.0"],
        ["1", "007", "b", "c", "3.0", "0.0", "3.0"],
    ]
    assert pd.read_parquet(tmp_path / "loads.parquet")["link_id"].tolist() == ["=A1", "007"]


def test_the_command_refuses_before_it_works_or_overwrites(cli, write, tmp_path):
    links, demand = (
        write("net/link.csv", "from_node_id,to_node_id,length\n1,2,1\n"),
        write("d.csv", "o,d,trips\n1,9,1\n"),
    )
    for outputs, message in {
        (demand,): "is an input",
        (links,): "is an input",
        (tmp_path / "loads.xlsx",): "ends in .csv or .parquet",
        (tmp_path / "no/loads.csv",): "there is no folder",
        (tmp_path / "a.csv", "--pairs-output", tmp_path / "a.csv"): "a file each",
        (tmp_path / "a.csv", "--plot", tmp_path / "a.gif"): "--plot needs a name",
        (tmp_path / "a.csv",): "d.csv, line 2: unknown nodes",
    }.items():
        code, _, err = cli("assign", links.parent, demand, "-o", *outputs)
        assert code == 1 and message in err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["d.csv", "net"]


def test_zones_of_many_nodes_on_a_cluster(cli, data, tmp_path):
    from distributed import LocalCluster

    words = ["assign", data / "gmns/asu", data / "gmns/asu/demand.csv", "-k", 3, "--scale", 0.01, "--missing-volume", 0]
    assert cli(*words, "-o", tmp_path / "local.csv", "--pairs-output", tmp_path / "pairs.csv")[0] == 0
    with LocalCluster(n_workers=1, threads_per_worker=2, **CLUSTER) as cluster:
        assert cli(*words, "-o", tmp_path / "cluster.csv", "--scheduler", cluster.scheduler_address)[0] == 0
    assert (tmp_path / "local.csv").read_bytes() == (tmp_path / "cluster.csv").read_bytes()
    asked, found = pd.read_csv(data / "gmns/asu/demand.csv").fillna(0), pd.read_csv(tmp_path / "pairs.csv")
    assert np.array_equal(found[["source_zone", "target_zone", "demand"]], asked[["o_zone_id", "d_zone_id", "volume"]])


def test_no_trip_passes_through_a_zone(data):
    g = kpaths.read_graph(data / "tntp/Anaheim_net.tntp")
    sources, targets, demand = kpaths.read_demand(data / "tntp/Anaheim_trips.tntp", g)
    loads = g.assign(sources, targets, demand, 5, max_overlap=0.8)
    assert (demand.sum(), loads.unassigned.sum()) == (pytest.approx(104694.4), 0)
    np.testing.assert_allclose(np.bincount(g.tails, loads.flow)[g.zones], np.bincount(sources, demand)[g.zones])


def test_ends_are_never_what_is_left_over(write):
    assert trips(MISREAD / "agents.csv", volume="rows") == {(1, 3): 1, (1, 4): 1}
    for header in ("agent_id,home_nid,work_nid,hour,quarter", "hour,quarter,agent_id,home_id,work_id"):
        file = write("d.csv", f"{header}\n1,2,3,4,1\n")
        for read in (kpaths.read_graph, lambda file: trips(file, volume="rows")):
            with pytest.raises(kpaths.FormatError, match=r"name the source and target columns .* found: .*'hour'"):
                read(file)
    with pytest.warns(kpaths.GuessWarning, match="trips go from 'home' to 'work', though their names are unusual"):
        assert trips(write("d.csv", "trip_id,home,work\n1,2,3\n"), volume="rows") == {(2, 3): 1}


def test_a_list_of_single_trips(write):
    with pytest.raises(kpaths.FormatError, match=r"volume='rows' \(--volume-column rows\) if each row is one trip"):
        trips(MISREAD / "trip_list.csv")
    assert kpaths.read_demand(MISREAD / "trip_list.csv", RING, volume="rows").demand.tolist() == [1, 1, 1]
    assert trips(write("d.csv", "from,to,rows\n1,2,7\n"), volume="rows") == {(1, 2): 7}


def test_sums_and_row_numbers_around_a_matrix(write):
    g = kpaths.read_graph(MISREAD / "links.csv")
    assert trips(MISREAD / "totals.csv", g) == {(1, 3): 5, (1, 4): 7, (2, 3): 1, (2, 4): 2}
    assert trips(MISREAD / "numbered_matrix.csv", g) == {(1, 3): 5.5, (1, 4): 7, (3, 4): 2, (4, 3): 1}
    assert trips(write("d.csv", '"","zone","3","4"\n"1",2,5,7\n"2",1,0,1\n'), g) == {(2, 3): 5, (2, 4): 7, (1, 4): 1}
    assert ("1", "Oi") in {
        tuple(map(str, pair)) for pair in trips(write("d.csv", "zone,3,4,Oi\n1,5,7,20\n2,1,2,3\n"), g)
    }


def test_a_few_trips_to_an_unknown_zone_are_no_total(write):
    assert trips(write("trips.csv", "zone,2,3,Ext\n1,0.2,0.1,0.6\n2,0.1,0.2,0.1\n"))[1, "Ext"] == 0.6


def test_trips_by_period_keep_their_volume(write):
    with pytest.warns(kpaths.GuessWarning, match="'cars' is taken as the volume"):
        assert trips(write("trips.csv", "origin,destination,period,cars\n1,3,AM,5\n1,2,PM,7\n")) == {
            (1, 3): 5,
            (1, 2): 7,
        }
