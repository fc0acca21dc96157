"""A comparison as VCF: a record for each change, and a haploid column for each sample."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rlzidx.analyses.genes.changes import DELETED_RANGE, SUBSTITUTION, Change
from rlzidx.io.output import Write
from rlzidx.results.columns import Columns, Words
from rlzidx.results.layout import Layout, NamedGenomes
from rlzidx.results.variants import Compared, OwnFormat
from rlzidx.runtime.parallel import slices

_GENOTYPES = np.frombuffer(b"01.0", np.uint8)  # by state. Another change is not this one.
_CELLS_AT_ONCE = 1 << 27
_AS_BASES = bytes(letter if letter in b"ACGT" else ord("N") for letter in range(256))


class VcfRecord(NamedTuple):
    chrom: str
    pos: int
    change: str
    ref: str
    alt: str


def vcf_table(queries: list[Compared], genomes: NamedGenomes) -> OwnFormat:
    """Its rows leave out the genotypes, which are made as they are written."""
    records = [list(_records(query)) for query in queries]
    cells = [[own[field] for part in records for own in part] for field in range(5)]
    columns = Columns(
        **{
            name: np.array(own, np.int64) if name == "pos" else Words.listing(own)  # type: ignore[arg-type]
            for name, own in zip(VcfRecord._fields, cells, strict=True)
        }
    )

    def write_vcf(write: Write) -> None:
        write(_header(queries, genomes))
        for query, own in zip(queries, records, strict=True):
            for line in _lines(query, own):
                write(line)

    layout = Layout(VcfRecord, VcfRecord._fields, name="VcfRecords")
    table = OwnFormat(layout, [lambda: columns], None, map(Compared.note, queries))
    return table.written_by("vcf", write_vcf)


def _chrom(query: Compared) -> str:
    """Without the characters that would end it in a header."""
    return re.sub(r"[\s,<>]", "_", query.contig)


def _header(queries: list[Compared], genomes: NamedGenomes) -> bytes:
    lengths = {_chrom(query): query.contig_length for query in queries}
    lines = [
        "##fileformat=VCFv4.2",
        "##source=rlzidx",
        *(f"##contig=<ID={name},length={length}>" for name, length in lengths.items()),
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype; missing where unread">',
        "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t",
    ]
    names = genomes.catalog.sample_name_texts(np.arange(genomes.sample_count))
    return "\n".join(lines).encode() + b"\t".join(names) + b"\n"


def _records(query: Compared) -> Iterator[VcfRecord]:
    for change, name in zip(query.comparison.changes, query.spelled_changes(), strict=True):
        start, ref, alt = _alleles(change, query.comparison.query, query.letter_before)
        letters = (own.translate(_AS_BASES).decode() for own in (ref, alt))
        yield VcfRecord(_chrom(query), query.offset + start + 1, name, *letters)


def _alleles(change: Change, query: bytes, before: bytes) -> tuple[int, bytes, bytes]:
    """A gap takes in the letter before it; or at the start of a contig the one after."""
    start, own = change.start, query[change.start : change.end]
    if change.kind == SUBSTITUTION:
        return start, own, change.letters
    if anchor := query[start - 1 : start] if start else before:
        return start - 1, anchor + own, anchor + change.letters
    assert change.kind == DELETED_RANGE
    return 0, query[: change.end + 1], query[change.end : change.end + 1]


def _lines(query: Compared, records: list[VcfRecord]) -> Iterator[bytes]:
    own = query.comparison
    line = np.full((len(own.spelling), 2), ord("\t"), np.uint8)
    for part in slices(len(records), max(1, _CELLS_AT_ONCE // (len(own.statuses) + 1))):
        # By change and spelling. The last column serves the samples without the locus.
        genotypes = np.full((len(records[part]), len(own.statuses) + 1), ord("."), np.uint8)
        for spelling, states in enumerate(own.states(part)):
            genotypes[:, spelling] = _GENOTYPES[states]
        for (chrom, position, name, ref, alt), row in zip(records[part], genotypes, strict=True):
            line[:, 1] = row[own.spelling]
            start = f"{chrom}\t{position}\t{name}\t{ref}\t{alt}\t.\tPASS\t.\tGT"
            yield start.encode() + line.tobytes() + b"\n"
