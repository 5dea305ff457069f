"""Coverage-guided fuzzing of every parser and of the reader of saved graphs, with atheris.

usage: fuzz.py [SECONDS_PER_TARGET [TARGET...]]

Any exception but a KPathsError is a finding, as is an input that takes 20 s or 3 GB. It is kept in benches/out.
It runs the parts in Rust but does not see into them; `make fuzz-core` does.
"""

import contextlib
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import warnings
import zlib
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["kpaths"]):
    import kpaths
    from kpaths._read.options import Options
    from kpaths._read.sources.file import File
    from kpaths._read.trips.pairs import read_pairs

SAMPLES = Path(__file__).parents[1] / "tests/samples"
OUT = Path(__file__).parent / "out"
#: The sample to mutate, and the one to open.
TARGETS = {
    "table": ("square.csv", "square.csv"),
    "dimacs": ("square.gr", "square.gr"),
    "coordinates": ("square.co", "square.gr"),
    "tntp": ("square_net.tntp", "square_net.tntp"),
    "trips": ("square_trips.tntp", "square_trips.tntp"),
    "gml": ("square.gml", "square.gml"),
    "graphml": ("square.graphml", "square.graphml"),
    "links": ("gmns/link.csv", "gmns"),
    "nodes": ("gmns/node.csv", "gmns"),
    **{
        name: (name, name) for name in ("pace.gr", "links.sif", "pajek.net", "market.mtx", "matrix4.csv", "square.json")
    },
    "reverse_cost.csv": ("reverse_cost.csv", "reverse_cost.csv"),
    "zones": ("zones/node.csv", "zones"),
    "turns": ("square_turns.csv", "square.csv"),
    "geojson": ("roads.geojson", "roads.geojson"),
    "pairs": ("misread/agents.csv", "misread/agents.csv"),
    "restrictions": ("misread/only_turn.csv", "misread/links.csv"),
    "movements": ("misread/nan_turn/movement.csv", "misread/nan_turn"),
    "wkt": ("lines.csv", "lines.csv"),
    "demand": ("model/trips.csv", "model/trips.csv"),
    "saved turns": ("turns-v2.kpaths", "turns-v2.kpaths"),
    "saved": ("saved-v1.kpaths", "saved-v1.kpaths"),
}
TURNS = ("turns", "restrictions", "movements")


def reseal(data: bytes) -> bytes:
    """Mends the length and checksum, so that mutations get past them."""
    body = data[:16] + struct.pack("<Q", len(data)) + data[24:-4]
    return body + struct.pack("<I", zlib.crc32(body))


def fuzz(target: str, seconds: str, folder: Path) -> None:
    mutated, opened = (folder / name for name in TARGETS[target])
    network = kpaths.Graph([1], [2])._network

    @atheris.instrument_func
    def attempt(data: bytes) -> None:
        mutated.write_bytes(reseal(data) if target.startswith("saved") else data)
        with contextlib.suppress(kpaths.KPathsError):
            if target == "demand":
                kpaths.read_demand(opened, kpaths.Graph(range(1, 6), range(2, 7)))
            elif target in ("trips", "pairs"):
                read_pairs(File(opened, Options()), network)
            elif (g := kpaths.read_graph(opened, turns=target in TURNS and mutated)).num_nodes:
                g.k_shortest_paths(g.nodes[0], g.nodes[min(3, g.num_nodes - 1)], 20)

    (corpus := folder / "corpus").mkdir()
    shutil.copy(mutated, corpus)
    warnings.simplefilter("ignore", kpaths.GuessWarning)
    flags = [f"-max_total_time={seconds}", "-timeout=20", "-rss_limit_mb=3000", f"-artifact_prefix={OUT}/{target}-"]
    atheris.Setup([sys.argv[0], str(corpus), *flags], attempt)
    atheris.Fuzz()


def main(seconds: str = "60", *targets: str) -> int:
    OUT.mkdir(exist_ok=True)
    failed = 0
    for target in targets or TARGETS:
        with tempfile.TemporaryDirectory() as scratch:
            folder = shutil.copytree(SAMPLES, Path(scratch) / "samples")
            shutil.copytree(SAMPLES.parent / "cases/files", folder, dirs_exist_ok=True)
            shutil.copytree(SAMPLES.parent / "cases/misread", folder / "misread")
            (folder / "lines.csv").write_text(
                'u,v,wkt\n1,2,"LINESTRING (0 0, 1 2, 3 0)"\n2,3,"MULTILINESTRING ((3 0, 4 1))"\n'
            )
            for saved in ("saved-v1", "turns-v2"):
                shutil.copy(SAMPLES.parent / f"promises/stored/{saved}.kpaths", folder)
            command = [sys.executable, __file__, "--one", target, seconds, folder]
            run = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
        runs = re.search(r"Done (\d+) runs", run.stdout)
        failed += bool(run.returncode or not runs)
        print(
            f"{target}: {runs[1]} inputs, no finding" if runs else f"{target}: FAILED\n{run.stdout[-2500:]}", flush=True
        )
    return failed


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        fuzz(sys.argv[2], sys.argv[3], Path(sys.argv[4]))
    sys.exit(main(*sys.argv[1:]))
