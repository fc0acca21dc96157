"""The second pass of an append, which keeps the old dictionary while new records add little.

Keeping it spares the sorting, and the parsing of the old records. The price is that new stretches
stay cut into short phrases. The section `dictionary.deferred` keeps count: the first sequence that
was appended in this way, and the letters since then that a fresh build would have copied from new
stretches. Once they cost too much, the dictionary learns from those sequences and is sorted again.
"""

import numpy as np

from rlzidx.construction.collection import Collection
from rlzidx.construction.drafts import drafts_of_sequences
from rlzidx.construction.reusing import copies_of
from rlzidx.construction.second_pass import freeze, index_phrases, letter_tracts, parse_drafts
from rlzidx.phrases._store import Store
from rlzidx.phrases.encode import Earlier
from rlzidx.phrases.parse import Parse
from rlzidx.reference._spelling import survey_drafts
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.progress import Progress
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.index_file import Sections
from rlzidx.succinct._elias_fano import read_ascending
from rlzidx.succinct._words import Reader, join

_DEFERRED = "dictionary.deferred"
_BYTES_PER_DEFERRED_LETTER = 3  # at most: a phrase for each ten or so
_WASTE_ALLOWED = 0.05  # as a share of the index


def resume(store: Store, ungap: bool) -> Collection:
    """A collection to which the new records can be added."""
    sizes = store.sizes()
    codes = store.dictionary.codes(sizes["n"], 2 * sizes["n"])
    collection = Collection(ungap, codes, end=sizes["N"] + store.sequence_count)
    collection.longest_record = int(Catalog(store.sections).lengths.max())
    collection.case_edges.append(read_ascending(Reader.of(store.sections, "letters.case")))
    collection.uracil_edges.append(read_ascending(Reader.of(store.sections, "letters.uracil")))
    return collection


def extend(store: Store, collection: Collection, threads: int, progress: Progress) -> Sections:
    """All sections but the catalog's, for an index and the collection that `resume` gave."""
    first, deferred = store.sequence_count, 0
    if _DEFERRED in store.sections:
        reader = Reader.of(store.sections, _DEFERRED)
        first, deferred = reader.next_number(), reader.next_number()
        reader.check(first < store.sequence_count)
    drafts = [draft.pieces for draft in collection.drafts]
    pieces, borrowed, literals = survey_drafts(drafts, store.sizes()["n"])
    deferred += borrowed
    size = sum(words.nbytes for words in store.sections.values())
    text = collection.text()
    if _BYTES_PER_DEFERRED_LETTER * deferred > _WASTE_ALLOWED * size or not _letters_used(
        collection, literals, store.sizes()["n"]
    ) <= set(store.alphabet):
        progress.begin("unpacking the index")
        lengths, pieces_of = Catalog(store.sections).lengths, copies_of(store)
        older = drafts_of_sequences(lengths, 0, first, pieces_of)
        later = drafts_of_sequences(lengths, first, len(lengths), pieces_of)
        collection.drafts[:0] = [*older, *collection.relearn(store.dictionary.sections, later)]
        del text, drafts, older, later, pieces_of
        return freeze(collection, threads, progress)

    sections = letter_tracts(collection) | {"letters.alphabet": store.sections["letters.alphabet"]}
    if deferred:
        sections[_DEFERRED] = join(first, deferred)
    phrases = parse_drafts(collection.drafts, text, store.dictionary, 2 * pieces, threads, progress)
    old, order = Parse.stored_in(store)
    parse = Parse.collect(store.dictionary, phrases, threads, old)
    earlier = Earlier(order, store.sections["grid.filter"])
    del old, order
    return index_phrases(parse, store.dictionary, threads, progress, earlier) | sections


def _letters_used(collection: Collection, literals: Integers, known: int) -> set[int]:
    """The codes of the new records that may be missing from the first `known` of the dictionary."""
    added = np.bincount(collection.dictionary.view().codes()[known:], minlength=len(literals))
    return set(np.flatnonzero(added + literals).tolist())
