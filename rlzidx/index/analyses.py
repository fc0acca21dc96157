"""The methods of `Index` that analyse primers. Each imports its machinery when called."""

from collections.abc import Generator, Iterable
from contextlib import closing
from typing import TYPE_CHECKING, Any

from rlzidx.engine.base import Engine
from rlzidx.engine.groups import groups_of
from rlzidx.index.searches import Pattern
from rlzidx.results.table import Stream, Table
from rlzidx.runtime.paths import FilePath
from rlzidx.runtime.progress import Progress
from rlzidx.runtime.resources import thread_count
from rlzidx.search.request import Request

if TYPE_CHECKING:
    from rlzidx.analyses.assays.outcome import Outcome
    from rlzidx.io.primer_sets import PrimerSet
    from rlzidx.results.amplicons import Amplicons
    from rlzidx.results.assays import AssayReport

_TYPED_PAIR = "pair1"  # the name of primers that are given one by one


class Analyses:
    _engine: Engine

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
    ) -> "Amplicons":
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
        from rlzidx.analyses.amplicons import PrimerHits, checked_lengths
        from rlzidx.engine.primers import typed_set
        from rlzidx.results.amplicons import amplicons_table

        request = Request.checked("both", mismatches, True, three_prime, circular, edits)
        lengths = checked_lengths(min_length, max_length)
        primers = typed_set(_TYPED_PAIR, forward, reverse)
        hits = PrimerHits.find(self._engine, primers, request, thread_count(threads))
        return amplicons_table(hits.products(*lengths), primers.name, self._engine, False)

    def iter_amplicons(
        self,
        assays: Iterable["PrimerSet | tuple[Any, ...]"],
        *,
        missing: bool = False,
        mismatches: int = 0,
        min_length: int = 0,
        max_length: int = 5000,
        edits: int = 0,
        three_prime: int = 0,
        circular: bool = False,
        threads: int | None = None,
    ) -> Stream[Table[Any]]:
        """The `Amplicons` of each assay in turn, with a note of how many samples gave any.

        Args:
            assays: as for the method `assays`. All alternatives are tried, and probes are ignored.
            missing: give instead the `pair` and the `sample` wherever there is no product.
            mismatches, min_length, max_length, edits, three_prime, circular, threads: as for
                `amplicons`, and so are the errors.

        >>> index = rlzidx.build_from_records([("a", "TTACGGTTTTTTCAGCTT"), ("b", "ACGT")])
        >>> [*next(index.iter_amplicons([("x", "ACRG", "GCTG")], missing=True))]
        [Missing(pair='x', sample='b')]
        """
        from rlzidx.analyses.amplicons import PrimerHits, checked_lengths
        from rlzidx.engine.primers import naming_assay, primer_sets
        from rlzidx.results.amplicons import pcr_table

        request = Request.checked("both", mismatches, True, three_prime, circular, edits)
        lengths, cores = checked_lengths(min_length, max_length), thread_count(threads)
        engine, sets = self._engine, primer_sets(self._engine, assays)

        def tables() -> Generator[Table[Any], None, None]:
            for primers in sets:
                with naming_assay(primers):
                    hits = PrimerHits.find(engine, primers, request, cores)
                yield pcr_table(hits, lengths, primers.name, engine, missing)

        return Stream(tables())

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
        metadata: FilePath | None = None,
        by: str | None = None,
        threads: int | None = None,
    ) -> "AssayReport":
        """Whether a PCR assay works on each sample, and what stands at its oligos' places.

        Args:
            forward, reverse: the primers, 5' to 3', which may hold IUPAC letters.
            probe: one that must lie between them, on either strand.
            mismatches: how many each oligo may have.
            edits: if not 0, how many edits each may have, in place of `mismatches`.
            three_prime: how many last letters of a primer allow no difference.
            max_length: of a product.
            circular: take every sequence for a circle.
            metadata, by: as for `iter_count`. Each table then begins with `group`, and the page has
                a chart by group.
            threads: by default, every core.

        Raises:
            QueryError: for an oligo that is not IUPAC letters, or would match nearly everywhere.

        >>> a = "GGATCCGTTAGATTACAGTAGCTTCAGTTCCATGAGTTCACCGA"
        >>> index = rlzidx.build_from_records([("a", a), ("b", a.replace("GATTACA", "GATTANN"))])
        >>> [row.status for row in index.assay("GGATCCGTTAGATTACA", "TCGGTGAACTCATGG").by_sample]
        ['perfect', 'no_data']
        """
        from rlzidx.analyses.assays.judging import checked_rules, run_assay
        from rlzidx.engine.primers import typed_set
        from rlzidx.results.assays import report_of

        rules = checked_rules(mismatches, edits, three_prime, max_length, circular)
        groups = groups_of(self._engine, metadata, by)
        primers = typed_set(_TYPED_PAIR, forward, reverse, probe)
        outcome = run_assay(self._engine, primers, rules, thread_count(threads))
        return report_of([outcome], rules, self._engine, self._engine.name, groups)

    def assays(
        self,
        assays: Iterable["PrimerSet | tuple[Any, ...]"],
        *,
        mismatches: int = 2,
        edits: int = 0,
        three_prime: int = 3,
        max_length: int = 5000,
        circular: bool = False,
        metadata: FilePath | None = None,
        by: str | None = None,
        threads: int | None = None,
        progress: bool = False,
    ) -> "AssayReport":
        """One report on many assays, such as a whole tiling scheme.

        Args:
            assays: from `read_assays`, or tuples of a name, two primers and perhaps a probe.
            progress: draw a bar on standard error.
            mismatches, edits, three_prime, max_length, circular, metadata, by, threads: as for
                `assay`, and so are the errors.

        >>> index = rlzidx.build_from_records([("a", "GGATCCGTTAGATTACAGTAGCTTCAGTTCC")])
        >>> index.assays([("x", "GGATCCGTTAGATT", "GGAACTGAAGCTAC")]).summary.notes
        ['x: works in 1 of 1 sample with data (100.0 %); no data in 0']
        """
        from rlzidx.analyses.assays.judging import checked_rules, run_assay
        from rlzidx.engine.primers import naming_assay, primer_sets
        from rlzidx.results.assays import report_of

        rules = checked_rules(mismatches, edits, three_prime, max_length, circular)
        groups = groups_of(self._engine, metadata, by)
        sets, cores = primer_sets(self._engine, assays), thread_count(threads)

        def run(primers: "PrimerSet") -> "Outcome":
            with naming_assay(primers):
                outcome = run_assay(self._engine, primers, rules, cores)
            bar.advance(1)
            return outcome

        with closing(Progress(progress)) as bar:
            bar.begin("judging", len(sets), "assays")
            return report_of(map(run, sets), rules, self._engine, self._engine.name, groups)
