"""Compile every .pyx under rlzidx/. RLZIDX_CHECKED=1 turns bounds checks on."""

import os

from Cython.Build import cythonize
from setuptools import Extension, setup

checked = os.environ.get("RLZIDX_CHECKED") == "1"
folder = "build/checked" if checked else "build/release"
c_options = {
    "include_dirs": ["rlzidx/succinct"],
    "define_macros": [("RLZIDX_CHECKED", str(int(checked)))],
    "extra_compile_args": ["-g0", "-Wno-unused-function", "-O1" if checked else "-O3"] + os.environ.get("CFLAGS", "").split(),
}
modules = cythonize(
    [
        Extension("*", ["rlzidx/**/*.pyx"], **c_options),
        Extension("rlzidx._cython_shared", [f"{folder}/_cython_shared.c"], **c_options),
    ],
    build_dir=folder,
    shared_utility_qualified_name="rlzidx._cython_shared",
    compiler_directives={"boundscheck": checked, "initializedcheck": checked, "cdivision": True,
                         "wraparound": False, "auto_pickle": False, "language_level": 3},
)
setup(ext_modules=modules, options={"build": {"build_base": folder, "parallel": os.cpu_count()}})
