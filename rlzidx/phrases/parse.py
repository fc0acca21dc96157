"""The greedy RLZ parse of a collection, as numbers of distinct phrases."""

from collections.abc import Iterable
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from rlzidx.phrases._distinct import MARKER_COUNT
from rlzidx.phrases._greedy import read_handles
from rlzidx.phrases._numbering import PhraseCollector
from rlzidx.phrases._store import Store
from rlzidx.reference._dictionary import Dictionary
from rlzidx.runtime.arrays import Integers, Numbers, number_type, sort_in_place
from rlzidx.runtime.parallel import run_all, slices
from rlzidx.succinct._packed import tabulate
from rlzidx.succinct._passes import gather

# The two markers spell nothing: one ends the collection and one ends each sequence. They sit at
# row 0, which no pattern reaches, and take up one text position each.
END_OF_COLLECTION, END_OF_SEQUENCE = range(MARKER_COUNT)
_MARKER_PAIRS = np.array([[-1, 0], [0, 0]], np.int64)
_PHRASES_PER_TASK = 1 << 15
_LETTERS_PER_SEARCH = 500  # of H, whose samples are inverted in the time that one search saves


@dataclass
class Phrases:
    """Substrings of H, the two markers first. Each is known by its first row and its length."""

    rows: Numbers
    reverse_rows: Numbers  # the first rows of their reverse complements
    sources: Numbers  # the positions of `rows`
    lengths: Numbers

    @classmethod
    def of_sources(
        cls, dictionary: Dictionary, sources: Integers, lengths: Integers, threads: int
    ) -> "Phrases":
        """Look up the rows of phrases whose sources are known."""
        phrases = cls._blank(dictionary, lengths)
        phrases.sources[:] = sources

        def look_up(task: slice) -> None:
            mirrors = len(dictionary) - sources[task] - lengths[task]
            phrases.rows[task] = dictionary.first_rows(sources[task], phrases.lengths[task])
            phrases.reverse_rows[task] = dictionary.first_rows(mirrors, phrases.lengths[task])

        run_all(look_up, phrases._tasks(), threads)
        return phrases

    @classmethod
    def of_handles(
        cls, dictionary: Dictionary, handles: Integers, lengths: Integers, threads: int
    ) -> "Phrases":
        """Look up what `GreedyParser` gave. The first two stand for the markers."""
        phrases, size = cls._blank(dictionary, lengths), len(dictionary)
        # A unique phrase's row is its position's, which is quicker to find than by a search.
        pays = len(handles) * _LETTERS_PER_SEARCH > size
        inverse = dictionary.inverse_samples() if pays else None

        def first_rows(starts: Integers, sizes: Numbers, is_unique: NDArray[np.bool_]) -> Integers:
            if inverse is None:
                return dictionary.first_rows(starts, sizes)
            rows = np.empty_like(starts)
            rows[is_unique] = dictionary.rows_at(starts[is_unique], inverse)
            rows[~is_unique] = dictionary.first_rows(starts[~is_unique], sizes[~is_unique])
            return rows

        def look_up(task: slice) -> None:
            reverse_rows, is_located, is_unique = read_handles(handles[task])
            sizes = phrases.lengths[task]
            starts = reverse_rows.copy()
            starts[~is_located] = (
                size - dictionary.positions(starts[~is_located]) - sizes[~is_located]
            )
            mirrors = (size - starts - sizes)[is_located]
            reverse_rows[is_located] = first_rows(mirrors, sizes[is_located], is_unique[is_located])
            rows = first_rows(starts, sizes, is_unique)
            starts[~is_unique] = dictionary.positions(rows[~is_unique])
            phrases.rows[task], phrases.reverse_rows[task] = rows, reverse_rows
            phrases.sources[task] = starts

        run_all(look_up, phrases._tasks(), threads)
        return phrases

    @classmethod
    def _blank(cls, dictionary: Dictionary, lengths: Integers) -> "Phrases":
        phrases = cls(*(np.zeros(len(lengths), number_type(len(dictionary) + 1)) for _ in range(4)))
        np.maximum(lengths, 1, out=phrases.lengths, casting="unsafe")
        return phrases

    def _tasks(self) -> list[slice]:
        """They leave out the markers."""
        tasks = slices(len(self), _PHRASES_PER_TASK)
        return [slice(max(task.start, MARKER_COUNT), task.stop) for task in tasks]

    def __len__(self) -> int:
        return len(self.lengths)

    def columns(self) -> list[Numbers]:
        return [self.rows, self.reverse_rows, self.sources, self.lengths]


@dataclass
class Parse:
    """The distinct phrases (the paper's D) in lexicographic order, and their sequence (R)."""

    phrases: Phrases
    phrase_sequence: Numbers

    @classmethod
    def collect(
        cls,
        dictionary: Dictionary,
        parts: Iterable[Integers],
        threads: int,
        earlier: "Parse | None" = None,
    ) -> "Parse":
        """Number the phrases that `GreedyParser` gave for each part, after any `earlier` ones."""
        collector = PhraseCollector()
        ending = collector.number(_MARKER_PAIRS)[:1]
        numbers = np.concatenate([*map(collector.number, parts), ending])
        handles, lengths = collector.finish().T
        phrases = Phrases.of_handles(dictionary, handles, lengths, threads)
        del handles, lengths
        if earlier is not None:
            numbers[numbers >= MARKER_COUNT] += len(earlier.phrases) - MARKER_COUNT
            numbers = np.append(earlier.phrase_sequence[:-1], numbers)
            columns = zip(earlier.phrases.columns(), phrases.columns(), strict=True)
            phrases = Phrases(*(np.append(old, new[MARKER_COUNT:]) for old, new in columns))
        return cls.canonical(phrases, numbers)

    @classmethod
    def stored_in(cls, store: Store) -> tuple["Parse", Numbers]:
        """With the suffix array of its phrase sequence."""
        phrase_sequence, order = store.phrase_sequence(with_order=True)
        return cls(Phrases(*store.phrase_columns()), phrase_sequence), order

    @classmethod
    def canonical(cls, phrases: Phrases, numbers: Numbers) -> "Parse":
        """Sort the phrases that `numbers` refer to, and make one of any that are equal."""
        keys = sort_keys(phrases.rows, phrases.lengths)
        order = sort_in_place(keys)
        is_new = np.append(True, keys[1:] != keys[:-1])
        del keys
        new_numbers = np.empty(len(order), order.dtype)
        new_numbers[order] = np.cumsum(is_new, dtype=order.dtype) - 1
        order = order[is_new]
        for field in fields(phrases):  # one at a time, to hold few twice
            setattr(phrases, field.name, gather(getattr(phrases, field.name), order))
        return cls(phrases, gather(new_numbers, numbers))


def sort_keys(rows: Numbers, lengths: Numbers) -> Integers:
    """Numbers that sort as (row, length) pairs do, and keep the markers in their places.

    The paper's row * n + length would overflow, but the distinct lengths are far fewer than n.
    """
    distinct, places = tabulate(lengths)
    keys = rows.astype(np.int64)
    keys *= len(distinct)
    keys += places
    keys += MARKER_COUNT
    keys[:MARKER_COUNT] = np.arange(MARKER_COUNT)
    return keys
