"""Tell DNA from protein, and notice gaps, so that a build or a search can remark on them."""

from libc.string cimport memchr

from rlzidx.reference._alphabet cimport BASES

cdef enum:
    FEWEST_LETTERS = 12  # from which to tell DNA from protein
    MOST_LETTERS = 120

DNA, PROTEIN, GAPPED = IS_DNA, IS_PROTEIN, HAS_GAPS


cdef int kind_of(const u8* codes, i64 length) noexcept nogil:
    """By a record's first letters; 0 if they do not tell."""
    cdef i64 letters = 0, bases = 0, amino_acids = 0, place
    for place in range(length):
        if codes[place] not in b"-.N":
            letters += 1
            bases += codes[place] < BASES
            amino_acids += codes[place] in b"EFILPQ"
            if letters == MOST_LETTERS or letters == bases == 2 * FEWEST_LETTERS:
                break
    if letters < FEWEST_LETTERS:
        return 0
    if 10 * amino_acids > letters:
        return IS_PROTEIN
    return IS_DNA if 10 * bases >= 9 * letters else 0


cdef bint lacks_amino_acids(bytes alphabet) noexcept:
    """Whether a collection with these codes can hold no protein."""
    return len(alphabet.translate(None, b"EFILPQ")) == len(alphabet)


def kinds_in(const u8[::1] codes not None, const i64[::1] ends not None):
    """DNA, PROTEIN and GAPPED, as bits. `ends` says where records end."""
    cdef i64 size = codes.shape[0], start = 0, end, record
    cdef int kinds = 0
    if size == 0:
        return 0
    with nogil:
        if memchr(&codes[0], c"-", size) or memchr(&codes[0], c".", size):
            kinds = HAS_GAPS
        for record in range(ends.shape[0] + 1):
            end = min(ends[record], size) if record < ends.shape[0] else size
            if start < end:
                kinds |= kind_of(&codes[start], end - start)
                start = end
    return kinds
