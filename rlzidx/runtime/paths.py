"""Private: paths read as the system reads them, not always as their text suggests."""

import os
import re

FilePath = str | os.PathLike[str]

_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)")
_MOST_LINKS = 40


def absolute(path: str) -> str:
    """A path to the same file from any working folder, with no more links resolved than needed.

    `os.path.abspath` drops "link/..", though that leads to the parent of the link's target.
    """
    parts = path.split(os.sep)
    if os.pardir not in parts:
        return os.path.abspath(path)
    cut = len(parts) - parts[::-1].index(os.pardir)
    return os.path.abspath(os.path.join(os.path.realpath(os.sep.join(parts[:cut])), *parts[cut:]))


def descriptor_named_by(path: str) -> int | None:
    """The number of this process's open file, if `path` is /dev/stderr, /dev/fd/3 or the like."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        path = os.path.join(os.path.realpath(folder), name)
        found = _DESCRIPTOR.fullmatch(path)
        if found and found[1] in (None, str(os.getpid())):
            return int(found[2])
        if not os.path.islink(path):
            break
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


def is_file_on_disk(path: str) -> bool:
    """Whether any process can open it, and more than once: no pipe, "-" or /dev/fd/3."""
    return path != "-" and os.path.isfile(path) and descriptor_named_by(path) is None
