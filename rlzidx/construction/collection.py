"""A collection between the two passes: drafts in input order, and the dictionary they grow."""

from collections.abc import Iterable

import numpy as np

from rlzidx.arrays import Integers
from rlzidx.construction.drafts import Draft, DraftedRecord
from rlzidx.phrases._store import Store
from rlzidx.reference._alphabet import both_strands
from rlzidx.reference._growth import GrowingDictionary, spell_draft
from rlzidx.succinct._elias_fano import read_ascending
from rlzidx.succinct._words import Reader

_NO_EDGES = np.zeros(0, np.int64)


class Collection:
    """`headers`, `lengths` and `inputs` cover only records that were added, not restored."""

    def __init__(self) -> None:
        self.dictionary = GrowingDictionary(b"")
        self.drafts: list[Draft] = []
        self.headers: list[str] = []
        self.lengths: list[int] = []
        self.inputs: list[tuple[str | None, int]] = []
        self.case_edges: list[Integers] = [_NO_EDGES]
        self.uracil_edges: list[Integers] = [_NO_EDGES]
        self.end = 0  # the text position of the next record

    @classmethod
    def restore(cls, store: Store) -> "Collection":
        """Take an index's phrases as drafts, so that more records can follow them."""
        collection = cls()
        sizes = store.sizes()
        collection.dictionary = GrowingDictionary(
            store.dictionary.codes(sizes["n"], 2 * sizes["n"])
        )
        for number in range(store.sequence_count):
            pieces = np.insert(store.phrases(number), 0, 0, axis=1)
            pieces[:, 1] -= sizes["n"]
            collection.drafts.append(Draft(pieces, b""))
        collection.case_edges.append(read_ascending(Reader.of(store.sections, "letters.case")))
        collection.uracil_edges.append(read_ascending(Reader.of(store.sections, "letters.uracil")))
        collection.end = sizes["N"] + store.sequence_count
        return collection

    def learn(self, draft: Draft) -> Draft:
        """Let the dictionary take in what is new in a draft."""
        return Draft(*self.dictionary.absorb(*draft))

    def add_input(self, path: str | None, records: Iterable[DraftedRecord]) -> None:
        before = len(self.headers)
        for record in records:
            self.drafts.append(self.learn(record.draft))
            self.headers.append(record.header)
            self.lengths.append(record.length)
            if len(record.case_edges):
                self.case_edges.append(record.case_edges + self.end)
            if len(record.uracil_edges):
                self.uracil_edges.append(record.uracil_edges + self.end)
            self.end += record.length + 1
            del record  # Or it would stay alive while the next one is read.
        self.inputs.append((path, len(self.headers) - before))

    def regrow_from(self, numbers: Iterable[int]) -> None:
        """Grow the dictionary afresh, from these records first. The input is not read again."""
        text = both_strands(self.dictionary.codes())
        self.dictionary = GrowingDictionary(b"")

        def redraft(number: int) -> Draft:
            return self.learn(Draft.verbatim(spell_draft(text, *self.drafts[number])))

        first = {number: redraft(number) for number in numbers}
        for number in range(len(self.drafts)):
            self.drafts[number] = first[number] if number in first else redraft(number)
