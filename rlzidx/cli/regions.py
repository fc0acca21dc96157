"""The regions that `extract` is asked for: typed, listed in a file, or given as BED."""

from collections.abc import Iterator
from typing import NamedTuple

from rlzidx.cli import messages
from rlzidx.cli.arguments import Options
from rlzidx.errors import QueryError
from rlzidx.io.problems import name_of_file
from rlzidx.io.regions import MissingName, Region, is_bed_remark, parse_bed, parse_region, split_bed
from rlzidx.search.flanks import with_flanks
from rlzidx.storage.catalog import Catalog


class Requested(NamedTuple):
    header: str
    region: Region
    reverse: bool


def requested_regions(catalog: Catalog, options: Options) -> Iterator[Requested]:
    # Arguments are checked before anything is written, but come last, as in samtools.
    typed = [_resolve(text, False, options.index, catalog, options) for text in options.regions]
    for path, is_bed in (options.region_file, False), (options.bed, True):
        if path is not None:
            yield from filter(None, _from_file(path, is_bed, catalog, options))
    yield from filter(None, typed)


def _from_file(
    path: str, is_bed: bool, catalog: Catalog, options: Options
) -> Iterator[Requested | None]:
    from rlzidx.io.streams import read_lines

    is_empty = True
    for number, line in enumerate(read_lines(path), 1):
        if not (text := line.strip()):
            continue
        is_remark, is_row = is_bed_remark(text), is_bed or split_bed(text) is not None
        if not is_bed and (is_remark or is_row) and _names_a_sequence(text, catalog, options):
            is_remark = is_row = False
        if not is_remark:
            is_empty = False
            yield _resolve(text, is_row, f"{name_of_file(path)}, line {number}", catalog, options)
    if is_empty:
        messages.warning(f"{name_of_file(path)}: there are no regions in it")


def _names_a_sequence(text: str, catalog: Catalog, options: Options) -> bool:
    """Whether what looks like BED is a name or a header, such as "#1:5-9" or "chr 1 2"."""
    readings = {text, text.rpartition(":")[0]} - {""}
    return "\t" not in text and any(catalog.matches(name, options.sample) for name in readings)


def _resolve(
    text: str, is_bed: bool, place: str, catalog: Catalog, options: Options
) -> Requested | None:
    """None for a missing name that is to be passed over."""
    header, reverse = text, options.reverse
    try:
        if is_bed:
            name, region, is_minus = parse_bed(text, catalog, options.sample, options.circular)
            header, reverse = f"{name}:{region.start + 1}-{region.end}", reverse != is_minus
        else:
            region = parse_region(text, catalog, options.sample, options.circular)
    except QueryError as error:
        if options.goes_on and isinstance(error, MissingName):
            messages.warning(f"{place}: {error}")
            return None
        raise QueryError(f"{place}: {error}") from None
    length = catalog.lengths.item(region.number)
    if region.clipped:
        bases = messages.counted(length, "base")
        messages.warning(f"region {header} is clipped at the end of its sequence ({bases})")
    if options.flank:
        start, end = map(
            int, with_flanks(region.start, region.end, options.flank, length, options.circular)
        )
        region = region._replace(start=start, end=end)
        header = f"{catalog.label(region.number)}:{start + 1}-{end}"
    return Requested(header, region, reverse)
