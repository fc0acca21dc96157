"""Results by groups of samples: how a table gains a first column, and the tables of tallies."""

from collections import namedtuple
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from rlzidx.results.columns import Columns, Words
from rlzidx.results.layout import Layout
from rlzidx.results.table import Table
from rlzidx.runtime.arrays import Array, Integers
from rlzidx.storage.texts import Texts

if TYPE_CHECKING:
    from rlzidx.io.metadata import Groups


class Carriers(NamedTuple):
    query: int
    carriers: int
    samples: int


class StatusTally(NamedTuple):
    query: int
    exact: int
    variant: int
    disrupted: int
    split: int
    incomplete: int
    absent: int


def grouped_layout(layout: Layout, groups: "Groups | None") -> Layout:
    if groups is None:
        return layout
    row_type = __getattr__("Row_" + "__".join(layout.row_type._fields))
    return layout._replace(row_type=row_type, titles=("group", *layout.titles))


@cache
def __getattr__(name: str) -> Any:
    """The types of grouped rows. A name spells out the fields, so that a pickle can find it."""
    if not name.startswith("Row_"):
        raise AttributeError(name)
    row_type: Any = namedtuple("Row", ["group", *name.removeprefix("Row_").split("__")])  # type: ignore[misc]
    row_type.__qualname__ = name
    return row_type


def by_group(parts: list[Columns], groups: "Groups | None") -> Columns:
    """From a part for each group."""
    if groups is None:
        return parts[0]
    numbers = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    return Columns(group=Words(numbers, Texts(groups.names)), **Columns.joined(parts).by_name)


def group_column(groups: "Groups | None") -> dict[str, Words]:
    """For a table with a row for each sample."""
    return {} if groups is None else {"group": Words(groups.numbers, Texts(groups.names))}


def tallied(is_counted: Array, groups: "Groups") -> Integers:
    """From a matrix by query and sample to one by query and group."""
    order = np.argsort(groups.numbers, kind="stable")
    firsts = np.searchsorted(groups.numbers[order], np.arange(len(groups.names)))
    return np.add.reduceat(is_counted[:, order], firsts, axis=1, dtype=np.int64)


def tally_table(
    row_type: Any,
    queries: Columns,
    tallies: dict[str, Integers],
    were_read: bool,
    groups: "Groups",
    notes: Iterable[str] = (),
) -> Table[Any]:
    """`queries` has the columns `query` and `query_name`. A tally is by query and group."""
    parts = [
        Columns(**queries.by_name, **{name: own[:, group] for name, own in tallies.items()})
        for group in range(len(groups.names))
    ]
    layout = Layout(row_type, row_type._fields, ("query_name",) * were_read, name="Groups")
    columns = by_group(parts, groups)
    return Table(grouped_layout(layout, groups), [lambda: columns], None, notes)


def carriers_table(batches: Iterable[Any], groups: "Groups") -> Table[Any]:
    """From `Counts` by sample."""
    queries, carriers, were_read = [], [], False
    for counts in batches:
        columns, were_read = counts._columns, "query_name" in counts._layout.extras
        queries.append(Columns(query=columns["query"], query_name=columns["query_name"]))
        carriers.append(tallied(counts.cells > 0, groups))
    every = np.concatenate(carriers)
    tallies = {"carriers": every, "samples": np.tile(np.bincount(groups.numbers), (len(every), 1))}
    return tally_table(Carriers, Columns.joined(queries), tallies, were_read, groups)
