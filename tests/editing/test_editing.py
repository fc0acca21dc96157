"""Whatever way a collection came about, it answers as a fresh build of its samples does."""

import pickle
import random
import shutil
from itertools import pairwise
from pathlib import Path

import pytest
from lab import Lab

import naive
import rlzidx
from cli_support import fail, succeed, write_fasta
from rlzidx.engine import merging
from rlzidx.structures import RLZParse

DATA = Path(__file__).parents[1] / "data"


@pytest.fixture
def lab(tmp_path):
    return Lab(0, tmp_path, 6)


@pytest.fixture(params=["spelled", "reused"])
def either_way(request, monkeypatch):
    """Only a large index has its dictionary reused."""
    if request.param == "reused":
        monkeypatch.setattr(merging, "_WORTH_REUSING", 0)
        monkeypatch.setattr(merging, "_NEARLY_WHOLE", 0)


@pytest.mark.parametrize("seed", range(10))
def test_any_subset_gives_its_letters_back(seed, either_way, any_layout):
    rng, sequences = random.Random(seed), naive.collection(seed)
    index = naive.index_of(sequences)
    gone = rng.sample(index.samples, rng.randrange(len(sequences)))
    kept = [own for name, own in zip(index.samples, sequences, strict=True) if name not in gone]
    index = index.remove(gone) if gone else index
    assert [str(record.seq) for record in index.records()] == kept
    for pattern in naive.patterns(seed, sequences, 10):
        assert naive.rows(index.locate(pattern)) == naive.scan(kept, pattern)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.filterwarnings("ignore::rlzidx.RlzidxWarning")
def test_any_merge_of_subsets_gives_its_letters_back(seed, either_way, tmp_path):
    rng, sequences = random.Random(seed), naive.collection(seed)
    records = [(f"s{n}", own) for n, own in enumerate(sequences * 2 + naive.collection(seed + 1))]
    cuts, paths = [0, *sorted(rng.sample(range(1, len(records)), 2)), len(records)], []
    for first, last in pairwise(cuts):
        paths.append(tmp_path / f"{first}.rlz")
        rlzidx.build_from_records(records[first:last]).save(paths[-1], packed=rng.random() < 0.3)
    kept = [own for own in records if rng.random() < 0.8] or records
    index = rlzidx.build(paths, only=[name for name, _ in kept])
    assert [(record.id, str(record.seq)) for record in index.records()] == kept
    for pattern in naive.patterns(seed, sequences, 10):
        assert naive.rows(index.locate(pattern)) == naive.scan([own for _, own in kept], pattern)


def test_a_sample_left_out_of_a_merge_leaves_no_letters(lab, either_way):
    names = list(lab.files)
    halves = lab.build("a.rlz", names[:3]), lab.build("b.rlz", names[3:])
    dictionary = RLZParse(rlzidx.build(halves, exclude=["iso03"])).dictionary()
    assert lab.islands["iso04"][10:-10] in dictionary
    assert not any(lab.islands["iso03"][at : at + 20] in dictionary for at in range(10, 270))


@pytest.mark.parametrize("seed", range(3))
def test_a_selection_and_a_subset_answer_as_a_build_of_those_samples(seed, tmp_path):
    lab = Lab(seed, tmp_path)
    chosen = sorted(lab.rng.sample(list(lab.files), 4))
    whole, wanted = lab.build("all.rlz", lab.files), lab.answers(lab.build("few.rlz", chosen))
    assert lab.answers(whole, "--only", ",".join(chosen[::-1])) == wanted
    (names := tmp_path / "names.txt").write_text(
        "sample\r\n" + "\r\n".join({*lab.files} - {*chosen})
    )
    succeed("build", "-o", tmp_path / "part.rlz", whole, "--exclude", names)
    assert lab.answers(tmp_path / "part.rlz") == wanted


def test_a_limit_counts_only_the_selected_hits():
    index = naive.index_of(["ACGT" * 50, "ACGT" * 3, "TTTT"])
    part = index.select(index.samples[1:])
    assert part.locate_many(["ACG", "TTT"], "+", 2).sample.tolist() == [
        *part.samples[:1] * 2,
        *part.samples[1:] * 2,
    ]
    assert "TTTT" in part and "ACGT" * 4 not in part
    assert pickle.loads(pickle.dumps(part)).count("ACG", "+") == 3


@pytest.mark.parametrize("seed", range(2))
def test_indexes_packed_files_and_genomes_merge(seed, tmp_path, either_way):
    lab = Lab(seed, tmp_path)
    names = list(lab.files)
    first, last = lab.build("a.rlz", names[:3]), lab.build("b.rlz", names[5:])
    succeed("pack", last, "-o", packed := tmp_path / "b.rlza")
    between = [lab.files[name] for name in names[3:5]]
    succeed("build", "-o", merged := tmp_path / "m.rlz", first, *between, packed)
    fresh = lab.build("all.rlz", names)
    assert lab.answers(merged) == lab.answers(fresh)
    assert merged.stat().st_size < 1.05 * fresh.stat().st_size
    succeed("append", first, *between, packed)
    assert lab.answers(first) == lab.answers(fresh)


@pytest.mark.parametrize("packed", [False, True])
def test_nothing_of_a_removed_sample_stays(lab, packed, either_way):
    path = lab.build("x.rlz", lab.files)
    rlzidx.load(path).save(path, packed=packed)
    assert lab.islands["iso00"] in RLZParse(rlzidx.load(path)).dictionary()
    succeed("remove", path, "iso00", "iso04")
    index, rest = rlzidx.load(path), ["iso01", "iso02", "iso03", "iso05"]
    assert ("packed" in index.stats()["components"]) == packed
    dictionary = RLZParse(index).dictionary()
    assert not any(lab.islands["iso00"][at : at + 20] in dictionary for at in range(10, 270))
    assert index._engine.catalog.provenances()[0].parts == ()
    assert lab.answers(path) == lab.answers(lab.build("fresh.rlz", rest))


def test_an_edit_that_is_refused_changes_nothing(lab):
    path = lab.build("x.rlz", ["iso00", "iso01"])
    before, table = path.read_bytes(), lab.folder / "t.csv"
    assert "would leave no sample" in fail("remove", path, "iso00", "iso01")
    assert "did you mean iso01" in fail("remove", path, "iso1")
    assert "no sample is named 'x'" in fail("count", path, "-p", "A", "--only", "iso00,x")
    for text, cause in [
        ("iso00,iso01", "two samples would be named 'iso01'"),
        ("iso0,b\niso01,c", "no sample is named 'iso0'"),
        ("iso00,a\niso00,b", "line 2: 'iso00' is given two new names"),
        ("iso00,a\niso01,", "line 2: a row needs two cells"),
    ]:
        table.write_text(text)
        assert cause in fail("rename", path, "-f", table)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "table",
    [
        "iso00\tiso01\niso01\tiso00\n",
        "Corrections\n\nOld name;New name\niso00;iso01\r\niso01;iso00",
        "iso00 iso01\niso01 iso00\n",
    ],
)
def test_new_names_outlast_packing_and_appending(lab, table):
    path = lab.build("x.rlz", ["iso00", "iso01"])
    succeed("pack", path, "-o", path)
    (lab.folder / "t.txt").write_text(table)
    succeed("rename", path, "-f", lab.folder / "t.txt")
    succeed("append", path, lab.files["iso02"])
    rows = succeed("count", path, "-p", lab.islands["iso00"], "--by-sample").rows
    assert [row[1:] for row in rows] == [["iso01", "iso00", "iso02"], ["1", "0", "0"]]


def test_a_build_over_its_own_input_is_an_edit(lab):
    path = lab.build("x.rlz", ["iso00", "iso01"])
    succeed("pack", path, "-o", path)
    assert "do nothing here" in succeed("build", "-o", path, path, "--ungap").messages[0]
    succeed("build", "-o", path, path, lab.files["iso02"], "--exclude", "iso00")
    index = rlzidx.load(path)
    assert index.samples == ["iso01", "iso02"] and "packed" in index.stats()["components"]


def test_appending_a_folder_again(lab):
    names = list(lab.files)
    path, genomes = lab.build("x.rlz", names[:4]), lab.folder / "genomes"
    shutil.copy(path, twice := lab.folder / "twice.rlz")
    assert (
        "4 samples already in the index by name" in succeed("append", twice, genomes).messages[-2]
    )
    assert len(succeed("append", path, genomes, "--skip-existing").messages) == 1
    assert lab.answers(path) == lab.answers(lab.build("fresh.rlz", names))
    before = path.read_bytes()
    succeed("append", path, genomes, "--skip-existing")
    assert path.read_bytes() == before

    shutil.copy(lab.files["iso02"], alias := lab.folder / "alias.fa")
    assert "'alias' has the same letters as 'iso02'" in succeed("append", twice, alias).messages[-2]
    write_fasta(lab.files["iso02"], [("better", lab.islands["iso02"][::-1])])
    succeed("append", path, lab.files["iso02"], "--replace")
    names.append(names.pop(2))
    assert lab.answers(path) == lab.answers(lab.build("fresh.rlz", names))


def test_records_that_join_their_old_sample_again_draw_a_warning(tmp_path):
    path = write_fasta(tmp_path / "a.fa", [("x|1", "ACGT"), ("x|2", "GGA"), ("y|1", "TTC")])
    index = rlzidx.build(path, sample_regexp=r"(.)\|")
    with pytest.warns(rlzidx.RlzidxWarning, match="2 samples already in the index by name"):
        index.append(path)


def test_samples_are_matched_by_their_folders_and_by_their_records(tmp_path):
    paths = [
        write_fasta(tmp_path / own / "contigs.fa", [("c", "ACGT" * len(own))])
        for own in ("a", "bb", "ccc")
    ]
    index = rlzidx.build(paths[:2]).append(paths[1], skip_existing=True)
    assert index.append(paths[2], skip_existing=True).samples == [
        "a/contigs",
        "bb/contigs",
        "ccc/contigs",
    ]
    index = rlzidx.build(write_fasta(tmp_path / "week1.fa", [("v1", "AAC"), ("v2", "ACC")]))
    week = write_fasta(tmp_path / "week2.fa", [("v1", "GGG"), ("v3", "TTTA")])
    for option, letters in ("skip_existing", "AAC"), ("replace", "GGG"):
        new = index.append(week, **{option: True})
        assert (sorted(new.samples), new.extract("v1")) == (["v1", "v2", "v3"], letters)


@pytest.mark.parametrize("name", ["format1.rlz", "format2.rlz", "format2.rlza"])
def test_older_files_can_be_edited(name, tmp_path):
    path = shutil.copy(DATA / name, tmp_path)
    old = rlzidx.load(path)
    first, second, *rest = old.samples
    succeed("remove", path, first)
    (tmp_path / "t.tsv").write_text(f"{second}\tnew\n")
    succeed("rename", path, "-f", tmp_path / "t.tsv")
    new = rlzidx.load(path)
    assert new.samples == ["new", *rest]
    kept = [n for n, info in enumerate(old.sequences) if info.sample != first]
    assert [str(own.seq) for own in new.records()] == [old.extract(n) for n in kept]
