import random
import tracemalloc
import warnings

import numpy as np
import pytest

from rlzidx.errors import IndexFileError, QueryError, RlzidxWarning
from rlzidx.io import index_file
from rlzidx.io.catalog import Catalog, SequenceInfo, describe

TWO_FILES = {"/d/a.fa": ["chr1 first\tone", "plasmid"], "/d/b.fa": ["chr1", "é|x:1"]}


def described(files, mode=None, previous=None):
    """The sections for {path: headers}, and the warnings. A record is as long as its header."""
    headers = [header for own in files.values() for header in own]
    lengths = np.array([len(header) for header in headers], np.int64)
    inputs = [(path, len(own)) for path, own in files.items()]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sections = describe(headers, lengths, inputs, mode, previous)
    assert all(warning.category is RlzidxWarning for warning in caught)
    return sections, [str(warning.message) for warning in caught]


def catalog_of(files, mode=None, previous=None):
    return Catalog(described(files, mode, previous)[0])


def labels_of(catalog):
    return [catalog.label(number) for number in range(len(catalog))]


def test_contents_after_a_round_trip(tmp_path):
    sections, messages = described(TWO_FILES)
    index_file.write(tmp_path / "x", sections)
    catalog = Catalog(index_file.read(tmp_path / "x").sections)
    assert messages == []
    assert (len(catalog), catalog.sample_count, catalog.samples) == (4, 2, ["a", "b"])
    assert catalog.names() == ["chr1", "plasmid", "chr1", "é|x:1"]
    assert labels_of(catalog) == ["chr1@a", "plasmid", "chr1@b", "é|x:1"]
    assert catalog.lengths.tolist() == [14, 7, 4, 5]
    assert catalog.sample_numbers.tolist() == [0, 0, 1, 1]
    assert catalog.lengths.dtype == catalog.sample_numbers.dtype == np.int64
    assert catalog.numbers_of("b").tolist() == [2, 3]


def test_sequences_act_as_a_read_only_list():
    sequences = catalog_of(TWO_FILES).sequences
    assert sequences[0] == SequenceInfo("a", "chr1", "chr1 first\tone", 14)
    assert sequences[-1] == sequences[np.int64(3)] == ("b", "é|x:1", "é|x:1", 5)
    assert sequences[::-2] == [sequences[3], sequences[1]]
    assert sequences == list(sequences) != sequences[1:]
    assert repr(sequences).endswith("1 more]")
    for number in 4, -5:
        with pytest.raises(IndexError):
            sequences[number]
    with pytest.raises(TypeError):
        sequences["chr1"]


def test_lengths_past_32_bits():
    sections = describe(["a", "b"], np.array([2**32, 0]), [(None, 2)], None)
    assert Catalog(sections).lengths.tolist() == [2**32, 0]


def test_find():
    catalog = catalog_of(TWO_FILES)
    assert catalog.find("plasmid") == catalog.find("plasmid@a") == catalog.find("plasmid@#2") == 1
    assert catalog.find("chr1", "b") == catalog.find("chr1@b") == catalog.find(-2, "b") == 2
    assert catalog.find("chr1", "a") == catalog.find(np.int32(0)) == 0


@pytest.mark.parametrize(
    ("name", "sample", "message"),
    [
        ("chr1", None, "ambiguous.* chr1@a, chr1@b$"),
        ("plasmod", None, "no sequence is named 'plasmod'; did you mean plasmid"),
        ("PLASMID", None, "did you mean plasmid"),
        ("zzz", None, "no sequence is named 'zzz'$"),
        ("plasmid", "b", "in sample 'b'; did you mean plasmid"),
        ("chr1@c", None, "did you mean chr1@a, chr1@b"),
        ("chr1@#2", None, "did you mean chr1@a, chr1@b"),
        ("chr1", "A", "no sample is named 'A'; did you mean a"),
        (4, None, "no sequence number 4"),
        (0, "b", "not in sample 'b'"),
    ],
)
def test_find_explains_failure(name, sample, message):
    with pytest.raises(QueryError, match=message):
        catalog_of(TWO_FILES).find(name, sample)


def test_a_name_as_typed_wins():
    catalog = catalog_of({"/a.fa": ["x", "x@a", "x@#1"], "/b.fa": ["x"]})
    assert [catalog.find(name) for name in ("x@a", "x@#1", "x@b")] == [1, 2, 3]
    assert catalog.label(0) == "x@#01"


def test_nameless_and_duplicate_records_are_reported_once_each():
    sections, messages = described({"/a.fa": ["x", "", "x 2", " ", "x 3"], "/b.fa": ["x"]})
    assert labels_of(Catalog(sections)) == ["x@#1", "@#2", "x@#3", "@#4", "x@#5", "x@b"]
    assert messages == [
        "2 records have no name; the first is kept as @#2",
        "2 records have a duplicate name; the first is kept as x@#3",
    ]
    assert described({"/c.fa": ["x"]}, previous=Catalog(sections))[1] == []
    assert described({"/a.fa": ["x", "x"]})[1] == [
        "1 record has a duplicate name; it is kept as x@x~2"
    ]
    assert "no PanSN name" in described({"/a.fa": ["s#1#x", "y"]}, "pansn")[1][0]


def test_every_label_finds_its_own_sequence():
    rng = random.Random(3)

    def word():
        return "".join(rng.choices(["a", "a", "@", "@#", "1", "2", "#", "é"], k=rng.randint(0, 3)))

    for _ in range(500):
        files = {f"/{word()}.fa": [word() for _ in range(rng.randint(1, 8))] for _ in range(3)}
        catalog = catalog_of(files, rng.choice([None, "file", "record", "pansn"]))
        assert [catalog.find(label) for label in labels_of(catalog)] == list(range(len(catalog)))
        assert len(set(catalog.samples)) == catalog.sample_count


@pytest.mark.parametrize("first_mode", [None, "file", "record", "pansn"])
@pytest.mark.parametrize("second_mode", [None, "file", "record", "pansn"])
@pytest.mark.parametrize("split", [1, 2])
def test_append_equals_a_fresh_description(first_mode, second_mode, split):
    files = [("/p/a.fa", ["s#1#x", "t#1#x"]), ("/p/b.fa", ["s#1#y", "z"]), ("/q/c.fa", ["z", ""])]
    first = catalog_of(dict(files[:split]), first_mode)
    appended, _ = described(dict(files[split:]), second_mode, first)
    fresh, _ = described(dict(files), second_mode or first_mode)
    assert index_file.digest_of(appended) == index_file.digest_of(fresh)


def test_append_to_a_lone_file_says_how_to_keep_its_samples():
    first = catalog_of({"/p/all.fa": ["x", "y"]})
    sections, (message,) = described({"/p/new.fa": ["z"]}, previous=first)
    assert Catalog(sections).samples == ["all", "new"]
    assert "now sample 'all'" in message and "--samples record" in message
    sections, messages = described({"/p/new.fa": ["z"]}, "record", first)
    assert (Catalog(sections).samples, messages) == (["x", "y", "z"], [])


def test_append_to_records_from_memory_keeps_their_samples():
    first = catalog_of({None: ["s#1#x", "s#1#y", "t#1#x"]})
    sections, messages = described({"/p/new.fa": ["u", "v"]}, previous=first)
    assert (Catalog(sections).samples, messages) == (["s#1", "t#1", "new"], [])


def test_folders_are_stored_only_as_part_of_a_sample_name():
    files = {"/home/a/c.fa": ["x"], "/home/b/c.fa": ["y"], "/home/b/d.fa": ["z"]}
    assert described(files)[0]["names.input_text"].tobytes() == b"a/cb/cd"
    assert described(files, "record")[0]["names.input_text"].tobytes() == b"ccd"
    more = catalog_of({"/home/e/c.fa": ["x"], "/home/e/d.fa": ["x"]}, previous=catalog_of(files))
    assert more.samples == ["a/c", "b/c", "d", "e/c", "e/d"]


def test_opening_and_finding_make_no_object_per_record(tmp_path):
    count = 30_000
    sections, _ = described({"/all.fa": [f"virus/{number * 7 % count}" for number in range(count)]})
    assert len(sections["names.sample_text"]) == 0
    index_file.write(tmp_path / "x", sections)
    tracemalloc.start()
    try:
        catalog = Catalog(index_file.read(tmp_path / "x").sections)
        assert catalog.sequences[catalog.find("virus/700")].sample == "virus/700"
        assert tracemalloc.get_traced_memory()[1] < 16 * count
    finally:
        tracemalloc.stop()


def test_damaged_sections_are_refused_or_harmless():
    rng = random.Random(4)
    sound, _ = described(TWO_FILES)
    refused = 0
    for _ in range(1500):
        sections = dict(sound)
        name = rng.choice(sorted(sections))
        array = sections.pop(name).astype(rng.choice(["uint8", "uint32", "uint64", "int64"]))
        array[rng.randrange(len(array))] = rng.choice([0, 1, 3, 4, 99, np.iinfo(array.dtype).max])
        if rng.random() < 0.95:
            sections[name] = rng.choice([array, array, array[1:], array[:0], np.tile(array, 2)])
        try:
            catalog = Catalog(sections)
        except IndexFileError:
            refused += 1
            continue
        assert len(list(catalog.sequences)) == 4
        for label in labels_of(catalog):
            assert set(catalog.matches(label)) <= {0, 1, 2, 3}
        assert len(catalog_of({"/c.fa": ["new"]}, previous=catalog)) == 5
    assert 1000 < refused < 1500
