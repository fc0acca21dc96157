"""Store similar genomes in one small file and search them without unpacking.

The public interface is the names in `__all__` and in `rlzidx.structures`. Every other module is
private, and may change in any release.

>>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
>>> index.count("GATT")
2
"""

from rlzidx._version import __version__ as __version__
from rlzidx.build import build, build_from_records
from rlzidx.errors import RlzidxError, RlzidxWarning
from rlzidx.index import Index, load
from rlzidx.search.amplicons import Amplicon, Amplicons
from rlzidx.search.hits import Hit, Hits

__all__ = [
    "Amplicon",
    "Amplicons",
    "Hit",
    "Hits",
    "Index",
    "RlzidxError",
    "RlzidxWarning",
    "build",
    "build_from_records",
    "load",
]
