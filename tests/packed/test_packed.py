import json
import pickle
import random
import shutil
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import format_reader
import naive
import rlzidx
from cli_support import build, fail, similar_records, succeed, write_fasta
from rlzidx.construction import jobs
from rlzidx.index import engine_of
from rlzidx.packed.archive import pack
from rlzidx.packed.streams import decode_stream, encode_stream
from rlzidx.storage import index_file

pytestmark = pytest.mark.filterwarnings("ignore::rlzidx.RlzidxWarning")


def packed_sections(sequences):
    return pack(engine_of(naive.index_of(sequences)).store())


def letters_of(index):
    return [str(record.seq) for record in index.records()]


def population(seed, count=40):
    """Recombining genomes with shared variants, a moved stretch, case and U."""
    rng = random.Random(seed)
    genomes = [naive.random_text(rng, 30_000)]
    for _ in range(count):
        first, second, cut = rng.choice(genomes), rng.choice(genomes), rng.randrange(30_000)
        genomes.append(naive.mutated(rng, first[:cut] + second[cut:], 4))
    last = genomes[-1]
    moved = last[:900] + last[20_000:21_000] + last[1900:]
    return [*genomes, moved, last[:50].lower() + last[50:].replace("T", "U")]


@pytest.fixture
def files(tmp_path):
    records = similar_records(3)
    index = build(tmp_path, a=records[:2], b=records[2:])
    succeed("pack", index, "-o", tmp_path / "x.rlza")
    return index, tmp_path / "x.rlza"


@pytest.mark.parametrize("seed", range(6))
def test_a_stream_gives_its_numbers_back(seed):
    rng = np.random.default_rng(seed)
    numbers = rng.integers(2**56, size=40 * seed**2) >> rng.integers(57, size=40 * seed**2)
    assert decode_stream({"s": encode_stream(numbers)}, "s").tolist() == numbers.tolist()


@pytest.mark.parametrize("seed", range(42))
def test_nothing_is_lost_and_unpacking_gives_the_same_file(seed, tmp_path):
    sequences = population(seed) if seed < 3 else naive.collection(seed, 1500)
    sequences = [[""], ["", "", "n"], ["A"]][seed - 3] if 3 <= seed < 6 else sequences
    index, rng = naive.index_of(sequences), random.Random(seed)
    index.save(tmp_path / "x.rlz")
    index.save(tmp_path / "x.rlza", packed=True)
    packed = rlzidx.load(tmp_path / "x.rlza")
    assert letters_of(packed) == sequences
    for _ in range(50):
        number = rng.randrange(len(sequences))
        start, end = sorted(rng.randint(0, len(sequences[number])) for _ in range(2))
        assert packed.extract(number, start, end) == sequences[number][start:end]
    packed.save(tmp_path / "y.rlz")
    assert (tmp_path / "y.rlz").read_bytes() == (tmp_path / "x.rlz").read_bytes()
    if seed % 5 == 0:
        assert format_reader.read_sequences((tmp_path / "x.rlza").read_bytes()) == sequences


def test_a_shared_variant_is_paid_for_once():
    def size(count):
        sections = packed_sections(population(1, 20)[:-2] * count)
        return sum(array.nbytes for name, array in sections.items() if name.startswith("packed"))

    assert size(11) - size(1) < 210 * 4


def test_reading_commands_derive_no_index(files, monkeypatch):
    index, packed = files
    monkeypatch.setattr(jobs, "unpacked", None)
    for command, *options in ["list"], ["extract"], ["extract", "-i", "g3:280-400", "g0"]:
        assert succeed(command, packed, *options) == succeed(command, index, *options)
    assert "OK" in succeed("verify", packed, index.with_name("b.fa")).messages[0]
    was, now = (json.loads(succeed("info", path, "--json").text) for path in files)
    assert [key for key in was if was[key] != now[key]] == ["bytes", "components"]
    assert now["bytes"] == packed.stat().st_size < was["bytes"] / 3
    assert succeed("info", packed).text.split()[:2] == ["form", "packed"]


def test_a_search_derives_the_index_once_with_one_note(files):
    index, packed = files
    result = succeed("locate", packed, "-p", "ACGTAC", "-m", 1)
    assert result.data == succeed("locate", index, "-p", "ACGTAC", "-m", 1).data
    assert ["`rlzidx unpack`" in line for line in result.messages] == [True]
    with warnings.catch_warnings(record=True) as caught, ThreadPoolExecutor(4) as pool:
        warnings.simplefilter("always")
        opened = rlzidx.load(packed)
        counts = {
            *pool.map(opened.count, ["ACGT"] * 8),
            pickle.loads(pickle.dumps(opened)).count("ACGT"),
        }
    assert (counts, len(caught)) == ({rlzidx.load(index).count("ACGT")}, 1)


def test_an_append_leaves_a_packed_file_packed(files, tmp_path):
    more = write_fasta(tmp_path / "c.fa", similar_records(4, 2))
    for path in files:
        messages = succeed("append", path, more).messages
        assert f"in {path.stat().st_size:,} bytes" in messages[-1]
        assert not any("unpack" in message for message in messages)
    rlzidx.load(files[1]).append(tmp_path / "a.fa").save(files[1])
    rlzidx.load(files[0]).append(tmp_path / "a.fa").save(files[0])
    succeed("pack", files[0], "-o", tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == files[1].read_bytes()


def test_either_command_takes_either_form_even_in_place(files, tmp_path):
    copy = shutil.copy(files[0], tmp_path / "copy")
    for command, like in ("unpack", 0), ("pack", 1), ("pack", 1), ("unpack", 0):
        assert len(succeed(command, copy, "-o", copy).messages) == 1
        assert copy.read_bytes() == files[like].read_bytes()
    assert "not an index" in fail("pack", copy, "-o", tmp_path / "a.fa")
    assert "standard output" in fail("unpack", copy, "-o", "-", status=2)


def test_a_truncated_or_damaged_file_is_refused_in_one_line(files):
    content, damaged = files[1].read_bytes(), files[1].with_name("damaged")
    damaged.write_bytes(content[:-100])
    assert "truncated" in fail("unpack", damaged, "-o", files[0])
    damaged.write_bytes(content[:-70] + bytes([content[-70] ^ 1]) + content[-69:])
    assert "damaged" in fail("extract", damaged, "--skip-checksums")


def absurd_forms(sections):
    for name, array in sections.items():
        if name.startswith("packed.") or name == "dictionary.text":
            for word in range(4 if name == index_file.PACKED_SIZES else 1):
                for size in 2**33, 2**45, 2**63, 2**64 - 1:
                    changed = array.copy()
                    changed.view(np.uint8)[8 * word : 8 * word + 8].view(np.uint64)[0] = size
                    yield {**sections, name: changed}
            yield {other: sections[other] for other in sections if other != name}


def test_absurd_sizes_are_refused_at_opening():
    for sections in absurd_forms(packed_sections(population(1, 5))):
        with pytest.raises(rlzidx.RlzidxError, match="damaged"):
            rlzidx.Index(sections)


def spoiled(rng, sections):
    """Numbers are changed beneath the streams' own checksums."""
    name = rng.choice([name for name in sections if not name.startswith("names.")])
    if sections[name].dtype == np.uint64:
        words = sections[name].copy()
        place = rng.choice([0, -1, -2, -3, -4, -5, rng.randrange(len(words))]) % len(words)
        words[place] ^= np.uint64(1 << rng.choice([0, 1, 2, rng.randrange(64)]))
        return {**sections, name: words}
    numbers = decode_stream(sections, name).tolist()
    place = rng.randint(0, len(numbers))
    values = [
        0,
        1,
        2,
        5,
        255,
        2**31,
        2**56 - 1,
        *(max(0, n + d) for n in numbers[place : place + 1] for d in (-1, 1)),
    ]
    numbers[place : place + rng.choice([0, 1, 1, 1])] = rng.choices(
        values, k=rng.choice([0, 1, 1, 1])
    )
    return {**sections, name: encode_stream(np.array(numbers, np.int64))}


@pytest.mark.parametrize("seed", range(4))
def test_a_file_that_is_wrong_despite_good_sums_is_refused_or_consistent(seed):
    sequences = naive.collection(5 * seed, 800) if seed else [s[:3000] for s in population(2, 25)]
    sections, rng, refused = packed_sections(sequences), random.Random(seed), 0
    for _ in range(300):
        try:
            index = rlzidx.Index(spoiled(rng, sections))
            letters = letters_of(index)
            pattern = max(letters, key=len)[:9]
            hits = index.locate(pattern)
        except rlzidx.RlzidxError as error:
            assert "damaged" in str(error)
            refused += 1
        else:
            assert naive.rows(hits) == naive.scan(letters, pattern)
    assert 100 < refused < 300
