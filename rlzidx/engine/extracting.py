"""The regions that a caller asks for: as numbers, typed, listed in a file, or given as BED."""

import operator
from collections.abc import Iterator
from typing import NamedTuple

from rlzidx.errors import QueryError, counted, give_warning
from rlzidx.io.problems import name_of_file
from rlzidx.io.regions import (
    MissingName,
    Region,
    is_bed_remark,
    parse_bed,
    parse_region,
    split_bed,
    with_flanks,
    within,
)
from rlzidx.storage.catalog import Catalog


class Wanted(NamedTuple):
    header: str
    sequence: int
    start: int
    end: int
    is_minus: bool


class RegionReader(NamedTuple):
    """How regions are to be read."""

    catalog: Catalog
    sample: str | None
    flank: int
    circular: bool
    reverse: bool = False
    goes_on: bool = False  # past a missing name

    def of_numbers(self, number: int, start: int | None, end: int | None) -> tuple[int, int]:
        length = self.catalog.lengths.item(number)
        first = 0 if start is None else operator.index(start)
        last = max(first, length) if end is None else operator.index(end)
        if not 0 <= first <= last:
            raise QueryError(f"{first}:{last} is not a range: it needs 0 <= start <= end")
        if last > length:
            _, first, last, is_clipped = within(number, first, last, length, self.circular)
            if is_clipped:
                give_warning(
                    f"{self.catalog.label(number)} has {length:,} letters; the range was clipped"
                )
        if self.flank:
            return with_flanks(first, last, self.flank, length, self.circular)
        return first, last

    def of_text(self, text: str) -> Wanted:
        region = parse_region(text, self.catalog, self.sample, self.circular)
        return self._widened(text, region, self.reverse)

    def of_line(self, text: str, is_bed: bool, place: str) -> Iterator[Wanted]:
        """Nothing, for a missing name that is to be passed over."""
        try:
            yield self._of_bed(text) if is_bed else self.of_text(text)
        except QueryError as error:
            if not (self.goes_on and isinstance(error, MissingName)):
                raise QueryError(f"{place}: {error}") from None
            give_warning(f"{place}: {error}")

    def of_file(self, path: str, is_bed: bool) -> Iterator[Wanted]:
        from rlzidx.io.streams import read_lines

        is_empty = True
        for number, line in enumerate(read_lines(path), 1):
            if (text := line.strip()) and not self._is_remark(text, is_bed):
                is_empty, is_row = False, is_bed or self._is_row(text)
                yield from self.of_line(text, is_row, f"{name_of_file(path)}, line {number}")
        if is_empty:
            give_warning(f"{name_of_file(path)}: there are no regions in it")

    def _is_remark(self, text: str, is_bed: bool) -> bool:
        """A line that names a sequence of any sample is none, be that name "#1" or "track"."""
        if not is_bed_remark(text):
            return False
        if (fields := split_bed(text)) and self.catalog.matches(fields[0]):
            return False
        return is_bed or not self._is_region(text, None)

    def _is_row(self, text: str) -> bool:
        """Of BED, and not a header such as "chr 1 2"."""
        if split_bed(text) is None:
            return False
        return "\t" in text or not self._is_region(text, self.sample)

    def _is_region(self, text: str, sample: str | None) -> bool:
        readings = {text, text.rpartition(":")[0]} - {""}
        return any(self.catalog.matches(name, sample) for name in readings)

    def _of_bed(self, line: str) -> Wanted:
        name, region, is_minus = parse_bed(line, self.catalog, self.sample, self.circular)
        header = f"{name}:{region.start + 1}-{region.end}"
        return self._widened(header, region, self.reverse != is_minus)

    def _widened(self, header: str, region: Region, is_minus: bool) -> Wanted:
        number, start, end, is_clipped = region
        length = self.catalog.lengths.item(number)
        if is_clipped:
            bases = counted(length, "base")
            give_warning(f"region {header} is clipped at the end of its sequence ({bases})")
        if self.flank:
            start, end = map(int, with_flanks(start, end, self.flank, length, self.circular))
            header = f"{self.catalog.label(number)}:{start + 1}-{end}"
        return Wanted(header, number, start, end, is_minus)
