"""Columns of cells as rows of text: tab-separated, or CSV."""

from collections.abc import Callable

import numpy as np

from rlzidx.io.output import Write
from rlzidx.io.streams import decode
from rlzidx.results._format import write_rows
from rlzidx.results.columns import NOTHING, Column, Lookup, Words
from rlzidx.runtime.arrays import Array
from rlzidx.storage.texts import Texts

BLANK = "."

Cells = list[tuple[Array, Texts | None]]  # as `write_rows` takes them


class Numerals(Words):
    """Numbers that are spelled already, since they have decimals or some are BLANK."""


class Rows:
    """Tab-separated, with nothing quoted."""

    def __init__(self, write: Write) -> None:
        self.write = write
        self._unpacked: dict[int, _Unpacked] = {}  # by the column's place

    def add(self, columns: list[Column], names_recur: bool = True) -> None:
        """A 2-D array makes several columns."""
        cells: Cells = []
        for place, column in enumerate(columns):
            if not isinstance(column, Words):
                cells.append((_as_matrix(column), None))
                continue
            if isinstance(column.texts, Texts) or not names_recur:
                numbers, texts = self._listed(column)
            else:
                if place not in self._unpacked or self._unpacked[place].lookup != column.texts:
                    self._unpacked[place] = _Unpacked(column.texts, self._spelled)
                numbers, texts = self._unpacked[place].of(column.numbers)
            cells.append((_as_matrix(numbers), texts))
        self._write_cells(cells)

    def _listed(self, words: Words) -> tuple[Array, Texts]:
        if isinstance(words.texts, Texts):
            return _with_blank(words.numbers, words.texts)
        return _with_blank(*words.compacted())

    def _spelled(self, texts: Texts) -> Texts:
        return texts

    def _write_cells(self, cells: Cells) -> None:
        write_rows(self.write, cells)


class MarkedRows(Rows):
    """A format that tells texts from numbers."""

    marks: Texts  # for `write_rows`

    def text_cell(self, text: str) -> str:
        raise NotImplementedError

    def number_cell(self, number: str) -> str:
        return number

    def _listed(self, words: Words) -> tuple[Array, Texts]:
        numbers, texts = _with_blank(*words.compacted())
        if not isinstance(words, Numerals):
            return numbers, self._spelled(texts)
        return numbers, Texts(
            self.text_cell(text) if text == BLANK else self.number_cell(text)
            for text in texts.strings()
        )

    def _spelled(self, texts: Texts) -> Texts:
        # An older index may hold a file's name that is not UTF-8, which `decode` reads as Latin-1.
        return Texts(self.text_cell(decode(text)) for text in texts)

    def _write_cells(self, cells: Cells) -> None:
        write_rows(self.write, cells, self.marks)


class CsvRows(MarkedRows):
    """Every text is quoted, and no number is."""

    marks = Texts(["", "", "", ",", "\n"])

    def text_cell(self, text: str) -> str:
        return '"' + text.replace('"', '""') + '"'


class _Unpacked:
    """The texts of a lookup, each unpacked the first time that it is in a row, and then kept."""

    def __init__(self, lookup: Lookup, spelled: Callable[[Texts], Texts]) -> None:
        self.lookup, self._spelled, self._texts = lookup, spelled, spelled(Texts([BLANK]))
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
            self._texts.extend(self._spelled(self.lookup(new)))
            places = self._places[numbers]
        return places, self._texts


def _with_blank(numbers: Array, texts: Texts) -> tuple[Array, Texts]:
    if numbers.min(initial=0) != NOTHING:
        return numbers, texts
    longer = Texts([BLANK])
    longer.extend(texts)
    return numbers.astype(np.int64) + 1, longer


def _as_matrix(values: Array) -> Array:
    return np.ascontiguousarray(values if values.ndim == 2 else values[:, np.newaxis], np.int64)
