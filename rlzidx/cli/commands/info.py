"""Show what an index holds, and where its bytes go.

Example:
  rlzidx info genomes.rlz --json
"""

from collections.abc import Iterator, Mapping
from typing import Any

import rlzidx
from rlzidx.cli import arguments
from rlzidx.cli.arguments import Options, Parser

_TITLES = {
    "format_version": "format version",
    "samples": "samples",
    "sequences": "sequences",
    "N": "bases (N)",
    "n": "reference length (n)",
    "r": "phrases (r)",
    "d": "distinct phrases (d)",
    "runs": "runs in the phrases' BWT",
    "bytes": "file size in bytes",
}


def add_arguments(parser: Parser) -> None:
    arguments.add_index_and_output(parser)
    parser.add_argument("--json", action="store_true", help="write JSON, as Index.stats() gives")


def run(options: Options) -> None:
    stats = arguments.load_index(options).stats()
    if options.json:
        import json

        text = json.dumps(stats, indent=2) + "\n"
    else:
        text = "".join(f"{title:<28} {value:>16}\n" for title, value in _rows(stats))
    with rlzidx.open_output(options.output, options.index) as file:
        file.write(text.encode())


def _rows(stats: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    yield "form", "packed" if "packed" in stats["components"] else "index"
    if "shards" in stats:
        yield "shards", f"{stats['shards']:,}"
    for key, title in _TITLES.items():
        yield title, f"{stats[key]:,}"
    for component, size in stats["components"].items():
        yield f"  {component}", f"{size:,}"
    if stats["N"]:
        yield "bits per base", f"{8 * stats['bytes'] / stats['N']:,.3f}"
    yield "letters (protein)" if stats["protein"] else "letters", stats["letters"]
