"""With `link` pointing to real/sub, link/../g is real/g, though its text suggests g."""

import os
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import rlzidx
from rlzidx.runtime.paths import absolute, descriptor_named_by


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in "real/sub", "real/g", "g":
        os.makedirs(folder)
    os.symlink("real/sub", "link")
    for number in range(3):
        Path(f"real/g/{number}.fa").write_text(">right\nGATTACA\n")
        Path(f"g/{number}.fa").write_text(">wrong\nCCCCCCC\n")


def test_only_the_links_before_two_dots_are_resolved():
    assert absolute("link/../g/./1.fa") == os.path.abspath("real/g/1.fa")
    assert absolute("g/../link/x") == os.path.abspath("link/x")
    assert absolute("/../tmp/x") == "/tmp/x"


def test_workers_read_the_file_that_was_named():
    with ThreadPoolExecutor(2) as pool:
        index = rlzidx.build([f"link/../g/{number}.fa" for number in range(3)], executor=pool)
    assert [info.name for info in index.sequences] == ["right"] * 3


def test_two_files_get_two_sample_names():
    assert rlzidx.build(["link/../g/1.fa", "g/1.fa"]).samples[0] == "real/g/1"


def test_a_pickle_and_the_guard_of_save_mean_the_file_that_was_loaded():
    rlzidx.build("real/g/0.fa", samples="file").save("real/g/x.rlz")
    first, second = rlzidx.load("link/../g/x.rlz"), rlzidx.load("link/../g/x.rlz")
    assert pickle.loads(pickle.dumps(first)).count("GATTACA") == 1
    first.append("g/1.fa").save("link/../g/x.rlz")
    with pytest.raises(rlzidx.RlzidxError, match="changed since it was loaded"):
        second.append("g/2.fa").save("link/../g/x.rlz")


def test_paths_that_name_a_descriptor():
    os.symlink("/dev/stderr", "log")
    paths = "/dev/stdin", "/dev/fd/7", "/dev/../dev/fd/1", "log", "link", "g/1.fa", "/dev/null"
    assert [descriptor_named_by(path) for path in paths] == [0, 7, 1, 2, None, None, None]
