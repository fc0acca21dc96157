import random
import tracemalloc
import types
import warnings

import numpy as np
import pytest

import naive_names
from rlzidx.errors import IndexFileError, QueryError, RlzidxWarning
from rlzidx.results.sequences import SequenceInfo, sequences_table
from rlzidx.storage import index_file
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.catalog.describing import describe
from rlzidx.storage.catalog.format1 import convert_names
from rlzidx.storage.texts import Texts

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


def sequences_of(catalog):
    return sequences_table(types.SimpleNamespace(catalog=catalog, lengths=catalog.lengths))


def labels_of(catalog):
    return [catalog.label(number) for number in range(len(catalog))]


def test_contents_after_a_round_trip(tmp_path):
    sections, messages = described(TWO_FILES)
    index_file.write(tmp_path / "x", sections)
    catalog = Catalog(index_file.read(tmp_path / "x").sections)
    assert messages == []
    assert (len(catalog), catalog.sample_count, catalog.samples) == (4, 2, ["a", "b"])
    assert sequences_of(catalog).name.tolist() == ["chr1", "plasmid", "chr1", "é|x:1"]
    assert labels_of(catalog) == ["chr1@a", "plasmid", "chr1@b", "é|x:1"]
    assert catalog.lengths.tolist() == [14, 7, 4, 5]
    assert catalog.sample_numbers.tolist() == [0, 0, 1, 1]
    assert catalog.lengths.dtype == catalog.sample_numbers.dtype == np.int64
    assert catalog.numbers_of("b").tolist() == [2, 3]


def test_sequences_act_as_a_read_only_list():
    sequences = sequences_of(catalog_of(TWO_FILES))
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
    assert "now sample 'all'" in message and "`samples='record'`" in message
    sections, messages = described({"/p/new.fa": ["z"]}, "record", first)
    assert (Catalog(sections).samples, messages) == (["x", "y", "z"], [])


def test_append_to_records_from_memory_keeps_their_samples():
    first = catalog_of({None: ["s#1#x", "s#1#y", "t#1#x"]})
    sections, messages = described({"/p/new.fa": ["u", "v"]}, previous=first)
    assert (Catalog(sections).samples, messages) == (["s#1", "t#1", "new"], [])


def test_folders_are_stored_only_as_part_of_a_sample_name():
    files = {"/home/a/c.fa": ["x"], "/home/b/c.fa": ["y"], "/home/b/d.fa": ["z"]}
    for mode, stems in (None, [b"a/c", b"b/c", b"d"]), ("record", [b"c", b"c", b"d"]):
        assert naive_names.read_strings(described(files, mode)[0]["names.inputs"]) == stems
    more = catalog_of({"/home/e/c.fa": ["x"], "/home/e/d.fa": ["x"]}, previous=catalog_of(files))
    assert more.samples == ["a/c", "b/c", "d", "e/c", "e/d"]


def test_opening_and_finding_make_no_object_per_record(tmp_path):
    count = 30_000
    sections, _ = described({"/all.fa": [f"virus/{number * 7 % count}" for number in range(count)]})
    assert sum(array.nbytes for array in sections.values()) < 8 * count
    index_file.write(tmp_path / "x", sections)
    tracemalloc.start()
    try:
        catalog = Catalog(index_file.read(tmp_path / "x").sections)
        assert sequences_of(catalog)[catalog.find("virus/700")].sample == "virus/700"
        assert tracemalloc.get_traced_memory()[1] < 16 * count
    finally:
        tracemalloc.stop()


def test_samples_labels_and_warnings_follow_the_plain_rules():
    rng = random.Random(5)
    for _ in range(1000):
        files, mode = naive_names.awkward_files(rng), rng.choice(naive_names.MODES)
        sections, messages = described(files, mode)
        catalog = Catalog(sections)
        headers = [header for own in files.values() for header in own]
        names, samples = naive_names.names_of(headers), naive_names.samples_of(files, mode)
        labels = naive_names.labels_of(names, samples)
        assert sequences_of(catalog) == list(
            zip(samples, names, headers, map(len, headers), strict=True)
        )
        assert labels_of(catalog) == labels
        reported = [int(message.split()[0]) for message in messages if "duplicate" in message]
        assert sum(reported) == naive_names.duplicate_count(files, mode)

        numbers = np.array(rng.choices(range(len(headers)), k=9))
        for in_bulk, expected in [
            (catalog.header_texts, headers),
            (catalog.name_texts, names),
            (catalog.sample_of_texts, samples),
            (catalog.label_texts, labels),
        ]:
            assert in_bulk(numbers).strings() == [expected[number] for number in numbers]


def test_many_blocks_agree_with_the_specification():
    rng = random.Random(6)
    headers = [f"n{rng.randrange(20_000)} number {number}" for number in range(9000)]
    names = naive_names.names_of(headers)
    sections, _ = described({None: headers})
    catalog, bearers = Catalog(sections), {}
    for number, name in enumerate(names):
        bearers.setdefault(name, []).append(number)
    for name in (f"n{number}" for number in range(0, 20_000, 5)):
        assert catalog.matches(name) == bearers.get(name, [])

    heads, tails = (naive_names.read_strings(sections[f"names.{x}"]) for x in ("heads", "tails"))
    assert [(head + tail).decode() for head, tail in zip(heads, tails, strict=True)] == headers
    edges, entries = (
        naive_names.read_column(sections[f"names.{x}"])[0] for x in ("buckets", "entries")
    )
    for number, hashed in enumerate(map(naive_names.name_hash, heads)):
        bucket = (hashed >> 8) % (len(edges) - 1)
        assert 256 * number + hashed % 256 in entries[edges[bucket] : edges[bucket + 1]]

    grown, _ = described({None: headers[8500:]}, "record", catalog_of({None: headers[:8500]}))
    assert sequences_of(Catalog(grown)) == sequences_of(catalog)


def test_headers_may_come_as_texts():
    headers, lengths, inputs = ["a x", "é"], np.array([1, 2]), [(None, 2)]
    both = [describe(given, lengths, inputs, None) for given in (headers, Texts(headers))]
    assert index_file.digest_of(both[0]) == index_file.digest_of(both[1])


@pytest.mark.filterwarnings("error")
def test_a_format_1_catalog_converts_to_a_fresh_one():
    rng = random.Random(7)
    for _ in range(300):
        files, mode = naive_names.awkward_files(rng), rng.choice(naive_names.MODES)
        converted = convert_names(naive_names.format1_sections(files, mode))
        assert index_file.digest_of(converted) == index_file.digest_of(described(files, mode)[0])


def test_conversion_keeps_samples_that_the_rules_would_not_give():
    old = naive_names.format1_sections(TWO_FILES, None)
    old["names.sample_text"] = np.frombuffer(b"yx", np.uint8)
    assert labels_of(Catalog(convert_names(old))) == ["chr1@y", "plasmid", "chr1@x", "é|x:1"]


def test_rows_that_take_no_room_cannot_be_absurdly_many():
    sections, _ = described({None: ["a"]})
    count = 2**40
    for name, array in sections.items():
        array = sections[name] = array.copy()
        if name in ("names.heads", "names.tails", "names.samples"):
            sections[name] = np.array([count, count // 128, 0, 0, 0, 0, 0], np.uint64)
        elif name not in ("names.mode", "names.inputs", "names.input_sizes", "names.buckets"):
            array[0] = count
    with pytest.raises(IndexFileError, match="entries"):
        Catalog(sections)


@pytest.mark.parametrize("version", [1, 2])
def test_damaged_sections_are_refused_or_harmless(version):
    rng = random.Random(4)
    sound = (
        described(TWO_FILES)[0] if version == 2 else naive_names.format1_sections(TWO_FILES, None)
    )
    refused = 0
    for _ in range(1500):
        sections = dict(sound)
        name = rng.choice(sorted(sections))
        array = sections.pop(name)
        array = array.astype(rng.choice([array.dtype] * 4 + ["uint8", "uint32", "uint64", "int64"]))
        array[rng.randrange(len(array))] = rng.choice([0, 1, 3, 4, 99, np.iinfo(array.dtype).max])
        if rng.random() < 0.95:
            sections[name] = rng.choice([array, array, array[1:], array[:0], np.tile(array, 2)])
        try:
            catalog = Catalog(sections if version == 2 else convert_names(sections))
            catalog.check()
            assert len(list(sequences_of(catalog))) == 4
            for label in labels_of(catalog):
                assert set(catalog.matches(label)) <= {0, 1, 2, 3}
            assert len(catalog_of({"/c.fa": ["new"]}, previous=catalog)) == 5
        except IndexFileError:
            refused += 1
    assert 900 < refused < 1500
