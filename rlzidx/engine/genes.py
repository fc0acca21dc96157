"""From what a caller gives as genes to checked ones, each with a name of its own."""

from typing import Any, NamedTuple

import numpy as np

from rlzidx.engine.base import Engine
from rlzidx.engine.queries import all_queries, headers_of, one_or_several
from rlzidx.errors import counted, excerpt, give_warning
from rlzidx.io.pattern_reader import PatternReader
from rlzidx.results.hits import QueryNames
from rlzidx.search._patterns import as_text
from rlzidx.search.genes.families import Genes
from rlzidx.search.request import Request
from rlzidx.storage._names import Grouper, first_equals
from rlzidx.storage.texts import Texts, decode, encode


class NamedGenes(NamedTuple):
    genes: Genes
    names: QueryNames
    headers: Texts

    def name(self, number: int) -> str:
        assert isinstance(self.names.texts, Texts)
        return decode(self.names.texts[number])


def named_genes(engine: Engine, given: Any) -> NamedGenes:
    request = Request.checked(degenerate=True)._replace(is_watched=True)
    records = given if isinstance(given, PatternReader) else list(one_or_several(given))
    headers: list[str] = []
    with all_queries(engine, records, request, headers) as queries:
        genes = Genes.checked(_without_gaps(queries.patterns))
    names = queries.names.spelled(len(queries.patterns))
    assert isinstance(names.texts, Texts)
    whole = headers_of(records) if isinstance(records, list) else Texts(headers) or names.texts
    return NamedGenes(genes, names._replace(texts=_told_apart(names.texts, genes)), whole)


def _without_gaps(patterns: list[Any]) -> list[bytes]:
    texts = [encode(text) if isinstance(text, str) else text for text in map(as_text, patterns)]
    bare = [text.translate(None, b"-.") for text in texts]
    if count := sum(len(text) != len(own) for text, own in zip(texts, bare, strict=True)):
        genes = counted(count, "gene")
        give_warning(f"dropped the gaps ('-' or '.') of {genes}; positions count without them")
    return bare


def _told_apart(names: Texts, genes: Genes) -> Texts:
    """As samples are: x, x~2, x~3. A gene that is given twice over keeps its name."""
    firsts = first_equals(names)
    repeats = np.flatnonzero(firsts != np.arange(len(firsts))).tolist()
    clashes = [own for own in repeats if genes.letters(own) != genes.letters(firsts.item(own))]
    if not clashes:
        return names
    grouper = Grouper(names)
    grouper.add_records(len(names), False)
    give_warning(
        f"{counted(len(repeats), 'gene')} named like an earlier one; the first is now "
        f"{excerpt(decode(grouper.samples[repeats[0]]))}, and `query_header=True` shows its header"
    )
    return grouper.samples
