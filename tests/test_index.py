"""Extraction, saving and loading, pickling and appending."""

import gzip
import pickle
import random

import numpy as np
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import naive
import rlzidx
from rlzidx.index import engine_of
from rlzidx.storage import index_file

pytestmark = pytest.mark.filterwarnings("ignore::rlzidx.RlzidxWarning")
COMPLEMENT = str.maketrans("ACGTURYKMBVDHacgturykmbvdh", "TGCAAYRMKVBHDtgcaayrmkvbhd")


def decorated(rng, text):
    """With soft-masked stretches, and U for T here and there."""
    for change in str.lower, str.lower, lambda piece: piece.replace("T", "U").replace("t", "u"):
        start, end = sorted(rng.randint(0, len(text)) for _ in range(2))
        text = text[:start] + change(text[start:end]) + text[end:]
    return text


def write_files(folder, sequences, first=0):
    paths = [folder / f"g{number}.fa" for number in range(first, first + len(sequences))]
    for path, text in zip(paths, sequences, strict=True):
        path.write_text(f">{path.stem}_a note\n{text[:90]}\n>{path.stem}_b\n{text[90:]}\n")
    return paths


@pytest.mark.parametrize("seed", range(21))
def test_every_letter_comes_back(seed):
    rng = random.Random(seed)
    sequences = [decorated(rng, text) for text in naive.collection(seed, 1500)]
    sequences.append("".join(map(chr, range(33, 127))))
    index = naive.index_of(sequences)
    assert [str(record.seq) for record in index.records()] == sequences
    for _ in range(100):
        number = rng.randrange(len(sequences))
        start, end = sorted(rng.randint(0, len(sequences[number])) for _ in range(2))
        piece = sequences[number][start:end]
        assert index.extract(f"s{number}", start, end) == piece
        assert index.extract(number, start, end, strand="-") == piece.translate(COMPLEMENT)[::-1]


def test_long_ranges_and_many_sequences_come_back_in_bulk():
    rng = random.Random(2)
    base = naive.random_text(rng, 30_000)
    sequences = [decorated(rng, naive.mutated(rng, base, 500)) for _ in range(4)]
    sequences += [base[start : start + rng.choice([0, 1, 50])] for start in range(900)]
    index = naive.index_of([base, *sequences])
    store = engine_of(index).store()
    assert store.whole_letters(1, len(sequences) + 1).decode() == "".join(sequences)
    assert store.whole_letters(3, 700).decode() == "".join(sequences[2:699])
    for _ in range(40):
        start, end = sorted(rng.randint(0, 29_000) for _ in range(2))
        assert index.extract(2, start, end) == sequences[1][start:end]
    assert np.count_nonzero(store.phrase_sequence()[0] > 1) == index.stats()["r"]


def test_case_and_uracil_do_not_break_phrases():
    rng = random.Random(1)
    base = naive.random_text(rng, 5000)
    stats = naive.index_of([decorated(rng, base) for _ in range(20)]).stats()
    assert (stats["r"], stats["d"]) == (20, 1)


def test_ranges_at_and_past_the_end():
    index = rlzidx.build_from_records([("a", "GATTACA")])
    assert (index.extract("a", 3), index.extract("a", end=2), index.extract(-1, 7)) == (
        "TACA",
        "GA",
        "",
    )
    for start, expected in (5, "CA"), (9, ""):
        with pytest.warns(rlzidx.RlzidxWarning, match="a has 7 letters"):
            assert index.extract("a", start, 10**30) == expected
    for bad in {"start": -1}, {"start": 3, "end": 2}, {"strand": "both"}, {"sample": "b"}:
        with pytest.raises(rlzidx.RlzidxError):
            index.extract("a", **bad)


def test_records_in_every_form():
    records = [SeqRecord(Seq("AC"), "a"), SeqRecord(Seq("G"), "b", description="note")]
    index = rlzidx.build_from_records(iter([*records, ("c x", b"T"), ["d", Seq("NN")]]))
    assert [(info.description, info.length) for info in index.sequences] == [
        ("a", 2), ("b note", 1), ("c x", 1), ("d", 2),
    ]  # fmt: skip
    assert [record.id for record in index.records("c")] == ["c"]
    for bad, message in [
        ([], "no sequences"),
        ([("a", "AC GT")], "record 'a': byte 0x20 at position 3"),
        ([("a\nb", "A")], "line break"),
        ([("a", Seq(None, 5))], "undefined"),
    ]:
        with pytest.raises(rlzidx.RlzidxError, match=message):
            rlzidx.build_from_records(bad)
    for bad in ["AC"], [("a", 5)]:
        with pytest.raises(TypeError):
            rlzidx.build_from_records(bad)


def test_only_empty_records():
    index = naive.index_of(["", ""])
    assert (index.count("A"), index.count("AC", mismatches=2), index.extract(1)) == (0, 0, "")
    assert index.stats()["N"] == 0


def test_save_load_close_and_pickle(tmp_path):
    sequences, path = naive.collection(0, 3000), tmp_path / "x.rlz"
    built = naive.index_of(sequences)
    built.save(path)
    stats = built.stats()
    assert stats["bytes"] == path.stat().st_size == sum(stats["components"].values())
    with rlzidx.load(path) as index:
        hits, by_path = index.locate("ACG"), pickle.dumps(index)
    assert naive.rows(hits) == naive.scan(sequences, "ACG")
    assert hits[0].name == "s0"
    with pytest.raises(rlzidx.RlzidxError, match="closed"):
        index.count("A")
    assert len(by_path) < 500
    for copy in pickle.loads(by_path), pickle.loads(pickle.dumps(built)):
        assert copy.count("ACG") == len(hits)
    naive.index_of(["A"]).save(path)
    stale = pickle.loads(by_path)
    with pytest.raises(rlzidx.RlzidxError, match="changed since it was pickled"):
        stale.count("A")


def test_a_section_of_the_wrong_extent_is_refused_despite_good_sums(tmp_path):
    sections = engine_of(naive.index_of(naive.collection(5))).store().sections
    other = engine_of(naive.index_of(naive.collection(10, 3000))).store().sections
    unrelated_to_the_rest = (
        "names.",
        "letters.",
        "grid.filter",
        "positions.samples",
        "sources.depths",
        "dictionary.zones",
        "fm.kmers",
    )
    for name, array in sections.items():
        if name.startswith("names."):
            continue
        forms = [array[:-1], array[: len(array) // 2], array[:0], array.view(np.uint8), None]
        if not name.startswith((*unrelated_to_the_rest, "fm.blocks")):
            forms.append(other[name])
        for form in forms:
            changed = {**sections, name: form}
            index_file.write(
                tmp_path / "x.rlz", {k: v for k, v in changed.items() if v is not None}
            )
            with pytest.raises(rlzidx.RlzidxError, match=r"x\.rlz: the index is damaged"):
                rlzidx.load(tmp_path / "x.rlz")


@pytest.mark.parametrize("seed", range(14))
def test_append_answers_as_a_fresh_build(tmp_path, seed):
    rng = random.Random(seed)
    sequences = naive.collection(seed) + naive.collection(seed + 1) + naive.collection(seed)[:2]
    paths = write_files(tmp_path, [decorated(rng, text) for text in sequences])
    fresh = rlzidx.build(paths)
    cut = rng.randint(1, len(paths) - 2)
    old = rlzidx.build(paths[:cut])
    for path in paths[:cut]:
        path.unlink()
    grown = old.append(paths[cut]).append(paths[cut + 1 :])
    assert len(old.sequences) == 2 * cut
    assert (grown.samples, grown.sequences) == (fresh.samples, fresh.sequences)
    assert [record.seq for record in grown.records()] == [record.seq for record in fresh.records()]
    patterns = naive.patterns(seed, sequences, 30)
    assert naive.rows(grown.locate_many(patterns)) == naive.rows(fresh.locate_many(patterns))


def test_two_appends_cannot_silently_lose_one(tmp_path):
    paths, file = write_files(tmp_path, ["ACGT", "GGCC", "TTAA", "CATG"]), tmp_path / "x.rlz"
    rlzidx.build(paths[0]).save(file)
    first, second = (rlzidx.load(file).append(path) for path in paths[1:3])
    first.save(file)
    with pytest.raises(rlzidx.RlzidxError, match="changed since it was loaded"):
        second.save(file)
    first.append(paths[3]).save(file)
    assert rlzidx.load(file).samples == ["g0", "g1", "g3"]


@pytest.mark.parametrize("name", ["sarscov2_genbank_418.fa.gz", "human_LPA_14.fa.gz"])
def test_real_genomes(public_data, name):
    from Bio import SeqIO

    with gzip.open(public_data / name, "rt") as file:
        sequences = [str(record.seq) for record in SeqIO.parse(file, "fasta")]
    index = rlzidx.build(public_data / name)
    assert [index.extract(number) for number in range(len(sequences))] == sequences
    for pattern in naive.patterns(1, sequences, 12, (9, 32, 150, 10_000)):
        assert naive.rows(index.locate(pattern)) == naive.scan(sequences, pattern)


def test_a_warning_names_the_caller_s_line(tmp_path):
    (path := tmp_path / "x.fa").write_text(">twin\nAC\n>twin\nGT\n")
    with pytest.warns(rlzidx.RlzidxWarning) as caught:
        rlzidx.build(path).append(path, samples="record").extract(0, 0, 9)
    assert len(caught) > 2 and {warning.filename for warning in caught} == {__file__}
