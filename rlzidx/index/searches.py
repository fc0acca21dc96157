"""The methods of `Index` that search for patterns."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Union

from rlzidx.engine import queries
from rlzidx.engine.base import Engine
from rlzidx.engine.groups import groups_of
from rlzidx.engine.queries import all_queries, one_or_several, query_batches
from rlzidx.errors import QueryError
from rlzidx.io.pattern_reader import was_read
from rlzidx.results.counts import Counts, counts_table
from rlzidx.results.hits import Hits, Matches, hits_table, matches_table
from rlzidx.results.table import Stream
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.paths import FilePath
from rlzidx.runtime.resources import thread_count
from rlzidx.search.request import NO_LIMIT, Request, checked_limit, checked_number

if TYPE_CHECKING:
    from Bio.Seq import Seq
    from Bio.SeqRecord import SeqRecord

Pattern = Union[str, bytes, "Seq", "SeqRecord"]

BATCH_CELLS = 1 << 22  # of a table of counts
_OF_READS = Request.checked()._replace(is_watched=True)


class Searches:
    _engine: Engine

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
            pattern: a str, bytes, Seq or SeqRecord.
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
            return self._engine.count_exact(pattern, strand, NO_LIMIT)
        request = Request.checked(strand, mismatches, degenerate, three_prime, circular, edits)
        with self._one_query(pattern, request) as (patterns, _, request):
            return int(self._engine.count(patterns, request, 1)[0])

    def __contains__(self, pattern: Pattern) -> bool:
        return self._engine.count_exact(pattern, "both", 1) > 0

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
            patterns: any iterable of them, such as `read_patterns` gives.
            threads: by default, every core.
            strand, mismatches, degenerate, edits, three_prime, circular: as for `count`.

        Raises:
            QueryError: as `count` does. Its `query` is the number of the pattern at fault.

        >>> rlzidx.build_from_records([("a", "GATTACA")]).count_many(["A", "CC"], "+").tolist()
        [3, 0]
        """
        request = Request.checked(strand, mismatches, degenerate, three_prime, circular, edits)
        with all_queries(self._engine, patterns, request) as (patterns, _, request):
            return self._engine.count(patterns, request, thread_count(threads))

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
        with all_queries(self._engine, patterns, request) as (patterns, _, request):
            return self._engine.count_by_sample(patterns, request, thread_count(threads))

    def iter_count(
        self,
        patterns: Pattern | Iterable[Pattern],
        strand: str = "both",
        *,
        by_sample: bool = False,
        metadata: FilePath | None = None,
        by: str | None = None,
        threads: int | None = None,
        mismatches: int = 0,
        degenerate: bool = False,
        edits: int = 0,
        three_prime: int = 0,
        circular: bool = False,
        progress: bool = False,
    ) -> Stream[Any]:
        """The counts as `Counts`, which know the patterns' names, a batch of patterns at a time.

        Args:
            by_sample: a column for each sample, in place of the one column `count`.
            metadata, by: a table with a row for each sample, and the title of a column, perhaps
                with ":year" or ":month". Gives instead one table of `group`, `query`, `carriers`
                and `samples`.
            patterns, threads, progress: as for `iter_locate`, and so are the errors.
            strand, mismatches, degenerate, edits, three_prime, circular: as for `count`.

        >>> rlzidx.build_from_records([("a", "GATTACA")]).iter_count(["A", "TG"]).write("n.tsv")
        >>> pathlib.Path("n.tsv").read_text().split()
        ['query', 'count', 'A', '5', 'TG', '1']
        """
        request = Request.checked(strand, mismatches, degenerate, three_prime, circular, edits)
        engine, cores = self._engine, thread_count(threads)
        if (groups := groups_of(engine, metadata, by)) is not None and by_sample:
            raise QueryError("give `by_sample=True` or `by`, not both")
        by_sample |= groups is not None
        titles = tuple(engine.catalog.samples) if by_sample else ("count",)
        count = engine.count_by_sample if by_sample else engine.count
        size = min(queries.BATCH_PATTERNS, max(BATCH_CELLS // len(titles), 1))

        def tables() -> Generator[Counts, None, None]:
            for batch in query_batches(engine, one_or_several(patterns), request, size, progress):
                with batch:
                    counts = count(batch.patterns, batch.request, cores)
                yield counts_table(counts, titles, batch.names)

        if groups is None:
            return Stream(tables())
        from rlzidx.results.groups import carriers_table

        return Stream(carriers_table(own, groups) for own in [tables()])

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
            limit: stop at so many hits, which need not be the first.
            sort: order the hits by sequence, start and strand.
            pattern, strand, mismatches, degenerate, edits, three_prime, circular: as for `count`.

        Raises:
            QueryError: as `count` does.
            MemoryLimitError: if the hits would not fit in memory; `iter_locate` streams them.

        >>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
        >>> [(hit.name, hit.start) for hit in index.locate("TTWC", "+", degenerate=True)]
        [('a', 2), ('b', 2)]
        """
        request = Request.checked(strand, mismatches, degenerate, three_prime, circular, edits)
        with self._one_query(pattern, request) as (patterns, names, request):
            hits = self._engine.locate(patterns, request, 1, checked_limit(limit), sort)
        return hits_table(hits, names, self._engine, request.circular)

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

        Raises:
            QueryError, MemoryLimitError: as `locate` does.

        >>> hits = rlzidx.build_from_records([("a", "GATTACA")]).locate_many(["GAT", "ACA"])
        >>> hits.query.tolist(), hits.start.tolist()
        ([0, 1], [0, 4])
        """
        request = Request.checked(strand, mismatches, degenerate, three_prime, circular, edits)
        cores, most = thread_count(threads), checked_limit(limit)
        with all_queries(self._engine, patterns, request) as (patterns, names, request):
            hits = self._engine.locate(patterns, request, cores, most, sort)
        return hits_table(hits, names, self._engine, request.circular)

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
        progress: bool = False,
    ) -> Stream[Hits]:
        """The sorted hits, in batches, so that memory stays bounded however many there are.

        Args:
            patterns: one pattern, or any iterable of them.
            limit, threads: as for `locate_many`.
            batch_size: the most hits in a batch, which is never empty.
            progress: count the patterns on standard error.
            strand, mismatches, degenerate, edits, three_prime, circular: as for `count`.

        Raises:
            QueryError: as `count_many` does, when the pattern at fault is reached.

        >>> index = rlzidx.build_from_records([("a", "GATTACA")])
        >>> [hits.start.tolist() for hits in index.iter_locate("A", "+", batch_size=2)]
        [[1, 4], [6]]
        """
        request = Request.checked(strand, mismatches, degenerate, three_prime, circular, edits)
        engine, cores, most = self._engine, thread_count(threads), checked_limit(limit)
        size, given = checked_number("batch_size", batch_size, least=1), one_or_several(patterns)

        def tables() -> Generator[Hits, None, None]:
            for batch in query_batches(engine, given, request, queries.BATCH_PATTERNS, progress):
                with batch:
                    for hits in engine.stream(batch.patterns, batch.request, cores, most):
                        for part in hits.in_parts(size):
                            yield hits_table(part, batch.names, engine, request.circular)
            # Not for a loop, but a file of no hits has its titles too.
            nothing = engine.locate([], request, 1)
            yield hits_table(nothing, batch.names, engine, request.circular)

        return Stream(tables(), skips_empty=True)

    def mems(
        self,
        patterns: Pattern | Iterable[Pattern],
        *,
        min_length: int = 19,
        threads: int | None = None,
    ) -> Matches:
        """The maximal exact matches of one query or many, as `ropebwt3 mem` gives them.

        A maximal match is a stretch of a query that occurs in the collection, on either strand,
        and lies in no longer such stretch.

        Args:
            patterns: reads or contigs.
            min_length: the shortest match to report.
            threads: by default, every core.

        Raises:
            QueryError: for an empty query, or a protein against DNA.

        >>> list(rlzidx.build_from_records([("a", "GATTACA")]).mems(["GATTCTACA"], min_length=4))
        [Match(query=0, start=0, end=4, count=1), Match(query=0, start=5, end=9, count=1)]
        """
        shortest, cores = checked_number("min_length", min_length, least=1), thread_count(threads)
        with all_queries(self._engine, one_or_several(patterns), _OF_READS) as batch:
            return matches_table(self._engine.mems(batch.patterns, shortest, cores), batch.names)

    def iter_mems(
        self,
        patterns: Pattern | Iterable[Pattern],
        *,
        min_length: int = 19,
        threads: int | None = None,
        progress: bool = False,
    ) -> Stream[Matches]:
        """As `mems`, with its `patterns`, `min_length` and `threads`, a batch of queries at a time.

        Args:
            progress: count the queries on standard error.

        >>> next(rlzidx.build_from_records([("a", "GATTACA")]).iter_mems("GAT", min_length=3))
        <Matches: 1 rows>
        """
        shortest, cores = checked_number("min_length", min_length, least=1), thread_count(threads)
        engine, given = self._engine, one_or_several(patterns)

        def tables() -> Generator[Matches, None, None]:
            for batch in query_batches(engine, given, _OF_READS, queries.BATCH_PATTERNS, progress):
                with batch:
                    yield matches_table(engine.mems(batch.patterns, shortest, cores), batch.names)

        return Stream(tables())

    @contextmanager
    def _one_query(self, pattern: Pattern, request: Request) -> Iterator[queries.Queries]:
        """An error then has no need of the query's number."""
        try:
            if was_read(pattern):
                yield all_queries(self._engine, [pattern], request)
            else:  # which spares a call of microseconds the batching
                yield queries.plain_queries([pattern], request)
        except QueryError as error:
            raise QueryError(error.reason or str(error)) from None
