"""What a finished build tells the user about its result."""

from collections.abc import Iterator

import numpy as np

from rlzidx.construction.collection import Collection
from rlzidx.errors import give_warning
from rlzidx.io.problems import name_of_file
from rlzidx.phrases._store import Store
from rlzidx.reference._kinds import DNA, GAPPED, PROTEIN
from rlzidx.storage import index_file
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.index_file import Sections

_LINE_WIDTH = 60
# Any index takes a few kB, so a tiny collection is always larger than its FASTA.
_FEWEST_LETTERS = 5000
_SMALLEST_LONE_GENOME = 50_000
_SIMILAR = 1.25  # the dictionary of similar genomes, over the longest of them
_LONG_PHRASE = 100  # letters


def remark_on(
    sections: Sections, collection: Collection, earlier: Store | None, judges_size: bool
) -> None:
    """`earlier` is the index that was appended to, if any."""
    store, catalog = Store(sections), Catalog(sections)
    of_size = _of_size(store, catalog) if judges_size else ()
    for remark in *_of_letters(store, collection.input_of_kind, earlier), *of_size:
        give_warning(remark)


def _of_letters(
    store: Store, input_of_kind: dict[int, str | None], earlier: Store | None
) -> Iterator[str]:
    places = {
        kind: "the records" if path is None else name_of_file(path)
        for kind, path in input_of_kind.items()
    }
    if earlier is not None and earlier.sizes()["N"] and (DNA in places or PROTEIN in places):
        places.setdefault(PROTEIN if earlier.is_protein else DNA, "the index")
    if DNA in places and PROTEIN in places:
        yield (
            f"protein and DNA are mixed: there is protein in {places[PROTEIN]} and DNA in "
            f"{places[DNA]}; index them apart"
        )
    elif store.is_protein:
        yield "the sequences look like protein: only the forward strand makes sense"
    if GAPPED in places:
        yield (
            f"there are gaps ('-' or '.') in {places[GAPPED]}, as in an alignment. They count as "
            "letters, so no hit spans one; `ungap=True` drops them"
        )


def _of_size(store: Store, catalog: Catalog) -> Iterator[str]:
    letters, size = store.sizes()["N"], index_file.file_size(store.sections)
    fasta_size = letters + letters // _LINE_WIDTH + 3 * store.sequence_count
    fewest = _FEWEST_LETTERS if store.sequence_count > 1 else _SMALLEST_LONE_GENOME
    if size > fasta_size and letters >= fewest:  # Only then are the headers worth unpacking.
        fasta_size += int(catalog.header_texts(np.arange(len(catalog))).sizes().sum())
        if size > fasta_size and (cause := _cause_of_size(store)):
            yield (
                f"the index works, but is larger than its FASTA ({size:,} bytes against about "
                f"{fasta_size:,}): {cause}"
            )


def _cause_of_size(store: Store) -> str | None:
    """None if the largest part is overhead that the input is not to blame for."""
    sizes, parts = store.sizes(), index_file.component_sizes(store.sections)
    letters = f"{sizes['N']:,} letters"
    catalog, needs = Catalog(store.sections), f"({letters} needed a dictionary of {sizes['n']:,})"
    unshared = None  # One genome's worth of dictionary is the least that there can be.
    longest = np.bincount(catalog.sample_numbers, catalog.lengths).max()
    if catalog.sample_count == 1:
        unshared = f"one genome has no others to share its letters with {needs}"
    elif sizes["n"] > _SIMILAR * max(longest, sizes["N"] / 4):
        unshared = f"the sequences are too dissimilar to compress {needs}"
    causes = {
        ("dictionary", "fm", "lcp"): unshared,
        ("grid", "order", "phrases", "positions", "sources"): (
            f"the sequences are too short or too dissimilar to compress ({letters} in "
            f"{store.sequence_count:,} sequences were cut into {sizes['r']:,} phrases)"
            if sizes["N"] < _LONG_PHRASE * sizes["r"]
            else None
        ),
        ("letters",): "the letters change case, or between T and U, too often",
        ("names",): "the sequences are short beside what their names take",
        ("container",): None,
    }
    return causes[max(causes, key=lambda names: sum(parts[name] for name in names))]
