"""The greedy RLZ parse of a collection, as ranks of distinct phrases."""

from collections.abc import Iterable
from dataclasses import dataclass, fields

import numpy as np

from rlzidx.arrays import Integers, Numbers, number_type, sort_in_place
from rlzidx.phrases._numbering import PhraseCollector
from rlzidx.phrases._ranks import MARKER_COUNT
from rlzidx.phrases._store import Store
from rlzidx.reference._dictionary import Dictionary
from rlzidx.resources import run_all, slices
from rlzidx.succinct._packed import tabulate
from rlzidx.succinct._passes import gather

# The two markers spell nothing: one ends the collection and one ends each sequence. They sit at
# row 0, which no pattern reaches, and take up one text position each.
END_OF_COLLECTION, END_OF_SEQUENCE = range(MARKER_COUNT)
_MARKER_PAIRS = np.array([[-1, 0], [0, 0]], np.int64)
_PHRASES_PER_TASK = 1 << 15


@dataclass
class Phrases:
    """Substrings of H, the two markers first. Each is known by its first row and its length."""

    rows: Numbers
    reverse_rows: Numbers  # the first rows of their reverse complements
    sources: Numbers  # the positions of `rows`
    lengths: Numbers

    @classmethod
    def of_handles(
        cls, dictionary: Dictionary, handles: Integers, lengths: Integers, threads: int
    ) -> "Phrases":
        """Look up what `GreedyParser` gave. The first two stand for the markers.

        A handle with a position must have that of the phrase's first row.
        """
        size = len(dictionary)
        columns = [np.zeros(len(handles), number_type(size + 1)) for _ in range(4)]
        phrases = cls(*columns)
        phrases.lengths[:] = np.maximum(lengths, 1)

        def look_up(task: slice) -> None:
            task = slice(max(task.start, MARKER_COUNT), task.stop)
            places, sizes = handles[task] >> 1, phrases.lengths[task]
            is_located = (handles[task] & 1).astype(np.bool_)
            starts, reverse_rows = places.copy(), places
            starts[~is_located] = size - dictionary.positions(places[~is_located])
            starts[~is_located] -= sizes[~is_located]
            mirrored = (size - starts - sizes)[is_located]
            reverse_rows[is_located] = dictionary.first_rows(mirrored, sizes[is_located])
            phrases.rows[task] = rows = dictionary.first_rows(starts, sizes)
            phrases.reverse_rows[task] = reverse_rows
            starts[~is_located] = dictionary.positions(rows[~is_located])
            phrases.sources[task] = starts

        run_all(look_up, slices(len(handles), _PHRASES_PER_TASK), threads)
        return phrases

    def __len__(self) -> int:
        return len(self.lengths)

    def columns(self) -> list[Numbers]:
        return [self.rows, self.reverse_rows, self.sources, self.lengths]


@dataclass
class Parse:
    """The distinct phrases (the paper's D) in lexicographic order, and their sequence (R)."""

    phrases: Phrases
    ranks: Numbers

    @classmethod
    def collect(
        cls,
        dictionary: Dictionary,
        parts: Iterable[Integers],
        threads: int,
        earlier: "Parse | None" = None,
    ) -> "Parse":
        """Rank the phrases that `GreedyParser` gave for each part, after any `earlier` ones."""
        collector = PhraseCollector()
        ending = collector.number(_MARKER_PAIRS)[:1]
        numbers = np.concatenate([*map(collector.number, parts), ending])
        handles, lengths = collector.finish().T
        phrases = Phrases.of_handles(dictionary, handles, lengths, threads)
        del handles, lengths
        if earlier is not None:
            numbers[numbers >= MARKER_COUNT] += len(earlier.phrases) - MARKER_COUNT
            numbers = np.append(earlier.ranks[:-1], numbers)
            columns = zip(earlier.phrases.columns(), phrases.columns(), strict=True)
            phrases = Phrases(*(np.append(old, new[MARKER_COUNT:]) for old, new in columns))
        return cls.ranked(phrases, numbers)

    @classmethod
    def stored_in(cls, store: Store) -> "Parse":
        return cls(Phrases(*store.phrase_columns()), store.phrase_sequence())

    @classmethod
    def ranked(cls, phrases: Phrases, numbers: Numbers) -> "Parse":
        """Sort the phrases that `numbers` refer to, and make one of any that are equal."""
        keys = sort_keys(phrases.rows, phrases.lengths)
        order = sort_in_place(keys)
        is_new = np.append(True, keys[1:] != keys[:-1])
        del keys
        rank_of = np.empty(len(order), order.dtype)
        rank_of[order] = np.cumsum(is_new, dtype=order.dtype) - 1
        order = order[is_new]
        for field in fields(phrases):  # one at a time, to hold few twice
            setattr(phrases, field.name, gather(getattr(phrases, field.name), order))
        return cls(phrases, gather(rank_of, numbers))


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
