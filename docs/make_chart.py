"""Draws the chart of the benchmark page from that page's first table."""

import re
from pathlib import Path

from matplotlib.figure import Figure

DOCS = Path(__file__).parent
SECONDS = {"µs": 1e-6, "ms": 1e-3, "s": 1}
COLOURS = ("#c01f25", "#4a90c2", "#7fb069", "#f0a030", "#9467bd")

table = re.search(r"(?m)(^\|.*\n)+", (DOCS / "benchmarks.md").read_text(encoding="utf-8"))[0]
(_, *programs), _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines())
ax = Figure(figsize=(9, 1.2 * len(rows)), layout="constrained").subplots()
for place, (_, *cells) in enumerate(rows):
    for rank, (program, cell, colour) in enumerate(zip(programs, cells, COLOURS)):
        *is_cut_off, value, unit = cell.split()
        seconds, height = float(value) * SECONDS[unit], place + 0.17 * (rank - 2)
        ax.barh(height, seconds, 0.15, color=colour, alpha=0.35 if is_cut_off else 1)
        ax.text(1.1 * seconds, height, f"{program}, {cell}", va="center", fontsize=8)
ax.set(xscale="log", xlim=(1e-4, 300), xlabel="Seconds for one query, on a log scale. Pale bars were cut off.")
ax.set_yticks(range(len(rows)), [row[0] for row in rows])
ax.invert_yaxis()
ax.spines[["top", "right"]].set_visible(False)
ax.figure.savefig(DOCS / "peers.png", dpi=90)
