"""Regions as samtools writes them: name, name:start, name:start-end, {name}:start-end; and BED."""

import re
from typing import Any, NamedTuple

import numpy as np

from rlzidx.errors import QueryError, excerpt
from rlzidx.storage.catalog import Catalog

_NUMBER = r"([0-9][0-9,]{0,39})?"
_RANGE = re.compile(f"{_NUMBER}(?:-{_NUMBER})?")
_BRACED = re.compile(r"\{(.*)\}(?::([^:}]*))?", re.DOTALL)
_BED_LINE = re.compile(r"(.*?)\t *([0-9]{1,40}) *\t *([0-9]{1,40}) *(?:\t(.*))?", re.DOTALL)
_SPACED_BED_LINE = re.compile(r"(\S+) +([0-9]{1,40}) +([0-9]{1,40})(?: +(.*))?", re.DOTALL)
_BED_REMARK = re.compile(r"(track|browser)(?!\S)|(chr|chrom|chromosome)\s+(chrom)?start\b", re.I)


class MissingName(QueryError):
    """A region is on a sequence that the index does not have."""


class Region(NamedTuple):
    """A 0-based, half-open range of a sequence. `clipped` if the text asked for more.

    On a circle it may end past the length.
    """

    number: int
    start: int
    end: int
    clipped: bool


def parse_region(
    text: str, catalog: Catalog, sample: str | None = None, circular: bool = False
) -> Region:
    """Read a 1-based, inclusive region, or raise QueryError."""
    name, span = _split(text, catalog, sample)
    number = _find(name, catalog, sample)
    match = _RANGE.fullmatch(span)
    if match is None or span == "-":
        raise QueryError(f"region {text!r}: {span!r} is not start or start-end")
    first, last = (int(digits.replace(",", "")) if digits else None for digits in match.groups())
    if first == 0 or last == 0:
        raise QueryError(f"region {text!r}: positions start at 1")
    length = catalog.lengths.item(number)
    if first is not None and last is not None and last < first:
        if not (circular and first <= length):
            advice = (
                "`reverse_complement=True` reverses a region, and `circular=True` lets it cross "
                "the origin"
            )
            raise QueryError(f"region {text!r}: the end is before the start ({advice})")
        last += length
    return within(number, (first or 1) - 1, last or max(length, first or 0), length, circular)


def is_bed_remark(line: str) -> bool:
    """Whether a line looks like a comment, a title or a genome browser's setting."""
    return line.startswith("#") or (bool(_BED_REMARK.match(line)) and split_bed(line) is None)


def split_bed(line: str) -> tuple[str, int, int, list[str]] | None:
    """The name, the start, the end and the other fields; None if the line is not BED."""
    if match := _BED_LINE.fullmatch(line) or _SPACED_BED_LINE.fullmatch(line):
        others = (match[4] or "").split("\t" if "\t" in line else None)
        return match[1].strip(), int(match[2]), int(match[3]), [field.strip() for field in others]
    return None


def parse_bed(
    line: str, catalog: Catalog, sample: str | None, circular: bool
) -> tuple[str, Region, bool]:
    """The name as given, the region, and whether it is on the minus strand. Raises QueryError."""
    if (fields := split_bed(line)) is None:
        raise QueryError(
            f"{excerpt(line)} is not BED, which starts with a name, a start and an end"
        )
    name, start, end, others = fields
    number = _find(name, catalog, sample)
    length = catalog.lengths.item(number)
    if end < start and not (circular and start < length):
        raise QueryError(f"the end, {end}, is before the start, {start}")
    strand = others[2] if len(others) > 2 else "."
    if strand not in ("+", "-", ".", ""):
        raise QueryError(f"the strand is {excerpt(strand)}, not '+', '-' or '.'")
    end += length if end < start else 0
    return name, within(number, start, end, length, circular), strand == "-"


def with_flanks(
    starts: Any, ends: Any, flank: int, lengths: Any, is_circular: bool
) -> tuple[Any, Any]:
    """Regions, as numbers or arrays, of sequences of these lengths.

    A line stops the flanks at its ends. On a circle each flank may go round once, and the region
    is then moved so that it starts within the sequence.
    """
    flanks = np.minimum(flank, lengths)
    if not is_circular:
        return np.maximum(starts - flanks, 0), np.minimum(ends + flanks, lengths)
    shift = np.where(starts < flanks, lengths, 0)
    return starts - flanks + shift, ends + flanks + shift


def within(number: int, start: int, end: int, length: int, circular: bool) -> Region:
    most = 2 * length if circular else length
    return Region(number, min(start, most), min(end, most), end > most)


def _find(name: str, catalog: Catalog, sample: str | None) -> int:
    try:
        return catalog.find(name, sample)
    except QueryError as error:
        raise error if catalog.matches(name, sample) else MissingName(*error.args) from None


def _split(text: str, catalog: Catalog, sample: str | None) -> tuple[str, str]:
    """The name and the range. A name that exists as typed wins over any other reading."""
    name, colon, span = text.rpartition(":")
    braced = _BRACED.fullmatch(text)
    if not (colon or braced):
        return text, ""
    for by_header in False, True:  # Whole headers are slow to look up.
        if catalog.matches(text, sample, by_header):
            return text, ""
        if colon and catalog.matches(name, sample, by_header):
            return name, span
    if braced:
        return braced[1], braced[2] or ""
    # Nothing matches, so it only remains to blame the likelier name.
    return (name, span) if _RANGE.fullmatch(span) else (text, "")
