"""Freeze the dictionary, parse every draft greedily against it, and derive the structures."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from rlzidx.arrays import Codes, Integers
from rlzidx.construction.collection import Collection
from rlzidx.construction.drafts import Draft
from rlzidx.construction.progress import Progress
from rlzidx.io.index_file import Sections
from rlzidx.phrases._greedy import parse_sequences
from rlzidx.phrases.encode import encode_phrases
from rlzidx.phrases.parse import Parse
from rlzidx.reference._alphabet import COMPLEMENT_OF_CODE, both_strands, letter_counts
from rlzidx.reference._dictionary import Dictionary
from rlzidx.reference._growth import GrowingDictionary, spell_draft
from rlzidx.reference._text import encode_text
from rlzidx.reference.encode import index_text, letters_sorted_at_once
from rlzidx.resources import Background, require_memory, run_all
from rlzidx.succinct._elias_fano import encode_ascending
from rlzidx.succinct._words import join

_ONLY_IN_PROTEIN = list(b"EFILPQ")
_LETTERS_PER_TASK = 4_000_000
_TASKS_PER_THREAD = 8  # in one round; the parse of a round is held at once
_BYTES_PER_PHRASE = 40


def freeze(collection: Collection, threads: int, progress: Progress) -> Sections:
    """All sections but the catalog's. Empties the collection, to free its memory."""
    counts = _complete_alphabet(collection)
    _check_memory(collection)
    text = both_strands(collection.dictionary.codes())
    packed = encode_text(collection.dictionary.codes(), 2)
    collection.dictionary = GrowingDictionary(b"")

    dictionary = index_dictionary(packed, threads, progress)
    progress.begin("parsing", len(collection.drafts), "sequences")
    phrases = _parse_drafts(collection.drafts, text, dictionary, threads, progress)
    sections = index_phrases(Parse.collect(dictionary, phrases, threads), dictionary, progress)
    alphabet = np.flatnonzero(counts + counts[list(COMPLEMENT_OF_CODE)])
    is_protein = counts[_ONLY_IN_PROTEIN].sum() > counts.sum() / 10
    return {
        **sections,
        "letters.alphabet": join(len(alphabet), alphabet, is_protein),
        "letters.case": encode_ascending(np.concatenate(collection.case_edges)),
        "letters.uracil": encode_ascending(np.concatenate(collection.uracil_edges)),
    }


def index_dictionary(text: Sections, threads: int, progress: Progress) -> Dictionary:
    progress.begin("sorting the dictionary", 100, "%")
    return index_text(text, threads, lambda share: progress.advance(100 * share))


def index_phrases(parse: Parse, dictionary: Dictionary, progress: Progress) -> Sections:
    """The sections of the phrases, with those of their dictionary."""
    progress.begin("indexing")
    return dictionary.sections | Background(partial(encode_phrases, parse, dictionary)).result()


def _check_memory(collection: Collection) -> None:
    length = 2 * len(collection.dictionary)
    size = 3 * length + 13 * letters_sorted_at_once(length)
    for draft in collection.drafts:
        # A copy becomes about two phrases, and unmatched letters one for each dozen.
        size += _BYTES_PER_PHRASE * (2 * len(draft.pieces) + len(draft.literals) // 12)
    require_memory(
        size,
        f"indexing a dictionary of {length // 2:,} bases",
        "index fewer or more similar sequences at a time, such as one chromosome",
    )


def _complete_alphabet(collection: Collection) -> Integers:
    """Add each letter that the dictionary lacks. Returns counts of the letters."""
    dictionary = collection.dictionary
    held = letter_counts(dictionary.codes())
    literals = b"".join(bytes(draft.literals) for draft in collection.drafts)
    counts: Integers = held + letter_counts(literals)
    dictionary.add(np.flatnonzero((counts > 0) & (held == 0)).astype(np.uint8))
    if len(dictionary) == 0:  # Only empty records; the structures need one letter.
        dictionary.add(b"\0")
    return counts


def _parse_drafts(
    drafts: list[Draft],
    text: Codes,
    dictionary: Dictionary,
    threads: int,
    progress: Progress,
) -> Iterator[Integers]:
    """The phrases of each draft, in order. Drafts are dropped as they are used."""

    def parse(task: list[Draft]) -> Integers:
        pieces = [spell_draft(text, *draft) for draft in task]
        ends = np.cumsum([len(piece) for piece in pieces])
        return parse_sequences(dictionary, np.concatenate([*pieces, np.zeros(16, np.uint8)]), ends)

    drafts.reverse()
    while drafts:
        tasks = [_take_task(drafts) for _ in range(_TASKS_PER_THREAD * threads) if drafts]
        yield from Background(partial(run_all, parse, tasks, threads)).result()
        progress.advance(sum(map(len, tasks)))


def _take_task(drafts: list[Draft]) -> list[Draft]:
    task: list[Draft] = []
    letters = 0
    while drafts and letters < _LETTERS_PER_TASK:
        task.append(drafts.pop())
        letters += 1000 + len(task[-1].literals) + int(task[-1].pieces[:, 2].sum())
    return task
