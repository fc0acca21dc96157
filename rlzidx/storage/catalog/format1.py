"""Convert the catalog of a format-1 file, whose strings and numbers are stored plainly."""

import numpy as np

from rlzidx.errors import IndexFileError
from rlzidx.runtime.arrays import Array
from rlzidx.storage._columns import damaged_section
from rlzidx.storage._names import first_equals
from rlzidx.storage.catalog import labels, writer
from rlzidx.storage.catalog.grouping import Grouping
from rlzidx.storage.catalog.naming import find_names
from rlzidx.storage.index_file import Sections
from rlzidx.storage.samples import MODE_CODES, Provenance
from rlzidx.storage.texts import Texts, splice, whole


def convert_names(old: Sections) -> Sections:
    """All "names." sections of format 2, from the defining ones of format 1, or IndexFileError.

    Samples are copied, not grouped again, so they and the labels stay as they were.
    """
    headers, samples, stems = (_texts(old, kind) for kind in ("header", "sample", "input"))
    count = len(headers)
    lengths = _numbers(old, "lengths", count, below=2**62)
    sample_numbers = _numbers(old, "sample_numbers", count, below=len(samples))
    input_sizes = _numbers(old, "input_sizes", len(stems), below=count + 1)
    mode = MODE_CODES[_numbers(old, "mode", 1, below=len(MODE_CODES)).item()]
    if max(len(samples), len(stems)) > count or input_sizes.sum() != count:
        raise IndexFileError("the index is damaged: its samples and sequences disagree")

    sections, names = writer.encode_headers(headers, find_names(headers, None), None)
    # An empty sample name stands for that of the sequence with the same number.
    borrowed = np.where(samples.sizes() == 0, np.arange(len(samples)), -1)
    grouping = Grouping(splice(whole(samples), (names, borrowed)), sample_numbers)
    forms = labels.choose_forms(names, first_equals(names), grouping)
    provenances = list(map(Provenance.of_stem, stems.strings(), input_sizes.tolist()))
    sections |= writer.encode_samples(names, grouping, forms)
    return sections | writer.encode_inputs(lengths, provenances, mode)


def _section(old: Sections, name: str) -> Array:
    array = old.get(f"names.{name}")
    if array is None or array.dtype.kind != "u":
        raise damaged_section(name)
    return array


def _numbers(old: Sections, name: str, count: int, below: int) -> Array:
    array = _section(old, name)
    if len(array) != count or (count and int(array.max()) >= below):
        raise damaged_section(name)
    return array.astype(np.int64)


def _texts(old: Sections, kind: str) -> Texts:
    texts = Texts()
    try:
        texts.extend_joined(_section(old, f"{kind}_text"), _section(old, f"{kind}_ends"))
    except ValueError:
        raise damaged_section(f"{kind}_ends") from None
    return texts
