"""The benchmark suite in its tiny mode, which checks answers and not speed."""

import gzip
import json
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

import rlzidx

for module in ("matplotlib", "msprime", "pysam"):
    pytest.importorskip(module)

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"


@pytest.fixture(autouse=True)
def suite_on_path(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)


def run_suite(work, *arguments, path=os.environ["PATH"]):
    command = [sys.executable, BENCHMARKS / "run.py", "--tiny", "--work", work, *arguments]
    environment = os.environ | {"PATH": str(path)}
    return subprocess.run(command, cwd=work, env=environment, capture_output=True, text=True)


def results_of(work, *arguments, **options):
    done = run_suite(work, *arguments, **options)
    assert done.returncode == 0, done.stderr
    return json.loads((work / "results/tiny/results.json").read_text())


def test_every_part_runs_and_agrees_with_a_naive_scan(tmp_path):
    results = results_of(tmp_path)
    assert {"extract", "calls", "parallel", "robustness", "growth", "scale"} <= set(results)
    assert {"threads", "reads", "append", "appends", "records", "shards"} <= set(results)
    assert results["tasks"]["toy-6"]["remove / build, time"]["size"] < 1.05
    (genome,) = results["genome"].values()
    assert genome["checked_hits"] > genome["checked_patterns"]
    assert results["extract"]["toy-6"]["gzip"]["rounds"] == 1
    for part in ("exact", "inexact"):
        tools = results[part]["toy-6"]
        assert tools["naive"].keys() == tools["rlzidx"].keys()
    assert results["exact"]["toy-6"]["rlzidx"]["locate present 12"]["hits_per_pattern"] > 1
    folder = tmp_path / "results/tiny"
    report = (folder / "report.md").read_text(encoding="utf-8")
    assert "## Standing targets" in report
    assert results["calls"]["toy-6"]["count by sample"] > 0
    assert "baseline-search (toy-6): skipped" in report
    assert {path.name for path in folder.glob("*.png")} == {"size-time.png", "growth.png"}


def test_own_fasta_runs_are_merged_and_peer_indexes_kept(tmp_path):
    genome = "".join(random.Random(0).choices("ACGT", k=2000))
    fasta = tmp_path / "my genomes.fa.gz"
    fasta.write_bytes(gzip.compress(f">a\n{genome}\n>b\n{genome[500:].lower()}NN\n".encode()))
    options = ("--fasta", fasta, "--tools", "naive", "pysam", "--parts")
    first = results_of(tmp_path, *options, "build", "exact")
    second = results_of(tmp_path, *options, "extract")
    assert second["exact"] == first["exact"]
    built = first["build"]["custom"]["pysam"]
    assert not built["cached"]
    assert second["build"]["custom"]["pysam"] == built | {"cached": True}


def test_missing_peers_and_collections_are_reported(tmp_path):
    absent = ("sars418", "salmonella", "lsu", "spn", "sc2")
    options = ("--collections", "toy-3", *absent, "--tools", "r-index")
    results_of(tmp_path, *options, "--parts", "build", path=tmp_path)
    report = (tmp_path / "results/tiny/report.md").read_text(encoding="utf-8")
    assert "r-index (toy-3): missing" in report
    assert all(f"({name}): missing" in report for name in absent)
    assert "(sc2): missing: give a FASTA file or a checkout with --sc2" in report


def test_the_large_collections_are_read_from_each_of_their_sources(tmp_path):
    from rlzbench.data.catalogue import fasta_files

    checkout = tmp_path / "checkout"
    folder = checkout / "consensus_sequences"
    folder.mkdir(parents=True)
    files, texts = [folder / "a.fasta", folder / "b.fasta"], [b">x y\nACGTn\n", b">z\nGGT\n"]
    files[0].write_bytes(texts[0].rstrip())
    files[1].write_bytes(texts[1])
    rlzidx.build(files).save(tmp_path / "pneumococci_616.rlza", packed=True)

    def found(name, **sources):
        return fasta_files(name, tmp_path / "work", tmp_path, sources)

    assert found("spn", spn=folder) == files
    assert [path.read_bytes() for path in found("spn")] == texts
    assert found("sc2", sc2=files[0]) == files[:1]
    assert [path.read_bytes() for path in found("sc2", sc2=checkout)] == [b"".join(texts)]


@pytest.mark.parametrize(
    ("seconds", "gigabytes", "expected"),
    [(10, 0.1, "many"), (100, 0.1, "many-first16"), (10, 1, "many-first10")],
)
def test_a_costly_peer_gets_a_leading_part(tmp_path, monkeypatch, seconds, gigabytes, expected):
    from rlzbench import cli
    from rlzbench.data import collection
    from rlzbench.peers.scans import Naive
    from rlzbench.process import Run

    class Costly(Naive):
        may_take_part = True

        def build(self, part, folder):
            super().build(part, folder)
            built.append(part.units)
            return Run(1, 50 + seconds * part.units, int((1 + gigabytes * part.units) * 1e9))

    built, genome = [], "".join(random.Random(0).choices("ACGT", k=300))
    fasta = tmp_path / "genomes.fa"
    fasta.write_text("".join(f">{number}\n{genome}\n" for number in range(32)))
    monkeypatch.setattr(collection, "LARGE_BASES", 9000)
    monkeypatch.setattr(cli, "OWN_COLLECTION", "many")
    monkeypatch.setattr(cli, "all_peers", lambda cache: {"naive": Costly()})
    monkeypatch.setattr(cli, "write_report", str)
    options = ["--tiny", "--work", str(tmp_path), "--fasta", str(fasta), "--tools", "naive"]
    assert cli.main([*options, "--parts", "peers", "exact"]) == 0
    records = int(expected.partition("first")[2] or 32)
    assert built == [6, 2, records]
    exact = json.loads((tmp_path / "results/tiny/results.json").read_text())["exact"]
    assert [name for name in exact if "naive" in exact[name]] == [expected]
    assert exact[expected]["rlzidx"]["count present 150"]["hits_per_pattern"] == records


def test_a_peer_that_disagrees_fails_the_run(tmp_path):
    finds_nothing = tmp_path / "seqkit"
    finds_nothing.write_text("#!/bin/sh\n")
    finds_nothing.chmod(0o755)
    done = run_suite(tmp_path, "--tools", "seqkit", "--parts", "inexact", path=tmp_path)
    assert done.returncode == 1
    assert "hits of seqkit" in done.stderr


def test_a_baseline_is_compared_and_must_agree(tmp_path):
    # Another release, which is this one wherever it is installed.
    python = tmp_path / "python"
    python.write_text(f'#!/bin/sh\nshift\nexec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    genome, fasta = "".join(random.Random(0).choices("ACGT", k=2000)), tmp_path / "genomes.fa"
    fasta.write_text(f">a\n{genome}\n")
    options = ("--baseline", python, "--fasta", fasta, "--targets")
    published = tmp_path / "published"
    done = run_suite(tmp_path, *options, "--results", published)
    assert done.returncode == 0, done.stderr
    assert "| File size | ≤ 1 | 1.00 met; " in done.stdout
    assert "| Packed size | none set | 1.00; " in done.stdout
    assert done.stdout.count(" µs |") == 5
    assert done.stdout.count(" s |") == 5
    assert str(tmp_path) not in (published / "results.json").read_text()
    assert run_suite(tmp_path, "--results", published, "--parts").returncode == 0
    assert done.stdout in (published / "report.md").read_text(encoding="utf-8")
    options = (*options[:-1], "--tools", "--parts", "baseline-lengths")
    assert len(results_of(tmp_path, *options)["baseline-search"]["custom"]) == 2 * 3 * 2

    # The same counts, but every hit one letter further on.
    (kept,) = tmp_path.glob("cache/*/baseline-*/index.rlz")
    rlzidx.build_from_records([("a", "N" + genome)]).save(kept)
    done = run_suite(tmp_path, *options)
    assert done.returncode == 1
    assert "hits present 12 in custom, against the baseline" in done.stderr


def test_sides_take_turns_and_the_median_ratio_is_kept():
    from rlzbench.rounds import alternate, compare

    clock = iter([2, 1, 1, 9, 6, 2])
    pairs = alternate(3, lambda: next(clock), lambda: next(clock))
    assert pairs == [(2, 1), (9, 1), (6, 2)]
    assert compare(pairs) == {"ratio": 3, "low": 2, "high": 9, "top": 6, "bottom": 1, "rounds": 3}


def test_targets_are_judged_by_collection_and_against_the_better_mode(tmp_path):
    from rlzbench.report import standing, targets
    from rlzbench.results import Results
    from rlzbench.rounds import compare

    results = Results(tmp_path / "results.json")
    ours = {"cpu_seconds": 1, "peak_bytes": 552e6, "stats": {"n": 1e7, "r": 1e6}}
    for name in ("saureus", "ssu"):
        results.put("collections", name, entry={})
        modes = {"move-r": {"cpu_seconds": 9}, "move-r-bigbwt": {"cpu_seconds": 1.5}}
        results.put("build", name, entry={"rlzidx": ours, **modes})
        speed = compare([(1e-6, 1e-6), (2e-6, 1e-6)])
        results.put("baseline-search", name, "count-both present 32", entry=speed)
    results.put("collections", "spn", entry={})
    memory = compare([(100e6, 125e6), (100e6, 200e6), (100e6, 400e6)])
    results.put("baseline-build", "spn", "two cores", "peak_bytes", entry=memory)
    report = "\n".join([*targets.blocks(results), *standing.blocks(results)])
    cell = "1.50 (1.00-2.00) {}; 1.00 µs"
    assert f"≥ 1 / 2 / 1 | {cell.format('met')} | {cell.format('**missed**')} | - |" in report
    assert "two cores | ≤ - / - / 1 | - | - | 2.00 (1.25-4.00) **missed**; 200 MB |" in report
    assert "faster mode, CPU time | ≥ 2 / - / - | 1.50 **missed** | 1.50 |" in report
    assert "200 MB) | ≤ 1 | 2.00 **missed** |" in report


def test_close_points_still_get_logarithmic_ticks(tmp_path):
    from rlzbench.report import plots
    from rlzbench.results import Results

    results = Results(tmp_path / "results.json")
    for tool, size, seconds in (("rlzidx", 127e6, 13e-6), ("move-r", 317e6, 42e-6)):
        results.put("build", "near", tool, entry={"bytes": size})
        results.put("exact", "near", tool, "locate present 32", entry={"seconds": seconds})
    (axes,) = plots._size_against_time(results).axes
    for axis, expected in ((axes.xaxis, [100, 200, 500]), (axes.yaxis, [10, 20, 50])):
        low, high = axis.get_view_interval()
        assert [tick for tick in axis.get_majorticklocs() if low <= tick <= high] == expected


def test_the_generated_genome_is_seeded_and_human_like(tmp_path):
    from rlzbench.data.fasta import read_fasta
    from rlzbench.data.genome import Genome

    two, one = Genome(1, 2), Genome(1, 1)
    two.write(tmp_path / "two")
    one.write(tmp_path / "one")
    first, second = (b"".join(s for _, s in read_fasta(p)) for p in two.files(tmp_path / "two"))
    assert (tmp_path / "one/hap0.fa").read_bytes() == (tmp_path / "two/hap0.fa").read_bytes()
    assert set(first) == set(b"ACGTNacgt")
    assert 0.4 < sum(map(first.count, b"acgt")) / len(first) < 0.55
    assert 0 < abs(len(first) - len(second)) < 1000
    windows = [first[start : start + 100] for start in range(0, len(first), 2000)]
    assert 0.8 < sum(window in second for window in windows) / len(windows) < 0.97
    for megabases in (1_000, 3_100):
        lengths = Genome(megabases, 1).chromosome_lengths
        assert (sum(lengths), max(lengths)) == (megabases * 10**6, 250 * 10**6)


def test_the_fast_scan_agrees_with_a_plain_one():
    from rlzbench.data.scan import scan
    from rlzbench.peers.scans import find_all

    rng = random.Random(0)
    text = b"".join(rng.choices([b"A" * 40, b"AC" * 9, b"GATTACA", b"T"], k=300))
    patterns = [text[:31], text[-31:], b"G" * 31, *(text[i : i + 31 + i % 9] for i in range(200))]
    assert scan(patterns, text) == [find_all(pattern, text) for pattern in patterns]


def test_peak_memory_sums_a_pool_and_leaves_out_the_parent(tmp_path):
    from rlzbench.process import run

    megabyte = 1 << 20
    ballast = b"x" * (200 * megabyte)
    assert run(["true"], tmp_path).peak_bytes < len(ballast) / 2
    pool = f"import os, time; os.fork(); held = b'x' * {60 * megabyte}; time.sleep(1.5)"
    assert run([sys.executable, "-c", pool], tmp_path).peak_bytes > 120 * megabyte
