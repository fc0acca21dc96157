"""Primer sets from a file: a table of pairs or of single oligos, a primer.bed, or FASTA."""

import os
from collections.abc import Iterator
from contextlib import closing

from rlzidx.errors import excerpt
from rlzidx.io import sheets
from rlzidx.io.fasta import parse_fasta
from rlzidx.io.letters import visible_text
from rlzidx.io.oligos import Notation, iupac_letters
from rlzidx.io.primer_bed import is_primer_bed, read_primer_bed
from rlzidx.io.primer_names import ROLE_OF_WORD, Oligo, PrimerSet, gather, set_of_letters
from rlzidx.io.problems import input_error, too_long, warn
from rlzidx.io.records import find_start, refuse_markup_and_binary
from rlzidx.io.sheets import Row, cell_at
from rlzidx.io.streams import read_lines
from rlzidx.runtime.paths import FilePath

_LAYOUT = "expected the columns name, forward, reverse"
_LARGEST_FILE = 1 << 26


def read_assays(path: FilePath) -> list[PrimerSet]:
    """The assays in a file of primers, for `Index.assays` and `Index.iter_amplicons`.

    Args:
        path: a table, a primer.bed or FASTA, compressed or not; "-" is standard input.

    Raises:
        InputError: if it cannot be read, or leaves open which oligos go together.

    >>> _ = pathlib.Path("primers.csv").write_text("name,forward,reverse\\nx,GGATCCGT,AACTGAAG\\n")
    >>> [own.name for own in rlzidx.read_assays("primers.csv")]
    ['x']
    """
    path = os.fsdecode(path)
    lines = _all_lines(path)
    texts = ((number, visible_text(line.encode())) for number, line in enumerate(lines, 1))
    number, first = next(((n, text) for n, text in texts if text and text[0] not in "#;"), (1, ""))
    refuse_markup_and_binary(path, first, number)
    if first.startswith(">"):
        sets = gather(path, list(_fasta_oligos(path, lines)))
    elif is_primer_bed(lines):
        sets = gather(path, list(read_primer_bed(path, lines)))
    else:
        sets = _of_table(path, list(sheets.split_rows(path, lines, sheets.separator_of(lines))))
    if not sets:
        raise input_error(path, f"no primer pairs; {_LAYOUT}")
    return sets


def _all_lines(path: str) -> list[str]:
    lines, size = [], 0
    with closing(read_lines(path)) as stream:
        for line in stream:
            lines.append(line)
            if (size := size + len(line) + 64) > _LARGEST_FILE:  # 64 for the object
                raise too_long(path, "a file of primers", _LARGEST_FILE)
    return lines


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
        )


def _of_table(path: str, rows: list[Row]) -> list[PrimerSet]:
    pairs: list[PrimerSet] = []
    singles: list[Oligo] = []
    first_lines: dict[str, int] = {}
    for columns, (line, cells) in sheets.laid_out(path, rows, wanted=2):
        name = " ".join(cell_at(cells, columns.name).split())
        forward, reverse, probe = (
            cell_at(cells, column) for column in [*columns.oligos, None, None][:3]
        )
        if len(columns.oligos) == 1:
            role = ROLE_OF_WORD.get(cell_at(cells, columns.role).lower())
            if not (name or role):
                raise input_error(path, f"{_LAYOUT}, found only {excerpt(forward)}", line)
            singles.append(
                Oligo(name, _letters(path, f"primer {excerpt(name)}", forward, line), role, line)
            )
            continue
        pair = set_of_letters(
            name or f"pair{len(pairs) + 1}",
            _letters(path, "forward primer", forward, line),
            _letters(path, "reverse primer", reverse, line),
            None
            if probe.upper() in ("", "-", "NA", "N/A", "NONE")
            else _letters(path, "probe", probe, line),
        )
        if (first := first_lines.setdefault(pair.name, line)) != line:
            warn(path, f"the name {excerpt(pair.name)} is also on line {first}", line)
        pairs.append(pair)
    return pairs + gather(path, singles)


def _letters(path: str, what: str, cell: str, line: int) -> str:
    if not cell:
        raise input_error(path, f"the {what} is missing; {_LAYOUT}", line)
    try:
        return iupac_letters(cell)
    except ValueError as fault:
        raise input_error(path, f"the {what} {excerpt(cell)} {fault}", line) from None
