"""Index a small generated collection with the command, search it, and print hits and sizes."""

import subprocess
import sys
import tempfile
from pathlib import Path

from strains import FORWARD_PRIMER, REVERSE_PRIMER, make_strains


def rlzidx(folder: str, arguments: str, lines: int = 5) -> str:
    """Run a command, show the start of its output, and return all of it."""
    print(f"\n$ rlzidx {arguments}", flush=True)
    command = [sys.executable, "-m", "rlzidx", *arguments.split()]
    output = subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True)
    shown = output.stdout.splitlines()
    if len(shown) > lines:
        shown[lines:] = [f"... and {len(shown) - lines} more lines"]
    for line in shown:
        print(line)
    return output.stdout


def main() -> None:
    strains = make_strains(200)
    pattern = strains["strain000"][5000:5032]
    with tempfile.TemporaryDirectory() as folder:
        text = "".join(f">{name}\n{letters}\n" for name, letters in strains.items())
        Path(folder, "strains.fa").write_text(text)
        print(f"Wrote {len(strains)} related genomes: {len(text):,} bytes of FASTA.")
        rlzidx(folder, "build -o strains.rlz strains.fa")
        hits = rlzidx(folder, f"locate strains.rlz -p {pattern}")
        rlzidx(folder, f"count strains.rlz -p {pattern} -m 2")
        rlzidx(folder, f"pcr strains.rlz -F {FORWARD_PRIMER} -R {REVERSE_PRIMER}")
        rlzidx(folder, "extract strains.rlz strain000:5001-5032")
        rlzidx(folder, "info strains.rlz", lines=30)
    found, scanned = hits.count("\t+\t"), sum(genome.count(pattern) for genome in strains.values())
    if found != scanned:
        sys.exit(f"The index found {found} hits, but a scan finds {scanned}.")
    print(f"\nA scan of the FASTA finds the same number of hits: {scanned}.")


if __name__ == "__main__":
    main()
