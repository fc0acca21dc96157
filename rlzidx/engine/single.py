"""The engine of one index, in a file or in memory."""

import os
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from rlzidx.engine.base import Engine, Origin
from rlzidx.engine.forms import Packed, Unpacked, has_terminal, naming_file
from rlzidx.errors import IndexFileError, give_warning
from rlzidx.phrases._content import Content
from rlzidx.phrases._store import Store
from rlzidx.reference._alphabet import COMPLEMENT_OF_LETTER, LETTER_OF_CODE
from rlzidx.runtime.arrays import Array, Codes, Integers
from rlzidx.runtime.paths import FilePath
from rlzidx.search._patterns import Patterns
from rlzidx.search.hits import HitColumns
from rlzidx.search.pipeline import Pipeline
from rlzidx.search.request import NO_LIMIT, Request
from rlzidx.search.streaming import stream_hits
from rlzidx.storage import index_file
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.index_file import Sections
from rlzidx.storage.section_names import unknown_sections
from rlzidx.storage.texts import Texts

if TYPE_CHECKING:
    from rlzidx.runtime.progress import Progress
    from rlzidx.search.circles import Circles
    from rlzidx.search.genes.aligning import Alignments, Thresholds
    from rlzidx.search.genes.families import Genes


class Single(Engine):
    origin: Origin | None = None  # the file that the sections are mapped from
    advice: str | None = None  # for the first search

    def __init__(self, sections: Sections, path: str | None = None) -> None:
        # What `stats` says of the file is true of the one on disk.
        self._version = index_file.version_of(sections)
        self._components = index_file.component_sizes(sections)
        if self._version < index_file.FORMAT_VERSION:
            from rlzidx.construction import jobs

            sections = jobs.upgraded(sections, has_terminal())
        self.sections, self._catalog = sections, (catalog := Catalog(sections))
        self.is_packed = index_file.PACKED_SIZES in sections
        self._form = (
            Packed(sections, catalog, path) if self.is_packed else Unpacked(sections, catalog)
        )
        self.lengths, self.sample_count = catalog.lengths, catalog.sample_count
        self.is_protein = self._form.facts.is_protein
        self.alphabet = self._form.facts.alphabet.translate(LETTER_OF_CODE).decode()
        self.unknown_sections = tuple(sorted(unknown_sections(sections)))

    def __reduce__(self) -> tuple[Any, ...]:
        return (Single, (self.sections,)) if self.origin is None else (_reopened, (self.origin,))

    @property
    def catalog(self) -> Catalog:
        return self._catalog

    def in_one_index(self) -> "tuple[Single, Integers]":
        return self, np.arange(len(self.lengths))

    def store(self, threads: int | None = None) -> Store:
        return self._form.store(threads)

    def stats(self) -> dict[str, Any]:
        return {
            "format_version": self._version,
            "samples": self.sample_count,
            "sequences": len(self.catalog),
            **self._form.facts.sizes(),
            "letters": self.alphabet,
            "protein": self.is_protein,
            "bytes": sum(self._components.values()),
            "components": dict(self._components),
        }

    def check(self) -> None:
        if self.origin is not None and not self.origin.check_sums:
            index_file.read(self.origin.path)
        self.catalog.check()
        if isinstance(store := self.content, Store):  # Decoding a packed file has checked its own.
            for number, length in enumerate(self.lengths.tolist()):
                if store.phrases(number)[:, 1].sum() != length:
                    label = self.catalog.label(number)
                    raise IndexFileError(f"the index is damaged: the phrases of {label} are wrong")

    # Searches

    @cached_property
    def pipeline(self) -> Pipeline:
        advice, self.advice = self.advice, None
        if advice is not None:
            give_warning(advice)
        return Pipeline(self.store(), self.catalog)

    @cached_property
    def _circles(self) -> "Circles":
        from rlzidx.search.circles import Circles

        return Circles(self.pipeline, _index_texts)

    def _searches(self, request: Request) -> "Pipeline | Circles":
        return self._circles if request.circular else self.pipeline

    def count_exact(self, pattern: object, strand: str, limit: int) -> int:
        return self.pipeline.count_exact(pattern, strand, limit)

    def count(self, patterns: Sequence[object], request: Request, threads: int) -> Integers:
        return self._searches(request).count(Patterns(patterns), request, threads)

    def count_by_sample(
        self, patterns: Sequence[object], request: Request, threads: int
    ) -> Integers:
        return self._searches(request).count_by_sample(Patterns(patterns), request, threads)

    def locate(
        self,
        patterns: Sequence[object],
        request: Request,
        threads: int,
        limit: int = NO_LIMIT,
        sort: bool = True,
    ) -> HitColumns:
        return self._searches(request).hits(Patterns(patterns), request, threads, limit, sort)

    def stream(
        self, patterns: Sequence[object], request: Request, threads: int, limit: int
    ) -> Iterator[HitColumns]:
        if request.circular:
            return self._circles.stream(Patterns(patterns), request, limit, threads)
        return stream_hits(self.pipeline, Patterns(patterns), request, limit, threads)

    def mems(self, patterns: Sequence[object], min_length: int, threads: int) -> Integers:
        from rlzidx.search.mems import find_mems

        return find_mems(self.pipeline.store, Patterns(patterns), min_length, threads)

    def align(
        self, genes: "Genes", thresholds: "Thresholds", threads: int, progress: "Progress"
    ) -> "list[Alignments]":
        from rlzidx.search.genes.aligning import align_genes

        return align_genes(self.pipeline.store, genes, thresholds, threads, progress)

    def shared_kmers(self, queries: list[Codes], k: int, threads: int) -> Integers:
        from rlzidx.search.kmers.containment import shared_kmers

        return shared_kmers(self.pipeline.store, queries, k, self.sample_numbers, threads)

    # Letters

    @cached_property
    def content(self) -> Content:
        return self._form.content()

    def letters(self, sequence: int, start: int, end: int, is_minus: bool = False) -> bytes:
        if start < 0 or end > self.lengths.item(sequence):
            return self.regions(*(np.array([cell]) for cell in (sequence, start, end, is_minus)))[0]
        letters = self.content.letters(sequence, start, end)
        return letters.translate(COMPLEMENT_OF_LETTER)[::-1] if is_minus else letters

    def regions(self, sequence: Array, start: Array, end: Array, is_minus: Array) -> Texts:
        return self.content.regions(sequence, start, end, is_minus.astype(np.uint8))

    def whole_letters(self, first: int, last: int) -> bytes:
        return self.content.whole_letters(first, last)

    # The file

    def save(self, path: FilePath, packed: bool | None, threads: int | None) -> None:
        guarded = self.guarded
        if guarded is not None and os.path.realpath(guarded.path) != os.path.realpath(
            os.fsdecode(path)
        ):
            guarded = None
        if packed is None:
            packed = guarded is not None and guarded.is_packed
        if packed != self.is_packed:
            index_file.check_writable(path)
        sections = self.sections_as(packed, threads)
        digest = index_file.write(path, sections, None if guarded is None else guarded.digest)
        if guarded is not None:
            self.guarded = guarded._replace(digest=digest, is_packed=packed)

    def sections_as(self, packed: bool, threads: int | None) -> Sections:
        if packed == self.is_packed:
            return self.sections
        from rlzidx.packed.archive import pack

        return pack(self.store()) if packed else self.store(threads).sections


class Unusable:
    """Takes the place of an engine, and says why at each use."""

    def __init__(self, reason: str) -> None:
        self._reason = reason

    def __getattr__(self, name: str) -> NoReturn:
        raise IndexFileError(self._reason)


def _reopened(origin: Origin) -> Single | Unusable:
    """Fails at first use, not here: an error in unpickling would leave a process pool waiting."""
    try:
        engine = open_engine(origin.path, origin.check_sums, quiet=True)
    except IndexFileError as error:
        return Unusable(str(error))
    if engine.origin != origin:
        return Unusable(f"{origin.path}: the index has changed since it was pickled")
    return engine


def open_engine(path: FilePath, check_sums: bool = True, *, quiet: bool = False) -> Single:
    """Map a file. `quiet` leaves out the advice to upgrade or to unpack it."""
    file, name = index_file.read(path, check_sums), os.fsdecode(path)
    is_packed = index_file.PACKED_SIZES in file.sections  # An older one needs no converting.
    if file.version < index_file.FORMAT_VERSION and not (quiet or is_packed):
        message = (
            f"{name} has format {file.version}, so it is converted in memory each time that it is "
            "opened; `rlzidx upgrade` makes that permanent"
        )
        give_warning(message)
    with naming_file(name):
        engine = Single(file.sections, file.path)
    engine.origin = engine.guarded = Origin(file.path, file.digest, engine.is_packed, check_sums)
    engine.name = name
    if engine.is_packed and not quiet:
        engine.advice = (
            f"{file.path} is packed, so its index is derived in memory each time that it is "
            "searched; `rlzidx unpack` does that once and for all"
        )
    return engine


def _index_texts(texts: Texts, threads: int) -> Pipeline:
    from rlzidx.construction import jobs

    sections = jobs.from_texts(texts, threads)
    return Pipeline(Store(sections), Catalog(sections), is_guarded=False)
