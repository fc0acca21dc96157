"""Names of samples as a user gives them: in a list, a file or a table, or joined by commas."""

import os
import re
from collections.abc import Collection, Iterable

from rlzidx.errors import excerpt
from rlzidx.io.letters import visible_text
from rlzidx.io.problems import input_error, warn
from rlzidx.runtime.paths import FilePath

SampleList = FilePath | Iterable[str]

_TITLE = re.compile(r"(old|new|from|to|current|sample|isolate|name|id)s?\b.*|.*(name|id)s?", re.I)


def names_in(given: SampleList, known: Collection[str]) -> list[str]:
    """A `str` is a sample's name, else a file, else names joined by commas."""
    if isinstance(given, str) and (given in known or not (os.path.exists(given) or given == "-")):
        if given not in known and re.fullmatch(r"[^,]*\.(txt|tsv|csv|list|xlsx)", given):
            raise input_error(given, "this is neither a sample nor a file")
        return [given] if given in known else [name.strip() for name in given.split(",")]
    if isinstance(given, str | bytes | os.PathLike):
        return read_names(os.fsdecode(given), known)
    names = list(given)
    if strays := [name for name in names if not isinstance(name, str)]:
        raise TypeError(f"a sample's name is a str, not {strays[0]!r:.60}")
    return names


def read_names(path: str, known: Collection[str]) -> list[str]:
    """One on a line, or the first column of a table, perhaps under a title."""
    from rlzidx.io.tables import read_table

    names = []
    for _, cells in read_table(path, separator="\t"):
        name = next(filter(None, cells))
        if name not in known:
            name = visible_text(re.split("[,;]", name)[0].encode())
        if name in known or not name.startswith("#"):
            names.append(name)
    if names and names[0] not in known and _TITLE.fullmatch(names[0].replace("_", " ")):
        del names[0]
    if not names:
        warn(path, "there are no names in it")
    return names


def read_renaming(path: str, known: Collection[str]) -> dict[str, str]:
    """Old names and new ones, perhaps under a title and a header."""
    from rlzidx.io.tables import read_table

    mapping: dict[str, str] = {}
    has_header = False
    rows = read_table(path)
    if all(len(row.cells) == 1 for row in rows):
        rows = read_table(path, separator=" ") if os.path.isfile(path) else rows
    for line, cells in rows:
        old, *rest = filter(None, cells)
        if old not in known and (old.startswith("#") or not (mapping or rest)):
            continue
        is_title = any(_TITLE.fullmatch(cell.replace("_", " ")) for cell in cells)
        if is_title and old not in known and not (mapping or has_header):
            has_header = True
        elif len(rest) != 1:
            raise input_error(path, "a row needs two cells: the old name, and the new", line)
        elif mapping.setdefault(old, rest[0]) != rest[0]:
            raise input_error(path, f"{excerpt(old)} is given two new names", line)
    if not mapping:
        raise input_error(path, "no row has an old name and a new one")
    return mapping


def lost_zeros(names: Iterable[str], known: Iterable[str]) -> str | None:
    """What to say if a name would be known with its leading zeros."""
    padded = {name.lstrip("0"): name for name in known if name.startswith("0") and name.isdigit()}
    for name in names:
        if (whole := padded.get(name.removesuffix(".0"))) is not None:
            return (
                f"{name!r} looks like {whole!r} without its leading zeros, which a spreadsheet "
                "drops unless the column is text"
            )
    return None
