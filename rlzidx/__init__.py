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
from rlzidx.errors import RlzidxError, RlzidxWarning

if _TYPE_CHECKING:
    from rlzidx.analyses.amplicons import Amplicon, Amplicons
    from rlzidx.index import Index, load
    from rlzidx.search.hits import Hit, Hits
    from rlzidx.storage.catalog import SequenceInfo

__all__ = [
    "Amplicon",
    "Amplicons",
    "Hit",
    "Hits",
    "Index",
    "RlzidxError",
    "RlzidxWarning",
    "SequenceInfo",
    "build",
    "build_from_records",
    "load",
]

# These need NumPy, so they load on first use: the command sets up its signals before that.
_HOMES = {
    "Amplicon": "analyses.amplicons",
    "Amplicons": "analyses.amplicons",
    "Hit": "search.hits",
    "Hits": "search.hits",
    "Index": "index",
    "SequenceInfo": "storage.catalog",
    "load": "index",
}


def __getattr__(name: str) -> object:
    if name == "structures":
        return _import_module("rlzidx.structures")
    if name not in _HOMES:
        raise AttributeError(f"module 'rlzidx' has no attribute {name!r}")
    globals()[name] = getattr(_import_module(f"rlzidx.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__", "structures"]
