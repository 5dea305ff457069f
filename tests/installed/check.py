"""Installs what `make wheel` built into fresh environments outside the checkout, and runs the main job there.

usage: check.py WAY...   where WAY is wheel, oldest, sdist or git

`oldest` is the wheel with the oldest declared dependencies, and then with the oldest declared extras too.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
NY = "dimacs/USA-road-d.NY.gr.gz"
USE = """
import importlib.util, pickle, numpy, kpaths
assert kpaths.build_profile == "release" and "site-packages" in kpaths.__file__
assert not any(map(importlib.util.find_spec, ["scipy", "pandas", "pyarrow", "networkx", "shapely", "pyproj"]))
g = kpaths.Graph.from_edges([("a", (1, 2), 1), ((1, 2), "c", 1), ("a", "c", 5)])
g.prepare(progress=True).save("g.kpaths")
for copy in (kpaths.load("g.kpaths"), pickle.loads(pickle.dumps(g))):
    assert copy.batch("a", ["c", "a"], 5).costs.tolist() == [2, 5, 0]
assert kpaths.route_to_csv(g, "a", ["c"], 5, "out.csv").paths == 2
assert g.assign("a", "c", 9, 1).forward.tolist() == [9, 9, 0]
assert g.path_sizes(g.k_shortest_paths("a", "c", 2)).tolist() == [1, 1]
assert g.disjoint_paths("a", "c").costs.tolist() == g.k_shortest_paths("a", "c", 2, max_overlap=0).costs.tolist()
assert g.with_turns([0], [1], [9]).k_shortest_paths(kpaths.AnyOf(["a"]), "c", 2).costs.tolist() == [5, 11]
loads = g.assign("a", "c", 1, 1)
for call in (loads.to_pandas, lambda: kpaths.plot(g), lambda: kpaths.to_geodataframe(g, loads)):
    try:
        call()
    except kpaths.MissingExtraError as error:
        assert "pip install" in str(error)
    else:
        raise AssertionError(call)
open("lines.csv", "w").write('u,v,wkt\\n1,2,"LINESTRING (5 50, 5.1 50.2, 5.2 50)"\\n')
kpaths.read_graph("lines.csv").save("lines.kpaths")
assert kpaths.load("lines.kpaths").nearest([5.2, 4], 50).tolist() == [2, 1]
print("NumPy", numpy.__version__, "works")
"""
#: Between them they use every extra.
TESTS_OF_EXTRAS = [
    "read/test_workbooks.py",
    "read/test_layers.py",
    "read/test_guards.py",
    "maps/test_plot.py",
    "promises/test_stored.py",
    "search/test_assign.py::test_a_killed_worker_neither_loses_nor_doubles_a_trip",
]
#: The tests of these compare with SciPy's own `yen`, which its oldest versions lack.
DROP_INS = """
import networkx, scipy.sparse, kpaths
assert kpaths.compat.yen(scipy.sparse.csr_array([[0, 1, 5], [0, 0, 1], [0, 0, 0]]), 0, 2, 2).tolist() == [2, 5]
assert len(list(networkx.shortest_simple_paths(networkx.cycle_graph(5), 0, 2, backend="kpaths"))) == 2
"""
TEST_TOOLS = ["pytest", "hypothesis", "openpyxl", "xlwt", "polars", "osmnx"]


def floors(wheel, of_extras):
    """The oldest declared version of each dependency."""
    with zipfile.ZipFile(wheel) as archive:
        metadata = archive.read(next(name for name in archive.namelist() if name.endswith("METADATA"))).decode()
    found = re.findall(r"(?m)^Requires-Dist: ([\w\[\]-]+) ?>= ?([\d.]+)( *;.*extra.*)?$", metadata)
    assert len(found) == metadata.count("Requires-Dist:")
    return sorted({f"{name}=={version}" for name, version, extra in found if of_extras or not extra})


def requirements(way):
    [wheel], [sdist] = (list((ROOT / "dist").glob(pattern)) for pattern in ("*.whl", "*.tar.gz"))
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert "cp310-abi3" in wheel.name and {"kpaths/py.typed", "kpaths/_native.pyi"} <= set(names)
    oldest = floors(wheel, of_extras=False)
    assert any(pin.startswith("numpy") for pin in oldest)
    return {"wheel": [wheel], "oldest": [wheel, *oldest], "sdist": [sdist], "git": [f"git+{ROOT.as_uri()}"]}[way]


def check(way, folder):
    subprocess.run([sys.executable, "-m", "venv", folder / "env"], check=True)
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    env = {
        name: value for name, value in os.environ.items() if name not in ("VIRTUAL_ENV", "PYO3_PYTHON", "PYTHONPATH")
    }
    if way in ("wheel", "oldest"):
        env["PATH"] = str(scripts)
        assert shutil.which("cargo", path=env["PATH"]) is None

    def run(program, *args):
        return subprocess.run(
            [scripts / program, *args], cwd=folder, env=env, check=True, stdout=subprocess.PIPE
        ).stdout

    run("python", "-m", "pip", "install", "--quiet", *requirements(way))
    print(way, run("python", "-c", USE).decode().strip())
    assert b"1,000 shortest" in run("kpaths", "demo")
    for sample in ("square.gr", "square.csv", "square_net.tntp", "square.gml", "square.graphml", "gmns"):
        assert b"1 > 3 > 4" in run("kpaths", "route", ROOT / "tests/samples" / sample, "1", "4", "-k", "3")
    assert b"[5.1, 50.2]" in run("kpaths", "route", "lines.csv", "5.0,50.0", "2", "--format", "geojson")
    model = ROOT / "tests/samples/model"
    trips = [model, model / "trips.csv", "--weight", "minutes", "-k", "3"]
    assert b"4630" in run("kpaths", "assign", *trips, "-o", "loads.csv", "--pairs-output", "pairs.csv")
    for words in (["info", ROOT / "tests/samples/town.geojson"], ["assign", *trips, "-o", "loads.parquet"]):
        refusal = subprocess.run([scripts / "kpaths", *words], cwd=folder, env=env, capture_output=True)
        assert refusal.returncode == 1 and b"pip install" in refusal.stderr
    if os.environ.get("KPATHS_DATA"):
        route_new_york(run)
        print(way, "routed New York")
    else:
        print(way, "skipped New York: KPATHS_DATA does not name the folder of real networks")
    if way == "oldest":
        run(
            "python",
            "-m",
            "pip",
            "install",
            "--quiet",
            "--no-compile",
            *floors(requirements(way)[0], True),
            *TEST_TOOLS,
        )
        run("python", "-c", DROP_INS)
        tests = [f"{ROOT}/tests/{name}" for name in TESTS_OF_EXTRAS]
        env.pop("KPATHS_DATA", None)
        subprocess.run(
            [scripts / "pytest", "--quiet", "-p", "no:cacheprovider", *tests], cwd=folder, env=env, check=True
        )


def route_new_york(run):
    query = next(q for q in json.loads((ROOT / "tests/cases/road-queries.json").read_text()) if q["graph"] == NY)
    flags = ["-k", "100", "--parallel-edges", "cheapest", "--format", "json"]
    found = run(
        "kpaths",
        "route",
        Path(os.environ["KPATHS_DATA"]).resolve() / NY,
        str(query["source"]),
        str(query["target"]),
        *flags,
    )
    assert [path["cost"] for path in json.loads(found)] == query["costs"]


if __name__ == "__main__":
    if sys.version_info >= (3, 12) and "oldest" in sys.argv:
        print("oldest skipped: the oldest declared NumPy has no wheel for this Python")
        sys.argv.remove("oldest")
    for way in sys.argv[1:]:
        with tempfile.TemporaryDirectory() as scratch:
            check(way, Path(scratch))
