"""Labels: for each sequence, a spelling that picks it and no other.

A label has one of these forms, the first that works:

    0        name
    1        name@sample
    2 + z    name@#row, the 1-based row of the sequence in the collection, after z zeros

The zeros are for when another sequence has the label itself as its name, which would win.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from rlzidx.io.samples import Grouping

BY_NAME, BY_SAMPLE, BY_ROW = range(3)
ROW = re.compile(r"#([0-9]{1,300})")


def spell(form: int, name: str, sample: str, number: int) -> str:
    """The label of the sequence with this 0-based number."""
    if form == BY_NAME:
        return name
    if form == BY_SAMPLE:
        return f"{name}@{sample}"
    return f"{name}@#{'0' * (form - BY_ROW)}{number + 1}"


def splits(text: str) -> Iterator[tuple[str, str]]:
    """Every way to read `text` as name@sample, since either may hold an @ of its own."""
    for at in re.finditer("@", text):
        yield text[: at.start()], text[at.end() :]


def choose_forms(names: Sequence[str], grouping: Grouping) -> list[int]:
    """The form of each sequence's label."""
    samples = [grouping.samples[number] for number in grouping.numbers]
    name_uses = Counter(names)
    qualified_uses = Counter(map("{}@{}".format, names, samples))

    def form_of(number: int) -> int:
        name, sample = names[number], samples[number]
        if name and name_uses[name] == 1:
            return BY_NAME
        qualified = spell(BY_SAMPLE, name, sample, number)
        reads_otherwise = qualified in name_uses or ROW.fullmatch(qualified.rpartition("@")[2])
        if name and qualified_uses[qualified] == 1 and not reads_otherwise:
            return BY_SAMPLE
        form = BY_ROW
        while spell(form, name, sample, number) in name_uses:
            form += 1
        return form

    return [form_of(number) for number in range(len(names))]
