cdef enum:
    MOST_LETTERS = 1 << 20  # that are drafted or absorbed at a time
