"""Add some sequences of an index to a collection, without spelling them out."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rlzidx.construction.collection import Collection
from rlzidx.construction.drafts import Draft, drafts_of_sequences, move_all
from rlzidx.packed._reading import PathContent
from rlzidx.phrases._content import Content
from rlzidx.phrases._distinct import MARKER_COUNT
from rlzidx.phrases._store import Store
from rlzidx.phrases.parse import END_OF_SEQUENCE
from rlzidx.reference._moving import LOST, Mover
from rlzidx.reference._pruning import used_letters
from rlzidx.reference._spelling import draft_of_copies, spell_drafts
from rlzidx.runtime.arrays import Codes, Integers
from rlzidx.succinct._elias_fano import read_ascending
from rlzidx.succinct._words import Reader


class Sequences(NamedTuple):
    content: Content
    lengths: Integers  # of all that it holds
    kept: Integers  # the numbers of those that are meant, ascending


def copies_of(store: Store) -> Callable[[int, int], bytes]:
    """A function from a range of sequences to their phrases, as the pieces of a draft."""
    _, _, sources, lengths = store.phrase_columns()
    lengths[:MARKER_COUNT] = 0
    copies = np.column_stack([sources.astype(np.int64) - store.sizes()["n"], lengths])
    phrases = store.phrase_sequence()[0]
    edges = np.append(0, np.flatnonzero(phrases == END_OF_SEQUENCE) + 1)
    return lambda first, last: draft_of_copies(copies, phrases[edges[first] : edges[last]])


def add_sequences(collection: Collection, sequences: Sequences, threads: int) -> None:
    content, lengths, kept = sequences
    for name, tracts in ("case", collection.case_edges), ("uracil", collection.uracil_edges):
        edges = read_ascending(Reader.of(content.sections, f"letters.{name}"))
        tracts.append(_of_kept(edges.reshape(-1, 2), lengths, kept).ravel() + collection.end)
    drafts = _drafts_of(sequences)
    size = Reader.of(content.sections, "dictionary.text").next_number()
    whole = draft_of_copies(np.array([[0, size]]), np.array([0]))
    codes = spell_drafts(content.sections, [whole], size, False)[0][:size]
    if len(kept) < len(lengths):
        codes = _pruned(codes, drafts, threads)
    collection.add_drafts(codes, drafts, lengths[kept], threads)


def _drafts_of(sequences: Sequences) -> list[Draft]:
    content, lengths, kept = sequences
    if isinstance(content, Store):
        pieces_of = copies_of(content)
    else:
        assert isinstance(content, PathContent)
        pieces_of = content.draft
    edges = np.flatnonzero(np.diff(kept, prepend=-2, append=-2) != 1)
    return [
        draft
        for low, high in pairwise(edges.tolist())
        for draft in drafts_of_sequences(
            lengths, kept.item(low), kept.item(high - 1) + 1, pieces_of
        )
    ]


def _pruned(codes: Codes, drafts: list[Draft], threads: int) -> Codes:
    """The dictionary less what the drafts have no use for. They are moved onto that."""
    is_used = used_letters(len(codes), (draft.pieces for draft in drafts))
    edges = np.append(0, np.flatnonzero(is_used[1:] != is_used[:-1]) + 1)
    lengths, stays = np.diff(edges, append=len(codes)), is_used[edges]
    starts = np.where(stays, np.cumsum(lengths * stays) - lengths, LOST)
    move_all(drafts, Mover(codes, lengths, starts), threads)
    return codes[is_used]


def _of_kept(tracts: Integers, lengths: Integers, kept: Integers) -> Integers:
    """Ranges of text positions, as they lie once the other sequences are gone."""
    starts = np.cumsum(lengths + 1) - lengths - 1
    shifts = np.full(len(lengths), -1)
    shifts[kept] = starts[kept] - (np.cumsum(lengths[kept] + 1) - lengths[kept] - 1)
    own = shifts[np.searchsorted(starts, tracts[:, 0], "right") - 1]
    moved: Integers = (tracts - own[:, None])[own >= 0]
    return moved
