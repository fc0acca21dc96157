"""What a table holds: named columns of numbers or of texts, each made when it is first read."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from rlzidx.runtime.arrays import Array
from rlzidx.storage.texts import Texts, splice

Lookup = Callable[[Array], Texts]  # from ascending numbers to their texts
NOTHING = -1


class Words:
    """A column of texts, held as their numbers. NOTHING is "" in a row, and "." in a file.

    With a `Lookup` for `texts`, only the names that are read are ever unpacked.
    """

    def __init__(self, numbers: Array, texts: Texts | Lookup) -> None:
        self.numbers, self.texts = numbers, texts

    @classmethod
    def listing(cls, texts: Sequence[str] | Texts) -> "Words":
        return cls(np.arange(len(texts)), texts if isinstance(texts, Texts) else Texts(texts))

    @classmethod
    def or_nothing(cls, texts: Sequence[str]) -> "Words":
        """As `listing`, with NOTHING for each empty text."""
        listed = cls.listing(texts)
        return cls(np.where(list(map(bool, texts)), listed.numbers, NOTHING), listed.texts)

    @classmethod
    def repeating(cls, text: str, count: int) -> "Words":
        return cls(np.zeros(count, np.int8), Texts([text]))

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, which: Any) -> "Words":
        return Words(self.numbers[which], self.texts)

    def __reduce__(self) -> tuple[Any, ...]:
        numbers, texts = self.compacted()
        return Words, (numbers.astype(np.min_scalar_type(-1 - len(texts))), texts)

    def compacted(self) -> tuple[Array, Texts]:
        """The same column, with only the texts that it uses."""
        distinct, numbers = np.unique(self.numbers, return_inverse=True)
        used = distinct[distinct != NOTHING].astype(np.int64)
        texts = splice((self.texts, used)) if isinstance(self.texts, Texts) else self.texts(used)
        return numbers.reshape(self.numbers.shape) - (len(distinct) - len(used)), texts

    @cached_property
    def strings(self) -> Array:
        numbers, texts = self.compacted()
        strings: Array = np.array([*texts.strings(), ""], object)[numbers]
        return strings


Column = Array | Words


class Columns:
    """Of equal length. A function stands for the column that it returns."""

    def __init__(self, **columns: Column | Callable[[], Column]) -> None:
        self.by_name = columns

    def __len__(self) -> int:
        return len(self[next(iter(self.by_name))])

    def __getitem__(self, name: str) -> Any:
        column = self.by_name[name]
        if callable(column):
            column = self.by_name[name] = column()
        return column

    def __getstate__(self) -> dict[str, Any]:
        return {"by_name": {name: self[name] for name in self.by_name}}

    def values(self, name: str, which: Any = None) -> Array:
        """A column as an array, whole or in part."""
        column = self[name] if which is None else self[name][which]
        values: Array = column.strings if isinstance(column, Words) else column
        return values

    def take(self, which: Any) -> "Columns":
        return Columns(**{name: self[name][which] for name in self.by_name})

    def in_slices(self, size: int) -> Iterator["Columns"]:
        """Views of so many rows each. Unlike `take`, this makes no column that is not read."""
        for first in range(0, len(self), size):
            rows = slice(first, first + size)
            yield Columns(**{name: partial(self._part, name, rows) for name in self.by_name})

    def _part(self, name: str, rows: slice) -> Any:
        return self[name][rows]

    @classmethod
    def joined(cls, parts: Sequence["Columns"]) -> "Columns":
        return cls(**{name: _joined([part[name] for part in parts]) for name in parts[0].by_name})


def _joined(columns: list[Any]) -> Column:
    if not isinstance(columns[0], Words):
        return np.concatenate(columns)
    if all(words.texts == columns[0].texts for words in columns):
        return Words(np.concatenate([words.numbers for words in columns]), columns[0].texts)
    pieces, texts = [], Texts()
    for numbers, own in map(Words.compacted, columns):
        pieces.append(np.where(numbers == NOTHING, NOTHING, numbers + len(texts)))
        texts.extend(own)
    return Words(np.concatenate(pieces), texts)
