# Only other Cython modules call this one, through _walks.pxd.
