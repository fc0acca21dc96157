"""Gather single oligos into the primer sets of their amplicons, by names such as 12_LEFT_alt1."""

import re
from collections import defaultdict
from typing import NamedTuple

from rlzidx.errors import excerpt
from rlzidx.io.problems import input_error, warn

ROLE_OF_WORD = {
    **dict.fromkeys(("forward", "fwd", "fw", "for", "f", "fp", "left", "l", "sense"), "forward"),
    **dict.fromkeys(("reverse", "rev", "rv", "r", "rp", "right", "antisense"), "reverse"),
    **dict.fromkeys(("probe", "prb", "pr", "p"), "probe"),
}
_WORDS = "|".join(sorted(ROLE_OF_WORD, key=len, reverse=True))
# The role follows a separator or a digit, or else is one capital after a small letter, as in gyrBF.
_NAME = re.compile(
    rf"(?:(?P<stem>.*)[-_. ]|(?P<glued>.*\d|.*[a-z][A-Z]?(?=[FR]$))|)(?P<role>(?i:{_WORDS}))"
    r"(?P<number>[-_]?\d+)?(?P<alt>(?i:[-_. ]?(?:alt|mod|v|new|b)[-_]?\d*)*)(?i:[-_ ]primer)?",
    re.DOTALL,
)


class Oligo(NamedTuple):
    """A primer or a probe. `role` is "forward", "reverse" or "probe".

    `path` and `line` say where it was read, and `place` is what a primer.bed gives: a sequence's
    name, a start, an end and whether on the minus strand. If that file has no `letters`, they are
    empty here, and are taken from the index when the oligo is used.

    >>> _ = pathlib.Path("primers.csv").write_text("name,forward,reverse\\nx,GGATCCGT,AACTGAAG\\n")
    >>> rlzidx.read_assays("primers.csv")[0].reverse[0].letters
    'AACTGAAG'
    """

    name: str
    letters: str  # IUPAC, 5' to 3'
    role: str | None = None
    line: int | None = None
    place: tuple[str, int, int, bool] | None = None
    path: str = ""


class PrimerSet(NamedTuple):
    """The oligos of one assay, in a list for each role. Those of one role are alternatives.

    >>> _ = pathlib.Path("primers.fa").write_text(">x_F\\nGGATCCGT\\n>x_R\\nAACTGAAG\\n")
    >>> [(own.name, len(own.forward), own.probes) for own in rlzidx.read_assays("primers.fa")]
    [('x', 1, [])]
    """

    name: str
    forward: list[Oligo]
    reverse: list[Oligo]
    probes: list[Oligo]


def set_of_letters(name: str, forward: str, reverse: str, probe: str | None = None) -> PrimerSet:
    roles = {"forward": forward, "reverse": reverse, "probe": probe}
    return PrimerSet(
        name, *([Oligo(role, own, role)] if own else [] for role, own in roles.items())
    )


class _Parts(NamedTuple):
    stem: str
    role: str
    number: str  # that may tell nested or successive pairs apart, as in F2 and R2


def gather(path: str, oligos: list[Oligo]) -> list[PrimerSet]:
    """The sets, in the order of their first oligos."""
    by_stem: dict[str, list[tuple[_Parts, Oligo]]] = defaultdict(list)
    for oligo in oligos:
        parts = _parts_of(path, oligo)
        by_stem[parts.stem.casefold()].append((parts, oligo._replace(role=parts.role)))
    members = [member for own in by_stem.values() for member in own]
    roles = sorted(parts.role for parts, _ in members)
    if len(by_stem) > 1 and roles in (["forward", "reverse"], ["forward", "probe", "reverse"]):
        # 515F and 806R share no stem, but there is no other way to pair them.
        primers = sorted(
            (parts.role, oligo.name) for parts, oligo in members if parts.role != "probe"
        )
        return [_as_set(path, "/".join(name for _, name in primers), members)]
    sets = []
    for own in by_stem.values():
        stem = own[0][0].stem or "pair1"
        forward, reverse = (
            {parts.number for parts, _ in own if parts.role == role}
            for role in ("forward", "reverse")
        )
        if len(forward) > 1 and forward == reverse:
            for number in dict.fromkeys(
                parts.number for parts, _ in own if parts.number in forward
            ):
                shared = [m for m in own if m[0].number == number or m[0].number not in forward]
                sets.append(
                    _as_set(path, f"{own[0][0].stem or 'pair'}_{number}".rstrip("_"), shared)
                )
        else:
            sets.append(_as_set(path, stem, own))
    return sets


def _parts_of(path: str, oligo: Oligo) -> _Parts:
    parts = _NAME.fullmatch(oligo.name)
    if parts is None:
        if oligo.role is None:
            cause = (
                f"the reverse primer is missing, or else the name {excerpt(oligo.name)} does not "
                "say which primer it is: end names with _F and _R, or with _LEFT and _RIGHT"
            )
            raise input_error(path, cause, oligo.line)
        return _Parts(oligo.name, oligo.role, "")
    word, stem = parts["role"].lower(), parts["stem"] or parts["glued"] or ""
    role = ROLE_OF_WORD[word]
    if oligo.role not in (None, role) and role != "probe":
        if len(word) < 3:  # The end of the name only looked like a role.
            return _Parts(oligo.name, oligo.role, "")
        warn(
            path,
            f"{excerpt(oligo.name)} is taken as {role}, though its row says otherwise",
            oligo.line,
        )
    # In a primer.bed, the number after LEFT or RIGHT only counts the alternatives.
    number = "" if word in ("left", "right", "probe") else (parts["number"] or "").lstrip("-_")
    return _Parts(stem, role, number)


def _as_set(path: str, name: str, members: list[tuple[_Parts, Oligo]]) -> PrimerSet:
    roles = "forward", "reverse", "probe"
    found = PrimerSet(
        name, *([oligo for _, oligo in members if oligo.role == role] for role in roles)
    )
    if not (found.forward and found.reverse):
        oligo, missing = members[0][1], "reverse" if found.forward else "forward"
        cause = (
            f"{excerpt(oligo.name)} has no {missing} primer: no such name starts with "
            f"{excerpt(name)}"
        )
        raise input_error(path, cause, oligo.line)
    return found
