"""What a name such as 12_LEFT_alt1, or a word such as "Fwd", says of an oligo's role."""

import re
import unicodedata
from typing import NamedTuple

ROLES = "forward", "reverse", "probe"
ROLE_OF_WORD = {
    **dict.fromkeys(("forward", "fwd", "fw", "for", "f", "fp", "left", "l", "sense"), "forward"),
    **dict.fromkeys(("reverse", "rev", "rv", "rw", "r", "rp", "right", "antisense"), "reverse"),
    **dict.fromkeys(("probe", "prb", "pr", "p"), "probe"),
}
# Other words for a probe, which count in a title or a column of roles but not at a name's end.
PROBE_WORDS = {"probe", "probes", "taqman", "internal", "hyb", "beacon", "sonde", "sonda"}
# Words that may stand beside "forward" and leave it the primer itself, unlike "name" or "Tm".
FILLER_WORDS = {"primer", "primers", "sequence", "seq", "oligo", "to"}

_WORDS = "|".join(sorted(ROLE_OF_WORD, key=len, reverse=True))
# The role follows a separator or a digit, or else is one capital after a small letter, as in gyrBF.
_ROLE_LAST = re.compile(
    rf"(?:(?P<stem>.*)[-_. ]|(?P<glued>.*\d|.*[a-z][A-Z]?(?=[FR]$))|)(?P<role>(?i:{_WORDS}))"
    r"(?i:[-_ ]primer)?(?P<number>[-_ ]?\d+)?(?i:[-_. ]?(?:alt|mod|v|new|b)[-_]?\d*)*"
    r"(?i:[-_ ]primer)?(?: ?\([^()]*\))?",
    re.DOTALL,
)
# In a scheme, anything may follow the side.
_SIDE = re.compile(r"(?P<stem>.+)[-_.](?P<role>LEFT|RIGHT|PROBE)(?:[-_.](?P<rest>.*))?", re.DOTALL)
_ROLE_FIRST = re.compile(rf"(?P<role>(?i:{_WORDS}))[-_. ](?P<stem>.+)", re.DOTALL)
_PROBE_MARK = re.compile(r"(?i:p|probe)[-_.]?\d*")


class NameParts(NamedTuple):
    stem: str
    role: str
    word: str = ""  # that gave the role
    number: str = ""  # that may tell nested or successive pairs apart, as in F2 and R2
    may_be_probe: bool = False  # as in 12_LEFT_P.1, which may also be a primer for lineage P.1


def parts_of(name: str) -> NameParts | None:
    side = _SIDE.fullmatch(name)
    if side and _PROBE_MARK.fullmatch(side["rest"] or ""):
        word = side["role"].lower()
        return NameParts(side["stem"], ROLE_OF_WORD[word], word, may_be_probe=True)
    if last := _ROLE_LAST.fullmatch(name):
        word = last["role"].lower()
        # In a scheme, the number after LEFT or RIGHT only counts the alternatives.
        counts_alternatives = word in ("left", "right", "probe") and last["stem"]
        number = "" if counts_alternatives else (last["number"] or "").lstrip("-_ ")
        return NameParts(last["stem"] or last["glued"] or "", ROLE_OF_WORD[word], word, number)
    if other := side or _ROLE_FIRST.fullmatch(name):
        return NameParts(other["stem"], ROLE_OF_WORD[other["role"].lower()], other["role"].lower())
    return None


def comparable(name: str) -> str:
    """The same for names that differ only in case, or in how an accent is encoded."""
    return unicodedata.normalize("NFKC", name).casefold()


def words_of(text: str) -> set[str]:
    """In lower case; "FwdPrimer" is two."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", re.sub("(?i)taqman", "taqman ", text))
    return set(re.findall("[a-z]+", spaced.lower().replace("anti-sense", "antisense")))


def role_in(cell: str) -> str | None:
    """Of a cell that gives a role and no more, such as "Reverse primer" or "Probe (FAM)"."""
    words = words_of(re.sub(r"\(.*\)", "", cell)) - FILLER_WORDS
    roles = {"probe" if word in PROBE_WORDS else ROLE_OF_WORD.get(word) for word in words}
    return roles.pop() if len(roles) == 1 and not re.search(r"\d(?![^(]*\))", cell) else None
