import gzip
import json
import os
import socket
import sys

import pytest

from cli_support import build, fail, similar_records, start, succeed, write_fasta
from rlzidx.cli import cluster
from rlzidx.storage import index_file

GENOMES = [letters for _, letters in similar_records(11, count=4, length=600)]


@pytest.fixture
def files(tmp_path):
    return [
        write_fasta(tmp_path / "in" / f"{stem}.fa", [(f"chr of {stem}", g), (f"p{stem}", g[:50])])
        for stem, g in zip("abcd", [letters[:590] for letters in GENOMES], strict=True)
    ]


@pytest.fixture
def index(tmp_path, files):
    succeed("build", "-o", tmp_path / "x.rlz", *files[:2])
    return tmp_path / "x.rlz"


def samples_of(index):
    return list(dict.fromkeys(row[0] for row in succeed("list", index).rows[1:]))


def test_build_list_and_info(tmp_path, files):
    index = tmp_path / "x.rlz"
    result = succeed("build", files[0], "-o", index, files[1])
    size = index.stat().st_size
    assert result.data == b""
    assert f"2 samples, 4 sequences, 1,280 bases in {size:,} bytes" in result.messages[-1]
    assert succeed("list", index).text == (
        "sample\tsequence\tlength\na\tchr\t590\na\tpa\t50\nb\tchr\t590\nb\tpb\t50\n"
    )
    stats = json.loads(succeed("info", index, "--json").text)
    assert (stats["N"], stats["samples"], stats["sequences"], stats["bytes"]) == (1280, 2, 4, size)
    assert "bases (N) 1,280" in " ".join(succeed("info", index).text.split())


def test_every_way_to_name_the_inputs_gives_the_same_file(tmp_path, files):
    listed = "".join(f"{file}\n" for file in files[1:]).encode()
    succeed("build", "-o", tmp_path / "1", *files)
    succeed("build", "-o", tmp_path / "2", "-t", 1, tmp_path / "in")
    succeed("build", "-o", tmp_path / "3", files[0], "--file-list", "-", stdin=listed)
    assert len({(tmp_path / name).read_bytes() for name in "123"}) == 1


def test_standard_input_samples_and_reference(tmp_path, files):
    index = tmp_path / "x.rlz"
    succeed("build", "-o", index, "-", files[1], stdin=gzip.compress(files[0].read_bytes()))
    assert samples_of(index) == ["stdin", "b"]
    result = succeed("build", "-o", index, "--samples", "record", *files[:2])
    assert samples_of(index) == ["chr", "pa", "chr~2", "pb"]
    assert result.messages[0].startswith("rlzidx: warning: 1 record has a duplicate name")
    for reference in "b", files[3]:
        succeed("build", "-o", index, "--reference", reference, *files[:2])
        assert succeed("extract", index).data == files[0].read_bytes() + files[1].read_bytes()


def test_a_failed_build_or_append_changes_nothing(tmp_path, files, index):
    before = index.read_bytes(), files[0].read_bytes()
    (tmp_path / "page.fa").write_text("<html>Not found</html>\n")
    assert "page.fa" in fail("build", "-o", index, files[0], tmp_path / "page.fa")
    assert "page.fa" in fail("append", index, files[2], tmp_path / "page.fa")
    assert "absent.fa" in fail("build", "-o", tmp_path / "new.rlz", tmp_path / "absent.fa")
    assert "no such index" in fail("append", tmp_path / "new.rlz", files[0])
    assert "not an index" in fail("build", "-o", *files)
    assert "not an index" in fail("build", "-o", files[0], files[0])
    assert "not an rlzidx index" in fail("append", *files)
    assert (index.read_bytes(), files[0].read_bytes()) == before
    assert sorted(os.listdir(tmp_path)) == ["in", "page.fa", "x.rlz"]


def test_the_destination_is_checked_before_any_input_is_read(tmp_path):
    assert "folder does not exist" in fail("build", "-o", tmp_path / "no" / "x.rlz", "-")


def test_append_answers_as_a_fresh_build(tmp_path, files, index):
    succeed("build", "-o", tmp_path / "fresh.rlz", *files)
    files[0].unlink()
    result = succeed("append", index, files[2], "--file-list", "-", stdin=bytes(files[3]))
    assert "4 samples, 8 sequences" in result.messages[-1]
    for command, *flags in ["list"], ["extract"], ["locate", "-p", "ACGTA"]:
        assert succeed(command, index, *flags) == succeed(command, tmp_path / "fresh.rlz", *flags)


def test_append_to_a_lone_file(tmp_path, files):
    index = build(tmp_path, all=[("x", GENOMES[0]), ("y", GENOMES[1])])
    assert "--samples record" in succeed("append", index, files[0]).messages[0]
    assert samples_of(index) == ["all", "a"]
    succeed("append", index, "--samples", "record", "-", stdin=b">z\nACGT\n")
    assert samples_of(index) == ["x", "y", "chr", "pa", "z"]


def test_two_appends_at_once_both_land(files, index):
    processes = [start("append", index, file) for file in files[2:]]
    for process in processes:
        _, messages = process.communicate()
        assert process.returncode == 0, messages
    assert sorted(samples_of(index)) == ["a", "b", "c", "d"]


def test_verify(tmp_path, files, index):
    assert succeed("verify", index).messages == [f"rlzidx: {index}: OK: 4 sequences"]
    assert "(4 of 4 sequences)" in succeed("verify", index, files[1], files[0]).messages[0]
    assert "(2 of 4" in succeed("verify", index, "-", stdin=files[1].read_bytes()).messages[0]
    assert "c.fa: record 1 ('chr of c') is not in" in fail("verify", index, files[2])
    letters = GENOMES[0][:590]
    for changed, reason in [
        (letters[:9] + letters[9].lower() + letters[10:], "base 10 is"),
        (letters[:-1], "it has 589 bases, not 590"),
    ]:
        assert reason in fail("verify", index, write_fasta(files[0], [("chr of a", changed)]))


def test_verify_does_not_let_one_genome_stand_in_for_another(tmp_path):
    index = build(tmp_path, a=[("chr", "AAAA")], b=[("chr", "CCCC")])
    succeed("verify", index, write_fasta(tmp_path / "renamed.fa", [("chr", "CCCC")]))
    assert "base 1" in fail("verify", index, write_fasta(tmp_path / "a.fa", [("chr", "CCCC")]))


def test_damage_is_found_unless_sums_are_skipped(index):
    sound = succeed("list", index).data
    tails = index_file.read(index).sections["names.tails"].tobytes()
    index.write_bytes(index.read_bytes().replace(tails, tails[:-12] + b"spoiled!" + tails[-4:]))
    for command in "verify", "list", "info", "extract":
        assert f"{index}: the index is damaged" in fail(command, index)
    # A list reads no descriptions. Their blocks have checksums of their own.
    assert succeed("list", index, "--skip-checksums").data == sound
    assert "names.tails" in fail("extract", index, "--skip-checksums")


def test_a_scheduler_needs_dask(tmp_path, files, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install" in fail("build", "-o", tmp_path / "x", "--scheduler", "unused", *files)


def test_a_scheduler_that_does_not_answer(tmp_path, files, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        message = fail("build", "-o", tmp_path / "x", "--scheduler", address, *files)
    assert f"{address}: cannot reach" in message


def test_a_cluster_builds_the_same_file(tmp_path, files, on_loopback):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=1, processes=False, **on_loopback) as local:
        succeed("build", "-o", tmp_path / "far", "--scheduler", local.scheduler_address, *files)
    succeed("build", "-o", tmp_path / "near", *files)
    assert (tmp_path / "far").read_bytes() == (tmp_path / "near").read_bytes()
