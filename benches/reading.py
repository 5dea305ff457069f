"""Text files of five million rows, beside `pandas.read_csv`. Each reading runs in a new process."""

import multiprocessing
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

import common as c
import kpaths
from kpaths._read.options import Options
from kpaths._read.sources.file import File
from kpaths._read.trips.pairs import read_pairs

ROWS, NODES = 5_000_000, 1_000_000


def measure(who: str, file: Path) -> tuple[float, int]:
    """Seconds and peak memory."""
    if who == "pandas":
        seconds, found = c.timed(pd.read_csv, file, **({"sep": "\t", "skiprows": 2} if file.suffix == ".tntp" else {}))
        assert len(found) == ROWS
    elif who == "pairs":
        network = kpaths.Graph([], [], nodes=range(NODES))._network
        seconds, found = c.timed(read_pairs, File(file, Options()), network)
        assert len(found.sources) == ROWS
    else:
        seconds, found = c.timed(kpaths.read_graph, file)
        assert found.num_edges == ROWS
    return seconds, c.memory("VmHWM")


def write(file: Path, top: str, columns: list[np.ndarray], delimiter: str = ",") -> Path:
    options = pyarrow.csv.WriteOptions(include_header=False, delimiter=delimiter, quoting_style="none")
    with open(file, "wb") as stream:
        stream.write(f"{top}\n".encode())
        pyarrow.csv.write_csv(pa.table(columns, list(map(str, range(len(columns))))), stream, options)
    return file


def compare(title: str, who: str, file: Path, goal: float, memory_goal: float) -> Iterator[list[str]]:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        runs = pool.starmap(measure, [(who, file), ("pandas", file)] * 3, chunksize=1)
    (ours, peak), (theirs, their_peak) = (map(statistics.median, zip(*runs[side::2])) for side in (0, 1))
    yield c.against(title, f"{c.duration(ours)} against {c.duration(theirs)}", ours / theirs, at_most=goal)
    detail = f"{peak / 1e6:.0f} MB against {their_peak / 1e6:.0f} MB"
    yield c.against("Its peak memory", detail, peak / their_peak, at_most=memory_goal)


def rows() -> Iterator[list[str]]:
    random = np.random.default_rng(1)
    ends, weights = random.integers(NODES, size=(2, ROWS)), random.uniform(1, 100, ROWS).round(3)
    names = np.char.add("node", np.arange(NODES).astype(str)).astype(object)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        file = write(folder / "numbers.csv", "source,target,weight", [*ends, weights])
        yield from compare("CSV, integer ids", "graph", file, 3, 2)
        yield from compare("The same file as pairs", "pairs", file, 3, 2)
        file = write(folder / "names.csv", "source,target,weight", [*names[ends], weights])
        yield from compare("CSV, text ids", "graph", file, 5, 2)
        top = f"<NUMBER OF LINKS> {ROWS}\n<END OF METADATA>\n~init_node\tterm_node\tcapacity\tlength\tfree_flow_time"
        file = write(folder / "big_net.tntp", top, [*ends, np.full(ROWS, 1800), weights, weights], "\t")
        yield from compare("TNTP", "graph", file, 3, 2)
        write(folder / "node.csv", "node_id,x_coord,y_coord", [np.arange(NODES), *random.random((2, NODES)).round(6)])
        top = "link_id,from_node_id,to_node_id,directed,length"
        file = write(folder / "link.csv", top, [np.arange(ROWS), *ends, np.ones(ROWS, int), weights])
        yield from compare("GMNS with its node table, over the links alone", "graph", file, 3, 2)


def main() -> None:
    c.targets("Reading text", rows())
