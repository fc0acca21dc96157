"""Many short strings in one buffer, and the ways to copy them in bulk.

A million headers as a list of str cost 57 bytes each beyond their letters; here they cost 8.
Nothing here releases the GIL, so threads may share a Texts.
"""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcmp, memcpy

import numpy as np


cpdef bytes encode(text):
    """UTF-8, in which the undecodable bytes of a file name or an argument stay as they were."""
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        return text.encode("utf-8", "backslashreplace")


def decode(bytes data not None):
    """The inverse of `encode`."""
    return as_string(text_of(data))


cdef inline str as_string(Text text):
    return PyUnicode_DecodeUTF8(<const char*>text.data, text.size, "surrogateescape")


cdef void* resized(void* memory, int64_t size) except NULL:
    memory = PyMem_Realloc(memory, size)
    if memory == NULL:
        raise MemoryError
    return memory


@cython.final
cdef class Texts:
    """A list of byte strings that can only grow: their bytes end to end, and where each ends.

    A str is stored as `encode` gives it.
    """

    def __cinit__(self, strings=None):
        self.text_room, self.edge_room = 64, 8
        self.text = <uint8_t*>resized(NULL, self.text_room)
        self.edges = <int64_t*>resized(NULL, self.edge_room * sizeof(int64_t))
        self.edges[0] = 0
        if strings is not None:
            self.extend(strings)

    def __dealloc__(self):
        PyMem_Free(self.text)
        PyMem_Free(self.edges)

    cdef uint8_t* grow(self, int64_t size) except NULL:
        """Make the last text `size` bytes longer, and return where those bytes go."""
        cdef int64_t used = self.edges[self.count]
        if used + size > self.text_room:
            self.text = <uint8_t*>resized(self.text, used + size + used // 2)
            self.text_room = used + size + used // 2
        self.edges[self.count] += size
        return self.text + used

    cdef int add(self, Text text) except -1:
        """Append a text, which must not lie in this list."""
        if self.count + 2 > self.edge_room:
            self.edges = <int64_t*>resized(self.edges, 2 * self.edge_room * sizeof(int64_t))
            self.edge_room *= 2
        self.edges[self.count + 1] = self.edges[self.count]
        self.count += 1
        return self.add_to_last(text)

    cdef int add_to_last(self, Text text) except -1:
        if text.size:
            memcpy(self.grow(text.size), text.data, text.size)
        return 0

    def append(self, string):
        cdef bytes data = string if isinstance(string, bytes) else encode(string)
        self.add(text_of(data))

    def extend(self, strings):
        cdef Texts other
        cdef int64_t number
        if isinstance(strings, Texts):
            other = strings[:] if strings is self else strings
            for number in range(other.count):
                self.add(text_at(other, number))
        else:
            for string in strings:
                self.append(string)

    def extend_joined(self, const uint8_t[::1] text not None, ends):
        """Append the strings that lie end to end in `text`, given where each one ends."""
        edges = np.concatenate([[0], np.asarray(ends, np.int64)])
        if edges[len(edges) - 1] != text.shape[0] or (edges[1:] < edges[: len(edges) - 1]).any():
            raise ValueError("the ends do not divide the text")
        cdef const int64_t[::1] edge = edges
        cdef const uint8_t* data = &text[0] if text.shape[0] else self.text
        cdef int64_t number
        for number in range(edge.shape[0] - 1):
            self.add(Text(data + edge[number], edge[number + 1] - edge[number]))

    def __len__(self):
        return self.count

    def __getitem__(self, which):
        cdef Text text
        cdef Texts part
        cdef int64_t number
        if isinstance(which, slice):
            part = Texts()
            for number in range(self.count)[which]:
                part.add(text_at(self, number))
            return part
        number = which
        if not 0 <= number < self.count:
            raise IndexError(f"no text number {number}")
        text = text_at(self, number)
        return PyBytes_FromStringAndSize(<const char*>text.data, text.size)

    def __iter__(self):
        return map(self.__getitem__, range(self.count))

    def __reduce__(self):
        return unpack, (pack(self), self.count)

    @property
    def nbytes(self):
        """The size of all the texts together."""
        return self.edges[self.count]

    def strings(self):
        """Each text as `decode` gives it."""
        cdef int64_t number
        return [as_string(text_at(self, number)) for number in range(self.count)]

    def sizes(self):
        """Each text's number of bytes."""
        array = np.empty(self.count, np.int64)
        cdef int64_t[::1] sizes = array
        cdef int64_t number
        for number in range(sizes.shape[0]):
            sizes[number] = text_at(self, number).size
        return array

    def containing(self, bytes part not None):
        """For each text, whether `part`, which is not empty, occurs in it."""
        cdef Text text, wanted = text_of(part)
        cdef int64_t number, at
        found = np.zeros(self.count, bool)
        cdef uint8_t[::1] flags = found.view(np.uint8)
        for number in range(flags.shape[0]):
            text = text_at(self, number)
            for at in range(text.size - wanted.size + 1):
                if text.data[at] == wanted.data[0]:
                    flags[number] |= memcmp(text.data + at, wanted.data, wanted.size) == 0
        return found


@cython.final
@cython.internal
cdef class Part:
    cdef Texts texts
    cdef const int64_t[::1] numbers


def splice(*parts):
    """Join texts row by row. Each part is (texts, numbers), and gives `texts[numbers[row]]`.

    The number -1 gives nothing.
    """
    cdef Texts joined = Texts()
    cdef Part part
    cdef list checked = []
    cdef int64_t row, number, rows = len(parts[0][1])
    for texts, numbers in parts:
        part = Part()
        part.texts, part.numbers = texts, np.ascontiguousarray(numbers, np.int64)
        if texts is None or part.numbers.shape[0] != rows:
            raise ValueError("each part needs texts, and a number for every row")
        checked.append(part)
    for row in range(rows):
        joined.add(Text(NULL, 0))
        for part in checked:
            number = part.numbers[row]
            if not -1 <= number < part.texts.count:
                raise IndexError(f"no text number {number}")
            if number >= 0:
                joined.add_to_last(text_at(part.texts, number))
    return joined


def gather(block_of, int64_t block_size, numbers):
    """Texts by number from a list kept in blocks, where `block_of(b)` gives block number b."""
    cdef const int64_t[::1] wanted = np.ascontiguousarray(numbers, np.int64)
    cdef Texts found = Texts(), block = Texts()
    cdef int64_t row, number, first = 0  # the number of the block's first text
    for row in range(wanted.shape[0]):
        number = wanted[row]
        if not first <= number < first + block.count:
            first = number - number % block_size
            block = <Texts?>block_of(first // block_size)
            if not first <= number < first + block.count:
                raise IndexError(f"no text number {number}")
        found.add(text_at(block, number - first))
    return found


def pack(Texts texts not None):
    """The sizes of the texts in LEB128, and then the texts."""
    cdef bytearray sizes = bytearray()
    cdef int64_t number, size, total = texts.edges[texts.count]
    for number in range(texts.count):
        size = text_at(texts, number).size
        while size >= 0x80:
            sizes.append(size & 0x7F | 0x80)
            size >>= 7
        sizes.append(size)
    cdef bytes packed = PyBytes_FromStringAndSize(NULL, len(sizes) + total)
    memcpy(PyBytes_AS_STRING(packed), <const char*>sizes, len(sizes))
    memcpy(PyBytes_AS_STRING(packed) + len(sizes), texts.text, total)
    return packed


def unpack(bytes packed not None, int64_t count):
    """The inverse of `pack`. Raises ValueError unless `packed` is exactly `count` texts."""
    cdef Text data = text_of(packed)
    cdef Texts texts = Texts()
    cdef int64_t number, at = 0, total = 0
    cdef uint64_t size
    cdef int shift
    if not 0 <= count <= data.size:
        raise ValueError("too few sizes")
    texts.edges = <int64_t*>resized(texts.edges, (count + 1) * sizeof(int64_t))
    texts.edge_room = count + 1
    for number in range(count):
        size = shift = 0
        while True:
            if at == data.size or shift > 49:
                raise ValueError("a size does not end")
            size |= <uint64_t>(data.data[at] & 0x7F) << shift
            shift += 7
            at += 1
            if data.data[at - 1] < 0x80:
                break
        total += size
        if total > data.size:
            break
        texts.edges[number + 1] = total
    if at + total != data.size:
        raise ValueError("the sizes do not add up")
    texts.text = <uint8_t*>resized(texts.text, total + 1)
    texts.text_room, texts.count = total + 1, count
    memcpy(texts.text, data.data + at, total)
    return texts
