"""The `rlzidx` command: pick a subcommand, run it, and turn its outcome into an exit status.

A subcommand's module has `add_arguments(parser)` and `run(options)`, and its docstring is its
help. Only the module that is asked for is imported, to keep a small query quick.
"""

import gc
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from importlib import import_module

from rlzidx import RlzidxError, RlzidxWarning, __version__
from rlzidx.cli import interrupts, messages
from rlzidx.cli.arguments import Parser, UsageError

# Imports make many objects and no garbage, so looking for it early only slows the start.
_OBJECTS_PER_COLLECTION = 200_000
_BY_QUESTION = {
    "Which samples have this sequence, and where?": {
        "count": "count the occurrences of patterns",
        "locate": "list the occurrences of patterns",
        "mems": "list the maximal exact matches of reads or contigs",
    },
    "Which genes do they have, and what are those like?": {
        "screen": "list the loci of genes, or call each copy's status",
        "variants": "list the changes in a gene or a region across the samples",
    },
    "What is this isolate?": {
        "mlst": "give each sample's sequence type",
        "nearest": "list the samples nearest to a genome",
    },
    "Do my primers work?": {
        "pcr": "list the products of primer pairs",
        "assay": "say on which samples a PCR assay works, and why not on the others",
    },
    "How do I make or change a collection?": {
        "build": "make an index from genomes, or from other indexes",
        "append": "add genomes to an index",
        "remove": "take samples out",
        "rename": "give samples other names",
        "pack": "write the small form of an index, to keep or send",
        "unpack": "derive the index from a packed file",
        "upgrade": "rewrite an index in the newest format",
    },
    "What is in it?": {
        "list": "list the sequences",
        "extract": "write regions, samples or everything as FASTA",
        "info": "show sizes and statistics",
        "verify": "check an index, and that it holds given FASTA files",
    },
}
_COMMANDS = [name for commands in _BY_QUESTION.values() for name in commands]
_OVERVIEW = """Store similar genomes in one small file and search them without unpacking.

{commands}

`rlzidx COMMAND --help` says more.

Example:
  rlzidx build -o genomes.rlz genomes/*.fa.gz
  rlzidx locate genomes.rlz -p GTGCCAGCAGCCGCGGTAA
"""


def main(args: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status.

    Without `args`, this is the program itself: it reads `sys.argv` and handles signals.
    """
    if args is None:
        interrupts.install()
        # NumPy would start a BLAS thread per core, which spins at first and is never used.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
    return _status_of(list(sys.argv[1:] if args is None else args))


def _status_of(args: list[str]) -> int:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", RlzidxWarning)
            warnings.showwarning = lambda message, *_, **__: messages.warning(str(message))
            _run(args)
    except SystemExit as request:  # --help and --version
        return int(request.code or 0)
    except KeyboardInterrupt:
        return interrupts.exit_status()
    except BrokenPipeError:
        return 0
    except UsageError as error:
        command = f" {args[0]}" if args and args[0] in _COMMANDS else ""
        messages.error(f"{error} (see `rlzidx{command} --help`)")
        return 2
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        messages.error(_explain(error))
        return 1
    return 0


def _explain(error: Exception) -> str:
    if isinstance(error, RlzidxError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return f"unexpected {type(error).__name__}: {error} (PYTHONDEVMODE=1 shows the traceback)"


def _run(args: list[str]) -> None:
    if not args or args[0] not in _COMMANDS:
        # Only --help and --version are valid here, and both exit.
        _overview_parser().parse_args(args[:1])
        raise UsageError("a command is required")
    command = import_module(f"rlzidx.cli.commands.{args[0]}")
    parser = Parser(f"rlzidx {args[0]}", command.__doc__)
    command.add_arguments(parser)
    options = parser.parse_intermixed_args(args[1:])
    with ExitStack() as options.resources:
        command.run(options)


def _overview_parser() -> Parser:
    commands = "\n\n".join(
        "\n".join([question, *(f"  {name:<10}{summary}" for name, summary in own.items())])
        for question, own in _BY_QUESTION.items()
    )
    parser = Parser("rlzidx", _OVERVIEW.format(commands=commands))
    parser.add_argument("--version", action="version", version=f"rlzidx {__version__}")
    parser.add_argument(
        "command", nargs="?", metavar="COMMAND", choices=_COMMANDS, help="one of the above"
    )
    return parser
