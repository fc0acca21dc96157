"""Compile every .pyx under rlzidx/. RLZIDX_CHECKED=1 turns bounds checks on."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SHARED = "rlzidx._cython_shared"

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


class BuildExt(build_ext):
    """Runs Cython only when there is compiling to do, which saves an sdist a minute."""

    def run(self) -> None:
        translated = cythonize(
            self.extensions,
            build_dir=folder,
            nthreads=os.cpu_count(),
            shared_utility_qualified_name=SHARED,
            compiler_directives={**directives, "cdivision": True, "auto_pickle": False},
        )
        by_name = {module.name: module for module in translated}
        for module in self.extensions:
            module.sources = by_name[module.name].sources
        super().run()


if __name__ == "__main__":  # Cython's worker processes may import this file.
    sources = {
        ".".join(path.with_suffix("").parts): str(path)
        for path in sorted(Path("rlzidx").rglob("*.pyx"))
    }
    sources[SHARED] = f"{folder}/_cython_shared.c"
    setup(
        ext_modules=[Extension(name, [path], **c_options) for name, path in sources.items()],
        cmdclass={"build_ext": BuildExt},
        options={"build": {"build_base": folder, "parallel": os.cpu_count()}},
    )
