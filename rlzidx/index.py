"""The index: the object that users hold."""

import operator
import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

from rlzidx.arrays import Integers
from rlzidx.errors import IndexFileError, QueryError, RlzidxWarning
from rlzidx.io import index_file
from rlzidx.io.catalog import Catalog, SequenceInfo
from rlzidx.io.index_file import FilePath, Sections
from rlzidx.phrases._store import Store
from rlzidx.reference._alphabet import COMPLEMENT_OF_LETTER, LETTER_OF_CODE
from rlzidx.search._searcher import NO_LIMIT
from rlzidx.search.amplicons import Amplicons, check_primers, pair_primers
from rlzidx.search.hits import Hits
from rlzidx.search.pipeline import Pattern, Pipeline, Request
from rlzidx.search.streaming import stream_hits

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

    from rlzidx.construction.workers import Executor


class _Origin(NamedTuple):
    """A file, and the digest of what it held."""

    path: str
    digest: int
    check_sums: bool = True


class _Unusable:
    """Takes the place of the pipeline, and says why at each use."""

    def __init__(self, reason: str) -> None:
        self._reason = reason

    def __getattr__(self, name: str) -> NoReturn:
        raise IndexFileError(self._reason)


class Index:
    """A searchable, compressed collection, made by `build`, `build_from_records` or `load`.

    It never changes, so threads may share it. One that was loaded pickles as its path.
    Positions are 0-based and half-open, on the forward strand. Searches ignore case, read U as T
    and take these options: `strand` is "both", "+" or "-"; `mismatches` allows that many
    substitutions; `degenerate` lets IUPAC letters in the pattern stand for their bases; `threads`
    defaults to every core.

    >>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
    >>> index.samples, "ATTAC" in index
    (['a', 'b'], True)
    """

    def __init__(
        self, sections: Sections, file: _Origin | None = None, progress: bool = False
    ) -> None:
        """Private. Sections of an older format are replaced by those derived from them."""
        # What `stats` says of the file is true of the one on disk.
        self._version = index_file.version_of(sections)
        self._components = index_file.component_sizes(sections)
        if self._version < index_file.FORMAT_VERSION:
            from rlzidx.construction import jobs

            sections = jobs.upgraded(sections, progress)
        store, catalog = Store(sections), Catalog(sections)
        if store.sequence_count != len(catalog) or store.sizes()["N"] != catalog.lengths.sum():
            raise IndexFileError("the index is damaged: its names and its phrases disagree")
        self._pipeline = Pipeline(store, catalog)
        self._file = file  # where this index is mapped from
        self._extends = file  # the file whose content this index includes

    @property
    def _catalog(self) -> Catalog:
        return self._pipeline.catalog

    @property
    def _store(self) -> Store:
        return self._pipeline.store

    @property
    def samples(self) -> list[str]:
        """The names of the samples, in input order."""
        return self._catalog.samples

    @property
    def sequences(self) -> Sequence[SequenceInfo]:
        """The sequences in input order, each with `sample`, `name`, `description` and `length`."""
        return self._catalog.sequences

    def count(
        self,
        pattern: Pattern,
        strand: str = "both",
        *,
        mismatches: int = 0,
        degenerate: bool = False,
    ) -> int:
        """The number of hits, found without listing them.

        >>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
        >>> index.count("GATTA"), index.count("GATTA", mismatches=1)
        (1, 2)
        """
        if mismatches or degenerate:
            request = Request.checked(strand, mismatches, degenerate)
            return self._pipeline.searcher(request).count_one(pattern, NO_LIMIT)
        return self._pipeline.count_exact(pattern, strand, NO_LIMIT)

    def __contains__(self, pattern: Pattern) -> bool:
        return self._pipeline.count_exact(pattern, "both", 1) > 0

    def count_many(
        self,
        patterns: Iterable[Pattern],
        strand: str = "both",
        threads: int | None = None,
        *,
        mismatches: int = 0,
        degenerate: bool = False,
    ) -> Integers:
        """The number of hits of each pattern.

        >>> rlzidx.build_from_records([("a", "GATTACA")]).count_many(["A", "CC"], "+").tolist()
        [3, 0]
        """
        request = Request.checked(strand, mismatches, degenerate)
        return self._pipeline.count(patterns, request, threads)

    def count_by_sample(
        self,
        patterns: Iterable[Pattern],
        strand: str = "both",
        *,
        threads: int | None = None,
        mismatches: int = 0,
        degenerate: bool = False,
    ) -> Integers:
        """A table of hit counts with a row per pattern and a column per sample.

        >>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
        >>> index.count_by_sample(["GATT", "TACA"]).tolist()
        [[1, 1], [1, 0]]
        """
        request = Request.checked(strand, mismatches, degenerate)
        return self._pipeline.count_by_sample(patterns, request, threads)

    def locate(
        self,
        pattern: Pattern,
        strand: str = "both",
        limit: int | None = None,
        sort: bool = True,
        *,
        mismatches: int = 0,
        degenerate: bool = False,
    ) -> Hits:
        """The hits, by sequence, start and strand. With `limit`, any that many of them.

        >>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
        >>> [(hit.name, hit.start) for hit in index.locate("TTWC", "+", degenerate=True)]
        [('a', 2), ('b', 2)]
        """
        request = Request.checked(strand, mismatches, degenerate)
        return self._pipeline.locate_one(pattern, request, limit, sort)

    def locate_many(
        self,
        patterns: Iterable[Pattern],
        strand: str = "both",
        limit: int | None = None,
        sort: bool = True,
        threads: int | None = None,
        *,
        mismatches: int = 0,
        degenerate: bool = False,
    ) -> Hits:
        """The hits of every pattern in turn. `limit` is per pattern.

        >>> hits = rlzidx.build_from_records([("a", "GATTACA")]).locate_many(["GAT", "ACA"])
        >>> hits.query.tolist(), hits.start.tolist()
        ([0, 1], [0, 4])
        """
        request = Request.checked(strand, mismatches, degenerate)
        return self._pipeline.locate(patterns, request, limit, sort, threads)

    def iter_locate(
        self,
        patterns: Pattern | Iterable[Pattern],
        strand: str = "both",
        limit: int | None = None,
        *,
        threads: int | None = None,
        mismatches: int = 0,
        degenerate: bool = False,
        batch_size: int = 1 << 20,
    ) -> Iterator[Hits]:
        """The sorted hits of one pattern or many, at most `batch_size` at a time.

        Memory stays bounded however many hits there are.

        >>> index = rlzidx.build_from_records([("a", "GATTACA")])
        >>> [hits.start.tolist() for hits in index.iter_locate("A", "+", batch_size=2)]
        [[1, 4], [6]]
        """
        request = Request.checked(strand, mismatches, degenerate)
        return stream_hits(self._pipeline, patterns, request, limit, threads, batch_size)

    def amplicons(
        self,
        forward: Pattern,
        reverse: Pattern,
        mismatches: int = 0,
        min_length: int = 0,
        max_length: int = 5000,
    ) -> Amplicons:
        """Every PCR product of two degenerate primers, each given 5' to 3'.

        `mismatches` is per primer. The length of a product includes the primers.

        >>> index = rlzidx.build_from_records([("a", "TTACGGTTTTTTCAGCTT")])
        >>> index.amplicons("ACRG", "GCTG").length.tolist()
        [14]
        """
        if not 0 <= operator.index(min_length) <= operator.index(max_length):
            raise QueryError(f"no length is from {min_length} to {max_length}, counting from 0")
        check_primers(forward, reverse)
        try:
            hits = self.locate_many([forward, reverse], mismatches=mismatches, degenerate=True)
        except QueryError as error:
            if error.query is None:
                raise
            raise QueryError(
                f"{('forward', 'reverse')[error.query]} primer: {error.reason}"
            ) from None
        return pair_primers(hits, self._catalog, min_length, max_length)

    def extract(
        self,
        name: str | int,
        start: int | None = None,
        end: int | None = None,
        sample: str | None = None,
        strand: str | int = "+",
    ) -> str:
        """Letters as they were stored, or their reverse complement if `strand` is "-" or -1.

        `name` is a sequence's name or its number in `sequences`; `sample` picks among equal names.
        A range that runs past the end is clipped, with a warning.

        >>> index = rlzidx.build_from_records([("a", "GATTaca")])
        >>> index.extract("a", 2, 6), index.extract(0, 2, 6, strand="-")
        ('TTac', 'gtAA')
        """
        if strand not in ("+", "-", 1, -1):
            raise QueryError(f"strand must be '+' or '-', not {strand!r}")
        catalog = self._pipeline.catalog
        number = catalog.find(name, sample)
        length = catalog.lengths.item(number)
        first = 0 if start is None else operator.index(start)
        last = max(first, length) if end is None else operator.index(end)
        if not 0 <= first <= last:
            raise QueryError(f"{first}:{last} is not a range: it needs 0 <= start <= end")
        if last > length:
            message = f"{catalog.label(number)} has {length:,} letters; the range was clipped"
            warnings.warn(message, RlzidxWarning, stacklevel=2)
            first, last = min(first, length), length
        return self._letters(number, first, last, strand in ("-", -1)).decode("ascii")

    def records(self, sample: str | None = None) -> Iterator["SeqRecord"]:
        """The sequences of one sample, or of all, as Biopython records made one at a time.

        >>> index = rlzidx.build_from_records([("a first", "GATTACA")])
        >>> [(record.id, record.description, str(record.seq)) for record in index.records()]
        [('a', 'a first', 'GATTACA')]
        """
        catalog = self._catalog
        numbers = range(len(catalog)) if sample is None else catalog.numbers_of(sample).tolist()
        return map(self._record, numbers)

    def stats(self) -> dict[str, Any]:
        """Counts and sizes.

        `N` is the letters in the collection, `n` those in the dictionary (one strand), `r` the
        phrases, `d` the distinct phrases and `runs` the runs in their BWT. `bytes` is the size of
        the file and `components` divides it. `letters` are those of the dictionary, both strands.

        >>> stats = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTACA")]).stats()
        >>> stats["N"], stats["r"], stats["d"]
        (14, 2, 1)
        """
        store = self._store
        return {
            "format_version": self._version,
            "samples": self._catalog.sample_count,
            "sequences": store.sequence_count,
            **store.sizes(),
            "letters": store.alphabet.translate(LETTER_OF_CODE).decode(),
            "protein": store.is_protein,
            "bytes": sum(self._components.values()),
            "components": dict(self._components),
        }

    def append(
        self,
        paths: FilePath | Iterable[FilePath],
        *,
        samples: str | None = None,
        threads: int | None = None,
        progress: bool = False,
        executor: "Executor | None" = None,
    ) -> "Index":
        """A new index with these files added. The arguments are as for `build`.

        >>> _ = pathlib.Path("more.fa").write_text(">b\\nGATTTCA\\n")
        >>> rlzidx.build_from_records([("a", "GATTACA")]).append("more.fa").count("GATT")
        2
        """
        from rlzidx.construction import jobs

        options = jobs.Options.checked(samples, threads, progress, executor)
        index = Index(jobs.appended(self._store, paths, options))
        index._extends = self._extends
        return index

    def save(self, path: FilePath) -> None:
        """Write the index, atomically. Only an index or an empty file is ever replaced.

        Saving over the file that an index was loaded from fails if that file has changed since.

        >>> rlzidx.build_from_records([("a", "GATTACA")]).save("tiny.rlz")
        """
        base = self._extends
        if base is None or os.path.realpath(base.path) != os.path.realpath(os.fsdecode(path)):
            index_file.write(path, self._store.sections)
        else:
            digest = index_file.write(path, self._store.sections, base.digest)
            self._extends = base._replace(digest=digest)

    def close(self) -> None:
        """Let go of the file, which is unmapped once no result refers to it. `with` calls this."""
        self._pipeline = _Unusable("the index is closed")  # type: ignore[assignment]

    def __enter__(self) -> "Index":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        if not isinstance(self._pipeline, Pipeline):
            return "<Index: closed>"
        return (
            f"<Index: {self._catalog.sample_count:,} samples, {len(self._catalog):,} sequences, "
            f"{self._store.sizes()['N']:,} letters>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        sections = self._store.sections
        return (Index, (sections,)) if self._file is None else (_reload, (self._file,))

    def _letters(self, number: int, start: int, end: int, reverse: bool = False) -> bytes:
        letters = self._pipeline.store.letters(number, start, end)
        return letters.translate(COMPLEMENT_OF_LETTER)[::-1] if reverse else letters

    def _record(self, number: int) -> "SeqRecord":
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        _, name, header, length = self._catalog.info(number)
        return SeqRecord(Seq(self._letters(number, 0, length)), name, name, header)

    def _check(self) -> None:
        """Raise IndexFileError unless each sequence's phrases add up to its length."""
        for number, length in enumerate(self._catalog.lengths.tolist()):
            if self._store.phrases(number)[:, 1].sum() != length:
                label = self._catalog.label(number)
                raise IndexFileError(f"the index is damaged: the phrases of {label} are wrong")


def load(path: FilePath, *, check_sums: bool = True) -> Index:
    """Map an index file, read-only.

    `check_sums=False` saves reading a very large file once. Damage may then go unnoticed, and
    give wrong answers or a crash. A file of an older format is left as it is, and today's
    structures are derived from it in memory, with a warning that `rlzidx upgrade` spares that.

    >>> rlzidx.build_from_records([("a", "GATTACA")]).save("tiny.rlz")
    >>> with rlzidx.load("tiny.rlz") as index:
    ...     index.count("TTA")
    1
    """
    return open_index(path, check_sums)


def open_index(
    path: FilePath, check_sums: bool = True, *, quiet: bool = False, progress: bool = False
) -> Index:
    """`load`, for the package itself. `quiet` leaves out the advice to upgrade."""
    file = index_file.read(path, check_sums)
    if file.version < index_file.FORMAT_VERSION and not quiet:
        message = (
            f"{os.fsdecode(path)} has format {file.version}, so it is converted in memory each "
            "time that it is opened; `rlzidx upgrade` makes that permanent"
        )
        warnings.warn(message, RlzidxWarning, stacklevel=3)
    try:
        return Index(file.sections, _Origin(file.path, file.digest, check_sums), progress)
    except IndexFileError as error:
        raise IndexFileError(f"{os.fsdecode(path)}: {error}") from None


def _reload(origin: _Origin) -> Index:
    """Fails at first use, not here: an error in unpickling would leave a process pool waiting."""
    try:
        index = open_index(origin.path, origin.check_sums, quiet=True)
        if index._file == origin:
            return index
        reason = f"{origin.path}: the index has changed since it was pickled"
    except IndexFileError as error:
        reason = str(error)
    index = Index.__new__(Index)
    index._pipeline = _Unusable(reason)  # type: ignore[assignment]
    index._file = index._extends = None
    return index
