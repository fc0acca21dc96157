"""GenBank and EMBL through Bio.SeqIO, with checks for what it would only warn about or skip."""

import io
import re
import threading
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from rlzidx.errors import excerpt
from rlzidx.io.letters import is_clean
from rlzidx.io.problems import describe, input_error, too_long, warn
from rlzidx.io.streams import LONGEST_TEXT_LINE, decode

_FORMAT_BY_FIRST_WORD = {"LOCUS": "GenBank", "ID": "EMBL"}
_NO_SEQUENCE = "has no sequence data; download it with its sequence"
_NOT_CLOSED = "it has no closing '//'"
_DECLARED_LENGTH = re.compile(r"\s(\d{1,18}) (?:bp|aa)\b", re.IGNORECASE)
# What tools write where they have no accession or name, perhaps with a version after it.
_PLACEHOLDER = re.compile(
    r"(|\.|\?|X{3,}|unknown|unnamed|none|null|<unknown( \w+)?>?)(\.\w*)?", re.I
)
_LONGEST_PREAMBLE = 1 << 26  # bytes of an entry before its sequence, features apart
_WARNING_FILTERS = threading.Lock()  # They belong to the process, so threads must take turns.


def parse_flat_file(
    path: str, blocks: Iterable[bytes], line: int
) -> Iterator[tuple[int, str, bytes]]:
    """(line number, header, letters) of each entry. The blocks open with one, at `line`."""
    lines = enumerate(chain.from_iterable(block.splitlines() for block in blocks), line)
    unread: list[tuple[int, bytes]] = []  # the line that ended an entry with no "//"
    while numbered := (unread.pop() if unread else next(lines, None)):
        start, raw = numbered
        opening = decode(raw).strip()
        if not opening:
            continue
        kind = _FORMAT_BY_FIRST_WORD.get(opening.split()[0])
        if kind is None:
            cause = f"expected a LOCUS or ID line after '//', found {excerpt(opening)}"
            raise input_error(path, cause, start)
        yield (
            start,
            *_parse_entry(
                path, kind, start, _read_entry(path, kind, start, opening, lines, unread)
            ),
        )


class _Entry(NamedTuple):
    text: io.TextIOWrapper  # with no features, and with a closing "//"
    declared_length: int | None
    names: list[str]  # that may stand in for the accession, best first
    was_closed: bool


def _parse_entry(path: str, kind: str, start: int, entry: _Entry) -> tuple[str, bytes]:
    from Bio import BiopythonParserWarning, SeqIO

    declared_length = entry.declared_length
    try:
        with entry.text, _WARNING_FILTERS, warnings.catch_warnings():
            # Its warnings are about annotation, or about the length, which is checked below.
            warnings.simplefilter("ignore", BiopythonParserWarning)
            record = SeqIO.read(entry.text, kind.lower())
    except MemoryError:
        raise
    except Exception as error:  # Malformed entries also end in AssertionError, IndexError, ...
        raise input_error(path, f"malformed {kind} entry ({describe(error)})", start) from error

    names = [name for name in (record.id, *entry.names) if not _PLACEHOLDER.fullmatch(name)]
    description = "" if _PLACEHOLDER.fullmatch(record.description) else record.description
    header = " ".join([*names[:1], description]).strip() or record.id
    name = excerpt(header.split()[0] if header else "")
    letters = bytes(record.seq) if record.seq.defined else b""
    if not entry.was_closed:
        if declared_length != len(letters):
            raise input_error(path, f"truncated {kind} entry: {_NOT_CLOSED}", start)
        warn(path, f"{kind} entry {name} has no closing '//', but has all its letters", start)
    if not letters:
        raise input_error(path, f"{kind} entry {name} {_NO_SEQUENCE}", start)
    if declared_length not in (None, len(letters)):
        cause = f"{kind} entry {name} declares {declared_length} letters but has {len(letters)}"
        raise input_error(path, cause, start)
    if not is_clean(letters):
        raise input_error(path, f"{kind} entry {name} has non-letters in its sequence", start)
    return header, letters


def _read_entry(
    path: str,
    kind: str,
    start: int,
    opening: str,
    lines: Iterator[tuple[int, bytes]],
    unread: list[tuple[int, bytes]],
) -> _Entry:
    """The feature table is left out.

    It takes most of the parser's time, and an odd location in it should not cost the user a genome.
    """
    if len(opening) > LONGEST_TEXT_LINE:
        raise too_long(path, "a header", LONGEST_TEXT_LINE, start)
    text = io.BytesIO()
    declared = _DECLARED_LENGTH.search(opening)
    names = [word.rstrip(";") for word in opening.split()[1:2]]
    if kind == "GenBank":
        # Annotation tools often break the columns of this line, and only the name is needed.
        opening = "LOCUS       " + "".join(names)
    text.write(opening.encode() + b"\n")
    in_features = has_sequence = was_closed = False
    for line, raw in lines:
        if raw.startswith((b"LOCUS ", b"ID   ", b">")):
            unread.append((line, raw))
            break
        if raw.startswith(b"//"):
            if raw[2:].strip():
                raise input_error(path, f"text is glued onto the '//' of this {kind} entry", start)
            was_closed = True
            break
        if not raw.strip() or (in_features and raw.startswith(b" ")):
            continue
        in_features = raw.startswith(b"FEATURES")
        has_sequence = has_sequence or raw.startswith((b"ORIGIN", b"SQ"))
        if not has_sequence and text.tell() > _LONGEST_PREAMBLE:
            raise too_long(path, f"the start of this {kind} entry", _LONGEST_PREAMBLE, start)
        if raw.startswith(b"AC * "):  # the entry's name, in a file meant for submission to ENA
            names.append(decode(raw[5:]).strip().removeprefix("_"))
        elif raw.startswith((b"AC   ", b"ACCESSION ")) and len(words := decode(raw).split()) > 1:
            names.insert(0, words[1].rstrip(";"))
        if not raw.startswith((b"FH", b"FT")):
            text.write((raw if raw.isascii() else decode(raw).encode()) + b"\n")
    if not has_sequence:
        cause = (
            f"this {kind} entry {_NO_SEQUENCE}"
            if was_closed
            else f"truncated {kind} entry: {_NOT_CLOSED}"
        )
        raise input_error(path, cause, start)
    text.write(b"//\n")
    text.seek(0)
    length = int(declared[1]) if declared else None
    return _Entry(io.TextIOWrapper(text, "utf-8"), length, names, was_closed)
