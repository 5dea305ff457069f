"""`kpaths prepare` saves a graph together with the index that makes its queries faster."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from ..._base.atomic import check_place
from ..inputs import open_graph, wants_progress
from ..output import note


def run(args: Namespace) -> None:
    output = Path(args.output)
    g = open_graph(args)
    check_place(output)
    prepared = g.prepare(progress=wants_progress(args))
    prepared.save(output)
    if not prepared._network.core.has_hierarchy:
        note("this network has no road-like structure, so queries will take as long as before")
    megabytes = output.stat().st_size / 1e6
    print(f"{output}: {prepared.num_nodes} nodes, {prepared.num_edges} edges, {megabytes:.1f} MB")
