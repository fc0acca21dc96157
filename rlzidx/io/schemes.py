"""A typing scheme as PubMLST lays it out: a FASTA file for each locus, and a table of profiles."""

import os
import re
from typing import NamedTuple

from rlzidx.errors import excerpt
from rlzidx.io.folders import listed
from rlzidx.io.problems import describe, input_error, warn
from rlzidx.io.records import read_records, without_gaps
from rlzidx.io.tables import Row, cell_at, read_table
from rlzidx.storage.suffixes import COMPRESSED

_LOCUS_FILE = re.compile(r"([^.].*)\.(?:tfa|fasta|fas|fa|fna)" + COMPRESSED, re.IGNORECASE)
_TABLE_FILE = re.compile(r"[^.].*\.(txt|tsv|csv|tab)" + COMPRESSED + "|profiles?(_csv)?$", re.I)
_TYPE_TITLE = re.compile(r"[a-z]{0,2}ST|(sequence|profile)[ _]?(type|id)", re.IGNORECASE)
# Columns that may hold only numbers, and yet are no locus.
_OTHER_TITLE = re.compile(r"(?i)cc$|.*(complex|clade|lineage|group|cluster|species|type|year|code)")


class Scheme(NamedTuple):
    paths: dict[str, str]  # by locus, in order
    types: dict[tuple[str, ...], str]  # by profile

    def alleles(self, locus: str) -> dict[str, bytes]:
        """By name, the numbered ones in order. A header is LOCUS_7, LOCUS-7 or just 7."""
        path = self.paths[locus]
        alleles: dict[str, bytes] = {}
        for header, letters in map(without_gaps, read_records(path)):
            word = "".join(header.split()[:1])
            name = (
                word[len(locus) + 1 :]
                if word[: len(locus) + 1] in (f"{locus}_", f"{locus}-")
                else re.split("[_-]", word)[-1]
            )
            letters = letters.upper().replace(b"U", b"T")
            if not (name and letters) or letters.translate(None, b"ACGTRYSWKMBDHVN"):
                cause = "has no number" if not name else "is not DNA" if letters else "is empty"
                raise input_error(path, f"the allele {excerpt(word)} {cause}")
            if alleles.setdefault(name, letters) != letters:
                raise input_error(path, f"two different alleles are called {excerpt(name)}")
        return dict(sorted(alleles.items(), key=lambda item: (len(item[0]), item[0])))


def read_scheme(folder: str) -> Scheme:
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        raise input_error(folder, describe(error)) from error
    paths = {
        found[1]: os.path.join(folder, found[0])
        for found in map(_LOCUS_FILE.fullmatch, names)
        if found
    }
    if not paths:
        raise input_error(folder, "not a scheme: it has no LOCUS.tfa or LOCUS.fasta files")
    candidates = (os.path.join(folder, name) for name in names if _TABLE_FILE.match(name))
    tables = {path: rows for path in candidates if _is_of_profiles(rows := read_table(path), paths)}
    if len(tables) > 1:
        raise input_error(folder, f"there are several tables of profiles: {listed(list(tables))}")
    if not tables:
        return Scheme(paths, {})
    ((path, (header, *rows)),) = tables.items()
    columns = _locus_columns(path, header, rows, paths)
    if unused := sorted(paths.keys() - columns.keys()):
        warn(path, f"it has no column for {listed(unused)}, which is left out")
    types = {
        tuple(cell_at(cells, column) for column in columns.values()): cells[0]
        for _, cells in reversed(rows)
    }
    return Scheme({locus: paths[locus] for locus in columns}, types)


def _is_of_profiles(rows: list[Row], paths: dict[str, str]) -> bool:
    titles = rows[0].cells if rows else [""]
    return len(titles) > 1 and bool(_TYPE_TITLE.fullmatch(titles[0]) or paths.keys() & titles[1:])


def _locus_columns(
    path: str, header: Row, rows: list[Row], paths: dict[str, str]
) -> dict[str, int]:
    columns = {}
    for column, title in enumerate(header.cells[1:], 1):
        if title in paths:
            columns[title] = column
        elif title and rows and not _OTHER_TITLE.match(title):
            cells = [cell_at(cells, column) for _, cells in rows]
            if all(cell.isdigit() or cell == "N" for cell in cells):
                cause = f"column {excerpt(title)} has allele numbers, but there is no {title}.tfa"
                raise input_error(path, f"{cause} or {title}.fasta", header.line)
    if not columns:
        raise input_error(path, "none of its columns has a file of alleles", header.line)
    return columns
