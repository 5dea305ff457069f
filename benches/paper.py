"""The experiments of Sugimoto and Katoh's paper, with the plain walk. Plots go to benches/out/paper.png."""

import functools
from collections.abc import Iterable, Iterator
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

import common as c
import kpaths
from kpaths import generators

KS = [10, 20, 40, 70, 100]


def walk(g: kpaths.Graph, k: int) -> kpaths.Stats:
    """From the first node to the last. The quickest of three runs, so that noise does not pass for spread."""
    runs = [g.k_shortest_paths(0, g.num_nodes - 1, k, guard=False).stats for _ in range(3)]
    return min(runs, key=lambda stats: stats.phase1_seconds + stats.phase2_seconds)


def mean_times(graphs: Iterable[kpaths.Graph]) -> tuple[float, Any]:
    """Phase I, and Phase II at each of KS."""
    stats = [[walk(g, k) for k in KS] for g in graphs]
    return np.mean([row[0].phase1_seconds for row in stats]), np.mean([[s.phase2_seconds for s in r] for r in stats], 0)


def growth(first: Any, second: Any) -> Iterator[list[str]]:
    sides = np.array([20, 30, 40, 50, 70, 100])
    one, two = map(np.array, zip(*(mean_times(generators.grid(s, s, seed=i) for i in range(50)) for s in sides)))
    yield ["Phase I on grids", "n^1.028", f"n^{np.polyfit(np.log(sides**2), np.log(one), 1)[0]:.3f}"]
    terms = [[np.log(k), np.log(side**2), 1] for side in sides for k in KS]
    in_k, in_n, _ = np.linalg.lstsq(terms, np.log(two).ravel(), rcond=None)[0]
    yield ["Phase II on grids", "k^1.066 · n^0.519", f"k^{in_k:.3f} · n^{in_n:.3f}"]
    first.loglog(sides**2, 1e3 * one, "o-")
    first.set(title="Phase I on grids", xlabel="nodes", ylabel="ms")
    second.loglog(sides**2, 1e3 * two, "o-", label=[f"k={k}" for k in KS])
    second.set(title="Phase II on grids", xlabel="nodes", ylabel="ms")
    second.legend()


def spread(ax: Any) -> Iterator[list[str]]:
    grids = [generators.grid(50, 50, seed=seed) for seed in range(100)]
    for k, published in ((10, "829"), (100, "5,724")):
        stats = [walk(g, k) for g in grids]
        times = np.array([s.phase1_seconds + s.phase2_seconds for s in stats])
        yield [f"Largest tree on 100 grids of 50×50, k={k}", published, f"{max(s.tree_nodes for s in stats):,}"]
        yield [f"Slowest of them over the mean, k={k}", "about 2", f"{times.max() / times.mean():.2f}"]
        ax.hist(1e3 * times, bins=20, alpha=0.7, label=f"k={k}")
    ax.set(title="100 grids of 50×50", xlabel="ms", ylabel="grids")
    ax.legend()


def complete(ax: Any) -> list[str]:
    slopes = []
    for n in (10, 20, 30, 40, 50):
        times = 1e6 * mean_times(generators.complete(n, seed=seed) for seed in range(10))[1]
        slopes.append(np.polyfit(KS, times, 1)[0])
        ax.plot(KS, times, "o-", label=f"n={n}")
    ax.set(title="Phase II on complete graphs", xlabel="k", ylabel="µs")
    ax.legend()
    return [
        "Complete graphs of 10 to 50 nodes",
        "one slope in k",
        f"{min(slopes):.2f} to {max(slopes):.2f} µs per path",
    ]


def nearest(ax: Any) -> list[str]:
    sizes, abandoned, seed = [], 0, 0
    while len(sizes) < 210:
        g, seed = generators.nearest_neighbours(50, seed=seed), seed + 1
        if not (guarded := g.k_shortest_paths(0, 49, 100)):
            continue
        try:
            plain = g.k_shortest_paths(0, 49, 100, guard=False, max_memory=100_000_000)
            c.same_costs(plain.costs, guarded.costs)
        except kpaths.LimitError as error:
            plain, abandoned = error.paths, abandoned + 1
        sizes.append((plain.stats.tree_nodes, guarded.stats.tree_nodes))
    ax.loglog(*zip(*sizes), ".")
    ax.set(title="Tree nodes, nearest-neighbour graphs", xlabel="plain walk", ylabel="guarded")
    measured = f"{abandoned} of {len(sizes)} pass 100 MB; guarded, at most {max(b for _, b in sizes):,} tree nodes"
    return ["50 points joined to 4 neighbours, k=100", "2 of 21 abandoned", measured]


def queues(ax: Any) -> list[str]:
    sides, times = np.array([50, 100, 200, 400, 800]), []
    for side in sides:
        core = generators.grid(side, side, seed=1)._network.core
        searches = [functools.partial(core.distances, 0, queue=queue) for queue in ("buckets", "heap")]
        rounds = [[c.timed(search)[0] for search in searches] for _ in range(9)]
        times.append(np.median(rounds, axis=0))
    ax.semilogx(sides**2, 1e9 * np.array(times) / sides[:, None] ** 2, "o-", label=["buckets", "heap"])
    ax.set(title="A full Phase I on grids", xlabel="nodes", ylabel="ns per node", ylim=(0, None))
    ax.legend()
    ratios = [heap / buckets for buckets, heap in times]
    return ["Heap over buckets, grids of 50² to 800²", "buckets used", f"{min(ratios):.2f} to {max(ratios):.2f}"]


def main() -> None:
    figure, axes = plt.subplots(2, 3, figsize=(13, 7.5), layout="constrained")
    a, b, d, e, f, g = axes.flat
    rows = [*growth(a, b), *spread(d), complete(e), nearest(f), queues(g)]
    c.table("The paper's experiments", ["Experiment", "Published", "Measured"], rows)
    c.OUT.mkdir(exist_ok=True)
    figure.savefig(c.OUT / "paper.png", dpi=80)
