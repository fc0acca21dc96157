"""List the sequences, in input order: sample, name and length.

Example:
  rlzidx list genomes.rlz
"""

import numpy as np

from rlzidx.cli import arguments
from rlzidx.cli.arguments import Options, Parser
from rlzidx.index import engine_of
from rlzidx.io.output import open_output
from rlzidx.results.writing import Table, Words, words


def add_arguments(parser: Parser) -> None:
    arguments.add_index_and_output(parser)
    arguments.add_header(parser)


def run(options: Options) -> None:
    catalog = engine_of(arguments.load_index(options)).catalog
    samples = catalog.sample_name_texts(np.arange(catalog.sample_count))
    names = catalog.name_texts(np.arange(len(catalog)))
    headers = [words(catalog.header_texts(np.arange(len(catalog))))] if options.header else []
    with open_output(options.output, options.index) as write:
        table = Table(write, ["sample", "sequence", "length", *["header"] * options.header])
        table.add(Words(catalog.sample_numbers, samples), words(names), catalog.lengths, *headers)
