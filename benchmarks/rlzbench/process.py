"""Run a command and measure what it cost."""

import contextlib
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

from .errors import BenchmarkError, check_equal

Command = Sequence[str | int | Path]

LAUNCHER = Path(__file__).with_name("launcher.py")
POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Run:
    """A finished command. CPU time is user plus system, its children's included."""

    wall_seconds: float
    cpu_seconds: float
    peak_bytes: int
    output: str = ""

    def then(self, other: "Run") -> "Run":
        """The cost of this command followed by another."""
        return Run(
            self.wall_seconds + other.wall_seconds,
            self.cpu_seconds + other.cpu_seconds,
            max(self.peak_bytes, other.peak_bytes),
        )

    def cost(self) -> dict[str, float]:
        return {
            "wall_seconds": self.wall_seconds,
            "cpu_seconds": self.cpu_seconds,
            "peak_bytes": self.peak_bytes,
        }

    def number(self, before: str) -> float:
        """The number that follows the regular expression `before` in the output."""
        match = re.search(before + r"\s*([0-9.]+(?:e[+-]?[0-9]+)?)", self.output)
        if match is None:
            raise BenchmarkError(f"no {before!r} in the output: {self.output[-300:]!r}")
        return float(match[1])


def run(command: Command, folder: Path) -> Run:
    """Run `command` in `folder`. Peak memory is that of all its processes together."""
    words = [str(word) for word in command]
    with tempfile.TemporaryDirectory() as scratch:
        report, output, errors = (Path(scratch, name) for name in ("report", "out", "err"))
        with output.open("wb") as out, errors.open("wb") as err:
            launcher = subprocess.Popen(
                [sys.executable, "-I", "-S", LAUNCHER, report, *words],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
            )
            together = _watch_memory(launcher)
        if launcher.returncode:
            reason = errors.read_text(errors="replace").strip()[-1000:]
            raise BenchmarkError(f"{' '.join(words):.200} failed ({launcher.returncode}): {reason}")
        wall, cpu, largest = report.read_text().split()
        peak = max(int(largest), together)
        return Run(float(wall), float(cpu), peak, output.read_text(errors="replace"))


def time_pipe(folder: Path, command: Command, least_bytes: int) -> float:
    """The wall time of a command whose output is counted and thrown away."""
    done = run(["bash", "-o", "pipefail", "-c", '"$@" | wc -c', "bash", *command], folder)
    check_equal(int(done.output) >= least_bytes, True, "the output holds every base")
    return done.wall_seconds


def _watch_memory(launcher: "subprocess.Popen[bytes]") -> int:
    """Wait for the launcher, sampling the summed resident memory of its descendants.

    The kernel records only the largest single process, which would hide a pool of workers.
    """
    # `wait` with a timeout sleeps in steps of up to 50 ms, which adds up over a thousand commands.
    waiter = threading.Thread(target=launcher.wait, daemon=True)
    waiter.start()
    peak = 0
    while True:
        waiter.join(POLL_SECONDS)
        if not waiter.is_alive():
            return peak
        with contextlib.suppress(psutil.Error):
            family = psutil.Process(launcher.pid).children(recursive=True)
            peak = max(peak, sum(member.memory_info().rss for member in family))
