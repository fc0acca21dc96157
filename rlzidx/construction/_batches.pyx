"""Fold records into *batches* of codes, so that no later step costs an object for each record.

A batch ends with the first record to reach LEAST_LETTERS in it. A longer record is cut every
MOST_LETTERS. Only the letters decide this, never the way in which they arrived.
"""

cimport cython
from cpython.unicode cimport PyUnicode_AsUTF8AndSize

import numpy as np

from rlzidx.storage._texts cimport Text, Texts, text_of
from rlzidx.reference._alphabet cimport Folding, end_runs, fold_part
from rlzidx.reference._growth cimport MOST_LETTERS
from rlzidx.succinct.bits cimport i64, u8
from rlzidx.succinct.vector cimport Vector, drain, push, release

from rlzidx.errors import InputError
from rlzidx.reference._alphabet import not_a_letter

cdef enum:
    LEAST_LETTERS = MOST_LETTERS // 4
    WORTH_THE_GIL = 1 << 14  # letters, for which another thread may run meanwhile


cdef Text letters_of(letters) except *:
    """They are not copied."""
    cdef Py_ssize_t size
    if not isinstance(letters, str):
        return text_of(letters)
    cdef const char* data = PyUnicode_AsUTF8AndSize(letters, &size)
    return Text(<const u8*>data, size)


@cython.final
cdef class Batcher:
    """Takes the records of one input.

    A batch is a tuple: its codes; where records end in them; the headers of the records that begin
    there; the edges of lower-case runs and of U runs, as text positions from the input's start.
    """

    cdef u8[::1] codes
    cdef i64 size
    cdef Vector ends
    cdef Texts headers
    cdef Folding folding
    cdef object header  # of the open record, if there is one
    cdef i64 record_start  # its position
    cdef bint is_cut  # whether it began in an earlier batch
    cdef list batches

    def __cinit__(self):
        self.codes, self.headers, self.batches = np.empty(MOST_LETTERS, np.uint8), Texts(), []

    def __dealloc__(self):
        release(&self.ends)
        release(&self.folding.case_edges)
        release(&self.folding.uracil_edges)

    def add(self, records, bint continues):
        """Take (header, letters) pairs, and return the batches that they complete.

        With `continues`, the first is more of the record before. The letters are bytes or ASCII.
        """
        for header, letters in records:
            if not continues:
                self.end_record()
                self.headers.append(header)
                self.header, self.record_start = header, self.folding.position
            self.add_letters(letters_of(letters))
            continues = False
        batches, self.batches = self.batches, []
        return batches

    def finish(self):
        """The last batches."""
        self.end_record()
        if self.ends.size:
            self.end_batch()
        return self.batches

    cdef int add_letters(self, Text letters) except -1:
        cdef i64 count, done
        cdef u8* codes
        while letters.size:
            if self.size == MOST_LETTERS:
                self.end_batch()
                self.is_cut = True
            count, codes = min(letters.size, MOST_LETTERS - self.size), &self.codes[self.size]
            if count < WORTH_THE_GIL:
                done = fold_part(&self.folding, letters.data, count, codes)
            else:
                with nogil:
                    done = fold_part(&self.folding, letters.data, count, codes)
            if done < count:
                place = self.folding.position + done - self.record_start
                raise InputError(
                    f"record {self.header!r}: {not_a_letter(letters.data[done], place)}"
                )
            self.size += count
            letters = Text(letters.data + count, letters.size - count)
        return 0

    cdef int end_record(self) except -1:
        if self.header is None:
            return 0
        end_runs(&self.folding)
        self.folding.position += 1  # for its marker
        push(&self.ends, self.size)
        if self.size >= LEAST_LETTERS or self.is_cut:
            self.end_batch()
        self.header, self.is_cut = None, False
        return 0

    cdef int end_batch(self) except -1:
        self.batches.append((
            np.asarray(self.codes)[:self.size], drain(&self.ends), self.headers,
            drain(&self.folding.case_edges), drain(&self.folding.uracil_edges),
        ))
        self.codes, self.size, self.headers = np.empty(MOST_LETTERS, np.uint8), 0, Texts()
        return 0
