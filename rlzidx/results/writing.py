"""Tables as files: the cells of the 1-based formats and of BED, or the records of FASTA."""

from collections.abc import Iterator
from contextlib import contextmanager
from string import Formatter
from typing import Any

import numpy as np

from rlzidx.errors import QueryError
from rlzidx.io.output import Destination, writing_to
from rlzidx.results.columns import NOTHING, Column, Columns, Words
from rlzidx.results.layout import Layout, NamedGenomes, at_hand
from rlzidx.results.rows import BLANK, CsvRows, Numerals, Rows
from rlzidx.search.request import checked_number
from rlzidx.storage.texts import Texts

_TITLED_FORMATS = "tsv", "csv", "xlsx"
_LONGEST_BED_NAME = 255
_LETTERS_AT_ONCE = 1 << 24
_ROWS_AT_ONCE = 1 << 15  # so that the columns made for them stay in the cache
_COLUMN_OF_TITLE = {"query": "query_name", "sequence": "name"}


@contextmanager
def open_rows(file: Destination, format: str) -> Iterator[Rows]:
    if format == "xlsx":
        from rlzidx.results.workbook import open_sheet

        with writing_to(file, binary="a workbook") as write, open_sheet(write) as rows:
            yield rows
    else:
        with writing_to(file) as write:
            yield CsvRows(write) if format == "csv" else Rows(write)


class TableWriter:
    """Writes the titles with the first rows, so that a search that fails at once leaves nothing."""

    def __init__(
        self, rows: Rows, format: str, header: bool = False, matched: bool = False, flank: int = 0
    ) -> None:
        if flank and not matched:
            raise QueryError("flank widens the column `matched`, so it needs `matched=True`")
        self._rows, self._format = rows, format
        self._header, self._matched, self._flank = header, matched, checked_number("flank", flank)
        self._has_begun = False

    def add(self, layout: Layout, columns: Columns, genomes: NamedGenomes | None) -> None:
        if not self._has_begun:
            self._begin(layout, columns)
        if self._format == "fasta":
            self._add_records(layout, columns, at_hand(genomes))
            return
        step = _ROWS_AT_ONCE
        if self._matched:
            longest = int((columns["end"] - columns["start"]).max(initial=1)) + 2 * self._flank
            step = min(step, max(1, _LETTERS_AT_ONCE // max(longest, 1)))
        for part in columns.in_slices(step):
            cells = _bed_cells(layout, part) if self._format == "bed" else _row_cells(layout, part)
            if self._matched:
                letters = matched_texts(layout, part, at_hand(genomes), self._flank)
                cells.append(Words.listing(letters))
            if self._header:
                cells.append(part["description"])
            self._rows.add(cells, layout.names_recur)

    def _begin(self, layout: Layout, columns: Columns) -> None:
        formats = [*_TITLED_FORMATS]
        formats += ["bed"] * bool(layout.bed_score) + ["fasta"] * bool(layout.fasta_remark)
        if self._format not in formats:
            choices = " or ".join(map(repr, formats))
            raise QueryError(f"this table's format is {choices}, not {self._format!r}")
        for option, is_given, needed in (
            ("header", self._header, "description"),
            ("matched", self._matched, "label"),
        ):
            if is_given and (needed not in columns.by_name or self._format == "fasta"):
                raise QueryError(f"{option}=True adds a column that this table cannot have")
        if self._format in _TITLED_FORMATS:
            asked_for = ["matched"] * self._matched + ["header"] * self._header
            titles = Words.listing([*layout.titles, *layout.cell_titles, *asked_for])
            self._rows.add([titles[np.newaxis]])
        self._has_begun = True

    def _add_records(self, layout: Layout, columns: Columns, genomes: NamedGenomes) -> None:
        """Each is read along its own strand."""
        from rlzidx.results.fasta import FastaWriter

        fasta = FastaWriter(self._rows.write, genomes)
        fields = [field for _, field, _, _ in Formatter().parse(layout.fasta_remark) if field]
        names = "sequence", "start", "end", "strand", *fields
        for number, start, end, strand, *values in zip(
            *(columns.values(name).tolist() for name in names), strict=True
        ):
            remark = layout.fasta_remark.format_map(dict(zip(fields, values, strict=True)))
            fasta.add_region(number, start, end, strand < 0, remark)


def matched_texts(layout: Layout, columns: Columns, genomes: NamedGenomes, flank: int) -> Texts:
    sequence, start, end = columns["sequence"], columns["start"], columns["end"]
    if flank:
        from rlzidx.io.regions import with_flanks  # Late, to keep a small query quick.

        start, end = with_flanks(start, end, flank, genomes.lengths[sequence], layout.is_circular)
    return genomes.regions(sequence, start, end, columns["strand"] < 0)


def _row_cells(layout: Layout, columns: Columns) -> list[Column]:
    cells = [_cells(columns, title) for title in layout.titles]
    return [*cells, columns["cells"]] if layout.cell_titles else cells


def _bed_cells(layout: Layout, columns: Columns) -> list[Column]:
    names = _as_bed_names(columns["pair" if "pair" in layout.titles else "query_name"])
    score: Any = sum(columns[name] for name in layout.bed_score)
    place = columns["label"], columns["start"], columns["end"]
    return [*place, names, score, _cells(columns, "strand")]


def _cells(columns: Columns, title: str) -> Column:
    """A column as a file shows it."""
    column: Column = columns[_COLUMN_OF_TITLE.get(title, title)]
    if isinstance(column, Words):
        return column
    if title == "strand":
        return Words(column + 1, Texts(["-", BLANK, "+"]))
    if column.dtype == bool:
        return Words(column.view(np.int8), Texts(["false", "true"]))
    if title == "containment":  # never rounded up to all
        shares = np.where(column < 1, column.clip(max=0.999999), 1).tolist()
        return Numerals(np.arange(len(shares)), Texts(f"{share:.6f}" for share in shares))
    shift = title in ("start", "query_start")
    if column.dtype.kind != "f" and column.min(initial=0) != NOTHING:
        return column + 1 if shift else column
    distinct, numbers = np.unique(column, return_inverse=True)
    texts = (
        f"{value:.2f}" if isinstance(value, float) else BLANK if value < 0 else str(value + shift)
        for value in distinct.tolist()
    )
    return Numerals(numbers, Texts(texts))


def _as_bed_names(column: Words) -> Words:
    numbers, texts = (
        (column.numbers, column.texts) if isinstance(column.texts, Texts) else column.compacted()
    )
    if texts.sizes().max(initial=0) > _LONGEST_BED_NAME:
        texts = Texts(
            name
            if len(name) <= _LONGEST_BED_NAME
            else name[: _LONGEST_BED_NAME - 3].decode(errors="ignore") + "..."
            for name in texts
        )
    return Words(numbers, texts)
