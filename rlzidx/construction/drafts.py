"""The first pass over one record: its letters become a draft, which is small if it is familiar."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import TYPE_CHECKING, Any, NamedTuple, Union

import numpy as np

from rlzidx.arrays import Codes, Integers
from rlzidx.errors import InputError
from rlzidx.io.records import read_records
from rlzidx.reference._alphabet import fold
from rlzidx.reference._growth import GrowingDictionary

if TYPE_CHECKING:
    from Bio.Seq import Seq
    from Bio.SeqRecord import SeqRecord

Record = Union["SeqRecord", tuple[str, Union[str, bytes, "Seq"]]]


class Draft(NamedTuple):
    """Rows of (literal length, copy start, copy length), and the literal codes."""

    pieces: Integers
    literals: bytes | Codes

    @classmethod
    def verbatim(cls, codes: Codes) -> "Draft":
        return cls(
            np.array([[len(codes), 0, 0]] if len(codes) else [], np.int64).reshape(-1, 3), codes
        )


class DraftedRecord(NamedTuple):
    header: str
    length: int
    draft: Draft
    case_edges: Integers
    uracil_edges: Integers


def draft_records(
    records: Iterable[tuple[str, bytes]], shared: GrowingDictionary | None
) -> Iterator[DraftedRecord]:
    """Parse each record against a dictionary that no longer grows, if there is one yet."""
    for header, letters in records:
        try:
            codes, case_edges, uracil_edges = fold(letters)
        except ValueError as error:
            raise InputError(f"record {header!r}: {error}") from None
        del letters
        draft = Draft.verbatim(codes) if shared is None else Draft(*shared.draft(codes))
        yield DraftedRecord(header, len(codes), draft, case_edges, uracil_edges)
        del codes, draft  # Or they would stay alive while the next record is read.


def draft_file(path: str, shared: GrowingDictionary | None) -> Iterator[DraftedRecord]:
    with closing(read_records(path)) as records:
        yield from draft_records(records, shared)


def header_and_letters(record: Any) -> tuple[str, bytes]:
    """Read a SeqRecord or a (name, sequence) pair."""
    if hasattr(record, "seq") and hasattr(record, "description"):
        header, sequence = _header_of(str(record.id or ""), record.description), record.seq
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


def _header_of(name: str, description: str) -> str:
    """The header that Biopython would write, less its placeholders."""
    name = "" if name == "<unknown id>" else name
    if description in ("", "<unknown description>"):
        return name
    return description if description.split()[:1] == [name] else f"{name} {description}"
