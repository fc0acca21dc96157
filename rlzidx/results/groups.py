"""Results by groups of samples."""

from collections import namedtuple
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from rlzidx.results.columns import Columns, Words
from rlzidx.results.layout import Layout
from rlzidx.runtime.arrays import Integers
from rlzidx.storage.texts import Texts


class Groups(NamedTuple):
    names: list[str]  # in order; each has a sample
    numbers: Integers  # by sample


def with_group(
    layout: Layout, parts: list[Columns], groups: Groups | None
) -> tuple[Layout, Columns]:
    """One table from a part for each group, with a first column that names it."""
    if groups is None:
        return layout, parts[0]
    numbers = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    columns = Columns(group=Words(numbers, Texts(groups.names)), **Columns.joined(parts).by_name)
    row_type = grouped_row(layout.row_type._fields)
    return layout._replace(row_type=row_type, titles=("group", *layout.titles)), columns


@cache
def grouped_row(fields: tuple[str, ...]) -> Any:
    return namedtuple("Row", ("group", *fields))
