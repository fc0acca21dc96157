"""The building blocks of the index, for research and teaching.

Everything counts from 0 and ranges are half-open. `rank` counts before a position, and
`select(k)` is the position of the item that has k like it before it. A position out of range
raises IndexError, and any other bad argument ValueError or TypeError.

>>> from rlzidx.structures import BitVector
>>> BitVector([1, 0, 1, 1]).select(1)
2
"""

import operator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rlzidx.index import Index, engine_of
from rlzidx.reference._alphabet import LETTER_OF_CODE, fold
from rlzidx.reference._sais import sort_integer_suffixes
from rlzidx.reference._text import encode_text
from rlzidx.reference.encode import index_text
from rlzidx.reference.suffix_array import sort_suffixes
from rlzidx.results.hits import Hits
from rlzidx.runtime.arrays import Codes, Integers
from rlzidx.search._patterns import as_text
from rlzidx.succinct import _bitvector, _wavelet

__all__ = ["BitVector", "FMIndex", "RLZParse", "WaveletTree", "suffix_array"]

_SYMBOL_LIMIT = 1 << 48


class BitVector:
    """Zeros and ones with rank and select.

    Args:
        bits: a flat sequence of them.

    >>> bits = BitVector([1, 0, 1, 1])
    >>> len(bits), bits[1], bits.rank(3), bits.select(0, bit=0)
    (4, 0, 2, 1)
    """

    def __init__(self, bits: ArrayLike) -> None:
        flags = _integers(bits, 2, "bits")
        self._length = len(flags)
        self._bits = _bitvector.BitVector(_bitvector.encode_bits(flags, 6))

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, position: int) -> int:
        return self._bits.get(_below(position, len(self), "position"))

    def rank(self, position: int, bit: int = 1) -> int:
        """How many of the bits before `position` equal `bit`.

        Raises:
            IndexError: if `position` is past the end.
        """
        if bit not in (0, 1):
            raise ValueError(f"bit must be 0 or 1, not {bit!r}")
        ones = self._bits.rank(_below(position, len(self) + 1, "position"))
        return ones if bit else operator.index(position) - ones

    def select(self, rank: int, bit: int = 1) -> int:
        """The position of the `bit` that has `rank` such bits before it.

        Raises:
            IndexError: if there is none.
        """
        return self._bits.select(_below(rank, self.rank(len(self), bit), "rank"), int(bit))


class WaveletTree:
    """Integers with rank, select and range reporting, as a wavelet matrix.

    Args:
        symbols: a flat sequence of integers in [0, 2**48).

    >>> tree = WaveletTree([3, 1, 4, 1, 5])
    >>> tree[2], tree.rank(1, 4), tree.select(1, 1), tree.distinct(1, 5, 2, 9).tolist()
    (4, 2, 3, [4, 5])
    """

    def __init__(self, symbols: ArrayLike) -> None:
        values = _integers(symbols, _SYMBOL_LIMIT, "symbols")
        self._length = len(values)
        self._matrix = _wavelet.WaveletMatrix(_wavelet.encode_wavelet(values))

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, position: int) -> int:
        return self._matrix.get(_below(position, len(self), "position"))

    def rank(self, symbol: int, position: int) -> int:
        """How often `symbol` occurs before `position`.

        Raises:
            IndexError: if `position` is past the end.
        """
        position = _below(position, len(self) + 1, "position")
        in_range = 0 <= operator.index(symbol) < _SYMBOL_LIMIT
        return self._matrix.rank(symbol, position) if in_range else 0

    def select(self, symbol: int, rank: int) -> int:
        """The position of the occurrence of `symbol` that has `rank` others before it.

        Raises:
            IndexError: if there is none.
        """
        return self._matrix.select(symbol, _below(rank, self.rank(symbol, len(self)), "rank"))

    def distinct(self, start: int, end: int, low: int, high: int) -> Integers:
        """The different symbols in [low, high) at positions [start, end), ascending.

        Raises:
            IndexError: if those are not positions.
        """
        end = _below(end, len(self) + 1, "end")
        bounds = (min(max(operator.index(value), 0), _SYMBOL_LIMIT) for value in (low, high))
        return self._matrix.distinct(_below(start, end + 1, "start"), end, *bounds)


def suffix_array(text: str | bytes | ArrayLike) -> Integers:
    """The starts of the suffixes, in sorted order.

    Args:
        text: a string, bytes, or a flat sequence of integers.

    Raises:
        ValueError: for a negative integer.

    >>> suffix_array("banana").tolist(), suffix_array([900, 7, 900]).tolist()
    ([5, 3, 1, 0, 4, 2], [1, 2, 0])
    """
    if isinstance(text, str):
        text = text.encode() if text.isascii() else list(map(ord, text))
    if isinstance(text, bytes):
        if not text:
            return np.zeros(0, np.int64)
        return sort_suffixes(np.frombuffer(text, np.uint8)).astype(np.int64)
    alphabet, ranks = np.unique(_integers(text, 1 << 63, "symbols"), return_inverse=True)
    return sort_integer_suffixes(ranks, len(alphabet)).astype(np.int64)


class FMIndex:
    """The FM-index of one strand of one sequence. Like `Index`, it ignores case and reads U as T.

    Args:
        text: its letters.

    Raises:
        ValueError: if the text, or later a pattern, is empty or is not letters.

    >>> index = FMIndex("GATTACA")
    >>> index.count("A"), index.locate("A").tolist(), index.matching_statistics("TTAT").tolist()
    (3, [1, 4, 6], [3, 2, 2, 1])
    """

    def __init__(self, text: str | bytes) -> None:
        self._index = index_text(encode_text(_codes(text, "text"), strands=1))

    def __len__(self) -> int:
        return len(self._index)

    def count(self, pattern: str | bytes) -> int:
        """The number of occurrences of `pattern`, by backward search."""
        first, last = self._index.rows(_codes(pattern, "pattern"))
        return last - first

    def locate(self, pattern: str | bytes) -> Integers:
        """The start of each occurrence of `pattern`, ascending."""
        first, last = self._index.rows(_codes(pattern, "pattern"))
        return np.sort(self._index.positions(np.arange(first, last)))

    def matching_statistics(self, pattern: str | bytes) -> Integers:
        """For each i, the length of the longest prefix of pattern[i:] that occurs."""
        return self._index.matching_statistics(_codes(pattern, "pattern"))[:, 0]


class RLZParse:
    """The greedy parse inside `index`.

    >>> index = rlzidx.build_from_records([("a", "GATTACAGGCTTAACG" * 2)])
    >>> parse = RLZParse(index)
    >>> [parse.dictionary(start, start + length) for start, length in parse.phrases("a")]
    ['GATTACAGGCTTAACGGATTACAGGCTTAACG']
    >>> parse.is_primary(index.locate("TACA")).tolist()
    [False, False]
    """

    def __init__(self, index: Index) -> None:
        if not isinstance(index, Index):
            raise TypeError(f"expected an Index, not {type(index).__name__}")
        self._engine = engine_of(index)
        self._store = self._engine.store()

    def dictionary(self, start: int = 0, end: int | None = None) -> str:
        """The text that phrases are copied from: the reverse complement of G, then G.

        Args:
            start, end: the part to give; by default, all.

        Raises:
            IndexError: if they lie outside it.
        """
        length = len(self._store.dictionary)
        end = length if end is None else _below(end, length + 1, "end")
        codes = self._store.dictionary.codes(_below(start, end + 1, "start"), end)
        return codes.tobytes().translate(LETTER_OF_CODE).decode()

    def phrases(self, name: str | int, sample: str | None = None) -> Integers:
        """A row for each phrase of a sequence: its start in the dictionary, and its length.

        Args:
            name, sample: as for `Index.extract`.

        Raises:
            QueryError: if they pick no sequence or several.
        """
        return self._store.phrases(self._engine.catalog.find(name, sample)).copy()

    def is_primary(self, hits: Hits) -> NDArray[np.bool_]:
        """Whether each hit crosses a phrase boundary (primary) or lies in a phrase (secondary).

        Raises:
            ValueError: unless `hits` come from a search in this index.
        """
        if not isinstance(hits, Hits) or hits._genomes is not self._engine:
            raise ValueError("expected the Hits of a search in this index")
        return hits._columns.values("is_primary").copy()


def _below(value: int, limit: int, name: str) -> int:
    if not 0 <= operator.index(value) < limit:
        raise IndexError(f"{name} {value} is not in [0, {limit})")
    return operator.index(value)


def _integers(values: ArrayLike, limit: int, name: str) -> Integers:
    array = np.asarray(values)
    if array.ndim != 1 or (len(array) and array.dtype.kind not in "biu"):
        raise TypeError(f"{name} must be a flat sequence of integers")
    if len(array) and not 0 <= int(array.min()) <= int(array.max()) < limit:
        raise ValueError(f"{name} must be in [0, {limit})")
    return array.astype(np.int64)


def _codes(letters: str | bytes, name: str) -> Codes:
    text = as_text(letters)
    if not text:
        raise ValueError(f"the {name} is empty")
    return fold(text.encode() if isinstance(text, str) else bytes(text))[0]
