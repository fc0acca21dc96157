"""ARTIC's primer.bed: sequence, start, end, name, pool, and in later forms strand and letters."""

import re
from collections.abc import Callable, Iterator

from rlzidx.errors import QueryError, excerpt
from rlzidx.io.oligo_columns import LIKELY, SURE, evidence
from rlzidx.io.oligos import iupac_letters
from rlzidx.io.primer_sets import Oligo
from rlzidx.io.problems import input_error, warn
from rlzidx.io.regions import is_bed_remark, split_bed
from rlzidx.io.tables import Row

# From a sequence's name, a start, an end and whether on the minus strand, to its letters.
Reference = Callable[[str, int, int, bool], str]

_LONGEST_PRIMER = 1000


def bed_rows(lines: list[str], first_line: int = 1, is_known: bool = False) -> list[Row]:
    """A cell for each line, or none unless the first is that of a primer.bed, or that is known.

    A table of oligos can have numbers in those columns too, but no strand.
    """
    texts = ((line, _unquoted(text.strip())) for line, text in enumerate(lines, first_line))
    rows = (Row(line, [text]) for line, text in texts if text and not is_bed_remark(text))
    if (first := next(rows, None)) is None:
        return []
    if not is_known:
        if (fields := split_bed(first.cells[0])) is None:
            return []
        name, _, _, others = fields
        has_strand = len(others) > 2 and others[2] in ("+", "-")
        if not has_strand and any(evidence(cell) >= LIKELY for cell in [name, *others]):
            return []
    return [first, *rows]


def _unquoted(text: str) -> str:
    """With tabs, for a file that has been through a spreadsheet or R."""
    if "\t" not in text and re.match(r'[^,;]+([,;])"?\d+"?\1"?\d+"?\1.*\1"?[-+]"?(\1|$)', text):
        text = re.sub("[,;]", "\t", text)
    return re.sub(r'(?<!\S)"([^"\t]*)"(?!\S)', r"\1", text).strip() if '"' in text else text


def read_primer_bed(path: str, rows: list[Row]) -> Iterator[Oligo]:
    """The oldest form has no letters; see `with_letters`."""
    for line, (text,) in rows:
        fields = split_bed(text)
        if fields is None or not any(fields[3][:1]):
            cause = (
                "expected a sequence's name, a start, an end and a primer's name in "
                f"{excerpt(text)}"
            )
            raise input_error(path, cause, line)
        sequence, first, last, others = fields
        name, _, strand, letters = [*others, "", "", ""][:4]
        if not letters and evidence(others[-1]) >= SURE and len(others) > 1:
            letters = others[-1]  # The pool or the strand is left out.
        start, end = sorted((first, last))  # The oldest schemes give a right primer's end first.
        is_minus = (
            strand == "-" if strand in ("+", "-") else "RIGHT" in name.upper() or first > last
        )
        role = ("reverse" if is_minus else "forward") if strand in ("+", "-") else None
        oligo = Oligo(name, "", role, line, (sequence, start, end, is_minus), path)
        yield _spelled(oligo, letters) if letters else oligo


def _spelled(oligo: Oligo, text: str) -> Oligo:
    try:
        return oligo._replace(letters=iupac_letters(text))
    except ValueError as fault:
        cause = f"the primer {excerpt(oligo.name)} {fault}"
        raise input_error(oligo.path, cause, oligo.line) from None


def with_letters(oligo: Oligo, reference: Reference | None) -> Oligo:
    """One that has only a place takes its letters from `reference`."""
    if oligo.letters or oligo.place is None:
        return oligo
    path, line, (sequence, start, end, _) = oligo.path, oligo.line, oligo.place
    try:
        if reference is None:
            raise QueryError(f"{sequence!r} is not at hand")
        if end - start > _LONGEST_PRIMER:
            raise input_error(path, f"{end - start:,} bases are too many for a primer", line)
        letters = reference(*oligo.place).upper()
    except QueryError as error:
        cause = (
            "there is no column of primer sequences, and the sequence to take them from is missing "
            f"from the index ({error}); append it, or give the primers' letters"
        )
        raise input_error(path, cause, line) from None
    if letters.strip("ACGTU"):
        warn(path, f"{sequence} has ambiguous letters under this primer: {letters}", line)
    return _spelled(oligo, letters)
