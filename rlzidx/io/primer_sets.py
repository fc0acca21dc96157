"""Gather single oligos into the primer sets of their amplicons.

Oligos go together if they agree in all that tells assays apart: their names' stems, and their
*labels*, such as a column of targets or a chromosome. A part that then lacks a forward or a reverse
primer joins the others of its *family*: the same assay in a table, or the same chromosome and
amplicon number in a primer.bed. Failing that, it joins those of its stem.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

from rlzidx.errors import excerpt
from rlzidx.io.primer_names import ROLES, NameParts, comparable, parts_of
from rlzidx.io.problems import input_error, warn

_SHARED_WORD = 8  # letters, by which two oligos are taken for spellings of one primer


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


Labelled = tuple[Oligo, tuple[str, ...]]


class _Member(NamedTuple):
    order: int
    oligo: Oligo
    parts: NameParts
    labels: tuple[str, ...]

    @property
    def stem(self) -> str:
        return comparable(self.parts.stem)

    @property
    def family(self) -> Hashable:
        if self.oligo.place is None:
            return any(self.labels) and tuple(map(comparable, self.labels))
        number = re.search(r"(?<![^-_.])\d+$", self.stem)
        return number and (self.labels, int(number[0][-18:]))


_Part = list[_Member]


def gather(oligos: list[Labelled]) -> list[PrimerSet]:
    """The sets, in the order of their first oligos."""
    members = list(_members(oligos))
    parts = _grouped(members, lambda member: (*map(comparable, member.labels), member.stem))
    roles = sorted(member.parts.role for member in members)
    if len({member.stem for member in members}) > 1 and roles in (
        ["forward", "reverse"],
        ["forward", "probe", "reverse"],
    ):
        # 515F and 806R share no stem, but there is no other way to pair them.
        primers = (_of_role(members, role)[0].oligo.name for role in ROLES[:2])
        return [_as_set("/".join(primers), members)]
    parts = _joined(parts, lambda member: member.family, _in_family)
    parts = _joined(parts, lambda member: member.stem, _of_stem)
    parts = sorted(map(sorted, parts))
    return [
        _as_set(*numbered)
        for name, part in zip(_names(parts), parts, strict=True)
        for numbered in _by_number(name, part)
    ]


def _members(oligos: list[Labelled]) -> Iterator[_Member]:
    # A name that is given with two roles is an assay's, even if it ends as tetR does.
    roles_of = Counter(name for name, _ in {(own.name, own.role) for own, _ in oligos if own.role})
    for order, (oligo, labels) in enumerate(oligos):
        is_of_assay = roles_of[oligo.name] > 1 and oligo.place is None
        parts = None if is_of_assay else parts_of(oligo.name)
        if parts and oligo.role not in (None, parts.role) and parts.role != "probe":
            if len(parts.word) < 3:  # The end of the name only looked like a role.
                parts = None
            else:
                cause = f"{excerpt(oligo.name)} is taken as {parts.role}, though its row says "
                warn(oligo.path, cause + "otherwise", oligo.line)
        if parts is None and oligo.role is None:
            cause = (
                f"the reverse primer is missing, or else the name {excerpt(oligo.name)} does not "
                "say which primer it is: end names with _F and _R, or with _LEFT and _RIGHT"
            )
            raise input_error(oligo.path, cause, oligo.line)
        yield _Member(order, oligo, parts or NameParts(oligo.name, str(oligo.role)), labels)


def _grouped(members: _Part, key: Callable[[_Member], Hashable]) -> list[_Part]:
    groups = defaultdict(list)
    for member in members:
        groups[key(member)].append(member)
    return list(groups.values())


def _of_role(part: _Part, role: str) -> _Part:
    return [member for member in part if member.parts.role == role]


def _is_whole(part: _Part) -> bool:
    return all(_of_role(part, role) for role in ROLES[:2])


def _joined(
    parts: list[_Part],
    key: Callable[[_Member], Hashable],
    join: Callable[[list[_Part], _Part], list[_Part] | None],
) -> list[_Part]:
    """`join` gets the whole parts of one key and the members of its other parts, and may say no."""
    by_key = defaultdict(list)
    for part in parts:
        by_key[key(part[0])].append(part)
    joined: list[_Part] = []
    for value, own in by_key.items():
        loose = [member for part in own if not _is_whole(part) for member in part]
        joined += (value and loose and join(list(filter(_is_whole, own)), loose)) or own
    return joined


def _in_family(whole: list[_Part], loose: _Part) -> list[_Part] | None:
    if loose[0].oligo.place is not None:
        if len(whole) == 1:
            return [whole[0] + loose]
        return [*whole, loose] if _is_whole(loose) else None
    if _is_whole(loose):  # Several stems on each side could be paired in several ways.
        fewest = min(len({own.stem for own in _of_role(loose, role)}) for role in ROLES[:2])
        return [*whole, loose] if fewest == 1 else None
    is_probe = len(_of_role(loose, "probe")) == len(loose)
    return [whole[0] + loose] if len(whole) == 1 and is_probe else None


def _of_stem(whole: list[_Part], loose: _Part) -> list[_Part] | None:
    """An amplicon may span two genes, and an alternative primer may be on another reference."""
    if _is_whole(loose):
        return [*whole, loose]
    return [whole[0] + loose] if len(whole) == 1 else None


def _names(parts: list[_Part]) -> list[str]:
    """Each one's stem, or else its first label; with all its labels if that is not enough."""

    def plain(part: _Part) -> str:
        first = part[0]
        is_one_stem = first.oligo.place or len({member.stem for member in part}) == 1
        return next(filter(None, [first.parts.stem if is_one_stem else "", *first.labels]), "")

    names = list(map(plain, parts))
    uses = Counter(names)
    return [
        ":".join(filter(None, [*(own for own in part[0].labels if own != name), name]))
        if uses[name] > 1
        else name
        for name, part in zip(names, parts, strict=True)
    ]


def _by_number(name: str, part: _Part) -> Iterator[tuple[str, _Part]]:
    """F1, R1, F2 and R2 are two pairs. A lone F2 is an alternative."""
    forward, reverse = ({own.parts.number for own in _of_role(part, role)} for role in ROLES[:2])
    if len(forward) < 2 or forward != reverse or len({member.stem for member in part}) > 1:
        yield name, part
        return
    for number in dict.fromkeys(own.parts.number for own in part if own.parts.number in forward):
        shared = [own for own in part if own.parts.number not in forward - {number}]
        yield f"{name or 'pair'}_{number}".rstrip("_"), shared


def _as_set(name: str, part: _Part) -> PrimerSet:
    first = part[0].oligo
    if not _is_whole(part):
        missing = "reverse" if _of_role(part, "forward") else "forward"
        cause = (
            f"{excerpt(first.name)} has no {missing} primer: no such name starts with "
            f"{excerpt(name)}, and no column says which is its partner"
        )
        raise input_error(first.path, cause, first.line)
    sides = [_of_role(part, role) for role in ROLES[:2]]
    cause = "there are several forward and several reverse primers"
    is_open = not any(member.stem for member in part) and min(map(_kinds, sides)) > 1
    if is_open and (first.place or not name):
        advice = "and nothing says which go together; add a column that names the assays"
        raise input_error(first.path, f"{cause}, {advice}", first.line)
    if is_open or all(len({member.oligo.name for member in side}) < _kinds(side) for side in sides):
        warn(first.path, f"{cause} called {excerpt(name)}; any two make a pair", first.line)
    oligos = [own.oligo._replace(role=_role_among(own, part)) for own in part]
    return PrimerSet(name or "pair1", *([o for o in oligos if o.role == role] for role in ROLES))


def _kinds(side: _Part) -> int:
    return len({member.oligo.letters.upper() or member.oligo.place for member in side})


def _role_among(member: _Member, part: _Part) -> str:
    """12_LEFT_P.1 is a probe, unless it overlaps the left primer, or there is no other."""
    if not member.parts.may_be_probe:
        return member.parts.role
    primers = [own.oligo for own in _of_role(part, member.parts.role) if not own.parts.may_be_probe]
    is_primer = not primers or any(_overlap(member.oligo, primer) for primer in primers)
    return member.parts.role if is_primer else "probe"


def _overlap(one: Oligo, other: Oligo) -> bool:
    if one.place and other.place:
        return one.place[1] < other.place[2] and other.place[1] < one.place[2]
    letters, starts = one.letters.upper(), range(len(one.letters) - _SHARED_WORD + 1)
    return any(letters[start : start + _SHARED_WORD] in other.letters.upper() for start in starts)
