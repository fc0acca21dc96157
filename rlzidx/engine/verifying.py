"""Check an index, and that each record of some files comes back from it exactly."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing
from itertools import chain

import numpy as np

from rlzidx.engine.base import Engine
from rlzidx.errors import RlzidxError, counted
from rlzidx.io.problems import name_of_file
from rlzidx.io.records import read_records, without_gaps
from rlzidx.io.sources import Source, genomes_of
from rlzidx.results.fasta import PIECE_LETTERS
from rlzidx.storage import samples


def verify(engine: Engine, files: list[Source], ungap: bool) -> int:
    """Returns how many sequences the files cover."""
    engine.check()
    if not files:
        return 0
    matcher = _Matcher(engine)
    with closing(genomes_of(files)) as genomes:
        for source, chunks in genomes:
            matcher.check_file(source, chunks, ungap)
    return len(matcher.matched)


class _Matcher:
    """Finds each record in the index by its header, and then by its letters."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._catalog = engine.catalog
        self._by_header = defaultdict(list)
        for number in range(len(self._catalog)):
            self._by_header[self._catalog.header(number)].append(number)
        self._by_input = _numbers_by_input(self._catalog.provenances())
        self._expected = 0
        self.matched: set[int] = set()

    def check_file(self, source: Source, chunks: Iterator[bytes], ungap: bool) -> None:
        path, scope = source.path, self._scope(source.named_as)
        read = read_records(path, chunks)
        records = map(without_gaps, read) if ungap else read
        for place, (header, letters) in enumerate(records, 1):
            if problem := self._match(header, letters, scope):
                raise RlzidxError(f"{name_of_file(path)}: record {place:,} ({header!r}) {problem}")

    def _scope(self, path: str) -> range:
        """The sequences that came from a file of this name, so another's chr1 cannot stand in."""
        parts = () if path == "-" else samples.provenance_of(path, 0).parts
        tails = (parts[first:] for first in range(len(parts)))
        return next((self._by_input[end] for end in tails if end in self._by_input), range(0))

    def _candidates(self, header: str, scope: range) -> Iterator[int]:
        """Sequences with this header, beginning where the last match left off."""
        numbers = self._by_header.get(header, [])
        own = numbers[bisect_left(numbers, scope.start) : bisect_left(numbers, scope.stop)]
        numbers = own or numbers
        split = bisect_left(numbers, self._expected)
        return (numbers[place] for place in chain(range(split, len(numbers)), range(split)))

    def _match(self, header: str, letters: bytes, scope: range) -> str | None:
        problem = None
        for number in self._candidates(header, scope):
            difference = self._difference(number, letters)
            if difference is None:
                self.matched.add(number)
                self._expected = number + 1
                return None
            problem = problem or f"differs from {self._engine.name}: {difference}"
        return problem or f"is not in {self._engine.name} under that header"

    def _difference(self, number: int, letters: bytes) -> str | None:
        length = self._catalog.lengths.item(number)
        if length != len(letters):
            return f"it has {counted(len(letters), 'base')}, not {length:,}"
        for start in range(0, length, PIECE_LETTERS):
            given = letters[start : start + PIECE_LETTERS]
            stored = self._engine.letters(number, start, start + len(given))
            if given != stored:
                at = (np.frombuffer(given, np.uint8) != np.frombuffer(stored, np.uint8)).argmax()
                return f"base {start + at + 1:,} is {chr(given[at])}, not {chr(stored[at])}"
        return None


def _numbers_by_input(provenances: list[samples.Provenance]) -> dict[tuple[str, ...], range]:
    """The sequences of each input whose stored name could not be another input's."""
    tails = Counter(parts[first:] for parts, _ in provenances for first in range(len(parts)))
    numbers = {}
    first = 0
    for parts, count in provenances:
        if tails[parts] == 1:
            numbers[parts] = range(first, first + count)
        first += count
    return numbers
