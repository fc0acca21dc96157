"""A *variant* is what a sample has at an oligo's place, written in the oligo's direction.

GATtAC-(gg)Tnn??     upper case matches; t is a substitution; - a deleted base;
                     (gg) an insertion; n an ambiguous letter; ? lies beyond the sequence's end
"""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.io.oligos import IUPAC_BY_BASES

COLUMN = re.compile(r"(\([^)]*\))?(.)", re.DOTALL)  # an oligo's letter, after any insertion


class Rules(NamedTuple):
    """What an assay tolerates."""

    mismatches: int
    edits: int  # in place of mismatches, if not 0
    three_prime: int
    max_length: int
    circular: bool


class Variants:
    """The variants of one oligo that have been met, numbered from 0."""

    def __init__(self, letters: str, is_primer: bool, rules: Rules) -> None:
        self.letters, self._rules = letters, rules
        self.fixed = min(rules.three_prime, len(letters)) if is_primer else 0
        self._numbers: dict[str, int] = {}
        self.texts: list[str] = []
        self._traits: list[tuple[int, bool, bool, bool]] = []

    def number_of(self, text: str) -> int:
        if text not in self._numbers:
            self._numbers[text] = len(self.texts)
            self.texts.append(text)
            self._traits.append(self._judge(text))
        return self._numbers[text]

    def number_of_ungapped(self, spelling: str) -> int:
        """Of upper-case letters that face the oligo's one to one."""
        pairs = zip(spelling, self.letters, strict=True)
        return self.number_of(
            "".join(base if _matches(base, own) else base.lower() for base, own in pairs)
        )

    def traits(self) -> "Traits":
        differences, *flags = np.array(self._traits, np.int64).reshape(-1, 4).T
        return Traits(differences, *(column.astype(bool) for column in flags))

    def _judge(self, text: str) -> tuple[int, bool, bool, bool]:
        rules, differences, definite = self._rules, 0, 0
        has_clean_end, is_ruled_out, has_unknown = True, False, False
        for place, (inserted, letter) in enumerate(COLUMN.findall(text)):
            is_fixed = place >= len(self.letters) - self.fixed
            if inserted:
                differences = differences + len(inserted) - 2
                definite = definite + len(inserted) - 2
                splits_end = place > len(self.letters) - self.fixed
                has_clean_end &= not splits_end
                is_ruled_out |= splits_end or not rules.edits
            if not letter.isupper():
                is_definite = letter in "acgt-"
                differences, definite = differences + 1, definite + is_definite
                has_clean_end &= not is_fixed
                has_unknown |= not is_definite
                is_ruled_out |= (is_fixed and is_definite) or (letter == "-" and not rules.edits)
        is_ruled_out |= definite > (rules.edits or rules.mismatches)
        return differences, has_clean_end, is_ruled_out, has_unknown


class Traits(NamedTuple):
    """By variant."""

    differences: NDArray[np.int64]  # the columns that are no match, unknown ones too
    has_clean_end: NDArray[np.bool_]  # none is in a primer's last `three_prime` letters
    is_ruled_out: NDArray[np.bool_]  # by definite bases alone
    has_unknown: NDArray[np.bool_]


def _matches(base: str, wanted: str) -> bool:
    return base in "ACGT" and IUPAC_BY_BASES.index(base) & IUPAC_BY_BASES.index(wanted) != 0
