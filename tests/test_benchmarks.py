"""The benchmark suite in its tiny mode, which checks answers and not speed."""

import gzip
import json
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

for module in ("matplotlib", "msprime", "pysam"):
    pytest.importorskip(module)

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"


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
    for part in ("exact", "inexact"):
        tools = results[part]["toy-6"]
        assert tools["naive"].keys() == tools["rlzidx"].keys()
    assert results["exact"]["toy-6"]["rlzidx"]["locate present 12"]["hits_per_pattern"] > 1
    folder = tmp_path / "results/tiny"
    assert "## Targets" in (folder / "report.md").read_text(encoding="utf-8")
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
    options = ("--collections", "toy-3", "sars418", "--tools", "r-index", "--parts", "build")
    results_of(tmp_path, *options, path=tmp_path)
    report = (tmp_path / "results/tiny/report.md").read_text(encoding="utf-8")
    assert "r-index (toy-3): missing" in report
    assert "(sars418): missing" in report


def test_a_peer_that_disagrees_fails_the_run(tmp_path):
    finds_nothing = tmp_path / "seqkit"
    finds_nothing.write_text("#!/bin/sh\n")
    finds_nothing.chmod(0o755)
    done = run_suite(tmp_path, "--tools", "seqkit", "--parts", "inexact", path=tmp_path)
    assert done.returncode == 1
    assert "hits of seqkit" in done.stderr


def test_peak_memory_sums_a_pool_and_leaves_out_the_parent(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    from rlzbench.process import run

    megabyte = 1 << 20
    ballast = b"x" * (200 * megabyte)
    assert run(["true"], tmp_path).peak_bytes < len(ballast) / 2
    pool = f"import os, time; os.fork(); held = b'x' * {60 * megabyte}; time.sleep(1.5)"
    assert run([sys.executable, "-c", pool], tmp_path).peak_bytes > 120 * megabyte
