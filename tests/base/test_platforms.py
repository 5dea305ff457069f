"""What Windows and macOS do differently. Where it can, a test imitates them, and so runs everywhere."""

import os
import subprocess
import sys
import types

import numpy as np
import pandas as pd
import pytest

import kpaths
from kpaths._base import atomic
from kpaths._base.types import pair_keys
from kpaths._cli.arguments import parse
from support import DIAMOND, HERE

G = kpaths.Graph.from_edges(DIAMOND)
MODEL = "assign", HERE / "samples/model", HERE / "samples/model/trips.csv", "--weight", "minutes"


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks open files")
def test_an_open_output_is_refused_before_the_work(cli, write, monkeypatch):
    monkeypatch.setattr(kpaths.Graph, "assign", None)
    with open(output := write("loads.csv", "old"), "rb"):
        code, _, err = cli(*MODEL, "-o", output)
    assert code == 1 and "loads.csv: it is open in another program" in err and output.read_text() == "old"


@pytest.fixture
def locks(monkeypatch):
    """Files that another program opens while the work goes on."""
    locked, replace = set(), os.replace

    def unless_locked(source, target):
        if os.path.basename(target) in locked:
            raise PermissionError(13, "Access is denied", str(source))
        replace(source, target)

    monkeypatch.setattr(os, "replace", unless_locked)
    return locked


def test_no_result_is_lost_to_an_output_that_was_opened_meanwhile(cli, write, tmp_path, locks):
    locks.add("loads.csv")
    code, _, err = cli(*MODEL, "-o", write("loads.csv", "old"), "--pairs-output", tmp_path / "pairs.csv")
    (spare,) = tmp_path.glob("loads-*.csv")
    assert code == 1 and spare.name in err and ".tmp" not in err
    assert (len(pd.read_csv(spare)), len(pd.read_csv(tmp_path / "pairs.csv"))) == (211, 30)

    locks.add("routes.csv")
    with pytest.raises(kpaths.OutputError, match="resumes"):
        kpaths.route_to_csv(G, ["a"], ["d"], 3, tmp_path / "routes.csv")
    locks.clear()
    assert kpaths.route_to_csv(G, ["a"], ["d"], 3, tmp_path / "routes.csv").resumed_pairs == 1


def test_an_output_just_within_the_usual_length_of_a_path(tmp_path):
    (folder := tmp_path / ("x" * (245 - len(str(tmp_path))))).mkdir()
    G.save(folder / "g.kpaths")
    assert kpaths.load(folder / "g.kpaths").num_edges == 5
    assert kpaths.route_to_csv(G, ["a"], ["d"], 3, folder / "routes.csv").paths == 3
    assert sorted(os.listdir(folder)) == ["g.kpaths", "routes.csv"]
    assert [kpaths.route_to_parquet(G, ["a"], ["d"], 3, folder / "routes").resumed_pairs for _ in range(2)] == [0, 1]


def test_what_a_mac_or_a_killed_run_leaves_does_not_block_resuming(tmp_path):
    kpaths.route_to_parquet(G, ["a"], ["d"], 3, tmp_path)
    (part,) = os.listdir(tmp_path)
    for name in (f"._{part}", "._.DS_Store", ".kp0123abcd.tmp", f".{part}.0123456789abcdef.tmp"):
        (tmp_path / name).write_bytes(b"\0\5\26\7")
    assert kpaths.route_to_parquet(G, ["a"], ["d"], 3, tmp_path).resumed_pairs == 1
    assert sorted(os.listdir(tmp_path)) == ["._.DS_Store", f"._{part}", part]


@pytest.mark.parametrize("is_supported", [True, False])
def test_a_mac_is_asked_to_flush_its_drive(monkeypatch, is_supported):
    calls = []

    def fcntl(descriptor, command):
        calls.append(command)
        if not is_supported:
            raise OSError

    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "fcntl", types.SimpleNamespace(fcntl=fcntl, F_FULLFSYNC="full"))
        patch.setattr(os, "fsync", lambda _: calls.append("plain"))
        patch.setattr(sys, "platform", "darwin")
        atomic._sync(0)
    assert calls == (["full"] if is_supported else ["full", "plain"])


@pytest.mark.parametrize("file", [r"data\turns", "data/turns", "TURNS.CSV"])
def test_a_path_after_turns_is_taken_for_one(file):
    assert parse(["route", "--turns", file, "g", "1", "2"]).turns == file


def test_pairs_of_short_integers_stay_apart():
    assert pair_keys(np.int32([1, 2]), np.int32([3, 3])).tolist() == [2**32 + 3, 2**33 + 3]


def test_a_pipe_that_is_closed_before_any_output():
    command = [sys.executable, "-m", "kpaths", "route", HERE / "samples/square.gr", "1", "4"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)
