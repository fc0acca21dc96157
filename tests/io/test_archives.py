"""Genomes in archives and GFF3, and samples named by their headers."""

import gzip
import io
import os
import random
import tarfile
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

import naive
import rlzidx
from cli_support import fail, fasta_text, succeed

pytestmark = pytest.mark.filterwarnings("error")

GENOME = naive.random_text(random.Random(0), 3900)
FASTAS = [
    fasta_text([("c1", GENOME[:at] + "A" + GENOME[at:3000]), ("c2", GENOME[3000:])]).encode()
    for at in range(100, 1300, 100)
]
GFF = b"##gff-version 3\nc1\t.\tCDS\t1\t30\t.\t+\t0\tNote=a>b\n##FASTA\n"


def tar_of(files, mode="w", links=()):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode=mode) as archive:
        for name, content in files.items():
            (entry := tarfile.TarInfo(name)).size = len(content)
            archive.addfile(entry, io.BytesIO(content))
        for name, target in links:
            entry = tarfile.TarInfo(name)
            entry.type, entry.linkname = tarfile.SYMTYPE, str(target)
            archive.addfile(entry)
    return data.getvalue()


def xz_of(files):
    return tar_of(files, "w:xz")


def zip_of(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


each_kind = pytest.mark.parametrize("archive_of", [tar_of, xz_of, zip_of])


@each_kind
def test_an_archive_gives_the_index_of_its_files_in_its_order(tmp_path, archive_of):
    files = {f"d{n % 3}/s{99 - n}.fa": fasta for n, fasta in enumerate(FASTAS)}
    files |= {
        "deep/er/z.fa.gz": gzip.compress(FASTAS[0]),
        "plain": FASTAS[1],
        "g/y.gff": GFF + FASTAS[2],
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    rlzidx.build([tmp_path / name for name in files], output=tmp_path / "files.rlz")
    notes = {"README": b">x\n", "__MACOSX/d0/s99.fa": b"\0", "d0/._s99.fa": b"\0"}
    (path := tmp_path / "batch").write_bytes(archive_of(notes | files))
    with ThreadPoolExecutor(2) as executor:
        for options in {"threads": 1}, {"threads": 3}, {"executor": executor}:
            index = rlzidx.build(path, output=tmp_path / "x.rlz", **options)
            assert (tmp_path / "x.rlz").read_bytes() == (tmp_path / "files.rlz").read_bytes()
    assert index.samples[-4:] == ["s88", "z", "plain", "y"]
    assert index.verify(path) == len(index.sequences)


def test_a_tar_may_come_through_a_pipe_but_a_zip_may_not(tmp_path):
    files = {"a.fna": FASTAS[0], "a.faa": b">p\nMKLE\n", "b.fa": FASTAS[1]}
    result = succeed("build", "-o", tmp_path / "x.rlz", "-", stdin=xz_of(files))
    assert "skipped 'a.faa'" in result.messages[0]
    assert rlzidx.load(tmp_path / "x.rlz").samples == ["a", "b"]
    assert "from a pipe" in fail("build", "-o", tmp_path / "y.rlz", "-", stdin=zip_of(files))


@pytest.mark.parametrize("count", [1, 2])
def test_ncbi_s_samples_are_its_accessions(tmp_path, count):
    accessions = [f"GCF_00000000{number}.1" for number in range(count)]
    files = {"ncbi_dataset/data/dataset_catalog.json": b"{}"}
    for accession, fasta in zip(accessions, FASTAS, strict=False):
        own = {"chr1.fna": fasta, "unplaced.scaf.fna": b">u\nACGT\n", "genomic.gff": GFF[:-8]}
        own |= dict.fromkeys(
            ["cds_from_genomic.fna", "protein.faa", "rna.fna", "genomic.gbff"], b">g\nAC\n"
        )
        files |= {f"ncbi_dataset/data/{accession}/{name}": text for name, text in own.items()}
    (tmp_path / "x.zip").write_bytes(zip_of(files))
    zipfile.ZipFile(tmp_path / "x.zip").extractall(tmp_path / "unpacked")
    for name in "x.zip", "unpacked":
        index = rlzidx.build(tmp_path / name)
        assert index.samples == accessions
        assert index.sequences.name.tolist() == ["c1", "c2", "u"] * count


@each_kind
def test_a_cut_or_nested_archive_is_refused(tmp_path, archive_of):
    whole = archive_of({"a.fa": FASTAS[0], "b.fa": FASTAS[1]})
    end = len(whole.rstrip(b"\0")) if archive_of is tar_of else len(whole)
    nested = archive_of({"a.fa": FASTAS[0], "more.bin": whole})
    for data in nested, *(whole[:cut] for cut in [*range(512, end, 512), end - 1]):
        (tmp_path / "x").write_bytes(data)
        message = fail("build", "-o", tmp_path / "x.rlz", tmp_path / "x")
        assert ("inside an archive" if data is nested else "truncated") in message
        assert os.listdir(tmp_path) == ["x"]


def test_links_and_joined_tars(tmp_path):
    (tmp_path / "outside.fa").write_bytes(b">secret\nACGT\n")
    (path := tmp_path / "x.tar").write_bytes(
        tar_of({"../a.fa": FASTAS[0]}, links=[("b.fa", tmp_path / "outside.fa")])
    )
    with pytest.warns(rlzidx.RlzidxWarning, match="'b.fa': links in an archive are not followed"):
        assert rlzidx.build(path).sequences.name.tolist() == ["c1", "c2"]
    path.write_bytes(tar_of({"a.fa": FASTAS[0]}) * 2)
    with pytest.raises(rlzidx.InputError, match="data follows its end"):
        rlzidx.build(path)


def test_a_folder_of_gff3_gives_its_genomes_without_a_warning(tmp_path):
    for name, fasta in ("s1.gff", FASTAS[0]), ("s2.gff3", FASTAS[1]):
        (tmp_path / name).write_bytes(GFF + fasta)
    assert rlzidx.build(tmp_path).samples == ["s1", "s2"]
    (tmp_path / "bare.gff").write_bytes(GFF[:-8])
    with pytest.raises(rlzidx.InputError, match="has no ##FASTA section"):
        rlzidx.build(tmp_path / "bare.gff")


def test_a_pattern_names_the_samples_and_is_remembered(tmp_path):
    def segments(name, *isolates):
        records = [
            (f"{own}|{part}|{own[0]}{part}", GENOME + "A" * len(name + own) * ord(own[0]))
            for part in ("12" if name == "a.fa" else "34")
            for own in isolates
        ]
        (tmp_path / name).write_text(fasta_text(records))
        return tmp_path / name

    options = {"sample_regexp": r"^([^|]+)\|", "id_regexp": r"\|(\w+)$"}
    index = rlzidx.build(segments("a.fa", "Hill Farm", "Lake"), **options)
    assert index.sequences.sample.tolist() == ["Hill Farm", "Lake"] * 2
    with pytest.warns(rlzidx.RlzidxWarning, match="has names from `id_regexp`, such as 'H1'"):
        index = index.append(segments("b.fa", "Moor", "Lake"))
    assert index.count_by_sample([GENOME[:30]]).tolist() == [[2, 4, 2]]
    (tmp_path / "c.fa").write_text(">odd\nACGT\n")
    with pytest.warns(rlzidx.RlzidxWarning) as caught:
        assert index.append(tmp_path / "c.fa").samples == ["Hill Farm", "Lake", "Moor", "c"]
    assert "finds no sample in 1 of 1 headers, such as 'odd'" in str(caught[-1].message)


def test_a_file_s_name_in_latin_1_gives_utf_8(tmp_path):
    for name in b"caf\xe9.fa", "th\xe9.fa".encode():
        (tmp_path / os.fsdecode(name)).write_bytes(FASTAS[0])
    succeed("build", "-o", tmp_path / "x.rlz", tmp_path)
    assert {row[0] for row in succeed("list", tmp_path / "x.rlz").rows[1:]} == {"caf\xe9", "th\xe9"}
