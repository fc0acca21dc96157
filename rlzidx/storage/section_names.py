"""The sections that this release knows. docs/format.md says what becomes of any others."""

from rlzidx.storage.index_file import Sections

_BY_COMPONENT = {
    "names": "heads tails starts lengths sample_numbers samples inputs input_sizes mode entries "
    "buckets label_forms sample_regexp pinned",
    "dictionary": "text zones deferred",
    "letters": "alphabet case uracil",
    "fm": "blocks counts samples kmers",
    "lcp": "values",
    "phrases": "forward reverse",
    "order": "phrases runs",
    "grid": "runs wavelet filter",
    "positions": "addresses toeholds lengths samples",
    "sources": "table edges depths",
    "packed": "sizes firsts lengths choices shapes literals shifts starts follows spans case "
    "uracil",
}
_ONLY_IN_OLDER_FORMATS = {
    "names": "header_text header_ends sample_text sample_ends input_text input_ends order",
    "grid": "crossings",
    "positions": "phi rows sequences",
}


def unknown_sections(sections: Sections) -> Sections:
    """Those that a later release or another program has added."""
    known = {
        f"{component}.{part}"
        for table in (_BY_COMPONENT, _ONLY_IN_OLDER_FORMATS)
        for component, parts in table.items()
        for part in parts.split()
    }
    return {name: array for name, array in sections.items() if name not in known}
