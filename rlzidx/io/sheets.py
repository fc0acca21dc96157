"""A table of oligos, as a spreadsheet saves it or a person types it: its rows and its columns.

A name such as gyrB or cat is made of IUPAC letters too, so no cell alone says what its column is.
"""

import csv
import re
from collections.abc import Iterator
from statistics import mean
from typing import NamedTuple

from rlzidx.errors import excerpt
from rlzidx.io.letters import visible_text
from rlzidx.io.oligos import iupac_letters
from rlzidx.io.primer_names import ROLE_OF_WORD
from rlzidx.io.problems import describe, input_error

Row = tuple[int, list[str]]  # line number and trimmed cells

_SEPARATORS = "\t,;"
_SIX_BASES = re.compile("[ACGT]{6}", re.IGNORECASE)
_NAME_WORDS = ("name", "id", "pair", "assay", "amplicon", "target", "gene", "locus")
_OLIGO_WORDS = (
    "sequence",
    "seq",
    "sequences",
    "pattern",
    "kmer",
    "spacer",
    "guide",
    "oligo",
    "primer",
)
# Words that may stand beside "forward" in the title of the column that holds the primer itself,
# as opposed to "forward name" or "forward Tm".
_FILLER_WORDS = {"primer", "primers", "sequence", "seq", "oligo", "to", "p"}
# Evidence that a cell is an oligo is about its number of bases, up to:
_SURE = 12
LIKELY = 8
_NO_OLIGO = -10
_CLEAR_MARGIN = 3


class Columns(NamedTuple):
    """`oligos` is one column, or forward and reverse, or those and a probe."""

    name: int | None
    oligos: tuple[int, ...]
    role: int | None = None  # says "forward" or "reverse", where each row has one oligo


def cell_at(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def is_oligo(cell: str) -> bool:
    return evidence(cell) > _NO_OLIGO


def evidence(cell: str) -> int:
    """How much a cell looks like an oligo rather than a name."""
    try:
        letters = iupac_letters(cell)
    except ValueError:
        return _NO_OLIGO
    if len(letters) >= _SURE:
        return _SURE
    bases = sum(map(letters.upper().count, "ACGTU"))
    is_mixed = not (letters.isupper() or letters.islower())
    return max(_NO_OLIGO + 1, 2 * bases - len(letters) - 2 * is_mixed)


def separator_of(lines: list[str]) -> str:
    """The one that sets apart the most oligos. Spaces occur within cells too, so come last."""

    def score(separator: str) -> tuple[int, int]:
        rows = (
            text.replace('"', "").split(separator) for text in lines if separator in text.strip()
        )
        counts = [sum(map(is_oligo, cells)) for cells in rows]
        return sum(count > 1 for count in counts), sum(counts)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    return best if any(scores[best]) else " "


def split_rows(path: str, lines: list[str], separator: str, first_line: int = 1) -> Iterator[Row]:
    """Without comments and empty rows."""
    # The line ends go back in, so that a cell of several lines keeps its words apart.
    texts = (
        "\n"
        if _is_comment(text, separator)
        else (" ".join(text.split()) if separator == " " else text) + "\n"
        for text in [*lines, ""]
    )
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
    line = first_line
    try:
        for row in reader:
            # Only a quote that is still open at the end of the file swallows the added line.
            if row and reader.line_num > len(lines):
                raise input_error(path, "a quote is never closed", line)
            cells = [visible_text(cell.encode()) for cell in row]
            if any(cells):
                yield line, cells
            line = reader.line_num + first_line
    except csv.Error as error:
        raise input_error(path, f"not a table ({describe(error)})", line) from error


def laid_out(path: str, rows: list[Row], wanted: int) -> Iterator[tuple[Columns, Row]]:
    """Each row of oligos with its columns. Tables may follow each other, each under its header."""
    tables: list[tuple[Columns | None, list[Row]]] = [(None, [])]
    for row in rows:
        if header := _columns_of_header(row[1]):
            tables.append((header, []))
        elif tables[-1] != (None, []) or not _is_title(row[1]):
            tables[-1][1].append(row)
    for columns, own in tables:
        if own:
            known = (
                _with_role_column(columns, own) if columns else _guess_columns(path, own, wanted)
            )
            yield from ((known, row) for row in own)


def _is_comment(text: str, separator: str) -> bool:
    """Whether a line is a "#" comment, rather than a header or a row named like "#1"."""
    text = text.lstrip()
    if not text.startswith("#"):
        return False
    cells = text.split(separator)
    return not (re.match(r"#\d", text) or (separator != " " and _columns_of_header(cells)))


def _columns_of_header(cells: list[str]) -> Columns | None:
    """None unless the row is a header that says where the oligos are."""
    if sum(map(bool, cells)) < 2 or any(
        _SIX_BASES.search(cell) or evidence(cell) > 3 for cell in cells
    ):
        return None
    spaced = (re.sub("(?<=[a-z])(?=[A-Z])", " ", cell).lower() for cell in cells)
    titles = [set(re.findall("[a-z]+", title)) for title in spaced]
    roles = [_column_of_role(titles, role) for role in ("forward", "reverse", "probe")]
    oligos = tuple(column for column in roles if column is not None)
    if None in roles[:2]:
        if any(re.search(r"\d\d|_\d", cell) for cell in cells):  # a row for "primer_12", mistyped
            return None
        plain = [
            (column, title) for column, title in enumerate(titles) if not title & {*_NAME_WORDS}
        ]
        found = [column for word in _OLIGO_WORDS for column, title in plain if word in title]
        oligos = (*found, *oligos)[:1]
        if not found and roles[2] is None:
            return None
    others = [column for column in range(len(cells)) if column not in oligos]
    shared = [
        column for column in others if len(oligos) == 1 or not titles[column] & {*ROLE_OF_WORD}
    ]
    words = (
        (*_NAME_WORDS[:2], "primer", "oligo", *_NAME_WORDS[2:]) if len(oligos) == 1 else _NAME_WORDS
    )
    named = [column for word in words for column in shared if word in titles[column]]
    before = [column for column in others if column < min(oligos)]
    titled = [column for column in before if cells[column]]
    # Failing a telling title: the first titled column before the oligos, or an untitled one.
    return Columns(next(iter(named + titled + before[::-1]), None), oligos)


def _column_of_role(titles: list[set[str]], role: str) -> int | None:
    words = {word for word, meaning in ROLE_OF_WORD.items() if meaning == role and word != "p"}
    found = (
        n for n, title in enumerate(titles) if title & words and title <= words | _FILLER_WORDS
    )
    return next(found, None)


def _is_title(cells: list[str]) -> bool:
    """Whether a row above the first oligo is a title or an unknown header, not a mistyped row."""
    if any(_SIX_BASES.search("".join(cell.split())) for cell in cells):
        return False
    return (
        not any(len(cell) > 2 and evidence(cell) > 0 for cell in cells[1:])
        and evidence(cells[0]) < LIKELY // 2
    )


def _guess_columns(path: str, rows: list[Row], wanted: int) -> Columns:
    """The layout of rows with no header. `wanted` oligos a row settle what the cells leave open."""
    width = max(len(cells) for _, cells in rows)
    filled = {n: own for n in range(width) if (own := [c[n] for _, c in rows if cell_at(c, n)])}
    roles = [n for n, cells in filled.items() if all(c.lower() in ROLE_OF_WORD for c in cells)]
    scores = {
        n: mean(map(_evidence_despite_typos, cells))
        for n, cells in filled.items()
        if n not in roles
    }
    ranked = sorted(scores, key=lambda column: (-scores[column], -column))
    likely = sum(score >= LIKELY for score in scores.values())
    # Short oligos are told from names only by a clear lead, or by a name's usual first place.
    counts = [likely] if likely > 1 else [wanted, 1]
    for count in counts:
        chosen, rest = ranked[:count], ranked[count:]
        if len(chosen) < count or count > 2 or scores[chosen[-1]] <= 0:
            continue
        least = scores[chosen[-1]]
        if count == 2 and likely == 1 and len(scores) == 2 and least < scores[chosen[0]] / 2:
            continue  # a short name and one oligo
        rivals = [column for column in rest if scores[column] > least - _CLEAR_MARGIN]
        if not rivals or (count == 2 and rivals == [min(scores)] and scores[rivals[0]] < LIKELY):
            texts = [
                n
                for n in sorted(rest)
                if not all(cell.replace(".", "").isdigit() for cell in filled[n])
            ]
            name = next(iter(texts + [n for n in sorted(rest) if n < min(chosen)] + roles), None)
            return Columns(name, tuple(sorted(chosen)), next(iter(roles), None))
    line, cells = rows[0]
    cause = (
        "more than two primers in a row"
        if likely > 2
        or (len(scores) > 3 and min(scores.values()) == _NO_OLIGO and scores[ranked[2]] > 0)
        else f"cannot tell names from oligos in {excerpt(' '.join(cells))}"
    )
    titles = "name, forward, reverse" if wanted == 2 else "name, sequence"
    raise input_error(path, f"{cause}; add a header such as {titles}", line)


def _with_role_column(columns: Columns, rows: list[Row]) -> Columns:
    """Look under a header for a column in which every cell says "forward", "R" or the like."""
    for column in range(len(rows[0][1]) if rows and len(columns.oligos) == 1 else 0):
        if all(cell_at(cells, column).lower() in ROLE_OF_WORD for _, cells in rows):
            return columns._replace(role=column)
    return columns


def _evidence_despite_typos(cell: str) -> int:
    """A mistyped oligo should be reported as that, and not turn its column into names."""
    found = evidence(cell)
    bases = sum(map(cell.upper().count, "ACGT"))
    is_mostly_bases = (
        (bases >= 0.7 * len(cell) and len(cell) > 3)
        or _SIX_BASES.search(cell)
        or bases >= max(LIKELY, len(cell) / 2)
    )
    return min(bases, _SURE) if found == _NO_OLIGO and is_mostly_bases else found
