"""A worked outbreak on generated isolates: types, resistance calls, one mutation, and a picture.

Usage: python outbreak.py make            write the folder outbreak, for docs/tutorial.md
       python outbreak.py draw INDEX PNG  needs matplotlib
"""

import random
import sys
from pathlib import Path

import rlzidx

FOLDER = Path("outbreak")
LOCI = "arcC", "aroE", "glpF"
COLOURS = {"exact": "#b2182b", "variant": "#ef8a62", "split": "#fddbc7", "incomplete": "#d9d9d9"}
COLOURS |= {"disrupted": "#67a9cf", "S84L": "#b2182b", "unread": "#d9d9d9"}


def make() -> None:
    """Ward A has one clone. Three of its assemblies hide or break the resistance gene."""
    rng = random.Random(0)

    def bases(count: int) -> str:
        return "".join(rng.choices("ACGT", k=count))

    def gene(codons: int) -> str:
        return "ATG" + "".join(rng.choice("ACG") + bases(2) for _ in range(codons - 2)) + "TAA"

    def put(text: str, place: int, letters: str) -> str:
        return text[:place] + letters + text[place + len(letters) :]

    def write(name: str, records: dict[str, str]) -> None:
        (FOLDER / name).parent.mkdir(parents=True, exist_ok=True)
        (FOLDER / name).write_text("".join(f">{key}\n{own}\n" for key, own in records.items()))

    alleles = {locus: [first := bases(450), put(first, 200, "GATTACA")] for locus in LOCI}
    for locus, own in alleles.items():
        write(f"scheme/{locus}.tfa", {f"{locus}_1": own[0], f"{locus}_2": own[1]})
    (FOLDER / "scheme/profiles.txt").write_text("ST\tarcC\taroE\tglpF\n8\t1\t1\t1\n22\t2\t2\t1\n")
    mec, gyr, core = gene(400), put(gene(300), 249, "TCA"), bases(20_000)
    write("resistance.fa", {"mecA": mec})
    write("gyrA.fa", {"gyrA": gyr})
    copies = {3: [put(mec, 500, "N" * 80)], 4: [mec[:700], mec[700:]], 5: [put(mec, 300, "TAG")]}
    wards = ["sample,ward"]
    for number in range(1, 10):
        is_clone = number <= 6
        own_core = put(core, 2000 * number, bases(number if is_clone else 300))
        typed = (alleles[locus][is_clone and locus != "glpF"] for locus in LOCI)
        chromosome = own_core + "".join(typed) + (put(gyr, 249, "TTA") if 1 < number <= 6 else gyr)
        first, *rest = copies.get(number, [mec]) if is_clone else [""]
        contigs = enumerate([chromosome + first, *rest], 1)
        write(f"isolates/iso{number}.fa", {f"contig{n}": own for n, own in contigs})
        wards.append(f"iso{number},{'A' if is_clone else 'B'}")
    (FOLDER / "wards.csv").write_text("\n".join(wards) + "\n")


def draw(index: rlzidx.Index, path: str) -> None:
    """A row for each isolate, by type."""
    from matplotlib.figure import Figure

    types = {row[0]: f"ST{row[1]}" for row in index.mlst(FOLDER / "scheme")}
    calls = index.calls(rlzidx.read_patterns(FOLDER / "resistance.fa"), cds=True).summary()
    gyrase = index.variants(rlzidx.read_patterns(FOLDER / "gyrA.fa"), cds=True, alignment=True)
    codons = {row.sample: {"L": "S84L", "X": "unread"}.get(row.letters[83], "") for row in gyrase}
    rows = sorted([types[name], name, *own, codons.get(name, "unread")] for name, *own in calls)
    figure = Figure(figsize=(5, 0.3 * len(rows) + 0.6), layout="constrained")
    axes = figure.subplots()
    axes.set_axis_off()
    colours = [[COLOURS.get(cell, "white") for cell in row] for row in rows]
    titles = ["type", "isolate", *calls.titles, "GyrA"]
    table = axes.table(rows, colours, "center", colLabels=titles, loc="center")
    table.scale(1, 1.4)
    for cell in table.get_celld().values():
        is_dark = COLOURS.get(cell.get_text().get_text()) == COLOURS["exact"]
        cell.set(edgecolor="#f0f0f0")
        cell.set_text_props(color="white" if is_dark else "black", parse_math=False)
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    if sys.argv[1:] == ["make"]:
        make()
    elif len(sys.argv) == 4 and sys.argv[1] == "draw":
        draw(rlzidx.load(sys.argv[2]), sys.argv[3])
    else:
        sys.exit(__doc__)
