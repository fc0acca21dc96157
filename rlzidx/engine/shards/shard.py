"""One shard: what is known of it without opening it, and the few that are kept open."""

import os
import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rlzidx.engine.base import Origin
from rlzidx.engine.forms import naming_file
from rlzidx.engine.selection import Selection
from rlzidx.engine.single import Single
from rlzidx.errors import IndexFileError
from rlzidx.phrases._content import read_alphabet
from rlzidx.reference._alphabet import LETTER_OF_CODE
from rlzidx.runtime.arrays import Integers
from rlzidx.storage import index_file
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.catalog.joining import sequences_of
from rlzidx.storage.section_names import unknown_sections

# Each open shard holds a descriptor, and the pages of it that were read.
_MOST_OPEN, _MOST_BYTES = 24, 1 << 28
_UNPACKED_SIZE = 10  # times that of a packed file
_FACTS = "names.", "letters.alphabet"


class _Open:
    """The shards that this process used last."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._items: OrderedDict[object, tuple[Any, int]] = OrderedDict()
        self.checked: set[tuple[object, ...]] = set()  # files that have passed their checksums

    def get(self, key: object, make: Callable[[], tuple[Any, int]]) -> Any:
        """`make` gives the item and its size."""
        with self._lock:
            found = self._items.pop(key, None)
            self._trim()
        found = found or make()
        with self._lock:
            self._items[key] = found
        return found[0]

    def _trim(self) -> None:
        items = self._items
        while len(items) >= _MOST_OPEN or sum(size for _, size in items.values()) > _MOST_BYTES:
            items.popitem(last=False)

    def clear(self) -> None:
        self._items = OrderedDict()


_open = _Open()


def close_shards() -> None:
    _open.clear()


class Handle(NamedTuple):
    """All that a worker needs to answer for a shard."""

    source: Origin | Single  # the latter until an edit is saved
    chosen: Integers | None = None  # its samples that count, if not all do

    def whole(self) -> Single:
        source = self.source
        if isinstance(source, Single):
            return source
        engine: Single = _open.get(source, lambda: _opened(source))
        return engine

    def engine(self) -> Single | Selection:
        source, chosen = self
        if chosen is None:
            return self.whole()
        if isinstance(source, Single):
            return Selection(source, chosen)
        engine: Selection = _open.get(
            (source, chosen.tobytes()),
            lambda: (Selection(whole := self.whole(), chosen), _size_of(whole)),
        )
        return engine

    def names(self) -> tuple[Catalog, Integers]:
        """The catalog of the whole file, and its sequences that count."""
        source = self.source
        if isinstance(source, Single):
            catalog = source.catalog
        else:  # An older file is not converted for the sake of its names.
            catalog = _open.get(source[:2], lambda: (_catalog_of(source), 0))
        if self.chosen is None:
            return catalog, np.arange(len(catalog))
        return catalog, sequences_of(catalog.sample_numbers, self.chosen)[0]


def _read(origin: Origin, check_sums: bool) -> index_file.IndexFile:
    file = index_file.read(origin.path, check_sums)
    if file.digest != origin.digest:
        raise IndexFileError(f"{origin.path}: the shard has changed since its folder was loaded")
    return file


def _opened(origin: Origin) -> tuple[Single, int]:
    try:
        status = os.stat(origin.path)
    except OSError as error:
        raise IndexFileError(f"{origin.path}: cannot read the shard: {error.strerror}") from None
    state = origin, status.st_ino, status.st_mtime_ns
    file = _read(origin, origin.check_sums and state not in _open.checked)
    _open.checked.add(state)
    with naming_file(origin.path):
        engine = Single(file.sections, file.path)
    engine.name, engine.origin = origin.path, origin
    return engine, _size_of(engine)


def _size_of(engine: Single) -> int:
    return index_file.file_size(engine.sections) * (_UNPACKED_SIZE if engine.is_packed else 1)


def _catalog_of(origin: Origin) -> Catalog:
    file = _read(origin, False)
    return Handle(origin).whole().catalog if file.version == 1 else Catalog(file.sections)


class Shard(NamedTuple):
    file: str  # its name in the folder
    handle: Handle
    samples: list[str]
    lengths: Integers
    sample_numbers: Integers
    alphabet: str
    is_protein: bool
    unknown_sections: tuple[str, ...]
    is_old: bool = False  # in format
    is_changed: bool = True  # from its file

    @classmethod
    def of_engine(cls, file: str, engine: Single) -> "Shard":
        return cls(
            file,
            Handle(engine),
            engine.catalog.samples,
            engine.lengths,
            engine.sample_numbers,
            engine.alphabet,
            engine.is_protein,
            engine.unknown_sections,
        )

    @classmethod
    def of_file(cls, name: str, path: str, check_sums: bool) -> "Shard":
        """Only its names are read. Whoever searches it checks the rest."""
        file = index_file.read(path, False, _FACTS)
        origin = Origin(
            file.path, file.digest, index_file.PACKED_SIZES in file.sections, check_sums
        )
        with naming_file(path):
            sections = Handle(origin).whole().sections if file.version == 1 else file.sections
            catalog, (codes, is_protein) = Catalog(sections), read_alphabet(sections)
            return cls(
                name,
                Handle(origin),
                catalog.samples,
                catalog.lengths,
                catalog.sample_numbers,
                codes.translate(LETTER_OF_CODE).decode(),
                is_protein,
                tuple(sorted(unknown_sections(file.sections))),
                file.version < index_file.FORMAT_VERSION,
                False,
            )

    @property
    def is_packed(self) -> bool:
        return self.handle.source.is_packed

    def selected(self, chosen: Integers) -> "Shard":
        if len(chosen) == len(self.samples):
            return self
        sequences, numbers = sequences_of(self.sample_numbers, chosen)
        source, earlier = self.handle
        return self._replace(
            handle=Handle(source, chosen if earlier is None else earlier[chosen]),
            samples=[self.samples[number] for number in chosen.tolist()],
            lengths=self.lengths[sequences],
            sample_numbers=numbers,
            is_changed=True,
        )

    def own_index(self, threads: int | None) -> Single:
        """With just its samples, under their present names."""
        from rlzidx.engine.merging import check_editable, merged, with_samples

        engine = self.handle.engine()
        if isinstance(engine, Selection):
            check_editable(engine)
            engine = merged([engine], threads)
        return with_samples(engine, self.samples)
