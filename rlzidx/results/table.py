"""The one type of result: columns that can be read as rows, as a DataFrame, or written out."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

import numpy as np

from rlzidx.errors import QueryError
from rlzidx.results.columns import Columns
from rlzidx.results.layout import Layout, NamedGenomes
from rlzidx.runtime.arrays import Array

if TYPE_CHECKING:
    import pandas

    from rlzidx.io.output import Destination

Row = TypeVar("Row")
Kind = TypeVar("Kind", bound="Table[Any]")

_ROWS_AT_ONCE = 4096
_SIGNS = np.array(["", "+", "-"])  # by strand


class Table(Generic[Row]):
    """A result. Each field of its rows is also an attribute, as a NumPy column.

    Iterating gives named tuples, and a slice, a mask or an array of numbers gives another table.
    `+` joins two end to end. `notes` has the remarks that the command prints beside it. A pickle
    takes along the names in the rows, and nothing else of the index.

    >>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "TTATTA")])
    >>> hits = index.locate("TTA") + index.locate("GAT")
    >>> len(hits), hits[hits.start == 0].sample.tolist()
    (4, ['b', 'a'])
    """

    _genomes: NamedGenomes | None = None

    def __init__(
        self,
        layout: Layout,
        parts: Sequence[Callable[[], Columns]],
        genomes: NamedGenomes | None,
        notes: Iterable[str] = (),
    ) -> None:
        """Private. The rows come in one part or more, which `write` makes and drops in turn."""
        vars(self).update(_layout=layout, _parts=parts, _genomes=genomes, notes=list(notes))

    if TYPE_CHECKING:
        _layout: Layout
        _parts: Sequence[Callable[[], Columns]]
        notes: list[str]

    @cached_property
    def _columns(self) -> Columns:
        parts = [make() for make in self._parts]
        return parts[0] if len(parts) == 1 else Columns.joined(parts)

    def _in_parts(self) -> Iterable[Columns]:
        return [self._columns] if "_columns" in vars(self) else (make() for make in self._parts)

    def _shown(self) -> tuple[str, ...]:
        return (*self._layout.row_type._fields, *self._layout.extras)

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_") or name not in self._shown():
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return self._columns.values(name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self._shown():
            self._columns.by_name[name] = value
        else:
            vars(self)[name] = value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._shown()]

    def __getstate__(self) -> dict[str, Any]:
        return {"_layout": self._layout, "_columns": self._columns, "notes": self.notes}

    def __repr__(self) -> str:
        return f"<{self._layout.name or type(self).__name__}: {len(self):,} rows>"

    def __len__(self) -> int:
        return len(self._columns)

    def __iter__(self) -> Iterator[Row]:
        for first in range(0, len(self), _ROWS_AT_ONCE):
            yield from self._rows(slice(first, first + _ROWS_AT_ONCE))

    @overload
    def __getitem__(self, which: int) -> Row: ...
    @overload
    def __getitem__(self: Kind, which: slice | Array) -> Kind: ...
    def __getitem__(self, which: Any) -> Any:
        if isinstance(which, int | np.integer):
            return next(self._rows([which]))
        columns = self._columns.take(which)
        return type(self)(self._layout, [lambda: columns], self._genomes)

    def __add__(self: Kind, other: Kind) -> Kind:
        return Table.concat([self, other]) if isinstance(other, Table) else NotImplemented

    def _rows(self, which: Any) -> Iterator[Row]:
        fields = self._fields(self._layout.row_type._fields, which)
        return map(self._layout.row_type, *(column.tolist() for column in fields.values()))

    def _fields(self, names: Iterable[str], which: Any = None) -> dict[str, Array]:
        """Columns as rows show them."""
        fields = {name: self._columns.values(name, which) for name in names}
        if "strand" in fields:
            fields["strand"] = _SIGNS[fields["strand"]]
        return fields

    @staticmethod
    def concat(tables: Iterable[Kind]) -> Kind:
        """Join `tables` of one kind end to end. Rows keep their names, and their numbers too.

        Raises:
            QueryError: if there are none, or their columns differ.
        """
        parts = list(tables._every() if isinstance(tables, Stream) else tables)
        layouts = [table._layout for table in parts]
        kinds = {(own.row_type, own.cell_titles, "query_header" in own.titles) for own in layouts}
        if len(kinds) != 1:
            raise QueryError("only tables with the same columns can be joined, and at least one")
        layout = layouts[0]._replace(
            titles=max((layout.titles for layout in layouts), key=len),
            extras=max((layout.extras for layout in layouts), key=len),
        )
        origins = {(id(table._genomes), table._layout.is_circular) for table in parts}
        columns = Columns.joined([table._columns for table in parts])
        notes = [note for table in parts for note in table.notes]
        genomes = parts[0]._genomes if len(origins) == 1 else None
        return type(parts[0])(layout, [lambda: columns], genomes, notes)

    def to_pandas(self) -> "pandas.DataFrame":
        """The rows as a DataFrame.

        It also has `sequence` if there is such a column, and `query_name` if the queries came from
        `read_patterns`.

        Raises:
            ImportError: without pandas.
        """
        import pandas

        return pandas.DataFrame(self._fields(self._shown()))

    def write(
        self,
        file: "Destination",
        format: str = "tsv",
        *,
        header: bool = False,
        matched: bool = False,
        flank: int = 0,
    ) -> None:
        """Write what the command would, byte for byte. So a table's positions are 1-based.

        Args:
            file: a path, as for `open_output`, or an open file.
            format: "tsv", "csv" or "xlsx"; for hits and products also "bed"; for products and
                loci also "fasta".
            header: add a column with each sequence's whole header.
            matched: add a column with the letters of each row, and `flank` more on each side.

        Raises:
            QueryError: for a format or a column that this kind of table lacks.
            RlzidxError: if the file cannot be written, or a workbook cannot hold the table.
        """
        _write([self], file, format, header, matched, flank)


class Stream(Generic[Kind]):
    """An iterator of tables, which are found as they are asked for, so that memory stays bounded.

    `Table.concat` makes one table of them. `notes` gathers those of the tables so far.

    >>> rlzidx.build_from_records([("a", "GATTACA")]).iter_locate("TAC").write("hits.bed", "bed")
    >>> pathlib.Path("hits.bed").read_text().split()
    ['a', '3', '6', 'TAC', '0', '+']
    """

    def __init__(self, tables: Generator[Kind, None, None], skips_empty: bool = False) -> None:
        """Private. There is at least one table, though a loop may be spared those with no rows."""
        self._tables, self._skips_empty = tables, skips_empty
        self.notes: list[str] = []

    def __iter__(self) -> "Stream[Kind]":
        return self

    def __next__(self) -> Kind:
        return next(filter(len, self._every()) if self._skips_empty else self._every())

    def _every(self) -> Iterator[Kind]:
        for table in self._tables:
            self.notes += table.notes
            yield table

    def close(self) -> None:
        """Stop early."""
        self._tables.close()

    def write(self, file: "Destination", format: str = "tsv", **options: Any) -> None:
        """Write the tables as one. `file`, `format` and the `options` are as for `Table.write`."""
        _write(self._every(), file, format, **options)


def _write(
    tables: Iterable[Table[Any]], file: "Destination", format: str, *args: Any, **options: Any
) -> None:
    from rlzidx.results.writing import TableWriter, open_rows  # Late: a program may write nothing.

    with open_rows(file, format) as rows:
        writer = TableWriter(rows, format, *args, **options)
        for table in tables:
            for columns in table._in_parts():
                writer.add(table._layout, columns, table._genomes)
