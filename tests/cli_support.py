"""Ways to run the command line, and a small collection to run it on."""

import contextlib
import io
import random
import shutil
import subprocess
import sys
from typing import NamedTuple
from unittest import mock

import pytest

from naive import reverse_complement
from rlzidx.cli import main

COMMAND = [sys.executable, "-m", "rlzidx"]


class Result(NamedTuple):
    status: int
    data: bytes
    messages: list[str]

    @property
    def text(self):
        return self.data.decode()

    @property
    def rows(self):
        return [line.split("\t") for line in self.text.splitlines()]


def run(*args, stdin=b""):
    """Call main() in this process."""
    out, err = io.TextIOWrapper(io.BytesIO()), io.StringIO()
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        mock.patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin))),
    ):
        status = main([str(arg) for arg in args])
    out.flush()
    return Result(status, out.buffer.getvalue(), err.getvalue().splitlines())


def succeed(*args, stdin=b""):
    result = run(*args, stdin=stdin)
    assert result.status == 0, result.messages
    return result


def fail(*args, status=1, stdin=b""):
    """The one line with which a command is refused before it writes anything."""
    result = run(*args, stdin=stdin)
    assert (result.status, result.data, len(result.messages)) == (status, b"", 1), result
    assert result.messages[0].startswith("rlzidx: error: ")
    assert "unexpected" not in result.messages[0]
    return result.messages[0]


def start(*args, **options):
    """Start the real program, away from any source tree."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": "/", **options}
    return subprocess.Popen([*COMMAND, *map(str, args)], **options)


def peer(program, *args):
    """The output of another tool. Skips the test where that is not installed."""
    if shutil.which(program) is None:
        pytest.skip(f"{program} is not installed")
    return subprocess.run([program, *map(str, args)], capture_output=True, check=True).stdout


def write_fasta(path, records):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(fasta_text(records).encode())
    return path


def fasta_text(records, width=60):
    return "".join(
        f">{header}\n"
        + "".join(letters[at : at + width] + "\n" for at in range(0, len(letters), width))
        for header, letters in records
    )


def build(folder, **files):
    """Index one FASTA file per keyword, each given as (header, letters) pairs."""
    paths = [write_fasta(folder / f"{stem}.fa", records) for stem, records in files.items()]
    succeed("build", "-o", folder / "x.rlz", *paths)
    return folder / "x.rlz"


def similar_records(seed, count=6, length=2000):
    """Mutated copies of one sequence, with a soft-masked stretch; every third is reversed."""
    rng = random.Random(seed)
    ancestor = rng.choices("ACGT", k=length)
    records = []
    for number in range(count):
        letters = "".join(rng.choice("ACGT") if rng.random() < 0.02 else old for old in ancestor)
        letters = letters[:300] + letters[300:420].lower() + letters[420 : length - number]
        letters = reverse_complement(letters) if number % 3 == 2 else letters
        records.append((f"g{number} copy {number}", letters))
    return records
