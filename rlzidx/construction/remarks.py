"""What a finished build tells the user about its result."""

import warnings

import numpy as np

from rlzidx.errors import RlzidxWarning
from rlzidx.io import index_file
from rlzidx.io.catalog import Catalog
from rlzidx.io.index_file import Sections
from rlzidx.phrases._store import Store

_LINE_WIDTH = 60
# Any index takes a few kB, so a tiny collection is always larger than its FASTA.
_FEWEST_LETTERS = 5000
_SMALLEST_LONE_GENOME = 50_000


def remark_on(sections: Sections) -> None:
    store = Store(sections)
    remarks = []
    if store.is_protein:
        remarks.append("the sequences look like protein: only the forward strand makes sense")
    letters, size = store.sizes()["N"], index_file.file_size(sections)
    fasta_size = letters + letters // _LINE_WIDTH + 3 * store.sequence_count
    fewest = _FEWEST_LETTERS if store.sequence_count > 1 else _SMALLEST_LONE_GENOME
    if size > fasta_size and letters >= fewest:  # Only then are the headers worth unpacking.
        fasta_size += int(
            Catalog(sections).header_texts(np.arange(store.sequence_count)).sizes().sum()
        )
        if size > fasta_size and (cause := _cause_of_size(store)):
            remarks.append(
                f"the index works, but is larger than its FASTA ({size:,} bytes against about "
                f"{fasta_size:,}): {cause}"
            )
    for remark in remarks:
        warnings.warn(remark, RlzidxWarning, stacklevel=5)


def _cause_of_size(store: Store) -> str | None:
    """None if the largest part is the fixed overhead."""
    sizes, parts = store.sizes(), index_file.component_sizes(store.sections)
    letters = f"{sizes['N']:,} letters"
    if Catalog(store.sections).sample_count == 1:
        unshared = "one genome has no others to share its letters with"
    else:
        unshared = "the sequences are too dissimilar to compress"
    causes = {
        (
            "dictionary",
            "fm",
            "lcp",
        ): f"{unshared} ({letters} needed a dictionary of {sizes['n']:,})",
        ("grid", "order", "phrases", "positions", "sources"): (
            f"the sequences are too short or too dissimilar to compress ({letters} in "
            f"{store.sequence_count:,} sequences were cut into {sizes['r']:,} phrases)"
        ),
        ("letters",): "the letters change case, or between T and U, too often",
        ("names",): "the sequences are short beside what their names take",
        ("container",): None,
    }
    return causes[max(causes, key=lambda names: sum(parts[name] for name in names))]
