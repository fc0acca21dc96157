"""The sequences of a catalog as users see them: a read-only list of tuples."""

import operator
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, overload

if TYPE_CHECKING:
    from rlzidx.storage.catalog.reader import Catalog


class SequenceInfo(NamedTuple):
    """One sequence of an index. `description` is the whole header, name included.

    >>> rlzidx.build_from_records([("chr1 a tiny one", "ACGT")]).sequences[0]
    SequenceInfo(sample='chr1', name='chr1', description='chr1 a tiny one', length=4)
    """

    sample: str
    name: str
    description: str
    length: int


class SequenceList(Sequence[SequenceInfo]):
    """A read-only list of SequenceInfo whose items are made on demand."""

    def __init__(self, catalog: "Catalog") -> None:
        self._catalog = catalog

    def __len__(self) -> int:
        return len(self._catalog)

    @overload
    def __getitem__(self, which: int) -> SequenceInfo: ...
    @overload
    def __getitem__(self, which: slice) -> list[SequenceInfo]: ...
    def __getitem__(self, which: int | slice) -> SequenceInfo | list[SequenceInfo]:
        if isinstance(which, slice):
            return [self._catalog.info(number) for number in range(len(self))[which]]
        if not -len(self) <= operator.index(which) < len(self):
            raise IndexError(f"no sequence number {which}: the index has {len(self):,}")
        return self._catalog.info(operator.index(which) % len(self))

    def __iter__(self) -> Iterator[SequenceInfo]:
        return map(self._catalog.info, range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SequenceList | list):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def __repr__(self) -> str:
        more = f", ... {len(self) - 3:,} more" if len(self) > 3 else ""
        return f"[{', '.join(map(repr, self[:3]))}{more}]"
