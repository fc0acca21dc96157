"""The catalog's sections, read in place.

Opening one makes no Python object per record and unpacks no string. Each method that reads one
string has a twin that ends in `_texts` and reads many, at a small part of the cost for each.
"""

from functools import cached_property
from typing import TYPE_CHECKING, SupportsIndex

import numpy as np

from rlzidx.errors import IndexFileError
from rlzidx.runtime.arrays import Array
from rlzidx.storage._columns import Column, damaged_section
from rlzidx.storage.catalog.blocks import BlockedTexts
from rlzidx.storage.index_file import PACKED_SIZES, Sections
from rlzidx.storage.samples import MODE_CODES, Provenance
from rlzidx.storage.texts import Texts, constant, decode, splice, whole

if TYPE_CHECKING:
    from rlzidx.storage.catalog.finding import Finder

PINNED = "names.pinned"


class Catalog:
    """The "names." sections of an index. Sequences are numbered from 0 in input order.

    Any method may raise IndexFileError, since a damaged block shows only when it is unpacked.
    """

    def __init__(self, sections: Sections) -> None:
        self._sections = {name: sections[name] for name in sections if name.startswith("names.")}
        # A header is its *front*, which ends with its name, and then its tail.
        self.fronts, self.tails = self._texts("heads"), self._texts("tails")
        self._samples, self._inputs = self._texts("samples"), self._texts("inputs")
        count, self.sample_count = len(self.fronts), len(self._samples)
        if PACKED_SIZES not in sections:
            self._lookup_columns()
        if len(self.tails) != count or max(self.sample_count, len(self._inputs)) > count:
            raise IndexFileError("the index is damaged: its samples and sequences disagree")
        self._sample_of = self._column("sample_numbers", count, below=self.sample_count)
        self._starts = self._column("starts", count) if "names.starts" in sections else None
        self._label_forms = self._column("label_forms", count, below=256)
        self._input_sizes = self._column("input_sizes", len(self._inputs), below=count + 1)
        self.is_pinned = PINNED in sections  # see `joining`
        self._mode = MODE_CODES[self._column("mode", 1, below=len(MODE_CODES))[0]]
        self.lengths = _read_only(self._column("lengths", count).values())
        if self._input_sizes.values().sum() != count:
            raise IndexFileError("the index is damaged: its inputs and sequences disagree")
        if self.lengths.sum(dtype=np.float64) >= 2**62:
            raise IndexFileError("the index is damaged: its sequences are impossibly long")
        self._found: dict[tuple[str, str | None], int] = {}

    def __len__(self) -> int:
        return len(self.lengths)

    def check(self) -> None:
        """Raise IndexFileError unless every stored string can be read."""
        for texts in self.fronts, self.tails, self._samples, self._inputs:
            texts.check()

    # One sequence or sample

    def header(self, number: int) -> str:
        return decode(self.fronts[number] + self.tails[number])

    def name(self, number: int) -> str:
        return decode(self.stored_name(number))

    def stored_name(self, number: int) -> bytes:
        return self.fronts[number][0 if self._starts is None else self._starts[number] :]

    def sample_name(self, sample_number: int) -> str:
        """An empty stored name stands for that of the sequence with the same number."""
        return decode(self._samples[sample_number]) or self.name(sample_number)

    def sample_of(self, number: int) -> str:
        return self.sample_name(self._sample_of[number])

    def label(self, number: int) -> str:
        """The spelling that `find` reads as this sequence and no other."""
        form, name = self._label_forms[number], self.name(number)
        if form == 0:
            return name
        from rlzidx.storage.catalog import labels

        return labels.spell(form, name, self.sample_of(number), number)

    # Many at once

    def header_texts(self, numbers: Array, after_name: bytes = b"") -> Texts:
        fronts, tails = self.fronts.take(numbers), self.tails.take(numbers)
        return splice(whole(fronts), constant(after_name, len(numbers)), whole(tails))

    def name_texts(self, numbers: Array) -> Texts:
        fronts = self.fronts.take(numbers)
        if self._starts is None:
            return fronts
        from rlzidx.storage._names import split_texts

        return split_texts(fronts, self.name_starts[numbers])[1]

    def sample_name_texts(self, sample_numbers: Array) -> Texts:
        stored = self._samples.take(sample_numbers)
        if stored.nbytes == 0:
            return self.name_texts(sample_numbers)
        is_empty = stored.sizes() == 0
        if not is_empty.any():
            return stored
        names = self.name_texts(sample_numbers[is_empty])
        return splice(whole(stored), (names, np.where(is_empty, is_empty.cumsum() - 1, -1)))

    def sample_of_texts(self, numbers: Array) -> Texts:
        return self.sample_name_texts(self.sample_numbers[numbers])

    def label_texts(self, numbers: Array) -> Texts:
        from rlzidx.storage.catalog import labels

        names, samples = self.name_texts(numbers), self.sample_of_texts(numbers)
        return labels.spell_all(self._label_form_array[numbers], names, samples, numbers)

    # All of them

    @cached_property
    def samples(self) -> list[str]:
        return self.sample_name_texts(np.arange(self.sample_count)).strings()

    @cached_property
    def sample_numbers(self) -> Array:
        """The number of each sequence's sample."""
        return _read_only(self._sample_of.values())

    @cached_property
    def name_starts(self) -> Array:
        """The byte at which each name starts in its header."""
        return np.zeros(len(self), np.int64) if self._starts is None else self._starts.values()

    @property
    def mode(self) -> str | None:
        return self._mode

    @property
    def sample_regexp(self) -> str | None:
        stored = self._sections.get("names.sample_regexp")
        return None if stored is None else decode(stored.tobytes())

    def provenances(self) -> list[Provenance]:
        """What is remembered of the inputs, for naming samples again after an append."""
        stems = self._inputs.take(np.arange(len(self._inputs))).strings()
        return list(map(Provenance.of_stem, stems, self._input_sizes.values().tolist()))

    # By name

    def find(self, name_or_number: str | SupportsIndex, sample: str | None = None) -> int:
        """The number of the one sequence that is meant, or QueryError."""
        if not isinstance(name_or_number, str):
            return self._finder.checked_number(self, name_or_number, sample)
        number = self._found.get((name_or_number, sample))
        if number is None:
            number = self._finder.only_match(self, name_or_number, sample)
            self._found[name_or_number, sample] = number
        return number

    def matches(self, text: str, sample: str | None = None, by_header: bool = True) -> list[int]:
        """The sequences that `text` can mean: by name, name@#row, name@sample or whole header."""
        if (text, sample) in self._found:
            return [self._found[text, sample]]
        return self._finder.matches(self, text, sample, by_header)

    def numbers_of(self, sample: str) -> Array:
        """The numbers of a sample's sequences, ascending."""
        return np.flatnonzero(self.sample_numbers == self._finder.sample_number(self, sample))

    @cached_property
    def _finder(self) -> "Finder":
        from rlzidx.storage.catalog.finding import Finder

        self._sections |= self.lookup_sections()
        return Finder(*self._lookup_columns())

    def lookup_sections(self) -> Sections:
        """Those that find a name. A packed file leaves them out, as they follow from the names."""
        from rlzidx.storage.catalog.lookup import LOOKUP_SECTIONS, encode_lookup

        if all(name in self._sections for name in LOOKUP_SECTIONS):
            return {name: self._sections[name] for name in LOOKUP_SECTIONS}
        made = encode_lookup(self.name_texts(np.arange(len(self))))
        return dict(zip(LOOKUP_SECTIONS, made, strict=True))

    def _lookup_columns(self) -> tuple[Column, Column]:
        count = len(self.fronts)
        entries, buckets = self._column("entries", count), self._column("buckets")
        # Other columns can claim any number of rows in no space, but entries all differ.
        if count > 64 * entries.word_count or not 2 <= len(buckets) <= count + 2:
            raise damaged_section("entries")
        return buckets, entries

    @cached_property
    def _label_form_array(self) -> Array:
        return self._label_forms.values().astype(np.uint8)

    def _texts(self, name: str) -> BlockedTexts:
        return BlockedTexts(self._sections.get(f"names.{name}"), name)

    def _column(self, name: str, rows: int | None = None, below: int | None = None) -> Column:
        words = self._sections.get(f"names.{name}")
        column = Column(words, name)
        if words is None or len(words) != column.word_count or rows not in (None, len(column)):
            raise damaged_section(name)
        if below is not None and not column.all_below(below):
            raise damaged_section(name)
        return column


def _read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array
