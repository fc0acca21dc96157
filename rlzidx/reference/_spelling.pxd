cdef enum:
    SPELLED_START = 28  # the letters of a copy that come before its hole
