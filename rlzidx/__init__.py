"""Store similar genomes in one small file and search them without unpacking.

The public interface is the names in `__all__` and in `rlzidx.structures`. Every other module is
private, and may change in any release.

>>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
>>> index.count("GATT")
2
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from rlzidx._version import __version__ as __version__
from rlzidx.build import build, build_from_records
from rlzidx.errors import (
    IndexFileError,
    InputError,
    MemoryLimitError,
    QueryError,
    RlzidxError,
    RlzidxWarning,
)

if _TYPE_CHECKING:
    from rlzidx.index import Index, load, upgrade
    from rlzidx.io.output import open_output
    from rlzidx.io.pattern_reader import PatternReader, read_patterns
    from rlzidx.io.primer_sets import Oligo, PrimerSet
    from rlzidx.io.primers import read_assays
    from rlzidx.results.amplicons import Amplicon, Amplicons
    from rlzidx.results.assays import AssayReport, SampleStatus, StatusCount, VariantCount
    from rlzidx.results.calls import Call, Calls
    from rlzidx.results.counts import Counts, Grid
    from rlzidx.results.hits import Hit, Hits, Match, Matches
    from rlzidx.results.loci import Loci, Locus
    from rlzidx.results.neighbours import Neighbour
    from rlzidx.results.sequences import SequenceInfo, Sequences
    from rlzidx.results.table import Stream, Table
    from rlzidx.results.variants import ChangeCount

__all__ = [
    "Amplicon",
    "Amplicons",
    "AssayReport",
    "Call",
    "Calls",
    "ChangeCount",
    "Counts",
    "Grid",
    "Hit",
    "Hits",
    "Index",
    "IndexFileError",
    "InputError",
    "Loci",
    "Locus",
    "Match",
    "Matches",
    "MemoryLimitError",
    "Neighbour",
    "Oligo",
    "PatternReader",
    "PrimerSet",
    "QueryError",
    "RlzidxError",
    "RlzidxWarning",
    "SampleStatus",
    "SequenceInfo",
    "Sequences",
    "StatusCount",
    "Stream",
    "Table",
    "VariantCount",
    "build",
    "build_from_records",
    "load",
    "open_output",
    "read_assays",
    "read_patterns",
    "upgrade",
]

# These need NumPy, so they load on first use: the command sets up its signals before that.
_NAMES_BY_HOME = {
    "index": ["Index", "load", "upgrade"],
    "io.output": ["open_output"],
    "io.pattern_reader": ["PatternReader", "read_patterns"],
    "io.primer_sets": ["Oligo", "PrimerSet"],
    "io.primers": ["read_assays"],
    "results.amplicons": ["Amplicon", "Amplicons"],
    "results.assays": ["AssayReport", "SampleStatus", "StatusCount", "VariantCount"],
    "results.calls": ["Call", "Calls"],
    "results.counts": ["Counts", "Grid"],
    "results.hits": ["Hit", "Hits", "Match", "Matches"],
    "results.loci": ["Loci", "Locus"],
    "results.neighbours": ["Neighbour"],
    "results.sequences": ["SequenceInfo", "Sequences"],
    "results.table": ["Stream", "Table"],
    "results.variants": ["ChangeCount"],
}


def __getattr__(name: str) -> object:
    if name == "structures":
        return _import_module("rlzidx.structures")
    for home, names in _NAMES_BY_HOME.items():
        if name in names:
            return globals().setdefault(name, getattr(_import_module(f"rlzidx.{home}"), name))
    raise AttributeError(f"module 'rlzidx' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__", "structures"]
