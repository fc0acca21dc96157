import gzip
import json
import os
import pickle
import random
import resource
import shutil
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path

import pytest
from lab import Lab

import naive
import rlzidx
from cli_support import fail, start, succeed, write_fasta
from rlzidx.engine.shards import merging
from rlzidx.search.genes import aligning
from rlzidx.storage import shard_list

DATA = Path(__file__).parents[1] / "data"


@pytest.fixture
def lab(tmp_path):
    return Lab(0, tmp_path, 7)


def stamps(folder):
    return {path.name: path.stat().st_ino for path in folder.glob("*.rlz")}


def sharded(lab, size=2, *flags):
    return lab.build("shards", lab.files, "--shard-size", size, *flags)


@pytest.mark.parametrize("seed", range(4))
def test_any_cut_answers_as_one_index(seed, tmp_path):
    lab = Lab(seed, tmp_path)
    names, folder = list(lab.files), tmp_path / "shards"
    folder.mkdir()
    cuts = [0, *sorted(lab.rng.sample(range(1, len(names)), lab.rng.randint(1, 4))), len(names)]
    for first, last in pairwise(cuts):
        path = lab.build(f"shards/{first}.rlz", names[first:last])
        if lab.rng.random() < 0.3:
            succeed("pack", path, "-o", path)
    assert lab.answers(folder) == lab.answers(lab.build("all.rlz", names))
    chosen = sorted(lab.rng.sample(names, 4))
    assert lab.answers(folder, "--only", ",".join(chosen)) == lab.answers(
        lab.build("x.rlz", chosen)
    )
    succeed("verify", folder, tmp_path / "genomes")


def test_many_hits_are_streamed_in_order(lab, monkeypatch):
    monkeypatch.setattr(merging, "_HITS_AT_ONCE", 50)
    shards, one = rlzidx.load(sharded(lab)), rlzidx.load(lab.build("all.rlz", lab.files))
    patterns = ["ACGTACG", "AC", "GGATCCA", "TTGCAT", "ACG"]
    wanted = naive.rows(one.locate_many(patterns))
    assert naive.rows(rlzidx.Table.concat(shards.iter_locate(patterns))) == wanted
    assert naive.rows(pickle.loads(pickle.dumps(shards)).locate_many(patterns)) == wanted
    for limited in (
        shards.locate_many(patterns, limit=70),
        rlzidx.Table.concat(shards.iter_locate(patterns, limit=70)),
    ):
        assert [(limited.query == n).sum() for n in range(5)] == [
            min(70, n) for n in one.count_many(patterns)
        ]
    with pytest.raises(rlzidx.QueryError, match="query 2"):
        list(shards.iter_locate(["AC", "AG", ""]))


@pytest.mark.parametrize("seed", range(3))
def test_threads_that_share_a_gene_change_no_answer(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(aligning, "_MANY_WINDOWS", 0)
    lab = Lab(seed, tmp_path, 20)
    index = lab.build("all.rlz", lab.files)
    for question in lab.questions():
        if question[0] in ("screen", "variants", "mlst"):
            one, three = (succeed(question[0], index, *question[1:], "-t", n).text for n in (1, 3))
            assert one == three


@pytest.mark.parametrize("name", ["format1.rlz", "format2.rlz"])
def test_shards_may_have_older_formats(lab, name):
    (folder := lab.folder / "shards").mkdir()
    old, new = shutil.copy(DATA / name, folder / "a.rlz"), lab.build("shards/b.rlz", lab.files)
    succeed("build", "-o", lab.folder / "all.rlz", old, new)
    wanted = succeed("locate", lab.folder / "all.rlz", "-p", "ACGTA", "--bed").data
    assert succeed("locate", folder, "-p", "ACGTA", "--bed").data == wanted
    assert old.read_bytes() == (DATA / name).read_bytes()
    assert rlzidx.upgrade(folder) and not rlzidx.upgrade(folder)
    assert succeed("locate", folder, "-p", "ACGTA", "--bed")[1:] == (wanted, [])


def test_records_of_one_file_are_cut_by_sample(tmp_path):
    records = [
        (f"{name}#1#{part}", "ACGT" * 9 + "A" * ord(name)) for part in "xy" for name in "abc"
    ]
    fasta = write_fasta(tmp_path / "all.fa", records)
    succeed("build", "-o", tmp_path / "s", "--shard-size", 2, "-", stdin=fasta.read_bytes())
    shards = [rlzidx.load(path) for path in sorted((tmp_path / "s").glob("*.rlz"))]
    assert [own.samples for own in shards] == [["a#1", "b#1"], ["c#1"]]
    assert rlzidx.load(tmp_path / "s").verify(fasta) == 6
    assert not (tmp_path / "s" / ".spool").exists()


@pytest.mark.parametrize("flags", [(), ("--ungap",)])
def test_plain_and_compressed_files_give_the_same_shards_and_warnings(tmp_path, flags):
    rng = random.Random(0)
    records = [
        (f"{name}#1#{part}", naive.random_text(rng, 99, "ACGT" * 5 + "-") + "_")
        for part in "xyzw"
        for name in "abcde"
    ]
    first, last = (write_fasta(tmp_path / f"{n}.fa", records[n : n + 10]) for n in (0, 10))

    def build(*flags):
        messages = succeed("build", *flags, "--samples", "pansn", first, last).messages[:-1]
        return messages, {path.name: path.read_bytes() for path in tmp_path.glob("s/*.rlz")}

    warnings, _ = build(*flags, "-o", tmp_path / "one.rlz")
    assert len(warnings) == 3 - len(flags)
    plain = build(*flags, "-o", tmp_path / "s", "--shard-size", 2)
    assert plain[0] == warnings and len(plain[1]) == 3
    assert rlzidx.load(tmp_path / "s").verify([first, last], ungap=bool(flags)) == 20
    for path in first, last:
        path.write_bytes(gzip.compress(path.read_bytes()))
        shutil.rmtree(tmp_path / "s")
        assert build(*flags, "-o", tmp_path / "s", "--shard-size", 2) == plain


def test_a_file_that_changes_has_only_its_changed_shards_built_again(tmp_path):
    records, folder = [(f"s{n}", "GATTACA" * (n + 1)) for n in range(7)], tmp_path / "s"
    command = "build", "-o", folder, "--shard-size", 2, write_fasta(tmp_path / "x.fa", records)
    succeed(*command)
    before = stamps(folder)
    records[2:3], records[7:] = [("s2", "CC")], [("s7", "TTG")]
    write_fasta(tmp_path / "x.fa", records)
    succeed(*command)
    assert [stamps(folder)[name] == own for name, own in sorted(before.items())] == [1, 0, 1, 0]
    assert [(own.id, str(own.seq)) for own in rlzidx.load(folder).records()] == records


def test_a_folder_is_edited_cut_again_and_joined(lab):
    names, genomes = list(lab.files), lab.folder / "genomes"
    folder = lab.build("shards", names[:3], "--shard-size", 2)
    succeed("append", folder, genomes, "--skip-existing")
    assert [len(rlzidx.load(path).samples) for path in sorted(folder.glob("*.rlz"))] == [2, 2, 2, 1]
    before = stamps(folder)
    succeed("remove", folder, "iso02", "iso03", "iso04")
    assert [stamps(folder).get(name) == own for name, own in sorted(before.items())] == [1, 0, 0, 1]
    assert len(stamps(folder)) == 3
    wanted = lab.answers(lab.build("x.rlz", ["iso00", "iso01", "iso05", "iso06"]))
    succeed("pack", folder, "-o", f"{lab.folder}/packed/")
    succeed("build", "-o", folder, "--shard-size", 3, lab.folder / "packed")
    succeed("build", "-o", lab.folder / "joined.rlz", folder)
    assert lab.answers(folder) == lab.answers(lab.folder / "joined.rlz") == wanted
    with rlzidx.load(folder, lock=True) as old:
        old.rename({"iso00": "iso06", "iso06": "iso00"}).save(folder)
    assert rlzidx.load(folder).samples == ["iso06", "iso01", "iso05", "iso00"]


@pytest.mark.parametrize("has_committed", [False, True])
def test_an_edit_of_several_shards_that_is_cut_off_is_all_or_nothing(
    lab, monkeypatch, has_committed
):
    folder, write_list = sharded(lab), shard_list.write_list

    def cut_off(*arguments):
        if has_committed:
            write_list(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(shard_list, "write_list", cut_off)
        rlzidx.load(folder).remove(["iso00", "iso02", "iso06"]).save(folder)
    assert (
        succeed("count", folder, "-p", ",".join(lab.islands.values())).text.count("\t1")
        == 7 - 3 * has_committed
    )
    succeed("remove", folder, "iso05")
    assert len(rlzidx.load(folder).samples) == 6 - 3 * has_committed
    assert not list(folder.glob(".*.next"))


def test_an_edit_does_not_undo_another(lab):
    first, second = rlzidx.load(folder := sharded(lab)), rlzidx.load(folder)
    first.rename({"iso00": "a"}).save(folder)
    with pytest.raises(rlzidx.IndexFileError, match="changed since"):
        second.rename({"iso06": "b"}).save(folder)


def test_a_stopped_build_goes_on_and_is_refused_till_then(lab):
    good = lab.files["iso06"].read_bytes()
    lab.files["iso06"].write_bytes(b"\0\1")
    folder = lab.folder / "shards"
    command = "build", "-o", folder, "--shard-size", 2, *lab.files.values()
    assert "iso06.fa" in fail(*command, "-t", 1)
    assert "unfinished" in fail("count", folder, "-p", "A")
    lab.files["iso06"].write_bytes(good)
    assert len(finished := stamps(folder)) == 3
    succeed(*command)
    assert finished.items() < stamps(folder).items()
    wanted = succeed("extract", folder).data
    assert wanted == succeed("extract", lab.build("all.rlz", lab.files)).data

    lab.files["iso00"].write_bytes(b"\0\1")  # A rebuild that fails leaves the collection whole.
    fail(*command)
    assert succeed("extract", folder).data == wanted


def test_a_folder_that_would_answer_wrongly_is_refused(lab):
    folder = sharded(lab)
    shard, query = folder / "shard-000002.rlz", ("count", folder, "-p", "A")
    content = shard.read_bytes()
    assert "is an input" in fail(*query, "-o", folder / "shards.json")
    shutil.copy(shard, folder / "copy.rlz")
    assert "sample 'iso02' is in both copy.rlz and shard-000002.rlz" in fail(*query)
    assert "holds copy.rlz" in fail("build", "-o", folder, "--shard-size", 2, *lab.files.values())
    (folder / "copy.rlz").unlink()
    shard.write_bytes(content[:-70] + bytes([content[-70] ^ 1]) + content[-69:])
    assert "damaged" in fail(*query)
    shutil.copy(lab.build("other.rlz", ["iso02"]), shard)
    assert "shard-000002.rlz is another index" in fail(*query)
    shard.unlink()
    assert "shard-000002.rlz is missing" in fail(*query)
    sharded(lab)
    assert shard.read_bytes() == content
    listed = json.loads((folder / "shards.json").read_text()) | {"dropped": ["../all.rlz"]}
    (folder / "shards.json").write_text(json.dumps(listed))
    assert "the list of shards is damaged" in fail(*query)


def test_more_shards_than_open_files(tmp_path):
    fasta = write_fasta(tmp_path / "x.fa", [(n, "GATTACA" + "C" * n) for n in range(100)])
    with ThreadPoolExecutor(2) as pool:
        rlzidx.build(fasta, output=tmp_path / "s", shard_size=1, executor=pool).close()

    def few_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (48, 48))

    process = start("locate", tmp_path / "s", "-p", "GATT", "--matched", preexec_fn=few_files)
    out, errors = process.communicate()
    assert (out.count(b"\tGATT\n"), errors) == (100, b"")


class Saboteur:
    """Kills the worker that starts the second task on a shard, once for each job."""

    def __init__(self, folder):
        self.folder = folder

    def transition(self, key, start, finish, **_):
        if finish == "executing" and key.startswith("_call") and (self.folder / "armed").exists():
            for count in range(2):
                try:
                    (self.folder / f"started{count}").touch(exist_ok=False)
                except FileExistsError:
                    continue
                if count:
                    os._exit(1)
                return


@pytest.mark.long
def test_a_worker_that_dies_costs_only_a_retry(lab, on_loopback, monkeypatch):
    distributed = pytest.importorskip("distributed")
    import cloudpickle

    cloudpickle.register_pickle_by_value(__import__(__name__))
    plugin = type("Plugin", (Saboteur, distributed.WorkerPlugin), {})(lab.folder)
    one, folder = lab.build("all.rlz", lab.files), lab.folder / "shards"

    def killing(job):
        for path in lab.folder.glob("started*"):
            path.unlink()
        (lab.folder / "armed").touch()
        result = job()
        (lab.folder / "armed").unlink()
        assert (lab.folder / "started1").exists()
        return result

    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **on_loopback) as cluster,
        distributed.Client(cluster) as client,
    ):
        client.register_plugin(plugin)
        flags = "--scheduler", cluster.scheduler_address
        killing(lambda: sharded(lab, 2, *flags))
        question = "-f", lab.gene, "--calls"
        assert killing(lambda: succeed("screen", folder, *question, *flags)) == succeed(
            "screen", one, *question
        )
        client.wait_for_workers(2)
        assert lab.answers(folder, *flags) == lab.answers(one)
