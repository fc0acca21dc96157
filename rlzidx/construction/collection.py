"""A collection between the two passes: drafts in input order, and the dictionary they grow."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from rlzidx.construction.drafts import Draft, DraftedBatch, move_all, spell, whole_records
from rlzidx.construction.memory import check_room_to_index
from rlzidx.reference._growth import LONGEST_BATCH, GrowingDictionary
from rlzidx.reference._kinds import DNA, GAPPED, PROTEIN
from rlzidx.reference._majority import find_majority
from rlzidx.reference._moving import LOST, Mover, spans_of
from rlzidx.reference._text import encode_text
from rlzidx.runtime.arrays import Codes, Integers
from rlzidx.runtime.parallel import slices
from rlzidx.runtime.progress import Progress
from rlzidx.storage.index_file import Sections
from rlzidx.storage.texts import Texts

_NO_EDGES, _ZERO = np.zeros(0, np.int64), np.zeros(1, np.int64)
_GOLDEN = 0.6180339887
_FEWEST_POLLED = 256  # drafts
_FEWEST_VOTERS, _ENOUGH_VOTERS = 3, 50  # over a letter of the dictionary, on average
_LEARNED_AT_ONCE = 1 << 16  # letters of another dictionary
_FIRST_CHECK = 1 << 26  # letters of dictionary


class Collection:
    """In an append, this has the old dictionary but only the new records."""

    def __init__(self, ungap: bool, dictionary: bytes | Codes = b"", end: int = 0) -> None:
        self.ungap = ungap  # whether gaps are dropped from what is read
        self.input_of_kind: dict[int, str | None] = {}  # the first with each kind of record
        self.dictionary = GrowingDictionary(dictionary)
        self.drafts: list[Draft] = []
        self.headers = Texts()
        self.inputs: list[tuple[str | None, int]] = []
        self.case_edges: list[Integers] = [_NO_EDGES]
        self.uracil_edges: list[Integers] = [_NO_EDGES]
        self.is_settled = False  # whether the dictionary's letters stay as they are, with no vote
        self.longest_record = 0  # or part of one, if that is long enough to come in parts
        self.end = end  # the text position of the next input
        self._letters_read = 0
        self._next_check = max(_FIRST_CHECK, len(dictionary) * 5 // 4)

    def lengths(self) -> Integers:
        starts = np.cumsum([0, *(draft.length for draft in self.drafts)])
        ends = [draft.ends + start for draft, start in zip(self.drafts, starts, strict=False)]
        return np.diff(np.concatenate([[0], *ends]))

    def text(self) -> Sections:
        """The dictionary as it stands, packed."""
        return encode_text(self.dictionary.view().codes(), 2)

    def learn(self, draft: Draft) -> Draft:
        """Let the dictionary take in what is new in a draft."""
        edges = np.concatenate([_ZERO, draft.ends, [draft.length]])  # np.diff's would take longer
        longest = int((edges[1:] - edges[:-1]).max())
        self.longest_record = max(self.longest_record, longest)
        return self._absorb(draft)

    def _absorb(self, draft: Draft) -> Draft:
        pieces = self.dictionary.absorb(draft.pieces, draft.ends, self.longest_record)
        draft = draft._replace(pieces=pieces)
        if len(self.dictionary) > self._next_check:  # Refuse long before all has been read.
            check_room_to_index(len(self.dictionary), 0, held=2 * len(self.dictionary))
            self._next_check = len(self.dictionary) * 5 // 4
        return draft

    def add_input(
        self,
        path: str | None,
        batches: Iterable[DraftedBatch],
        progress: Progress,
        goes_on: bool = False,
    ) -> None:
        """With `goes_on`, these are more records of the last input."""
        before, start = len(self.headers) - (self.inputs.pop()[1] if goes_on else 0), self.end
        for batch in batches:
            self.drafts.append(self.learn(batch.draft))
            self.headers.extend(batch.headers)
            for kind in DNA, PROTEIN, GAPPED:
                if batch.kinds & kind:
                    self.input_of_kind.setdefault(kind, path)
            if len(batch.case_edges):
                self.case_edges.append(batch.case_edges + start)
            if len(batch.uracil_edges):
                self.uracil_edges.append(batch.uracil_edges + start)
            self.end += batch.draft.length + len(batch.draft.ends)
            self._letters_read += batch.draft.length
            progress.note(f"{self._letters_read / 1e6:,.1f} Mbp")  # One file may be all there is.
        self.inputs.append((path, len(self.headers) - before))

    def add_drafts(
        self, codes: Codes, drafts: list[Draft], lengths: Integers, threads: int
    ) -> None:
        """Whole sequences that are drafted over another dictionary. This one learns from that."""
        self.longest_record = max(self.longest_record, int(lengths.max()))
        self.end += int(lengths.sum()) + len(lengths)
        if len(self.dictionary):
            parts = (codes[part] for part in slices(len(codes), _LEARNED_AT_ONCE))
            learned = (self._absorb(self._draft(part, _NO_EDGES)).pieces for part in parts)
            move_all(drafts, Mover(codes, *spans_of(learned)), threads)
        else:
            self.dictionary.add(codes)
            self._next_check = max(self._next_check, len(codes) * 5 // 4)
        self.drafts += drafts

    def adopt_majority(self, threads: int) -> None:
        """Change the dictionary's letters to those that most records have."""
        codes = self.dictionary.view().codes()
        depth = sum(draft.length for draft in self.drafts) / max(len(codes), 1)
        if depth <= _FEWEST_VOTERS or len(codes) == 0:
            return
        # A poll will do. The golden ratio spreads it over all genomes and all their parts.
        share = max(1, min(int(depth / _ENOUGH_VOTERS), len(self.drafts) // _FEWEST_POLLED))
        chosen = np.flatnonzero(np.arange(len(self.drafts)) * _GOLDEN % 1 * share < 1).tolist()
        places, bases = find_majority(codes, (self.drafts[number].pieces for number in chosen))
        if len(places):
            edges = np.append(0, np.column_stack([places, places + 1]))
            starts = np.where(np.arange(len(edges)) % 2, LOST, edges)
            move_all(self.drafts, Mover(codes, np.diff(edges, append=len(codes)), starts), threads)
            codes[places] = bases
            self.dictionary = GrowingDictionary(codes)

    def relearn(self, text: Sections, drafts: Iterable[Draft]) -> Iterator[Draft]:
        """Drafts over another text, drafted again for this dictionary, which learns from them."""
        for lot in whole_records(drafts, 0):
            codes, ends, _ = spell(text, lot, abridge=False)
            yield from self._learn_codes(codes, ends)

    def regrow_from(self, numbers: Integers) -> None:
        """Grow the dictionary afresh, from these records first. The input is not read again."""
        text, first = self.text(), 0
        self.dictionary = GrowingDictionary(b"")
        for lot in whole_records(self.drafts, 0):
            count = sum(len(draft.ends) for draft in lot)
            chosen = numbers[slice(*np.searchsorted(numbers, [first, first + count]))] - first
            if len(chosen):
                codes, ends, _ = spell(text, lot, abridge=False)
                for start, end in zip(np.append(0, ends)[chosen], ends[chosen], strict=True):
                    self._learn_codes(codes[start:end], np.array([end - start]))
            first += count
        self.drafts = list(self.relearn(text, self.drafts))

    def _learn_codes(self, codes: Codes, ends: Integers) -> list[Draft]:
        cuts = [*range(0, max(ends[-1], 1), LONGEST_BATCH), int(ends[-1])]
        owned = np.split(ends, np.searchsorted(ends, cuts[1:-1], side="right"))
        return [
            self.learn(self._draft(codes[start:end], own - start))
            for (start, end), own in zip(pairwise(cuts), owned, strict=True)
        ]

    def _draft(self, codes: Codes, ends: Integers) -> Draft:
        return Draft(self.dictionary.view().draft(codes, ends), len(codes), ends)
