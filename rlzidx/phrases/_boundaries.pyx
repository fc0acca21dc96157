"""The run-length FM-index of the phrase sequence R.

A row is a suffix of R. The BWT gives the phrase before each row, and falls into *runs*. The LF
mapping shifts a run, whole, to its *image* among the rows that start with that phrase.

    order.runs:  the rows, partitioned into images | array: the start of each one's run

Space follows the number of runs, not of phrases.
"""

from rlzidx.succinct._packed cimport bind_array, cell, first_at_least
from rlzidx.succinct._partition cimport bind_partition, span_of
from rlzidx.succinct._words cimport Reader

from rlzidx.succinct._packed import encode_table
from rlzidx.succinct._partition import encode_partition
from rlzidx.succinct._words import join


def encode_images(image_edges, run_starts, is_walked):
    """Enough to step through R in either direction. Both arrays are by image."""
    return join(encode_partition(image_edges, is_walked), encode_table(run_starts))


cdef int bind_boundaries(Boundaries* boundaries, const Distinct* distinct, sections) except -1:
    cdef Reader reader = Reader.of(sections, "order.runs")
    boundaries.distinct = distinct
    bind_partition(&boundaries.images, reader)
    bind_array(&boundaries.run_starts, reader)
    return reader.require(
        boundaries.images.count == boundaries.run_starts.count == distinct.images.length
    )


cdef Rows prepend(const Boundaries* boundaries, i64 phrase, Rows rows) noexcept nogil:
    """One step of backward search: the suffixes made of `phrase` and one of `rows`."""
    cdef Range own = span_of(&boundaries.distinct.images, phrase)
    cdef i64 last = first_at_least(&boundaries.run_starts, own.first, own.last, rows.last) - 1
    if last < own.first:
        return Rows(0, 0)
    cdef Range image = span_of(&boundaries.images, last)
    cdef i64 start = cell(&boundaries.run_starts, last), first
    cdef Rows result
    result.last = min(image.first + rows.last - start, image.last)
    if start > rows.first and last > own.first:
        first = first_at_least(&boundaries.run_starts, own.first, last, rows.first + 1) - 1
        first = max(own.first, first)
        image, start = span_of(&boundaries.images, first), cell(&boundaries.run_starts, first)
    result.first = min(image.first + max(rows.first - start, 0), image.last)
    return result
