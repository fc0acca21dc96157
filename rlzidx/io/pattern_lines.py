"""Patterns that have no headers: one on each line, in a table with their names, or a primer.bed."""

from collections.abc import Iterator
from itertools import chain

from rlzidx.errors import excerpt
from rlzidx.io._tidy import plain_lines
from rlzidx.io.letters import COMMENT_MARKS, NUCLEOTIDES, LineCleaner, is_clean, visible_text
from rlzidx.io.oligos import Notation, is_spaced
from rlzidx.io.pattern_batches import Batch
from rlzidx.io.primer_bed import Reference, is_primer_bed, read_primer_bed, with_letters
from rlzidx.io.problems import input_error
from rlzidx.io.records import format_opened_by, refuse_markup_and_binary
from rlzidx.io.sheets import (
    LIKELY,
    Columns,
    Row,
    cell_at,
    evidence,
    is_oligo,
    laid_out,
    separator_of,
    split_rows,
)
from rlzidx.io.streams import decode
from rlzidx.storage.texts import Texts

_BYTES_FOR_LAYOUT = 1 << 20  # of a table; the rest of a longer one keeps to the same columns
_NUCLEOTIDE_LETTERS = frozenset(NUCLEOTIDES + NUCLEOTIDES.lower() + "Ii-")
_SUFFIXES = "_F", "_R", "_P"


def read_pattern_lines(
    path: str, blocks: Iterator[bytes], notation: Notation, reference: Reference | None
) -> Iterator[Batch]:
    cleaner = LineCleaner(path, notation.read)
    line = 1
    for block in blocks:
        if tidy := plain_lines(block):
            patterns, line_count = tidy
            yield Batch(Texts(patterns), patterns)
        else:
            texts = [visible_text(raw) for raw in block.splitlines()]
            for number, text in enumerate(texts, line):
                _refuse_other_formats(path, text, number)
            if not notation.is_protein and any(_has_columns(text, notation) for text in texts):
                yield from _read_table(path, chain([block], blocks), line, notation, reference)
                return
            found = (
                _one_pattern(path, cleaner, notation, text, n) for n, text in enumerate(texts, line)
            )
            yield _batch_of([pair for pair in found if pair])
            line_count = block.count(b"\n")
        line += line_count


def _refuse_other_formats(path: str, text: str, line: int) -> None:
    if not text.startswith(COMMENT_MARKS):
        refuse_markup_and_binary(path, text, line)
        if format_opened_by(text):
            raise input_error(
                path, f"a header among patterns that have none: {excerpt(text)}", line
            )


def _words_of(text: str, notation: Notation) -> list[str]:
    """Without position numbers, or the quotes and empty columns that a spreadsheet adds."""
    return [word for word in notation.read(text.strip(',;" \t')).split() if not word.isdigit()]


def _has_columns(text: str, notation: Notation) -> bool:
    """Whether a line is more than one pattern, with spaces in it perhaps."""
    if text.isalpha() or text.startswith(COMMENT_MARKS):
        return False
    for separator in "\t,;":
        cells = [cell for cell in text.replace('"', "").split(separator) if cell.strip()]
        if len(cells) > 1 and not is_oligo(text.replace("\t", ",")):
            # Short groups of bases may be set apart by tabs.
            is_set_out = separator == "\t" and all(
                0 < evidence(cell) < LIKELY and cell.isupper() for cell in cells
            )
            if not is_set_out and (any(map(is_oligo, cells)) or is_primer_bed([text])):
                return True
    typed = [word for word in text.split() if not word.isdigit()]
    words = _words_of(text, notation)
    if len(words) < 2 and (len(typed) < 2 or is_oligo(" ".join(typed))):
        return False
    letters = "".join(words)
    is_plain = not letters.strip("ACGTU") or not letters.strip("acgtu")
    is_one = is_spaced(words) or (is_plain and max(map(len, words)) < LIKELY)
    return not is_one and (any(evidence(word) > 0 for word in typed) or is_primer_bed([text]))


def _one_pattern(
    path: str, cleaner: LineCleaner, notation: Notation, text: str, line: int
) -> tuple[str, str] | None:
    """The name and the letters, unless the line has none."""
    if is_clean(text.encode()):
        return (text, text) if text else None
    if text.startswith(COMMENT_MARKS):
        return None
    typed, words = text.strip(',;" \t'), _words_of(text, notation)
    characters = set("".join(words))
    # Joining the words of "My primers" would search for something never meant.
    has_separators = characters & {",", ";"} and not characters & set("[({")
    if has_separators or (len(words) > 1 and characters - _NUCLEOTIDE_LETTERS):
        cause = f"{excerpt(text)} is not one pattern; give one per line, or FASTA to name them"
        raise input_error(path, cause, line)
    if "\t" in typed and sum(not word.isdigit() for word in typed.split()) > 1:
        cleaner.warn_once("tab", f"read {excerpt(typed)} as one pattern, not as columns", line)
    letters = cleaner.letters(typed, line)
    # The name goes into a tab-separated table.
    return (" ".join(typed.split()), letters) if letters else None


def _read_table(
    path: str, blocks: Iterator[bytes], line: int, notation: Notation, reference: Reference | None
) -> Iterator[Batch]:
    separator, columns = "", None
    for lines in _large_portions(blocks):
        if separator == "bed" or (not separator and is_primer_bed(lines)):
            separator = "bed"
            oligos = (with_letters(own, reference) for own in read_primer_bed(path, lines, line))
            yield _batch_of([(oligo.name, oligo.letters) for oligo in oligos])
        else:
            separator = separator or separator_of(lines)
            rows = [
                row
                for row in split_rows(path, lines, separator, line)
                if not row[1][0].startswith((";", "!"))
            ]
            found: list[tuple[str, str]] = []
            for own, row in _with_columns(path, rows, columns, separator):
                found += _patterns_of_row(path, own, row, notation)
                columns = own if len(row[1]) > 1 else columns
            yield _batch_of(found)
        line += len(lines)


def _large_portions(blocks: Iterator[bytes]) -> Iterator[list[str]]:
    lines: list[str] = []
    size = 0
    for block in blocks:
        lines += map(decode, block.splitlines())
        if (size := size + len(block)) >= _BYTES_FOR_LAYOUT:
            yield lines
            lines, size = [], 0
    yield lines


def _with_columns(
    path: str, rows: list[Row], known: Columns | None, separator: str
) -> list[tuple[Columns, Row]]:
    """A line with a pattern and no name may stand among the others."""
    is_alone = {
        line for line, cells in rows if sum(map(bool, cells)) == 1 and evidence(max(cells)) > 0
    }
    named = [row for row in rows if row[0] not in is_alone]
    placed = [(known, row) for row in named] if known else list(laid_out(path, named, wanted=1))
    for columns, (line, cells) in placed[:1]:
        names = "".join(cell_at(own, columns.name) for _, (_, own) in placed)
        joined = names + cell_at(cells, columns.oligos[0])
        is_like_bases = not joined.strip("ACGTU") or not joined.strip("acgtu")
        if (columns.name is None and len(columns.oligos) > 1 and named[0][0] == line) or (
            separator == " " and names and is_like_bases
        ):
            cause = "cannot tell whether this is one pattern, two, or a name and a pattern"
            raise input_error(
                path, f"{cause}; give one per line, or add a header such as name, sequence", line
            )
    alone = [
        (Columns(None, (0,)), (line, [max(cells)])) for line, cells in rows if line in is_alone
    ]
    return sorted(placed + alone, key=lambda item: item[1][0])


def _patterns_of_row(
    path: str, columns: Columns, row: Row, notation: Notation
) -> Iterator[tuple[str, str]]:
    line, cells = row
    name = " ".join(cell_at(cells, columns.name).split())
    for column, suffix in zip(columns.oligos, _SUFFIXES, strict=False):
        cell = cell_at(cells, column)
        letters = notation.read(cell, is_primer=is_oligo(cell))
        if suffix == "_P" and not cell:
            continue
        if not (letters.isascii() and letters.split() == [letters]):
            raise input_error(
                path, f"expected a pattern in column {column + 1}, found {excerpt(cell)}", line
            )
        yield name + suffix * (len(columns.oligos) > 1) if name else " ".join(cell.split()), letters


def _batch_of(named: list[tuple[str, str]]) -> Batch:
    return Batch(Texts(name for name, _ in named), [letters.encode() for _, letters in named])
