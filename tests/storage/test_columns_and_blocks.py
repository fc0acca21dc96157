"""The structures that the catalog is stored in, each against a plain list."""

import pickle
import random
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import naive_names
from rlzidx.errors import IndexFileError
from rlzidx.storage import _names
from rlzidx.storage._columns import Column, encode_column
from rlzidx.storage._texts import pack, unpack
from rlzidx.storage.catalog import blocks
from rlzidx.storage.catalog.blocks import BlockedTexts, BlockWriter
from rlzidx.storage.texts import Texts, splice, whole


def strings(rng, count):
    sizes = rng.choices([0, 0, 1, 2, 5, 127, 128, 300], k=count)
    return [bytes(rng.choices(b"ab@# \t\n\0\xff", k=size)) for size in sizes]


def section_of(items, previous=None):
    writer = BlockWriter(previous)
    writer.add(Texts(items[:50]))
    writer.add(Texts(items[50:]))
    return writer.section()


def test_texts_act_as_a_list():
    rng = random.Random(1)
    for _ in range(100):
        items, more = strings(rng, rng.randrange(20)), strings(rng, rng.randrange(20))
        texts = Texts(items)
        texts.extend_joined(b"".join(more), np.cumsum(list(map(len, more))))
        texts.append("é\udcff")
        texts.extend(texts)
        items = [*items, *more, b"\xc3\xa9\xff"] * 2
        assert list(texts) == list(pickle.loads(pickle.dumps(texts))) == items
        assert list(texts[3:-2]) == items[3:-2] and len(texts) == len(items)
        assert texts.strings() == [item.decode("utf-8", "surrogateescape") for item in items]
        assert texts.sizes().tolist() == list(map(len, items))
        assert texts.containing(b"@#").tolist() == [b"@#" in item for item in items]
        numbers = [rng.randrange(-1, len(items)) for _ in items]
        assert list(splice(whole(texts), (texts, numbers))) == [
            item + [*items, b""][number] for item, number in zip(items, numbers, strict=True)
        ]


@pytest.mark.parametrize(
    "misuse",
    [
        lambda texts: texts[2],
        lambda texts: texts[-1],
        lambda texts: texts.extend_joined(b"abc", [2]),
        lambda texts: texts.extend_joined(b"abc", [4, 3]),
        lambda texts: texts.extend_joined(b"abc", [-1, 3]),
        lambda texts: splice((texts, [2])),
        lambda texts: splice((texts, [0]), (texts, [])),
        lambda texts: unpack(pack(texts), 3),
        lambda texts: unpack(pack(texts)[:-1], 2),
        lambda texts: unpack(pack(texts), 2**60),
        lambda texts: unpack(b"\xff" * 20, 1),
    ],
)
def test_misused_texts_raise(misuse):
    with pytest.raises((IndexError, ValueError)):
        misuse(Texts(["a", "bc"]))


def test_loops_over_names():
    items = strings(random.Random(2), 500)
    texts, names = Texts(items), [(item.split() or [b""])[0] for item in items]
    spans = _names.name_spans(texts)
    heads, tails = _names.split_texts(texts, spans[:, 1])
    assert list(splice(whole(heads), whole(tails))) == items
    assert (
        list(_names.split_texts(heads, spans[:, 0])[1])
        == [head.lstrip() for head in heads]
        == names
    )
    assert _names.first_equals(texts).tolist() == list(map(items.index, items))
    assert _names.equal_rows(texts, heads).tolist() == [not tail for tail in tails]
    assert _names.hashes_of(texts).tolist() == list(map(naive_names.name_hash, items))


@pytest.mark.parametrize("width", range(63))
def test_columns(width):
    rng = random.Random(width)
    numbers = [rng.getrandbits(width) for _ in range(rng.randrange(1, 200))]
    words = encode_column(numbers)
    column = Column(words, "x")
    assert column.values().tolist() == list(column) == naive_names.read_column(words)[0] == numbers
    assert column.all_below(max(numbers) + 1) and not column.all_below(max(numbers))
    with pytest.raises(IndexFileError, match=r"names\.x"):
        Column(words[:-1], "x")


@pytest.mark.parametrize("numbers", [[], [7] * 9999, range(5, 9999)], ids=["no", "same", "rising"])
def test_trivial_columns_take_no_room(numbers):
    words = encode_column(numbers)
    assert len(words) == 6 and Column(words, "x").values().tolist() == list(numbers)


@pytest.mark.parametrize("number", [-1, 2**62])
def test_a_column_refuses_what_it_cannot_hold(number):
    with pytest.raises(ValueError):
        encode_column([0, number])


@pytest.mark.parametrize("count", [0, 1, 127, 128, 129, 256, 700])
def test_blocks(count):
    rng = random.Random(count)
    items = strings(rng, count)
    items[128:256] = [b""] * len(items[128:256])
    section = section_of(items)
    stored = BlockedTexts(section, "x")
    assert list(stored) == naive_names.read_strings(section) == items
    numbers = [rng.randrange(count) for _ in range(count)]
    assert list(stored.take(np.array(numbers))) == [items[number] for number in numbers]
    for number in -1, count, count + 500:
        with pytest.raises(IndexError):
            stored.take(np.array([number]))
    for split in 0, count // 2, count:
        start = BlockedTexts(section_of(items[:split]), "x")
        assert section_of(items[split:], start).tobytes() == section.tobytes()


def test_threads_share_blocks_while_the_cache_turns_over(monkeypatch):
    monkeypatch.setattr(blocks, "_CACHE_BYTES", 20_000)
    items = strings(random.Random(3), 2000)
    stored = BlockedTexts(section_of(items), "x")

    def agrees(seed):
        return all(stored[n] == items[n] for n in random.Random(seed).sample(range(2000), 500))

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(agrees, range(8)))
    assert len(stored._cache) < 8


def test_a_damaged_block_is_never_misread():
    items = [b"name %d" % (number * 7919 % 1000) for number in range(200)]
    sound, refused = section_of(items), 0
    for place in range(sound.nbytes):
        words = sound.copy()
        words.view(np.uint8)[place] ^= 1 << place % 8
        try:
            assert list(BlockedTexts(words, "x")) == items
        except IndexFileError:
            refused += 1
    assert refused > sound.nbytes - 40  # all but padding


def test_a_block_cannot_unpack_to_an_absurd_size(monkeypatch):
    items = [b"a" * 20_000_000]
    assert list(BlockedTexts(section_of(items), "x")) == items
    with monkeypatch.context() as patch:
        patch.setattr("rlzidx.storage.zstd.MAX_RATIO", 10**9)
        unpadded = BlockedTexts(section_of(items), "x")
    tracemalloc.start()
    try:
        with pytest.raises(IndexFileError, match="damaged"):
            unpadded.check()
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()
