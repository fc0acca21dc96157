# Only other Cython modules call this one, through _explorer.pxd.
