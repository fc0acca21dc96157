"""Labels: for each sequence, a spelling that picks it and no other.

A label has one of these forms, the first that works:

    0        name
    1        name@sample
    2 + z    name@#row, the 1-based row of the sequence in the collection, after z zeros

The zeros are for when another sequence has the label itself as its name, which would win.
"""

import re
from collections.abc import Iterator

import numpy as np

from rlzidx.runtime.arrays import Array
from rlzidx.storage._names import first_equals
from rlzidx.storage.catalog.grouping import Grouping
from rlzidx.storage.texts import Texts, constant, decode, splice, whole

BY_NAME, BY_SAMPLE, BY_ROW = range(3)
ROW = re.compile(r"#([0-9]{1,300})")


def spell(form: int, name: str, sample: str, number: int) -> str:
    """The label of the sequence with this 0-based number."""
    if form == BY_NAME:
        return name
    if form == BY_SAMPLE:
        return f"{name}@{sample}"
    return f"{name}@#{'0' * (form - BY_ROW)}{number + 1}"


def spell_all(forms: Array, names: Texts, samples: Texts, numbers: Array) -> Texts:
    """`spell` for each row of these columns."""
    by_sample, by_row = forms == BY_SAMPLE, forms >= BY_ROW
    rows = zip(forms[by_row].tolist(), numbers[by_row].tolist(), strict=True)
    row_marks = Texts(spell(form, "", "", number) for form, number in rows)
    return splice(
        whole(names),
        (Texts([b"@"]), np.where(by_sample, 0, -1)),
        (samples, np.where(by_sample, np.arange(len(forms)), -1)),
        (row_marks, np.where(by_row, by_row.cumsum() - 1, -1)),
    )


def cuts(text: str) -> Iterator[tuple[str, str]]:
    """Every way to read `text` as name@sample, since either may hold an @ of its own."""
    for at in re.finditer("@", text):
        yield text[: at.start()], text[at.end() :]


def choose_forms(names: Texts, namesakes: Array, grouping: Grouping) -> Array:
    """The form of each sequence's label. `namesakes` is `first_equals` of the names."""
    has_name = names.sizes() > 0
    is_plain = has_name & _is_alone(namesakes)
    forms = np.where(is_plain, np.uint8(BY_NAME), np.uint8(BY_ROW))
    if is_plain.all():
        return forms

    # Only a name with an @ can be mistaken for a label, or share its name@sample with another name.
    has_at = names.containing(b"@")
    lookalikes = splice((names, np.flatnonzero(has_at)))
    rivals = ~is_plain | has_at | grouping.samples.containing(b"@")[grouping.numbers]
    works = np.zeros(len(names), bool)
    works[rivals] = _works_with_sample(names, grouping, np.flatnonzero(rivals), lookalikes)
    forms[works & has_name & ~is_plain] = BY_SAMPLE

    if taken := {name for name in lookalikes.strings() if "@#" in name}:
        for number in np.flatnonzero(forms == BY_ROW).tolist():
            while spell(forms.item(number), decode(names[number]), "", number) in taken:
                forms[number] += 1
    return forms


def _works_with_sample(
    names: Texts, grouping: Grouping, numbers: Array, lookalikes: Texts
) -> Array:
    """For each of these sequences, whether its name@sample can be read in no other way."""
    marked_samples = splice(constant(b"@", len(grouping.samples)), whole(grouping.samples))
    spelled = splice((names, numbers), (marked_samples, grouping.numbers[numbers]))
    del marked_samples
    spelled.extend(lookalikes)
    works = _is_alone(first_equals(spelled))[: len(numbers)]
    for place in np.flatnonzero(spelled.containing(b"@#")[: len(numbers)]).tolist():
        if ROW.fullmatch(decode(spelled[place]).rpartition("@")[2]):
            works[place] = False
    return works


def _is_alone(firsts: Array) -> Array:
    """For each text, whether no other equals it, given `first_equals` of them."""
    alone: Array = firsts == np.arange(len(firsts), dtype=firsts.dtype)
    alone[firsts[~alone]] = False
    return alone
