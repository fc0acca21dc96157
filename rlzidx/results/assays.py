"""The three tables of an assay, for the library."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.analyses.assays.judging import ROLES, STATUSES, Outcome
from rlzidx.results.table import StoredTable
from rlzidx.storage.catalog import Catalog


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


class StatusCounts(StoredTable[StatusCount]):
    """A NumPy column for each field of `StatusCount`."""

    _row_type = StatusCount


class SampleStatuses(StoredTable[SampleStatus]):
    """A NumPy column for each field of `SampleStatus`, and `sequence`. `strand` is +1, -1 or 0."""

    _row_type = SampleStatus

    def _fields(self) -> dict[str, NDArray[Any]]:
        fields = super()._fields()
        return fields | {"strand": np.array(["", "+", "-"])[fields["strand"]]}

    def _hidden_fields(self) -> dict[str, NDArray[Any]]:
        return {"sequence": vars(self)["sequence"]}


class VariantCounts(StoredTable[VariantCount]):
    """A NumPy column for each field of `VariantCount`; by oligo, and the commonest first."""

    _row_type = VariantCount


class Assay(NamedTuple):
    """What `Index.assay` returns: the tables that `rlzidx assay` writes."""

    summary: StatusCounts
    by_sample: SampleStatuses
    variants: VariantCounts


def variant_counts(outcome: Outcome) -> list[VariantCount]:
    return [
        VariantCount(outcome.name, oligo.name, *row)
        for number, oligo in enumerate(outcome.oligos)
        for row in outcome.variants_by_count(number)
    ]


def tables_of(outcome: Outcome, catalog: Catalog) -> Assay:
    names = _texts(catalog.name_texts(np.maximum(outcome.sequence, 0)).strings())
    variants = {role: outcome.variants_of_role(index) for index, role in enumerate(ROLES)}
    by_sample = SampleStatuses(
        assay=_texts([outcome.name]).repeat(catalog.sample_count),
        sample=_texts(catalog.sample_name_texts(np.arange(catalog.sample_count)).strings()),
        status=_texts(list(STATUSES))[outcome.status],
        sequence=outcome.sequence,
        name=np.where(outcome.sequence < 0, "", names),
        strand=outcome.strand.astype(np.int8),
        start=outcome.start,
        end=outcome.end,
        **{role: _texts(texts)[numbers] for role, (numbers, texts) in variants.items()},
    )
    summary = StatusCounts(**_columns(StatusCount, [(outcome.name, *outcome.counts().tolist())]))
    return Assay(
        summary, by_sample, VariantCounts(**_columns(VariantCount, variant_counts(outcome)))
    )


def _texts(texts: list[str]) -> NDArray[Any]:
    return np.array(texts, object)


def _columns(row_type: Any, rows: list[Any]) -> dict[str, NDArray[Any]]:
    return {
        field: np.array([row[place] for row in rows], object if kind is str else np.int64)
        for place, (field, kind) in enumerate(row_type.__annotations__.items())
    }
