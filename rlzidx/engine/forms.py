"""The two forms that a collection is held in. Each gives its letters, and a store to search."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from rlzidx.errors import IndexFileError
from rlzidx.phrases._content import Content
from rlzidx.phrases._store import Store
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.index_file import Sections


class Unpacked:
    """An index, which is searched where it lies."""

    def __init__(self, sections: Sections, catalog: Catalog) -> None:
        self.facts = self._store = _checked_store(sections, catalog)

    def content(self) -> Content:
        return self._store

    def store(self, threads: int | None) -> Store:
        return self._store


class Packed:
    """Its letters are decoded, and its store derived, only when first wanted."""

    def __init__(self, sections: Sections, catalog: Catalog, path: str | None) -> None:
        from rlzidx.packed.archive import Archive

        self.facts = self._archive = Archive(sections, catalog)
        self._catalog, self._path = catalog, path
        self._deriving = threading.Lock()
        self._store: Store | None = None

    def content(self) -> Content:
        with naming_file(self._path):
            return self._archive.content

    def store(self, threads: int | None) -> Store:
        from rlzidx.construction import jobs

        with self._deriving, naming_file(self._path):
            if self._store is None:
                lengths = self._catalog.lengths
                sections = jobs.unpacked(self._archive, lengths, threads, has_terminal())
                self._store = _checked_store(
                    sections | self._catalog.lookup_sections(), self._catalog
                )
            return self._store


def _checked_store(sections: Sections, catalog: Catalog) -> Store:
    store = Store(sections)
    if store.sequence_count != len(catalog) or store.sizes()["N"] != catalog.lengths.sum():
        raise IndexFileError("the index is damaged: its names and its phrases disagree")
    return store


@contextmanager
def naming_file(path: str | None) -> Iterator[None]:
    try:
        yield
    except IndexFileError as error:
        raise error if path is None else IndexFileError(f"{path}: {error}") from None


def has_terminal() -> bool:
    """Deriving an index comes unasked and may take a while, so it shows a bar to anyone there."""
    return sys.stderr is not None and sys.stderr.isatty()
