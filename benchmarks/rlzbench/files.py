"""Files and folders that are made once and then kept."""

import os
import shutil
from collections.abc import Callable
from pathlib import Path


def kept(path: Path, make: Callable[[Path], object]) -> Path:
    """Return `path`, made by `make` if absent. An interrupted `make` leaves nothing there."""
    if not path.exists():
        staging = path.parent / f".partial-{os.getpid()}-{path.name}"
        staging.mkdir(parents=True, exist_ok=True)
        try:
            make(staging / path.name)
            if not path.exists():  # Another run may have made it meanwhile.
                (staging / path.name).rename(path)
        finally:
            shutil.rmtree(staging)
    return path
