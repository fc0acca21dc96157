"""Named patterns for a search: from a file, or as they were typed."""

import os
import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from rlzidx.io.oligos import Notation
from rlzidx.io.pattern_batches import Batch, in_notation
from rlzidx.runtime.paths import FilePath
from rlzidx.storage.texts import Texts, decode

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

    from rlzidx.io.primer_bed import Reference

_COMMA = re.compile(r",(?![^\[\](){}]{0,40}[\])}])")  # unless it is within brackets, as in [A,G]
_MARK = "rlzidx"  # a key in the annotations of each record that was read here


def read_patterns(patterns: FilePath | Iterable[str]) -> "PatternReader":
    """Patterns or genes as SeqRecords, streamed. Any search takes them, and keeps their names.

    Args:
        patterns: a file of FASTA, FASTQ, one pattern a line, a table or a primer.bed, compressed or
            not; "-" for standard input; or a list of oligos as papers and vendors write them.

    Raises:
        InputError: when a part of the file is reached that cannot be read.

    >>> [str(record.seq) for record in rlzidx.read_patterns(["5'-FAM-GAT TAC A-3'", "ACG,TTA"])]
    ['GATTACA', 'ACG', 'TTA']
    """
    return PatternReader(patterns)


class PatternReader:
    """Each loop over it reads from the start. A search that is given it whole makes no records.

    >>> patterns = rlzidx.read_patterns(["GATTACA"])
    >>> rlzidx.build_from_records([("a", "GATTACA")]).locate_many(patterns).query_name.tolist()
    ['GATTACA']
    """

    def __init__(self, patterns: FilePath | Iterable[str]) -> None:
        """Private."""
        self._begun: Iterator[SeqRecord] | None = None
        self._given: str | Texts
        if isinstance(patterns, str | os.PathLike):
            self._given = os.fsdecode(patterns)
        else:
            self._given = Texts(name.strip() for text in patterns for name in _COMMA.split(text))

    def __iter__(self) -> Iterator["SeqRecord"]:
        return self._begun or self._records()

    def __next__(self) -> "SeqRecord":
        """A loop then goes on from here."""
        self._begun = iter(self)
        return next(self._begun)

    def _records(self) -> Iterator["SeqRecord"]:
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        headers: list[str] = []
        for names, patterns in self._batches(Notation(), None, headers):
            for number, (name, letters) in enumerate(
                zip(map(decode, names), patterns, strict=True)
            ):
                header = headers[number] if headers else name
                yield SeqRecord(Seq(letters), name, name, header, annotations={_MARK: "pattern"})
            headers.clear()

    def _batches(
        self, notation: Notation, reference: "Reference | None", headers: list[str] | None
    ) -> Iterator[Batch]:
        if isinstance(self._given, Texts):
            return iter([in_notation(Batch(self._given, list(self._given)), notation)])
        from rlzidx.io.patterns import read_pattern_file  # Late: typed patterns need no reader.

        return read_pattern_file(self._given, notation, reference, headers)


def batches_in(
    patterns: object, notation: Notation, reference: "Reference", headers: list[str] | None
) -> Iterator[Batch] | None:
    """None unless `patterns` is a reader at its start. The collection settles what marks mean."""
    if isinstance(patterns, PatternReader) and patterns._begun is None:
        return patterns._batches(notation, reference, headers)
    return None


def was_read(pattern: object) -> bool:
    return _MARK in getattr(pattern, "annotations", ())
