"""The results of assays: three tables and a page."""

import os
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from rlzidx.analyses.assays.outcome import NO_DATA, ROLES, STATUSES, TOLERATED, Outcome
from rlzidx.analyses.assays.variants import Rules
from rlzidx.errors import counted
from rlzidx.io.metadata import Groups
from rlzidx.io.output import Destination, writing_to
from rlzidx.results.columns import Columns, Words
from rlzidx.results.groups import by_group, group_column, grouped_layout
from rlzidx.results.layout import Layout, NamedGenomes
from rlzidx.results.page import Page, coverage
from rlzidx.results.table import Table
from rlzidx.storage import zstd
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.texts import Texts

_STATUS_TEXTS = Texts(STATUSES)
_PLACE_TITLES = "assay", "sample", "status", "sequence", "strand", "start", "end"


class StatusCount(NamedTuple):
    """How many samples have each status."""

    assay: str
    perfect: int
    tolerated: int
    failed: int
    absent: int
    no_data: int


class SampleStatus(NamedTuple):
    """One sample's status, where its product is or would be, and its variant of each oligo.

    `name` is the sequence's. `start` and `end` are 0-based and half-open, on the forward strand.
    Where there is nothing to say, a text is empty and a number is -1.
    """

    assay: str
    sample: str
    status: str
    name: str
    strand: str
    start: int
    end: int
    forward: str
    reverse: str
    probe: str


class VariantCount(NamedTuple):
    """One variant of an oligo. `differences` counts unknown letters too."""

    assay: str
    oligo: str
    variant: str
    differences: int
    samples: int


class _Tables(NamedTuple):
    summary: Table[StatusCount]
    by_sample: Table[SampleStatus]
    variants: Table[VariantCount]


class AssayReport(_Tables):
    """The tables `summary`, `by_sample` and `variants`, as a named tuple.

    Their rows are `StatusCount`, `SampleStatus` and `VariantCount`. `by_sample` also has the column
    `sequence`, and its column `strand` is +1, -1 or 0. `summary.notes` has a line for each assay.

    >>> index = rlzidx.build_from_records([("a", "GGATCCGTTAGATTACAGTAGCTTCAGTTCC")])
    >>> report = index.assay("GGATCCGTTAGATT", "GGAACTGAAGCTAC")
    >>> report.summary[0]
    StatusCount(assay='pair1', perfect=1, tolerated=0, failed=0, absent=0, no_data=0)
    >>> report.write_html("report.html")
    """

    _page: Page

    def write_html(self, file: Destination) -> None:
        """Write one page, which needs no network. `file` is as for `Table.write`."""
        with writing_to(file) as write:
            write(self._page.html())


def report_of(
    outcomes: Iterable[Outcome],
    rules: Rules,
    genomes: NamedGenomes,
    name: str,
    groups: Groups | None,
) -> AssayReport:
    """Only one outcome is held at a time."""
    page, catalog = (
        Page(os.path.basename(name), genomes.sample_count, rules, groups),
        genomes.catalog,
    )
    members = [None] if groups is None else groups.members()
    statuses: list[list[Any]] = [[] for _ in members]  # by group
    variants: list[list[Any]] = [[] for _ in members]
    parts, notes, has_probes = [], [], False
    for outcome in outcomes:
        for group, samples in enumerate(members):
            own = outcome if samples is None else outcome.of_samples(samples)
            statuses[group].append((own.name, *own.counts().tolist()))
            variants[group] += [
                (own.name, oligo.name, *row)
                for number, oligo in enumerate(own.oligos)
                for row in own.variants_by_count(number)
            ]
        parts.append(_by_sample(outcome, catalog, groups))
        notes.append(_note(outcome.name, outcome.counts().tolist()))
        has_probes |= outcome.oligos[-1].role == "probe"
        page.add(outcome, catalog, [list(rows[-1][1:]) for rows in statuses])
    titles = *_PLACE_TITLES, *ROLES[: 2 + has_probes]
    layout = Layout(SampleStatus, titles, ("sequence",), name="SampleStatuses")
    report = AssayReport(
        _table_of(StatusCount, statuses, notes, groups),
        Table(grouped_layout(layout, groups), parts, None),
        _table_of(VariantCount, variants, [], groups),
    )
    report._page = page
    return report


def _note(name: str, counts: list[int]) -> str:
    with_data = counted(sum(counts) - counts[NO_DATA], "sample")
    return (
        f"{name}: works in {sum(counts[: TOLERATED + 1]):,} of {with_data} with data "
        f"({coverage(counts)}); no data in {counts[NO_DATA]:,}"
    )


def _by_sample(outcome: Outcome, catalog: Catalog, groups: Groups | None) -> Callable[[], Columns]:
    """Compressed until read: a scheme on 100,000 samples would else hold most of a gigabyte."""
    numbers, texts = outcome.variants_by_role()
    places = outcome.status, outcome.sequence, outcome.strand, outcome.start, outcome.end
    frame = zstd.Compressor(1).frame(np.vstack([*places, numbers]).tobytes())
    name, count, variants = outcome.name, catalog.sample_count, Texts(texts)

    def columns() -> Columns:
        matrix = np.frombuffer(zstd.decompress(frame), np.int64).reshape(-1, count).copy()
        status, sequence, strand, start, end, *by_role = matrix
        return Columns(
            **group_column(groups),
            assay=Words.repeating(name, count),
            sample=Words(np.arange(count), catalog.sample_name_texts),
            status=Words(status, _STATUS_TEXTS),
            sequence=sequence,
            name=Words(sequence, catalog.name_texts),
            strand=strand.astype(np.int8),
            start=start,
            end=end,
            **{role: Words(own, variants) for role, own in zip(ROLES, by_role, strict=True)},
        )

    return columns


def _table_of(
    row_type: Any, rows: list[list[Any]], notes: list[str], groups: Groups | None
) -> Table[Any]:
    """`rows` are by group."""
    parts = [Columns() for _ in rows]
    for part, own in zip(parts, rows, strict=True):
        for place, (field, kind) in enumerate(row_type.__annotations__.items()):
            cells = [row[place] for row in own]
            part.by_name[field] = Words.listing(cells) if kind is str else np.array(cells, np.int64)
    layout = Layout(row_type, row_type._fields, name=f"{row_type.__name__}s")
    columns = by_group(parts, groups)
    return Table(grouped_layout(layout, groups), [lambda: columns], None, notes)
