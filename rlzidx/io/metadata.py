"""Put samples into groups by a column of a lab's table."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from rlzidx.errors import counted
from rlzidx.io.dates import DateError, periods_of
from rlzidx.io.problems import input_error, warn
from rlzidx.io.sample_lists import lost_zeros
from rlzidx.io.tables import Row, cell_at, read_table
from rlzidx.runtime.arrays import Integers
from rlzidx.storage.samples import without_suffixes

NO_GROUP = "NA"
_NO_VALUE = re.compile(
    r"|n/?a|#n/a|nan|null|[-.?\u2013\u2014]|unknown|missing|not (collected|provided)"
)
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_UNITS = "year", "month"
_TITLES_SHOWN = 12


class Groups(NamedTuple):
    title: str
    names: list[str]  # in order; each has a sample
    numbers: Integers  # by sample

    def members(self) -> list[Integers]:
        """By group."""
        ends = np.cumsum(np.bincount(self.numbers))
        return np.split(np.argsort(self.numbers, kind="stable"), ends[:-1])


def read_groups(path: str, by: str, samples: list[str]) -> Groups:
    rows, known = read_table(path), _Known(samples)
    header, column, unit = _column_of(path, rows, by, known)
    rows = rows[rows.index(header) + 1 :]
    found = _rows_by_sample(path, rows, _sample_column(path, header, rows, known), column, known)
    values = {sample: _value(row, column) for sample, row in found.items()}
    if unit is not None:
        values = _periods(path, rows, column, unit, values)
    labels = [values.get(sample) or NO_GROUP for sample in samples]
    names = sorted({*labels} - {NO_GROUP})
    if all(map(_NUMBER.fullmatch, names)):
        names.sort(key=float)
    names += [NO_GROUP] * (NO_GROUP in labels)
    numbers = {name: number for number, name in enumerate(names)}
    return Groups(by, names, np.array([numbers[label] for label in labels], np.int64))


class _Known:
    """A table may give a sample's file name, or compose its accents in another way."""

    def __init__(self, samples: list[str]) -> None:
        self.samples = samples
        self._names = {unicodedata.normalize("NFC", name): name for name in samples}
        self._names |= {name: name for name in samples}

    def sample_in(self, cell: str) -> str | None:
        names = self._names
        return names.get(cell) or names.get(without_suffixes(unicodedata.normalize("NFC", cell)))


def _folded(title: str) -> str:
    return re.sub(r"[\s_-]+", " ", unicodedata.normalize("NFC", title).casefold()).strip("# ")


def _column_of(path: str, rows: list[Row], by: str, known: _Known) -> tuple[Row, int, str | None]:
    """The header, the column's number, and the unit that its dates are cut to."""
    first = next(
        (n for n, row in enumerate(rows) if n and any(map(known.sample_in, row.cells))), None
    )
    headers = [row for row in rows[:first] if sum(map(bool, row.cells)) > 1]
    title, _, unit = by.rpartition(":")
    readings = [(by, None), *([(title, unit.lower())] if title and unit.lower() in _UNITS else [])]
    for wanted, own_unit in readings:
        for row in headers:
            exact = [n for n, cell in enumerate(row.cells) if cell == wanted]
            columns = exact or [
                n for n, own in enumerate(row.cells) if _folded(own) == _folded(wanted)
            ]
            if len(columns) > 1:
                raise input_error(path, f"several columns are called {wanted!r}", row.line)
            if columns:
                return row, columns[0], own_unit
    titles = max((row.cells for row in headers), key=len, default=[])
    shown = f"; it has {', '.join(map(repr, titles[:_TITLES_SHOWN]))}" if titles else ""
    raise input_error(path, f"no column is called {readings[-1][0]!r}{shown}")


def _sample_column(path: str, header: Row, rows: list[Row], known: _Known) -> int:
    """The one that names the most samples, even if they have lost their zeros."""
    bare = {name.lstrip("0"): name for name in known.samples if name.isdigit()}
    named: dict[int, set[str]] = defaultdict(set)
    for row in rows:
        for number, cell in enumerate(row.cells):
            if sample := known.sample_in(cell) or bare.get(cell.removesuffix(".0") or "?"):
                named[number].add(sample)
    if not named:
        raise input_error(path, f"no column names any of the samples, such as {known.samples[0]!r}")
    return max(
        sorted(named), key=lambda n: (len(named[n]), "sample" in _folded(cell_at(header.cells, n)))
    )


def _rows_by_sample(
    path: str, rows: list[Row], names: int, column: int, known: _Known
) -> dict[str, Row]:
    found: dict[str, Row] = {}
    strays, repeats = [], []
    for row in rows:
        if (sample := known.sample_in(cell_at(row.cells, names))) is None:
            strays.append(cell_at(row.cells, names))
        elif (earlier := found.setdefault(sample, row)) is not row:
            repeats.append(f"sample {sample!r} is repeated, on lines {earlier.line} and {row.line}")
            if _value(earlier, column) != _value(row, column):
                raise input_error(path, f"{repeats[-1]}, with different values")
    if repeats:
        warn(path, f"{repeats[0]}, with the same value; each sample counts once")
    if missing := [sample for sample in known.samples if sample not in found]:
        if cause := lost_zeros(strays, missing):
            raise input_error(path, cause)
        _warn_of_no_group(path, missing, "no row")
    return found


def _value(row: Row, column: int) -> str | None:
    text = " ".join(unicodedata.normalize("NFC", cell_at(row.cells, column)).split())
    return None if _NO_VALUE.fullmatch(text.casefold()) else text


def _periods(
    path: str, rows: list[Row], column: int, unit: str, dates: dict[str, str | None]
) -> dict[str, str | None]:
    lines = {text: row.line for row in reversed(rows) if (text := _value(row, column))}
    try:
        wanted = dict.fromkeys(filter(None, dates.values()))
        periods = periods_of(wanted, sorted(lines, key=lines.__getitem__), unit)
    except DateError as error:
        raise input_error(path, str(error), lines[error.text]) from None
    if partial := [sample for sample, date in dates.items() if date and not periods[date]]:
        _warn_of_no_group(path, partial, "a year but no month")
    return {sample: date and periods[date] for sample, date in dates.items()}


def _warn_of_no_group(path: str, samples: Collection[str], what: str) -> None:
    count, first = counted(len(samples), "sample"), next(iter(samples))
    warn(path, f"{what} for {count}, such as {first!r}; the group of those is {NO_GROUP}")
