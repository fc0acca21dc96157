"""The examples run, and say what a scan of their genomes says."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import naive

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
STRAINS = runpy.run_path(str(EXAMPLES / "strains.py"))


def run(name, folder, *arguments):
    command = [sys.executable, EXAMPLES / name, *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_demo(tmp_path):
    output = run("demo.py", tmp_path)
    assert "strain000\t+\t5001\t5032\t0" in output
    assert "the same number of hits" in output


def test_check_primers(tmp_path):
    starts = [genome[:19] for genome in STRAINS["make_strains"](40).values()]
    perfect = len(naive.scan(starts, STRAINS["FORWARD_PRIMER"], "+", degenerate=True))
    lines = run("check_primers.py", tmp_path).splitlines()
    assert 0 < perfect < 40
    assert lines[-1].startswith(f"{perfect} of 40 samples")
    assert len(lines) == 41 - perfect


def test_resistance_genes(tmp_path):
    pytest.importorskip("pandas")
    pytest.importorskip("matplotlib")
    genomes = STRAINS["make_strains"](40).values()
    genes = STRAINS["make_genes"]().items()
    expected = {name: sum(gene in genome for genome in genomes) for name, gene in genes}
    assert str(expected) in run("resistance_genes.py", tmp_path)
    assert (tmp_path / "resistance_genes.png").read_bytes().startswith(b"\x89PNG")


def test_sars_cov_2_from_a_url(tmp_path):
    (tmp_path / "two.fa").write_text(">a\nGACCCCAAAATCAGCGAAAT\n>b\nGACCCCAAAATCAGCGATAT\n")
    output = run("sars_cov_2.py", tmp_path, (tmp_path / "two.fa").as_uri())
    assert "forward primer: exact in 1, 1 or 2 mismatches in 1, not found in 0" in output


def test_sars_cov_2_on_the_real_genomes(tmp_path, public_data):
    output = run("sars_cov_2.py", tmp_path, public_data / "sarscov2_genbank_418.fa.gz")
    assert output.startswith("418 genomes, 12,465,558 bases")


def test_a_scheme_s_report_on_real_genomes(tmp_path, public_data):
    pytest.importorskip("pandas")
    (tmp_path / "genomes").mkdir()
    (tmp_path / "genomes" / "all.fa.gz").symlink_to(public_data / "sarscov2_genbank_418.fa.gz")
    rows = (public_data / "primer-schemes" / "V4.1_SARS-CoV-2.primer.bed").read_text().splitlines()
    (tmp_path / "two.bed").write_text(
        "\n".join(row for row in rows if "_1_" in row or "_2_" in row)
    )
    output = run("scheme_report.py", tmp_path, "genomes", "two.bed")
    assert output.startswith("2 assays on 418 samples")
    assert len((tmp_path / "statuses.csv").read_text().splitlines()) == 1 + 418
    assert "418 samples" in (tmp_path / "report.html").read_text()


def test_a_scheme_s_report(tmp_path):
    pytest.importorskip("pandas")
    text = "GGATCCGTTAGATTACAGTAGCTTCAGTTCCATGAGTTCACCGA"
    (tmp_path / "genomes").mkdir()
    for name, letters in ("good", text), ("bad", text.replace("TACAG", "TACTG")):
        (tmp_path / "genomes" / f"{name}.fa").write_text(f">chr\n{letters}\n")
    (tmp_path / "p.csv").write_text("name,forward,reverse\nx,GGATCCGTTAGATTACA,TCGGTGAACTCATGG\n")
    assert "GGATCCGTTAGATTACt" in run("scheme_report.py", tmp_path, "genomes", "p.csv")
    assert (tmp_path / "statuses.csv").read_text() == "sample,x\nbad,failed\ngood,perfect\n"
