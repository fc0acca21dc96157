"""The catalog: headers, lengths and samples of the sequences, read in place from the index file.

Nothing is decoded until it is asked for, and a name is found by binary search in a stored order,
so opening a catalog costs no Python object per record. docs/format.md lists the sections.
"""

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, SupportsIndex, overload

import numpy as np

from rlzidx.errors import IndexFileError, QueryError
from rlzidx.io import labels, name_warnings, samples
from rlzidx.io.index_file import Array, Sections
from rlzidx.io.samples import Source
from rlzidx.io.texts import Texts, decode, encode, first_word, narrowed, pack

_MODE_CODES = (None, *samples.MODES)
_CHOICES_SHOWN = 8
_NEIGHBOURS_COMPARED = 1000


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


class Catalog:
    """The "names." sections of an index. Sequences are numbered from 0 in input order."""

    def __init__(self, sections: Sections) -> None:
        self._sections = sections
        self._headers = _texts(sections, "header")
        self._samples = _texts(sections, "sample")
        self._inputs = _texts(sections, "input")
        count = len(self._headers)
        self.sample_count = len(self._samples)
        self._order = _numbers(sections, "order", count, below=count)
        self._sample_of = _numbers(sections, "sample_numbers", count, below=self.sample_count)
        self._label_forms = _numbers(sections, "label_forms", count, below=256)
        self._input_sizes = _numbers(sections, "input_sizes", len(self._inputs), below=count + 1)
        self.mode = _MODE_CODES[_numbers(sections, "mode", 1, below=len(_MODE_CODES))[0]]
        self.lengths = _read_only_int64(_numbers(sections, "lengths", count, below=2**62))
        if self.sample_count > count or self._input_sizes.sum() != count:
            raise IndexFileError("the index is damaged: its samples and sequences disagree")
        if self.lengths.sum(dtype=np.float64) >= 2**62:
            raise IndexFileError("the index is damaged: its sequences are impossibly long")
        self._found: dict[tuple[str, str | None], int] = {}

    def __len__(self) -> int:
        return len(self._headers)

    @property
    def sequences(self) -> SequenceList:
        # Not kept: a cycle would hold the file's mapping until the next garbage collection.
        return SequenceList(self)

    @cached_property
    def samples(self) -> list[str]:
        return [self.sample_name(number) for number in range(self.sample_count)]

    @cached_property
    def sample_numbers(self) -> Array:
        """The number of each sequence's sample."""
        return _read_only_int64(self._sample_of)

    def header(self, number: int) -> str:
        return decode(self._headers[number])

    def name(self, number: int) -> str:
        return decode(self._name_bytes(number))

    def __reduce__(self) -> tuple[type["Catalog"], tuple[Sections]]:
        """Results refer to their catalog, and workers send results back."""
        own = {name: array for name, array in self._sections.items() if name.startswith("names.")}
        return Catalog, (own,)

    def names(self) -> list[str]:
        return [self.name(number) for number in range(len(self))]

    def sample_name(self, sample_number: int) -> str:
        """An empty stored name stands for that of the sequence with the same number."""
        return decode(self._samples[sample_number]) or self.name(sample_number)

    def sample_of(self, number: int) -> str:
        return self.sample_name(self._sample_of.item(number))

    def label(self, number: int) -> str:
        """The spelling that `find` reads as this sequence and no other."""
        form = self._label_forms.item(number)
        return labels.spell(form, self.name(number), self.sample_of(number), number)

    def info(self, number: int) -> SequenceInfo:
        length = self.lengths.item(number)
        return SequenceInfo(self.sample_of(number), self.name(number), self.header(number), length)

    def sources(self) -> list[Source]:
        """What is remembered of the inputs, for naming samples again after an append."""
        stems = (decode(self._inputs[number]) for number in range(len(self._inputs)))
        return [
            Source(tuple(stem.split("/")) if stem else (), size)
            for stem, size in zip(stems, self._input_sizes.tolist(), strict=True)
        ]

    def numbers_of(self, sample: str) -> Array:
        """The numbers of a sample's sequences, ascending."""
        return np.flatnonzero(self._sample_of == self._sample_number(sample))

    def find(self, name_or_number: str | SupportsIndex, sample: str | None = None) -> int:
        """The number of the one sequence that is meant, or QueryError."""
        if not isinstance(name_or_number, str):
            return self._checked_number(name_or_number, sample)
        number = self._found.get((name_or_number, sample))
        if number is None:
            matches = self.matches(name_or_number, sample)
            if len(matches) == 0:
                raise self._unknown(name_or_number, sample)
            if len(matches) > 1:
                raise QueryError(
                    f"{name_or_number!r} is ambiguous: {len(matches):,} sequences have that name; "
                    f"choose from {self._choices(matches)}"
                )
            number = self._found[name_or_number, sample] = matches[0]
        return number

    def matches(self, text: str, sample: str | None = None) -> list[int]:
        """The sequences that `text` can mean: by name, or else name@#row, or else name@sample."""
        if (text, sample) in self._found:
            return [self._found[text, sample]]
        wanted = None if sample is None else self._sample_number(sample)
        for numbers in self._readings(text):
            if wanted is not None:
                numbers = numbers[self._sample_of[numbers] == wanted]
            if len(numbers):
                return sorted(numbers.tolist())
        return []

    def _readings(self, text: str) -> Iterator[Array]:
        yield self._named(text)
        name, at, qualifier = text.rpartition("@")
        if not at:
            return
        if row := labels.ROW.fullmatch(qualifier):
            number = int(row[1]) - 1
            if 0 <= number < len(self) and self.name(number) == name:
                yield np.array([number])
        found = []
        for name, sample in labels.splits(text):
            numbers = self._named(name)
            if len(numbers) and sample in self._number_of_sample:
                found.append(numbers[self._sample_of[numbers] == self._number_of_sample[sample]])
        if found:
            yield np.concatenate(found)

    def _name_bytes(self, number: int) -> bytes:
        return first_word(self._headers[number])

    def _sorted_name(self, place: int) -> bytes:
        return self._name_bytes(self._order.item(place))

    def _place(self, name: bytes) -> int:
        return bisect_left(range(len(self)), name, key=self._sorted_name)

    def _named(self, name: str) -> Array:
        wanted = encode(name)
        first = end = self._place(wanted)
        if first < len(self) and self._sorted_name(first) == wanted:
            end = bisect_right(range(len(self)), wanted, first, key=self._sorted_name)
        return self._order[first:end]

    @cached_property
    def _number_of_sample(self) -> dict[str, int]:
        return {self.sample_name(number): number for number in range(self.sample_count)}

    def _sample_number(self, sample: str) -> int:
        if sample not in self._number_of_sample:
            known = sorted(self._number_of_sample)
            near = known[_around(bisect_left(known, str(sample)))]
            raise QueryError(f"no sample is named {sample!r}{_suggestion(str(sample), near)}")
        return self._number_of_sample[sample]

    def _checked_number(self, given: SupportsIndex, sample: str | None) -> int:
        number = operator.index(given)
        if not -len(self) <= number < len(self):
            raise QueryError(f"no sequence number {number}: the index has {len(self):,}")
        if sample is not None and self._sample_of[number] != self._sample_number(sample):
            raise QueryError(f"sequence number {number} is not in sample {sample!r}")
        return number % len(self)

    def _choices(self, numbers: list[int]) -> str:
        shown = ", ".join(self.label(number) for number in numbers[:_CHOICES_SHOWN])
        hidden = len(numbers) - _CHOICES_SHOWN
        return f"{shown} and {hidden:,} more" if hidden > 0 else shown

    def _unknown(self, text: str, sample: str | None) -> QueryError:
        where = "" if sample is None else f" in sample {sample!r}"
        elsewhere = self.matches(text)
        if not elsewhere and "@" in text:
            elsewhere = self.matches(text.rpartition("@")[0])
        if elsewhere:
            hint = f"; did you mean {self._choices(elsewhere)}?"
        else:
            near = self._order[_around(self._place(encode(text)))].tolist()
            hint = _suggestion(text, [self.name(number) for number in near])
        return QueryError(f"no sequence is named {text!r}{where}{hint}")


def describe(
    headers: list[str],
    lengths: Array,
    inputs: list[tuple[str | None, int]],
    mode: str | None,
    previous: Catalog | None = None,
) -> Sections:
    """Make the sections of a catalog, and warn of names that will be awkward to use.

    `inputs` gives each input's path ("-" for standard input, None for memory) and its number of
    records. With `previous`, the arguments describe appended records and the result covers all.
    """
    samples.check_mode(mode)
    if not len(headers) == len(lengths) == sum(count for _, count in inputs):
        raise ValueError("headers, lengths and inputs count different numbers of records")
    sources = [samples.source_of(path, count) for path, count in inputs if count]
    if previous is not None:
        headers = [previous.header(number) for number in range(len(previous))] + headers
        lengths = np.concatenate([previous.lengths, np.asarray(lengths, np.int64)])
        sources = previous.sources() + sources
        mode = mode or previous.mode
    stored = [encode(header) for header in headers]
    keys = [first_word(header) for header in stored]
    names = [decode(key) for key in keys]
    grouping = samples.group(names, sources, mode)

    first_new = 0 if previous is None else len(previous)
    forms = labels.choose_forms(names, grouping)
    name_warnings.warn_of_awkward_names(names, sources, mode, grouping, forms, first_new)
    if previous is not None:
        name_warnings.warn_of_regrouping(names[:first_new], previous.sources(), sources, mode)

    own_samples = (
        b"" if sample == names[number] else encode(sample)
        for number, sample in enumerate(grouping.samples)
    )
    stems = (encode("/".join(source.parts)) for source in samples.shorten(sources, mode))
    sections = {
        "lengths": narrowed(lengths),
        "order": narrowed(sorted(range(len(keys)), key=keys.__getitem__)),
        "sample_numbers": narrowed(grouping.numbers),
        "label_forms": narrowed(forms),
        "input_sizes": narrowed([source.record_count for source in sources]),
        "mode": narrowed([_MODE_CODES.index(mode)]),
    }
    for kind, texts in ("header", stored), ("sample", own_samples), ("input", stems):
        sections[f"{kind}_text"], sections[f"{kind}_ends"] = pack(texts)
    return {f"names.{name}": array for name, array in sections.items()}


def _section(sections: Sections, name: str) -> Array:
    array = sections.get(f"names.{name}")
    if array is None or array.dtype.kind != "u":
        raise _bad_section(name)
    return array


def _numbers(sections: Sections, name: str, count: int, below: int) -> Array:
    array = _section(sections, name)
    if len(array) != count or (count and int(array.max()) >= below):
        raise _bad_section(name)
    return array


def _texts(sections: Sections, kind: str) -> Texts:
    try:
        return Texts(_section(sections, f"{kind}_text"), _section(sections, f"{kind}_ends"))
    except ValueError:
        raise _bad_section(f"{kind}_ends") from None


def _bad_section(name: str) -> IndexFileError:
    return IndexFileError(f"the index is damaged: section names.{name} is missing or malformed")


def _read_only_int64(array: Array) -> Array:
    wide = array.astype(np.int64)
    wide.flags.writeable = False
    return wide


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
