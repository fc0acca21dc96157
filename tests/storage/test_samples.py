import random

import pytest

from rlzidx.errors import InputError
from rlzidx.storage import samples
from rlzidx.storage.catalog import grouping
from rlzidx.storage.texts import Texts


def group(names, sources, mode):
    sample_names, numbers = grouping.group(Texts(names), sources, mode)
    return sample_names.strings(), numbers.tolist()


def of_files(*paths):
    sources = [samples.provenance_of(path, 1) for path in paths]
    return samples.names_of_files(sources)


def grouped(mode, **files):
    sources = [
        samples.provenance_of(f"/data/{stem}.fa", len(names)) for stem, names in files.items()
    ]
    return group([name for names in files.values() for name in names], sources, mode)


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("x/COL.fa", "COL"),
        ("GCF_000013425.1_genomic.fna.gz", "GCF_000013425.1_genomic"),
        ("A.FASTA.XZ", "A"),
        ("a.gbff.zst", "a"),
        ("a.fa.fa", "a.fa"),
        ("v1.2.bz2", "v1.2"),
        ("souche é 1.fa", "souche é 1"),
        ("tab\tand\nbreak.fa", "tab_and_break"),
        (".fa", ".fa"),
        ("-", "stdin"),
    ],
)
def test_a_file_names_its_sample(path, name):
    assert of_files(path) == [name]


def test_folders_are_used_only_as_far_as_needed():
    assert of_files("/p/a/c.fa", "/p/b/c.fa.gz", "/p/b/d.fa") == ["a/c", "b/c", "d"]
    assert of_files("/p/1/asm/c.fa", "/p/2/asm/c.fa", "/p/x/c.fa") == ["1/asm/c", "2/asm/c", "x/c"]
    assert of_files("/c.fa", "/a/c.fa") == ["c", "a/c"]


def test_names_do_not_depend_on_how_a_path_is_typed(tmp_path, monkeypatch):
    (tmp_path / "a").mkdir()
    monkeypatch.chdir(tmp_path / "a")
    assert of_files("c.fa", "../b/./c.fa") == ["a/c", "b/c"]


def test_what_folders_cannot_separate_gets_a_suffix():
    assert of_files("/p/x.fa", "/p/x.fa.gz", "/p/x~2.fa", "/p/x.fa") == ["x", "x~2", "x~2~2", "x~3"]


def test_default_modes():
    pansn = ["a#1#x", "b#1#x", "a#1#y#z", "a#2#x"]
    assert grouped(None, one=pansn) == (["a#1", "b#1", "a#2"], [0, 1, 0, 2])
    assert grouped(None, one=["a#1#x", "b#x"]) == (["a#1#x", "b#x"], [0, 1])
    assert grouped(None, one=["x", "", "x", ""])[0] == ["x", "unnamed", "x~2", "unnamed~2"]
    assert grouped(None, one=pansn, two=["x"]) == (["one", "two"], [0, 0, 0, 0, 1])


def test_chosen_modes():
    assert grouped("file", one=["x", "y"]) == (["one"], [0, 0])
    assert grouped("record", one=["a#1#x"], two=["a#1#y"]) == (["a#1#x", "a#1#y"], [0, 1])
    assert grouped("pansn", one=["a#1#x", "ref"], two=["a#1#y"]) == (["a#1", "ref"], [0, 1, 0])
    with pytest.raises(InputError, match="'file', 'record' or 'pansn', not 'files'"):
        samples.check_mode("files")


def test_names_are_unique_and_survive_shortening():
    rng = random.Random(2)
    for _ in range(300):
        paths = [
            "/" + "/".join(rng.choices(["a", "b", "a~2"], k=rng.randint(1, 4)))
            for _ in range(rng.randint(1, 8))
        ]
        names = of_files(*paths)
        assert len(set(names)) == len(paths)
        short = samples.shorten([samples.provenance_of(path, 1) for path in paths], "file")
        assert group(["chr"] * len(paths), short, "file")[0] == names
