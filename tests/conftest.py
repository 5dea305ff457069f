import os
from pathlib import Path

import hypothesis
import pytest

import kpaths
from kpaths._native import Tuning

os.environ.setdefault("MPLBACKEND", "Agg")
hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("KPATHS_EXAMPLES", 120)),
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")

# `Tuning` in the core explains each threshold.
TUNINGS = {
    "default": None,
    "always-checking": Tuning(patience=0, check_work=1, rerun_price=1 << 20, max_frames=8, stride=1, thrift=100_000),
    "always-rerunning": Tuning(patience=0, check_work=1, rerun_price=0, max_frames=1, stride=1, thrift=2000),
    "impatient": Tuning(patience=1, check_work=2, rerun_price=0, max_frames=3, stride=1, thrift=200),
}


@pytest.fixture(params=TUNINGS)
def tuning(request, monkeypatch):
    """Runs a test with the usual thresholds, and with them forced down."""
    monkeypatch.setattr(kpaths._search.options, "tuning", TUNINGS[request.param])


@pytest.fixture(scope="session")
def data():
    if not os.environ.get("KPATHS_DATA"):
        pytest.skip("KPATHS_DATA does not name the folder of real networks")
    return Path(os.environ["KPATHS_DATA"])


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process, and returns its exit code, output and errors."""

    def run(*args):
        from kpaths._cli import main

        try:
            code = main(list(map(str, args)))
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run
