"""Make one catalog from sequences of others. Its samples are *pinned*: no append regroups them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rlzidx.runtime.arrays import Array
from rlzidx.storage._names import Grouper, are_pansn, first_equals
from rlzidx.storage.catalog import labels, writer
from rlzidx.storage.catalog.grouping import Grouping, default_mode
from rlzidx.storage.catalog.reader import PINNED, Catalog
from rlzidx.storage.index_file import Sections
from rlzidx.storage.samples import Provenance
from rlzidx.storage.texts import Texts, encode, splice


class Rule(NamedTuple):
    """How the records of a later append are grouped."""

    mode: str | None = None
    sample_regexp: str | None = None

    @classmethod
    def of(cls, catalog: Catalog) -> "Rule":
        mode = catalog.mode
        if is_lone_input(catalog) and catalog.sample_count > 1:
            mode = default_mode(are_pansn(catalog.name_texts(np.arange(len(catalog)))))
        return cls(mode, catalog.sample_regexp)

    @classmethod
    def shared_by(cls, rules: Iterable["Rule"]) -> "Rule":
        distinct = set(rules)
        return distinct.pop() if len(distinct) == 1 else cls()


def is_lone_input(catalog: Catalog) -> bool:
    """Whether its samples are those that one input has by default, and another would change."""
    return not (catalog.mode or catalog.is_pinned) and len(catalog.provenances()) == 1


def joined(pieces: Iterable[tuple[Catalog, Array]], grouping: Grouping, rule: Rule) -> Sections:
    """Each piece is a catalog and some of its sequences. `grouping` is of them all."""
    headers, spans, lengths = Texts(), [], []
    for catalog, numbers in pieces:
        headers.extend(catalog.header_texts(numbers))
        starts = catalog.name_starts[numbers]
        spans.append(np.column_stack([starts, starts + catalog.name_texts(numbers).sizes()]))
        lengths.append(catalog.lengths[numbers])
    sections, names = writer.encode_headers(headers, np.concatenate(spans).astype(np.int64), None)
    grouping = grouping._replace(numbers=grouping.numbers.astype(np.uint32))
    forms = labels.choose_forms(names, first_equals(names), grouping)
    sections |= writer.encode_samples(names, grouping, forms)
    sections |= writer.encode_inputs(
        np.concatenate(lengths), [Provenance((), len(names))], rule.mode
    )
    if rule.sample_regexp is not None:
        sections["names.sample_regexp"] = np.frombuffer(encode(rule.sample_regexp), np.uint8)
    return sections | {PINNED: np.ones(1, np.uint8)}


def whole(catalog: Catalog) -> tuple[Catalog, Array]:
    return catalog, np.arange(len(catalog))


def sequences_of(sample_numbers: Array, chosen: Array) -> tuple[Array, Array]:
    """The sequences of some samples, whose numbers ascend; and each one's place among those."""
    sequences = np.flatnonzero(np.isin(sample_numbers, chosen))
    return sequences, np.searchsorted(chosen, sample_numbers[sequences])


def grouping_of(catalogs: Iterable[Catalog], joins_namesakes: bool = False) -> Grouping:
    """End to end. A sample that is named like an earlier one joins that, or else becomes x~2."""
    names, numbers = Texts(), []
    for catalog in catalogs:
        numbers.append(catalog.sample_numbers + len(names))
        names.extend(catalog.sample_name_texts(np.arange(catalog.sample_count)))
    if joins_namesakes:
        firsts, places = np.unique(first_equals(names), return_inverse=True)
        return Grouping(splice((names, firsts)), places[np.concatenate(numbers)])
    grouper = Grouper(names)
    grouper.add_records(len(names), False)
    return Grouping(grouper.samples, np.concatenate(numbers))
