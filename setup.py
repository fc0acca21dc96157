"""Compile every .pyx under rlzidx/. RLZIDX_CHECKED=1 turns bounds checks on."""

import os

from Cython.Build import cythonize
from setuptools import Extension, setup

checked = os.environ.get("RLZIDX_CHECKED") == "1"
folder = os.environ.get("RLZIDX_BUILD_DIR", "build/checked" if checked else "build/release")
flags = ["-g0", "-Wno-unused-function", "-O1" if checked else "-O3"]
c_options = {
    "include_dirs": ["rlzidx/succinct"],
    "depends": ["rlzidx/succinct/bits.h"],
    "define_macros": [("RLZIDX_CHECKED", str(int(checked)))],
    "extra_compile_args": flags + os.environ.get("CFLAGS", "").split(),
}
directives = {"boundscheck": checked, "initializedcheck": checked, "wraparound": False}

if __name__ == "__main__":  # Cython's worker processes may import this file.
    modules = cythonize(
        [
            Extension("*", ["rlzidx/**/*.pyx"], **c_options),
            Extension("rlzidx._cython_shared", [f"{folder}/_cython_shared.c"], **c_options),
        ],
        build_dir=folder,
        nthreads=os.cpu_count(),
        shared_utility_qualified_name="rlzidx._cython_shared",
        compiler_directives={**directives, "cdivision": True, "auto_pickle": False},
    )
    build = {"build_base": folder, "parallel": os.cpu_count()}
    setup(ext_modules=modules, options={"build": build})
