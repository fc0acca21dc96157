"""The run-length FM-index of the phrase sequence R.

A row is a suffix of R. The BWT gives the phrase before each row, and falls into *runs*. The LF
mapping shifts a run, whole, to its *image* among the rows that start with that phrase.

    order.runs:          the rows, partitioned into images | array: the start of each one's run
    positions.toeholds:  array: the text position of each image's last row

Backward search keeps a toehold, as the r-index does (Gagie, Navarro and Prezza, 2018). Space
follows the number of runs, not of phrases.
"""

from rlzidx.phrases._ranks cimport length_of
from rlzidx.succinct._packed cimport bind_table, first_at_least
from rlzidx.succinct._partition cimport bind_partition, span_of
from rlzidx.succinct._words cimport Reader

from rlzidx.succinct._packed import blank_table, encode_table
from rlzidx.succinct._partition import encode_partition
from rlzidx.succinct._passes import gather
from rlzidx.succinct._words import join


def encode_images(image_edges, run_starts):
    """Enough to step through R in either direction. Both arrays are by image."""
    return join(encode_partition(image_edges), encode_table(run_starts))


def encode_toeholds(toeholds, run_of_image):
    """From the toeholds by run. None gives a column of no width, which reads as zeros."""
    if toeholds is None:
        return blank_table(len(run_of_image), [0])[0]
    return encode_table(gather(toeholds, run_of_image))


cdef int bind_boundaries(Boundaries* index, const Ranks* ranks, sections) except -1:
    cdef Reader reader = Reader.of(sections, "order.runs")
    index.ranks = ranks
    bind_partition(&index.images, reader)
    bind_table(&index.run_starts, 1, reader)
    reader.require(index.images.count == index.run_starts.count == ranks.images.length)
    reader = Reader.of(sections, "positions.toeholds")
    bind_table(&index.toeholds, 1, reader)
    return reader.require(index.toeholds.count == index.images.count)


cdef Rows prepend(const Boundaries* index, i64 phrase, Rows rows) noexcept nogil:
    """One step of backward search: the suffixes made of `phrase` and one of `rows`."""
    cdef Range own = span_of(&index.ranks.images, phrase)
    cdef i64 last = first_at_least(&index.run_starts, own.first, own.last, rows.last) - 1
    if last < own.first:
        return Rows(0, 0, 0)
    cdef Range image = span_of(&index.images, last)
    cdef i64 start = cell(&index.run_starts, last), first
    cdef Rows result
    result.last = image.first + rows.last - start
    if result.last >= image.last:
        result.last, result.toehold = image.last, cell(&index.toeholds, last)
    else:
        result.toehold = rows.toehold - length_of(index.ranks, phrase)
    if start > rows.first and last > own.first:
        first = first_at_least(&index.run_starts, own.first, last, rows.first + 1) - 1
        first = max(own.first, first)
        image, start = span_of(&index.images, first), cell(&index.run_starts, first)
    result.first = min(image.first + max(rows.first - start, 0), image.last)
    return result
