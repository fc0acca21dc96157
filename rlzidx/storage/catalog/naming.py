"""Find the name in each header: its first word, or the first group of the user's pattern."""

import re
import warnings

from rlzidx.errors import InputError, RlzidxWarning, excerpt
from rlzidx.runtime.arrays import Array
from rlzidx.storage._names import name_spans
from rlzidx.storage.texts import Texts, decode, encode


def compile_name_pattern(text: str) -> re.Pattern[str]:
    try:
        pattern = re.compile(text)
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"`id_regexp` {text!r} is not a regular expression: {error}") from None
    if pattern.groups == 0:
        raise InputError(f"`id_regexp` {text!r} needs a group in parentheses, which gives the name")
    return pattern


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
        warnings.warn(message, RlzidxWarning, stacklevel=2)
    return spans
