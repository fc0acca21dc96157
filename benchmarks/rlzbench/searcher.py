"""A release's index, searched in a child process that lasts as long as the comparison."""

import pickle
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from .data.patterns import Batch
from .errors import BenchmarkError
from .release import Release

CHILD = Path(__file__).with_name("search_child.py")


class Reply(NamedTuple):
    seconds: float
    digest: str


# Takes a query of `search_child`, which is timed and digests the numbers of hits, or "hits", which
# is not timed and digests every hit.
Searcher = Callable[[str, Batch], Reply]


@contextmanager
def open_searcher(release: Release, index: Path) -> Iterator[Searcher]:
    command = [*release.python, str(CHILD), str(index)]
    child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    requests, replies = child.stdin, child.stdout
    assert requests and replies

    def search(operation: str, patterns: Batch) -> Reply:
        try:
            pickle.dump((operation, patterns), requests)
            requests.flush()
            return Reply(*pickle.load(replies))
        except (BrokenPipeError, EOFError) as error:
            raise BenchmarkError(f"{' '.join(command)} failed ({child.wait()})") from error

    try:
        yield search
    finally:
        child.kill()
        child.wait()
        replies.close()
        with suppress(BrokenPipeError):
            requests.close()
