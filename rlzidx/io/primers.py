"""A table of primer pairs, as a spreadsheet saves it or a person types it."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from rlzidx.io.letters import NUCLEOTIDES, visible_text, without_end_labels
from rlzidx.io.problems import describe, excerpt, input_error, warn
from rlzidx.io.records import refuse_markup_and_binary
from rlzidx.io.streams import read_lines

_SEPARATORS = "\t,;"
_LAYOUT = "expected the columns name, forward, reverse"
_NOT_IUPAC = re.compile(f"[^{NUCLEOTIDES}]", re.IGNORECASE | re.ASCII)
_RUN_OF_BASES = re.compile("[ACGT]{6}", re.IGNORECASE)

_FORWARD_WORDS = {"forward", "fwd", "fw", "for", "f", "left", "sense"}
_REVERSE_WORDS = {"reverse", "rev", "rv", "r", "right", "antisense"}
_NAME_WORDS = ("name", "id", "pair", "assay", "amplicon", "target", "gene", "locus")
# Words that may stand beside "forward" in the title of the column that holds the primer itself,
# as opposed to "forward name" or "forward Tm".
_FILLER_WORDS = {"primer", "primers", "sequence", "seq", "oligo", "to", "p"}


class PrimerPair(NamedTuple):
    """Two primers in IUPAC letters, each written 5' to 3'."""

    name: str
    forward: str
    reverse: str


class _Columns(NamedTuple):
    name: int | None
    forward: int
    reverse: int


_Row = tuple[int, list[str]]  # line number and trimmed cells


def read_primers(path: str) -> list[PrimerPair]:
    """The pairs of a table with the columns name, forward, reverse. "-" is standard input."""
    lines = list(read_lines(path))
    rows = _split_table(path, lines)
    pairs: list[PrimerPair] = []
    first_lines: dict[str, int] = {}
    columns: _Columns | None = None
    for line, cells in rows:
        if header := _header_columns(cells):
            columns = header
            continue
        if not pairs and _is_title(cells, columns):
            continue
        columns = columns or _guess_columns(path, cells, line)
        name = "" if columns.name is None else " ".join(_cell(cells, columns.name).split())
        pair = PrimerPair(
            name or f"pair{len(pairs) + 1}",
            _primer(path, "forward", _cell(cells, columns.forward), line),
            _primer(path, "reverse", _cell(cells, columns.reverse), line),
        )
        if (first := first_lines.setdefault(pair.name, line)) != line:
            warn(path, f"the name {excerpt(pair.name)} is also on line {first}", line)
        pairs.append(pair)
    if not pairs:
        raise input_error(path, f"no primer pairs; {_LAYOUT}")
    return pairs


def _split_table(path: str, lines: list[str]) -> list[_Row]:
    """The rows under the separator that puts two primers into the most of them."""
    for number, text in enumerate(lines, 1):
        if text.strip():
            refuse_markup_and_binary(path, text.strip(), number)
            if text.startswith(">"):
                raise input_error(path, f"this is FASTA, not a table; {_LAYOUT}", number)
            break
    # Spaces also occur inside names and primers, so they separate only when nothing else does.
    scores = {separator: _score(lines, separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    return list(_rows(path, lines, best if any(scores[best]) else " "))


def _score(lines: list[str], separator: str) -> tuple[int, int]:
    rows = (text.replace('"', "").split(separator) for text in lines if separator in text.strip())
    counts = [sum(map(_is_primer, cells)) for cells in rows]
    return sum(count > 1 for count in counts), sum(counts)


def _rows(path: str, lines: list[str], separator: str) -> Iterator[_Row]:
    # The line ends go back in, so that a cell of several lines keeps its words apart.
    texts = (
        "\n"
        if _is_comment(text, separator)
        else (text.strip() if separator == " " else text) + "\n"
        for text in [*lines, ""]
    )
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            # Only a quote that is still open at the end of the file swallows the added line.
            if row and reader.line_num > len(lines):
                raise input_error(path, "a quote is never closed", line)
            cells = [visible_text(cell.encode()) for cell in row]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise input_error(path, f"not a table ({describe(error)})", line) from error


def _is_comment(text: str, separator: str) -> bool:
    """Whether a line is a "#" comment, rather than a header or a pair named like "#1"."""
    text = text.lstrip()
    if not text.startswith("#"):
        return False
    cells = text.split(separator)
    return not (re.match(r"#\d", text) or (separator != " " and _header_columns(cells)))


def _header_columns(cells: list[str]) -> _Columns | None:
    titles = [set(re.findall("[a-z]+", _spaced(cell).lower())) for cell in cells]
    forward = _find_title(titles, _FORWARD_WORDS)
    reverse = _find_title(titles, _REVERSE_WORDS)
    if forward is None or reverse is None or any(map(_RUN_OF_BASES.search, cells)):
        return None
    others = [column for column in range(len(cells)) if column not in (forward, reverse)]
    shared = [c for c in others if not titles[c] & (_FORWARD_WORDS | _REVERSE_WORDS)]
    named = [column for word in _NAME_WORDS for column in shared if word in titles[column]]
    before = [column for column in others if column < min(forward, reverse)]
    titled = [column for column in before if cells[column]]
    # Failing a telling title: the first titled column before the primers, or an untitled one.
    return _Columns(next(iter(named + titled + before[::-1]), None), forward, reverse)


def _spaced(title: str) -> str:
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", title)


def _find_title(titles: list[set[str]], words: set[str]) -> int | None:
    for column, title in enumerate(titles):
        if title & words and title <= words | _FILLER_WORDS:
            return column
    return None


def _is_title(cells: list[str], columns: _Columns | None) -> bool:
    """Whether a row above the first pair is a title or unknown header, not a mistyped pair."""
    if columns is not None or any(_RUN_OF_BASES.search(_letters(cell)) for cell in cells):
        return False
    return not any(len(cell) > 2 and _is_primer(cell) for cell in cells[1:])


def _guess_columns(path: str, cells: list[str], line: int) -> _Columns:
    """The layout of a table with no header that we know, from its first pair."""
    filled = [column for column, cell in enumerate(cells) if cell]
    first = filled[0]
    if len(filled) < 2:
        raise input_error(path, f"{_LAYOUT}, found only {excerpt(cells[first])}", line)
    if len(filled) == 2 and all(_is_primer(cells[column]) for column in filled):
        # "16S" is no primer, but "ACT" may be either a name or a very short one.
        if len(_letters(cells[first])) >= len(_letters(cells[filled[1]])) // 2:
            return _Columns(first - 1 if first else None, first, first + 1)
    elif len(filled) > 3 and _is_primer(cells[filled[3]]):
        cause = "more than two primers in a row; add a header that says forward and reverse"
        raise input_error(path, cause, line)
    return _Columns(first, first + 1, first + 2)


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _letters(cell: str) -> str:
    return "".join(without_end_labels(cell).split())


def _is_primer(cell: str) -> bool:
    letters = _letters(cell)
    return bool(letters) and not _NOT_IUPAC.search(letters)


def _primer(path: str, role: str, cell: str, line: int) -> str:
    letters = _letters(cell)
    if not letters:
        raise input_error(path, f"the {role} primer is missing; {_LAYOUT}", line)
    if bad := _NOT_IUPAC.search(letters):
        if letters.startswith("3") and "5" in letters[-2:]:
            advice = "write it 5' to 3'"
        elif bad[0] in "Ii" and _RUN_OF_BASES.search(letters):
            advice = "write N for inosine"
        else:
            advice = "only IUPAC nucleotide letters are allowed"
        cause = f"the {role} primer {excerpt(cell)} holds {bad[0]!r}; {advice}"
        raise input_error(path, cause, line)
    return letters
