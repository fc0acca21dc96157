"""Rows of cells, from a table as a spreadsheet saves it or a person types it.

This is the one reader of tables. What the cells mean is left to its callers.
"""

import csv
import re
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from typing import NamedTuple

from rlzidx.io.compression import peek
from rlzidx.io.letters import visible_text
from rlzidx.io.problems import describe, input_error, too_long
from rlzidx.io.streams import LONGEST_TEXT_LINE, ZIP_MAGIC, decode, read_bytes, text_blocks

MARKDOWN = "|"
_SEPARATORS = "\t,;"
_LARGEST_TABLE = 1 << 28
_LINES_TRIED = 200
_BYTES_PER_LINE = 64  # beside its text
_MARKDOWN_RULE = re.compile(r"\s*\|?(\s*:?-+:?\s*\|)+(\s*:?-+:?\s*)?\s*")
_MARKDOWN_ROW = re.compile(r"\s*\|.*\|.*\|\s*")
_MARKDOWN_STYLE = re.compile(r"(\*{1,3}|_{1,3}|`)(.+)\1")


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed


class Sheet(NamedTuple):
    """A text file, or one sheet of a workbook as tab-separated text."""

    path: str  # as messages name it
    blocks: Iterator[bytes]
    title: str | None = None  # in a workbook

    def lines(self) -> list[str]:
        lines: list[str] = []
        size = 0
        for block in self.blocks:
            lines += map(decode, block.splitlines())
            if (size := size + len(block)) + _BYTES_PER_LINE * len(lines) > _LARGEST_TABLE:
                raise too_long(self.path, "a table", _LARGEST_TABLE)
        return lines


def read_sheets(path: str, longest: int | None = LONGEST_TEXT_LINE) -> Generator[Sheet, None, None]:
    """Those of a workbook that hold anything, or else the one that a text file is."""
    with closing(read_bytes(path)) as stream:
        opening, chunks = peek(stream, len(ZIP_MAGIC))
        if not opening.startswith(ZIP_MAGIC):
            yield Sheet(path, text_blocks(path, chunks, longest=longest))
            return
        from rlzidx.io.workbooks import sheets_as_text

        texts = sheets_as_text(path, chunks)
    for title, text in texts.items():
        yield Sheet(f"{path}, sheet {title!r}" if len(texts) > 1 else path, iter([text]), title)


def read_table(path: str, separator: str | None = None) -> list[Row]:
    """A text file, or a workbook's first sheet that holds anything."""
    with closing(read_sheets(path)) as sheets:
        if (sheet := next(sheets, None)) is None:
            return []
        lines = sheet.lines()
    separator = separator or _commonest_separator(lines[:_LINES_TRIED])
    return list(split_rows(sheet.path, lines, separator if sheet.title is None else "\t"))


def _commonest_separator(lines: list[str]) -> str:
    """The one that most lines have equally often. A title or a note may have any."""
    if _is_markdown(lines):
        return MARKDOWN

    def score(separator: str) -> int:
        counts = (re.sub('"[^"]*"', "", text).count(separator) for text in lines)
        return max(Counter(filter(None, counts)).values(), default=0)

    # Of equals, commas come last, since they are also in numbers and names.
    best = max("\t;,", key=score)
    return best if score(best) else "\t"


def _is_markdown(lines: list[str]) -> bool:
    return any(MARKDOWN in text and _MARKDOWN_RULE.fullmatch(text) for text in lines) or (
        any(lines) and all(_MARKDOWN_ROW.fullmatch(text) for text in lines if text.strip())
    )


def cell_at(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def separator_of(lines: list[str], is_wanted: Callable[[str], bool]) -> str:
    """The one that sets apart the most wanted cells. Spaces occur within cells, so come last."""
    if _is_markdown(lines):
        return MARKDOWN

    def score(separator: str) -> tuple[int, int]:
        rows = (
            text.replace('"', "").split(separator) for text in lines if separator in text.strip()
        )
        counts = [sum(map(is_wanted, cells)) for cells in rows]
        return sum(count > 1 for count in counts), sum(counts)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    return best if any(scores[best]) else " "


def split_rows(path: str, lines: list[str], separator: str, first_line: int = 1) -> Iterator[Row]:
    """Without empty rows."""
    rows = (
        _markdown_rows(lines, first_line)
        if separator == MARKDOWN
        else _quoted_rows(path, lines, separator, first_line)
    )
    for line, raw in rows:
        if any(cells := [visible_text(cell.encode()) for cell in raw]):
            yield Row(line, cells)


def _quoted_rows(path: str, lines: list[str], separator: str, first_line: int) -> Iterator[Row]:
    # The line ends go back in, so that a cell of several lines keeps its words apart.
    texts = ((" ".join(text.split()) if separator == " " else text) + "\n" for text in [*lines, ""])
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            # Only a quote that is still open at the end of the file swallows the added line.
            if cells and reader.line_num > len(lines):
                raise input_error(path, "a quote is never closed", line)
            yield Row(line, cells)
            line = reader.line_num + first_line
    except csv.Error as error:
        raise input_error(path, f"not a table ({describe(error)})", line) from error


def _markdown_rows(lines: list[str], first_line: int) -> Iterator[Row]:
    for line, text in enumerate(lines, first_line):
        if not _MARKDOWN_RULE.fullmatch(text) and not text.startswith("```"):
            cells = re.split(r"(?<!\\)\|", text.strip().removeprefix(MARKDOWN))
            yield Row(line, [_unstyled(cell.strip()) for cell in cells])


def _unstyled(cell: str) -> str:
    while styled := _MARKDOWN_STYLE.fullmatch(cell):
        cell = styled[2]
    return re.sub(r"\\([|_*\[\]<>#])", r"\1", re.sub(r"<br ?/?>", " ", cell))
