"""A long list of strings, compressed in blocks so that any one of them is quick to read.

    words:  number of strings | column: where each block ends | the blocks' bytes, padded

A block is one Zstandard frame that holds what `pack` makes of its strings. A block whose strings
are all empty takes no bytes.
"""

import numpy as np

from rlzidx.runtime.arrays import Array
from rlzidx.storage import zstd
from rlzidx.storage._columns import Column, damaged_section, encode_column
from rlzidx.storage._texts import Texts, gather, pack, unpack

# Unpacking this many names takes about 10 microseconds. Blocks four times as long, or a shared
# dictionary, would save a tenth of the space and slow down every first look at a name.
BLOCK_SIZE = 128
_LEVEL = 6
_CACHE_BYTES = 1 << 25
_ALL_EMPTY = Texts([b""] * BLOCK_SIZE)


class BlockedTexts:
    """Reads a section that `BlockWriter` made. Blocks are unpacked when first needed."""

    def __init__(self, words: Array | None, name: str) -> None:
        if words is None:
            raise damaged_section(name)
        self._name = name
        self._ends = Column(words[1:], name)
        self._count: int = words.item(0)
        self._data = words[1 + self._ends.word_count :].view(np.uint8).data
        blocks = len(self._ends)
        size = self._ends[blocks - 1] if blocks else 0
        if blocks != -(-self._count // BLOCK_SIZE) or len(self._data) != size + -size % 8:
            raise damaged_section(name)
        self._cache: dict[int, Texts] = {}
        self._cached_bytes = 0

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, number: int) -> bytes:
        if not 0 <= number < self._count:
            raise IndexError(f"no text number {number}")
        return self._block(number // BLOCK_SIZE)[number % BLOCK_SIZE]

    def take(self, numbers: Array) -> Texts:
        """The strings with these numbers. Quickest if they ascend."""
        return gather(self._block, BLOCK_SIZE, numbers)

    def check(self) -> None:
        """Raise IndexFileError unless every block can be read."""
        for block in range(len(self._ends)):
            self._unpacked(block)

    def frame(self, block: int) -> memoryview:
        """A block as it is stored."""
        start, end = self._ends[block - 1] if block else 0, self._ends[block]
        if not start <= end <= len(self._data):
            raise damaged_section(self._name)
        return self._data[start:end]

    def _block(self, block: int) -> Texts:
        # Threads need no lock: at worst two unpack the same block, or the tally is a little off.
        texts = self._cache.get(block)
        if texts is None:
            if self._cached_bytes > _CACHE_BYTES:
                self._cache, self._cached_bytes = {}, 0
            texts = self._cache[block] = self._unpacked(block)
            self._cached_bytes += texts.nbytes + 8 * len(texts)
        return texts

    def _unpacked(self, block: int) -> Texts:
        frame, count = self.frame(block), min(BLOCK_SIZE, self._count - block * BLOCK_SIZE)
        if not frame:
            return _ALL_EMPTY if count == BLOCK_SIZE else _ALL_EMPTY[:count]
        try:
            return unpack(zstd.decompress(frame), count)
        except ValueError:
            raise damaged_section(self._name) from None


class BlockWriter:
    """Makes a section from strings given in any portions, after those of `previous`."""

    def __init__(self, previous: BlockedTexts | None = None) -> None:
        self._compressor = zstd.Compressor(_LEVEL)
        self._frames: list[bytes | memoryview] = []
        self._pending = Texts()  # the start of the next block
        if previous is not None:
            # Full blocks are copied as they are, so an append compresses only what it adds.
            self._frames += map(previous.frame, range(len(previous) // BLOCK_SIZE))
            self._pending = previous.take(np.arange(len(self._frames) * BLOCK_SIZE, len(previous)))

    def add(self, texts: Texts) -> None:
        done = 0
        while done < len(texts):
            room = BLOCK_SIZE - len(self._pending)
            self._pending.extend(texts[done : done + room])
            done += room
            if len(self._pending) == BLOCK_SIZE:
                self._frames.append(self._compressed(self._pending))
                self._pending = Texts()

    def section(self) -> Array:
        count = BLOCK_SIZE * len(self._frames) + len(self._pending)
        frames = [*self._frames, self._compressed(self._pending)] if self._pending else self._frames
        sizes = list(map(len, frames))
        start = [count.to_bytes(8, "little"), encode_column(np.cumsum(sizes)).tobytes()]
        return np.frombuffer(b"".join([*start, *frames, bytes(-sum(sizes) % 8)]), np.uint64)

    def _compressed(self, texts: Texts) -> bytes:
        return self._compressor.frame(pack(texts)) if texts.nbytes else b""
