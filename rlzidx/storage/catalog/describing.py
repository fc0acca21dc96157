"""Make the catalog of a build or an append."""

from collections.abc import Sequence

import numpy as np

from rlzidx.runtime.arrays import Array
from rlzidx.storage import samples
from rlzidx.storage._names import first_equals
from rlzidx.storage.catalog import labels, name_warnings, writer
from rlzidx.storage.catalog.grouping import group, regroup
from rlzidx.storage.catalog.naming import Naming, find_names, find_samples
from rlzidx.storage.catalog.reader import Catalog
from rlzidx.storage.index_file import Sections
from rlzidx.storage.texts import Texts, encode


def describe(
    headers: Sequence[str] | Texts,
    lengths: Array,
    inputs: list[tuple[str | None, int]],
    mode: str | None,
    previous: Catalog | None = None,
    naming: Naming | None = None,
) -> Sections:
    """Make the sections of a catalog, and warn of names that will be awkward to use.

    `inputs` gives each input's path ("-" for standard input, None for memory) and its number of
    records. With `previous`, the arguments describe appended records and the result covers all.
    """
    samples.check_mode(mode)
    name_pattern, sample_pattern = naming or Naming()
    if not len(headers) == len(lengths) == sum(count for _, count in inputs):
        raise ValueError("headers, lengths and inputs count different numbers of records")
    provenances = [samples.provenance_of(path, count) for path, count in inputs if count]
    if previous is not None:
        lengths = np.concatenate([previous.lengths, np.asarray(lengths, np.int64)])
        provenances = previous.provenances() + provenances
        mode = mode or previous.mode
        sample_pattern = sample_pattern or Naming.checked(None, previous.sample_regexp).sample
        if name_pattern is None:
            name_warnings.warn_of_forgotten_pattern(previous)
    headers = headers if isinstance(headers, Texts) else Texts(headers)
    sections, names = writer.encode_headers(headers, find_names(headers, name_pattern), previous)
    namesakes = first_equals(names)
    grouping = group(names, provenances, mode)
    first_new = 0 if previous is None else len(previous)
    if sample_pattern is not None:
        every = Texts() if previous is None else previous.header_texts(np.arange(first_new))
        every.extend(headers)
        grouping = regroup(grouping, find_samples(every, sample_pattern, first_new))
        sections["names.sample_regexp"] = np.frombuffer(encode(sample_pattern.pattern), np.uint8)
    forms = labels.choose_forms(names, namesakes, grouping)

    name_warnings.warn_of_awkward_names(
        names, headers, namesakes, provenances, mode, grouping, forms
    )
    if sample_pattern is None:
        name_warnings.warn_of_surprising_samples(names, provenances, mode, first_new)
        if previous is not None:
            name_warnings.warn_of_regrouping(names, previous.provenances(), provenances, mode)

    sections |= writer.encode_samples(names, grouping, forms)
    return sections | writer.encode_inputs(lengths, samples.shorten(provenances, mode), mode)
