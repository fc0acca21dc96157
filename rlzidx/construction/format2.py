"""Derive today's sections from those of a format-2 file, whose dictionary and parse are kept."""

from rlzidx.construction.second_pass import index_phrases
from rlzidx.phrases._store import Store
from rlzidx.phrases.parse import Parse
from rlzidx.runtime.progress import Progress
from rlzidx.storage.catalog.lookup import LOOKUP_SECTIONS
from rlzidx.storage.index_file import PACKED_SIZES, Sections
from rlzidx.storage.section_names import unknown_sections

_UNCHANGED = "names.", "letters.", "dictionary."


def derive_sections(old: Sections, threads: int, progress: Progress) -> Sections:
    """Raises IndexFileError if the old sections are malformed."""
    if PACKED_SIZES in old:
        return {name: array for name, array in old.items() if name not in LOOKUP_SECTIONS}
    store = Store(old, True)
    derived = index_phrases(Parse.stored_in(store)[0], store.dictionary, threads, progress)
    unchanged = {name: array for name, array in old.items() if name.startswith(_UNCHANGED)}
    return unchanged | unknown_sections(old) | derived
