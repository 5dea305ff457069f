import datetime
import os
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kpaths
from kpaths._network import container, storage
from support import STORED, cases, edges_of

VERSION_1 = STORED / "saved-v1.kpaths"


@given(case=cases(), prepared=st.booleans())
def test_a_saved_or_pickled_graph_gives_the_same_paths(tmp_path, case, prepared):
    g = case.graph().prepare() if prepared else case.graph()
    g.save(tmp_path / "g")
    for copy in (kpaths.load(tmp_path / "g"), kpaths.read_graph(tmp_path / "g"), pickle.loads(pickle.dumps(g))):
        assert (repr(copy), copy.nbytes, edges_of(copy)) == (repr(g), g.nbytes, edges_of(g))
        assert copy.k_shortest_paths(0, 1, 30) == g.k_shortest_paths(0, 1, 30)


def test_a_pickle_may_arrive_in_misaligned_buffers():
    g, buffers = kpaths.generators.grid(4, 4, seed=1).prepare(), []
    head = pickle.dumps(g, 5, buffer_callback=buffers.append)
    copy = pickle.loads(head, buffers=[memoryview(b"x" + bytes(buffer))[1:] for buffer in buffers])
    assert copy.k_shortest_paths(0, 15, 9) == g.k_shortest_paths(0, 15, 9)


def test_every_cut_and_every_changed_byte_is_noticed(write):
    whole = VERSION_1.read_bytes()
    for place in range(len(whole)):
        for damaged in (whole[:place], whole[:place] + bytes([whole[place] ^ 0x40]) + whole[place + 1 :]):
            with pytest.raises(kpaths.FormatError, match=r"truncated|damaged|not a saved|newer"):
                kpaths.load(write("damaged", damaged))


def test_a_newer_file_says_to_upgrade(write):
    whole = VERSION_1.read_bytes()
    with pytest.raises(kpaths.FormatError, match=r"version 4 is newer.*upgrade"):
        kpaths.load(write("newer", whole[:8] + b"\4" + whole[9:]))


@given(data=st.data())
def test_a_well_sealed_file_of_nonsense_never_crashes_or_hangs(tmp_path, data):
    grid = kpaths.generators.grid(3, 3, seed=1)
    turning = grid.with_turns(*np.nonzero(grid.heads[:, None] == grid.tails), 5)
    fields, arrays = storage.to_state(data.draw(st.sampled_from([grid, turning])).prepare()._network)
    name = data.draw(st.sampled_from(sorted(arrays)))
    array = arrays[name] = arrays[name][data.draw(st.sampled_from([0, 0, 0, 1])) :].copy()
    if len(array):
        array[data.draw(st.integers(0, len(array) - 1))] = data.draw(st.integers(0, 12) | st.just(2**32 - 1))
    container.write(tmp_path / "g", 2, fields, arrays)
    try:
        g = kpaths.load(tmp_path / "g")
    except kpaths.FormatError as error:
        assert "inconsistent" in str(error)
    else:
        assert np.all(np.diff(g.k_shortest_paths(g.nodes[0], g.nodes[-1], 99, timeout=10).costs) >= 0)


def test_a_failed_save_leaves_the_old_file(write, monkeypatch):
    def full_disk(_):
        raise OSError("no space left")

    path = write("g", "old")
    with pytest.raises(kpaths.GraphError, match="type date"):
        kpaths.Graph([datetime.date(2020, 1, 1)], [1]).save(path)
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="no space"):
        kpaths.Graph([0], [1]).save(path)
    assert (path.read_text(), os.listdir(path.parent)) == ("old", ["g"])
