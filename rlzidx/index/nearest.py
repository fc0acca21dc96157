"""The method of `Index` that compares whole genomes."""

from collections.abc import Iterable
from contextlib import closing
from typing import TYPE_CHECKING

from rlzidx.engine.base import Engine
from rlzidx.errors import QueryError
from rlzidx.results.table import Table
from rlzidx.runtime.paths import FilePath
from rlzidx.runtime.progress import Progress
from rlzidx.runtime.resources import thread_count
from rlzidx.search.request import checked_number

if TYPE_CHECKING:
    from rlzidx.results.neighbours import Neighbour


class Nearest:
    _engine: Engine

    def nearest(
        self,
        genomes: FilePath | Iterable[FilePath] | None = None,
        *,
        sample: str | None = None,
        k: int = 31,
        top: int = 10,
        threads: int | None = None,
        progress: bool = False,
    ) -> "Table[Neighbour]":
        """The samples that lack the fewest of each genome's k-mers, on both strands and exactly.

        Args:
            genomes: anything that `build` reads. Each file is one query, named as its sample
                would be.
            sample: one of the index, in place of `genomes`. It is left out of the rows.
            k: from 1 to 63.
            top: how many samples to give for each query. Ties are in the index's order.
            threads: by default, every core.
            progress: count the queries on standard error.

        Raises:
            QueryError: for a query with no k-mer. One that shares none draws a warning.
            InputError, MemoryLimitError: as `build` does.

        >>> _ = pathlib.Path("new.fa").write_text(">contig1\\nGATTACAGGT\\n")
        >>> index = rlzidx.build_from_records([("a", "GATTACAGGC"), ("b", "GATTACAGGT")])
        >>> [(row.query, row.sample, row.missing) for row in index.nearest("new.fa", k=7)]
        [('new', 'b', 0), ('new', 'a', 1)]
        """
        from rlzidx.engine.nearest import nearest, queries_in, query_of_sample
        from rlzidx.io.inputs import given_paths
        from rlzidx.results.neighbours import neighbours_table
        from rlzidx.search.kmers._kmer_set import LONGEST_KMER

        engine = self._engine
        k, top = checked_number("k", k, LONGEST_KMER, 1), checked_number("top", top, least=1)
        if genomes is not None and sample is None:
            queries = queries_in(given_paths(genomes, None))
        elif sample is not None and genomes is None:
            queries = iter([query_of_sample(engine, sample)])
        else:
            raise QueryError("give either genomes or a sample")
        with closing(Progress(progress)) as bar:
            rows = nearest(engine, queries, k, top, thread_count(threads), bar)
            return neighbours_table(rows, engine)
