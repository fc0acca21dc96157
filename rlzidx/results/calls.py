"""The results of calling genes: a row for each copy, or the best status by sample and gene."""

from typing import Any, NamedTuple

import numpy as np

from rlzidx.analyses.genes.calls import BEST_FIRST, Copies
from rlzidx.io.metadata import Groups
from rlzidx.results.columns import NOTHING, Columns, Words
from rlzidx.results.counts import BySample, Grid
from rlzidx.results.groups import StatusTally, tallied, tally_table
from rlzidx.results.hits import QueryNames
from rlzidx.results.layout import Layout, NamedGenomes, at_hand
from rlzidx.results.loci import note_of_missing, with_query_header
from rlzidx.results.table import Table
from rlzidx.runtime.arrays import Array
from rlzidx.storage.texts import Texts, decode


class Call(NamedTuple):
    """One copy of a gene. docs/genes.md defines the fields. An empty one is "".

    `location` is text, and 1-based as in the command's table.

    >>> gene = "ATGGATCCGTTAGATTACAGTAGCTTCAGTTCCATGAGTTCACCGTAA"
    >>> rlzidx.build_from_records([("a", "TT" + gene[:40])]).calls(gene)[0].location
    'a:3-42(+)'
    """

    query: int
    sample: str
    status: str
    identity: float
    coverage: float
    location: str
    ties: str
    note: str


class Calls(Table[Call]):
    """A table of `Call` rows, by query, sequence and start.

    >>> gene = "ATGGATCCGTTAGATTACAGTAGCTTCAGTTCCATGAGTTCACCGTAA"
    >>> calls = rlzidx.build_from_records([("a", gene), ("b", gene[:40]), ("c", "AC")]).calls(gene)
    >>> calls.status.tolist(), calls.summary().cells.tolist()
    (['exact', 'incomplete'], [['exact'], ['incomplete'], ['']])
    """

    def summary(self) -> Grid:
        """The best status, for every sample by the genes that were found.

        Raises:
            QueryError: if these calls came out of a pickle.
        """
        genomes, names = at_hand(self._genomes), self._columns["query_name"].texts
        found, best = best_statuses(self._columns, genomes.sample_count)
        columns = Columns(
            sample=Words(np.arange(len(best)), genomes.catalog.sample_name_texts),
            cells=Words(np.where(best < len(BEST_FIRST), best, NOTHING), Texts(BEST_FIRST)),
        )
        titles = tuple(decode(names[gene]) for gene in found.tolist())
        layout = Layout(BySample, ("sample",), cell_titles=titles)
        return Grid(layout, [lambda: columns], None, note_of_missing(len(found), len(names)))


def best_statuses(columns: Columns, sample_count: int) -> tuple[Array, Array]:
    """The genes that were found; and by sample and those, a number in BEST_FIRST or one past it."""
    found, genes = np.unique(columns["query"], return_inverse=True)
    best = np.full((sample_count, len(found)), len(BEST_FIRST), np.int8)
    np.minimum.at(best, (columns["sample"].numbers, genes), columns["status"].numbers)
    return found, best


def statuses_by_group(columns: Columns, names: QueryNames, groups: Groups) -> Table[Any]:
    """Each sample counts once for each gene that was found, by its best status."""
    found, best = best_statuses(columns, len(groups.numbers))
    texts, statuses = columns["query_name"].texts, enumerate((*BEST_FIRST, "absent"))
    tallies = {status: tallied((best == number).T, groups) for number, status in statuses}
    queries = Columns(query=found, query_name=Words(found, texts))
    notes = note_of_missing(len(found), len(texts))
    return tally_table(StatusTally, queries, tallies, names.were_read, groups, notes)


def call_columns(copies: Copies, names: QueryNames, genomes: NamedGenomes) -> Columns:
    texts = names.texts
    assert isinstance(texts, Texts)
    query = copies.of_spellings(lambda own: own.allele).astype(np.int64)
    samples = genomes.sample_numbers[copies.first_places()[:, 1]]
    ties = [",".join(decode(texts[tie]) for tie in own.ties) for own in copies.spellings]
    statuses = copies.of_spellings(lambda own: BEST_FIRST.index(own.status)).astype(np.int8)
    return Columns(
        query=query,
        query_name=Words(query, texts),
        sample=Words(samples, genomes.catalog.sample_name_texts),
        status=Words(statuses, Texts(BEST_FIRST)),
        identity=copies.of_spellings(lambda own: own.projection.identity).astype(float),
        coverage=copies.of_spellings(lambda own: own.projection.coverage).astype(float),
        location=Words.listing(_locations(copies, genomes)),
        ties=Words.or_nothing(ties)[copies.spelling],
        note=Words.or_nothing([own.note for own in copies.spellings])[copies.spelling],
    )


def calls_table(
    columns: Columns, names: QueryNames, genomes: NamedGenomes, headers: Texts | None
) -> Calls:
    layout = names.layout(Layout(Call, Call._fields))
    if headers is not None:
        layout = with_query_header(layout)
        columns.by_name["query_header"] = Words(columns["query"], headers)
    return Calls(layout, [lambda: columns], genomes)


def _locations(copies: Copies, genomes: NamedGenomes) -> list[str]:
    names = Words(copies.places[:, 1], genomes.catalog.name_texts).strings.tolist()
    parts: list[list[str]] = [[] for _ in copies.spelling]
    for name, (copy, _, strand, start, end) in zip(names, copies.places.tolist(), strict=True):
        parts[copy].append(f"{name}:{start + 1}-{end}({'+' if strand > 0 else '-'})")
    return [",".join(own) for own in parts]
