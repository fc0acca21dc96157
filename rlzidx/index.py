"""The index: the object that users hold."""

import operator
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NoReturn

from rlzidx.arrays import Integers
from rlzidx.engine import Engine, Origin, open_engine
from rlzidx.errors import IndexFileError, QueryError, RlzidxWarning
from rlzidx.io.catalog import SequenceInfo
from rlzidx.io.index_file import FilePath, Sections
from rlzidx.resources import thread_count
from rlzidx.search._patterns import Patterns
from rlzidx.search._searcher import NO_LIMIT
from rlzidx.search.amplicons import Amplicons, PrimerHits, checked_lengths, checked_primer_set
from rlzidx.search.flanks import with_flanks
from rlzidx.search.hits import Hits
from rlzidx.search.pipeline import Pattern
from rlzidx.search.request import Request, checked_number
from rlzidx.search.streaming import one_or_several, stream_hits

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

    from rlzidx.assays.tables import Assay
    from rlzidx.construction.workers import Executor
    from rlzidx.screening.loci import Loci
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
    Positions are 0-based and half-open, on the forward strand. Searches ignore case, read U as T
    and take these options: `strand` is "both", "+" or "-"; `mismatches` allows that many
    substitutions; `degenerate` lets IUPAC letters in the pattern stand for their bases; `threads`
    defaults to every core.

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
        """The number of hits of each pattern.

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
        """A table of hit counts with a row per pattern and a column per sample.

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
        """The hits, by sequence, start and strand. With `limit`, any that many of them.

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
        """The hits of every pattern in turn. `limit` is per pattern.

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
        """The sorted hits of one pattern or many, at most `batch_size` at a time.

        Memory stays bounded however many hits there are.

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
        """Every PCR product of two degenerate primers, each given 5' to 3'.

        `mismatches` is per primer. The length of a product includes the primers.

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
            forward: a primer, 5' to 3', which may hold IUPAC letters.
            reverse: the other.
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
        from rlzidx.assays import judging, tables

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
        from rlzidx.progress import Progress
        from rlzidx.screening import families, loci, screen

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
        """Letters as they were stored, or their reverse complement if `strand` is "-" or -1.

        `name` is a sequence's name or its number in `sequences`; `sample` picks among equal names.
        A range that runs past the end is clipped, with a warning.

        >>> index = rlzidx.build_from_records([("a", "GATTaca")])
        >>> index.extract("a", 2, 6), index.extract(0, 2, 6, strand="-")
        ('TTac', 'gtAA')
        """
        if strand not in ("+", "-", 1, -1):
            raise QueryError(f"strand must be '+' or '-', not {strand!r}")
        catalog = self._engine.catalog
        number = catalog.find(name, sample)
        length = catalog.lengths.item(number)
        first = 0 if start is None else operator.index(start)
        last = max(first, length) if end is None else operator.index(end)
        if not 0 <= first <= last:
            raise QueryError(f"{first}:{last} is not a range: it needs 0 <= start <= end")
        # A region of a circle may go round it once more.
        most = 2 * length if circular else length
        if last > most:
            message = f"{catalog.label(number)} has {length:,} letters; the range was clipped"
            warnings.warn(message, RlzidxWarning, stacklevel=2)
            first, last = min(first, most), most
        if flank:
            first, last = with_flanks(first, last, checked_number("flank", flank), length, circular)
        return self._engine.letters(number, first, last, strand in ("-", -1)).decode("ascii")

    def records(self, sample: str | None = None) -> Iterator["SeqRecord"]:
        """The sequences of one sample, or of all, as Biopython records made one at a time.

        >>> index = rlzidx.build_from_records([("a first", "GATTACA")])
        >>> [(record.id, record.description, str(record.seq)) for record in index.records()]
        [('a', 'a first', 'GATTACA')]
        """
        catalog = self._engine.catalog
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
        """A new index with these files added. The arguments are as for `build`.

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
        """Write the index, atomically. Only an index or an empty file is ever replaced.

        `packed=True` writes the much smaller packed form, which `load` opens too. The default
        writes that only over the packed file that this index came from.
        Saving over the file that an index was loaded from fails if that file has changed since.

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

    def _record(self, number: int) -> "SeqRecord":
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        _, name, header, length = self._engine.catalog.info(number)
        return SeqRecord(Seq(self._engine.letters(number, 0, length)), name, name, header)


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

    `check_sums=False` saves reading a very large file once. Damage may then go unnoticed, and
    give wrong answers or a crash. A file of an older format is left as it is, and today's
    structures are derived from it in memory, with a warning that `rlzidx upgrade` spares that.
    A packed file's are derived at its first search.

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
