"""The rows of a table of oligos, each with its columns. Every oligo is used or reported."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rlzidx.errors import excerpt
from rlzidx.io import tables
from rlzidx.io.oligo_columns import (
    LIKELY,
    SIX_BASES,
    SURE,
    Columns,
    columns_under,
    evidence,
    guess_columns,
    is_blank,
    is_header,
    is_oligo,
)
from rlzidx.io.primer_names import ROLES, comparable, parts_of, role_in
from rlzidx.io.problems import warn
from rlzidx.io.tables import Row, Sheet, cell_at

_SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|units?|sum|summe|mean|average|count)\b", re.IGNORECASE
)
_UNIT = re.compile(r"[(\[].*[)\]]|\W*5\W*(to)?\W*3\W*|nt|bp|bases|text|[\d.,% ]+", re.IGNORECASE)
_RUN_OF_BASES = re.compile("[ACGT]{15}", re.IGNORECASE)
_LONGEST_OLIGO = 150  # characters; anything longer is a product or a template


class OligoRow(NamedTuple):
    path: str
    line: int
    cells: list[str]
    columns: Columns
    heading: str = ""  # the last row above it that has one cell, or else its sheet's title

    @property
    def name(self) -> str:
        return " ".join(cell_at(self.cells, self.columns.name).split())

    @property
    def oligos(self) -> list[str]:
        return [cell_at(self.cells, column) for column in self.columns.oligos]

    @property
    def stated_role(self) -> str | None:
        return role_in(cell_at(self.cells, self.columns.role))


def has_oligos(text: str) -> bool:
    """Whether a line has a word or a cell that is likely to be an oligo."""
    cells = [*re.split(r'[\s,;|"]', text), *re.split('[\t,;|"]', text)]
    return any(evidence(cell) >= LIKELY for cell in cells if len(cell) >= LIKELY)


def separator_of(sheet: Sheet, lines: list[str]) -> str:
    return tables.separator_of(lines, is_oligo) if sheet.title is None else "\t"


def rows_of(path: str, lines: list[str], separator: str, first_line: int = 1) -> list[Row]:
    """Without "#" comments."""
    kept = ["" if _is_comment(text, separator) else text for text in lines]
    return list(tables.split_rows(path, kept, separator, first_line))


def _is_comment(text: str, separator: str) -> bool:
    """A header, or a row named like "#1", is none."""
    text = text.lstrip()
    return text.startswith("#") and not (
        re.match(r"#\d", text) or (separator != " " and is_header(text.split(separator)))
    )


def laid_out(
    sheet: Sheet, rows: list[Row], wanted: int, known: Columns | None = None
) -> list[OligoRow]:
    """The rows that have oligos. `known` is the layout of the rows that came before these."""
    found, heading, reported = [], sheet.title or "", set()
    for above, header, own in _tables(rows, is_begun=known is not None):
        heading = next((max(cells) for _, cells in above if sum(map(bool, cells)) == 1), heading)
        if not own:
            continue
        if header is not None:
            columns = columns_under(sheet.path, header, own)
        else:
            columns = known or guess_columns(sheet.path, own, wanted)
        for line, cells in own:
            row = OligoRow(sheet.path, line, cells, columns, heading)
            spare = [n for n, cell in enumerate(cells) if n not in columns.oligos and _hides(cell)]
            if spare or not _is_aside(row):
                found.append(row)
            elif sum(map(bool, cells)) == 1 and columns.role is not None:
                heading = max(cells)
            elif row.name and not any(map(_SUMMARY.match, cells)) and not _UNIT.fullmatch(row.name):
                warn(sheet.path, f"skipped {excerpt(row.name)}, which has no oligo", line)
            for column in spare:
                if (columns, column) not in reported and cells[column] not in row.oligos:
                    reported.add((columns, column))
                    _report_unused(row, column, header)
    return found


def _tables(rows: list[Row], is_begun: bool) -> Iterator[tuple[list[Row], Row | None, list[Row]]]:
    """Tables may follow each other. Each is its titles, nearest first, its header and its rows."""
    above: list[Row] = []
    own: list[Row] = []
    header = None
    for row in rows:
        if is_header(row.cells) and not (own and _lacks_only_its_oligo(row, own[-1])):
            if header is not None and not own:
                row = _stacked(header, row)
            elif own:
                title = [own.pop()] if _filled_count(own[-1]) == 1 and _is_title(own[-1]) else []
                yield above, header, own
                above, own = title, []
            header = row
        elif own or header is not None or is_begun or not _is_title(row):
            own.append(row)
        else:
            above.insert(0, row)
    yield above, header, own


def _lacks_only_its_oligo(row: Row, last: Row) -> bool:
    """Such as "alpha, Probe", under "alpha, Reverse" and its letters."""
    roles = [column for column, cell in enumerate(row.cells) if role_in(cell)]
    return len(roles) == 1 and bool(role_in(cell_at(last.cells, roles[0])))


def _filled_count(row: Row) -> int:
    return sum(map(bool, row.cells))


def _stacked(upper: Row, lower: Row) -> Row:
    """Two rows of titles as one. An upper title spans the empty cells to its right."""
    titles, spanning = [], ""
    for column in range(max(len(upper.cells), len(lower.cells))):
        spanning = cell_at(upper.cells, column) or spanning
        titles.append(f"{spanning} {cell_at(lower.cells, column)}".strip())
    return Row(lower.line, titles)


def _is_title(row: Row) -> bool:
    """Whether a row above the first oligo is a title or an unknown header, not a mistyped row."""
    cells = row.cells
    if any(SIX_BASES.search("".join(cell.split())) for cell in cells):
        return False
    return (
        not any(len(cell) > 2 and evidence(cell) > 0 for cell in cells[1:])
        and evidence(cells[0]) < LIKELY // 2
    )


def _is_aside(row: OligoRow) -> bool:
    """Whether a row has units, totals or a note, and nothing that was meant for an oligo."""
    if row.stated_role or any(evidence(cell) > 0 or SIX_BASES.search(cell) for cell in row.oligos):
        return False
    return any(map(_SUMMARY.match, row.cells)) or all(
        is_blank(cell) or _UNIT.fullmatch(cell) for cell in row.oligos
    )


def _hides(cell: str) -> bool:
    """Whether a cell is an oligo, or has one in it."""
    return SURE <= len(cell) <= _LONGEST_OLIGO and (
        evidence(cell) == SURE or bool(_RUN_OF_BASES.search(cell))
    )


def _report_unused(row: OligoRow, column: int, header: Row | None) -> None:
    title = cell_at(header.cells, column) if header else ""
    cause = (
        f"column {excerpt(title) if title else column + 1} is not used, though "
        f"{excerpt(row.cells[column])} looks like an oligo; to use it, give it a row of its "
        "own, or the title forward, reverse or probe"
    )
    warn(row.path, cause, row.line)


def with_labels(rows: list[OligoRow]) -> list[tuple[OligoRow, tuple[str, ...]]]:
    """Rows of one oligo, each with the cells that tell its assay from the others.

    An empty cell repeats the one above, as merged cells do. A column counts if its title says so
    and it puts some forward primer with a reverse one. Where names alone leave rows alike, so does
    any column or heading that puts every one with a partner.
    """
    filled = list(_filled_down(rows))
    roles = [row.stated_role or getattr(parts_of(row.name), "role", None) for row in filled]

    def pairing(labels: Iterable[str]) -> list[bool]:
        found = defaultdict(set)
        for label, role in zip(labels, roles, strict=True):
            found[comparable(label)].add(role)
        return [own >= {*ROLES[:2]} for own in found.values()]

    titled = (
        [cell_at(row.cells, dict(enumerate(row.columns.assays)).get(rank)) for row in filled]
        for rank in range(max((len(row.columns.assays) for row in filled), default=0))
    )
    kept = [labels for labels in titled if any(pairing(labels))]
    width = max((len(row.cells) for row in filled), default=0)
    others = [[cell_at(row.cells, column) for row in filled] for column in range(width)]
    for labels in *others, [row.heading for row in filled]:
        keys = [*zip((row.name for row in filled), roles, *kept, strict=True)]
        if len({*keys}) < len({*zip(keys, labels, strict=True)}) and all(pairing(labels)):
            kept.append(labels)
    return [(row, tuple(labels[n] for labels in kept)) for n, row in enumerate(filled)]


def _filled_down(rows: list[OligoRow]) -> Iterator[OligoRow]:
    last = None
    for row in rows:
        if last is not None and (last.path, last.columns) == (row.path, row.columns):
            kept = {*row.columns.oligos, row.columns.role}
            if row.columns.role is None:  # A name that says the role is the oligo's own.
                kept.add(row.columns.name)
            cells = [
                cell_at(row.cells, n) or ("" if n in kept else cell_at(last.cells, n))
                for n in range(max(len(row.cells), len(last.cells)))
            ]
            row = row._replace(cells=cells)
        yield (last := row)
