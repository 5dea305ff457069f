import multiprocessing

import numpy as np
import pytest

import kpaths
from support import trap

GRID = kpaths.generators.grid(15, 15, seed=1)
TIES = GRID.with_weights(None)
SOURCES, TARGETS = np.random.default_rng(1).integers([[12], [225]], size=(2, 400))


@pytest.mark.parametrize("g", [TIES, TIES.prepare()], ids=["plain", "prepared"])
@pytest.mark.parametrize("ends", [(SOURCES, TARGETS), (TARGETS, SOURCES), (TARGETS, TARGETS[::-1])])
def test_ties_fall_the_same_on_any_number_of_threads_and_for_any_k(g, ends):
    one = list(g.batch(*ends, 8, threads=1))
    assert one == list(g.batch(*ends, 8, threads=2)) == list(g.batch(*ends, 8, threads=7))
    assert [paths[:3] for paths in one] == list(g.batch(*ends, 3))
    assert [paths.costs.tolist() for paths in one] == [
        g.k_shortest_paths(*pair, 8).costs.tolist() for pair in zip(*ends)
    ]


def test_a_shared_phase_one_changes_no_path():
    assert list(TIES.batch(SOURCES, TARGETS, 8)) == list(TIES.batch(SOURCES[::-1], TARGETS[::-1], 8))[::-1]


def test_pairs_that_share_no_end_search_from_both_as_single_queries_do():
    pairs = [(node, 224 - node) for node in range(40)]
    for paths, pair in zip(TIES.batch(*zip(*pairs), 8), pairs):
        single = TIES.k_shortest_paths(*pair, 8)
        assert (paths, paths.stats.settled_nodes) == (single, single.stats.settled_nodes)


@pytest.mark.parametrize("chunk_size", [None, 1, 77])
@pytest.mark.parametrize("ends", [(SOURCES, TARGETS), (TARGETS, SOURCES)])
def test_chunks_add_up_to_the_batch(chunk_size, ends):
    chunks = list(TIES.iter_batches(*ends, 5, chunk_size=chunk_size))
    assert len(chunks) > 1 or chunk_size is None
    assert [paths for chunk in chunks for paths in chunk] == list(TIES.batch(*ends, 5))
    assert np.concatenate([chunk.pairs for chunk in chunks]).tolist() == list(range(400))


def test_chunks_are_sized_by_their_paths():
    few, many = ([len(chunk) for chunk in GRID.iter_batches([0] * 1500, 224, k)] for k in (1, 100))
    assert sum(few) == sum(many) == 1500 and 1 < len(few) < len(many)


def test_broadcasting():
    assert GRID.batch(3, [4, 5], 1).sources.tolist() == [3, 3]
    assert GRID.batch(range(2), np.int32(9), 1).targets.tolist() == [9, 9]
    assert len(GRID.batch(3, [], 1)) == len(GRID.batch([], [], 1).to_arrow()) == 0
    with pytest.raises(ValueError, match="1 sources but 2 targets"):
        GRID.batch([3], [4, 5], 1)


def test_one_bad_pair_spoils_nothing():
    result = trap(25, 0).batch(["s", "t", "a"], ["t", "s", "t"], 2, guard=False, max_memory=1e6, avoid_edges=[])
    assert result.status.tolist() == ["limit", "unreachable", "ok"]
    assert [paths.costs.tolist() for paths in result] == [[2], [], [1]]
    assert result.pair_offsets.tolist() == [0, 1, 1, 2]
    assert repr(result) == "<BatchResult of 3 pairs, 2 paths, 1 ok, 1 unreachable, 1 limit>"
    negative = kpaths.Graph([0, 1], [1, 2], [-1, 3])
    assert negative.batch(0, [1, 2], None, max_stretch=2).status.tolist() == ["error", "ok"]


def test_unknown_nodes_are_reported_with_their_rows_before_any_work():
    for call in (GRID.batch, GRID.iter_batches):
        with pytest.raises(kpaths.NodeNotFoundError, match="source 999 in row 1, target 'x' in row 3") as caught:
            call([0, 999, 1, 2], [1, 2, 3, "x"], 1)
        assert caught.value.rows == [1, 3]


def test_a_result_too_large_for_the_machine_is_refused(monkeypatch):
    monkeypatch.setattr(kpaths._base.machine, "memory", lambda: 1_000_000)
    with pytest.raises(kpaths.LimitError, match="iter_batches"):
        GRID.batch(SOURCES, TARGETS, 1000)


def test_tables_have_a_row_per_path():
    result = kpaths.Graph(["a", "b", "a"], ["b", "c", "c"], [1, 1, 5]).batch(["c", "a"], ["a", "c"], 5)
    expected = [
        {"pair": 1, "source": "a", "target": "c", "rank": 1, "cost": 2, "nodes": ["a", "b", "c"], "edges": [0, 1]},
        {"pair": 1, "source": "a", "target": "c", "rank": 2, "cost": 5, "nodes": ["a", "c"], "edges": [2]},
    ]
    assert result.to_arrow().to_pylist() == expected
    rows = result.to_pandas().to_dict("records")
    assert [row | {name: list(row[name]) for name in ("nodes", "edges")} for row in rows] == expected


def test_the_progress_bar_reaches_the_end(capsys):
    GRID.batch(SOURCES, TARGETS, 2, progress=True)
    list(GRID.iter_batches(SOURCES[:300], TARGETS[:300], 2, progress=True))
    GRID.prepare(progress=True)
    bars = capsys.readouterr().err
    assert all(text in bars for text in ("400/400", "300/300", "pairs/s", "225/225"))


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("method", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def test_child_processes(method):
    expected = GRID.batch(SOURCES, TARGETS, 3, threads=2)
    with multiprocessing.get_context(method).Pool(1) as pool:
        result = pool.apply_async(GRID.prepare().batch, (SOURCES, TARGETS, 3), {"threads": 2}).get(60)
    assert result.costs.tolist() == expected.costs.tolist()


@pytest.fixture
def builds(monkeypatch):
    """Lowers the price of a job's own hierarchy to suit a small graph, and counts those that are built."""
    built, build = [], kpaths._network.assembly.Network.with_hierarchy
    monkeypatch.setattr(kpaths._search.batch, "_SETTLED_PER_EDGE", 2)
    monkeypatch.setattr(kpaths._network.assembly.Network, "with_hierarchy", lambda *a: built.append(1) or build(*a))
    return built


def test_a_job_of_scattered_pairs_builds_one_hierarchy_and_ties_stay(builds, tmp_path):
    g = kpaths.generators.grid(130, 130, seed=1)
    g = g.with_weights(np.ceil(3 * g.weights / g.weights.max()))
    sources, targets = np.random.default_rng(1).choice(g.nodes, (2, 600))
    sources[::10] = 7
    whole = g.batch(sources, targets, 3, threads=1)
    assert len(builds) == 1 and not g.is_prepared
    alone = [g.k_shortest_paths(*pair, 3) for pair in zip(sources[1:10], targets[1:10])]
    assert [paths.costs.tolist() for paths in alone] == [paths.costs.tolist() for paths in whole[1:10]]
    assert sum(paths.stats.settled_nodes for paths in whole[1:10]) < sum(one.stats.settled_nodes for one in alone) / 3
    chunks = g.iter_batches(sources, targets, 3, chunk_size=7, threads=2)
    assert [paths for chunk in chunks for paths in chunk] == list(whole) and len(builds) == 2
    kpaths.route_to_parquet(g, sources, targets, 3, tmp_path)
    parts = {file: file.read_bytes() for file in tmp_path.iterdir()}
    max(parts).unlink()
    for _ in range(2):
        kpaths.route_to_parquet(g, sources, targets, 3, tmp_path)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == parts and len(builds) == 4


def test_short_trips_and_shared_sources_build_no_hierarchy(builds):
    g = kpaths.generators.grid(130, 130, seed=1)
    sources = np.arange(0, 16_000, 20)
    assert g.batch(sources, sources + 131, 3).costs.size == g.batch(sources % 60, sources + 1, 3).costs.size == 2400
    assert not builds
