"""One way to read an oligo as papers and vendors write it: 5'-/56-FAM/GAT [TC]AI A-3'."""

import re
from typing import NamedTuple

from rlzidx.io.letters import NUCLEOTIDES

# A letter's place in this string is its set of bases: A is 1, C is 2, G is 4 and T is 8.
IUPAC_BY_BASES = "-ACMGRSVTWYHKDBN"

# Apostrophe, prime, their typographic stand-ins, and the Windows-1252 quote read as Latin-1.
_PRIME = "['`\u2032\u2018\u2019\u201b\u02b9\u02bc\u0374\u0384\uff07\xb4\x92]"
_DASH = "-\u2010-\u2015\u2212\x96\x97"
_DASHES = rf"[{_DASH}\s]{{0,9}}"
_END_LABELS = re.compile(
    rf"^5(?: ?{_PRIME}|(?=[{_DASH}])){_DASHES}|{_DASHES}(?:3 ?{_PRIME}|(?<=[{_DASH}])3)$"
)
_LABEL = (
    r"(?:(?:5?6-?)?(?:FAM|JOE|ROX|TAMRA|TAMSp)|TAM|HEX|VIC|TET|NED|ABY|JUN|SUN|Cy\d(?:\.?\d)?|"
    r"Texas ?Red|TxRd"
    r"|(?:ATTO|Quasar|LC|Alexa|Yakima ?Yellow|YAK)[ -]?\d*|BHQ[_ -]?\d?|BBQ|MGB(?:[/ -]?NFQ|Eq)?|"
    r"NFQ|QSY\d?"
    r"|I(?:A)?B[kA]?[FR]Q|ZEN|TAO|Dabcyl|Eclipse|Biotin|Btn|Phos|FITC)"
)
_IS_LABEL = re.compile(rf"[35i]?{_LABEL}|iSp\w+", re.IGNORECASE)
_BARE_LABELS = re.compile(
    rf"^(?:{_LABEL}[{_DASH}])+|(?:[{_DASH}]{_LABEL})+$|[{_DASH}](?:ZEN|TAO)[{_DASH}]", re.IGNORECASE
)
_SPACED_LABELS = re.compile(
    rf"(?P<first>(?:{_LABEL}[{_DASH}]? )*)(?P<letters>.+?)(?P<last>(?: [{_DASH}]?{_LABEL}){{0,4}})",
    re.IGNORECASE | re.DOTALL,
)
_TAG = re.compile(
    rf"[{_DASH}]?(?:/([\w+.-]{{2,30}})/|\[([\w +.-]{{1,30}})\]|\(([\w +.-]{{1,30}})\))[{_DASH}]?"
)
_BASE_IN_TAG = re.compile(r"(?:deoxy|[\d-]d|Biod|^[35i]?d|Fluor|AmMC6|2F|2MOEr|^\+)([ACGTUI])$")
_CHOICE = re.compile(
    rf"[\[({{]([{NUCLEOTIDES}I](?: ?[/,|]? ?[{NUCLEOTIDES}I]){{0,15}})[\])}}]", re.IGNORECASE
)
_BACKBONE_MARKS = re.compile(r"(?<=[A-Za-z])\*|\+(?=[A-Za-z])")  # phosphorothioates, locked bases
_NOT_IUPAC = re.compile(f"[^{NUCLEOTIDES}]", re.IGNORECASE | re.ASCII)
_INOSINE = str.maketrans("Ii", "Nn")
_LONGEST_GROUP = 10
_LONGEST_OLIGO = 5000  # characters; anything longer has no tags


class Notation(NamedTuple):
    """What a pattern's characters can mean in one search."""

    degenerate: bool = False  # whether inosine and bracketed choices stand for bases
    is_protein: bool = False
    symbols: str = ""  # the characters of the collection, which mean themselves

    def read(self, text: str, is_primer: bool = False) -> str:
        """The letters to search for. What is not understood stays, for the caller to report."""
        if len(text) > _LONGEST_OLIGO:
            text = _END_LABELS.sub("", text[:20]) + text[20:-20] + _END_LABELS.sub("", text[-20:])
            return text.translate(_INOSINE) if self.degenerate and not self.is_protein else text
        bare = text = text.strip().strip('"\u201c\u201d').strip()
        if not any(mark in self.symbols for mark in "35"):
            bare = _END_LABELS.sub("", bare)
        if self.is_protein:
            return bare
        if not any(mark in self.symbols for mark in "/[("):
            bare = _without_tags(bare)
        if "-" not in self.symbols or not set(bare.upper()) <= {*self.symbols, "U"}:
            bare = _without_spaced_labels(_BARE_LABELS.sub("", bare))
        if self.degenerate:
            letters = _CHOICE.sub(_letter_of_choice, bare)
            bare_letters = _BACKBONE_MARKS.sub("", letters).translate(_INOSINE)
            if not _NOT_IUPAC.search("".join(bare_letters.split())):  # or else an I is an I
                letters = letters.translate(_INOSINE)
        else:
            letters = bare
        # Alone, "+" and "*" may be a regular expression's, and "GAT TACA" may be two patterns.
        if is_primer or bare != text:
            return "".join(_BACKBONE_MARKS.sub("", letters).split())
        return "".join(letters.split()) if is_spaced(letters.split()) else letters


def iupac_letters(text: str) -> str:
    """The letters of a primer or probe. Raises ValueError, whose text follows the oligo's name."""
    letters = Notation(degenerate=True).read(text, is_primer=True)
    if not letters:
        raise ValueError("is empty")
    if stray := _NOT_IUPAC.search(letters.translate(_INOSINE)):
        if letters.startswith("3") and "5" in letters[-2:]:
            raise ValueError("is written 3' to 5'; write it 5' to 3'")
        raise ValueError(f"holds {stray[0]!r}, which is not an IUPAC nucleotide")
    return letters


def is_spaced(words: list[str]) -> bool:
    """Whether words are one sequence, set out in threes or tens."""
    sizes, joined = [len(word) for word in words], "".join(words)
    return (
        len(words) > 1
        and len(set(sizes[:-1])) == 1
        and sizes[-1] <= sizes[0] <= _LONGEST_GROUP
        and (sizes[0] in (3, _LONGEST_GROUP) or len(words) > 2)
        and (joined.isupper() or joined.islower())
        and not _NOT_IUPAC.search(joined.translate(_INOSINE))
    )


def _without_spaced_labels(text: str) -> str:
    """FAM GATTACA BHQ1. Among threes, one TAM or MGB may be bases, and stays."""
    if len(words := text.split()) < 2:
        return text
    found = _SPACED_LABELS.fullmatch(" ".join(w for w in words if not re.fullmatch(_DASHES, w)))
    if found is None or (is_spaced(words) and len(words[0]) == 3 and not all(found.groups())):
        return text
    letters = re.sub(" (?:ZEN|TAO) ", " ", found["letters"])
    is_labelled = found["first"] or found["last"] or letters != found["letters"]
    return letters if is_labelled else text


def _without_tags(text: str) -> str:
    """Drop dyes and quenchers, and spell a modified base as the base."""

    def replace(tag: re.Match[str]) -> str:
        name = tag[1] or tag[2] or tag[3]
        is_outside = not (_has_letters(text[: tag.start()]) and _has_letters(text[tag.end() :]))
        if base := _BASE_IN_TAG.search(name):
            return base[1]
        if not _NOT_IUPAC.search(name) and not (is_outside and _IS_LABEL.fullmatch(name)):
            return tag[0]  # a choice of bases
        # Inside, a tag that is not known may be a base, and to drop it would change the oligo.
        is_modification = (
            is_outside and name[0] in "35"
            if tag[1]
            else is_outside and re.search(r"[A-Za-z]\d", name)
        )
        return "" if is_modification or _IS_LABEL.fullmatch(name) else tag[0]

    return _TAG.sub(replace, text)


def _has_letters(text: str) -> bool:
    return bool(_TAG.sub("", text).strip())


def _letter_of_choice(choice: re.Match[str]) -> str:
    bases = 0
    for letter in choice[1].upper().replace("U", "T").translate(_INOSINE):
        bases |= max(0, IUPAC_BY_BASES.find(letter))
    return IUPAC_BY_BASES[bases]
