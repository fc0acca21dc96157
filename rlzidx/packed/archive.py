"""The sections of a packed file: making them from an index, and reading them."""

from functools import cached_property

import numpy as np

from rlzidx.errors import IndexFileError
from rlzidx.packed._coding import STREAMS, decode_paths, encode_paths
from rlzidx.packed._paths import trace_paths
from rlzidx.packed._reading import PathContent
from rlzidx.packed.streams import damaged, decode_stream, encode_stream, stream_length
from rlzidx.phrases._content import read_alphabet
from rlzidx.phrases._store import Store
from rlzidx.reference._text import checked_text, length_of_text
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.resources import require_memory
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.catalog.lookup import LOOKUP_SECTIONS
from rlzidx.storage.index_file import PACKED_SIZES, Sections
from rlzidx.storage.section_names import unknown_sections
from rlzidx.succinct._elias_fano import encode_ascending, read_ascending
from rlzidx.succinct._words import Reader, join

_AS_THEY_ARE = ("names.", "dictionary.text", "dictionary.deferred", "letters.alphabet")
_LETTER_TRACTS = ("case", "uracil")
_MOST_LETTERS = 1 << 46
_BYTES_PER_USE = 16
_BYTES_PER_NUMBER = 32  # of a stream, while it is decoded; a new junction has several
_SMALL = 1 << 26  # bytes, for which there is no need to ask how much memory there is


def pack(store: Store) -> Sections:
    _, _, sources, lengths = store.phrase_columns()
    paths = trace_paths(store.dictionary, sources, lengths, store.phrase_sequence()[0])
    numbers, literals, use_count = encode_paths(paths)
    streams: Sections = {**numbers, "literals": literals}
    for name in _LETTER_TRACTS:
        edges = read_ascending(Reader.of(store.sections, f"letters.{name}"))
        streams[name] = np.diff(edges, prepend=0)
    sizes = store.sizes()
    return {
        **kept_sections(store.sections),
        **{f"packed.{name}": encode_stream(values) for name, values in streams.items()},
        PACKED_SIZES: join(use_count, sizes["r"], sizes["d"], sizes["runs"]),
    }


def kept_sections(sections: Sections) -> Sections:
    """Those that an index and its packed form have in common."""
    common = {
        name: array
        for name, array in sections.items()
        if name.startswith(_AS_THEY_ARE) and name not in LOOKUP_SECTIONS
    }
    return common | unknown_sections(sections)


class Archive:
    """A packed file. Its paths are decoded when letters are first wanted."""

    def __init__(self, sections: Sections, catalog: Catalog) -> None:
        self.sections, self._lengths = sections, catalog.lengths
        self.alphabet, self.is_protein = read_alphabet(sections)
        reader = Reader.of(sections, PACKED_SIZES)
        self._use_count, phrases, distinct, runs = (reader.next_number() for _ in range(4))
        letters = int(self._lengths.sum())
        # Each use but a sequence's last is followed by a letter or more.
        reader.check(0 < len(catalog) <= self._use_count <= letters + len(catalog) < _MOST_LETTERS)
        reader.check(distinct <= phrases <= letters and runs <= phrases + len(catalog) + 1)
        stored = Reader.of(sections, "dictionary.text").next_number()
        if stored > 32 * len(sections["dictionary.text"]):
            raise damaged("dictionary.text")
        self._sizes = {"n": stored, "N": letters, "r": phrases, "d": distinct, "runs": runs}
        names = (*STREAMS, *_LETTER_TRACTS, "literals")
        self._number_count = sum(stream_length(sections, f"packed.{name}") for name in names)

    def sizes(self) -> dict[str, int]:
        return dict(self._sizes)

    @cached_property
    def content(self) -> PathContent:
        _check_room(_BYTES_PER_NUMBER * self._number_count)
        numbers = {name: decode_stream(self.sections, f"packed.{name}") for name in STREAMS}
        # The streams must bear out the number of uses before room is taken for those.
        spans = numbers["spans"].sum(dtype=np.float64) + len(numbers["spans"])
        if spans + len(numbers["lengths"]) != self._use_count:
            raise damaged(PACKED_SIZES)
        _check_room(_BYTES_PER_USE * self._use_count)
        literals = decode_stream(self.sections, "packed.literals")
        if not np.isin(literals, list(self.alphabet)).all():
            raise damaged("packed.literals")
        sections = checked_text(Reader.of(self.sections, "dictionary.text"))
        paths = decode_paths(
            numbers,
            literals.astype(np.uint8),
            self._use_count,
            self._lengths,
            length_of_text(sections),
        )
        if paths is None:
            raise IndexFileError("the index is damaged: its packed sequences do not add up")
        sections["letters.alphabet"] = self.sections["letters.alphabet"]
        for name in _LETTER_TRACTS:
            sections[f"letters.{name}"] = encode_ascending(self._edges(f"packed.{name}"))
        return PathContent(sections, paths, self._lengths)

    def _edges(self, name: str) -> Integers:
        steps = decode_stream(self.sections, name)
        if len(steps) % 2 or steps.sum(dtype=np.float64) >= self._sizes["N"] + len(self._lengths):
            raise damaged(name)
        return np.cumsum(steps)


def _check_room(size: int) -> None:
    if size > _SMALL:
        require_memory(size, "reading this packed file", "it may be damaged, if that is absurd")
