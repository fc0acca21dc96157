"""Primer3's output, as tags (PRIMER_LEFT_0_SEQUENCE=...) or laid out for people, as a table."""

import re
from collections.abc import Iterator

from rlzidx.errors import excerpt
from rlzidx.io.problems import warn
from rlzidx.io.tables import Row

_TAG = re.compile(r"PRIMER_(LEFT|RIGHT|INTERNAL)(?:_OLIGO)?(?:_(\d+))?_SEQUENCE=(.*)")
_LINE = re.compile(
    r"(?:(\d+) +)?(LEFT|RIGHT|INTERNAL|HYB)[ _](?:PRIMER|OLIGO) +\d+ +\d+ [-\d. ]+ ([A-Za-z]+)"
)
_NAME = re.compile(r"(?:(?:PRIMER_)?SEQUENCE_ID=|PRIMER PICKING RESULTS FOR )(.*)")
_FIRST_TAG = re.compile(r"(SEQUENCE|PRIMER|P3)_[A-Z_\d]+=")
_ENDINGS = {"LEFT": "LEFT", "RIGHT": "RIGHT", "INTERNAL": "PROBE", "HYB": "PROBE"}

_Found = list[tuple[int, int, str, str]]  # line, the pair's number, the side and the letters


def is_primer3(lines: list[str]) -> bool:
    return any(
        _FIRST_TAG.match(text) or _NAME.match(text) or _LINE.fullmatch(text)
        for text in map(str.strip, lines[:100])
    )


def primer3_rows(path: str, lines: list[str]) -> Iterator[Row]:
    """A name and an oligo in each. Of a record's several pairs, each name has Primer3's number."""
    for place, (line, name, found) in enumerate(_records(lines), 1):
        if not found:
            warn(path, f"Primer3 gave no primers for {excerpt(name)}", line)
        has_several = len({number for _, number, _, _ in found}) > 1
        for line, number, side, letters in found:
            stem = (name or f"pair{place}") + (f"_{number}" if has_several else "")
            yield Row(line, [f"{stem}_{_ENDINGS[side]}", letters])


def _records(lines: list[str]) -> Iterator[tuple[int, str, _Found]]:
    start, name, number = 1, "", 0
    found: _Found = []
    for line, text in enumerate([*map(str.strip, lines), "="], 1):
        named = _NAME.match(text)
        if text == "=" or (named and (name or text.startswith("PRIMER PICKING"))):
            if name or found:
                yield start, name, found
            start, name, number, found = line + 1, "", 0, []
        if named:
            start, name = line, named[1].strip()
        elif tag := _TAG.fullmatch(text):
            found.append((line, int(tag[2] or 0), tag[1], tag[3]))
        elif shown := _LINE.fullmatch(text):
            number = int(shown[1] or number)
            found.append((line, number, shown[2], shown[3]))
