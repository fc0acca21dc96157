"""Find the name in each header: its first word, or the first group of the user's pattern.

Another pattern may find the sample's name there.
"""

import re
from typing import NamedTuple

from rlzidx.errors import InputError, excerpt, give_warning
from rlzidx.runtime.arrays import Array
from rlzidx.storage._names import name_spans
from rlzidx.storage.samples import BREAKS
from rlzidx.storage.texts import Texts, decode, encode


class Naming(NamedTuple):
    """The user's patterns."""

    name: re.Pattern[str] | None = None
    sample: re.Pattern[str] | None = None

    @classmethod
    def checked(cls, id_regexp: str | None, sample_regexp: str | None) -> "Naming":
        return cls(_compiled("id_regexp", id_regexp), _compiled("sample_regexp", sample_regexp))


def _compiled(option: str, text: str | None) -> re.Pattern[str] | None:
    if text is None:
        return None
    try:
        pattern = re.compile(text)
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"`{option}` {text!r} is not a regular expression: {error}") from None
    if pattern.groups == 0:
        raise InputError(f"`{option}` {text!r} needs a group in parentheses, which gives the name")
    return pattern


def find_samples(headers: Texts, pattern: re.Pattern[str], first_new: int) -> Texts:
    """The sample that each header names, or else nothing."""
    matches = map(pattern.search, map(decode, headers))
    samples = Texts(((found and found[1]) or "").strip().translate(BREAKS) for found in matches)
    if (is_missed := samples.sizes()[first_new:] == 0).any():
        message = (
            f"`sample_regexp` finds no sample in {is_missed.sum():,} of {len(is_missed):,} "
            f"headers, such as {excerpt(decode(headers[first_new + int(is_missed.argmax())]))}; "
            "those are grouped as they would be without it"
        )
        give_warning(message)
    return samples


def find_names(headers: Texts, pattern: re.Pattern[str] | None) -> Array:
    """The byte at which each name starts and that at which it ends, as two columns."""
    spans = name_spans(headers)
    if pattern is None:
        return spans
    missed, example = 0, ""
    for number, header in enumerate(map(decode, headers)):
        if (found := pattern.search(header)) and (name := (found[1] or "").strip()):
            start = len(encode(header[: header.index(name, found.start(1))]))
            spans[number] = start, start + len(encode(name))
        else:
            missed, example = missed + 1, example if missed else header
    if missed:
        message = (
            f"`id_regexp` finds no name in {missed:,} of {len(headers):,} headers, such as "
            f"{excerpt(example)}; each of those is named by its first word"
        )
        give_warning(message)
    return spans
