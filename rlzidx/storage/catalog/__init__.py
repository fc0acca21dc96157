"""The catalog: the headers, lengths and samples of the sequences. docs/format.md has its layout.

| Module | Job |
|---|---|
| `reader`, `sequences` | read the sections in place |
| `finding` | tell which sequence a user means |
| `describing` | make a catalog for a build, with `grouping`, `labels` and `name_warnings` |
| `writer` | lay out the sections, with `blocks` and `lookup`, which also read theirs |
| `format1` | convert the catalog of a format-1 file |

Pickles look for the three classes by these modules' names, so the names must stay.
"""

from typing import TYPE_CHECKING

from rlzidx.storage.catalog.reader import Catalog
from rlzidx.storage.catalog.sequences import SequenceInfo, SequenceList

if TYPE_CHECKING:
    from rlzidx.storage.catalog.describing import describe

__all__ = ["Catalog", "SequenceInfo", "SequenceList", "describe"]


def __getattr__(name: str) -> object:
    """Only a build needs `describe`, so a query does not wait for its modules."""
    if name != "describe":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from rlzidx.storage.catalog.describing import describe

    return describe
