"""Folders and file lists."""

import gzip
import os

import pytest

from rlzidx.errors import InputError, RlzidxWarning
from rlzidx.io import inputs
from rlzidx.io.inputs import read_file_list

pytestmark = pytest.mark.filterwarnings("error")

FASTA = b">a\nACGT\n"


def expand_inputs(paths, recursive=False):
    return [source.path for source in inputs.expand_inputs(paths, recursive)]


def fill(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def test_files_keep_their_order(tmp_path):
    fill(tmp_path, {"a": FASTA, "b \xe9": FASTA})
    a, b = tmp_path / "a", tmp_path / "b \xe9"
    assert expand_inputs(a) == expand_inputs(str(a)) == [str(a)]
    assert expand_inputs(iter([b, "-", str(a)])) == [str(b), "-", str(a)]


def test_folder_gives_its_genomes_sorted(tmp_path):
    genomes = {"a.FNA.gz": b"", "b.txt": FASTA, "c": gzip.compress(FASTA), "readme.fa": FASTA}
    others = ["a.fai", "a.gzi", "x.rlz", "README", "md5checksums.txt", ".DS_Store", "._a.fa"]
    fill(tmp_path, dict.fromkeys(others, FASTA) | {"notes.txt": b"From the lab\n"} | genomes)
    fill(tmp_path, {"logs/run.log": b""})
    assert expand_inputs(tmp_path) == [str(tmp_path / name) for name in genomes]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        (".hidden.fa", FASTA),
        ("a.fa.bak", FASTA),
        ("deeper/b.fa", FASTA),
        ("reads.fq", b"@r\nA\n+\nI\n"),
        ("bare.txt", b"ACGTACGT\n"),
        ("more.zip", b"PK\x03\x04"),
        ("a.gff", b"##gff-version 3\n##FASTA\n" + FASTA),
    ],
)
def test_what_may_be_a_genome_is_not_skipped_silently(tmp_path, name, data):
    fill(tmp_path, {"a.fa": FASTA, name: data})
    with pytest.warns(RlzidxWarning, match=f"skipped '{name.split('/')[0]}"):
        assert expand_inputs(tmp_path) == [str(tmp_path / "a.fa")]


def test_subfolders_are_searched_where_a_folder_has_no_genome(tmp_path):
    genomes = ["run/s1/contigs.fasta", "run/s2/contigs.fasta", "s3/x.gff"]
    fill(tmp_path, dict.fromkeys([*genomes, "run/s1/K21/a.fa", "run/s1/scaffolds.fasta"], FASTA))
    os.symlink(tmp_path, tmp_path / "run" / "loop")
    with pytest.warns(RlzidxWarning) as caught:
        assert expand_inputs(tmp_path) == [str(tmp_path / name) for name in genomes]
        assert str(tmp_path / "run/s1/K21/a.fa") in expand_inputs(tmp_path, recursive=True)
    assert "scaffolds" in str(caught[0].message) and "'run/s1/K21/'" in str(caught[1].message)


def test_mistakes_are_raised_up_front(tmp_path):
    for paths, message in [
        ([], "no input files"),
        (["-", "-"], "given twice"),
        (["-", tmp_path / "gone.fa"], "gone.fa: No such file"),
        (tmp_path, "no FASTA, GenBank or EMBL files"),
    ]:
        with pytest.raises(InputError, match=message):
            expand_inputs(paths)
    os.symlink(tmp_path / "gone.fa", tmp_path / "link.fa")
    with pytest.raises(InputError, match=r"link\.fa: No such file"):
        expand_inputs(tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_file_list(tmp_path, monkeypatch, encoding):
    monkeypatch.chdir(tmp_path)
    text = '# genomes\r\na b.fa \r\n\r\n"caf\xe9.fa"\r\n#1.fa'
    fill(tmp_path, {"list": text.encode(encoding), "#1.fa": FASTA})
    assert read_file_list("list") == ["a b.fa", "caf\xe9.fa", "#1.fa"]


@pytest.mark.parametrize(("data", "message"), [(b"\n", "no paths"), (FASTA, "line 1: .* FASTA")])
def test_bad_file_list(tmp_path, data, message):
    fill(tmp_path, {"list": data})
    with pytest.raises(InputError, match=message):
        read_file_list(str(tmp_path / "list"))
