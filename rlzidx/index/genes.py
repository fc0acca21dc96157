"""The methods of `Index` that analyse genes. Each imports its machinery when called."""

import os
from collections.abc import Iterable
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Any

from rlzidx.engine.base import Engine
from rlzidx.engine.groups import groups_of
from rlzidx.errors import QueryError
from rlzidx.index.searches import Pattern
from rlzidx.results.table import Table
from rlzidx.runtime.parallel import ordered_map
from rlzidx.runtime.paths import FilePath
from rlzidx.runtime.progress import Progress
from rlzidx.runtime.resources import thread_count

if TYPE_CHECKING:
    from rlzidx.analyses.genes.sequence_types import LocusTypes
    from rlzidx.results.calls import Calls
    from rlzidx.results.counts import Grid
    from rlzidx.results.loci import Loci


class GeneAnalyses:
    _engine: Engine

    def screen(
        self,
        genes: Pattern | Iterable[Pattern],
        *,
        min_identity: float = 80,
        min_coverage: float = 80,
        all_alleles: bool = False,
        query_header: bool = False,
        threads: int | None = None,
        progress: bool = False,
    ) -> "Loci":
        """The loci of one gene or many, found by seeds and aligned with gaps. This is a heuristic.

        Args:
            genes: DNA of 20 letters or more, which may hold IUPAC letters. Gaps are dropped.
            min_identity: the least per cent of equal columns in an alignment.
            min_coverage: the least per cent of a gene that is aligned.
            all_alleles: keep every gene that hits a locus, and not only the best.
            query_header: add a last column of that name, with each record's `description`.
            threads: by default, every core.
            progress: draw a bar on standard error.

        Raises:
            QueryError: for protein, or a gene that is too short or would match nearly everywhere.

        >>> index = rlzidx.build_from_records([("a", "CCGGATCCGTTAGATCACAGTAGCTTCAGTTAA")])
        >>> locus = index.screen("GGATCCGTTAGATTACAGTAGCTTCAGTT")[0]
        >>> locus.start, locus.end, round(locus.identity, 1), locus.coverage
        (2, 31, 96.6, 100.0)
        """
        from rlzidx.analyses.genes.screening import screen
        from rlzidx.engine.genes import named_genes
        from rlzidx.results.loci import loci_table
        from rlzidx.search.genes.aligning import Thresholds

        thresholds = Thresholds.checked(min_identity, min_coverage, all_alleles)
        checked, names, headers = named_genes(self._engine, genes)
        with closing(Progress(progress)) as bar:
            parts = screen(self._engine, checked, thresholds, thread_count(threads), bar)
        return loci_table(parts, names, self._engine, headers if query_header else None)

    def calls(
        self,
        genes: Pattern | Iterable[Pattern],
        *,
        cds: bool = False,
        table: int = 11,
        circular: bool = False,
        min_identity: float = 80,
        min_coverage: float = 80,
        query_header: bool = False,
        metadata: FilePath | None = None,
        by: str | None = None,
        threads: int | None = None,
        progress: bool = False,
    ) -> "Calls | Any":
        """Each copy of each gene, with a status. What is unread never counts against a gene.

        Args:
            cds: the genes are coding sequences, so look for early stops and frameshifts.
            table: with `cds`, NCBI's number for the genetic code.
            circular: take every sequence for a circle.
            metadata, by: as for `iter_count`. Gives instead, for each `group` and each gene that
                was found, how many samples have each status as their best.
            genes, min_identity, min_coverage, query_header, threads, progress: as for `screen`, and
                so are the errors.

        >>> gene = "ATGGATCCGTTAGATTACAGTAGCTTCAGTTCCATGAGTTCACCGTAA"
        >>> index = rlzidx.build_from_records([("a", gene.replace("GATTACA", "GATTAGA"))])
        >>> [(call.status, call.note) for call in index.calls(gene, cds=True)]
        [('disrupted', 'stop at codon 6')]
        """
        from rlzidx.analyses.genes.calls import Settings, call_genes
        from rlzidx.engine.genes import named_genes
        from rlzidx.results.calls import call_columns, calls_table, statuses_by_group

        settings = Settings.checked(min_identity, min_coverage, cds, table, circular, threads)
        groups = groups_of(self._engine, metadata, by)
        checked, names, headers = named_genes(self._engine, genes)
        with closing(Progress(progress)) as bar:
            copies = call_genes(self._engine, checked, settings, bar)
        columns = call_columns(copies, names, self._engine)
        if groups is not None:
            return statuses_by_group(columns, names, groups)
        return calls_table(columns, names, self._engine, headers if query_header else None)

    def variants(
        self,
        genes: Pattern | Iterable[Pattern] | None = None,
        *,
        region: str | None = None,
        cds: bool = False,
        table: int = 11,
        by_sample: bool = False,
        alignment: bool = False,
        vcf: bool = False,
        metadata: FilePath | None = None,
        by: str | None = None,
        circular: bool = False,
        min_identity: float = 80,
        min_coverage: float = 80,
        threads: int | None = None,
        progress: bool = False,
    ) -> Table[Any]:
        """The changes in each sample's best copy of a region or of genes, as `ChangeCount` rows.

        Args:
            genes: as for `screen`. A `str` that names a region is taken for `region`.
            region: of a sequence in the index, as `Index.region` takes it.
            cds: give changes of amino acids.
            by_sample: give instead `query`, `sample`, `status`, `changes` and the letters `unread`.
            alignment: give instead `query`, `sample` and `letters`, which are written as FASTA.
            vcf: give instead the records of a VCF, which are written as one.
            metadata, by: as for `iter_count`. The changes or the samples then begin with `group`.
            table, circular, min_identity, min_coverage, threads, progress: as for `calls`, and so
                are the errors.

        >>> gene = "ATGGATCCGTTAGATTACAGTAGCTTCAGTTCCATGAGTTCACCGTAA"
        >>> changed = gene.replace("GATTACA", "GATTGCA")
        >>> index = rlzidx.build_from_records([("a", gene), ("b", changed)])
        >>> index.variants(gene, cds=True, by_sample=True).changes.tolist()
        ['', 'Y6C']
        """
        from rlzidx.analyses.genes.calls import Settings
        from rlzidx.engine.variants import compared_queries
        from rlzidx.results.variants import alignment_table, by_sample_table, changes_table
        from rlzidx.results.vcf import vcf_table

        if by_sample + alignment + vcf > 1:
            raise QueryError("give only one of `by_sample=True`, `alignment=True` and `vcf=True`")
        settings = Settings.checked(min_identity, min_coverage, cds, table, circular, threads)
        if (groups := groups_of(self._engine, metadata, by)) is not None and (alignment or vcf):
            raise QueryError("`by` cannot go with `alignment=True` or `vcf=True`")
        settings = settings._replace(code=None) if vcf else settings  # A VCF is of bases.
        with closing(Progress(progress)) as bar:
            queries, were_read = compared_queries(self._engine, genes, region, settings, bar)
        if vcf:
            return vcf_table(queries, self._engine)
        if alignment:
            return alignment_table(queries, were_read, self._engine)
        if by_sample:
            return by_sample_table(queries, were_read, self._engine, groups)
        return changes_table(queries, were_read, groups)

    def mlst(
        self,
        scheme: FilePath,
        *,
        novel: FilePath | None = None,
        min_identity: float = 95,
        min_coverage: float = 50,
        threads: int | None = None,
        progress: bool = False,
    ) -> "Grid":
        """Each sample's sequence type `ST` and its alleles, as `mlst --legacy` spells them.

        Args:
            scheme: a folder as PubMLST lays it out, with a FASTA file for each locus, and perhaps a
                table of profiles.
            novel: write here, as FASTA, the whole alleles that the scheme lacks.
            min_identity, min_coverage: per cent, for an allele that is not exact.
            threads, progress: as for `screen`.

        Raises:
            InputError: for a scheme that cannot be read, or lacks the file of a locus.

        >>> (folder := pathlib.Path("scheme")).mkdir()
        >>> _ = (folder / "abc.tfa").write_text(">abc_1\\nGGATCCGTTAGATTACAGTAGCTTCAGTT\\n")
        >>> _ = (folder / "scheme.txt").write_text("ST\\tabc\\n7\\t1\\n")
        >>> rlzidx.build_from_records([("a", "GGATCCGTTAGATTACAGTAGCTTCAGTTCC")]).mlst(folder)[0]
        Row(sample='a', ST='7', abc='1')
        """
        from rlzidx.analyses.genes.calls import Settings
        from rlzidx.analyses.genes.sequence_types import type_locus
        from rlzidx.io.output import writing_to
        from rlzidx.io.schemes import read_scheme
        from rlzidx.results.sequence_types import novel_records, types_table

        settings = Settings.checked(min_identity, min_coverage, False, 0, False, 1)
        read, engine, loci = read_scheme(os.fsdecode(scheme)), self._engine, {}

        def types_at(locus: str) -> "tuple[str, LocusTypes]":
            return locus, type_locus(engine, read.alleles(locus), settings)

        with ExitStack() as stack:
            write = None if novel is None else stack.enter_context(writing_to(novel))
            bar = stack.enter_context(closing(Progress(progress)))
            bar.begin("typing", len(read.paths), "loci")
            for locus, types in ordered_map(types_at, read.paths, thread_count(threads)):
                loci[locus] = types
                bar.advance(1)
            if write is not None:
                write(b"".join(novel_records(loci, engine)))
        return types_table(loci, read.types, engine)
