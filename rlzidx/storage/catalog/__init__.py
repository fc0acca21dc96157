"""The catalog: the headers, lengths and samples of the sequences. docs/format.md has its layout.

| Module | Job |
|---|---|
| `reader` | read the sections in place |
| `finding` | tell which sequence a user means |
| `describing` | make a catalog for a build, with `grouping`, `labels` and `name_warnings` |
| `joining` | make one from sequences of others, for an edit |
| `writer` | lay out the sections, with `blocks` and `lookup`, which also read theirs |
| `format1` | convert the catalog of a format-1 file |

Only what a query needs is imported here, so that it does not wait for a build's modules.
"""

from rlzidx.storage.catalog.reader import Catalog

__all__ = ["Catalog"]
