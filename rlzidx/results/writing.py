"""Tables as files: tab-separated and 1-based, BED, or FASTA."""

from string import Formatter
from typing import Any

import numpy as np

from rlzidx.errors import QueryError
from rlzidx.io.output import Write
from rlzidx.io.regions import with_flanks
from rlzidx.results._format import write_rows
from rlzidx.results.columns import NOTHING, Column, Columns, Lookup, Words
from rlzidx.results.layout import Layout, NamedGenomes, at_hand
from rlzidx.runtime.arrays import Array
from rlzidx.search.request import checked_number
from rlzidx.storage.texts import Texts

_BLANK = "."
_LONGEST_BED_NAME = 255
_LETTERS_AT_ONCE = 1 << 24
_COLUMN_OF_TITLE = {"query": "query_name", "sequence": "name"}


class TableWriter:
    """Writes the titles with the first rows, so that a search that fails at once leaves nothing."""

    def __init__(
        self, write: Write, format: str, header: bool = False, matched: bool = False, flank: int = 0
    ) -> None:
        if flank and not matched:
            raise QueryError("flank widens the column `matched`, so it needs `matched=True`")
        self._write, self._format = write, format
        self._header, self._matched, self._flank = header, matched, checked_number("flank", flank)
        self._has_begun = False
        self._unpacked: dict[int, _Unpacked] = {}  # by the column's place

    def add(self, layout: Layout, columns: Columns, genomes: NamedGenomes | None) -> None:
        if not self._has_begun:
            self._begin(layout, columns)
        if self._format == "fasta":
            self._add_records(layout, columns, at_hand(genomes))
        elif not self._matched:
            self._add_rows(layout, columns, [])
        else:
            longest = int((columns["end"] - columns["start"]).max(initial=1)) + 2 * self._flank
            step = max(1, _LETTERS_AT_ONCE // max(longest, 1))
            for first in range(0, len(columns), step):
                part = columns.take(slice(first, first + step))
                letters = matched_texts(layout, part, at_hand(genomes), self._flank)
                self._add_rows(layout, part, [Words.listing(letters)])

    def _begin(self, layout: Layout, columns: Columns) -> None:
        formats = ["tsv", *["bed"] * bool(layout.bed_score), *["fasta"] * bool(layout.fasta_remark)]
        if self._format not in formats:
            choices = " or ".join(map(repr, formats))
            raise QueryError(f"this table's format is {choices}, not {self._format!r}")
        for option, is_given, needed in (
            ("header", self._header, "description"),
            ("matched", self._matched, "label"),
        ):
            if is_given and (needed not in columns.by_name or self._format == "fasta"):
                raise QueryError(f"{option}=True adds a column that this table cannot have")
        if self._format == "tsv":
            asked_for = ["matched"] * self._matched + ["header"] * self._header
            titles = Words.listing([*layout.titles, *layout.count_titles, *asked_for])
            self._write_cells([titles[np.newaxis]])
        self._has_begun = True

    def _add_rows(self, layout: Layout, columns: Columns, matched: list[Words]) -> None:
        if self._format == "bed":
            names = _as_bed_names(columns["pair" if "pair" in layout.titles else "query_name"])
            score = sum(columns[name] for name in layout.bed_score)
            place = columns["label"], columns["start"], columns["end"]
            cells: list[Any] = [*place, names, score, _cells(columns, "strand")]
        else:
            cells = [_cells(columns, title) for title in layout.titles]
            cells += [columns["counts"]] if layout.count_titles else []
        self._write_cells([*cells, *matched, *([columns["description"]] if self._header else [])])

    def _write_cells(self, cells: list[Column]) -> None:
        """A 2-D array makes several columns."""
        parts = (
            self._with_texts(place, column) if isinstance(column, Words) else (column, None)
            for place, column in enumerate(cells)
        )
        write_rows(self._write, [(_as_matrix(numbers), texts) for numbers, texts in parts])

    def _with_texts(self, place: int, words: Words) -> tuple[Array, Texts]:
        if not isinstance(words.texts, Texts):
            if place not in self._unpacked or self._unpacked[place].lookup != words.texts:
                self._unpacked[place] = _Unpacked(words.texts)
            return self._unpacked[place].of(words.numbers)
        if words.numbers.min(initial=0) != NOTHING:
            return words.numbers, words.texts
        texts = Texts([_BLANK])
        texts.extend(words.texts)
        return words.numbers.astype(np.int64) + 1, texts

    def _add_records(self, layout: Layout, columns: Columns, genomes: NamedGenomes) -> None:
        """Each is read along its own strand."""
        from rlzidx.results.fasta import FastaWriter

        fasta = FastaWriter(self._write, genomes)
        fields = [field for _, field, _, _ in Formatter().parse(layout.fasta_remark) if field]
        names = "sequence", "start", "end", "strand", *fields
        for number, start, end, strand, *values in zip(
            *(columns.values(name).tolist() for name in names), strict=True
        ):
            remark = layout.fasta_remark.format_map(dict(zip(fields, values, strict=True)))
            fasta.add_region(number, start, end, strand < 0, remark)


def matched_texts(layout: Layout, columns: Columns, genomes: NamedGenomes, flank: int) -> Texts:
    sequence, start, end = columns["sequence"], columns["start"], columns["end"]
    start, end = with_flanks(start, end, flank, genomes.lengths[sequence], layout.is_circular)
    return genomes.regions(sequence, start, end, columns["strand"] < 0)


def _cells(columns: Columns, title: str) -> Column:
    """A column as a file shows it."""
    column: Column = columns[_COLUMN_OF_TITLE.get(title, title)]
    if isinstance(column, Words):
        return column
    if title == "strand":
        return Words(column + 1, Texts(["-", _BLANK, "+"]))
    if column.dtype == bool:
        return Words(column.view(np.int8), Texts(["false", "true"]))
    shift = title in ("start", "query_start")
    if column.dtype.kind != "f" and column.min(initial=0) != NOTHING:
        return column + 1 if shift else column
    distinct, numbers = np.unique(column, return_inverse=True)
    texts = (
        f"{value:.2f}" if isinstance(value, float) else _BLANK if value < 0 else str(value + shift)
        for value in distinct.tolist()
    )
    return Words(numbers, Texts(texts))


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


class _Unpacked:
    """The texts of a lookup, each unpacked the first time that it is in a row, and then kept."""

    def __init__(self, lookup: Lookup) -> None:
        self.lookup, self._texts = lookup, Texts([_BLANK])
        self._places: Array = np.zeros(1, np.int64)  # in `_texts`, by number; NOTHING's is last

    def of(self, numbers: Array) -> tuple[Array, Texts]:
        if (lacking := int(numbers.max(initial=0)) + 2 - len(self._places)) > 0:
            self._places = np.concatenate([self._places[:-1], np.full(lacking, -1), [0]])
        places = self._places[numbers]
        if places.min(initial=0) < 0:
            is_new = np.zeros(len(self._places), bool)
            is_new[numbers[places < 0]] = True
            new = np.flatnonzero(is_new)
            self._places[new] = len(self._texts) + np.arange(len(new))
            self._texts.extend(self.lookup(new))
            places = self._places[numbers]
        return places, self._texts


def _as_matrix(values: Array) -> Array:
    return np.ascontiguousarray(values if values.ndim == 2 else values[:, np.newaxis], np.int64)
