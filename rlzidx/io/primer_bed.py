"""ARTIC's primer.bed: sequence, start, end, name, pool, and in later forms strand and letters."""

from collections.abc import Callable, Iterator

from rlzidx.errors import QueryError, excerpt
from rlzidx.io.oligos import iupac_letters
from rlzidx.io.primer_names import Oligo
from rlzidx.io.problems import input_error, warn
from rlzidx.io.regions import is_bed_remark, split_bed
from rlzidx.io.sheets import LIKELY, evidence

# From a sequence's name, a start, an end and whether on the minus strand, to its letters.
Reference = Callable[[str, int, int, bool], str]

_LONGEST_PRIMER = 1000


def is_primer_bed(lines: list[str]) -> bool:
    """By its first row. A table of oligos can have numbers in those columns too, but no strand."""
    rows = (text for line in lines if (text := line.strip()) and not is_bed_remark(text))
    if (fields := split_bed(next(rows, ""))) is None:
        return False
    name, _, _, others = fields
    has_strand = len(others) > 2 and others[2] in ("+", "-")
    return has_strand or all(evidence(cell) < LIKELY for cell in [name, *others])


def read_primer_bed(path: str, lines: list[str], first_line: int = 1) -> Iterator[Oligo]:
    """The oldest form has no letters; see `with_letters`."""
    for line, text in enumerate(map(str.strip, lines), first_line):
        if not text or is_bed_remark(text):
            continue
        fields = split_bed(text)
        if fields is None or not any(fields[3][:1]):
            cause = (
                "expected a sequence's name, a start, an end and a primer's name in "
                f"{excerpt(text)}"
            )
            raise input_error(path, cause, line)
        sequence, first, last, others = fields
        name, _, strand, letters = [*others, "", "", ""][:4]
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
