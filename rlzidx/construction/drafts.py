"""The first pass over some records: their letters become drafts, small if they are familiar."""

from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, Union

import numpy as np

from rlzidx.construction._batches import Batcher
from rlzidx.errors import InputError
from rlzidx.io.fasta import Parts
from rlzidx.io.records import read_parts, without_gaps
from rlzidx.reference._growth import LONGEST_BATCH, View
from rlzidx.reference._kinds import kinds_in
from rlzidx.reference._moving import Mover
from rlzidx.reference._spelling import spell_drafts
from rlzidx.runtime.arrays import Codes, Integers
from rlzidx.runtime.parallel import Threads, ordered_map, run_all
from rlzidx.storage.index_file import Sections
from rlzidx.storage.texts import Texts

if TYPE_CHECKING:
    from Bio.Seq import Seq
    from Bio.SeqRecord import SeqRecord

Record = Union["SeqRecord", tuple[str, Union[str, bytes, "Seq"]]]

# A batch is drafted while up to so many earlier ones have yet to be absorbed. The lag starts at
# none and grows slowly, since the first batches bring most that is new.
_LONGEST_LAG = 8
_BATCHES_PER_LAG = 4


class Batch(NamedTuple):
    """What `Batcher` gives."""

    codes: Codes
    ends: Integers
    headers: Texts
    case_edges: Integers
    uracil_edges: Integers


class Draft(NamedTuple):
    """The letters of a batch; reference/drafts.pxd has the layout of `pieces`."""

    pieces: bytes
    length: int
    ends: Integers  # of its records. Any letters after the last go on in the next draft.

    @property
    def is_cut(self) -> bool:
        return len(self.ends) == 0 or self.ends[-1] < self.length


class DraftedBatch(NamedTuple):
    draft: Draft
    headers: Texts
    case_edges: Integers
    uracil_edges: Integers
    kinds: int  # of its records; see `kinds_in`


def batches_of_file(path: str, chunks: Iterator[bytes], ungap: bool) -> Iterator[Batch]:
    return batches_of_parts(read_parts(path, chunks), ungap)


def batches_of_parts(lots: Iterable[Parts], ungap: bool) -> Iterator[Batch]:
    batcher = Batcher()
    for parts in lots:
        records = map(without_gaps, parts.records) if ungap else parts.records
        yield from map(Batch._make, batcher.add(records, parts.continues))
    yield from map(Batch._make, batcher.finish())


def batches_of_records(records: Iterable[Record], ungap: bool) -> Iterator[Batch]:
    batcher = Batcher()
    for record in map(header_and_letters, records):
        yield from map(Batch._make, batcher.add([without_gaps(record) if ungap else record], False))
    yield from map(Batch._make, batcher.finish())


def batches_of_letters(sequences: Iterable[bytes]) -> Iterator[Batch]:
    batcher = Batcher()
    for letters in sequences:
        yield from map(Batch._make, batcher.add([("", letters)], False))
    yield from map(Batch._make, batcher.finish())


def draft_batch(view: View, batch: Batch) -> DraftedBatch:
    draft = Draft(view.draft(batch.codes, batch.ends), len(batch.codes), batch.ends)
    return DraftedBatch(
        draft,
        batch.headers,
        batch.case_edges,
        batch.uracil_edges,
        kinds_in(batch.codes, batch.ends),
    )


def draft_batches(
    batches: Iterable[Batch], view: Callable[[], View], threads: int
) -> Iterator[DraftedBatch]:
    """Draft on other threads while this one reads, and absorbs what it is given.

    `view` is asked for at points that depend only on the batches, so threads change no draft.
    """
    with Threads(threads, caller_works=True) as workers:
        yield from ordered_map(
            lambda pair: draft_batch(*pair),
            ((view(), batch) for batch in batches),
            workers,
            ahead=lambda number: min(number // _BATCHES_PER_LAG, _LONGEST_LAG),
        )


def drafts_of_sequences(
    lengths: Integers, first: int, last: int, pieces_of: Callable[[int, int], bytes]
) -> list[Draft]:
    """Drafts of some whole sequences each, given a function from a range of those to its pieces."""
    ends = np.append(0, np.cumsum(lengths[first:last]))
    cuts = np.flatnonzero(np.diff(ends // LONGEST_BATCH, prepend=-1))
    return [
        Draft(
            pieces_of(first + low, first + high),
            int(ends[high] - ends[low]),
            ends[low + 1 : high + 1] - ends[low],
        )
        for low, high in pairwise(np.union1d(cuts, [last - first]).tolist())
    ]


def move_all(drafts: list[Draft], mover: Mover, threads: int) -> None:
    """In place, so that no more than a few are held twice."""

    def move(number: int) -> None:
        drafts[number] = drafts[number]._replace(pieces=mover.move(drafts[number].pieces))

    run_all(move, range(len(drafts)), threads)


def whole_records(drafts: Iterable[Draft], least: int) -> Iterator[list[Draft]]:
    """Lots of consecutive drafts that end with a record, with `least` letters if they can."""
    lot: list[Draft] = []
    letters = 0
    for draft in drafts:
        lot.append(draft)
        letters += draft.length + len(draft.ends)
        if letters >= least and not draft.is_cut:
            yield lot
            lot, letters = [], 0
    if lot:
        yield lot


def spell(text: Sections, lot: list[Draft], abridge: bool) -> tuple[Codes, Integers, Integers]:
    """The codes of some drafts, where their records end, and the holes; see `spell_drafts`."""
    starts = list(accumulate((draft.length for draft in lot), initial=0))
    codes, holes = spell_drafts(text, [draft.pieces for draft in lot], starts[-1], abridge)
    ends = np.concatenate([draft.ends + start for draft, start in zip(lot, starts, strict=False)])
    return codes, ends, holes


def header_and_letters(record: Any) -> tuple[str, bytes]:
    """Read a SeqRecord or a (name, sequence) pair."""
    if hasattr(record, "seq") and hasattr(record, "description"):
        header, sequence = _header_of(record), record.seq
    elif isinstance(record, tuple | list) and len(record) == 2 and isinstance(record[0], str):
        header, sequence = record
    else:
        raise TypeError(f"a record is a SeqRecord or a (name, sequence) pair, not {record!r:.60}")
    if "\n" in header.strip() or "\r" in header.strip():
        raise InputError(f"record {header!r}: a name cannot hold a line break")
    if isinstance(sequence, str):
        return header.strip(), sequence.encode("utf-8", "surrogatepass")
    if not (isinstance(sequence, bytes | bytearray) or hasattr(sequence, "reverse_complement")):
        raise TypeError(f"record {header!r}: a sequence is a str, bytes or Seq")
    try:
        return header.strip(), bytes(sequence)
    except ValueError:  # Biopython's undefined sequence, which has only a length.
        raise InputError(f"record {header!r}: its letters are undefined") from None


def _header_of(record: "SeqRecord") -> str:
    """The header that Biopython would write, less its placeholders."""
    name, description = str(record.id or ""), record.description
    if name in ("<unknown id>", "."):
        name = (
            ""
            if getattr(record, "name", "") in (None, "<unknown name>")
            else getattr(record, "name", "")
        )
    if description in ("", ".", "<unknown description>"):
        return name
    return description if description.split()[:1] == [name] else f"{name} {description}"
