"""Primer sets from a file: a table of pairs or of single oligos, a primer.bed, Primer3, FASTA."""

import os
from collections.abc import Iterator
from contextlib import closing

from rlzidx.errors import excerpt
from rlzidx.io.fasta import parse_fasta
from rlzidx.io.letters import visible_text
from rlzidx.io.oligo_columns import Columns, is_blank
from rlzidx.io.oligo_tables import (
    OligoRow,
    has_oligos,
    laid_out,
    rows_of,
    separator_of,
    with_labels,
)
from rlzidx.io.oligos import Notation, iupac_letters
from rlzidx.io.primer3 import is_primer3, primer3_rows
from rlzidx.io.primer_bed import bed_rows, read_primer_bed
from rlzidx.io.primer_names import ROLE_OF_WORD
from rlzidx.io.primer_sets import Labelled, Oligo, PrimerSet, gather, set_of_letters
from rlzidx.io.problems import input_error, warn
from rlzidx.io.records import find_start, refuse_markup_and_binary
from rlzidx.io.tables import read_sheets
from rlzidx.runtime.paths import FilePath

_LAYOUT = "expected the columns name, forward, reverse"


def read_assays(path: FilePath) -> list[PrimerSet]:
    """The assays in a file of primers, for `Index.assays` and `Index.iter_amplicons`.

    Args:
        path: a table as text or a workbook, a primer.bed, Primer3's output or FASTA, compressed or
            not; "-" is standard input.

    Raises:
        InputError: if it cannot be read, or leaves open which oligos go together.

    >>> _ = pathlib.Path("primers.csv").write_text("name,forward,reverse\\nx,GGATCCGT,AACTGAAG\\n")
    >>> [own.name for own in rlzidx.read_assays("primers.csv")]
    ['x']
    """
    path = os.fsdecode(path)
    rows: list[OligoRow] = []
    singles: list[Labelled] = []
    with closing(read_sheets(path)) as sheets:
        for sheet in sheets:
            lines = sheet.lines()
            texts = ((number, visible_text(line.encode())) for number, line in enumerate(lines, 1))
            number, first = next(((n, t) for n, t in texts if t and t[0] not in "#;"), (1, ""))
            if not has_oligos(first):
                refuse_markup_and_binary(sheet.path, first, number)
            if first.startswith(">"):
                singles += ((oligo, ()) for oligo in _fasta_oligos(sheet.path, lines))
            elif is_primer3(lines):
                found = primer3_rows(sheet.path, lines)
                rows += (OligoRow(sheet.path, *row, Columns(0, (1,))) for row in found)
            elif bed := bed_rows(lines):
                oligos = read_primer_bed(sheet.path, bed)
                singles += ((oligo, oligo.place[:1]) for oligo in oligos if oligo.place)
            elif sheet.title is None or any(map(has_oligos, lines)):
                rows += laid_out(sheet, rows_of(sheet.path, lines, separator_of(sheet, lines)), 2)
    lone = with_labels([row for row in rows if len(row.oligos) == 1])
    singles += ((_oligo_of(row), labels) for row, labels in lone)
    sets = [*_pairs([row for row in rows if len(row.oligos) > 1]), *gather(singles)]
    if not sets:
        raise input_error(path, f"no primer pairs; {_LAYOUT}")
    return sets


def _fasta_oligos(path: str, lines: list[str]) -> Iterator[Oligo]:
    start = find_start(path, iter(["\n".join(lines).encode()]))
    for line, header, letters in parse_fasta(
        path, start.blocks, start.line, Notation(degenerate=True).read
    ):
        name, *words = header.split() or [""]
        roles = [
            ROLE_OF_WORD[word.lower()]
            for word in words
            if len(word) > 2 and word.lower() in ROLE_OF_WORD and word != "for"
        ]
        yield Oligo(
            name,
            _letters(path, f"primer {excerpt(name)}", letters.decode(), line),
            next(iter(roles), None),
            line,
            path=path,
        )


def _oligo_of(row: OligoRow) -> Oligo:
    if not (row.name or row.stated_role):
        raise input_error(row.path, f"{_LAYOUT}, found only {excerpt(row.oligos[0])}", row.line)
    letters = _letters(row.path, f"primer {excerpt(row.name)}", row.oligos[0], row.line)
    return Oligo(row.name, letters, row.stated_role, row.line, path=row.path)


def _pairs(rows: list[OligoRow]) -> Iterator[PrimerSet]:
    firsts: dict[str, OligoRow] = {}
    for number, row in enumerate(rows, 1):
        path, line, (forward, reverse, probe) = row.path, row.line, [*row.oligos, ""][:3]
        name = row.name or f"pair{number}"
        if (first := firsts.setdefault(name, row)) is not row:
            place = f"line {first.line}" + ("" if first.path == path else " of another sheet")
            warn(path, f"the name {excerpt(name)} is also on {place}", line)
        yield set_of_letters(
            name,
            _letters(path, "forward primer", forward, line),
            _letters(path, "reverse primer", reverse, line),
            None if is_blank(probe) else _letters(path, "probe", probe, line),
        )


def _letters(path: str, what: str, cell: str, line: int) -> str:
    if is_blank(cell):
        raise input_error(path, f"the {what} is missing; {_LAYOUT}", line)
    try:
        return iupac_letters(cell)
    except ValueError as fault:
        raise input_error(path, f"the {what} {excerpt(cell)} {fault}", line) from None
