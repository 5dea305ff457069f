"""Batch output on disk: whole, resumable, and never in someone else's way."""

import csv
import io
import json
import os
import signal
import subprocess
import sys
import threading
import time

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kpaths
from kpaths._search import batch
from kpaths._search.job import Job
from kpaths._write.csv import id_cell, path_cells
from kpaths._write.dataset.csv_rows import csv_chunks
from support import CLUSTER, contents

GRID = kpaths.generators.grid(20, 20, seed=1).with_weights(None)
PAIRS = np.random.default_rng(1).integers(400, size=(2, 1500))
ODD_IDS = st.sampled_from(['a,"b"\r\n', "=1", "", "\ud800", (1, "x"), b"\0", 2.5, frozenset([1])])
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL or resource limits")


def wait_for_a_part(folder):
    deadline = time.monotonic() + 60
    while not any(folder.glob("part-*")):
        assert time.monotonic() < deadline
        time.sleep(0.002)


def test_the_dataset_is_the_batch_and_opens_everywhere(tmp_path):
    summary = kpaths.route_to_parquet(GRID, *PAIRS, 3, tmp_path)
    table = pq.read_table(tmp_path).sort_by([("pair", "ascending"), ("rank", "ascending")])
    assert table.drop_columns("status").to_pylist() == GRID.batch(*PAIRS, 3).to_arrow().to_pylist()
    assert (summary.pairs, summary.paths, summary.status["ok"]) == (1500, len(table), 1500)
    assert table.schema.metadata[b"kpaths.format_version"] == b"1"
    counted = duckdb.execute("select count(*) from read_parquet(?)", [str(tmp_path / "*")]).fetchone()[0]
    assert len(pd.read_parquet(tmp_path)) == len(pl.read_parquet(tmp_path)) == counted == len(table)


def test_pairs_without_a_path_have_a_row(tmp_path):
    g = kpaths.Graph(["a"], ["b"], [2.5])
    summary = kpaths.route_to_parquet(g, ["b", "a", "b"], ["a", "b", "a"], 3, tmp_path / "some")
    none = {"source": "b", "target": "a", "rank": None, "cost": None, "nodes": None, "edges": None}
    path = {"source": "a", "target": "b", "rank": 1, "cost": 2.5, "nodes": ["a", "b"], "edges": [0], "status": "ok"}
    rows = [none | {"status": "unreachable"}, path, none | {"status": "unreachable"}]
    assert pq.read_table(tmp_path / "some").to_pylist() == [row | {"pair": pair} for pair, row in enumerate(rows)]
    assert (summary.paths, summary.status["unreachable"]) == (1, 2)
    assert (
        kpaths.route_to_parquet(g, [], [], 3, tmp_path / "none").pairs == len(pd.read_parquet(tmp_path / "none")) == 0
    )


def test_output_gains_the_bounds_under_a_limit_on_overlap(tmp_path):
    g = kpaths.generators.grid(20, 20, seed=1)
    job, options = (g, 0, [399, 21, 5], 3), {"max_overlap": 0.5, "effort": "fast", "avoid_nodes": [5]}
    result = g.batch(*job[1:], **options)
    kpaths.route_to_parquet(*job, tmp_path / "out", **options)
    for resumed in (0, 3):
        assert kpaths.route_to_csv(*job, tmp_path / "out.csv", **options).resumed_pairs == resumed
    for table in (pd.read_parquet(tmp_path / "out"), pd.read_csv(tmp_path / "out.csv")):
        assert list(table)[-3:] == ["status", "lower_bound", "proven"]
        np.testing.assert_array_equal(table["lower_bound"], [*result.lower_bounds, np.nan])
        assert table["proven"].tolist() == result.proven[table["pair"]].tolist()
    assert (result.proven[0], result.proven[2]) == (False, True)
    with pytest.raises(kpaths.OutputError, match="different job"):
        kpaths.route_to_parquet(*job, tmp_path / "out", **options | {"effort": "balanced"})


@given(
    ids=st.lists(
        st.integers() | st.text(st.characters(min_codepoint=1)) | ODD_IDS, min_size=3, max_size=3, unique=True
    ),
    costs=st.lists(st.floats(-1e300, 1e300) | st.sampled_from([1e-5, 2.5e-5, 2**-25, 1e16, 2.0**53 + 2]), max_size=9),
)
@pytest.mark.filterwarnings("ignore::kpaths.GuessWarning", "ignore::kpaths.PrecisionWarning")
def test_csv_rows_are_what_pythons_writer_would_make(ids, costs):
    edges = [(ids[0], ids[1], cost) for cost in costs] + [(ids[1], ids[2], 0.0)]
    g = kpaths.Graph.from_edges(edges, nodes=ids)
    job = Job.check(g._network, [ids[0], ids[2], ids[1]], [ids[2], ids[0], ids[1]], 9, {})
    result, expected = batch.run(g._network, job, 1, None), io.StringIO()
    for pair, paths in enumerate(result):
        start = [pair, id_cell(result.sources.item(pair)), id_cell(result.targets.item(pair))]
        rows = [path_cells(rank, path) for rank, path in enumerate(paths, 1)] or [[""] * 4]
        csv.writer(expected).writerows([*start, *cells, result.status[pair]] for cells in rows)
    assert b"".join(csv_chunks(g._network, job, 1, None)) == expected.getvalue().encode(errors="backslashreplace")


def test_csv_keeps_text_as_text(tmp_path):
    g = kpaths.Graph(["=1+1"], ['a,"b"\nc'])
    for _ in range(2):
        assert kpaths.route_to_csv(g, g.nodes, g.nodes[::-1], 2, tmp_path / "out.csv").paths == 1
    with open(tmp_path / "out.csv", newline="") as file:
        found, missing = csv.DictReader(file)
    assert (found["source"], json.loads(found["nodes"]), missing["status"]) == ("'=1+1", list(g.nodes), "unreachable")
    with pytest.raises(kpaths.OutputError, match="not the result of this job"):
        kpaths.route_to_csv(g, g.nodes, g.nodes, 2, tmp_path / "out.csv")
    assert os.listdir(tmp_path) == ["out.csv"]


@posix_only
@pytest.mark.parametrize("written_before", [False, True])
def test_a_csv_files_name_is_on_disk_before_its_parts_go(tmp_path, monkeypatch, written_before):
    file, safe_to_remove = tmp_path / "out.csv", []

    def fsync(descriptor):
        if os.path.samestat(os.fstat(descriptor), tmp_path.stat()):
            safe_to_remove.append(file.exists() and (tmp_path / "out.csv.parts").exists())

    if written_before:
        kpaths.route_to_csv(GRID, 0, 1, 1, file)
    monkeypatch.setattr(os, "fsync", fsync)
    kpaths.route_to_csv(GRID, 0, 1, 1, file)
    assert safe_to_remove == [True]


def test_only_missing_or_cut_parts_are_redone(tmp_path):
    kpaths.route_to_parquet(GRID, *PAIRS, 3, tmp_path, threads=1)
    whole, parts = contents(tmp_path), sorted(tmp_path.iterdir())
    parts[0].unlink()
    parts[2].write_bytes(whole[parts[2].name][:100])
    assert kpaths.route_to_parquet(GRID, *PAIRS, 3, tmp_path, threads=3).resumed_pairs == 1500 - 2 * 256
    assert contents(tmp_path) == whole


@pytest.mark.parametrize(
    "change",
    [
        {"k": 4},
        {"g": GRID.with_weights(GRID.weights * 2)},
        {"sources": PAIRS[0][::-1]},
        {"max_hops": 9},
        {"max_overlap": 0.5},
        {"avoid_edges": [1]},
    ],
)
def test_another_jobs_folder_is_left_untouched(tmp_path, change):
    job = {"g": GRID, "sources": PAIRS[0], "targets": PAIRS[1], "k": 1, "directory": tmp_path}
    kpaths.route_to_parquet(**job)
    before = contents(tmp_path)
    with pytest.raises(kpaths.OutputError, match="different job"):
        kpaths.route_to_parquet(**job | change)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["thesis.docx", "part-00000.parquet", ".notes.tmp"])
def test_someone_elses_files_are_left_untouched(tmp_path, write, name):
    write(name, "mine")
    with pytest.raises(kpaths.OutputError, match=name):
        kpaths.route_to_parquet(GRID, 0, 1, 1, tmp_path)
    assert contents(tmp_path) == {name: b"mine"}


@pytest.fixture
def command(tmp_path):
    GRID.save(tmp_path / "grid.kpaths")
    pd.DataFrame(np.tile(PAIRS, 6).T, columns=["origin", "destination"]).to_csv(tmp_path / "pairs.csv", index=False)
    return [sys.executable, "-m", "kpaths", "batch", tmp_path / "grid.kpaths", tmp_path / "pairs.csv", "-k", "10", "-o"]


@posix_only
@pytest.mark.parametrize("suffix", ["", ".csv"])
def test_the_same_command_resumes_after_kill_9(tmp_path, command, suffix):
    whole, killed = tmp_path / f"whole{suffix}", tmp_path / f"killed{suffix}"
    subprocess.run([*command, whole], check=True)
    with subprocess.Popen([*command, killed]) as process:
        wait_for_a_part(tmp_path / "killed.csv.parts" if suffix else killed)
        process.kill()
    assert process.returncode == -signal.SIGKILL
    assert b"done already" in subprocess.check_output([*command, killed])
    assert killed.read_bytes() == whole.read_bytes() if suffix else contents(killed) == contents(whole)


@posix_only
def test_the_same_command_resumes_after_a_failed_write(tmp_path, command):
    import resource

    subprocess.run([*command, tmp_path / "whole"], check=True)
    whole = contents(tmp_path / "whole")
    room = max(map(len, whole.values())) - 1
    run = subprocess.run(
        [*command, tmp_path / "cut"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        capture_output=True,
    )
    assert (run.returncode, run.stderr.count(b"error:"), b"Traceback" in run.stderr) == (1, 1, False), run.stderr
    assert contents(tmp_path / "cut").items() < whole.items()
    subprocess.run([*command, tmp_path / "cut"], check=True)
    assert contents(tmp_path / "cut") == whole


@posix_only
def test_a_cluster_loses_and_doubles_nothing_when_a_worker_is_killed(tmp_path, command):
    from distributed import Client, LocalCluster

    pairs, folder, parts_at_kill = np.tile(PAIRS, 6), tmp_path / "cluster", []
    kpaths.route_to_parquet(GRID, *pairs, 10, tmp_path / "local")
    with LocalCluster(n_workers=2, threads_per_worker=1, **CLUSTER) as cluster, Client(cluster) as client:
        victim = next(iter(client.run(os.getpid).values()))

        def kill_midway():
            wait_for_a_part(folder)
            os.kill(victim, signal.SIGKILL)
            parts_at_kill.append(len(list(folder.glob("part-*"))))

        killer = threading.Thread(target=kill_midway)
        killer.start()
        summary = kpaths.route_to_parquet(GRID, *pairs, 10, folder, client=client)
        killer.join()
        subprocess.run([*command, tmp_path / "command", "--scheduler", cluster.scheduler_address], check=True)
        kpaths.route_to_parquet(GRID, *PAIRS, 3, tmp_path / "differ", client=client, max_overlap=0.5)
        plugins = client.run(lambda dask_worker: [name for name in dask_worker.plugins if "kpaths" in name])
    assert parts_at_kill[0] < len(contents(folder))
    assert (summary.pairs, any(plugins.values())) == (9000, False)
    assert contents(folder) == contents(tmp_path / "local") == contents(tmp_path / "command")
    kpaths.route_to_parquet(GRID, *PAIRS, 3, tmp_path / "differ locally", max_overlap=0.5)
    assert contents(tmp_path / "differ") == contents(tmp_path / "differ locally")


@posix_only
def test_a_client_that_is_killed_leaves_no_graph_on_the_workers(tmp_path):
    from distributed import Client, LocalCluster

    script = f"""
import sys, numpy, distributed, kpaths
pairs = numpy.random.default_rng(1).integers(900, size=(2, 200_000))
g = kpaths.generators.grid(30, 30, seed=1)
kpaths.route_to_parquet(g, *pairs, 10, {str(tmp_path / "out")!r}, client=distributed.Client(sys.argv[1]))
"""
    with LocalCluster(n_workers=1, threads_per_worker=1, **CLUSTER) as cluster, Client(cluster) as client:

        def graphs():
            [names] = client.run(lambda dask_worker: list(dask_worker.plugins)).values()
            return [name for name in [*names, *cluster.scheduler.plugins] if name.startswith("kpaths")]

        with subprocess.Popen([sys.executable, "-c", script, cluster.scheduler_address]) as other:
            wait_for_a_part(tmp_path / "out")
            assert graphs()
            other.kill()
        deadline = time.monotonic() + 30
        while graphs() and time.monotonic() < deadline:
            time.sleep(0.1)
        assert not graphs()


@pytest.mark.parametrize(
    ("paths", "left_out"), [("edges", ["nodes"]), ("nodes", ["edges"]), ("none", ["nodes", "edges"])]
)
@pytest.mark.parametrize("name", ["routes", "routes.csv"])
def test_paths_leaves_columns_out(tmp_path, cli, write, paths, left_out, name):
    route, read = (kpaths.route_to_csv, pd.read_csv) if "." in name else (kpaths.route_to_parquet, pd.read_parquet)
    roads = write("roads.csv", "from,to,weight\na,b,1\nb,c,1\na,c,5\n")
    job = kpaths.read_graph(roads), ["a", "c"], ["c", "a"], 2
    whole, short = route(*job, tmp_path / f"whole-{name}"), route(*job, tmp_path / name, paths=paths)
    assert (short.paths, short.status) == (whole.paths, whole.status)
    pd.testing.assert_frame_equal(read(short.path), read(whole.path).drop(columns=left_out))
    with pytest.raises(kpaths.OutputError):
        route(*job, short.path)
    with pytest.raises(kpaths.QueryError, match="paths must be one of 'both'"):
        route(*job, tmp_path / "other", paths=False)
    pairs = write("pairs.csv", "from,to\na,c\nc,a\n")
    code, output, _ = cli("batch", roads, pairs, "-k", "2", "--paths", paths, "-o", short.path)
    assert code == 0 and "2 pairs were done already" in output
