"""How long Ctrl-C can go unanswered while a large graph is built. Needs interval timers, so not Windows."""

import signal
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import common as c
import kpaths

EDGES = 10_000_000


def longest_silence(*args: Any, **keywords: Any) -> float:
    heard = [time.perf_counter()]
    signal.signal(signal.SIGALRM, lambda *_: heard.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    g = kpaths.Graph(*args, **keywords)
    heard.append(time.perf_counter())
    signal.setitimer(signal.ITIMER_REAL, 0)
    assert g.num_edges == EDGES
    return float(np.diff(heard).max())


def rows() -> Iterator[list[str]]:
    random = np.random.default_rng(0)
    ends, weights = random.integers(1_000_000, size=(2, EDGES)), random.random(EDGES)
    kinds = {
        "small integer ids": ends,
        "63-bit ids": random.integers(2**63, size=1_000_000)[ends],
        "text ids": np.array([f"n{node}" for node in range(1_000_000)], object)[ends],
    }
    for kind, ids in kinds.items():
        seconds = longest_silence(*ids, weights, parallel_edges="cheapest")
        yield c.against(f"10 million edges, {kind}: longest wait, in seconds", c.duration(seconds), seconds, at_most=1)


def main() -> None:
    c.targets("Ctrl-C during a build", rows())
