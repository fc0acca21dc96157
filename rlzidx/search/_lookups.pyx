"""Find every occurrence of many short seeds, on both strands.

H is its own reverse complement, so the two strands share their sites. Seeds and sites wait in
queues and are taken several at a time, because each step of one waits on memory.
"""

from libc.string cimport memcpy

from rlzidx.phrases._filter cimport FIRST_GRAMS, prefetch_gram
from rlzidx.phrases._sources cimport prefetch_edges
from rlzidx.phrases._store cimport Parts
from rlzidx.reference._alphabet cimport pack_bases, reverse_complement
from rlzidx.reference._dictionary cimport Reference, rows_of_codes
from rlzidx.reference._kmers cimport prefetch_kmer
from rlzidx.reference._samples cimport locate_rows
from rlzidx.reference._text cimport prefetch_text
from rlzidx.search._explorer cimport explore_primary
from rlzidx.search.sink cimport SITE_EFFORT, spend


cdef void check_sites(Lookups* lookups) noexcept nogil:
    cdef const Parts* parts = lookups.explorer.parts
    cdef i64 i, site
    spend(lookups.explorer.sink, SITE_EFFORT * lookups.site_count)
    locate_rows(&parts.reference.samples, lookups.sites, lookups.site_count)
    for i in range(lookups.site_count):
        site = lookups.sites[i]
        prefetch_text(&parts.reference.text, site)
        prefetch_edges(&parts.sources, site)
        prefetch_edges(&parts.sources, parts.reference.text.length - site)
    for i in range(lookups.site_count):
        lookups.check_site(lookups.explorer, &lookups.site_notes[i], lookups.sites[i])
    lookups.site_count = 0


cdef void find_seed(Lookups* lookups, const Lookup* lookup) noexcept nogil:
    cdef Explorer* explorer = lookups.explorer
    cdef const Reference* reference = explorer.parts.reference
    cdef Range fm_rows = rows_of_codes(reference, lookup.codes[0], lookup.note.length)
    cdef int strand
    spend(explorer.sink, SITE_EFFORT)
    while fm_rows.first < fm_rows.last and not explorer.sink.full:
        lookups.sites[lookups.site_count] = fm_rows.first
        lookups.site_notes[lookups.site_count] = lookup.note
        lookups.site_count += 1
        fm_rows.first += 1
        if lookups.site_count == ROWS_AT_ONCE:
            check_sites(lookups)
    for strand in range(0 if lookups.only_sites else 2):
        if lookups.face(explorer, &lookup.note, strand):
            explore_primary(explorer, lookups.exact, lookup.codes[strand])


cdef void find_waiting(Lookups* lookups) noexcept nogil:
    cdef i64 i
    for i in range(lookups.waiting_count):
        find_seed(lookups, &lookups.waiting[i])
    lookups.waiting_count = 0


cdef void look_up(Lookups* lookups, const u8* codes, Note note) noexcept nogil:
    """Queue a seed, and start loading what its search will read first.

    LONGEST_LOOKUP codes are read, whatever its length.
    """
    cdef const Parts* parts = lookups.explorer.parts
    cdef Lookup* lookup = &lookups.waiting[lookups.waiting_count]
    cdef i64 tabled = min(note.length, parts.reference.kmers.longest), start
    memcpy(lookup.codes[0], codes, LONGEST_LOOKUP)
    reverse_complement(lookup.codes[0], note.length, lookup.codes[1])
    lookup.note = note
    prefetch_kmer(
        &parts.reference.kmers, pack_bases(lookup.codes[0] + note.length - tabled, tabled), tabled
    )
    cdef i64 grams = 0 if lookups.only_sites else note.length - parts.bloom.length + 1
    for start in range(min(<i64>FIRST_GRAMS, grams)):
        prefetch_gram(&parts.bloom, lookup.codes[0] + start)
        prefetch_gram(&parts.bloom, lookup.codes[1] + start)
    lookups.waiting_count += 1
    if lookups.waiting_count == LOOKUPS_AT_ONCE:
        find_waiting(lookups)


cdef void finish_lookups(Lookups* lookups) noexcept nogil:
    """Empty the queues."""
    find_waiting(lookups)
    check_sites(lookups)
