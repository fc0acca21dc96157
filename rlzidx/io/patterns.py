"""Search patterns from FASTA, FASTQ or a file with one per line."""

from collections.abc import Iterator
from contextlib import closing
from itertools import chain

from rlzidx.io.compression import peek
from rlzidx.io.letters import (
    COMMENT_MARKS,
    NUCLEOTIDES,
    LineCleaner,
    is_clean,
    visible_text,
    without_end_labels,
)
from rlzidx.io.problems import excerpt, input_error
from rlzidx.io.records import find_start, format_opened_by, parse_records, refuse_markup_and_binary
from rlzidx.io.streams import decode, read_blocks

# A file with no header in this many leading bytes has one pattern per line.
_TITLE_LIMIT = 4096
_NUCLEOTIDE_LETTERS = frozenset(NUCLEOTIDES + NUCLEOTIDES.lower() + "-")


def read_patterns(path: str) -> Iterator[tuple[str, bytes]]:
    """(name, pattern) of each pattern, one at a time. "-" is standard input.

    The name is the first word of the header, or else the pattern as typed.
    """
    with closing(read_blocks(path)) as source:
        head, blocks = peek(source, _TITLE_LIMIT)
        patterns = _named(path, blocks) if _has_header(head) else _one_per_line(path, blocks)
        first = next(patterns, None)
        if first is None:
            raise input_error(path, "no patterns in the file")
        yield first
        yield from patterns


def _has_header(head: bytes) -> bool:
    return any(format_opened_by(visible_text(raw)) for raw in head[:_TITLE_LIMIT].splitlines())


def _named(path: str, blocks: Iterator[bytes]) -> Iterator[tuple[str, bytes]]:
    start = find_start(path, blocks)
    if start.format == "fastq":
        records = _parse_fastq(path, start.blocks, start.line)
    else:
        records = parse_records(path, start)
    for line, header, pattern in records:
        name = header.split(maxsplit=1)[0] if header else pattern.decode()
        if not pattern:
            raise input_error(path, f"the pattern {excerpt(name)} is empty", line)
        yield name, pattern


def _parse_fastq(path: str, blocks: Iterator[bytes], line: int) -> Iterator[tuple[int, str, bytes]]:
    """(line number, header, letters) of each read. Sequence and qualities may be wrapped."""
    cleaner = LineCleaner(path)
    lines = enumerate(chain.from_iterable(block.splitlines() for block in blocks), line)
    for start, opening in lines:
        text = visible_text(opening)
        if not text or text.startswith(COMMENT_MARKS):
            continue
        if not text.startswith("@"):
            raise input_error(path, f"expected a FASTQ header ('@'), found {excerpt(text)}", start)

        pieces = []
        for number, raw in lines:
            if raw.isalpha():
                pieces.append(raw)
            elif raw.lstrip().startswith(b"+"):
                break
            else:
                pieces.append(cleaner.letters(visible_text(raw), number).encode())
        else:
            raise input_error(path, "truncated FASTQ record: it has no '+' line", start)
        letters = b"".join(pieces)

        # A quality line may start with "@", so only the count says where the qualities end.
        qualities = 0
        while qualities < len(letters) and (following := next(lines, None)):
            qualities += len(b"".join(following[1].split()))
        if qualities != len(letters):
            cause = f"truncated or damaged FASTQ record: {len(letters)} letters need as many "
            raise input_error(path, cause + "quality values", start)
        yield start, decode(opening.partition(b"@")[2]).strip(), letters


def _one_per_line(path: str, blocks: Iterator[bytes]) -> Iterator[tuple[str, bytes]]:
    cleaner = LineCleaner(path)
    line = 1
    for block in blocks:
        if block.replace(b"\n", b"").isalpha():
            yield from zip(block.decode().split(), block.split(), strict=True)
        else:
            for number, raw in enumerate(block.splitlines(), line):
                if found := _untidy_pattern(path, cleaner, visible_text(raw), number):
                    yield found
        line += block.count(b"\n")


def _untidy_pattern(
    path: str, cleaner: LineCleaner, text: str, line: int
) -> tuple[str, bytes] | None:
    if is_clean(text.encode()):
        return (text, text.encode()) if text else None
    if text.startswith(COMMENT_MARKS):
        return None
    refuse_markup_and_binary(path, text, line)
    if format_opened_by(text):
        cause = f"a header among patterns that have none: {excerpt(text)}"
        raise input_error(path, cause, line)

    # A spreadsheet adds quotes, and separators for its empty columns.
    typed = text.strip(',;" \t')
    sequence = without_end_labels(typed)
    words = [word for word in sequence.split() if not word.isdigit()]
    several_words = len(words) > 1
    characters = set("".join(words))
    # Joining the words of "probe_1 ACGT" or "My primers" would search for something never meant.
    if characters & {",", ";"} or (several_words and characters - _NUCLEOTIDE_LETTERS):
        cause = f"{excerpt(text)} is not one pattern; give one per line, or FASTA to name them"
        raise input_error(path, cause, line)
    if several_words and "\t" in sequence:
        cleaner.warn_once("tab", f"read {excerpt(typed)} as one pattern, not as columns", line)
    letters = cleaner.letters(sequence, line)
    # The name goes into a tab-separated table.
    return (" ".join(typed.split()), letters.encode()) if letters else None
