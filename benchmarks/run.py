"""Run the benchmark suite: `python benchmarks/run.py --help`.

A script rather than a module to run with `-m`, which would put the checkout's uncompiled rlzidx/
on the path ahead of the installed package.
"""

import sys

from rlzbench.cli import main

if __name__ == "__main__":
    sys.exit(main())
