"""Check an index file and, given FASTA files, that each of their records comes back exactly.

Headers and letters are compared, case included. The exit status is 0 only if all is well.

Example:
  rlzidx verify genomes.rlz genomes/*.fa.gz
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain

import numpy as np

from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser
from rlzidx.engine.single import Engine, open_engine
from rlzidx.errors import RlzidxError
from rlzidx.io.inputs import expand_inputs
from rlzidx.io.problems import name_of_file
from rlzidx.io.records import read_records, without_gaps
from rlzidx.results.fasta import PIECE_LETTERS
from rlzidx.storage import samples


def add_arguments(parser: Parser) -> None:
    parser.add_argument("index", metavar="INDEX", help="the index file")
    arguments.add_genomes(parser)
    arguments.add_ungap(parser)


def run(options: Options) -> None:
    paths = arguments.genome_paths(options, required=False)
    engine = open_engine(options.index)
    engine.check()
    total = messages.counted(len(engine.catalog), "sequence")
    if paths:
        matcher = _Matcher(engine, options.index)
        for path in expand_inputs(paths):
            matcher.check_file(path, options.ungap)
        outcome = f"every record given comes back exactly ({len(matcher.matched):,} of {total})"
    else:
        outcome = total
    messages.note(f"{options.index}: OK: {outcome}")


class _Matcher:
    """Finds each record in the index by its header, and then by its letters."""

    def __init__(self, engine: Engine, index_path: str) -> None:
        self._engine = engine
        self._index_path = index_path
        self._catalog = engine.catalog
        self._by_header = defaultdict(list)
        for number in range(len(self._catalog)):
            self._by_header[self._catalog.header(number)].append(number)
        self._by_input = _numbers_by_input(self._catalog.sources())
        self._expected = 0
        self.matched: set[int] = set()

    def check_file(self, path: str, ungap: bool) -> None:
        scope = self._scope(path)
        records = map(without_gaps, read_records(path)) if ungap else read_records(path)
        for place, (header, letters) in enumerate(records, 1):
            if problem := self._match(header, letters, scope):
                raise RlzidxError(f"{name_of_file(path)}: record {place:,} ({header!r}) {problem}")

    def _scope(self, path: str) -> range:
        """The sequences that came from a file of this name, so another's chr1 cannot stand in."""
        parts = () if path == "-" else samples.source_of(path, 0).parts
        endings = (parts[first:] for first in range(len(parts)))
        return next((self._by_input[end] for end in endings if end in self._by_input), range(0))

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
            problem = problem or f"differs from {self._index_path}: {difference}"
        return problem or f"is not in {self._index_path} under that header"

    def _difference(self, number: int, letters: bytes) -> str | None:
        length = self._catalog.lengths.item(number)
        if length != len(letters):
            return f"it has {messages.counted(len(letters), 'base')}, not {length:,}"
        for start in range(0, length, PIECE_LETTERS):
            given = letters[start : start + PIECE_LETTERS]
            stored = self._engine.letters(number, start, start + len(given))
            if given != stored:
                at = (np.frombuffer(given, np.uint8) != np.frombuffer(stored, np.uint8)).argmax()
                return f"base {start + at + 1:,} is {chr(given[at])}, not {chr(stored[at])}"
        return None


def _numbers_by_input(sources: list[samples.Source]) -> dict[tuple[str, ...], range]:
    """The sequences of each input whose stored name could not be another input's."""
    endings = Counter(parts[first:] for parts, _ in sources for first in range(len(parts)))
    numbers = {}
    first = 0
    for parts, count in sources:
        if endings[parts] == 1:
            numbers[parts] = range(first, first + count)
        first += count
    return numbers
