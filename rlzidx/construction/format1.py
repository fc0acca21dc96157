"""Derive today's sections from the defining sections of a format-1 file (see docs/format.md).

The dictionary and the parse stay as they were, so nothing is parsed again.
"""

import numpy as np

from rlzidx.construction.second_pass import index_dictionary, index_phrases
from rlzidx.phrases._distinct import MARKER_COUNT
from rlzidx.phrases.parse import END_OF_COLLECTION, END_OF_SEQUENCE, Parse, Phrases
from rlzidx.reference._text import checked_text, length_of_text
from rlzidx.runtime.arrays import Integers, Numbers, number_type
from rlzidx.runtime.progress import Progress
from rlzidx.runtime.resources import require_memory
from rlzidx.storage.catalog.format1 import convert_names
from rlzidx.storage.index_file import Sections
from rlzidx.storage.section_names import unknown_sections
from rlzidx.succinct._elias_fano import read_ascending
from rlzidx.succinct._packed import read_table
from rlzidx.succinct._passes import follow_cycle, gather
from rlzidx.succinct._words import Reader

_BYTES_PER_ROW = 16
_UNCHANGED = ("letters.alphabet", "letters.case", "letters.uracil")


def derive_sections(old: Sections, threads: int, progress: Progress) -> Sections:
    """Raises IndexFileError if the old sections are malformed."""
    names = convert_names(old)
    text = checked_text(Reader.of(old, "dictionary.text"))
    sources, lengths, first_images = _read_phrases(old, length_of_text(text))
    numbers = _read_phrase_sequence(old, first_images)
    dictionary = index_dictionary(text, threads, progress)
    phrases = Phrases.of_sources(dictionary, sources, lengths, threads)
    derived = index_phrases(Parse.canonical(phrases, numbers), dictionary, threads, progress)
    unchanged = {name: old[name] for name in _UNCHANGED if name in old}
    return unchanged | unknown_sections(old) | names | derived


def _read_phrases(old: Sections, text_length: int) -> tuple[Integers, Integers, Integers]:
    """Each phrase's source and length, and the edges of the phrases' images."""
    reader = Reader.of(old, "phrases.forward")
    reader.next_number()  # The shift, the buckets and the keys serve only searches.
    most = 64 * len(old["phrases.forward"])  # Every row takes a bit or more.
    read_table(reader, 1, most)
    _, lengths, sources, extra_images = read_table(reader, 4, most)
    first_images = extra_images + np.arange(len(extra_images))
    sources, lengths = sources[:-1], lengths[:-1]  # The last row only closes the table.
    reader.check(len(lengths) >= MARKER_COUNT and first_images[0] == 0)
    reader.check((np.diff(first_images) > 0).all() and lengths.min() > 0)
    reader.check((sources + lengths).max() <= text_length)
    return sources, lengths, first_images


def _read_phrase_sequence(old: Sections, first_images: Integers) -> Numbers:
    """R, by stepping forward from row 0, which is its last marker."""
    reader = Reader.of(old, "order.runs")
    edges = read_ascending(reader)
    run_starts, _ = read_table(reader, 2, len(edges))
    sizes = np.diff(edges)
    reader.check(len(sizes) == len(run_starts) == first_images[-1] and edges[0] == 0)
    reader.check(sizes.min() > 0 and (run_starts + sizes).max() <= edges[-1])
    require_memory(_BYTES_PER_ROW * int(edges[-1]), "converting the index", "try a larger machine")
    narrow = number_type(int(edges[-1]))
    next_rows = np.repeat((run_starts - edges[:-1]).astype(narrow), sizes)
    next_rows += np.arange(len(next_rows), dtype=narrow)
    uses = np.diff(edges[first_images])
    phrase_of_row = np.repeat(np.arange(len(uses), dtype=narrow), uses)
    numbers = np.roll(gather(phrase_of_row, follow_cycle(next_rows)), -1)
    # A walk that came back to row 0 early has missed some rows.
    reader.check(np.count_nonzero(numbers == END_OF_COLLECTION) == 1)
    reader.check(np.array_equal(np.bincount(numbers, minlength=len(uses)), uses))
    reader.check(numbers[-2] == END_OF_SEQUENCE)
    return numbers
