import os
from collections.abc import Callable, Sequence
from typing import Literal, Protocol, TypeAlias, final, type_check_only

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "BUILD_PROFILE",
    "MAX_ROUTES",
    "MISSING_WORDS",
    "STATUSES",
    "VERSION",
    "AssignedPairs",
    "BadNumber",
    "BadText",
    "BadWeight",
    "Cells",
    "CodedCells",
    "Core",
    "DimacsFile",
    "HierarchyArrays",
    "JobRunner",
    "Linestrings",
    "MergedRange",
    "NegativeCycle",
    "ParsedNumbers",
    "PathArrays",
    "Points",
    "Precedent",
    "ReachFlags",
    "Refusal",
    "ResultTooLarge",
    "RoutedPairs",
    "Search",
    "SearchBusy",
    "SearchOptions",
    "SearchStats",
    "SheetExtent",
    "StatusCount",
    "TableRows",
    "TakenPaths",
    "Topology",
    "TripEntries",
    "Tuning",
    "WordLines",
    "WorkbookTally",
    "code_cells",
    "count_csv",
    "csv_rows",
    "fill_matrix",
    "join_pairs",
    "parse_dimacs",
    "read_rows",
    "read_trips",
    "read_words",
]

_Floats: TypeAlias = NDArray[np.float64]
_Ints: TypeAlias = NDArray[np.int64]
_Numbers: TypeAlias = NDArray[np.uint32]
_Flags: TypeAlias = NDArray[np.bool_]
_Progress: TypeAlias = Callable[[int], object] | None
_Counts: TypeAlias = NDArray[np.uint64]
_Codes: TypeAlias = NDArray[np.uint8]
_Stop: TypeAlias = Literal["timeout", "max_memory", "interrupted", "negative_stretch", "too_many_routes"]

VERSION: str
BUILD_PROFILE: str
MAX_ROUTES: int
STATUSES: tuple[str, ...]
MISSING_WORDS: list[str]

class Refusal(Exception): ...

class BadWeight(Refusal):
    edge: int
    weight: float

class NegativeCycle(Refusal):
    nodes: list[int]

class BadText(Refusal):
    line: int | None
    cause: str

class BadNumber(Refusal):
    row: int
    fault: Literal[
        "empty", "ambiguous", "not a number", "needs a decimal point", "needs a decimal comma", "inexact", "too large"
    ]

class ResultTooLarge(Refusal): ...
class SearchBusy(Refusal): ...

@final
class Topology:
    def __new__(cls, tails: _Ints, heads: _Ints, *, isolated: _Ints) -> Topology: ...
    @property
    def num_nodes(self) -> int: ...
    @property
    def num_edges(self) -> int: ...
    def ids(self) -> _Ints: ...
    def ends(self) -> tuple[_Numbers, _Numbers]: ...
    def ends_of(self, edge: int) -> tuple[int, int] | None: ...
    def locate(self, id: int) -> int | None: ...
    def locate_all(self, ids: _Ints) -> _Ints: ...

@final
class Tuning:
    def __new__(
        cls, *, patience: int, check_work: int, rerun_price: int, max_frames: int, stride: int, thrift: int
    ) -> Tuning: ...

@type_check_only
class _BudgetFields(Protocol):
    @property
    def values(self) -> _Floats: ...
    @property
    def limit(self) -> float: ...

@final
class SearchOptions:
    def __new__(
        cls,
        *,
        max_cost: float,
        max_stretch: float,
        max_hops: int | None,
        avoid_nodes: _Numbers | None,
        avoid_edges: _Numbers | None,
        timeout: float,
        max_memory: int,
        guard: bool,
        max_overlap: float | None,
        effort: str,
        routes: str,
        budget: _BudgetFields | None,
        disjoint: str | None,
        tuning: Tuning | None,
    ) -> SearchOptions: ...

@final
class PathArrays:
    @property
    def costs(self) -> _Floats: ...
    @property
    def offsets(self) -> _Ints: ...
    @property
    def nodes(self) -> _Ints: ...
    @property
    def edges(self) -> _Ints: ...
    @property
    def lower_bounds(self) -> _Floats | None: ...

@final
class SearchStats:
    @property
    def tree_nodes(self) -> int: ...
    @property
    def settled_nodes(self) -> int: ...
    @property
    def guard_checks(self) -> int: ...
    @property
    def phase1_seconds(self) -> float: ...
    @property
    def phase2_seconds(self) -> float: ...

@final
class TakenPaths:
    @property
    def paths(self) -> PathArrays: ...
    @property
    def stats(self) -> SearchStats: ...
    @property
    def proven(self) -> bool: ...
    @property
    def stop(self) -> _Stop | None: ...

@final
class Search:
    def take(self, *, received: int, count: int, look_ahead: bool) -> TakenPaths: ...

@final
class Precedent: ...

@final
class HierarchyArrays:
    @property
    def up_first(self) -> _Numbers: ...
    @property
    def up_nodes(self) -> _Numbers: ...
    @property
    def up_weights(self) -> _Floats: ...
    @property
    def down_first(self) -> _Numbers: ...
    @property
    def down_nodes(self) -> _Numbers: ...
    @property
    def down_weights(self) -> _Floats: ...
    @property
    def core_arcs(self) -> int: ...

@final
class ReachFlags:
    @property
    def leads_in(self) -> _Flags: ...
    @property
    def is_reached(self) -> _Flags: ...

@final
class Core:
    def __new__(
        cls,
        topology: Topology,
        weights: _Floats,
        *,
        two_way: _Numbers | None,
        cheapest_only: bool,
        no_through: _Numbers,
        potential: _Floats | None,
    ) -> Core: ...
    def with_turns(
        self,
        *,
        at: _Numbers,
        from_edges: _Numbers,
        to_edges: _Numbers,
        costs: _Floats,
        ban_unlisted: bool,
        u_turns: bool,
        max_bytes: int,
    ) -> Core: ...
    @property
    def num_searched_nodes(self) -> int: ...
    @property
    def num_searched_arcs(self) -> int: ...
    @property
    def nbytes(self) -> int: ...
    def weights(self) -> _Floats: ...
    def weights_of(self, edges: _Ints) -> _Floats: ...
    @property
    def has_negative_weights(self) -> bool: ...
    @property
    def peers_worth_sharing(self) -> int: ...
    def potential(self) -> _Floats | None: ...
    def pieces(self) -> _Numbers: ...
    def reach_of_largest_piece(self, *, obey_turns: bool) -> ReachFlags: ...
    def connected_share(self) -> float: ...
    def distances(self, source: int, *, queue: Literal["buckets", "heap"] = "buckets") -> _Floats: ...
    def search(self, *, sources: list[int], targets: list[int], options: SearchOptions) -> Search: ...
    def path_sizes(self, *, set_offsets: _Ints, costs: _Floats, edge_offsets: _Ints, edges: _Numbers) -> _Floats: ...
    @property
    def has_hierarchy(self) -> bool: ...
    def precedent(self) -> Precedent | None: ...
    def prepare(self, *, precedent: Precedent | None, progress: _Progress) -> Core: ...
    def hierarchy(self) -> HierarchyArrays | None: ...
    def with_hierarchy(
        self,
        *,
        up_first: _Numbers,
        up_nodes: _Numbers,
        up_weights: _Floats,
        down_first: _Numbers,
        down_nodes: _Numbers,
        down_weights: _Floats,
        core_arcs: int,
    ) -> Core: ...

@final
class RoutedPairs:
    @property
    def paths(self) -> PathArrays: ...
    @property
    def pair_offsets(self) -> _Ints: ...
    @property
    def status_codes(self) -> _Codes: ...
    @property
    def proven(self) -> _Flags: ...
    @property
    def tree_nodes(self) -> _Counts: ...
    @property
    def settled_nodes(self) -> _Counts: ...
    @property
    def guard_checks(self) -> _Counts: ...
    @property
    def phase1_seconds(self) -> _Floats: ...
    @property
    def phase2_seconds(self) -> _Floats: ...

@final
class AssignedPairs:
    @property
    def flow_places(self) -> _Numbers: ...
    @property
    def low_bits(self) -> _Counts: ...
    @property
    def high_bits(self) -> _Counts: ...
    @property
    def status_codes(self) -> _Codes: ...
    @property
    def routes(self) -> _Numbers: ...
    @property
    def mean_cost(self) -> _Floats: ...
    @property
    def selected(self) -> _Floats: ...

@final
class JobRunner:
    def __new__(
        cls,
        core: Core,
        *,
        sources: _Numbers,
        targets: _Numbers,
        reversed: _Flags,
        peers: _Numbers,
        sets: list[_Numbers],
        options: SearchOptions,
        k: int,
        threads: int,
    ) -> JobRunner: ...
    def route(self, *, max_bytes: int, counts_whole_job: bool, ends_only: bool, progress: _Progress) -> RoutedPairs: ...
    def assign(
        self,
        *,
        demand: _Floats,
        unit: float,
        scale: float,
        path_size: float,
        select_edges: _Numbers,
        progress: _Progress,
    ) -> AssignedPairs: ...

@type_check_only
class _ColumnFields(Protocol):
    @property
    def values(self) -> _Ints | _Floats: ...
    @property
    def places(self) -> _Ints: ...
    @property
    def offsets(self) -> _Ints | None: ...
    @property
    def texts(self) -> list[bytes] | None: ...

@final
class StatusCount:
    def __new__(cls, *, status: str, pairs: int, paths: int) -> StatusCount: ...
    @property
    def status(self) -> str: ...
    @property
    def pairs(self) -> int: ...
    @property
    def paths(self) -> int: ...

@final
class Points:
    def __new__(cls, coordinates: _Floats, *, in_space: bool) -> Points: ...
    def nearest(self, coordinates: _Floats) -> _Ints: ...

@final
class Cells:
    def __new__(cls, strings: Sequence[str]) -> Cells: ...
    def __len__(self) -> int: ...
    def __getitem__(self, row: int, /) -> str: ...
    def take(self, rows: _Ints) -> Cells: ...
    def strings(self) -> list[str]: ...
    def first_empty(self) -> int | None: ...
    def initials(self) -> NDArray[np.uint8]: ...
    def are_numbers(self) -> NDArray[np.bool_]: ...
    def integers(self, *, loose: bool) -> _Ints | None: ...
    def first_non_integer(self, *, loose: bool) -> int | None: ...
    def numbers(self, *, decimal_mark: str | None, comma_is_usual: bool, missing: float | None) -> ParsedNumbers: ...
    def linestrings(self) -> Linestrings: ...

@final
class ParsedNumbers:
    @property
    def values(self) -> _Floats: ...
    @property
    def decimal_mark(self) -> str: ...

@final
class Linestrings:
    @property
    def point_counts(self) -> _Ints: ...
    @property
    def coordinates(self) -> _Floats: ...

@final
class CodedCells:
    @property
    def codes(self) -> list[_Ints]: ...
    @property
    def distinct(self) -> list[str]: ...

@final
class TableRows:
    @property
    def columns(self) -> list[Cells]: ...
    @property
    def num_rows(self) -> int: ...
    @property
    def jump_rows(self) -> _Ints: ...
    @property
    def jump_lines(self) -> _Ints: ...

@final
class WordLines:
    @property
    def cells(self) -> Cells: ...
    @property
    def lines(self) -> _Ints: ...
    @property
    def counts(self) -> _Ints: ...

@final
class TripEntries:
    @property
    def origins(self) -> _Ints: ...
    @property
    def destinations(self) -> _Ints: ...
    @property
    def flows(self) -> _Floats: ...
    @property
    def lines(self) -> _Ints: ...
    @property
    def squared_rounding(self) -> float: ...

@final
class DimacsFile:
    @property
    def num_nodes(self) -> int: ...
    @property
    def nodes(self) -> _Ints: ...
    @property
    def numbers(self) -> _Floats: ...

@final
class SheetExtent:
    @property
    def height(self) -> int: ...
    @property
    def width(self) -> int: ...

@final
class MergedRange:
    @property
    def top(self) -> int: ...
    @property
    def left(self) -> int: ...
    @property
    def height(self) -> int: ...
    @property
    def width(self) -> int: ...

@final
class WorkbookTally:
    def __new__(cls) -> WorkbookTally: ...
    def add_zip_member(self, member: bytes) -> None: ...
    def add_xls(self, file: bytes) -> None: ...
    @property
    def extents(self) -> list[SheetExtent]: ...
    @property
    def listed_cells(self) -> int: ...
    @property
    def copied_text_bytes(self) -> int: ...
    def merged_ranges(self, *, sheet: int) -> list[MergedRange]: ...

def join_pairs(*, count: int, ones: _Numbers, others: _Numbers) -> _Numbers: ...
def code_cells(columns: Sequence[Cells]) -> CodedCells: ...
def read_rows(
    text: bytes,
    *,
    delimiter: str,
    names: Sequence[str],
    has_header: bool,
    first_line: int,
    destinations: Sequence[int | None],
    max_rows: int | None,
) -> TableRows: ...
def read_words(
    text: bytes, *, separator: Literal["blanks", "tabs", "tntp"], width: int | None, comment_marks: Sequence[str]
) -> WordLines: ...
def read_trips(text: bytes) -> TripEntries: ...
def parse_dimacs(text: bytes, *, kind: Literal["graph", "coordinates"]) -> DimacsFile: ...
def csv_rows(columns: Sequence[_ColumnFields]) -> bytes: ...
def fill_matrix(
    core: Core,
    *,
    cells: _Floats,
    sources: _Numbers,
    targets: _Numbers,
    sets: list[_Numbers],
    along: _Floats | None,
    options: SearchOptions,
    threads: int,
    progress: _Progress,
) -> Literal["by_source", "by_target"]: ...
def count_csv(path: os.PathLike[str]) -> list[StatusCount]: ...
