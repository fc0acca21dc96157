"""The views of a comparison of samples with queries: changes, samples, an alignment, a VCF."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rlzidx.analyses.genes.changes import ABSENT, CARRIER, REFERENCE, UNREAD_THERE, Comparison
from rlzidx.errors import QueryError, counted
from rlzidx.io.metadata import Groups
from rlzidx.io.output import Destination, Write, writing_to
from rlzidx.results.columns import NOTHING, Columns, Words
from rlzidx.results.groups import by_group, group_column, grouped_layout
from rlzidx.results.layout import Layout, NamedGenomes
from rlzidx.results.table import Table
from rlzidx.storage.texts import Texts


class Compared(NamedTuple):
    """One query. Positions count along a *contig*: its region's sequence, or else itself."""

    number: int
    name: str
    comparison: Comparison
    contig: str
    contig_length: int
    offset: int = 0
    letter_before: bytes = b""

    def spelled_changes(self) -> list[str]:
        own = self.comparison
        return [change.spelled(own.query, self._offset, own.is_protein) for change in own.changes]

    def positions(self) -> list[int]:
        return [change.position(self._offset) for change in self.comparison.changes]

    @property
    def _offset(self) -> int:
        return 0 if self.comparison.is_protein else self.offset

    def of_query(self, count: int) -> dict[str, Any]:
        return {
            "query": np.full(count, self.number),
            "query_name": Words.repeating(self.name, count),
        }

    def note(self) -> str:
        spelling = self.comparison.spelling
        absent = int(np.count_nonzero(spelling == ABSENT))
        found = f"found in {len(spelling) - absent:,} of {counted(len(spelling), 'sample')}"
        doubt = ", or under a third of it read there" if absent else ""
        return f"{self.name}: {found}; absent from {absent:,}{doubt}"


class ChangeCount(NamedTuple):
    """A change, and how many samples have it, have the query's letters there, or are unread there.

    `position` is 1-based, as it is in `change`.

    >>> gene = "ATGGATCCGTTAGATTACAGTAGCTTCAGTTCCATGAGTTCACCGTAA"
    >>> index = rlzidx.build_from_records([("a", gene), ("b", gene.replace("GATTACA", "GATTGCA"))])
    >>> index.variants("a")[0]
    ChangeCount(query=0, change='A17G', position=17, carriers=1, reference=1, unread=0)
    """

    query: int
    change: str
    position: int
    carriers: int
    reference: int
    unread: int


class SampleChanges(NamedTuple):
    query: int
    sample: str
    status: str
    changes: str
    unread: int


class AlignedCopy(NamedTuple):
    query: int
    sample: str
    letters: str


class OwnFormat(Table[Any]):
    """A table that is written in a format of its own, unless another is asked for."""

    _format: str
    _write_own: Callable[[Write], None] | None = None  # A pickle or a slice leaves it behind.

    def write(self, file: Destination, format: str | None = None, **options: Any) -> None:
        """As `Table.write`, but by default as FASTA or VCF."""
        if format in ("tsv", "csv", "xlsx"):
            super().write(file, format, **options)
        elif self._write_own is None or format not in (None, self._format) or any(options.values()):
            raise QueryError("this table is written whole as it came, or else as tsv, csv or xlsx")
        else:
            with writing_to(file) as write:
                self._write_own(write)

    def written_by(self, format: str, write: Callable[[Write], None]) -> "OwnFormat":
        """Private."""
        self._format, self._write_own = format, write
        return self


def _layout(row_type: Any, were_read: bool) -> Layout:
    extras = ("query_name",) * were_read
    return Layout(row_type, row_type._fields, extras, name=f"{row_type.__name__.rstrip('s')}s")


def changes_table(queries: list[Compared], were_read: bool, groups: Groups | None) -> Table[Any]:
    parts: list[list[Columns]] = []  # by query, and then by group
    for query in queries:
        own = query.comparison
        numbers = np.zeros(len(own.spelling), np.int64) if groups is None else groups.numbers
        tallies = own.tallies(numbers, 1 if groups is None else len(groups.names))
        shared: dict[str, Any] = query.of_query(len(own.changes)) | {
            "change": Words.listing(query.spelled_changes()),
            "position": np.array(query.positions(), np.int64),
        }
        states = {"carriers": CARRIER, "reference": REFERENCE, "unread": UNREAD_THERE}
        parts.append(
            [
                Columns(**shared, **{name: tallies[state, group] for name, state in states.items()})
                for group in range(tallies.shape[1])
            ]
        )
    columns = by_group([Columns.joined(own) for own in zip(*parts, strict=True)], groups)
    layout = grouped_layout(_layout(ChangeCount, were_read), groups)
    return Table(layout, [lambda: columns], None, map(Compared.note, queries))


def by_sample_table(
    queries: list[Compared], were_read: bool, genomes: NamedGenomes, groups: Groups | None
) -> Table[Any]:
    def columns(query: Compared) -> Columns:
        own, spelled = query.comparison, query.spelled_changes()
        changes = [",".join([spelled[number] for number in each.tolist()]) for each in own.carried]
        unread = [*map(own.unread_count, range(len(changes))), NOTHING]
        return Columns(
            **group_column(groups),
            **query.of_query(len(own.spelling)),
            sample=Words(np.arange(len(own.spelling)), genomes.catalog.sample_name_texts),
            status=Words.listing([*own.statuses, "absent"])[own.spelling],
            changes=Words.or_nothing([*changes, ""])[own.spelling],
            unread=np.array(unread, np.int64)[own.spelling],
        )

    parts = [partial(columns, query) for query in queries]
    layout = grouped_layout(_layout(SampleChanges, were_read), groups)
    return Table(layout, parts, None, map(Compared.note, queries))


def alignment_table(queries: list[Compared], were_read: bool, genomes: NamedGenomes) -> OwnFormat:
    def columns(query: Compared) -> Columns:
        own = query.comparison
        samples = np.flatnonzero(own.spelling != ABSENT)
        return Columns(
            **query.of_query(len(samples)),
            sample=Words(samples, genomes.catalog.sample_name_texts),
            letters=Words(
                own.spelling[samples], lambda own_: Texts(map(own.letters, own_.tolist()))
            ),
        )

    def records() -> Iterator[bytes]:
        names = genomes.catalog.sample_name_texts(np.arange(genomes.sample_count))
        for query in queries:
            # A name ends at white space, and a tree needs it whole.
            remark = b" query=" + query.name.encode() if len(queries) > 1 else b""
            for name, spelling in zip(names, query.comparison.spelling.tolist(), strict=True):
                if spelling != ABSENT:
                    header = re.sub(rb"\s", b"_", name) + remark
                    yield b">%b\n%b\n" % (header, query.comparison.letters(spelling))

    def write_fasta(write: Write) -> None:
        for record in records():
            write(record)

    parts = [partial(columns, query) for query in queries]
    table = OwnFormat(_layout(AlignedCopy, were_read), parts, None, map(Compared.note, queries))
    return table.written_by("fasta", write_fasta)
