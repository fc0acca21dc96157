"""The stored hash table that leads from a name to the sequences that may have it.

A binary search over sorted names would unpack a block at every step. Here the hash picks a bucket
of about 8 entries. An entry is a sequence's number and 8 more bits of its name's hash, which rule
out nearly all other names, so a look-up usually unpacks just the block that confirms it.
"""

import numpy as np

from rlzidx.runtime.arrays import Array
from rlzidx.storage._columns import Column, damaged_section, encode_column
from rlzidx.storage._names import hash_of, hashes_of
from rlzidx.storage.texts import Texts

_NAMES_PER_BUCKET = 8
_TAG_BITS = 8
_TAG_MASK = (1 << _TAG_BITS) - 1
LOOKUP_SECTIONS = "names.buckets", "names.entries"


def encode_lookup(names: Texts) -> tuple[Array, Array]:
    """The columns of the buckets' edges and of the entries."""
    bucket_count = len(names) // _NAMES_PER_BUCKET + 1
    hashes = hashes_of(names)
    buckets = (hashes >> _TAG_BITS) % bucket_count
    edges = np.concatenate([[0], np.bincount(buckets, minlength=bucket_count).cumsum()])
    entries = np.argsort(buckets, kind="stable")
    tags = hashes[entries] & _TAG_MASK
    entries <<= _TAG_BITS
    entries |= tags
    return encode_column(edges), encode_column(entries)


def candidates(edges: Column, entries: Column, name: bytes) -> Array:
    """The sequences that have this name, ascending, now and then with one that has not."""
    hashed = hash_of(name)
    bucket = (hashed >> _TAG_BITS) % (len(edges) - 1)
    try:
        found = entries.between(edges[bucket], edges[bucket + 1])
    except IndexError:
        raise damaged_section("buckets") from None
    numbers: Array = found[found & _TAG_MASK == hashed & _TAG_MASK] >> _TAG_BITS
    if len(numbers) and max(numbers.tolist()) >= len(entries):
        raise damaged_section("entries")
    return numbers
