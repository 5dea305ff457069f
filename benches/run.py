"""Runs the named benchmarks in turn and prints their tables as Markdown."""

import importlib
import importlib.metadata
import os
import platform
import sys

import kpaths

NAMES = (
    "queries",
    "peers",
    "building",
    "reading",
    "drop_ins",
    "interrupts",
    "batches",
    "zone_batches",
    "limits",
    "prepared",
    "hard_networks",
    "turns",
    "sets",
    "disjoint",
    "budget",
    "overlap",
    "alternatives",
    "measures",
    "assign",
    "places",
    "paper",
    "soak",
)

if __name__ == "__main__":
    if not sys.argv[1:] or not set(sys.argv[1:]) <= set(NAMES):
        sys.exit(f"usage: python benches/run.py NAME...\nnames: {', '.join(NAMES)}")
    if kpaths.build_profile != "release":
        sys.exit("This is a debug build; run `make build` first.")
    versions = ", ".join(f"{name} {importlib.metadata.version(name)}" for name in ("kpaths", "numpy", "scipy"))
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {versions}")
    for name in sys.argv[1:]:
        importlib.import_module(name).main()
