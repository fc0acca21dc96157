"""`python -m rlzidx` is the `rlzidx` command."""

import sys

from rlzidx.cli import main

if __name__ == "__main__":
    sys.exit(main())
