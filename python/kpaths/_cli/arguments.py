"""Parses the command line. It declares each command with its own flags, and takes the rest from `shared_flags.py`."""

from __future__ import annotations

import os
import re
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import _native
from .._read.trips import demand
from .._search.path_table import LISTS
from . import shared_flags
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

#: The exit code for bad usage, which is argparse's own.
_BAD_USAGE = 2
#: A word looks like a path if it has a slash, or ends in a suffix such as ".csv". The ".5" of a number is no suffix.
_SIGN_OF_PATH = re.compile(r"[/\\]|\.(?i:[a-z])\w+$")


class _Parser(ArgumentParser):
    """A parser that takes no abbreviated flags, and reports an error in one line."""

    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(_BAD_USAGE, f"kpaths: error: {message} (see {self.prog} --help)\n")


def parse(words: Sequence[str]) -> Namespace:
    """Parses the words after `kpaths`. It first rewrites two things that argparse would misread."""
    words = [_protect_negative_place(word) for word in words]
    words = _move_bare_turns_to_end(words)
    return build_parser().parse_args(words)


def _protect_negative_place(word: str) -> str:
    """Puts a space before a place such as -73.9,40.7, which argparse would otherwise take for a flag."""
    if word.startswith("-") and PLACE.fullmatch(word):
        return f" {word}"
    return word


def _move_bare_turns_to_end(words: list[str]) -> list[str]:
    """Lets `--turns` without a file stand before GRAPH or SOURCE, which argparse would otherwise take as its file."""
    # After "--" no word is a flag, so there the end is no place for one.
    if "--turns" not in words[:-1] or "--" in words:
        return words
    position = words.index("--turns")
    if _looks_like_file(words[position + 1]):
        return words
    return [*words[:position], *words[position + 1 :], "--turns"]


def _looks_like_file(word: str) -> bool:
    if os.path.isdir(word):
        return False
    return os.path.exists(word) or _SIGN_OF_PATH.search(word) is not None


def build_parser() -> ArgumentParser:
    parser = _Parser(
        prog="kpaths",
        description="The k shortest loopless paths in a network.",
        epilog=_EXAMPLES,
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"kpaths {_native.VERSION} ({_native.BUILD_PROFILE})")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def add_command(name: str, summary: str) -> ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary.capitalize() + ".")

    _declare_demo(add_command("demo", "find routes on a built-in network"))
    _declare_info(add_command("info", "describe a network"))
    _declare_route(add_command("route", "find the cheapest paths between two nodes"))
    _declare_batch(add_command("batch", "route many pairs to a file; the same command resumes"))
    _declare_assign(add_command("assign", "spread trips over their routes, and write what each link carries"))
    _declare_matrix(add_command("matrix", "write the least cost between every two zones"))
    _declare_prepare(add_command("prepare", "build an index for faster queries, and save it with the graph"))
    return parser


def _declare_demo(parser: ArgumentParser) -> None:
    shared_flags.add_plot(parser, "routes")


def _declare_info(parser: ArgumentParser) -> None:
    shared_flags.add_graph(parser)


def _declare_route(parser: ArgumentParser) -> None:
    shared_flags.add_graph(parser)
    parser.add_argument(
        "source",
        metavar="SOURCE",
        help="a node's id or label, any of A,B,C, or a place X,Y (LON,LAT); @X,Y is always a place",
    )
    parser.add_argument("target", metavar="TARGET", help="the same for the other end")
    shared_flags.add_query(parser)
    shared_flags.add_sums(parser)
    parser.add_argument("--format", choices=["table", "csv", "json", "geojson"], default="table", help="default: table")
    parser.add_argument(
        "--lonlat", action="store_true", help="write GeoJSON in longitude and latitude, as web maps need"
    )
    shared_flags.add_plot(parser, "routes")


def _declare_batch(parser: ArgumentParser) -> None:
    shared_flags.add_graph(parser)
    parser.add_argument(
        "pairs",
        metavar="PAIRS",
        nargs="?",
        help="a table of ids or places, or TNTP trips; a cell A|B|C means any of those",
    )
    parser.add_argument(
        "--all-pairs", action="store_true", help="every two zones, or every two nodes if there are none"
    )
    _add_output(parser, help="a folder for Parquet, or a .csv file")
    parser.add_argument("--format", choices=["parquet", "csv"], help="default: csv if OUT ends in .csv")
    parser.add_argument("--path-sizes", action="store_true", help="add each path's size factor, for choice models")
    parser.add_argument(
        "--paths", choices=LISTS, default="both", help="which lists of each path to write (default: both)"
    )
    shared_flags.add_sums(parser)
    shared_flags.add_job(parser)
    shared_flags.add_table(parser.add_argument_group("reading PAIRS (detected unless given)"), prefix="pairs-")


def _declare_assign(parser: ArgumentParser) -> None:
    shared_flags.add_graph(parser)
    parser.add_argument(
        "demand", metavar="DEMAND", help="a TNTP trip table, a table of pairs with a volume, or a zone-by-zone matrix"
    )
    _add_output(parser, help="a .csv or .parquet file, with a row per edge")
    parser.add_argument(
        "--pairs-output", metavar="FILE", help="another, with each pair's status, unassigned trips and mean cost"
    )
    shared_flags.add_plot(parser, "loads")
    shared_flags.add_job(parser)

    choice = parser.add_argument_group("route choice: shares go by size^B * exp(-A * cost)")
    choice.add_argument(
        "--scale", type=float, default=1.0, metavar="A", help="per unit of weight, so small for seconds (default: 1)"
    )
    choice.add_argument("--path-size", type=float, default=1.0, metavar="B", help="0 ignores overlap (default: 1)")
    shared_flags.add_id_list(
        choice, "--select-edges", help="count the trips that use any of these edges, by position in GRAPH from 0"
    )
    shared_flags.add_id_list(choice, "--select-links", help="the same by GRAPH's own ids, as --avoid-links")

    reading = parser.add_argument_group("reading DEMAND (detected unless given)")
    reading.add_argument("--demand-format", choices=demand.FORMATS, help="a row per pair, or a row per origin")
    reading.add_argument(
        "--volume-column", "--volume", metavar="NAME", help="the column of trips, or 'rows' if each row is one trip"
    )
    reading.add_argument("--missing-volume", type=float, metavar="X", help="the trips of a pair whose volume is empty")
    shared_flags.add_table(reading, prefix="demand-")


def _declare_matrix(parser: ArgumentParser) -> None:
    shared_flags.add_graph(parser)
    _add_output(parser, help="a .csv or .parquet file of source, target and cost")
    shared_flags.add_id_list(
        parser,
        "--sources",
        help="nodes, apart by spaces or commas (default: the zones, or all nodes if there are none)",
    )
    shared_flags.add_id_list(parser, "--targets", help="the same for the other end")
    parser.add_argument(
        "--along", metavar="NAME", help="write the total of this column along a cheapest path, in place of its cost"
    )
    parser.add_argument("--wide", action="store_true", help="write a row per source and a column per target")
    shared_flags.add_threads(parser)
    shared_flags.add_progress(parser)
    shared_flags.add_closures(parser.add_argument_group("closures"))


def _declare_prepare(parser: ArgumentParser) -> None:
    shared_flags.add_graph(parser)
    _add_output(parser, help="the file to write, such as roads.kpaths")
    shared_flags.add_progress(parser)


def _add_output(parser: ArgumentParser, help: str) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", required=True, help=help)
