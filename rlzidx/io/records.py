"""The records of a genome file, whose format is told from its content."""

import re
from collections.abc import Callable, Generator, Iterator
from itertools import chain
from typing import Literal, NamedTuple

from rlzidx.errors import excerpt
from rlzidx.io.fasta import Parts, parse_fasta, parse_fasta_parts
from rlzidx.io.flatfiles import parse_flat_file
from rlzidx.io.letters import COMMENT_MARKS, NUCLEOTIDES, LineCleaner, visible_text
from rlzidx.io.problems import input_error
from rlzidx.io.streams import read_bytes, text_blocks

Format = Literal["fasta", "fastq", "flat", "gff", "text", "empty"]

_FLAT_FILE_START = re.compile(r"LOCUS\s+\S.*\d|ID   \S.*;")
_HEADER_LINE = re.compile(rb"^[ \t]*>", re.MULTILINE)
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
# Bases, a run of ambiguity codes, or a word too long to be anything but protein.
_SEQUENCE = re.compile(
    rf"[-.*]*[ACGTUN][-.*ACGTUN]*|[-.*{NUCLEOTIDES}]{{10,}}", re.IGNORECASE | re.ASCII
)
_LONG_WORD = re.compile(r"[A-Za-z][-*A-Za-z]{29,}|[A-Z]{15,}\*?")


class Start(NamedTuple):
    """Where the first record is. "gff", "text" and "empty" are files that have none."""

    format: Format
    line: int
    blocks: Iterator[bytes]


def read_records(
    path: str, chunks: Iterator[bytes] | None = None
) -> Generator[tuple[str, bytes], None, None]:
    """(header, letters) of each record of a FASTA, GFF3, GenBank or EMBL file, one at a time.

    `chunks` is its content, if it is open already. "-" is standard input. Every failure is an
    `InputError`. docs/input.md has the rules.
    """
    blocks = text_blocks(path, chunks or read_bytes(path), cut_sequence_lines=True)
    for _, header, letters in parse_records(path, find_start(path, blocks)):
        yield header, letters
        del letters  # Or it would stay alive while the next record is read.


def read_parts(path: str, chunks: Iterator[bytes]) -> Iterator[Parts]:
    """The same records: several at a time if they are short, and in parts if they are long."""
    start = find_start(path, text_blocks(path, chunks, cut_sequence_lines=True))
    if start.format == "fasta":
        yield from parse_fasta_parts(start.blocks, start.line, LineCleaner(path))
    else:
        for line, header, letters in parse_records(path, start):
            yield Parts([(header, letters)], [line])


def without_gaps(record: tuple[str, str | bytes]) -> tuple[str, bytes]:
    header, letters = record
    return header, (letters.encode() if isinstance(letters, str) else letters).translate(
        None, b"-."
    )


def parse_records(
    path: str, start: Start, read_oligo: Callable[[str], str] | None = None
) -> Iterator[tuple[int, str, bytes]]:
    """(line number, header, letters) of each record from `start` on; see `parse_fasta`."""
    if start.format == "fasta":
        return parse_fasta(path, start.blocks, start.line, read_oligo)
    if start.format == "flat":
        return parse_flat_file(path, start.blocks, start.line)
    if start.format == "fastq":
        cause = "this looks like FASTQ or SAM reads; a genome must be FASTA, GenBank or EMBL"
        raise input_error(path, cause, start.line)
    if start.format == "gff":
        raise input_error(path, "no sequences: this GFF file has no ##FASTA section")
    if start.format == "empty":
        raise input_error(path, "no sequences: the file is empty")
    cause = "no sequences: there is no FASTA header ('>') and no GenBank or EMBL entry"
    raise input_error(path, cause, start.line)


def format_opened_by(text: str) -> Format | None:
    """The format whose records start with a line like this one."""
    if text.startswith(">"):
        return "fasta"
    if text.startswith("@"):
        return "fastq"
    return "flat" if _FLAT_FILE_START.match(text) else None


def find_start(path: str, blocks: Iterator[bytes]) -> Start:
    """Skip titles and comments above the first record, but nothing that could be sequence."""
    line = 1
    first_text_line = 0
    for block in blocks:
        start = 0
        while start < len(block):
            end = block.find(b"\n", start) + 1 or len(block)
            text = visible_text(block[start:end])
            if found := format_opened_by(text):
                return Start(found, line, chain([block[start:]], blocks))
            if text.startswith("##gff-version"):
                return _after_features(line, chain([block[start:]], blocks))
            if text:
                _check_title(path, text, line)
                first_text_line = first_text_line or line
            start = end
            line += 1
    return Start("text" if first_text_line else "empty", first_text_line, blocks)


def _after_features(line: int, blocks: Iterator[bytes]) -> Start:
    """They are most of a GFF file's lines, and are skipped in bulk."""
    for block in blocks:
        if header := _HEADER_LINE.search(block):
            line += block.count(b"\n", 0, header.start())
            return Start("fasta", line, chain([block[header.start() :]], blocks))
        line += block.count(b"\n")
    return Start("gff", line, blocks)


def refuse_markup_and_binary(path: str, text: str, line: int) -> None:
    if _CONTROL.search(text):
        raise input_error(path, "binary data, not text", line)
    if text.startswith("<"):
        cause = f"this is an HTML or XML page (a failed download?): {excerpt(text)}"
        raise input_error(path, cause, line)


def _check_title(path: str, text: str, line: int) -> None:
    refuse_markup_and_binary(path, text, line)
    if text.startswith(COMMENT_MARKS):
        return
    words = [word for word in text.partition(">")[0].split() if not word.isdigit()]
    if _SEQUENCE.fullmatch("".join(words)) or (len(words) == 1 and _LONG_WORD.fullmatch(words[0])):
        cause = f"sequence with no header above it: {excerpt(text)}; add a '>name' line"
        raise input_error(path, cause, line)
