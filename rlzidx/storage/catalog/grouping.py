"""Group sequences into samples, and give each sample a name that no other has."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rlzidx.runtime.arrays import Array
from rlzidx.storage._names import Grouper, are_pansn, first_equals
from rlzidx.storage.samples import Provenance, samples_by_file, shorten
from rlzidx.storage.texts import Texts, encode, splice, whole


class Grouping(NamedTuple):
    """Sample names in order of first appearance, and the sample number of each sequence."""

    samples: Texts
    numbers: Array


def default_mode(is_pansn: Array) -> str:
    """How the records of a lone input are grouped by default, given `are_pansn` of its names."""
    return "pansn" if is_pansn.all() else "record"


def group(names: Texts, provenances: Sequence[Provenance], mode: str | None) -> Grouping:
    """Assign the sequences called `names`, which came from `provenances` in order, to samples."""
    by_file, is_pansn = samples_by_file(provenances, mode), are_pansn(names)
    grouper = Grouper(names)
    first = 0
    for provenance in shorten(provenances, mode):
        count = provenance.record_count
        if by_file and provenance.parts:
            grouper.add_file(encode(provenance.stem), count)
        else:
            rule = default_mode(is_pansn[first : first + count]) if mode in (None, "file") else mode
            grouper.add_records(count, by_pansn=rule == "pansn")
        first += count
    return Grouping(grouper.samples, grouper.numbers)


def regroup(grouping: Grouping, stated: Texts) -> Grouping:
    """Move each sequence whose text in `stated` is not empty to the sample of that name."""
    is_stated, own = stated.sizes() > 0, grouping.numbers.astype(np.int64)
    names = splice(whole(stated), (grouping.samples, np.where(is_stated, -1, own)))
    firsts, numbers = np.unique(first_equals(names), return_inverse=True)
    return Grouping(splice((names, firsts)), numbers.astype(np.uint32))
