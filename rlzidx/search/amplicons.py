"""In-silico PCR: pair the hits of two primers into products."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.arrays import Integers
from rlzidx.errors import QueryError
from rlzidx.resources import require_memory
from rlzidx.search._patterns import as_text
from rlzidx.search.hits import Hits
from rlzidx.search.table import Table

if TYPE_CHECKING:
    from rlzidx.io.catalog import Catalog

_BYTES_PER_PRODUCT = 160  # while they are paired and sorted
_FEW_PRODUCTS = 1_000_000


class Amplicon(NamedTuple):
    """One product, primers included. `strand` is the one on which the forward primer matches.

    >>> index = rlzidx.build_from_records([("chr1", "TTACGGTTTTTTCAGCTT")])
    >>> product = index.amplicons("ACGG", "GCTG")[0]
    >>> product.start, product.end, product.length, product.strand
    (2, 16, 14, '+')
    """

    sample: str
    name: str
    start: int
    end: int
    length: int
    strand: str
    forward_mismatches: int
    reverse_mismatches: int


class Amplicons(Table[Amplicon]):
    """The products of a primer pair, by sequence, start, end and strand, as NumPy columns.

    The columns are `sequence`, `start`, `end`, `length`, `strand` (+1 or -1),
    `forward_mismatches` and `reverse_mismatches`. Iterating gives `Amplicon` tuples.

    >>> index = rlzidx.build_from_records([("chr1", "ACGGTTCAGCTTCAGC")])
    >>> index.amplicons("ACGG", "GCTG").length.tolist()
    [10, 16]
    """

    _row_type = Amplicon

    def __init__(self, catalog: "Catalog", columns: list[NDArray[Any]]) -> None:
        """Private."""
        self._catalog, self._columns = catalog, columns
        self.sequence, self.start, self.end, self.strand = columns[:4]
        self.forward_mismatches, self.reverse_mismatches = columns[4:]
        self.length = self.end - self.start

    def _select(self, which: Any) -> "Amplicons":
        return Amplicons(self._catalog, [column[which] for column in self._columns])


def check_primers(forward: object, reverse: object) -> None:
    """Refuse a mistyped primer, which would otherwise look like one that fails in every sample."""
    from rlzidx.io.letters import NUCLEOTIDES  # with the readers, which a search does not need

    for role, primer in ("forward", forward), ("reverse", reverse):
        text = as_text(primer)
        letters = text if isinstance(text, str) else text.decode(errors="replace")
        if not letters:
            raise QueryError(f"the {role} primer is empty")
        if stray := letters.strip(NUCLEOTIDES + NUCLEOTIDES.lower()):
            raise QueryError(
                f"the {role} primer holds {stray[0]!r}, which is not an IUPAC nucleotide"
            )


def pair_primers(hits: Hits, catalog: "Catalog", min_length: int, max_length: int) -> Amplicons:
    """`hits` are sorted, on both strands, of the forward primer (query 0) and the reverse (1)."""
    offsets = np.cumsum(catalog.lengths) - catalog.lengths
    longest = int(catalog.lengths.max())
    bounds = min(min_length, longest + 1), min(max_length, longest)
    strands = []
    for left_query, strand in (0, 1), (1, -1):
        left = hits[(hits.query == left_query) & (hits.strand > 0)]
        right = hits[(hits.query != left_query) & (hits.strand < 0)]
        left, right = _facing(left, right, offsets, catalog.lengths, *bounds)
        forward, reverse = (left, right)[::strand]
        signs = np.full(len(left), strand, np.int8)
        strands.append(
            [left.sequence, left.start, right.end, signs, forward.mismatches, reverse.mismatches]
        )
    products = Amplicons(catalog, [np.concatenate(pair) for pair in zip(*strands, strict=True)])
    return products[np.lexsort((products.end, products.start, products.sequence))]


def _facing(
    left: Hits, right: Hits, offsets: Integers, lengths: Integers, shortest: int, longest: int
) -> tuple[Hits, Hits]:
    """Every pair that bounds a product. Primers may overlap, but both lie within the product."""
    if len(left) and len(right):
        shortest = max(shortest, left.end[0] - left.start[0], right.end[0] - right.start[0])
    ends = offsets[right.sequence] + right.end
    base = offsets[left.sequence]
    last_end = np.minimum(left.start + longest, lengths[left.sequence])
    first = np.searchsorted(ends, base + left.start + shortest)
    counts = np.maximum(np.searchsorted(ends, base + last_end, side="right") - first, 0)
    total = int(counts.sum())
    if total > _FEW_PRODUCTS:
        require_memory(
            total * _BYTES_PER_PRODUCT,
            f"listing {total:,} products",
            "use longer primers, fewer mismatches or a smaller maximum length",
        )
    partners = np.arange(total) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    return left[np.repeat(np.arange(len(left)), counts)], right[partners]
