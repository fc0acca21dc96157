"""Tab-separated tables and BED, from NumPy columns."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from rlzidx.io.output import Write
from rlzidx.results._format import write_rows
from rlzidx.runtime.arrays import Array
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.texts import Texts

_LONGEST_BED_NAME = 255


class Words(NamedTuple):
    """A column whose cells are `texts[number]`."""

    numbers: Array
    texts: Texts


class Found(Protocol):
    """The columns that hits and products have in common."""

    @property
    def sequence(self) -> Array: ...
    @property
    def start(self) -> Array: ...
    @property
    def end(self) -> Array: ...
    @property
    def strand(self) -> Array: ...


class Table:
    """Writes its header with the first rows, so a command that fails at once prints nothing."""

    def __init__(self, write: Write, header: Sequence[str]) -> None:
        self._write = write
        self._header = header

    def add(self, *columns: Array | Words) -> None:
        """Write rows. A 2-D array makes several columns."""
        self.finish()
        pairs = (column if isinstance(column, Words) else (column, None) for column in columns)
        write_rows(self._write, [(_as_matrix(values), texts) for values, texts in pairs])

    def finish(self) -> None:
        """Write the header, if no row has."""
        if self._header:
            numbers, texts = words(self._header)
            write_rows(self._write, [(_as_matrix(numbers[np.newaxis]), texts)])
            self._header = ()


class PlaceTable:
    """Writes hits or products as BED6, or as a 1-based table that ends with extra columns."""

    def __init__(
        self, write: Write, catalog: Catalog, titles: Sequence[str], bed: bool, with_headers: bool
    ) -> None:
        self._bed = bed
        self._table = Table(write, () if bed else [*titles, *["header"] * with_headers])
        self._names = _Spellings(len(catalog), catalog.label_texts if bed else catalog.name_texts)
        self._samples = _Spellings(len(catalog), catalog.sample_of_texts)
        self._headers = [_Spellings(len(catalog), catalog.header_texts)] if with_headers else []

    def add(
        self,
        query: Words,
        found: Found,
        score: Array,
        extras: Sequence[Array | Words],
        requested: Sequence[Words] = (),
    ) -> None:
        """BED has `score` in place of `extras`. The `requested` columns end either form."""
        name = self._names.of(found.sequence)
        strand = Words(found.strand < 0, Texts(["+", "-"]))
        last = [*requested, *(headers.of(found.sequence) for headers in self._headers)]
        if self._bed:
            self._table.add(
                name, found.start, found.end, _as_bed_names(query), score, strand, *last
            )
        else:
            sample = self._samples.of(found.sequence)
            self._table.add(query, sample, name, strand, found.start + 1, found.end, *extras, *last)

    def finish(self) -> None:
        self._table.finish()


def words(texts: Iterable[str] | Texts) -> Words:
    """A column that lists `texts` in order."""
    listed = texts if isinstance(texts, Texts) else Texts(texts)
    return Words(np.arange(len(listed)), listed)


def decimals(values: Array) -> Words:
    """A column of numbers with two decimals."""
    distinct, numbers = np.unique(values, return_inverse=True)
    return Words(numbers, Texts(f"{value:.2f}" for value in distinct.tolist()))


def repeated(text: str, count: int) -> Words:
    return Words(np.zeros(count, np.int64), Texts([text]))


def _as_bed_names(column: Words) -> Words:
    if column.texts.sizes().max(initial=0) <= _LONGEST_BED_NAME:
        return column
    names = (
        name
        if len(name) <= _LONGEST_BED_NAME
        else name[: _LONGEST_BED_NAME - 3].decode(errors="ignore") + "..."
        for name in column.texts
    )
    return Words(column.numbers, Texts(names))


class _Spellings:
    """A text per sequence, made the first time that sequence is in a row."""

    def __init__(self, count: int, spell: Callable[[Array], Texts]) -> None:
        self._spell = spell
        self._texts = Texts()
        self._places = np.full(count, -1)  # of each sequence in `_texts`

    def of(self, numbers: Array) -> Words:
        places = self._places[numbers]
        if places.min(initial=0) < 0:
            is_new = np.zeros(len(self._places), bool)
            is_new[numbers[places < 0]] = True
            new = np.flatnonzero(is_new)
            self._places[new] = len(self._texts) + np.arange(len(new))
            self._texts.extend(self._spell(new))
            places = self._places[numbers]
        return Words(places, self._texts)


def _as_matrix(values: Array) -> Array:
    return np.ascontiguousarray(values if values.ndim == 2 else values[:, np.newaxis], np.int64)
