"""The command line's grammar and help."""

from __future__ import annotations

import argparse
import contextlib
import os
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import _native
from .._graph.files import FORMAT_NAMES
from .._read.options import JOINS, PAIR_KINDS
from .._read.trips import demand
from .._search.batch_result import LISTS
from .._search.options import DISJOINT, EFFORTS, ROUTES
from .ends import PLACE

_EXAMPLES = """examples:
  kpaths route roads.csv Leeds York -k 5 --weight minutes
  kpaths route roads.csv Leeds York --routes alternatives --plot routes.png
  kpaths route streets.gpkg 2.14,48.95 2.16,48.94 --routes alternatives --format geojson > routes.geojson
  kpaths batch Anaheim_net.tntp --all-pairs -k 10 -o routes
  kpaths assign Anaheim_net.tntp Anaheim_trips.tntp --routes choice_set -o loads.csv
  kpaths matrix Anaheim_net.tntp -o costs.csv
  kpaths prepare NY.gr.gz -o NY.kpaths

Run `kpaths COMMAND --help` for a command's options."""

_IDS: dict[str, Any] = {"action": "extend", "nargs": "+", "metavar": "ID"}
_NAMES: dict[str, Any] = {"action": "extend", "type": lambda text: text.split(","), "metavar": "NAMES"}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"kpaths: error: {message} (see {self.prog} --help)\n")


def _size(text: str) -> int:
    match = re.fullmatch(r"(\d{1,19}(?:\.\d+)?) ?([kmgt]?)i?b?", text.strip().lower())
    if match is None:
        raise argparse.ArgumentTypeError(f"expected a size such as 500M or 4G, not {text!r}")
    return int(float(match[1]) * 1024 ** " kmgt".index(match[2] or " "))


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _codes(text: str) -> dict[str, int | None]:
    meanings = {"1": 1, "+1": 1, "-1": -1, "0": 0, "closed": None}
    entries = [entry.rpartition("=") for entry in text.split(",")]
    if not all(sign and value.strip() in meanings for _, sign, value in entries):
        raise argparse.ArgumentTypeError(f"expected codes such as H=1,T=-1,B=0,X=closed, not {text!r}")
    return {code.strip(): meanings[value.strip()] for code, _, value in entries}


def _budget(text: str) -> tuple[str, float]:
    name, _, limit = text.rpartition("=")
    with contextlib.suppress(ValueError):
        if name:
            return name, float(limit)
    raise argparse.ArgumentTypeError(f"expected an attribute and a limit, such as km=40, not {text!r}")


def _turn_costs(text: str) -> tuple[float, float]:
    try:
        left, right = map(float, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected two costs, left and right, such as 30,10, not {text!r}") from None
    return left, right


def _add_table_options(group: argparse._ArgumentGroup, prefix: str) -> None:
    add = group.add_argument
    add(f"--{prefix}source-column", metavar="NAME", help="the column of start nodes")
    add(f"--{prefix}target-column", metavar="NAME", help="the column of end nodes")
    add(f"--{prefix}delimiter", type=_delimiter, metavar="CHAR", help="one character, 'tab' or 'space'")
    add(f"--{prefix}decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, '.' or ','")
    add(f"--{prefix}header", action=argparse.BooleanOptionalAction, help="whether the first row names the columns")
    add(
        f"--{prefix}layer",
        metavar="NAME",
        help=f"the {'' if prefix else 'layer of a GeoPackage, or the '}sheet of a workbook",
    )
    add(f"--{prefix}encoding", metavar="NAME", help="a text encoding such as cp1251")


def _add_graph(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("graph", metavar="GRAPH", help="a network file, a GIS layer, a GMNS folder, or a saved graph")
    group = parser.add_argument_group("reading GRAPH (detected unless given)")
    add = group.add_argument
    add("--weight", metavar="NAME", help="the column or attribute of the weights, or 'hops'")
    add("--attributes", **_NAMES, help="further columns to keep, such as km,toll; those that other flags name are kept")
    add("--graph-format", choices=FORMAT_NAMES, metavar="FORMAT", help=", ".join(FORMAT_NAMES))
    _add_table_options(group, "")
    add("--missing-weight", type=float, metavar="X", help="the weight of edges that have none; inf closes them")
    add("--missing-attribute", type=float, metavar="X", help="the value of --attributes where a cell is empty")
    add("--node-id", metavar="NAME", help="the node attribute to use as ids (GraphML, GML, JSON, Pajek)")
    ways = group.add_mutually_exclusive_group().add_argument
    ways("--undirected", action="store_true", help="make every edge two-way")
    ways("--directed", action="store_true", help="make every edge one-way, as it is listed")
    ways("--direction", metavar="NAME", help="the column of directions: 1, 0 for both ways, or -1")
    codes = "what that column's codes mean, such as H=1,T=-1,B=0; X=closed closes links, and =0 is for empty cells"
    add("--direction-codes", type=_codes, metavar="CODES", help=codes)
    add("--reverse-weight", metavar="NAME", help="the column of weights against each link's direction, or 'none'")
    add("--negative", choices=["weight", "closed"], help="what a negative value means; in pgRouting, closed")
    add("--use", metavar="USE", help="take only links open to this use, such as auto, bike or walk; or 'all'")
    add("--join", choices=JOINS, default="auto", help="where a layer's lines meet; auto takes vertices if it must")
    add("--snap", type=float, default=0.0, metavar="METRES", help="join a loose end to any line this near")
    add("--parallel-edges", choices=["keep", "cheapest"], help="keep (the default) makes them distinct paths")
    turns = "obey a GMNS folder's movement.csv, or this table of from_edge, to_edge and cost, or of from, via and to"
    add("--turns", nargs="?", const=True, default=False, metavar="FILE", help=turns)
    add("--turn-scale", type=float, metavar="X", help="what a turn's cost of 1 in that file is in the weight's unit")
    costs = "what a left and a right turn cost in the weight's unit, by the angles between edges"
    add("--turn-costs", type=_turn_costs, metavar="LEFT,RIGHT", help=costs)
    zones = group.add_mutually_exclusive_group().add_argument
    zones("--through-zones", action="store_true", help="let routes pass through centroids and TNTP's zones")
    zones("--no-through-zones", action="store_true", help="keep routes out of zones that are not marked as centroids")
    add("--crs", metavar="SYSTEM", help="the system that the coordinates are in, such as EPSG:32631")
    add("--no-coordinates", action="store_true", help="do not read coordinates or shapes")


def _add_closures(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--avoid-nodes", **_IDS, help="nodes that no path may touch, apart by spaces or commas")
    add("--avoid-edges", **_IDS, help="edges that no path may use, by position in GRAPH from 0")
    add("--avoid-links", **_IDS, help="all edges of these rows, by GRAPH's own ids, or else by row number from 0")


def _add_query(parser: argparse.ArgumentParser) -> None:
    default = (
        "3 alternatives; a choice set of 10; all within a cost, stretch or hop limit; else 3 with --max-overlap; else 1"
    )
    parser.add_argument("-k", type=int, help=f"the number of paths (default: {default})")
    add = parser.add_argument_group("routes that differ").add_argument
    kinds = "heuristics for roads: alternatives are a few to show, and a choice_set covers what travellers take"
    add("--routes", choices=ROUTES, help=f"cheapest by default. The others are {kinds}")
    add("--max-overlap", type=float, metavar="X", help="from 0 to 1: no two paths share more of the cheaper one's cost")
    efforts = "balanced (the default) and fast are heuristics; exact proves its answer, and can take very long"
    add("--effort", choices=EFFORTS, help=efforts)
    backups = "k paths (default: 2) that share no edge, or no inner node either, at least total cost"
    add("--disjoint", choices=DISJOINT, help=backups)
    limits = parser.add_argument_group("limits (all inclusive)")
    add = limits.add_argument
    add("--max-cost", type=float, metavar="X", help="no path that costs more")
    add("--max-stretch", type=float, metavar="X", help="no path that costs more than X times the best")
    add("--max-hops", type=int, metavar="N", help="no path with more edges")
    add("--budget", type=_budget, metavar="NAME=X", help="no path along which this column adds up to more")
    _add_closures(limits)
    add("--timeout", type=float, metavar="SECONDS", help="stop a search after this long")
    add("--max-memory", type=_size, metavar="SIZE", help="stop a search at this much memory (default: 1G)")
    add("--no-guard", action="store_true", help="run the paper's plain walk, which can take exponential time")


def _add_sums(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sums", **_NAMES, help="add each path's total of these columns, such as km,toll")


def _add_progress(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--progress", action=argparse.BooleanOptionalAction, help="show a bar (default: on a terminal)")


def _add_job(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--pairs-are", choices=PAIR_KINDS, help="default: as the names of the columns say")
    parser.add_argument("--threads", type=int, metavar="N", help="default: all cores")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    _add_progress(parser)
    _add_query(parser)


def _add_assign(parser: argparse.ArgumentParser) -> None:
    _add_graph(parser)
    add = parser.add_argument
    add("demand", metavar="DEMAND", help="a TNTP trip table, a table of pairs with a volume, or a zone-by-zone matrix")
    add("-o", "--output", metavar="OUT", required=True, help="a .csv or .parquet file, with a row per edge")
    add("--pairs-output", metavar="FILE", help="another, with each pair's status, unassigned trips and mean cost")
    add("--plot", metavar="FILE", help="also draw the loads, to a .png, .svg or .pdf")
    _add_job(parser)
    add = parser.add_argument_group("route choice: shares go by size^B * exp(-A * cost)").add_argument
    add("--scale", type=float, default=1.0, metavar="A", help="per unit of weight, so small for seconds (default: 1)")
    add("--path-size", type=float, default=1.0, metavar="B", help="0 ignores overlap (default: 1)")
    selected = "count the trips that use any of these edges, by position in GRAPH from 0"
    add("--select-edges", **_IDS, help=selected)
    add("--select-links", **_IDS, help="the same by GRAPH's own ids, as --avoid-links")
    group = parser.add_argument_group("reading DEMAND (detected unless given)")
    add = group.add_argument
    add("--demand-format", choices=demand.FORMATS, help="a row per pair, or a row per origin")
    add("--volume-column", "--volume", metavar="NAME", help="the column of trips, or 'rows' if each row is one trip")
    add("--missing-volume", type=float, metavar="X", help="the trips of a pair whose volume is empty")
    _add_table_options(group, "demand-")


def _add_matrix(parser: argparse.ArgumentParser) -> None:
    _add_graph(parser)
    add = parser.add_argument
    add("-o", "--output", metavar="OUT", required=True, help="a .csv or .parquet file of source, target and cost")
    add(
        "--sources",
        **_IDS,
        help="nodes, apart by spaces or commas (default: the zones, or all nodes if there are none)",
    )
    add("--targets", **_IDS, help="the same for the other end")
    add("--along", metavar="NAME", help="write the total of this column along a cheapest path, in place of its cost")
    add("--wide", action="store_true", help="write a row per source and a column per target")
    add("--threads", type=int, metavar="N", help="default: all cores")
    _add_progress(parser)
    _add_closures(parser.add_argument_group("closures"))


def parse(words: Sequence[str]) -> argparse.Namespace:
    """`--turns` takes the next word only if that looks like a file, so it can stand before GRAPH or SOURCE."""
    # With a space in front, a place to the west is not taken for an option.
    words = [f" {word}" if word.startswith("-") and PLACE.fullmatch(word) else word for word in words]
    if "--turns" in words[:-1] and "--" not in words:
        after = words[(place := words.index("--turns")) + 1]
        if os.path.isdir(after) or not (os.path.exists(after) or re.search(r"[/\\]|\.(?i:[a-z])\w+$", after)):
            words.append(words.pop(place))
    return build_parser().parse_args(words)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="kpaths",
        description="The k shortest loopless paths in a network.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"kpaths {_native.VERSION} ({_native.BUILD_PROFILE})")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary.capitalize() + ".")

    demo = command("demo", "find routes on a built-in network")
    demo.add_argument("--plot", metavar="FILE", help="also draw the routes, to a .png, .svg or .pdf")

    _add_graph(command("info", "describe a network"))

    route = command("route", "find the cheapest paths between two nodes")
    _add_graph(route)
    route.add_argument(
        "source",
        metavar="SOURCE",
        help="a node's id or label, any of A,B,C, or a place X,Y (LON,LAT); @X,Y is always a place",
    )
    route.add_argument("target", metavar="TARGET", help="the same for the other end")
    _add_query(route)
    _add_sums(route)
    route.add_argument("--format", choices=["table", "csv", "json", "geojson"], default="table", help="default: table")
    route.add_argument(
        "--lonlat", action="store_true", help="write GeoJSON in longitude and latitude, as web maps need"
    )
    route.add_argument("--plot", metavar="FILE", help="also draw the routes, to a .png, .svg or .pdf")

    batch = command("batch", "route many pairs to a file; the same command resumes")
    _add_graph(batch)
    batch.add_argument(
        "pairs",
        metavar="PAIRS",
        nargs="?",
        help="a table of ids or places, or TNTP trips; a cell A|B|C means any of those",
    )
    batch.add_argument("--all-pairs", action="store_true", help="every two zones, or every two nodes if there are none")
    batch.add_argument("-o", "--output", metavar="OUT", required=True, help="a folder for Parquet, or a .csv file")
    batch.add_argument("--format", choices=["parquet", "csv"], help="default: csv if OUT ends in .csv")
    batch.add_argument("--path-sizes", action="store_true", help="add each path's size factor, for choice models")
    batch.add_argument(
        "--paths", choices=LISTS, default="both", help="which lists of each path to write (default: both)"
    )
    _add_sums(batch)
    _add_job(batch)
    _add_table_options(batch.add_argument_group("reading PAIRS (detected unless given)"), "pairs-")

    _add_assign(command("assign", "spread trips over their routes, and write what each link carries"))

    _add_matrix(command("matrix", "write the least cost between every two zones"))

    prepare = command("prepare", "build an index for faster queries, and save it with the graph")
    _add_graph(prepare)
    prepare.add_argument("-o", "--output", metavar="OUT", required=True, help="the file to write, such as roads.kpaths")
    _add_progress(prepare)
    return parser
