import csv
import io
import json
import subprocess
import sys

import pandas as pd
import pytest

import kpaths
from support import HERE, MISREAD, STORED

SAMPLES = HERE / "samples"
SQUARE = SAMPLES / "square.gr"


def test_demo_and_info(cli):
    demo = cli("demo")[1]
    overlaps = [float(line.split()[3]) for line in demo.splitlines() if " > " in line]
    assert "1,000 shortest loopless paths" in demo and len(overlaps) == 5 and max(overlaps) <= 0.8
    code, out, _ = cli("info", SAMPLES / "square_net.tntp")
    facts = {name: value.strip() for name, value in (line.split(":", 1) for line in out.splitlines())}
    assert (code, facts["nodes"], facts["zones"], facts["weight"]) == (0, "5", "2", "free_flow_time, 1 to 9")


def test_the_formats_of_route(cli):
    def route(form):
        return cli("route", SQUARE, 1, 4, "-k", 2, "--format", form)[1]

    assert route("table").splitlines() == [
        "rank  cost  hops  nodes",
        "   1     2     2  1 > 2 > 4",
        "   2     4     2  1 > 3 > 4",
    ]
    assert json.loads(route("json"))[1] == {"rank": 2, "cost": 4, "nodes": [1, 3, 4], "edges": [2, 3]}
    assert list(csv.reader(io.StringIO(route("csv"))))[2] == ["2", "4", "[1,3,4]", "[2,3]"]
    feature = json.loads(route("geojson"))["features"][0]
    assert feature["geometry"] == {"type": "LineString", "coordinates": [[-73, 41], [-73, 41.01], [-72.99, 41.01]]}
    projected = json.loads(cli("route", SAMPLES / "gmns", 1, 4, "--format", "geojson")[1])
    assert projected["crs"]["properties"]["name"].endswith("EPSG::3735")


def test_routes_that_differ_show_how_much(cli, write):
    file = write("g.csv", "from,to,cost\ns,a,2\na,t,2\na,t,3\ns,t,8\n")

    def route(*flags):
        return cli("route", file, "s", "t", "--max-overlap", *flags)

    assert route(0.5)[1:] == (
        "rank  cost  stretch  overlap  hops  nodes\n"
        "   1     4    1.000    0.000     2  s > a > t\n"
        "   2     5    1.250    0.500     2  s > a > t\n"
        "   3     8    2.000    0.000     1  s > t\n",
        "",
    )
    second = json.loads(route(0.5, "--format", "json")[1])[1]
    assert (second["stretch"], second["overlap"], second["lower_bound"]) == (1.25, 0.5, 5)
    assert route(0.5, "--format", "csv")[1].splitlines()[2].endswith(",1.25,0.5,5")
    assert route(0.4)[2] == "kpaths: 2 routes of 3: no more exist within the limits\n"
    assert route(0.4, "--max-cost", 1)[2] == "kpaths: there is no allowed path from 's' to 't'\n"
    assert route(50)[::2] == (1, "kpaths: error: max_overlap must be from 0 to 1, such as 0.5 for half, not 50.0\n")


def test_a_heuristic_says_what_it_has_not_proven(cli, tmp_path):
    kpaths.generators.grid(9, 9, seed=1).save(tmp_path / "g")
    code, _, err = cli("route", tmp_path / "g", 0, 80, "-k", 50, "--max-overlap", 0.2, "--effort", "fast")
    assert code == 0 and "of 50: no more were found, though more may exist" in err and "each route costs at most" in err


def test_natural_routes(cli, tmp_path, write):
    kpaths.generators.grid(9, 9, seed=1).save(grid := tmp_path / "g")
    for routes, count in (("alternatives", 3), ("choice_set", 10), ("cheapest", 1)):
        code, out, err = cli("route", grid, 0, 80, "--routes", routes)
        assert (code, len(out.splitlines()) - 1, "overlap" in out, err) == (0, count, count > 1, "")
    line = write("g.csv", "from,to,cost\ns,t,1\n")
    assert "1 route of 10: no more exist" in cli("route", line, "s", "t", "--routes", "choice_set")[2]
    assert "no more were found" in cli("route", line, "s", "t", "--routes", "alternatives")[2]
    assert "no coordinates" in cli("route", line, "s", "t", "--turn-costs", "30,10")[2]
    assert "such as 30,10" in cli("route", line, "s", "t", "--turn-costs", "30")[2]


def test_overlaps_are_shown_for_the_first_thousand_paths(cli, write):
    file = write("g.csv", "from,to,cost\n" + "s,t,1\n" * 1001)
    routes = json.loads(cli("route", file, "s", "t", "-k", 2000, "--max-overlap", 1, "--format", "json")[1])
    assert [route["overlap"] for route in routes] == [0] * 1000 + [None]


def test_a_best_cost_of_zero_has_no_stretch(cli, write):
    file = write("g.csv", "from,to,cost\ns,t,0\ns,t,0\ns,t,3\n")
    routes = json.loads(cli("route", file, "s", "t", "--max-overlap", 0, "--format", "json")[1])
    assert [(route["stretch"], route["overlap"]) for route in routes] == [(1, 0), (1, 0), (None, 0)]


@pytest.mark.parametrize(
    ("flags", "costs"),
    [
        ("", [2]),
        ("--max-cost 4", [2, 4]),
        ("--max-stretch 5 -k 2", [2, 4]),
        ("--max-hops 1", [9]),
        ("-k 9 --avoid-nodes 2,3", [9]),
        ("-k 9 --avoid-edges 0 4 --no-guard --max-memory 10M --timeout 60", [4]),
        ("-k 9 --weight hops", [1, 2, 2]),
        ("--max-cost 1", []),
    ],
)
def test_limits(cli, flags, costs):
    code, out, _ = cli("route", SQUARE, 1, 4, "--format", "json", *flags.split())
    assert (code, [path["cost"] for path in json.loads(out)]) == (0, costs)


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ([], "required"),
        (["route", "absent.csv", 1, 2], "there is no file absent.csv"),
        (["route", SQUARE, 1, 44], "did you mean 5?"),
        (["route", STORED / "saved-v1.kpaths", "Zurich", 7], "did you mean 'Zürich'?"),
        (["route", STORED / "saved-v1.kpaths", 7, 7, "--weight", "toll"], "cannot be changed"),
        (["route", SAMPLES / "square.csv", 1, 4, "--weight", "minuts"], "did you mean 'minutes'?"),
        (["route", SAMPLES / "square.csv", 1, 4, "--format", "geojson"], "needs coordinates"),
        (["route", SQUARE, 1, 4, "-k", "many"], "invalid int"),
        (["route", SQUARE, 1, 4, "-k", "-1"], "at least 0"),
        (["route", SQUARE, 1, 4, "--avoid-edges", "x"], "edge numbers"),
        (["route", SQUARE, 1, 4, "--plot", "routes.doc"], ".png"),
        (["route", SQUARE, 1, 4, "--timeout", "0"], "timeout"),
        (["info", SAMPLES], "no link.csv"),
        (["batch", SQUARE, "-o", "out"], "PAIRS"),
        (["batch", SQUARE, "--all-pairs", "-o", ".", "--format", "csv"], "exists"),
        (["batch", SQUARE, "--all-pairs", "-o", SQUARE / "out"], "is a file"),
        (["batch", SQUARE, "--all-pairs", "-o", "out.csv.gz"], "not compressed"),
        (["prepare", SQUARE, "-o", SQUARE], "is an input"),
    ],
)
def test_errors_are_one_line(cli, args, message):
    code, _, err = cli(*args)
    assert code != 0 and err.count("\n") == 1 and message in err


def test_a_closed_pipe_is_no_error(tmp_path):
    kpaths.generators.grid(20, 20, seed=1).save(tmp_path / "g")
    command = [sys.executable, "-m", "kpaths", "route", tmp_path / "g", "0", "399", "-k", "9000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"rank")
        process.stdout.close()
        assert process.stderr.read() == b""


def test_a_prepared_file_serves_every_command(cli, tmp_path):
    assert cli("prepare", SQUARE, "-o", tmp_path / "fast")[0] == 0
    assert "yes" in cli("info", tmp_path / "fast")[1]
    assert cli("route", tmp_path / "fast", 1, 4, "-k", 9) == cli("route", SQUARE, 1, 4, "-k", 9)
    assert "for 20 pairs" in cli("batch", tmp_path / "fast", "--all-pairs", "-o", tmp_path / "out")[1]


@pytest.mark.parametrize("pairs", ["trips", "csv", "parquet", "zones"])
def test_the_sources_of_pairs(cli, write, tmp_path, pairs):
    pd.DataFrame({"o": [1, 2], "d": ["2", "1"]}).to_parquet(tmp_path / "parquet")
    table = write("csv", "Survey\r\nTrips;Origin;Destination\r\n2,5;1;2\r\n;;\r\n1;2;1\r\n".encode("utf-16"))
    given = {
        "trips": SAMPLES / "square_trips.tntp",
        "csv": table,
        "parquet": tmp_path / "parquet",
        "zones": "--all-pairs",
    }
    assert cli("batch", SAMPLES / "square_net.tntp", given[pairs], "-k", 3, "-o", tmp_path / "out.csv")[0] == 0
    assert (tmp_path / "out.csv").read_text().splitlines()[1:] == ['0,1,2,1,1,"[1,2]",[0],ok', "1,2,1,,,,,unreachable"]


def test_pairs_find_text_ids_that_look_like_numbers(cli, write, tmp_path):
    graph, pairs = write("g.csv", "u,v\n007,7\n7,8\n"), write("p.csv", "from,to\n7,8\n")
    assert "(1 ok)" in cli("batch", graph, pairs, "-o", tmp_path / "out")[1]


def test_accents_match_however_they_are_composed(cli, write):
    assert cli("route", write("g.csv", "u,v\nZu\u0308rich,Gen\u00e8ve\n"), "Z\u00fcrich", "Gene\u0300ve")[0] == 0


def test_bad_pairs_are_located_before_anything_is_written(cli, write, tmp_path):
    unknown = write("p.csv", "from,to\n1,2\n\n1,99\n")
    cut = write("t.tntp", (SAMPLES / "square_trips.tntp").read_text().partition("Origin 2")[0])
    for pairs, message in [(unknown, "p.csv, line 4"), (cut, "truncated")]:
        assert message in cli("batch", SQUARE, pairs, "-o", tmp_path / "out")[2]
    assert not (tmp_path / "out").exists()


def test_too_many_pairs_are_refused(cli, write, tmp_path):
    assert "limit" in cli("batch", write("g.gr", "p sp 20000 0\n"), "--all-pairs", "-o", tmp_path / "out")[2]


@pytest.mark.parametrize(("name", "count"), [("SiouxFalls", 528), ("Anaheim", 1406), ("ChicagoSketch", 93_513)])
def test_real_trip_tables(cli, data, tmp_path, name, count):
    files = [data / f"tntp/{name}_{kind}.tntp" for kind in ("net", "trips")]
    assert f"({count} ok)" in cli("batch", *files, "-o", tmp_path / "out")[1]


def test_the_main_job(cli, data):
    out = cli("route", data / "dimacs/USA-road-d.NY.gr.gz", 15806, 207759, "-k", 100)[1].splitlines()
    assert (len(out), out[1].split()[:2]) == (101, ["1", "482957"])


def test_a_link_is_closed_or_selected_with_all_its_edges(cli, write, tmp_path):
    def route(file, *flags):
        _, out, err = cli("route", file, 2, 1, "--format", "json", *flags)
        return json.loads(out)[0]["cost"], err

    file, note = (
        MISREAD / "two_costs.csv",
        "kpaths: edge 3 of the same link is still open; --avoid-links 10 takes all edges of its row\n",
    )
    assert route(file, "--avoid-edges", 0) == (1, note)
    assert route(file, "--avoid-links", 10) == route(file, "--avoid-edges", "0,3") == (4, "")
    assert route(write("a.csv", file.read_text().replace("\n10", '\n"A, 1"')), "--avoid-links", "A, 1") == (4, "")
    assert "no edge has the label 11" in cli("route", file, 2, 1, "--avoid-links", "10,11")[2]
    trips = write("trips.csv", "from,to,trips\n1,2,5\n2,1,7\n1,3,9\n")
    assert "trips selected:   12\n" in cli("assign", file, trips, "--select-links", 10, "-o", tmp_path / "out.csv")[1]


def test_long_routes_are_shown_where_they_differ(cli, tmp_path):
    kpaths.generators.grid(30, 30, seed=1).save(tmp_path / "g")
    for ends in (("0", "899"), ("0,1,30", "899")):
        shown = [
            line.split(maxsplit=3)[3] for line in cli("route", tmp_path / "g", *ends, "-k", 300)[1].splitlines()[1:]
        ]
        assert len(set(shown)) == 300 and all(line.endswith("> 899") and "..." in line for line in shown)


def test_a_network_without_edges_has_no_link_to_avoid(cli, write, tmp_path):
    empty = write("g.csv", "id,from,to,cost\n")
    code, _, err = cli("matrix", empty, "--avoid-links", 1, "-o", tmp_path / "out.csv")
    assert code == 1 and "no edge has the label 1" in err
