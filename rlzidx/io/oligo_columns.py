"""Which columns of a table hold oligos, and which their names and roles.

A name such as gyrB or cat is made of IUPAC letters too, so no cell alone says what its column is.
"""

import re
from collections.abc import Callable
from statistics import mean
from typing import NamedTuple

from rlzidx.errors import excerpt
from rlzidx.io.oligos import iupac_letters
from rlzidx.io.primer_names import (
    FILLER_WORDS,
    PROBE_WORDS,
    ROLE_OF_WORD,
    ROLES,
    parts_of,
    role_in,
    words_of,
)
from rlzidx.io.problems import input_error
from rlzidx.io.tables import Row, cell_at

SIX_BASES = re.compile("[ACGT]{6}", re.IGNORECASE)
_BLANK = re.compile(r"|[-\u2010-\u2015.?/]+|n/?a|none|tbd", re.IGNORECASE)
_NAME_WORDS = "name", "id", "pair", "assay", "amplicon", "target", "gene", "locus"
_OLIGO_WORDS = (
    *("sequence", "seq", "sequences", "pattern", "kmer", "spacer", "guide"),
    *("oligo", "primer"),
)
# Titles of columns that tell assays apart, the most telling first.
_ASSAY_WORDS = (
    *_NAME_WORDS[2:],
    *("set", "scheme", "marker", "region", "chrom", "chromosome", "segment", "reference"),
    *("virus", "pathogen", "organism", "species", "name", "id"),
)
_MEASURE_WORDS = {"length", "len", "size", "bp", "start", "end", "stop", "position", "tm", "gc"}
# Evidence that a cell is an oligo is about its number of bases, up to:
SURE = 12
LIKELY = 8
_NO_OLIGO = -10
_CLEAR_MARGIN = 3


class Columns(NamedTuple):
    """`oligos` is one column, or forward and reverse, or those and a probe."""

    name: int | None
    oligos: tuple[int, ...]
    # Where each row has one oligo:
    role: int | None = None  # says "forward" or "reverse"
    assays: tuple[int, ...] = ()  # may name its assay


def is_blank(cell: str) -> bool:
    """Whether it is empty, or stands for nothing, as "n/a" does."""
    return bool(_BLANK.fullmatch(cell))


def is_oligo(cell: str) -> bool:
    return evidence(cell) > _NO_OLIGO


def evidence(cell: str) -> int:
    """How much a cell looks like an oligo rather than a name."""
    try:
        letters = iupac_letters(cell)
    except ValueError:
        return _NO_OLIGO
    if len(letters) >= SURE:
        return SURE
    bases = sum(map(letters.upper().count, "ACGTU"))
    is_mixed = not (letters.isupper() or letters.islower())
    return max(_NO_OLIGO + 1, 2 * bases - len(letters) - 2 * is_mixed)


def evidence_despite_typos(cell: str) -> int:
    """A mistyped oligo should be reported as that, and not turn its column into names."""
    found = evidence(cell)
    bases = sum(map(cell.upper().count, "ACGT"))
    is_mostly_bases = (
        (bases >= 0.7 * len(cell) and len(cell) > 3)
        or SIX_BASES.search(cell)
        or bases >= max(LIKELY, len(cell) / 2)
    )
    return min(bases, SURE) if found == _NO_OLIGO and is_mostly_bases else found


def is_header(cells: list[str]) -> bool:
    """Whether a row's titles say where oligos are."""
    if sum(map(bool, cells)) < 2 or any(
        SIX_BASES.search(cell) or evidence(cell) > 3 for cell in cells
    ):
        return False
    titles = list(map(words_of, cells))
    if all(_titled(titles, role) for role in ROLES[:2]):
        return True
    if any(re.search(r"\d\d|_\d", cell) for cell in cells):  # a row for "primer_12", mistyped
        return False
    return bool(_lone_candidates(titles))


def columns_under(path: str, header: Row, rows: list[Row]) -> Columns:
    titles = list(map(words_of, header.cells))
    scores = _scores(rows)
    forward, reverse, probe = (_column_of(path, header, role, scores) for role in ROLES)
    oligos: tuple[int, ...]
    if forward is not None and reverse is not None and forward != reverse:
        oligos = (forward, reverse) if probe is None else (forward, reverse, probe)
    else:
        found = _lone_candidates(titles) or sorted(scores, key=lambda column: -scores[column])
        oligos = (next((n for n in found if scores.get(n, 0) > 0), found[0]),)
    others = [column for column in range(len(titles)) if column not in oligos]
    shared = [n for n in others if len(oligos) == 1 or not titles[n] & {*ROLE_OF_WORD}]
    words = (
        (*_NAME_WORDS[:2], "primer", "oligo", *_NAME_WORDS[2:]) if len(oligos) == 1 else _NAME_WORDS
    )
    named = [column for word in words for column in shared if word in titles[column]]
    before = [column for column in others if column < min(oligos)]
    titled = [column for column in before if header.cells[column]]
    # Failing a telling title: the first titled column before the oligos, or an untitled one.
    name = next(iter(named + titled + before[::-1]), None)
    plain = [column for column in others if not titles[column] & _MEASURE_WORDS]
    assays = [column for word in _ASSAY_WORDS for column in plain if word in titles[column]]
    return _with_roles(Columns(name, oligos), [*assays, *titled[:1]] if named else assays, rows)


def _titled(titles: list[set[str]], role: str) -> list[int]:
    words = {word for word, meaning in ROLE_OF_WORD.items() if meaning == role and word != "p"}
    words |= PROBE_WORDS if role == "probe" else set()
    return [column for column, title in enumerate(titles) if title & words]


def _is_bare(title: set[str]) -> bool:
    """Whether it has one role's word and no other that counts, unlike "Forward Tm"."""
    return len(title - FILLER_WORDS - {"p"}) == 1


def _lone_candidates(titles: list[set[str]]) -> list[int]:
    """Columns that may hold the one oligo of a row, the likeliest first."""
    plain = [(n, title) for n, title in enumerate(titles) if not title & {*_NAME_WORDS}]
    found = [column for word in _OLIGO_WORDS for column, title in plain if word in title]
    return found + [column for column in _titled(titles, "probe") if _is_bare(titles[column])]


def _column_of(path: str, header: Row, role: str, scores: dict[int, float]) -> int | None:
    """A title with other words in it, such as "TaqMan probe", counts if oligos stand under it."""
    titles = list(map(words_of, header.cells))
    columns = _titled(titles, role)
    if role != "probe":  # as in "Reverse probe"
        columns = [column for column in columns if not titles[column] & PROBE_WORDS]
    bare = [column for column in columns if _is_bare(titles[column])]
    filled = [column for column in columns if scores.get(column, 0) >= LIKELY]
    if role != "probe" and len(filled) > 1 and not {*bare} & {*filled}:
        listed = " and ".join(excerpt(header.cells[column]) for column in filled[:2])
        cause = f"both {listed} hold {role} primers; give each pair a row of its own"
        raise input_error(path, cause, header.line)
    return next(iter([column for column in bare if column in filled] + filled + bare), None)


def _filled(rows: list[Row]) -> dict[int, list[str]]:
    """By column, the cells that say anything, of the rows that may have an oligo."""
    kept = [cells for _, cells in rows if max(map(evidence_despite_typos, cells)) > 0]
    filled: dict[int, list[str]] = {}
    for cells in kept or [cells for _, cells in rows]:
        for column, cell in enumerate(cells):
            if not is_blank(cell):
                filled.setdefault(column, []).append(cell)
    return dict(sorted(filled.items()))


def _scores(rows: list[Row]) -> dict[int, float]:
    return {n: mean(map(evidence_despite_typos, cells)) for n, cells in _filled(rows).items()}


def guess_columns(path: str, rows: list[Row], wanted: int) -> Columns:
    """The layout of rows with no header. `wanted` oligos a row settle what the cells leave open."""
    filled = _filled(rows)
    roles = [column for column, cells in filled.items() if all(map(role_in, cells))]
    scores = {column: score for column, score in _scores(rows).items() if column not in roles}
    ranked = sorted(scores, key=lambda column: (-scores[column], -column))
    likely = sum(score >= LIKELY for score in scores.values())
    # Short oligos are told from names only by a clear lead, or by a name's usual first place.
    for count in [likely] if likely > 1 else [wanted, 1]:
        chosen, rest = ranked[:count], ranked[count:]
        if len(chosen) < count or count > 3 or (least := scores[chosen[-1]]) <= 0:
            continue
        if count == 3 and least < SURE - 1:
            continue  # one oligo, set out in tens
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
            if count == 3 and name is not None and name > min(chosen):
                continue  # In any but the usual order, nothing says which is the probe.
            return _with_roles(Columns(name, _probe_last(sorted(chosen), filled)), [], rows)
    line, cells = rows[0]
    cause = (
        "more than two primers in a row"
        if likely > 2
        or (len(scores) > 3 and min(scores.values()) == _NO_OLIGO and scores[ranked[2]] > 0)
        else f"cannot tell names from oligos in {excerpt(' '.join(cells))}"
    )
    titles = "name, forward, reverse" if wanted == 2 else "name, sequence"
    raise input_error(path, f"{cause}; add a header such as {titles}", line)


def _probe_last(columns: list[int], filled: dict[int, list[str]]) -> tuple[int, ...]:
    """Of three, the probe's is the last, unless another alone has dyes or has empty cells."""

    def is_like_probes(column: int) -> tuple[bool, int]:
        has_dye = any(re.search("(?i)FAM|HEX|VIC|BHQ|MGB|Cy\\d", cell) for cell in filled[column])
        return has_dye, -len(filled[column])

    probe = max(reversed(columns), key=is_like_probes) if len(columns) == 3 else columns[-1]
    return (*(column for column in columns if column != probe), probe)


def _with_roles(columns: Columns, assays: list[int], rows: list[Row]) -> Columns:
    """Where a row has one oligo, its role is in a column of its own, or in some column of names."""
    if len(columns.oligos) > 1:
        return columns
    rows = [
        row for row in rows if evidence_despite_typos(cell_at(row.cells, columns.oligos[0])) > 0
    ]
    others = [column for column in _filled(rows) if column not in columns.oligos]

    def all_say(column: int | None, read: Callable[[str], object]) -> bool:
        return all(read(cell_at(cells, column)) for _, cells in rows)

    role, name = next((n for n in others if all_say(n, role_in)), None), columns.name
    if role is None and not all_say(name, parts_of):
        name = next((column for column in others if all_say(column, parts_of)), name)
    first = [] if columns.name is None else [columns.name]
    kept = (column for column in dict.fromkeys([*assays, *first]) if column not in (name, role))
    return Columns(name, columns.oligos, role, tuple(kept))
