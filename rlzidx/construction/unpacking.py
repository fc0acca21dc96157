"""Derive an index from a packed file: a build's second pass, with its paths as the drafts."""

from rlzidx.construction.drafts import drafts_of_sequences
from rlzidx.construction.memory import check_room_to_index
from rlzidx.construction.second_pass import index_dictionary, index_phrases, parse_drafts
from rlzidx.errors import IndexFileError
from rlzidx.packed.archive import Archive, kept_sections
from rlzidx.phrases.parse import Parse
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.progress import Progress
from rlzidx.runtime.resources import require_memory
from rlzidx.storage.index_file import Sections


def derive_sections(
    archive: Archive, lengths: Integers, threads: int, progress: Progress
) -> Sections:
    """The dictionary is the one that was packed, so the index is too."""
    progress.begin("decoding")
    content, sizes = archive.content, archive.sizes()
    check_room_to_index(sizes["n"], sizes["r"])
    require_memory(int(lengths.max()), "parsing the longest sequence", "try a larger machine")
    drafts = drafts_of_sequences(lengths, 0, len(lengths), content.draft)
    text = {name: content.sections[name] for name in ("dictionary.text", "dictionary.zones")}
    dictionary = index_dictionary(text, threads, progress)
    phrases = parse_drafts(drafts, text, dictionary, sizes["r"], threads, progress)
    try:
        parse = Parse.collect(dictionary, phrases, threads)
    except ValueError as error:
        raise IndexFileError(f"the index is damaged: {error}") from None
    derived = index_phrases(parse, dictionary, threads, progress)
    return kept_sections(archive.sections) | content.sections | derived
