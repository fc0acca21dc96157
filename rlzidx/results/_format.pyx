"""Output in bulk: rows of a table from NumPy columns, and FASTA with wrapped lines."""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from rlzidx.storage._texts cimport Text, Texts, text_at

cdef enum:
    BLOCK_BYTES = 1 << 18
    NUMBER_BYTES = 20  # "-9223372036854775808"
    SHORT_LINE = 64

cdef enum:  # places in `marks`
    ROW_START, NUMBER_START, NUMBER_END, BETWEEN_CELLS, ROW_END, MARK_COUNT


@cython.final
@cython.internal
cdef class Column:
    cdef const int64_t[:, ::1] values
    cdef Texts texts

    cdef inline int64_t text_number(self, Py_ssize_t row, Py_ssize_t cell) except -1:
        cdef int64_t value = self.values[row, cell]
        if not 0 <= value < self.texts.count:
            raise IndexError(f"no text number {value}")
        return value


@cython.final
@cython.internal
cdef class Block:
    """Text on its way to `write`. Each cell leaves room for the separator that follows it."""

    cdef object write
    cdef char *data
    cdef Py_ssize_t used

    def __cinit__(self, write):
        self.write = write
        self.data = <char *>PyMem_Malloc(BLOCK_BYTES)
        if self.data == NULL:
            raise MemoryError

    def __dealloc__(self):
        PyMem_Free(self.data)

    cdef int flush(self) except -1:
        if self.used:
            self.write(PyBytes_FromStringAndSize(self.data, self.used))
            self.used = 0
        return 0

    cdef inline int add_number(self, int64_t value) except -1:
        cdef char digits[NUMBER_BYTES]
        cdef int count = 0
        cdef uint64_t rest = 0 - <uint64_t>value if value < 0 else <uint64_t>value
        cdef char *out
        if self.used + NUMBER_BYTES >= BLOCK_BYTES:
            self.flush()
        while rest or count == 0:
            digits[count] = <char>(c"0" + rest % 10)
            rest //= 10
            count += 1
        out = self.data + self.used
        if value < 0:
            out[0] = c"-"
            out += 1
        while count:
            count -= 1
            out[0] = digits[count]
            out += 1
        self.used = out - self.data
        return 0

    cdef inline int add_text(self, Texts texts, int64_t number, bint is_flattened) except -1:
        cdef Py_ssize_t size = text_at(texts, number).size, rest = size, count, i
        cdef const char *source
        cdef char *out
        cdef char letter
        while True:
            if self.used + rest >= BLOCK_BYTES:
                self.flush()
            count = min(rest, BLOCK_BYTES - 1)
            # Found after the flush, since `write` could make the texts grow and so move.
            source = <const char *>text_at(texts, number).data + size - rest
            out = self.data + self.used
            if is_flattened:
                for i in range(count):
                    letter = source[i]
                    out[i] = c" " if letter in b"\t\n\r" else letter
            else:
                memcpy(out, source, count)
            self.used += count
            rest -= count
            if rest == 0:
                return 0

    cdef inline int add_plain_row(self, list columns, Py_ssize_t row) except -1:
        cdef Column column
        cdef Py_ssize_t cell
        for column in columns:
            for cell in range(column.values.shape[1]):
                if column.texts is None:
                    self.add_number(column.values[row, cell])
                else:
                    self.add_text(column.texts, column.text_number(row, cell), True)
                self.data[self.used] = c"\t"
                self.used += 1
        self.data[self.used - 1] = c"\n"
        return 0

    cdef inline int add_marked_row(self, list columns, Py_ssize_t row, Texts marks) except -1:
        cdef Column column
        cdef Py_ssize_t cell
        cdef int before = ROW_START
        for column in columns:
            for cell in range(column.values.shape[1]):
                self.add_text(marks, before, False)
                before = BETWEEN_CELLS
                if column.texts is None:
                    self.add_text(marks, NUMBER_START, False)
                    self.add_number(column.values[row, cell])
                    self.add_text(marks, NUMBER_END, False)
                else:
                    self.add_text(column.texts, column.text_number(row, cell), False)
        return self.add_text(marks, ROW_END, False)


def write_rows(write, columns, Texts marks=None):
    """Pass tab-separated lines to `write`, a block at a time.

    Each column is (values, texts). `values` is a C-contiguous int64 matrix with a row per line and
    one or more cells in a row. A cell is its number, or `texts[number]` with any tab or line break
    turned into a space.

    For another format, `marks` has what starts a row, starts a number, ends a number, parts two
    cells and ends a row. Texts are then written as they are.
    """
    cdef list parsed = []
    cdef Column column
    cdef Block block = Block(write)
    cdef Py_ssize_t row_count = 0, row
    if marks is not None and marks.count != MARK_COUNT:
        raise ValueError(f"there must be {MARK_COUNT} marks")
    for values, texts in columns:
        if values is None:
            raise TypeError("a column needs values")
        column = Column()
        column.values = values
        column.texts = texts
        if column.values.shape[1] == 0 or (parsed and column.values.shape[0] != row_count):
            raise ValueError("columns must be equally long and at least one cell wide")
        row_count = column.values.shape[0]
        parsed.append(column)

    for row in range(row_count):
        if marks is None:
            block.add_plain_row(parsed, row)
        else:
            block.add_marked_row(parsed, row, marks)
    block.flush()


cdef char *copy_wrapped(
    char *out, const char *source, Py_ssize_t rest, Py_ssize_t width, Py_ssize_t column
) noexcept nogil:
    """Copy `rest` letters with a newline after each full line, and return where they end."""
    cdef Py_ssize_t line = width - column
    while rest >= line:
        if line <= SHORT_LINE <= rest:
            # A copy of constant size is inlined. What it overshoots is overwritten next.
            memcpy(out, source, SHORT_LINE)
        else:
            memcpy(out, source, line)
        out[line] = c"\n"
        out += line + 1
        source += line
        rest -= line
        line = width
    memcpy(out, source, rest)
    return out + rest


def wrap_lines(bytes letters not None, Py_ssize_t width, Py_ssize_t column=0):
    """`letters` with a newline after each full line, `column` letters being on the first so far."""
    if not 0 <= column < width:
        raise ValueError("the column must be within a line")
    cdef Py_ssize_t size = len(letters), line = width - column
    cdef Py_ssize_t breaks = 0 if size < line else 1 + (size - line) // width
    cdef bytes wrapped = PyBytes_FromStringAndSize(NULL, size + breaks)
    copy_wrapped(PyBytes_AS_STRING(wrapped), PyBytes_AS_STRING(letters), size, width, column)
    return wrapped


def translated_backwards(bytes letters not None, bytes table not None):
    """`letters.translate(table)[::-1]`, in one pass."""
    if len(table) != 256:
        raise ValueError("the table needs an entry for each byte")
    cdef Py_ssize_t size = len(letters), at
    cdef bytes turned = PyBytes_FromStringAndSize(NULL, size)
    cdef const unsigned char *source = letters
    cdef const char *entries = table
    cdef char *out = PyBytes_AS_STRING(turned)
    for at in range(size):
        out[at] = entries[source[size - 1 - at]]
    return turned


def fasta_records(
    Texts headers not None,
    bytes letters not None,
    const int64_t[::1] lengths not None,
    Py_ssize_t width,
    bint last_first,
):
    """Whole records, whose sequences lie end to end in `letters`, in order or `last_first`.

    A line break in a header becomes a space.
    """
    cdef Py_ssize_t number, at, length, start, done = 0, size = 0
    cdef Text header
    if width < 1 or headers.count != lengths.shape[0]:
        raise ValueError("lines need a width, and each record a header and a length")
    for number in range(headers.count):
        length = lengths[number]
        if not 0 <= length <= len(letters) - done:
            raise ValueError("the lengths exceed the letters")
        done += length
        size += text_at(headers, number).size + 2 + length + length // width + (length % width > 0)
    if done != len(letters):
        raise ValueError("the letters exceed the lengths")

    cdef bytes records = PyBytes_FromStringAndSize(NULL, size)
    cdef char *out = PyBytes_AS_STRING(records)
    done = 0
    for number in range(headers.count):
        header, length = text_at(headers, number), lengths[number]
        out[0] = c">"
        for at in range(header.size):
            out[1 + at] = c" " if header.data[at] in b"\n\r" else header.data[at]
        out[1 + header.size] = c"\n"
        start = len(letters) - done - length if last_first else done
        out = copy_wrapped(
            out + header.size + 2, PyBytes_AS_STRING(letters) + start, length, width, 0
        )
        if length % width:
            out[0] = c"\n"
            out += 1
        done += length
    return records
