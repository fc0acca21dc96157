"""The methods of `Index` that give its letters back."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from rlzidx.engine.base import Engine
from rlzidx.engine.extracting import RegionReader
from rlzidx.errors import QueryError
from rlzidx.runtime.paths import FilePath
from rlzidx.runtime.resources import thread_count
from rlzidx.search.request import checked_number

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

    from rlzidx.io.output import Destination


class Letters:
    _engine: Engine

    def extract(
        self,
        name: str | int,
        start: int | None = None,
        end: int | None = None,
        sample: str | None = None,
        strand: str | int = "+",
        *,
        flank: int = 0,
        circular: bool = False,
    ) -> str:
        """Letters as they were stored, case included.

        Args:
            name: a sequence's name, its whole header, or its number in `sequences`.
            start, end: by default, the whole sequence. Past its end they are clipped, with a
                warning.
            sample: picks among sequences of one name.
            strand: "-" or -1 gives the reverse complement.
            flank: how many more letters to give on each side.
            circular: let the range go on round the circle.

        Raises:
            QueryError: if `name` picks no sequence or several, or the range runs backwards.

        >>> index = rlzidx.build_from_records([("a", "GATTaca")])
        >>> index.extract("a", 2, 6), index.extract(0, 2, 6, strand="-")
        ('TTac', 'gtAA')
        """
        catalog = self._engine.catalog
        number = catalog.find(name, sample)
        if strand not in ("+", "-", 1, -1):
            raise QueryError(f"strand must be '+' or '-', not {strand!r}")
        reader = RegionReader(catalog, sample, flank and checked_number("flank", flank), circular)
        first, last = reader.of_numbers(number, start, end)
        return self._engine.letters(number, first, last, strand in ("-", -1)).decode("ascii")

    def region(
        self,
        text: str,
        *,
        sample: str | None = None,
        flank: int = 0,
        circular: bool = False,
        reverse_complement: bool = False,
    ) -> str:
        """The letters of a region as samtools and the command write it: 1-based and inclusive.

        Args:
            text: name, name:start or name:start-end. name@sample picks among equal names.
            reverse_complement: give the other strand.
            sample, flank, circular: as for `extract`.

        Raises:
            QueryError: if `text` is no such region.

        >>> rlzidx.build_from_records([("a", "GATTaca")]).region("a:3-6")
        'TTac'
        """
        catalog, flank = self._engine.catalog, checked_number("flank", flank)
        wanted = RegionReader(catalog, sample, flank, circular, reverse_complement).of_text(text)
        return self._engine.letters(*wanted[1:]).decode("ascii")

    def write_fasta(
        self,
        file: "Destination",
        regions: str | Iterable[str] | None = None,
        *,
        region_file: FilePath | None = None,
        bed: FilePath | None = None,
        sample: str | None = None,
        flank: int = 0,
        circular: bool = False,
        reverse_complement: bool = False,
        length: int = 60,
        continue_: bool = False,
        threads: int | None = None,
    ) -> None:
        """Write regions as `samtools faidx` does; or with none, whole sequences as they were read.

        Args:
            file: as for `Table.write`.
            regions, sample, flank, circular, reverse_complement: as for `region`.
            region_file, bed: files of more regions, one on a line or as BED.
            length: letters on a line, or 0 for one line.
            continue_: warn of a missing name, and go on.
            threads: by default, every core.

        Raises:
            QueryError, InputError: for a region or a file of them that cannot be read.

        >>> rlzidx.build_from_records([("a", "GATTaca")]).write_fasta("part.fa", ["a:3-6"])
        >>> pathlib.Path("part.fa").read_text().split()
        ['>a:3-6', 'TTac']
        """
        from rlzidx.io.output import writing_to
        from rlzidx.results.fasta import REVERSE_MARK, FastaWriter

        engine, catalog, reverse = self._engine, self._engine.catalog, bool(reverse_complement)
        width, flank = checked_number("length", length), checked_number("flank", flank)
        reader = RegionReader(catalog, sample, flank, circular, reverse, continue_)
        numbers = np.arange(len(catalog)) if sample is None else catalog.numbers_of(sample)
        files = [(region_file, False), (bed, True)]
        in_files = [
            reader.of_file(os.fsdecode(path), is_bed) for path, is_bed in files if path is not None
        ]
        # Typed regions are checked before anything is written, but come last, as in samtools.
        texts = [regions] if isinstance(regions, str) else regions or ()
        typed = [wanted for text in texts for wanted in reader.of_line(text, False, engine.name)]
        with writing_to(file) as write:
            fasta = FastaWriter(write, engine, width, thread_count(threads))
            if regions is None and not in_files:
                fasta.add_whole(numbers, REVERSE_MARK * reverse, reverse)
            for wanted in chain(*in_files, typed):
                fasta.add(wanted.header + REVERSE_MARK * wanted.is_minus, *wanted[1:])

    def records(self, sample: str | None = None) -> Iterator["SeqRecord"]:
        """The sequences as Biopython records, made one at a time.

        Args:
            sample: give only this sample's.

        Raises:
            QueryError: if there is no such sample.

        >>> index = rlzidx.build_from_records([("a first", "GATTACA")])
        >>> [(record.id, record.description, str(record.seq)) for record in index.records()]
        [('a', 'a first', 'GATTACA')]
        """
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        engine, catalog = self._engine, self._engine.catalog

        def record(number: int) -> SeqRecord:
            name, letters = catalog.name(number), engine.letters(number, 0, engine.lengths[number])
            return SeqRecord(Seq(letters), name, name, catalog.header(number))

        numbers = range(len(catalog)) if sample is None else catalog.numbers_of(sample).tolist()
        return map(record, numbers)

    def verify(
        self,
        paths: FilePath | Iterable[FilePath] = (),
        *,
        file_list: FilePath | None = None,
        ungap: bool = False,
        recursive: bool = False,
    ) -> int:
        """Check the index, and that each record of some files comes back from it exactly.

        Args:
            paths, file_list, ungap, recursive: as for `build`.

        Returns:
            How many of the sequences those files cover.

        Raises:
            RlzidxError: at the first difference in a header or a letter, case included.

        >>> _ = pathlib.Path("a.fa").write_text(">a\\nGATTACA\\n")
        >>> rlzidx.build("a.fa").verify("a.fa")
        1
        """
        from rlzidx.engine.verifying import verify
        from rlzidx.io.inputs import expand_inputs, given_paths

        given = given_paths(paths, file_list)
        return verify(self._engine, expand_inputs(given, recursive) if given else [], ungap)
