"""The run-length FM-index of the phrase sequence R, which is also the grid of phrase boundaries.

A row is a suffix of R. The BWT gives the phrase before each row, and falls into *runs*. The LF
mapping shifts a run, whole, to its *image* among the rows that start with that phrase.

    by image (phrase, then row):  edges | start of its run | text position of its last row
    by run (row):                 edges | head: the phrase's ending | wavelet matrix of heads

The first half serves backward search and keeps a toehold, as the r-index does (Gagie, Navarro
and Prezza, 2018). The second is the paper's grid, with one point for a whole run. Space follows
the number of runs, not of phrases.
"""

from rlzidx.phrases.ranks cimport length_of, phrase_of_ending
from rlzidx.succinct._bitvector cimport bind_bits
from rlzidx.succinct._elias_fano cimport bind_ascending, count_below, neighbours_at
from rlzidx.succinct._packed cimport bind_table, first_at_least
from rlzidx.succinct._wavelet cimport bind_wavelet, report_symbols
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport u64
from rlzidx.succinct.vector cimport push_struct

cdef enum:
    # A thin rectangle is cheaper to read along its short side than through the wavelet matrix.
    FEW_ENDINGS = 8
    FEW_RUNS = 512
    RUNS_PER_ENDING = 48  # heads read in the time of one backward step


cdef int bind_boundaries(Boundaries* index, const Ranks* ranks, sections) except -1:
    cdef Column columns[2]
    cdef Reader reader = Reader.of(sections, "order.runs")
    index.ranks = ranks
    bind_ascending(&index.image_edges, reader)
    bind_table(columns, 2, reader)
    index.run_starts, index.toeholds = columns[0], columns[1]
    index.run_count, index.row_count = columns[0].count, index.image_edges.universe - 1
    reader.require(index.image_edges.count == index.run_count + 1)

    reader = Reader.of(sections, "order.phrases")
    bind_bits(&index.opens_phrase, reader)
    reader.require(index.opens_phrase.length == index.run_count)
    reader.require(index.opens_phrase.ones == ranks.count)

    reader = Reader.of(sections, "grid.runs")
    bind_ascending(&index.run_edges, reader)
    bind_table(&index.heads, 1, reader)
    reader.require(index.run_edges.count - 1 == index.heads.count == index.run_count)
    reader.require(index.run_edges.universe == index.image_edges.universe)

    reader = Reader.of(sections, "grid.wavelet")
    bind_wavelet(&index.grid, reader)
    return reader.require(index.grid.length == index.run_count)


cdef Rows prepend(const Boundaries* index, i64 phrase, Rows rows) noexcept nogil:
    """One step of backward search: the suffixes made of `phrase` and one of `rows`."""
    cdef i64 lowest = first_run_of(index.ranks, phrase)
    cdef i64 last = first_at_least(
        &index.run_starts, lowest, first_run_of(index.ranks, phrase + 1), rows.last
    ) - 1
    if last < lowest:
        return Rows(0, 0, 0)
    cdef Range image = neighbours_at(&index.image_edges, last)
    cdef i64 start = cell(&index.run_starts, last), first
    cdef Rows result
    result.last = image.first + rows.last - start
    if result.last >= image.last:
        result.last, result.toehold = image.last, cell(&index.toeholds, last)
    else:
        result.toehold = rows.toehold - length_of(index.ranks, phrase)
    if start > rows.first and last > lowest:
        first = max(lowest, first_at_least(&index.run_starts, lowest, last, rows.first + 1) - 1)
        image, start = neighbours_at(&index.image_edges, first), cell(&index.run_starts, first)
    result.first = min(image.first + max(rows.first - start, 0), image.last)
    return result


cdef inline void add_context(
    const Boundaries* index, i64 ending, Rows rows, Vector* contexts
) noexcept nogil:
    cdef Context context
    context.phrase = phrase_of_ending(index.ranks, ending)
    context.rows = prepend(index, context.phrase, rows)
    if context.rows.first < context.rows.last:
        push_struct(contexts, &context, sizeof(Context))


cdef void preceding(
    const Boundaries* index, Rows rows, Range endings, Vector* symbols, Vector* contexts
) noexcept nogil:
    """Range reporting: set `contexts` to `rows` extended by the phrases in `endings`.

    `symbols` is scratch space.
    """
    cdef i64 width = endings.last - endings.first, ending, run, place
    cdef Range runs, edges
    cdef Column heads = index.heads
    contexts.size = 0
    runs.first = count_below(&index.run_edges, rows.first + 1) - 1
    runs.last = runs.first + 1
    if rows.last - rows.first > 1:
        runs.last = count_below(&index.run_edges, rows.last)
    if runs.last - runs.first <= min(FEW_RUNS, width * RUNS_PER_ENDING):
        for run in range(runs.first, runs.last):
            ending = cell(&heads, run)
            if <u64>(ending - endings.first) < <u64>width:
                edges = neighbours_at(&index.run_edges, run)
                edges = Range(max(edges.first, rows.first), min(edges.last, rows.last))
                # The toehold is read only if the run goes on past `rows`, and then it is right.
                add_context(index, ending, Rows(edges.first, edges.last, rows.toehold), contexts)
    elif width <= FEW_ENDINGS:
        for ending in range(endings.first, endings.last):
            add_context(index, ending, rows, contexts)
    else:
        symbols.size = 0
        report_symbols(&index.grid, runs, endings, symbols)
        for place in range(symbols.size):
            add_context(index, symbols.values[place], rows, contexts)
