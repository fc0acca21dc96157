"""From what a caller gives as patterns to batches for the search, whose queries keep their names.

Those from `read_patterns` are read as vendors write them, and draw the command's warnings. Any
other is taken letter for letter, and is named by its record's id or else by its letters.
"""

from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from rlzidx.engine.base import Engine
from rlzidx.engine.letter_watch import LetterWatch, shortened
from rlzidx.errors import QueryError
from rlzidx.io.oligos import Notation
from rlzidx.io.pattern_batches import Batch, in_notation, rebatch
from rlzidx.io.pattern_reader import batches_in, was_read
from rlzidx.results.hits import QueryNames
from rlzidx.runtime.arrays import Array
from rlzidx.runtime.progress import Progress
from rlzidx.search._patterns import as_text, is_one_pattern, several
from rlzidx.search.request import NO_LIMIT, Request
from rlzidx.storage.texts import Texts, encode

BATCH_PATTERNS = 1 << 15
_BATCH_LETTERS = 1 << 23


class Queries(NamedTuple):
    """A batch. Inside `with`, an error about one of them says which it is among all."""

    patterns: list[Any]
    names: QueryNames
    request: Request

    def __enter__(self) -> "Queries":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, QueryError) and error.query is not None and error.reason:
            texts, first, were_read = self.names
            name = shortened(texts[error.query]) if were_read and isinstance(texts, Texts) else None
            fault = error.reason.removeprefix("the pattern ")
            raise QueryError.about_pattern(first + error.query, fault, name) from None


def one_or_several(patterns: Any) -> Iterable[Any]:
    return [patterns] if is_one_pattern(patterns) else several(patterns)


def plain_queries(patterns: list[Any], request: Request, first: int = 0) -> Queries:
    return Queries(patterns, QueryNames(partial(_names_of, patterns), first, False), request)


def all_queries(
    engine: Engine, patterns: Iterable[Any], request: Request, headers: list[str] | None = None
) -> Queries:
    """`headers` gets the whole header of each record that is read from a file."""
    (queries,) = _batches(engine, several(patterns), request, None, headers)
    return queries


def query_batches(
    engine: Engine, patterns: Iterable[Any], request: Request, size: int | None, shown: bool = False
) -> Iterator[Queries]:
    """At least one, of at most `size` patterns. If `shown`, a bar counts those that are done."""
    with closing(Progress(shown)) as progress:
        for queries in _batches(engine, several(patterns), request, size):
            if queries.names.first == 0:
                progress.begin_count("searching", "patterns")
            yield queries
            progress.advance(len(queries.patterns))


def _batches(
    engine: Engine,
    patterns: Iterable[Any],
    request: Request,
    size: int | None,
    headers: list[str] | None = None,
) -> Iterator[Queries]:
    notation = Notation(request.degenerate, engine.is_protein, engine.alphabet)
    read = batches_in(patterns, notation, engine.primer_letters, headers)
    if read is None:
        lists = _lists(iter(patterns), size)
        lists = chain([opening := next(lists)], lists)
        if not (opening and was_read(opening[0])):
            for number, own in enumerate(lists):
                yield plain_queries(own, request, number * (size or 0))
            return
        read = (in_notation(_batch_of_records(own), notation) for own in lists)
    # A request that is watched already has no use for the warnings, as a gene's or a read's.
    watch = None if request.is_watched else LetterWatch(notation, request.minus)
    request, first = request._replace(is_watched=True), 0
    for batch in rebatch(read, *((size, _BATCH_LETTERS) if size else (NO_LIMIT, NO_LIMIT))):
        if watch is not None:
            watch.look_at(batch)
        yield Queries(batch.patterns, QueryNames(batch.names, first, True), request)
        first += len(batch.patterns)
    if first == 0:
        yield Queries([], QueryNames(Texts(), 0, True), request)


def _lists(patterns: Iterator[Any], size: int | None) -> Iterator[list[Any]]:
    yield list(patterns if size is None else islice(patterns, size))
    while more := list(islice(patterns, size)):
        yield more


def _batch_of_records(records: list[Any]) -> Batch:
    texts = map(as_text, records)
    letters = [encode(text) if isinstance(text, str) else text for text in texts]
    return Batch(_names_of(records, np.arange(len(records))), letters)


def headers_of(patterns: Iterable[Any]) -> Texts:
    """A pattern that has no description is given its name."""

    def header_of(pattern: Any) -> str | bytes:
        header = getattr(pattern, "description", None)
        return _name_of(pattern) if header in (None, "", "<unknown description>") else str(header)

    return Texts(map(header_of, patterns))


def _names_of(patterns: list[Any], numbers: Array) -> Texts:
    return Texts(_name_of(patterns[number]) for number in numbers.tolist())


def _name_of(pattern: Any) -> str | bytes:
    name = getattr(pattern, "id", None)
    return as_text(pattern) if name in (None, "", "<unknown id>") else str(name)
