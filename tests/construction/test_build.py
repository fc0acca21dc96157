"""Dictionary growth, and one index whatever the threads, executor or width."""

import gzip
import multiprocessing
import os
import random
import subprocess
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import naive
import rlzidx
from rlzidx.construction import first_pass, tasks
from rlzidx.index import engine_of
from rlzidx.phrases._greedy import GreedyParser
from rlzidx.phrases.encode import encode_phrases
from rlzidx.phrases.parse import Parse
from rlzidx.reference._alphabet import fold
from rlzidx.reference.suffix_array import sort_suffixes
from rlzidx.runtime import processes, resources, workers
from rlzidx.runtime.parallel import ordered_map
from rlzidx.storage.catalog.describing import describe
from rlzidx.storage.index_file import digest_of
from rlzidx.structures import RLZParse


def digest(index):
    return digest_of(engine_of(index).store().sections)


@pytest.fixture(scope="module")
def strains():
    """Forty genomes that share a core and have some of twelve accessory genes."""
    rng = random.Random(1)
    genes = [naive.random_text(rng, 1500) for _ in range(12)]
    cores = [naive.random_text(rng, 20_000)]
    for _ in range(39):
        cores.append(naive.mutated(rng, rng.choice(cores), 6))
    return [
        core + "".join(rng.sample(genes[: 2 + number // 4], 2)) for number, core in enumerate(cores)
    ]


@pytest.fixture(scope="module")
def files(strains, tmp_path_factory):
    folder = tmp_path_factory.mktemp("strains")
    for number, text in enumerate(strains):
        (folder / f"g{number:02}.fa").write_text(f">c{number}\n{text}\n")
    return sorted(folder.iterdir())


@pytest.fixture(scope="module")
def local_digest(files):
    return digest(rlzidx.build(files, threads=1))


def test_accessory_genes_enter_the_dictionary_once(strains):
    stats = naive.index_of(strains).stats()
    assert 30_000 < stats["n"] < 20_000 + 12 * 1500 + 1000
    assert stats["d"] < 1000


def test_size_depends_little_on_order_strand_or_first_sample(strains):
    usual = naive.index_of(strains).stats()["bytes"]
    flipped = [naive.reverse_complement(text) for text in strains[::2]] + strains[1::2]
    fragment, gaps = strains[0][3000:3500], "N" * 9000 + strains[0][:900] + "N" * 40_000
    for sequences in strains[::-1], flipped, [fragment, *strains], [gaps, *strains]:
        assert naive.index_of(sequences).stats()["bytes"] < 1.15 * usual


@pytest.mark.parametrize("turn", [str, naive.reverse_complement])
def test_the_dictionary_takes_the_majority_s_letters(turn):
    rng = random.Random(6)
    common = naive.random_text(rng, 4000)
    odd = "".join(
        naive.reverse_complement(base) if place % 200 == 100 else base
        for place, base in enumerate(common)
    )
    texts = [odd, *[turn(common)] * 8]
    index = naive.index_of(texts)
    assert [len(RLZParse(index).phrases(number)) for number in range(1, 9)] == [1] * 8
    assert [index.extract(number) for number in range(9)] == texts


def test_runs_of_n_cost_one_run_of_dictionary():
    rng = random.Random(2)
    base = naive.random_text(rng, 3000)
    masked = [base[:at] + "N" * rng.randint(20, 90_000) + base[at:] for at in range(0, 3000, 100)]
    assert naive.index_of([base, *masked]).stats()["n"] < 3000 + 1100


def test_remarks_on_protein_and_on_dissimilar_input(strains):
    rng = random.Random(3)
    with pytest.warns(rlzidx.RlzidxWarning, match="only the forward strand"):
        index = rlzidx.build_from_records([("p", "MKVLEQFPILLAGHW")])
    assert index.count("EQFP", "+") == 1
    with pytest.warns(rlzidx.RlzidxWarning, match="too dissimilar"):
        rlzidx.build_from_records((f"r{n}", naive.random_text(rng, 3000)) for n in range(4))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        rlzidx.build_from_records([("a", strains[0]), ("b", strains[1])])


def test_an_index_larger_than_its_fasta_says_why():
    rng = random.Random(5)
    base = naive.random_text(rng, 60_000)
    speckled = "".join(rng.choice([letter, letter.lower()]) for letter in base[:3000])
    for cause, records in [
        ("one genome has no others", [base]),
        ("too dissimilar to compress", [base[:30_000], base[30_000:]]),
        ("too short or too dissimilar", [naive.random_text(rng, 12) for _ in range(3000)]),
    ]:
        with pytest.warns(rlzidx.RlzidxWarning, match=rf"larger than its FASTA \(.*{cause}"):
            index = rlzidx.build_from_records((f"s{n}", text) for n, text in enumerate(records))
        assert index.stats()["bytes"] > sum(map(len, records))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        rlzidx.build_from_records([("a", base), ("b", base), ("c", speckled)])


def test_a_chosen_reference_is_one_phrase_and_changes_no_answer(strains, files):
    patterns = naive.patterns(1, strains, 30, (12, 40, 900))
    expected = naive.rows(rlzidx.build(files).locate_many(patterns))
    for index in [
        rlzidx.build(files, reference="g30"),
        rlzidx.build(files, reference=files[30]),
        naive.index_of(strains, reference="s30"),
    ]:
        assert len(RLZParse(index).phrases(30)) == 1 < len(RLZParse(index).phrases(0))
        assert naive.rows(index.locate_many(patterns)) == expected
    assert rlzidx.build(files[:2], reference=str(files[30])).samples == ["g00", "g01"]
    with pytest.raises(rlzidx.RlzidxError, match=r"'g300' is neither.*did you mean g30"):
        rlzidx.build(files, reference="g300")
    with pytest.raises(rlzidx.RlzidxError, match="'nobody' is neither"):
        rlzidx.build(files[0], reference="nobody")


def test_the_wide_path_gives_the_same_bytes(files, local_digest, monkeypatch):
    monkeypatch.setenv("RLZIDX_WIDE", "1")
    assert sort_suffixes(np.zeros(3, np.uint8)).dtype == np.int64
    assert digest(rlzidx.build(files)) == local_digest


@pytest.mark.parametrize("layout", naive.LAYOUTS)
def test_positions_past_32_bits(layout):
    """Two genomes of 2.2 Mbp a thousand times each, given as their phrases to save reading."""
    rng = random.Random(4)
    base = naive.random_text(rng, 2_200_000)
    variant = base[:1_000_000] + "GATTACA" + base[1_000_000:]
    small = naive.index_of([base, variant])
    dictionary, codes = (
        engine_of(small).store().dictionary,
        fold((base + variant + "A" * 16).encode())[0],
    )
    phrases = GreedyParser(dictionary, 0).parse(
        codes, np.cumsum([len(base), len(variant)]), np.zeros((0, 3), np.int64)
    )
    with naive.laid_out(layout):
        derived = encode_phrases(Parse.collect(dictionary, [phrases] * 1000, 1), dictionary)
    lengths = np.array([len(base), len(variant)] * 1000)
    names = describe([f"s{number}" for number in range(2000)], lengths, [(None, 2000)], None)
    index = rlzidx.Index({**engine_of(small).store().sections, **derived, **names})

    assert index.stats()["N"] == lengths.sum() > 2**32
    assert index.extract(1999, 999_990, 1_000_020) == variant[999_990:1_000_020]
    for pattern in variant[999_980:1_000_020], base[-30:]:
        once = naive.scan([base, variant], pattern)
        expected = [(hit[0] + 2 * copy, *hit[1:]) for copy in range(1000) for hit in once]
        assert naive.rows(index.locate(pattern)) == expected
    assert index.count("A") == 1000 * sum(map((base + variant).count, "AT")) > 2**31


def test_a_build_that_cannot_fit_is_refused_with_the_figure(files, monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 1000)
    monkeypatch.setattr("rlzidx.construction.second_pass.index_text", None)
    with pytest.raises(
        rlzidx.RlzidxError, match=r"dictionary of [\d,]+ bases needs about [\d.]+ GB"
    ):
        rlzidx.build(files)


def test_threads_and_the_own_pool_give_the_same_bytes(files, local_digest, monkeypatch):
    pools, start = [], processes.Processes
    monkeypatch.setattr(
        processes, "Processes", lambda count, *rest: pools.append(count) or start(count, *rest)
    )
    assert digest(rlzidx.build(files, threads=3)) == local_digest
    assert pools == []
    monkeypatch.setattr(first_pass, "_processes_pay", lambda *_: True)
    assert digest(rlzidx.build(files, threads=2)) == local_digest
    assert pools == [2]


def test_one_file_of_many_batches_gives_the_same_bytes_however_it_is_read(tmp_path):
    """Short records, and one that is cut between batches, with case that changes at the cut."""
    rng = random.Random(6)
    genes = [naive.random_text(rng, 900) for _ in range(40)]
    sequences = [naive.mutated(rng, rng.choice(genes[: 1 + n // 80]), 3) for n in range(3000)]
    long = naive.random_text(rng, 250_000) * 9
    sequences[1500:1500] = [
        "",
        long[: 2**20].lower() + long[2**20 :].replace("T", "U"),
        long[: 2**20],
        "",
    ]
    text = "".join(f">s{number}\n{letters}\n" for number, letters in enumerate(sequences))
    (tmp_path / "x.fa").write_text(text)
    (tmp_path / "x.fa.gz").write_bytes(gzip.compress(text.replace("GATT", "GA\r\nTT").encode(), 1))
    index = rlzidx.build(tmp_path / "x.fa", threads=1)
    assert [str(record.seq) for record in index.records()] == sequences
    assert index.stats()["n"] < 250_000 + 2 * 40 * 900
    assert digest(rlzidx.build(tmp_path / "x.fa.gz", threads=3)) == digest(index)
    chosen = rlzidx.build(tmp_path / "x.fa", reference="s1502")
    assert [str(record.seq) for record in chosen.records()] == sequences


def test_a_dead_worker_is_one_clear_error(files, monkeypatch):
    monkeypatch.setattr(first_pass, "_processes_pay", lambda *_: True)
    monkeypatch.setattr(
        first_pass, "ordered_map", lambda *given: ordered_map(os._exit, [1], given[2])
    )
    with pytest.raises(rlzidx.RlzidxError, match=r"^a worker process died[^\n]*$"):
        rlzidx.build(files, threads=2)


def test_a_script_without_a_main_guard_can_use_the_pool(files, local_digest, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, rlzidx, rlzidx.construction.first_pass as first_pass\n"
        "first_pass._processes_pay = lambda *_: True\n"
        "print('started')\n"
        "rlzidx.build(sys.argv[1], threads=2).save('x.rlz')\n"
    )
    command = [sys.executable, script, files[0].parent]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr) == (0, "started\n", "")
    assert digest(rlzidx.load(tmp_path / "x.rlz")) == local_digest


def test_executors_give_the_same_bytes(files, local_digest):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert digest(rlzidx.build(files, executor=pool)) == local_digest
    with ThreadPoolExecutor(5) as pool:
        assert digest(rlzidx.build(files, executor=pool)) == local_digest


def test_workers_return_little_even_after_a_poor_first_file(files, tmp_path):
    (tmp_path / "scrap.fa").write_text(">scrap\nACGT\n")
    literals = {}

    class Watching(ThreadPoolExecutor):
        def submit(self, function, paths, *arguments):
            future = super().submit(function, paths, *arguments)
            for (path, _), drafted in zip(paths, future.result(), strict=True):
                literals[os.path.basename(path)] = len(drafted.batches[0].draft.pieces)
            return future

    with Watching(1) as pool:
        rlzidx.build([tmp_path / "scrap.fa", *files], executor=pool)
    assert len(literals) == len(files)
    assert max(literals[path.name] for path in files[7:]) < 4000


def test_a_worker_s_warning_reaches_the_user(files, tmp_path):
    (tmp_path / "odd.fa").write_text(">odd\nACGT\n# remark\nACGT\n")
    with (
        ThreadPoolExecutor(2) as pool,
        pytest.warns(rlzidx.RlzidxWarning, match=r"odd\.fa, line 3"),
    ):
        rlzidx.build([*files[:3], tmp_path / "odd.fa"], executor=pool)


def test_a_terminal_gets_a_progress_bar_and_a_summary(files, tmp_path):
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "rlzidx", "build", "-o", "x.rlz", *files[:3]]
    subprocess.run(command, cwd=tmp_path, stderr=terminal, check=True, timeout=120)
    shown = ""
    while "wrote x.rlz: 3 samples" not in shown:
        shown += os.read(screen, 1 << 16).decode(errors="replace")
    os.close(screen)
    os.close(terminal)
    assert "reading:   0%|" in shown


def test_if_no_process_can_be_started_this_one_reads_the_files(files, local_digest, monkeypatch):
    monkeypatch.setattr(first_pass, "_processes_pay", lambda *_: True)
    monkeypatch.setattr(sys, "executable", str(files[0].parent / "no-python"))
    assert digest(rlzidx.build(files, threads=2)) == local_digest


def test_a_worker_of_another_version_is_refused(files, monkeypatch):
    monkeypatch.setattr(workers, "__version__", "0.0.1")
    with (
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
        pytest.raises(rlzidx.RlzidxError, match=r"needs 0\.0\.1"),
    ):
        rlzidx.build(files, executor=pool)


def test_an_idle_worker_lets_go_of_the_dictionary(monkeypatch):
    monkeypatch.setattr(tasks, "_LEAST_IDLE_SECONDS", 0.01)
    tasks.draft_from_snapshot(tasks.Snapshot(1, bytes(100)), False, [])
    tasks._kept._timer.join(60)
    assert tasks._kept._view is None
