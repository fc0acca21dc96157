"""Where pickles from the first release look for these classes."""

from rlzidx.storage.catalog import Catalog, SequenceInfo, SequenceList

__all__ = ["Catalog", "SequenceInfo", "SequenceList"]
