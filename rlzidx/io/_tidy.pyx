"""Quick readers for input that needs no cleaning, which is nearly all of it.

Each takes only what the tolerant reader that calls it would take silently and read the same way.
Whatever else it meets it leaves alone, so every warning and error comes from that reader.
Blocks are those of `read_blocks`, with LF as the only line end.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.ref cimport Py_XDECREF, PyObject
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_DecodeASCII
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr, memcpy

from rlzidx.storage._texts cimport Text, Texts, text_of


cdef extern from "Python.h":
    PyObject* new_str "PyUnicode_New"(Py_ssize_t size, Py_UCS4 largest) except NULL
    int resize_str "PyUnicode_Resize"(PyObject** text, Py_ssize_t size) except -1

cdef enum:
    WORTH_THE_GIL = 1 << 14  # bytes, for which another thread may run meanwhile


# These loops have no early exit, so that the compiler turns them into vector instructions.

cdef inline bint is_letters(Text text) noexcept nogil:
    cdef uint8_t farthest = 0
    cdef int64_t at
    for at in range(text.size):
        farthest = max(farthest, <uint8_t>((text.data[at] | 0x20) - c"a"))
    return farthest < 26


cdef inline bint is_visible(Text text) noexcept:
    """Whether all is ASCII, with no white space or control character."""
    cdef uint8_t farthest = 0
    cdef int64_t at
    for at in range(text.size):
        farthest = max(farthest, <uint8_t>(text.data[at] - c"!"))
    return farthest <= c"~" - c"!"


cdef inline bint is_bases(Text text) noexcept:
    cdef uint8_t other = 0, letter, from_a, from_c, from_g, from_t
    cdef int64_t at
    for at in range(text.size):
        letter = text.data[at] | 0x20
        from_a, from_c, from_g, from_t = letter ^ c"a", letter ^ c"c", letter ^ c"g", letter ^ c"t"
        other |= min(from_a, from_c, from_g, from_t)  # 0 for a base
    return not other


cdef inline Text take_line(Text* rest) noexcept nogil:
    """Move `rest` past its first line, and return that line without its end."""
    cdef const uint8_t* end = <const uint8_t*>memchr(rest.data, c"\n", rest.size)
    cdef Text line = Text(rest.data, end - rest.data if end else rest.size)
    cdef int64_t taken = line.size + (end != NULL)
    rest[0] = Text(rest.data + taken, rest.size - taken)
    return line


cdef inline bytes as_bytes(Text text):
    return PyBytes_FromStringAndSize(<const char*>text.data, text.size)


def take_reads(bytes block not None, int64_t start, Texts names not None, list patterns not None):
    """Add the four-line FASTQ records from `start` on to the lists, and return where they stop."""
    if not 0 <= start <= len(block):
        raise IndexError("the start is outside the block")
    cdef Text rest = Text(text_of(block).data + start, len(block) - start)
    cdef Text header, name, letters, plus, qualities
    while True:
        header = take_line(&rest)
        letters = take_line(&rest)
        plus = take_line(&rest)
        qualities = take_line(&rest)
        # Equal sizes also show that the end of the block has not cut the record short.
        if not (header.size and letters.size and plus.size and qualities.size == letters.size):
            return start
        name = Text(header.data + 1, 0)
        while name.size < header.size - 1 and name.data[name.size] not in b" \t":
            name.size += 1
        if not (
            header.data[0] == c"@" and plus.data[0] == c"+" and name.size
            and is_visible(name) and is_letters(letters) and is_visible(qualities)
        ):
            return start
        names.add(name)
        patterns.append(as_bytes(letters))
        start = len(block) - rest.size


def plain_lines(bytes block not None):
    """The lines that are not empty, and the number of all lines. None unless all are letters."""
    cdef Text rest = text_of(block), line
    cdef list lines = []
    cdef int64_t count = 0
    while rest.size:
        line = take_line(&rest)
        count += 1
        if not is_letters(line):
            return None
        if line.size:
            lines.append(as_bytes(line))
    return lines, count


cdef int64_t join_lines(Text rest, uint8_t* letters, int64_t* line_number) noexcept nogil:
    """Write the lines without their ends. Returns their size, or -1 unless all are letters."""
    cdef int64_t size = 0
    cdef Text line
    while rest.size:
        line = take_line(&rest)
        memcpy(letters + size, line.data, line.size)
        size += line.size
        # A last line that has no end may go on in the next block.
        line_number[0] += line.data + line.size < rest.data
    return size if is_letters(Text(letters, size)) else -1


cdef object as_one_line(Text lines, int64_t* line_number):
    """The lines' letters, written straight into a str; a line end if there are none; else None."""
    cdef PyObject* text = new_str(lines.size + 1, 127)
    cdef uint8_t* letters = <uint8_t*>PyUnicode_DATA(<object>text)
    cdef int64_t size
    try:
        if lines.size < WORTH_THE_GIL:
            size = join_lines(lines, letters, line_number)
        else:
            with nogil:
                size = join_lines(lines, letters, line_number)
        if size <= 0:
            return None if size else "\n"
        resize_str(&text, size)  # in place, since nothing else refers to it
        return <object>text
    finally:
        Py_XDECREF(text)


def fasta_lines(bytes block not None, int64_t line_number):
    """A block of FASTA as a header and one line of letters in turn, or None if any is untidy.

    Letters before the first header get an empty one. Also gives the real headers' line numbers,
    and the line number that follows the block.
    """
    cdef Text rest = text_of(block), line
    cdef list lines = [], header_lines = []
    cdef const uint8_t* mark
    while rest.size:
        if rest.data[0] == c">":
            line = take_line(&rest)
            try:
                header = PyUnicode_DecodeASCII(<const char*>line.data + 1, line.size - 1, NULL)
            except UnicodeDecodeError:
                return None
            lines.append(">" + header.strip())
            header_lines.append(line_number)
            line_number += line.data + line.size < rest.data
        else:
            lines.append(">")
        mark = <const uint8_t*>memchr(rest.data, c">", rest.size)
        line = Text(rest.data, mark - rest.data if mark else rest.size)
        if mark and (mark - 1)[0] != c"\n":
            return None
        lines.append(as_one_line(line, &line_number))
        if lines[len(lines) - 1] is None:
            return None
        rest = Text(rest.data + line.size, rest.size - line.size)
    return lines, header_lines, line_number


def first_with_other(list patterns not None, bytes usual not None):
    """The number of the first pattern with a character that is neither a base nor `usual`."""
    cdef Text text
    cdef int64_t number, at
    for number in range(len(patterns)):
        text = text_of(<bytes?>patterns[number])
        if not is_bases(text):
            for at in range(text.size):
                if not is_bases(Text(text.data + at, 1)) and text.data[at] not in usual:
                    return number
    return None
