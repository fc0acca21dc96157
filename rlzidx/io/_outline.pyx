"""Find the records in some bytes of FASTA, at about the speed of memory. No letter is copied."""

import numpy as np

from libc.stdint cimport int64_t as i64
from libc.stdint cimport uint8_t as u8
from libc.string cimport memchr

from rlzidx.storage._texts cimport Text, text_of

cdef enum:
    COUNTED_AT_ONCE = 240  # so that a count fits a byte, and a vector instruction takes many

ctypedef struct Record:
    i64 header_size  # without its mark and its LF
    i64 size  # of it all
    i64 line_ends
    i64 letters  # or -1 if its lines have more than letters and dashes, and so need reading
    i64 dashes


cdef i64 count_of(u8 wanted, Text text) noexcept nogil:
    cdef const u8* end = text.data + text.size
    cdef const u8* found = <const u8*>memchr(text.data, wanted, text.size)
    cdef i64 count = 0
    while found:
        count += 1
        found = <const u8*>memchr(found + 1, wanted, end - found - 1)
    return count


cdef bint is_readable(Text text) noexcept nogil:
    """Whether it has no NUL, and no CR but before LF."""
    cdef i64 at
    cdef u8 is_odd = text.size and text.data[text.size - 1] in b"\r\0"
    for at in range(text.size - 1):
        is_odd |= (text.data[at] == 0) | (text.data[at] == c"\r") & (text.data[at + 1] != c"\n")
    return not is_odd


cdef bint measure(Text lines, Record* record) noexcept nogil:
    """False if they are not readable."""
    cdef i64 done = 0, size, at, line_ends = 0
    cdef u8 some_letters, some_ends
    while done < lines.size:
        size, some_letters, some_ends = min(lines.size - done, COUNTED_AT_ONCE), 0, 0
        for at in range(done, done + size):
            some_letters += <u8>((lines.data[at] | 0x20) - c"a") < 26
            some_ends += lines.data[at] == c"\n"
        done, line_ends = done + size, line_ends + some_ends
        record.letters += some_letters
    record.line_ends += line_ends
    if record.letters + line_ends == lines.size:
        return True
    record.dashes = count_of(c"-", lines)
    if record.letters + record.dashes + line_ends + count_of(c"\r", lines) < lines.size:
        record.letters = -1
    return is_readable(lines)


cdef i64 list_records(Text rest, Record* records) noexcept nogil:
    """Returns their number, or -1."""
    cdef const u8* found
    cdef Record record
    cdef i64 first_line, count = 0
    while rest.size:
        found = <const u8*>memchr(rest.data, c"\n", rest.size)
        first_line = found + 1 - rest.data if found else rest.size
        record = Record(first_line - 1 - (found != NULL), rest.size, found != NULL, 0, 0)
        found = <const u8*>memchr(rest.data + first_line, c">", rest.size - first_line)
        if found:
            record.size = found - rest.data
        if (
            rest.data[0] != c">" or (found and (found - 1)[0] != c"\n")
            or not is_readable(Text(rest.data, first_line))
            or not measure(Text(rest.data + first_line, record.size - first_line), &record)
        ):
            return -1
        records[count] = record
        count += 1
        rest = Text(rest.data + record.size, rest.size - record.size)
    return count


def records_in(bytes block not None):
    """A row for each `Record`, or None if only a full reading can tell where records start."""
    cdef Text text = text_of(block)
    cdef i64 count
    with nogil:
        count = count_of(c">", text)  # Each record opens with one.
    cdef i64[:, ::1] rows = np.empty((count + 1, sizeof(Record) // 8), np.int64)
    with nogil:
        count = list_records(text, <Record*>&rows[0, 0])
    return None if count < 0 else np.asarray(rows)[:count]
