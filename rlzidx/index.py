"""The index: the object that users hold."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NoReturn

from rlzidx.analyses.amplicons import Amplicons, PrimerHits, checked_lengths, checked_primer_set
from rlzidx.engine.single import Engine, Origin, open_engine
from rlzidx.errors import IndexFileError, QueryError
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.paths import FilePath
from rlzidx.runtime.resources import thread_count
from rlzidx.search._patterns import Patterns
from rlzidx.search._searcher import NO_LIMIT
from rlzidx.search.hits import Hits
from rlzidx.search.pipeline import Pattern
from rlzidx.search.request import Request
from rlzidx.search.streaming import one_or_several, stream_hits
from rlzidx.storage.catalog import SequenceInfo
from rlzidx.storage.index_file import Sections

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

    from rlzidx.results.assays import Assay
    from rlzidx.results.loci import Loci
    from rlzidx.runtime.workers import Executor
    from rlzidx.search.mems import Matches


_Origin = Origin  # as pickles from the first release name it


class _Unusable:
    """Takes the place of the engine, and says why at each use."""

    def __init__(self, reason: str) -> None:
        self._reason = reason

    def __getattr__(self, name: str) -> NoReturn:
        raise IndexFileError(self._reason)


class Index:
    """A searchable, compressed collection, made by `build`, `build_from_records` or `load`.

    It never changes, so threads may share it. One that was loaded pickles as its path.
    Positions are 0-based and half-open, on the forward strand. Searches ignore case and read U as
    T. Any use of an index that is closed raises IndexFileError.

    >>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
    >>> index.samples, "ATTAC" in index
    (['a', 'b'], True)
    """

    def __init__(self, source: Engine | Sections) -> None:
        """Private."""
        self._engine = Engine(source) if isinstance(source, dict) else source

    @property
    def samples(self) -> list[str]:
        """The names of the samples, in input order."""
        return self._engine.catalog.samples

    @property
    def sequences(self) -> Sequence[SequenceInfo]:
        """The sequences in input order, each with `sample`, `name`, `description` and `length`."""
        return self._engine.catalog.sequences

    def count(
        self,
        pattern: Pattern,
        strand: str = "both",
        *,
        mismatches: int = 0,
        degenerate: bool = False,
        edits: int = 0,
        three_prime: int = 0,
        circular: bool = False,
    ) -> int:
        """The number of hits, found without listing them.

        Args:
            pattern: a str, bytes or Seq.
            strand: "both", "+" or "-". A place that matches on both strands is two hits.
            mismatches: how many substitutions to allow.
            degenerate: let IUPAC letters in the pattern stand for their bases.
            edits: how many substitutions, insertions and deletions to allow, instead.
            three_prime: how many last letters of the pattern allow no difference.
            circular: take every sequence for a circle.

        Raises:
            QueryError: for a bad option, or a pattern that is empty, is not letters, or would
                match nearly everywhere.

        >>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
        >>> index.count("GATTA"), index.count("GATTA", mismatches=1)
        (1, 2)
        """
        if not (mismatches or edits or degenerate or three_prime or circular):
            return self._engine.pipeline.count_exact(pattern, strand, NO_LIMIT)
        request = Request.checked(strand, mismatches, degenerate, three_prime, circular, edits)
        with _of_one_pattern():
            return int(self._engine.searches(request).count([pattern], request, 1)[0])

    def __contains__(self, pattern: Pattern) -> bool:
        return self._engine.pipeline.count_exact(pattern, "both", 1) > 0

    def count_many(
        self,
        patterns: Iterable[Pattern],
        strand: str = "both",
        threads: int | None = None,
        *,
        mismatches: int = 0,
        degenerate: bool = False,
        edits: int = 0,
        three_prime: int = 0,
        circular: bool = False,
    ) -> Integers:
        """The number of hits of each pattern, as an array.

        Args:
            patterns: any iterable of them.
            threads: by default, every core.
            strand, mismatches, degenerate, edits, three_prime, circular: as for `count`.

        Raises:
            QueryError: as `count` does. Its `query` is the number of the pattern at fault.

        >>> rlzidx.build_from_records([("a", "GATTACA")]).count_many(["A", "CC"], "+").tolist()
        [3, 0]
        """
        request = Request.checked(strand, mismatches, degenerate, three_prime, circular, edits)
        return self._engine.searches(request).count(patterns, request, threads)

    def count_by_sample(
        self,
        patterns: Iterable[Pattern],
        strand: str = "both",
        *,
        threads: int | None = None,
        mismatches: int = 0,
        degenerate: bool = False,
        edits: int = 0,
        three_prime: int = 0,
        circular: bool = False,
    ) -> Integers:
        """A table of hit counts, with a row per pattern and a column per sample.

        Args:
            patterns, threads: as for `count_many`.
            strand, mismatches, degenerate, edits, three_prime, circular: as for `count`.

        Raises:
            QueryError: as `count_many` does.
            MemoryLimitError: if the table would not fit in memory.

        >>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
        >>> index.count_by_sample(["GATT", "TACA"]).tolist()
        [[1, 1], [1, 0]]
        """
        request = Request.checked(strand, mismatches, degenerate, three_prime, circular, edits)
        return self._engine.searches(request).count_by_sample(patterns, request, threads)

    def locate(
        self,
        pattern: Pattern,
        strand: str = "both",
        limit: int | None = None,
        sort: bool = True,
        *,
        mismatches: int = 0,
        degenerate: bool = False,
        edits: int = 0,
        three_prime: int = 0,
        circular: bool = False,
    ) -> Hits:
        """The hits of one pattern.

        Args:
            pattern: a str, bytes or Seq.
            limit: stop at so many hits, which need not be the first.
            sort: order the hits by sequence, start and strand.
            strand, mismatches, degenerate, edits, three_prime, circular: as for `count`.

        Returns:
            Columns of hits. With `edits`, their `mismatches` holds the edit distance.

        Raises:
            QueryError: as `count` does.
            MemoryLimitError: if the hits would not fit in memory; `iter_locate` streams them.

        >>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
        >>> [(hit.name, hit.start) for hit in index.locate("TTWC", "+", degenerate=True)]
        [('a', 2), ('b', 2)]
        """
        request = Request.checked(strand, mismatches, degenerate, three_prime, circular, edits)
        with _of_one_pattern():
            return self._engine.searches(request).locate([pattern], request, limit, sort, 1)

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
        edits: int = 0,
        three_prime: int = 0,
        circular: bool = False,
    ) -> Hits:
        """The hits of every pattern in turn.

        Args:
            patterns, threads: as for `count_many`.
            limit, sort: as for `locate`, for each pattern.
            strand, mismatches, degenerate, edits, three_prime, circular: as for `count`.

        Returns:
            Columns of hits, in which `query` is the number of the pattern.

        Raises:
            QueryError, MemoryLimitError: as `locate` does.

        >>> hits = rlzidx.build_from_records([("a", "GATTACA")]).locate_many(["GAT", "ACA"])
        >>> hits.query.tolist(), hits.start.tolist()
        ([0, 1], [0, 4])
        """
        request = Request.checked(strand, mismatches, degenerate, three_prime, circular, edits)
        return self._engine.searches(request).locate(patterns, request, limit, sort, threads)

    def iter_locate(
        self,
        patterns: Pattern | Iterable[Pattern],
        strand: str = "both",
        limit: int | None = None,
        *,
        threads: int | None = None,
        mismatches: int = 0,
        degenerate: bool = False,
        edits: int = 0,
        three_prime: int = 0,
        circular: bool = False,
        batch_size: int = 1 << 20,
    ) -> Iterator[Hits]:
        """The sorted hits, in batches, so that memory stays bounded however many there are.

        Args:
            patterns: one pattern, or any iterable of them.
            limit, threads: as for `locate_many`.
            batch_size: the most hits in a batch.
            strand, mismatches, degenerate, edits, three_prime, circular: as for `count`.

        Raises:
            QueryError: as `count_many` does, when the pattern at fault is reached.

        >>> index = rlzidx.build_from_records([("a", "GATTACA")])
        >>> [hits.start.tolist() for hits in index.iter_locate("A", "+", batch_size=2)]
        [[1, 4], [6]]
        """
        request = Request.checked(strand, mismatches, degenerate, three_prime, circular, edits)
        return stream_hits(
            self._engine.searches(request), patterns, request, limit, threads, batch_size
        )

    def amplicons(
        self,
        forward: Pattern,
        reverse: Pattern,
        mismatches: int = 0,
        min_length: int = 0,
        max_length: int = 5000,
        *,
        edits: int = 0,
        three_prime: int = 0,
        circular: bool = False,
        threads: int | None = None,
    ) -> Amplicons:
        """Every PCR product of two primers, on both strands.

        Args:
            forward, reverse: the primers, 5' to 3', which may hold IUPAC letters.
            min_length, max_length: of a product, primers included.
            mismatches, edits, three_prime, circular: as for `count`, for each primer.
            threads: by default, every core.

        Raises:
            QueryError: for a primer that is not IUPAC letters, or would match nearly everywhere.
            MemoryLimitError: if the products would not fit in memory.

        >>> index = rlzidx.build_from_records([("a", "TTACGGTTTTTTCAGCTT")])
        >>> index.amplicons("ACRG", "GCTG").length.tolist()
        [14]
        """
        request = Request.checked("both", mismatches, True, three_prime, circular, edits)
        lengths = checked_lengths(min_length, max_length)
        searches, primers = self._engine.searches(request), checked_primer_set(forward, reverse)
        return PrimerHits.find(searches, primers, request, threads).products(*lengths)

    def assay(
        self,
        forward: Pattern,
        reverse: Pattern,
        probe: Pattern | None = None,
        *,
        mismatches: int = 2,
        edits: int = 0,
        three_prime: int = 3,
        max_length: int = 5000,
        circular: bool = False,
        threads: int | None = None,
    ) -> "Assay":
        """Whether a PCR assay works on each sample, and what stands at its oligos' places.

        Args:
            forward, reverse: the primers, 5' to 3', which may hold IUPAC letters.
            probe: one that must lie between them, on either strand.
            mismatches: how many each oligo may have.
            edits: if not 0, how many edits each may have, in place of `mismatches`.
            three_prime: how many last letters of a primer allow no difference.
            max_length: of a product.
            circular: take every sequence for a circle.
            threads: by default, every core.

        Returns:
            Three tables: `summary`, `by_sample` and `variants`.

        Raises:
            QueryError: for an oligo that is not IUPAC letters, or would match nearly everywhere.

        >>> a = "GGATCCGTTAGATTACAGTAGCTTCAGTTCCATGAGTTCACCGA"
        >>> index = rlzidx.build_from_records([("a", a), ("b", a.replace("GATTACA", "GATTANN"))])
        >>> [row.status for row in index.assay("GGATCCGTTAGATTACA", "TCGGTGAACTCATGG").by_sample]
        ['perfect', 'no_data']
        """
        from rlzidx.analyses.assays import judging
        from rlzidx.results import assays as tables

        rules = judging.checked_rules(mismatches, edits, three_prime, max_length, circular)
        primers = checked_primer_set(forward, reverse, probe)
        outcome = judging.run_assay(self._engine, primers, rules, thread_count(threads))
        return tables.tables_of(outcome, self._engine.catalog)

    def mems(
        self,
        patterns: Pattern | Iterable[Pattern],
        *,
        min_length: int = 19,
        threads: int | None = None,
    ) -> "Matches":
        """The maximal exact matches of one query or many, as `ropebwt3 mem` gives them.

        A maximal match is a stretch of a query that occurs in the collection, on either strand,
        and lies in no longer such stretch.

        Args:
            patterns: reads or contigs.
            min_length: the shortest match to report.
            threads: by default, every core.

        Returns:
            The columns `query`, `start`, `end` and `count`, by query and start.

        Raises:
            QueryError: for an empty query, or a protein against DNA.

        >>> list(rlzidx.build_from_records([("a", "GATTACA")]).mems(["GATTCTACA"], min_length=4))
        [Match(query=0, start=0, end=4, count=1), Match(query=0, start=5, end=9, count=1)]
        """
        from rlzidx.search.mems import find_mems

        queries = Patterns(one_or_several(patterns))
        return find_mems(self._engine.pipeline.store, queries, min_length, thread_count(threads))

    def screen(
        self,
        genes: Pattern | Iterable[Pattern],
        *,
        min_identity: float = 80,
        min_coverage: float = 80,
        all_alleles: bool = False,
        threads: int | None = None,
    ) -> "Loci":
        """The loci of one gene or many, found by seeds and aligned with gaps. This is a heuristic.

        Args:
            genes: DNA of 20 letters or more, which may hold IUPAC letters.
            min_identity: the least per cent of equal columns in an alignment.
            min_coverage: the least per cent of a gene that is aligned.
            all_alleles: keep every gene that hits a locus, and not only the best.
            threads: by default, every core.

        Returns:
            The columns `query`, `sequence`, `strand`, `start`, `end`, `query_start`, `query_end`,
            `query_length`, `identity`, `coverage`, `gaps` and `at_end`.

        Raises:
            QueryError: for protein, or a gene that is too short or would match nearly everywhere.

        >>> index = rlzidx.build_from_records([("a", "CCGGATCCGTTAGATCACAGTAGCTTCAGTTAA")])
        >>> locus = index.screen("GGATCCGTTAGATTACAGTAGCTTCAGTT")[0]
        >>> locus.start, locus.end, round(locus.identity, 1), locus.coverage
        (2, 31, 96.6, 100.0)
        """
        from rlzidx.results import loci
        from rlzidx.runtime.progress import Progress
        from rlzidx.search.genes import families, screen

        thresholds = screen.Thresholds.checked(min_identity, min_coverage, all_alleles)
        checked = families.Genes.checked(one_or_several(genes))
        found = screen.screen(
            self._engine.pipeline, checked, thresholds, thread_count(threads), Progress(False)
        )
        return loci.joined(list(found))

    def extract(
        self,
        name: str | int,
        start: int | None = None,
        end: int | None = None,
        sample: str | None = None,
        strand: str | int = "+",
        *,
        flank: int = 0,
        circular: bool = False,
    ) -> str:
        """Letters as they were stored, case included.

        Args:
            name: a sequence's name, its whole header, or its number in `sequences`.
            start, end: by default, the whole sequence. Past its end they are clipped, with a
                warning.
            sample: picks among sequences of one name.
            strand: "-" or -1 gives the reverse complement.
            flank: how many more letters to give on each side.
            circular: let the range go on round the circle.

        Raises:
            QueryError: if `name` picks no sequence or several, or the range runs backwards.

        >>> index = rlzidx.build_from_records([("a", "GATTaca")])
        >>> index.extract("a", 2, 6), index.extract(0, 2, 6, strand="-")
        ('TTac', 'gtAA')
        """
        number = self._engine.catalog.find(name, sample)
        return self._engine.extract(number, start, end, strand, flank, circular)

    def records(self, sample: str | None = None) -> Iterator["SeqRecord"]:
        """The sequences as Biopython records, made one at a time.

        Args:
            sample: give only this sample's.

        Raises:
            QueryError: if there is no such sample.

        >>> index = rlzidx.build_from_records([("a first", "GATTACA")])
        >>> [(record.id, record.description, str(record.seq)) for record in index.records()]
        [('a', 'a first', 'GATTACA')]
        """
        catalog = self._engine.catalog
        numbers = range(len(catalog)) if sample is None else catalog.numbers_of(sample).tolist()
        return map(self._engine.record, numbers)

    def stats(self) -> dict[str, Any]:
        """Counts and sizes.

        `N` is the letters in the collection, `n` those in the dictionary (one strand), `r` the
        phrases, `d` the distinct phrases and `runs` the runs in their BWT. `bytes` is the size of
        the file and `components` divides it. `letters` are those of the dictionary, both strands.

        >>> stats = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTACA")]).stats()
        >>> stats["N"], stats["r"], stats["d"]
        (14, 2, 1)
        """
        return self._engine.stats()

    def append(
        self,
        paths: FilePath | Iterable[FilePath],
        *,
        samples: str | None = None,
        threads: int | None = None,
        progress: bool = False,
        executor: "Executor | None" = None,
        ungap: bool = False,
        id_regexp: str | None = None,
    ) -> "Index":
        """A new index with more files in it. This one stays as it is.

        Args:
            paths, threads, progress, executor, ungap, id_regexp: as for `build`.
            samples: as for `build`; by default, the way that this index was built.

        Raises:
            InputError, MemoryLimitError: as `build` does.

        >>> _ = pathlib.Path("more.fa").write_text(">b\\nGATTTCA\\n")
        >>> rlzidx.build_from_records([("a", "GATTACA")]).append("more.fa").count("GATT")
        2
        """
        from rlzidx.construction import jobs

        options = jobs.Options.checked(samples, threads, progress, executor, ungap, id_regexp)
        engine = Engine(jobs.appended(self._engine.store(threads), paths, options))
        engine.continue_from(self._engine)
        return Index(engine)

    def save(self, path: FilePath, *, packed: bool | None = None) -> None:
        """Write the index, atomically.

        Args:
            path: only an index or an empty file is ever replaced.
            packed: write the much smaller packed form, which `load` opens too. By default, that is
                written only over the packed file that this index came from.

        Raises:
            IndexFileError: if the file cannot be written, or if this index was loaded from it and
                it has changed since.

        >>> rlzidx.build_from_records([("a", "GATTACA")]).save("tiny.rlz")
        """
        self._engine.save(path, packed)

    def close(self) -> None:
        """Let go of the file, which is unmapped once no result refers to it. `with` calls this."""
        self._engine = _Unusable("the index is closed")  # type: ignore[assignment]

    def __enter__(self) -> "Index":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        if not isinstance(self._engine, Engine):
            return "<Index: closed>"
        counts = "{samples:,} samples, {sequences:,} sequences, {N:,} letters"
        return f"<Index: {counts.format_map(self.stats())}>"

    def __reduce__(self) -> tuple[Any, ...]:
        origin = self._engine.origin
        return (Index, (self._engine.sections,)) if origin is None else (_reload, (origin,))


@contextmanager
def _of_one_pattern() -> Iterator[None]:
    """Leave the query's number out of an error."""
    try:
        yield
    except QueryError as error:
        raise QueryError(error.reason or str(error)) from None


def engine_of(index: Index) -> Engine:
    """Private: the way in for the command line and `rlzidx.structures`."""
    return index._engine


def load(path: FilePath, *, check_sums: bool = True) -> Index:
    """Map an index file or a packed file, read-only.

    Args:
        path: a file of an older format is left as it is, and converted in memory with a warning.
            A packed file's search structures are derived at its first search.
        check_sums: False saves reading a very large file once. Damage may then go unnoticed, and
            give wrong answers or a crash.

    Raises:
        IndexFileError: if the file is missing, damaged, no index, or too new.

    >>> rlzidx.build_from_records([("a", "GATTACA")]).save("tiny.rlz")
    >>> with rlzidx.load("tiny.rlz") as index:
    ...     index.count("TTA")
    1
    """
    return Index(open_engine(path, check_sums))


def _reload(origin: Origin) -> Index:
    """Fails at first use, not here: an error in unpickling would leave a process pool waiting."""
    try:
        engine = open_engine(origin.path, origin.check_sums, quiet=True)
        if engine.origin == origin:
            return Index(engine)
        reason = f"{origin.path}: the index has changed since it was pickled"
    except IndexFileError as error:
        reason = str(error)
    return Index(_Unusable(reason))  # type: ignore[arg-type]
