"""Declares the flags that several commands share. `inputs.py` turns their values into keywords of the library."""

from __future__ import annotations

import argparse
from argparse import ArgumentParser, BooleanOptionalAction
from typing import TypeAlias

from .._graph.files import FORMAT_NAMES
from .._read.options import JOINS, PAIR_KINDS
from .._search.options import DISJOINT, EFFORTS, ROUTES
from .values import parse_budget, parse_delimiter, parse_direction_codes, parse_names, parse_size, parse_turn_costs

#: A parser, or a group of flags with a heading of its own in the help.
FlagGroup: TypeAlias = "argparse._ActionsContainer"


def add_id_list(group: FlagGroup, flag: str, help: str) -> None:
    """Adds a flag that takes one or more words, and may be repeated."""
    group.add_argument(flag, action="extend", nargs="+", metavar="ID", help=help)


def _add_name_list(group: FlagGroup, flag: str, help: str) -> None:
    """Adds a flag that takes one word of names with commas between them, and may be repeated."""
    group.add_argument(flag, action="extend", type=parse_names, metavar="NAMES", help=help)


def add_graph(parser: ArgumentParser) -> None:
    """Adds the argument GRAPH, and the flags that say how to read it."""
    parser.add_argument("graph", metavar="GRAPH", help="a network file, a GIS layer, a GMNS folder, or a saved graph")
    group = parser.add_argument_group("reading GRAPH (detected unless given)")
    _add_columns(group)
    _add_directions(group)
    _add_links(group)
    _add_turns(group)
    _add_zones(group)
    group.add_argument("--crs", metavar="SYSTEM", help="the system that the coordinates are in, such as EPSG:32631")
    group.add_argument("--no-coordinates", action="store_true", help="do not read coordinates or shapes")


def _add_columns(group: FlagGroup) -> None:
    group.add_argument("--weight", metavar="NAME", help="the column or attribute of the weights, or 'hops'")
    _add_name_list(
        group, "--attributes", help="further columns to keep, such as km,toll; those that other flags name are kept"
    )
    group.add_argument("--graph-format", choices=FORMAT_NAMES, metavar="FORMAT", help=", ".join(FORMAT_NAMES))
    add_table(group)
    group.add_argument(
        "--missing-weight", type=float, metavar="X", help="the weight of edges that have none; inf closes them"
    )
    group.add_argument(
        "--missing-attribute", type=float, metavar="X", help="the value of --attributes where a cell is empty"
    )
    group.add_argument("--node-id", metavar="NAME", help="the node attribute to use as ids (GraphML, GML, JSON, Pajek)")


def _add_directions(group: FlagGroup) -> None:
    one_of = group.add_mutually_exclusive_group()
    one_of.add_argument("--undirected", action="store_true", help="make every edge two-way")
    one_of.add_argument("--directed", action="store_true", help="make every edge one-way, as it is listed")
    one_of.add_argument("--direction", metavar="NAME", help="the column of directions: 1, 0 for both ways, or -1")
    group.add_argument(
        "--direction-codes",
        type=parse_direction_codes,
        metavar="CODES",
        help="what that column's codes mean, such as H=1,T=-1,B=0; X=closed closes links, and =0 is for empty cells",
    )
    group.add_argument(
        "--reverse-weight", metavar="NAME", help="the column of weights against each link's direction, or 'none'"
    )


def _add_links(group: FlagGroup) -> None:
    """Adds the flags that say which links are open, and how they join."""
    group.add_argument(
        "--negative", choices=["weight", "closed"], help="what a negative value means; in pgRouting, closed"
    )
    group.add_argument(
        "--use", metavar="USE", help="take only links open to this use, such as auto, bike or walk; or 'all'"
    )
    group.add_argument(
        "--join", choices=JOINS, default="auto", help="where a layer's lines meet; auto takes vertices if it must"
    )
    group.add_argument(
        "--snap", type=float, default=0.0, metavar="METRES", help="join a loose end to any line this near"
    )
    group.add_argument(
        "--parallel-edges", choices=["keep", "cheapest"], help="keep (the default) makes them distinct paths"
    )


def _add_turns(group: FlagGroup) -> None:
    group.add_argument(
        "--turns",
        nargs="?",
        const=True,
        default=False,
        metavar="FILE",
        help="obey a GMNS folder's movement.csv, or this table of from_edge, to_edge and cost, or of from, via and to",
    )
    group.add_argument(
        "--turn-scale", type=float, metavar="X", help="what a turn's cost of 1 in that file is in the weight's unit"
    )
    group.add_argument(
        "--turn-costs",
        type=parse_turn_costs,
        metavar="LEFT,RIGHT",
        help="what a left and a right turn cost in the weight's unit, by the angles between edges",
    )


def _add_zones(group: FlagGroup) -> None:
    one_of = group.add_mutually_exclusive_group()
    one_of.add_argument(
        "--through-zones", action="store_true", help="let routes pass through centroids and TNTP's zones"
    )
    one_of.add_argument(
        "--no-through-zones", action="store_true", help="keep routes out of zones that are not marked as centroids"
    )


def add_table(group: FlagGroup, prefix: str = "") -> None:
    """Adds the flags that say how to read a table. Those for a file of trips have a prefix, such as "demand-"."""
    # Only a graph can come from a GeoPackage.
    layer_help = "the sheet of a workbook" if prefix else "the layer of a GeoPackage, or the sheet of a workbook"
    group.add_argument(f"--{prefix}source-column", metavar="NAME", help="the column of start nodes")
    group.add_argument(f"--{prefix}target-column", metavar="NAME", help="the column of end nodes")
    group.add_argument(
        f"--{prefix}delimiter", type=parse_delimiter, metavar="CHAR", help="one character, 'tab' or 'space'"
    )
    group.add_argument(f"--{prefix}decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, '.' or ','")
    group.add_argument(
        f"--{prefix}header", action=BooleanOptionalAction, help="whether the first row names the columns"
    )
    group.add_argument(f"--{prefix}layer", metavar="NAME", help=layer_help)
    group.add_argument(f"--{prefix}encoding", metavar="NAME", help="a text encoding such as cp1251")


def add_query(parser: ArgumentParser) -> None:
    """Adds the flags that say which paths to find."""
    parser.add_argument(
        "-k",
        type=int,
        help="the number of paths (default: 3 alternatives; a choice set of 10; "
        "all within a cost, stretch or hop limit; else 3 with --max-overlap; else 1)",
    )
    _add_variety(parser.add_argument_group("routes that differ"))
    _add_limits(parser.add_argument_group("limits (all inclusive)"))


def _add_variety(group: FlagGroup) -> None:
    group.add_argument(
        "--routes",
        choices=ROUTES,
        help="cheapest by default. The others are heuristics for roads: "
        "alternatives are a few to show, and a choice_set covers what travellers take",
    )
    group.add_argument(
        "--max-overlap", type=float, metavar="X", help="from 0 to 1: no two paths share more of the cheaper one's cost"
    )
    group.add_argument(
        "--effort",
        choices=EFFORTS,
        help="balanced (the default) and fast are heuristics; exact proves its answer, and can take very long",
    )
    group.add_argument(
        "--disjoint",
        choices=DISJOINT,
        help="k paths (default: 2) that share no edge, or no inner node either, at least total cost",
    )


def _add_limits(group: FlagGroup) -> None:
    group.add_argument("--max-cost", type=float, metavar="X", help="no path that costs more")
    group.add_argument("--max-stretch", type=float, metavar="X", help="no path that costs more than X times the best")
    group.add_argument("--max-hops", type=int, metavar="N", help="no path with more edges")
    group.add_argument(
        "--budget", type=parse_budget, metavar="NAME=X", help="no path along which this column adds up to more"
    )
    add_closures(group)
    group.add_argument("--timeout", type=float, metavar="SECONDS", help="stop a search after this long")
    group.add_argument(
        "--max-memory", type=parse_size, metavar="SIZE", help="stop a search at this much memory (default: 1G)"
    )
    group.add_argument(
        "--no-guard", action="store_true", help="run the paper's plain walk, which can take exponential time"
    )


def add_closures(group: FlagGroup) -> None:
    add_id_list(group, "--avoid-nodes", help="nodes that no path may touch, apart by spaces or commas")
    add_id_list(group, "--avoid-edges", help="edges that no path may use, by position in GRAPH from 0")
    add_id_list(
        group, "--avoid-links", help="all edges of these rows, by GRAPH's own ids, or else by row number from 0"
    )


def add_job(parser: ArgumentParser) -> None:
    """Adds the flags of a command that runs a query for each of many pairs."""
    parser.add_argument("--pairs-are", choices=PAIR_KINDS, help="default: as the names of the columns say")
    add_threads(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add_progress(parser)
    add_query(parser)


def add_sums(parser: ArgumentParser) -> None:
    _add_name_list(parser, "--sums", help="add each path's total of these columns, such as km,toll")


def add_threads(parser: ArgumentParser) -> None:
    parser.add_argument("--threads", type=int, metavar="N", help="default: all cores")


def add_progress(parser: ArgumentParser) -> None:
    parser.add_argument("--progress", action=BooleanOptionalAction, help="show a bar (default: on a terminal)")


def add_plot(parser: ArgumentParser, subject: str) -> None:
    parser.add_argument("--plot", metavar="FILE", help=f"also draw the {subject}, to a .png, .svg or .pdf")
