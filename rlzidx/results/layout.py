"""What tells one kind of table from another, and what a table knows of the index that made it."""

from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from rlzidx.analyses.genomes import Genomes
from rlzidx.errors import QueryError
from rlzidx.results.columns import Words
from rlzidx.runtime.arrays import Integers

if TYPE_CHECKING:
    from rlzidx.storage.catalog import Catalog


class Layout(NamedTuple):
    """The tuples name columns, but for `cell_titles`."""

    row_type: Any
    titles: tuple[str, ...]  # in a file; see `writing._cells` for how each is shown
    extras: tuple[str, ...] = ()  # in a DataFrame, after the fields of the rows
    cell_titles: tuple[str, ...] = ()  # of the matrix `cells`, which then ends each row
    bed_score: tuple[str, ...] = ()  # added up; none if there is no BED form
    fasta_remark: str = ""  # a template for the headers; empty if there is no FASTA form
    is_circular: bool = False  # whether flanks go round the origin
    names_recur: bool = True  # whether a writer gains by keeping the names that it has unpacked
    name: str = ""  # of a kind that has no class of its own


class NamedGenomes(Genomes, Protocol):
    @property
    def catalog(self) -> "Catalog": ...

    def letters_of(self, sequences: Integers) -> bytes:
        """Whole and end to end."""


def names_of(genomes: NamedGenomes, sequence: Integers) -> dict[str, Words]:
    """The columns of texts that go with a column of sequences' numbers."""
    catalog = genomes.catalog
    return {
        "sample": Words(sequence, catalog.sample_of_texts),
        "name": Words(sequence, catalog.name_texts),
        "label": Words(sequence, catalog.label_texts),
        "description": Words(sequence, catalog.header_texts),
    }


def at_hand(genomes: NamedGenomes | None) -> NamedGenomes:
    if genomes is None:
        raise QueryError(
            "this needs the index, which a table leaves behind when it is pickled, or joined with "
            "one of another index"
        )
    return genomes
