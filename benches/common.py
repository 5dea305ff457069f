"""What the benchmarks share: the networks, the yardstick, and the tables."""

from __future__ import annotations

import functools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import dijkstra

import kpaths

# The generated graphs are those of the tests.
sys.path.append(str(Path(__file__).parents[1] / "tests"))

OUT = Path(__file__).parent / "out"
FILES = {
    "NY": "dimacs/USA-road-d.NY.gr.gz",
    "NY by time": "dimacs/USA-road-t.NY.gr.gz",
    "BAY": "dimacs/USA-road-d.BAY.gr.gz",
    "Rome": "dimacs/rome99.gr",
    "ChicagoSketch": "tntp/ChicagoSketch_net.tntp",
    "ChicagoRegional": "tntp/ChicagoRegional_net.tntp",
    "Philadelphia": "tntp/Philadelphia_net.tntp",
    "Sydney": "tntp/Sydney_net.tntp",
    "Cambridge": "gmns/cambridge",
    "Observed": "observed",
    "germany50": "telecom/germany50.gml",
    "Gnutella": "snap/p2p-Gnutella31.txt",
}
Pair = tuple[int, int]


def file_of(name: str) -> Path:
    if "KPATHS_DATA" not in os.environ:
        sys.exit("Set KPATHS_DATA to the folder of real networks; docs/benchmarks.md lists them.")
    return Path(os.environ["KPATHS_DATA"]) / FILES[name]


@functools.cache
def network(name: str) -> kpaths.Graph:
    return kpaths.read_graph(file_of(name), parallel_edges="cheapest")


@functools.cache
def matrix_of(g: kpaths.Graph) -> Any:
    """The cheapest edge between each two nodes, for SciPy. Row `i` is `g.nodes[i]`."""
    tails, heads, weights = np.searchsorted(g.nodes, g.tails), np.searchsorted(g.nodes, g.heads), g.weights
    if not g.directed:
        tails, heads, weights = np.append(tails, heads), np.append(heads, tails), np.tile(weights, 2)
    order = np.argsort(weights, kind="stable")
    kept = order[np.unique((tails * g.num_nodes + heads)[order], return_index=True)[1]]
    ends = tails[kept].astype(np.int32), heads[kept].astype(np.int32)
    return scipy.sparse.csr_array((weights[kept], ends), shape=(g.num_nodes, g.num_nodes))


def row_of(g: kpaths.Graph, node: int) -> int:
    return int(np.searchsorted(g.nodes, node))


def timed(call: Callable[..., Any], *args: Any, **keywords: Any) -> tuple[float, Any]:
    began = time.perf_counter()
    result = call(*args, **keywords)
    return time.perf_counter() - began, result


def median_time(repeats: int, call: Callable[..., Any], *args: Any, **keywords: Any) -> float:
    return statistics.median(timed(call, *args, **keywords)[0] for _ in range(repeats))


def one_dijkstra(g: kpaths.Graph, repeats: int = 9) -> float:
    sources = np.random.default_rng(0).integers(g.num_nodes, size=repeats)
    return statistics.median(timed(dijkstra, matrix_of(g), indices=source)[0] for source in sources)


def query_times(g: kpaths.Graph, pairs: Sequence[Pair], k: int, plain: kpaths.Graph | None = None) -> tuple[Any, float]:
    """Each pair's time, and that of one Dijkstra, measured in turns so that both see the same machine."""
    times, yardstick = [], []
    for number, (source, target) in enumerate(pairs):
        if number % (len(pairs) // 20 or 1) == 0:
            yardstick.append(timed(dijkstra, matrix_of(plain or g), indices=row_of(g, source))[0])
        times.append(timed(g.k_shortest_paths, source, target, k)[0])
    return np.array(times), statistics.median(yardstick)


def random_pairs(g: kpaths.Graph, count: int, seed: int = 1) -> list[Pair]:
    return [(s, t) for s, t in np.random.default_rng(seed).choice(g.nodes, (count, 2)).tolist()]


def short_trips(g: kpaths.Graph, count: int, hops: int = 10, seed: int = 1) -> list[Pair]:
    """Random sources, each with a random target exactly `hops` edges away."""
    matrix, random, trips = matrix_of(g), np.random.default_rng(seed), []
    while len(trips) < count:
        source = int(random.integers(g.num_nodes))
        seen, ring = {source}, {source}
        for _ in range(hops):
            ring = {n for at in ring for n in matrix.indices[matrix.indptr[at] : matrix.indptr[at + 1]].tolist()} - seen
            seen |= ring
        if ring:
            trips.append((g.nodes.item(source), g.nodes.item(random.choice(sorted(ring)))))
    return trips


def aequilibrae(g: kpaths.Graph, pairs: Any, k: int, method: str = "bfsle", **more: Any) -> Any:
    """What aequilibrae_worker.py prints."""
    python = OUT.parents[1] / ".venv-aequilibrae/bin/python"
    if not python.exists():
        sys.exit("AequilibraE is not installed; run `make .venv-aequilibrae/.ready`.")
    # It needs ids above 0, and routes only between zones.
    links = {"tails": g.tails + 1, "heads": g.heads + 1, "weights": g.weights, "method": method}
    links |= {"zones": (g.zones if len(g.zones) else np.unique(pairs)) + 1, "pairs": np.asarray(pairs) + 1}
    with tempfile.TemporaryDirectory() as folder:
        np.savez(file := Path(folder) / "job.npz", **links, blocked=len(g.no_through) > 0, k=k, **more)
        return json.loads(subprocess.check_output([python, OUT.with_name("aequilibrae_worker.py"), file], cwd=folder))


def duration(seconds: float) -> str:
    value, unit = (
        (seconds, "s") if seconds >= 1 else (seconds * 1e3, "ms") if seconds >= 1e-3 else (seconds * 1e6, "µs")
    )
    return f"{figure(value)} {unit}"


def figure(value: float) -> str:
    if 0 < value < 0.1:
        return f"1/{1 / value:,.0f}"
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def table(title: str, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(heads)} |\n|{'---|' * len(heads)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def targets(title: str, rows: Iterable[Sequence[object]]) -> None:
    table(title, ["Workload", "Measured", "Ratio", "Target"], rows)


def against(workload: str, detail: str, ratio: float, *, at_most: float = np.inf, at_least: float = 0) -> list[str]:
    """A row of `targets`."""
    goal = f"≥ {figure(at_least)}" if at_least else f"≤ {figure(at_most)}" if at_most < np.inf else ""
    return [workload, detail, figure(ratio), goal + ("" if at_least <= ratio <= at_most else " (missed)")]


def in_dijkstras(workload: str, seconds: float, yardstick: float, at_most: float = np.inf) -> list[str]:
    return against(
        workload, f"{duration(seconds)}; Dijkstra {duration(yardstick)}", seconds / yardstick, at_most=at_most
    )


def speed_up(workload: str, ours: float, theirs: float, at_least: float = 0) -> list[str]:
    return against(workload, f"{duration(ours)} against {duration(theirs)}", theirs / ours, at_least=at_least)


def over_plain(
    title: str, ours: Callable[[Any], Any], plain: Callable[[Any], Any], inputs: Sequence[Any], goal: float
) -> list[str]:
    """Times both calls in turns on each input, and compares their medians."""
    mine, other = np.median([[timed(call, given)[0] for call in (ours, plain)] for given in inputs], axis=0)
    return against(title, f"{duration(mine)} against {duration(other)}", mine / other, at_most=goal)


def same_costs(ours: Any, theirs: Any) -> None:
    np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-12)


def memory(field: str = "VmRSS") -> int:
    """This process's resident bytes now, or with "VmHWM" at their peak. Linux only."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(field))
