"""Freeze the dictionary, parse every draft greedily against it, and derive the structures."""

from collections.abc import Iterator

import numpy as np

from rlzidx.construction.collection import Collection
from rlzidx.construction.drafts import Draft, spell, whole_records
from rlzidx.construction.memory import check_room_to_index, return_free_memory
from rlzidx.phrases._greedy import GreedyParser
from rlzidx.phrases.encode import Earlier, encode_phrases
from rlzidx.phrases.parse import Parse
from rlzidx.reference._alphabet import COMPLEMENT_OF_CODE
from rlzidx.reference._dictionary import Dictionary
from rlzidx.reference._growth import GrowingDictionary
from rlzidx.reference._spelling import survey_drafts
from rlzidx.reference.encode import index_text
from rlzidx.runtime.arrays import Codes, Integers, Words
from rlzidx.runtime.parallel import interruptibly, ordered_map, slices
from rlzidx.runtime.progress import Progress
from rlzidx.storage.index_file import Sections
from rlzidx.succinct._elias_fano import encode_ascending
from rlzidx.succinct._words import join

_BASES = 4
_ONLY_IN_PROTEIN = list(b"EFILPQ")
_LETTERS_PER_TASK = 1 << 20
_LETTERS_PER_CHANCE_PHRASE = 12


def freeze(collection: Collection, threads: int, progress: Progress) -> Sections:
    """All sections but the catalog's. Empties the collection, to free its memory."""
    if not collection.is_settled:
        collection.adopt_majority(threads)
    pieces, _, literals = survey_drafts([draft.pieces for draft in collection.drafts], 0)
    sections = letter_tracts(collection) | {
        "letters.alphabet": _complete_alphabet(collection, literals)
    }
    # A copy becomes about two phrases.
    phrase_count = 2 * pieces + int(literals.sum()) // _LETTERS_PER_CHANCE_PHRASE
    text, bases = collection.text(), len(collection.dictionary)
    collection.dictionary = GrowingDictionary(b"")
    return_free_memory()
    check_room_to_index(bases, phrase_count)

    dictionary = index_dictionary(text, threads, progress)
    phrases = parse_drafts(collection.drafts, text, dictionary, phrase_count, threads, progress)
    parse = Parse.collect(dictionary, phrases, threads)
    return sections | index_phrases(parse, dictionary, threads, progress)


def letter_tracts(collection: Collection) -> Sections:
    sections = {
        "letters.case": encode_ascending(np.concatenate(collection.case_edges)),
        "letters.uracil": encode_ascending(np.concatenate(collection.uracil_edges)),
    }
    del collection.case_edges[1:], collection.uracil_edges[1:]
    return sections


def index_dictionary(text: Sections, threads: int, progress: Progress) -> Dictionary:
    progress.begin_shares("sorting the dictionary")
    return index_text(text, threads, progress.advance)


def index_phrases(
    parse: Parse,
    dictionary: Dictionary,
    threads: int,
    progress: Progress,
    earlier: Earlier | None = None,
) -> Sections:
    """The sections of the phrases, with those of their dictionary. Empties the parse."""

    def advance(share: float) -> None:
        return_free_memory()
        progress.advance(share)

    progress.begin_shares("indexing")
    return_free_memory()
    sections = interruptibly(encode_phrases, parse, dictionary, threads, advance, earlier)
    return dictionary.sections | sections


def parse_drafts(
    drafts: list[Draft],
    text: Sections,
    dictionary: Dictionary,
    phrase_count: int,
    threads: int,
    progress: Progress,
) -> Iterator[Integers]:
    """The phrases of the drafts, in order. Drafts are dropped as they are used.

    `text` is what they copy from: the dictionary, or else a longer one.
    """
    letters = sum(draft.length for draft in drafts)
    abridge = text["dictionary.text"] is dictionary.sections["dictionary.text"]
    parsers: list[GreedyParser] = []  # idle ones; popping from a list is atomic

    def parse(lot: list[Draft]) -> tuple[Integers, int]:
        try:
            parser = parsers.pop()
        except IndexError:
            parser = GreedyParser(dictionary, phrase_count)
        codes, ends, holes = spell(text, lot, abridge)
        phrases = parser.parse(codes, ends, holes)
        parsers.append(parser)
        return phrases, int(ends[-1])

    progress.begin_shares("parsing")
    drafts.reverse()
    lots = whole_records((drafts.pop() for _ in range(len(drafts))), _LETTERS_PER_TASK)
    for phrases, parsed in ordered_map(parse, lots, threads):
        progress.advance(parsed / max(letters, 1))
        yield phrases
    parsers.clear()
    return_free_memory()


def _complete_alphabet(collection: Collection, literals: Integers) -> Words:
    """Add each letter that the dictionary lacks. Returns the section that lists the letters."""
    dictionary = collection.dictionary
    held = dictionary.rare_counts()
    codes = dictionary.view().codes()
    held[:_BASES] = [_occurs(base, codes) for base in range(_BASES)]
    total = len(dictionary) + literals.sum()
    dictionary.add(np.flatnonzero((literals > 0) & (held == 0)).astype(np.uint8))
    counts = held + literals
    if len(dictionary) == 0:  # Only empty records; the structures need one letter.
        dictionary.add(b"\0")
    alphabet = np.flatnonzero(counts + counts[list(COMPLEMENT_OF_CODE[: len(counts)])])
    return join(len(alphabet), alphabet, counts[_ONLY_IN_PROTEIN].sum() > total / 10)


def _occurs(code: int, codes: Codes) -> bool:
    """It nearly always does, and early, so the codes are searched a part at a time."""
    return any(code in codes[part] for part in slices(len(codes), _LETTERS_PER_TASK))
