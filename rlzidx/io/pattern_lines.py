"""Patterns that have no headers: one on each line, in a table with their names, or a primer.bed."""

from collections.abc import Iterator
from itertools import chain

from rlzidx.errors import excerpt
from rlzidx.io._tidy import plain_lines
from rlzidx.io.letters import COMMENT_MARKS, NUCLEOTIDES, LineCleaner, is_clean, visible_text
from rlzidx.io.oligo_columns import LIKELY, Columns, evidence, is_blank, is_oligo
from rlzidx.io.oligo_tables import (
    OligoRow,
    laid_out,
    rows_of,
    separator_of,
    with_labels,
)
from rlzidx.io.oligos import Notation, is_spaced
from rlzidx.io.pattern_batches import Batch
from rlzidx.io.primer3 import is_primer3, primer3_rows
from rlzidx.io.primer_bed import Reference, bed_rows, read_primer_bed, with_letters
from rlzidx.io.primer_names import ROLES, role_in
from rlzidx.io.problems import input_error
from rlzidx.io.records import format_opened_by, refuse_markup_and_binary
from rlzidx.io.streams import decode
from rlzidx.io.tables import MARKDOWN, Row, Sheet
from rlzidx.storage.texts import Texts

_BYTES_FOR_LAYOUT = 1 << 20  # of a table; the rest of a longer one keeps to the same columns
_NUCLEOTIDE_LETTERS = frozenset(NUCLEOTIDES + NUCLEOTIDES.lower() + "Ii-")
_SUFFIXES = "_F", "_R", "_P"


def read_pattern_lines(
    sheet: Sheet, notation: Notation, reference: Reference | None
) -> Iterator[Batch]:
    path, cleaner = sheet.path, LineCleaner(sheet.path, notation.read)
    line = 1
    for block in sheet.blocks:
        if tidy := plain_lines(block):
            patterns, line_count = tidy
            yield Batch(Texts(patterns), patterns)
        else:
            texts = [visible_text(raw) for raw in block.splitlines()]
            rest = sheet._replace(blocks=chain([block], sheet.blocks))
            if line == 1 and is_primer3(texts):
                rows = primer3_rows(path, rest.lines())
                yield _batch_of([(name, letters) for _, (name, letters) in rows])
                return
            is_row = [not notation.is_protein and _has_columns(text, notation) for text in texts]
            for number, text in enumerate(texts):
                if not is_row[number]:  # A name in a table may start with any mark.
                    _refuse_other_formats(path, text, line + number)
            if any(is_row):
                yield from _read_table(rest, line, notation, reference)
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
    if MARKDOWN in text and any(evidence(cell.strip(" `*")) >= LIKELY for cell in text.split("|")):
        return text.startswith(MARKDOWN) or " | " in text
    for separator in "\t,;":
        cells = [cell for cell in text.replace('"', "").split(separator) if cell.strip()]
        if len(cells) > 1 and not is_oligo(text.replace("\t", ",")):
            # Short groups of bases may be set apart by tabs.
            is_set_out = separator == "\t" and all(
                0 < evidence(cell) < LIKELY and cell.isupper() for cell in cells
            )
            if not is_set_out and (any(map(is_oligo, cells)) or bool(bed_rows([text]))):
                return True
    typed = [word for word in text.split() if not word.isdigit()]
    words = _words_of(text, notation)
    if len(typed) == 2 and typed[0].isalpha() and not is_oligo(typed[0]):
        return evidence(typed[1]) > 0  # a name, even if it is a dye's too, as tet is
    if len(words) < 2 and (len(typed) < 2 or is_oligo(" ".join(typed))):
        return False
    letters = "".join(words)
    is_plain = not letters.strip("ACGTU") or not letters.strip("acgtu")
    is_one = is_spaced(words) or (is_plain and max(map(len, words)) < LIKELY)
    return not is_one and (any(evidence(word) > 0 for word in typed) or bool(bed_rows([text])))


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
    sheet: Sheet, line: int, notation: Notation, reference: Reference | None
) -> Iterator[Batch]:
    separator, columns, is_bed = "", None, False
    for lines in _large_portions(sheet.blocks):
        if bed := [] if separator else bed_rows(lines, line, is_bed):
            is_bed = True
            oligos = (with_letters(own, reference) for own in read_primer_bed(sheet.path, bed))
            yield _batch_of([(oligo.name, oligo.letters) for oligo in oligos])
        else:
            separator = separator or separator_of(sheet, lines)
            rows = rows_of(sheet.path, lines, separator, line)
            rows = [row for row in rows if not row.cells[0].startswith((";", "!"))]
            placed = _with_columns(sheet, rows, columns, separator)
            columns = next((row.columns for row in placed[::-1] if len(row.cells) > 1), columns)
            names = _names_of(placed)
            yield _batch_of([own for row in placed for own in _patterns(row, names, notation)])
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
    sheet: Sheet, rows: list[Row], known: Columns | None, separator: str
) -> list[OligoRow]:
    """A line with a pattern and no name may stand among the others."""
    is_alone = {
        line for line, cells in rows if sum(map(bool, cells)) == 1 and evidence(max(cells)) > 0
    }
    named = [row for row in rows if row.line not in is_alone]
    placed = laid_out(sheet, named, 1, known)
    for first in placed[:1]:
        names = "".join(row.name for row in placed)
        joined = names + first.oligos[0]
        is_like_bases = not joined.strip("ACGTU") or not joined.strip("acgtu")
        is_nameless = first.columns.name is None and named[0].line == first.line
        if (is_nameless and len(first.oligos) > 1) or (
            separator == " " and names and is_like_bases
        ):
            cause = "cannot tell whether this is one pattern, two, or a name and a pattern"
            advice = "give one per line, or add a header such as name, sequence"
            raise input_error(sheet.path, f"{cause}; {advice}", first.line)
    alone = [
        OligoRow(sheet.path, line, [max(cells)], Columns(None, (0,)))
        for line, cells in rows
        if line in is_alone
    ]
    return sorted(placed + alone, key=lambda row: row.line)


def _names_of(rows: list[OligoRow]) -> dict[int, str]:
    """By line, names such as alpha_F for the rows whose own would be "Forward", or nothing."""
    lone = [row for row in rows if row.stated_role]
    if all(row.name and not role_in(row.name) for row in lone):
        return {}
    names = {}
    for row, labels in with_labels(lone):
        if assay := "_".join(filter(None, [*labels, "" if role_in(row.name) else row.name])):
            names[row.line] = assay + _SUFFIXES[ROLES.index(str(row.stated_role))]
    return names


def _patterns(
    row: OligoRow, names: dict[int, str], notation: Notation
) -> Iterator[tuple[str, str]]:
    name = names.get(row.line, row.name)
    for column, cell, suffix in zip(row.columns.oligos, row.oligos, _SUFFIXES, strict=False):
        letters = notation.read(cell, is_primer=is_oligo(cell))
        if suffix == "_P" and is_blank(cell):
            continue
        if not (letters.isascii() and letters.split() == [letters]) or ">" in letters:
            cause = f"expected a pattern in column {column + 1}, found {excerpt(cell)}"
            raise input_error(row.path, cause, row.line)
        yield name + suffix * (len(row.oligos) > 1) if name else " ".join(cell.split()), letters


def _batch_of(named: list[tuple[str, str]]) -> Batch:
    return Batch(Texts(name for name, _ in named), [letters.encode() for _, letters in named])
