"""Regions as samtools writes them: name, name:start, name:start-end and {name}:start-end."""

import re
from typing import NamedTuple

from rlzidx.errors import QueryError
from rlzidx.io.catalog import Catalog

_NUMBER = r"([0-9][0-9,]{0,39})?"
_RANGE = re.compile(f"{_NUMBER}(?:-{_NUMBER})?")
_BRACED = re.compile(r"\{(.*)\}(?::([^:}]*))?", re.DOTALL)


class Region(NamedTuple):
    """A 0-based, half-open range within a sequence. `clipped` if the text asked for more."""

    number: int
    start: int
    end: int
    clipped: bool


def parse_region(text: str, catalog: Catalog, sample: str | None = None) -> Region:
    """Read a 1-based, inclusive region, or raise QueryError."""
    name, span = _split(text, catalog, sample)
    number = catalog.find(name, sample)
    match = _RANGE.fullmatch(span)
    if match is None or span == "-":
        raise QueryError(f"region {text!r}: {span!r} is not start or start-end")
    first, last = (int(digits.replace(",", "")) if digits else None for digits in match.groups())
    if first == 0 or last == 0:
        raise QueryError(f"region {text!r}: positions start at 1")
    if first is not None and last is not None and last < first:
        raise QueryError(f"region {text!r}: the end is before the start (-i reverses a region)")
    length = catalog.lengths.item(number)
    start = min((first or 1) - 1, length)
    return Region(number, start, min(last or length, length), max(first or 0, last or 0) > length)


def _split(text: str, catalog: Catalog, sample: str | None) -> tuple[str, str]:
    """The name and the range. A name that exists as typed wins over any other reading."""
    name, colon, span = text.rpartition(":")
    braced = _BRACED.fullmatch(text)
    if not (colon or braced) or catalog.matches(text, sample):
        return text, ""
    if colon and catalog.matches(name, sample):
        return name, span
    if braced:
        return braced[1], braced[2] or ""
    # Nothing matches, so it only remains to blame the likelier name.
    return (name, span) if _RANGE.fullmatch(span) else (text, "")
