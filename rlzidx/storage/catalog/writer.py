"""Lay out the catalog's sections."""

from collections.abc import Sequence

import numpy as np

from rlzidx.runtime.arrays import Array
from rlzidx.storage._columns import encode_column
from rlzidx.storage._names import equal_rows, split_texts
from rlzidx.storage.catalog.blocks import BLOCK_SIZE, BlockWriter
from rlzidx.storage.catalog.grouping import Grouping
from rlzidx.storage.catalog.lookup import encode_lookup
from rlzidx.storage.catalog.reader import Catalog
from rlzidx.storage.index_file import Sections
from rlzidx.storage.samples import MODE_CODES, Provenance
from rlzidx.storage.texts import Texts, splice

# Strings are copied this many at a time, so that no second copy of them all is held.
_PORTION = 64 * BLOCK_SIZE


def encode_headers(
    headers: Texts, spans: Array, previous: Catalog | None
) -> tuple[Sections, Texts]:
    """The sections that hold and find headers, and every name. Those of `previous` come first.

    `spans` says where the name is in each new header.

    Fronts and tails are stored apart. Like compresses better beside like, and most readers want
    only names, which then come without unpacking the much longer descriptions.
    """
    if previous is None:
        names, fronts, tails = Texts(), BlockWriter(), BlockWriter()
    else:
        names = previous.name_texts(np.arange(len(previous)))
        fronts, tails = BlockWriter(previous.fronts), BlockWriter(previous.tails)
    for first in range(0, len(headers), _PORTION):
        portion = slice(first, first + _PORTION)
        some_fronts, some_tails = split_texts(headers[portion], spans[portion, 1])
        fronts.add(some_fronts)
        tails.add(some_tails)
        names.extend(split_texts(some_fronts, spans[portion, 0])[1])
    sections = {"names.heads": fronts.section(), "names.tails": tails.section()}
    starts = spans[:, 0] if previous is None else np.append(previous.name_starts, spans[:, 0])
    if starts.any():
        sections["names.starts"] = encode_column(starts)
    sections["names.buckets"], sections["names.entries"] = encode_lookup(names)
    return sections, names


def encode_samples(names: Texts, grouping: Grouping, label_forms: Array) -> Sections:
    """The sections that say what each sequence's sample and label are."""
    # A record that is its own sample has the same name and number, so its name is stored once.
    is_repeat = equal_rows(grouping.samples, names)
    samples = BlockWriter()
    for first in range(0, len(is_repeat), _PORTION):
        numbers = np.arange(first, min(first + _PORTION, len(is_repeat)))
        samples.add(splice((grouping.samples, np.where(is_repeat[numbers], -1, numbers))))
    return {
        "names.samples": samples.section(),
        "names.sample_numbers": encode_column(grouping.numbers),
        "names.label_forms": encode_column(label_forms),
    }


def encode_inputs(lengths: Array, provenances: Sequence[Provenance], mode: str | None) -> Sections:
    """The sections that say how much came from where."""
    stems = BlockWriter()
    stems.add(Texts(provenance.stem for provenance in provenances))
    return {
        "names.lengths": encode_column(lengths),
        "names.inputs": stems.section(),
        "names.input_sizes": encode_column([provenance.record_count for provenance in provenances]),
        "names.mode": encode_column([MODE_CODES.index(mode)]),
    }
