"""The same queries on SciPy, igraph, NetworkX and passagemath's PNC, each under a time cap, with answers compared."""

import json
import statistics
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import common as c
import hard_graphs
import kpaths
from peer_worker import PEERS

CAP_SECONDS = 20
HERE = Path(__file__).parent


def run_peer(name: str, file: Path, ours: list[tuple[float, kpaths.PathSet]]) -> str:
    python = HERE.parent / ".venv-pnc/bin/python" if name == "PNC" else Path(sys.executable)
    if not python.exists():
        return "not installed"
    with subprocess.Popen([python, HERE / "peer_worker.py", name, file], stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "ready\n", f"{name} did not start"
        cap = threading.Timer(CAP_SECONDS, process.kill)
        cap.start()
        answers = [json.loads(line) for line in process.stdout if line.endswith("\n")]
        cap.cancel()
    assert process.returncode != 1, f"{name} failed"
    if not answers:
        return f"> {CAP_SECONDS} s"
    for (_, costs), (_, paths) in zip(answers, ours):
        c.same_costs(paths.costs, costs)
    ratio = statistics.median(theirs / mine for (theirs, _), (mine, _) in zip(answers, ours))
    done = "" if len(answers) == len(ours) else f", {len(answers)} of {len(ours)}"
    return f"{c.duration(statistics.median(seconds for seconds, _ in answers))} ({c.figure(ratio)}×{done})"


def rows() -> Iterator[list[str]]:
    ny, bay, grid = c.network("NY"), c.network("BAY"), kpaths.generators.grid(50, 50, seed=1)
    social, proteins = (kpaths.Graph(*make(), directed=False) for make in (hard_graphs.social, hard_graphs.proteins))
    workloads = [
        ("NY, random pairs, k=100", ny, c.random_pairs(ny, 5), 100),
        ("NY, random pairs, k=1000", ny, c.random_pairs(ny, 5), 1000),
        ("BAY, trips of 10 hops, k=100", bay, c.short_trips(bay, 5), 100),
        ("50×50 grid, k=100", grid, [(0, 2499)] * 5, 100),
        ("Social, random pairs, k=10", social, c.random_pairs(social, 5), 10),
        ("Proteins, random pairs, k=100", proteins, c.random_pairs(proteins, 5), 100),
    ]
    for title, g, pairs, k in workloads:
        g.k_shortest_paths(*pairs[0], k)
        ours = [c.timed(g.k_shortest_paths, *pair, k) for pair in pairs]
        entries, queries = c.matrix_of(g).tocoo(), [(c.row_of(g, s), c.row_of(g, t), k) for s, t in pairs]
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "queries.npz"
            np.savez(file, n=g.num_nodes, row=entries.row, col=entries.col, data=entries.data, queries=queries)
            mine = c.duration(statistics.median(seconds for seconds, _ in ours))
            yield [title, mine, *(run_peer(name, file, ours) for name in PEERS)]


def main() -> None:
    c.table("Peers", ["Workload", "kpaths", *PEERS], rows())
