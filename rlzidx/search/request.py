"""The options of a search, checked."""

import operator
from typing import NamedTuple

from rlzidx.errors import QueryError
from rlzidx.search._searcher import EDIT_LIMIT, MISMATCH_LIMIT, NO_LIMIT

__all__ = ["NO_LIMIT", "STRANDS", "Request", "checked_limit", "checked_number"]

STRANDS = {"both": (True, True), "+": (True, False), "-": (False, True)}


class Request(NamedTuple):
    plus: bool
    minus: bool
    mismatches: int
    degenerate: bool
    three_prime: int  # letters at a pattern's end that allow no mismatch
    circular: bool
    edits: int
    is_watched: bool = False  # whether the caller warns of odd characters itself

    @classmethod
    def checked(
        cls,
        strand: str = "both",
        mismatches: int = 0,
        degenerate: bool = False,
        three_prime: int = 0,
        circular: bool = False,
        edits: int = 0,
    ) -> "Request":
        if strand not in STRANDS:
            raise QueryError(f"strand must be 'both', '+' or '-', not {strand!r}")
        if mismatches and edits:
            raise QueryError("give mismatches or edits, not both: an edit may be a mismatch")
        return cls(
            *STRANDS[strand],
            checked_number("mismatches", mismatches, MISMATCH_LIMIT),
            bool(degenerate),
            checked_number("three_prime", three_prime),
            bool(circular),
            checked_number("edits", edits, EDIT_LIMIT),
        )


def checked_number(name: str, value: int, most: int | None = None, least: int = 0) -> int:
    """A whole number from `least` to `most`. Without that, a huge one is cut to 64 bits."""
    number = operator.index(value)
    if number < least or (most is not None and number > most):
        bounds = f"{least} or more" if most is None else f"from {least} to {most}"
        raise QueryError(f"{name} must be {bounds}, not {value}")
    return min(number, NO_LIMIT)


def checked_limit(limit: int | None) -> int:
    return NO_LIMIT if limit is None else checked_number("limit", limit)
