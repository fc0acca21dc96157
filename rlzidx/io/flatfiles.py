"""GenBank and EMBL through Bio.SeqIO, with checks for what it would only warn about or skip."""

import io
import re
import threading
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain

from rlzidx.io.letters import is_clean
from rlzidx.io.problems import describe, excerpt, input_error
from rlzidx.io.streams import decode

_FORMAT_BY_FIRST_WORD = {"LOCUS": "GenBank", "ID": "EMBL"}
_NO_SEQUENCE = "has no sequence data; download it with its sequence"
_DECLARED_LENGTH = re.compile(r"\s(\d+) (?:bp|aa)\b", re.IGNORECASE)
_WARNING_FILTERS = threading.Lock()  # They belong to the process, so threads must take turns.


def parse_flat_file(
    path: str, blocks: Iterable[bytes], line: int
) -> Iterator[tuple[int, str, bytes]]:
    """(line number, header, letters) of each entry. The blocks open with one, at `line`."""
    lines = enumerate(chain.from_iterable(block.splitlines() for block in blocks), line)
    for start, raw in lines:
        opening = decode(raw).strip()
        if not opening:
            continue
        kind = _FORMAT_BY_FIRST_WORD.get(opening.split()[0])
        if kind is None:
            cause = f"expected a LOCUS or ID line after '//', found {excerpt(opening)}"
            raise input_error(path, cause, start)
        yield start, *_parse_entry(path, kind, start, opening, lines)


def _parse_entry(
    path: str, kind: str, start: int, opening: str, lines: Iterator[tuple[int, bytes]]
) -> tuple[str, bytes]:
    from Bio import BiopythonParserWarning, SeqIO

    entry, declared_length = _without_features(path, kind, start, opening, lines)
    try:
        with entry, _WARNING_FILTERS, warnings.catch_warnings():
            # Its warnings are about annotation, or about the length, which is checked below.
            warnings.simplefilter("ignore", BiopythonParserWarning)
            record = SeqIO.read(entry, kind.lower())
    except MemoryError:
        raise
    except Exception as error:  # Malformed entries also end in AssertionError, IndexError, ...
        raise input_error(path, f"malformed {kind} entry ({describe(error)})", start) from error

    name = excerpt(record.id)
    letters = bytes(record.seq) if record.seq.defined else b""
    if not letters:
        raise input_error(path, f"{kind} entry {name} {_NO_SEQUENCE}", start)
    if declared_length not in (None, len(letters)):
        cause = f"{kind} entry {name} declares {declared_length} letters but has {len(letters)}"
        raise input_error(path, cause, start)
    if not is_clean(letters):
        raise input_error(path, f"{kind} entry {name} has non-letters in its sequence", start)
    return f"{record.id} {record.description}".strip(), letters


def _without_features(
    path: str, kind: str, start: int, opening: str, lines: Iterator[tuple[int, bytes]]
) -> tuple[io.TextIOWrapper, int | None]:
    """The entry up to its "//", and the length it declares.

    The feature table is left out: it takes most of the parser's time, and an odd location in it
    should not cost the user a genome.
    """
    entry = io.BytesIO()
    declared = _DECLARED_LENGTH.search(opening)
    if kind == "GenBank":
        # Annotation tools often break the columns of this line, and only the name is needed.
        opening = "LOCUS       " + "".join(opening.split()[1:2])
    entry.write(opening.encode() + b"\n")
    in_features = has_sequence = False
    for _, raw in lines:
        if raw.startswith((b"LOCUS ", b"ID   ", b">")):
            break
        if not raw.strip() or (in_features and raw.startswith(b" ")):
            continue
        in_features = raw.startswith(b"FEATURES")
        has_sequence = has_sequence or raw.startswith((b"ORIGIN", b"SQ"))
        if not raw.startswith((b"FH", b"FT")):
            entry.write((raw if raw.isascii() else decode(raw).encode()) + b"\n")
        if raw.startswith(b"//"):
            if raw[2:].strip():
                raise input_error(path, f"text is glued onto the '//' of this {kind} entry", start)
            if not has_sequence:
                raise input_error(path, f"this {kind} entry {_NO_SEQUENCE}", start)
            entry.seek(0)
            return io.TextIOWrapper(entry, "utf-8"), int(declared[1]) if declared else None
    raise input_error(path, f"truncated {kind} entry: it has no closing '//'", start)
