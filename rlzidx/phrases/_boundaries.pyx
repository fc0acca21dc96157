"""The run-length FM-index of the phrase sequence R.

A row is a suffix of R. The BWT gives the phrase before each row, and falls into *runs*. The LF
mapping shifts a run, whole, to its *image* among the rows that start with that phrase.

    order.runs:          the rows, partitioned into images | array: the start of each one's run
    positions.toeholds:  array: the text position of each image's last row

Backward search keeps a toehold, as the r-index does (Gagie, Navarro and Prezza, 2018). Space
follows the number of runs, not of phrases.
"""

from rlzidx.phrases._distinct cimport length_of
from rlzidx.succinct._packed cimport bind_array, first_at_least
from rlzidx.succinct._partition cimport bind_partition, span_of
from rlzidx.succinct._words cimport Reader

from rlzidx.succinct._packed import blank_table, encode_table
from rlzidx.succinct._partition import encode_partition
from rlzidx.succinct._passes import gather
from rlzidx.succinct._words import join


def encode_images(image_edges, run_starts, is_walked):
    """Enough to step through R in either direction. Both arrays are by image."""
    return join(encode_partition(image_edges, is_walked), encode_table(run_starts))


def encode_toeholds(toeholds, run_of_image):
    """From the toeholds by run. None gives a column of no width, which reads as zeros."""
    if toeholds is None:
        return blank_table(len(run_of_image), [0])[0]
    return encode_table(gather(toeholds, run_of_image))


cdef int bind_boundaries(Boundaries* boundaries, const Distinct* distinct, sections) except -1:
    cdef Reader reader = Reader.of(sections, "order.runs")
    boundaries.distinct = distinct
    bind_partition(&boundaries.images, reader)
    bind_array(&boundaries.run_starts, reader)
    reader.require(boundaries.images.count == boundaries.run_starts.count == distinct.images.length)
    reader = Reader.of(sections, "positions.toeholds")
    bind_array(&boundaries.toeholds, reader)
    return reader.require(boundaries.toeholds.count == boundaries.images.count)


cdef Rows prepend(const Boundaries* boundaries, i64 phrase, Rows rows) noexcept nogil:
    """One step of backward search: the suffixes made of `phrase` and one of `rows`."""
    cdef Range own = span_of(&boundaries.distinct.images, phrase)
    cdef i64 last = first_at_least(&boundaries.run_starts, own.first, own.last, rows.last) - 1
    if last < own.first:
        return Rows(0, 0, 0)
    cdef Range image = span_of(&boundaries.images, last)
    cdef i64 start = cell(&boundaries.run_starts, last), first
    cdef Rows result
    result.last = image.first + rows.last - start
    if result.last >= image.last:
        result.last, result.toehold = image.last, cell(&boundaries.toeholds, last)
    else:
        result.toehold = rows.toehold - length_of(boundaries.distinct, phrase)
    if start > rows.first and last > own.first:
        first = first_at_least(&boundaries.run_starts, own.first, last, rows.first + 1) - 1
        first = max(own.first, first)
        image, start = span_of(&boundaries.images, first), cell(&boundaries.run_starts, first)
    result.first = min(image.first + max(rows.first - start, 0), image.last)
    return result
