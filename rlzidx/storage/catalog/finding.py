"""Tell which sequence or sample a user means, and what they may have meant if there is none."""

import operator
import re
from bisect import bisect_left
from collections.abc import Iterator
from typing import Protocol, SupportsIndex

import numpy as np

from rlzidx.errors import QueryError
from rlzidx.runtime.arrays import Array
from rlzidx.storage._columns import Column
from rlzidx.storage.catalog import labels, lookup
from rlzidx.storage.texts import Texts, encode

_CHOICES_SHOWN = 8
_SHORTEST_IN_HEADER = 4
_NEIGHBOURS_COMPARED = 1000


class Names(Protocol):
    """What a Finder reads of a catalog."""

    sample_count: int

    @property
    def sample_numbers(self) -> Array: ...
    def __len__(self) -> int: ...
    def name(self, number: int) -> str: ...
    def stored_name(self, number: int) -> bytes: ...
    def header(self, number: int) -> str: ...
    def label(self, number: int) -> str: ...
    def name_texts(self, numbers: Array) -> Texts: ...
    def header_texts(self, numbers: Array) -> Texts: ...
    def sample_name_texts(self, sample_numbers: Array) -> Texts: ...


class Finder:
    """Serves one catalog, which each call passes: to keep it would make a reference cycle."""

    def __init__(self, buckets: Column, entries: Column) -> None:
        self._buckets, self._entries = buckets, entries
        # Made when first needed.
        self._number_of_sample: dict[str, int] | None = None
        self._by_header: dict[bytes, list[int]] | None = None
        self._sorted_names: Texts | None = None

    def only_match(self, catalog: Names, text: str, sample: str | None) -> int:
        matches = self.matches(catalog, text, sample)
        if len(matches) == 0:
            raise self._unknown(catalog, text, sample)
        if len(matches) > 1:
            raise QueryError(
                f"{text!r} is ambiguous: {len(matches):,} sequences have that name; "
                f"choose from {_choices(catalog, matches)}"
            )
        return matches[0]

    def matches(
        self, catalog: Names, text: str, sample: str | None, by_header: bool = True
    ) -> list[int]:
        wanted = None if sample is None else self.sample_number(catalog, sample)
        for reading in self._readings(catalog, text):
            found = []
            for name, numbers in reading:
                # The sample is compared first, which unpacks nothing: every genome has a chr1.
                if wanted is not None:
                    numbers = numbers[catalog.sample_numbers[numbers] == wanted]
                found += [n for n in numbers.tolist() if catalog.stored_name(n) == name]
            if found:
                return sorted(found)
        found = self._with_header(catalog, text.removeprefix(">")) if by_header else []
        return [n for n in found if wanted is None or catalog.sample_numbers[n] == wanted]

    def _with_header(self, catalog: Names, header: str) -> list[int]:
        """The sequences that have this whole header. Only here are all the headers unpacked."""
        if self._by_header is None:
            by_header: dict[bytes, list[int]] = {}
            for number, stored in enumerate(catalog.header_texts(np.arange(len(catalog)))):
                by_header.setdefault(stored, []).append(number)
            self._by_header = by_header
        return self._by_header.get(encode(header), [])

    def sample_number(self, catalog: Names, sample: str) -> int:
        number = self._sample_numbers(catalog).get(sample)
        if number is None:
            known = sorted(self._sample_numbers(catalog))
            near = known[_around(bisect_left(known, str(sample)))]
            raise QueryError(f"no sample is named {sample!r}{_suggestion(str(sample), near)}")
        return number

    def checked_number(self, catalog: Names, given: SupportsIndex, sample: str | None) -> int:
        number, count = operator.index(given), len(catalog)
        if not -count <= number < count:
            raise QueryError(f"no sequence number {number}: the index has {count:,}")
        if sample is not None:
            wanted = self.sample_number(catalog, sample)
            if catalog.sample_numbers[number] != wanted:
                raise QueryError(f"sequence number {number} is not in sample {sample!r}")
        return number % count

    def _readings(self, catalog: Names, text: str) -> Iterator[list[tuple[bytes, Array]]]:
        """The ways to read `text`, best first. Each has names, and sequences that may bear them."""
        yield [self._candidates(text)]
        name, at, qualifier = text.rpartition("@")
        if not at:
            return
        if (row := labels.ROW.fullmatch(qualifier)) and 1 <= int(row[1]) <= len(catalog):
            yield [(encode(name), np.array([int(row[1]) - 1]))]
        reading = []
        for name, sample in labels.cuts(text):
            stored, numbers = self._candidates(name)
            if len(numbers) and (wanted := self._sample_numbers(catalog).get(sample)) is not None:
                reading.append((stored, numbers[catalog.sample_numbers[numbers] == wanted]))
        yield reading

    def _candidates(self, name: str) -> tuple[bytes, Array]:
        stored = encode(name)
        return stored, lookup.candidates(self._buckets, self._entries, stored)

    def _sample_numbers(self, catalog: Names) -> dict[str, int]:
        if self._number_of_sample is None:
            names = catalog.sample_name_texts(np.arange(catalog.sample_count)).strings()
            self._number_of_sample = {name: number for number, name in enumerate(names)}
        return self._number_of_sample

    def _unknown(self, catalog: Names, text: str, sample: str | None) -> QueryError:
        where = "" if sample is None else f" in sample {sample!r}"
        elsewhere = self.matches(catalog, text, None)
        if not elsewhere and "@" in text:
            elsewhere = self.matches(catalog, text.rpartition("@")[0], None)
        if elsewhere:
            hint = f"; did you mean {_choices(catalog, elsewhere)}?"
        else:
            hint = _header_hint(catalog, text) or _suggestion(text, self._names_near(catalog, text))
        return QueryError(f"no sequence is named {text!r}{where}{hint}")

    def _names_near(self, catalog: Names, text: str) -> list[str]:
        if self._sorted_names is None:
            self._sorted_names = Texts(sorted(catalog.name_texts(np.arange(len(catalog)))))
        names = self._sorted_names
        return names[_around(bisect_left(names, encode(text)))].strings()


def _choices(catalog: Names, numbers: list[int]) -> str:
    shown = ", ".join(catalog.label(number) for number in numbers[:_CHOICES_SHOWN])
    hidden = len(numbers) - _CHOICES_SHOWN
    return f"{shown} and {hidden:,} more" if hidden > 0 else shown


def _header_hint(catalog: Names, text: str) -> str:
    """Suggest a record that has the text in its header, outside its name, best as a whole word."""
    if len(text) < _SHORTEST_IN_HEADER:
        return ""
    headers = catalog.header_texts(np.arange(len(catalog)))
    numbers = np.flatnonzero(headers.containing(encode(text)))[:_NEIGHBOURS_COMPARED].tolist()
    word = re.compile(rf"(?<![^\W_]){re.escape(text)}(?![^\W_])")
    numbers = [number for number in numbers if word.search(catalog.header(number))] or numbers
    if not numbers or any(text in catalog.name(number) for number in numbers[:_CHOICES_SHOWN]):
        return ""
    others = (
        f", or {len(numbers) - 1:,} more with that in their headers" if len(numbers) > 1 else ""
    )
    return (
        f"; did you mean {catalog.label(numbers[0])} ({catalog.header(numbers[0])!r:.200}){others}?"
    )


def _around(place: int) -> slice:
    """Comparing with every name of a large collection would take seconds."""
    return slice(max(place - _NEIGHBOURS_COMPARED, 0), place + _NEIGHBOURS_COMPARED)


def _suggestion(text: str, candidates: list[str]) -> str:
    from difflib import get_close_matches

    by_folded = {candidate.casefold(): candidate for candidate in candidates if candidate}
    folded = text.casefold()
    # An accession is often typed without the version or the database prefix around it.
    close = [key for key in by_folded if key == folded or (len(folded) > 3 and folded in key)]
    close = sorted(close, key=len)[:3] + get_close_matches(folded, by_folded)
    shown = [by_folded[key] for key in dict.fromkeys(close)][:3]
    return f"; did you mean {', '.join(shown)}?" if shown else ""
