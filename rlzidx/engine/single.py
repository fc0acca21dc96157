"""Private: what stands behind an `Index`. The command line reaches an index through the two.

An engine holds the sections of an index or of a packed file. The catalog is always at hand. From a
packed file the letters are decoded, and the search structures derived, only when first wanted.
"""

import operator
import os
import sys
import threading
import warnings
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from rlzidx.errors import IndexFileError, QueryError, RlzidxWarning
from rlzidx.phrases._content import Content
from rlzidx.phrases._store import Store
from rlzidx.reference._alphabet import COMPLEMENT_OF_LETTER, LETTER_OF_CODE
from rlzidx.runtime.paths import FilePath
from rlzidx.search.flanks import with_flanks
from rlzidx.search.pipeline import Pipeline
from rlzidx.search.request import Request, checked_number
from rlzidx.storage import index_file
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.index_file import Sections
from rlzidx.storage.texts import Texts

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

    from rlzidx.packed.archive import Archive
    from rlzidx.search.circles import Circles


class Origin(NamedTuple):
    """A file, and the digest of what it held."""

    path: str
    digest: int
    check_sums: bool = True


class Engine:
    """Any number of threads may share one.

    `origin` is the file that the sections are mapped from. `quiet` leaves out the advice to unpack.
    """

    def __init__(
        self, sections: Sections, origin: Origin | None = None, quiet: bool = False
    ) -> None:
        self.origin, self._quiet = origin, quiet
        # What `stats` says of the file is true of the one on disk.
        self._version = index_file.version_of(sections)
        self._components = index_file.component_sizes(sections)
        if self._version < index_file.FORMAT_VERSION:
            from rlzidx.construction import jobs

            sections = jobs.upgraded(sections, _has_terminal())
        self.sections, self.catalog = sections, Catalog(sections)
        self.is_packed = index_file.PACKED_SIZES in sections
        # The file whose content this includes, and whether that one is packed.
        self._base, self._base_is_packed = origin, self.is_packed
        self._deriving = threading.Lock()
        self._derived: Pipeline | None = None
        self._form: Store | Archive
        if self.is_packed:
            from rlzidx.packed import archive

            self._form = archive.Archive(sections, self.catalog)
        else:
            self.pipeline = self._pipeline_of(sections)
            self._form = self.pipeline.store

    @cached_property
    def pipeline(self) -> Pipeline:
        """For searches."""
        if self.origin is not None and not self._quiet:
            self._quiet = True
            message = (
                f"{self.origin.path} is packed, so its index is derived in memory each time that "
                "it is searched; `rlzidx unpack` does that once and for all"
            )
            warnings.warn(message, RlzidxWarning, stacklevel=4)
        return self._derive(None)

    def searches(self, request: Request) -> "Pipeline | Circles":
        return self._circles if request.circular else self.pipeline

    @cached_property
    def _circles(self) -> "Circles":
        from rlzidx.search.circles import Circles

        return Circles(self.pipeline, _index_texts)

    def store(self, threads: int | None = None) -> Store:
        """The structures of the index. Deriving them here draws no advice."""
        return self._form if isinstance(self._form, Store) else self._derive(threads).store

    @cached_property
    def content(self) -> Content:
        """The letters."""
        if isinstance(self._form, Store):
            return self._form
        try:
            return self._form.content
        except IndexFileError as error:
            raise self._naming_file(error) from None

    @property
    def is_protein(self) -> bool:
        return self._form.is_protein

    @property
    def alphabet(self) -> str:
        """The letters of the collection and their complements, in upper case and with T for U."""
        return self._form.alphabet.translate(LETTER_OF_CODE).decode()

    def letters(self, number: int, start: int, end: int, reverse: bool = False) -> bytes:
        """A range of a sequence. One that runs past the end goes on round the circle."""
        if end > self.catalog.lengths.item(number):
            region = np.array([[number], [start], [end]])
            return self.content.regions(
                region[0], region[1], region[2], np.array([reverse], np.uint8)
            )[0]
        letters = self.content.letters(number, start, end)
        return letters.translate(COMPLEMENT_OF_LETTER)[::-1] if reverse else letters

    def extract(
        self,
        number: int,
        start: int | None,
        end: int | None,
        strand: str | int,
        flank: int,
        circular: bool,
    ) -> str:
        """`letters`, for a range as a user gives it."""
        if strand not in ("+", "-", 1, -1):
            raise QueryError(f"strand must be '+' or '-', not {strand!r}")
        length = self.catalog.lengths.item(number)
        first = 0 if start is None else operator.index(start)
        last = max(first, length) if end is None else operator.index(end)
        if not 0 <= first <= last:
            raise QueryError(f"{first}:{last} is not a range: it needs 0 <= start <= end")
        # A region of a circle may go round it once more.
        most = 2 * length if circular else length
        if last > most:
            message = f"{self.catalog.label(number)} has {length:,} letters; the range was clipped"
            warnings.warn(message, RlzidxWarning, stacklevel=3)
            first, last = min(first, most), most
        if flank:
            first, last = with_flanks(first, last, checked_number("flank", flank), length, circular)
        return self.letters(number, first, last, strand in ("-", -1)).decode("ascii")

    def record(self, number: int) -> "SeqRecord":
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        _, name, header, length = self.catalog.info(number)
        return SeqRecord(Seq(self.letters(number, 0, length)), name, name, header)

    def stats(self) -> dict[str, Any]:
        return {
            "format_version": self._version,
            "samples": self.catalog.sample_count,
            "sequences": len(self.catalog),
            **self._form.sizes(),
            "letters": self.alphabet,
            "protein": self.is_protein,
            "bytes": sum(self._components.values()),
            "components": dict(self._components),
        }

    def check(self) -> None:
        """Raise IndexFileError unless every name can be read and every sequence adds up."""
        self.catalog.check()
        content = self.content  # Decoding a packed file checks its sequences.
        if isinstance(content, Store):
            for number, length in enumerate(self.catalog.lengths.tolist()):
                if content.phrases(number)[:, 1].sum() != length:
                    label = self.catalog.label(number)
                    raise IndexFileError(f"the index is damaged: the phrases of {label} are wrong")

    def continue_from(self, earlier: "Engine") -> None:
        """Say that this is `earlier` with more in it, so that `save` guards the same file."""
        self._base, self._base_is_packed = earlier._base, earlier._base_is_packed

    def save(self, path: FilePath, packed: bool | None, threads: int | None = None) -> None:
        base = self._base
        if base is not None and os.path.realpath(base.path) != os.path.realpath(os.fsdecode(path)):
            base = None
        if packed is None:
            packed = base is not None and self._base_is_packed
        sections = self.sections
        if packed != self.is_packed:
            from rlzidx.packed.archive import pack

            index_file.check_writable(path)
            sections = pack(self.store()) if packed else self.store(threads).sections
        digest = index_file.write(path, sections, None if base is None else base.digest)
        if base is not None:
            self._base, self._base_is_packed = base._replace(digest=digest), packed

    def _derive(self, threads: int | None) -> Pipeline:
        from rlzidx.construction import jobs

        assert not isinstance(self._form, Store)
        with self._deriving:
            if self._derived is None:
                try:
                    lengths = self.catalog.lengths
                    sections = jobs.unpacked(self._form, lengths, threads, _has_terminal())
                    self._derived = self._pipeline_of(sections)
                except IndexFileError as error:
                    raise self._naming_file(error) from None
            return self._derived

    def _pipeline_of(self, sections: Sections) -> Pipeline:
        store, catalog = Store(sections), self.catalog
        if store.sequence_count != len(catalog) or store.sizes()["N"] != catalog.lengths.sum():
            raise IndexFileError("the index is damaged: its names and its phrases disagree")
        return Pipeline(store, catalog)

    def _naming_file(self, error: IndexFileError) -> IndexFileError:
        return error if self.origin is None else IndexFileError(f"{self.origin.path}: {error}")


def open_engine(path: FilePath, check_sums: bool = True, *, quiet: bool = False) -> Engine:
    """Map a file. `quiet` leaves out the advice to upgrade or to unpack it."""
    file = index_file.read(path, check_sums)
    if file.version < index_file.FORMAT_VERSION and not quiet:
        message = (
            f"{os.fsdecode(path)} has format {file.version}, so it is converted in memory each "
            "time that it is opened; `rlzidx upgrade` makes that permanent"
        )
        warnings.warn(message, RlzidxWarning, stacklevel=3)
    try:
        return Engine(file.sections, Origin(file.path, file.digest, check_sums), quiet)
    except IndexFileError as error:
        raise IndexFileError(f"{os.fsdecode(path)}: {error}") from None


def _index_texts(texts: Texts, threads: int) -> Pipeline:
    from rlzidx.construction import jobs

    sections = jobs.from_texts(texts, threads)
    return Pipeline(Store(sections), Catalog(sections), is_guarded=False)


def _has_terminal() -> bool:
    """Deriving an index comes unasked and may take a while, so it shows a bar to anyone there."""
    return sys.stderr is not None and sys.stderr.isatty()
