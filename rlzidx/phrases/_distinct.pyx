"""The distinct phrases, and the predecessor searches from FM rows to ranges of them.

    phrases.forward:  keyed by the first FM row: place of its length, source | the lengths
    phrases.reverse:  keyed by the first FM row of its reverse complement: its first image
    order.phrases:    the images, partitioned by phrase

Both tables are sorted by key, then length. A place in the second is called an *ending*: phrases
that end alike are neighbours there. The phrases that start with X are those with a key among X's
FM rows, less those shorter than X.
"""

from rlzidx.succinct._keyed cimport bind_keyed
from rlzidx.succinct._packed cimport bind_array
from rlzidx.succinct._partition cimport bind_partition
from rlzidx.succinct._words cimport Reader

from rlzidx.succinct._keyed import encode_keyed
from rlzidx.succinct._packed import encode_table, tabulate
from rlzidx.succinct._passes import gather
from rlzidx.succinct._words import join

MARKER_COUNT = MARKERS


def encode_forward(rows, lengths, sources, fm_rows):
    """A few phrases are very long, so each holds the place of its length among the distinct."""
    distinct, places = tabulate(lengths)
    return join(encode_keyed(rows, fm_rows, places, sources), encode_table(distinct))


def encode_reverse(reverse_rows, by_ending, first_images, fm_rows):
    """An ending leads straight to its phrase's images, since those are what the grid wants."""
    return encode_keyed(gather(reverse_rows, by_ending), fm_rows, gather(first_images, by_ending))


cdef int bind_distinct(Distinct* distinct, i64 largest_key, sections) except -1:
    cdef Reader reader = Reader.of(sections, "phrases.forward")
    bind_keyed(&distinct.forward, FORWARD_FIELDS, largest_key, reader)
    bind_array(&distinct.lengths, reader)
    distinct.count = distinct.forward.count
    reader.require(distinct.count >= MARKERS)
    reader = Reader.of(sections, "phrases.reverse")
    bind_keyed(&distinct.reverse, REVERSE_FIELDS, largest_key, reader)
    reader.require(distinct.reverse.count == distinct.count)
    reader = Reader.of(sections, "order.phrases")
    bind_partition(&distinct.images, reader)
    return reader.require(distinct.images.count == distinct.count)
