"""Make the catalog of a build or an append."""

import re
from collections.abc import Sequence

import numpy as np

from rlzidx.runtime.arrays import Array
from rlzidx.storage import samples
from rlzidx.storage._names import first_equals
from rlzidx.storage.catalog import labels, name_warnings, writer
from rlzidx.storage.catalog.grouping import group
from rlzidx.storage.catalog.naming import find_names
from rlzidx.storage.catalog.reader import Catalog
from rlzidx.storage.index_file import Sections
from rlzidx.storage.texts import Texts


def describe(
    headers: Sequence[str] | Texts,
    lengths: Array,
    inputs: list[tuple[str | None, int]],
    mode: str | None,
    previous: Catalog | None = None,
    name_pattern: re.Pattern[str] | None = None,
) -> Sections:
    """Make the sections of a catalog, and warn of names that will be awkward to use.

    `inputs` gives each input's path ("-" for standard input, None for memory) and its number of
    records. With `previous`, the arguments describe appended records and the result covers all.
    """
    samples.check_mode(mode)
    if not len(headers) == len(lengths) == sum(count for _, count in inputs):
        raise ValueError("headers, lengths and inputs count different numbers of records")
    provenances = [samples.provenance_of(path, count) for path, count in inputs if count]
    if previous is not None:
        lengths = np.concatenate([previous.lengths, np.asarray(lengths, np.int64)])
        provenances = previous.provenances() + provenances
        mode = mode or previous.mode
    headers = headers if isinstance(headers, Texts) else Texts(headers)
    sections, names = writer.encode_headers(headers, find_names(headers, name_pattern), previous)
    namesakes = first_equals(names)
    grouping = group(names, provenances, mode)
    forms = labels.choose_forms(names, namesakes, grouping)

    first_new = 0 if previous is None else len(previous)
    name_warnings.warn_of_awkward_names(
        names, headers, namesakes, provenances, mode, grouping, forms
    )
    name_warnings.warn_of_surprising_samples(names, provenances, mode, first_new)
    if previous is not None:
        name_warnings.warn_of_regrouping(names, previous.provenances(), provenances, mode)

    sections |= writer.encode_samples(names, grouping, forms)
    return sections | writer.encode_inputs(lengths, samples.shorten(provenances, mode), mode)
