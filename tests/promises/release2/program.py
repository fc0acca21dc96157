"""A program for the second release, which uses every name and argument that was new in it.

expected-program.txt is what that release printed. Never change either.
"""

import pathlib
import pickle
import warnings

import numpy as np

import rlzidx

FORWARD, PROBE, REVERSE = "GGATCCGTTAGATTACA", "GTAGCTTCAGTTCCA", "TCGGTGAACTCATGG"
LOCUS = "GGATCCGTTAGATTACATTGACCGTAGCTTCAGTTCCAAGTCGCATAACGCCATGAGTTCACCGA"
LEFT, RIGHT = "CTTGCAAGCGTCATAGGCTA", "ATCGGCTTAACGTGTCAGAC"
GENE = "ATGAAACGCATTAGCACCACCATTACCGGTGCGGGCTGACGTCTAA"
ALLELE = GENE.replace("CACCACC", "CACGACC")
ABSENT = "TTTTCCCCGGGGAAAATCTCGAGAGTGT"


def turned(letters):
    return letters.translate(str.maketrans("ACGT", "TGCA"))[::-1]


GENOMES = {
    "same": {"chr strain A": LEFT + LOCUS.lower() + RIGHT + GENE, "p1": "CA" * 50 + ALLELE[:40]},
    "turned": {"chr strain B": turned(LEFT + LOCUS.replace("CCGTTAG", "CCGATAG") + RIGHT + ALLELE)},
    "clamp": {"c1": LEFT + LOCUS.replace("TTACATT", "TTACTTT") + RIGHT + GENE[:20] + GENE[21:]},
    "gap": {"g1": LEFT + LOCUS.replace("GTTAGAT", "GTTGAT") + RIGHT},
    "unread": {"u1": LEFT + LOCUS.replace("GATTACA", "GATTANN") + RIGHT},
    "ring": {"r1 a circle": LOCUS[8:] + RIGHT + LEFT + LOCUS[:8]},
    "other": {"o1": "ACACACGTGTGTCTCTCTAGAGAGACGT"},
}
for sample, records in GENOMES.items():
    text = "".join(f">{header}\n{letters}\n" for header, letters in records.items())
    pathlib.Path(f"{sample}.fa").write_text(text)


def rounded(values):
    return [round(value, 6) if isinstance(value, float) else value for value in values]


def rows(table):
    return [tuple(rounded(row)) for row in table]


def show(title, table, columns):
    """Prints a result in each way that it can be read."""
    frame = table.to_pandas()
    print("#", title, repr(table), len(table), list(frame))
    print(*rows(table), sep="\n")
    for name in columns.split():
        column = getattr(table, name)
        print(name, column.dtype, rounded(column.tolist()))
    for name in frame:
        kind = frame[name].dtype
        print("frame", name, kind if kind.kind in "biuf" else "text", rounded(frame[name].tolist()))
    copy = pickle.loads(pickle.dumps(table))
    print("pickled", repr(copy), rows(copy) == rows(table), copy.to_pandas().equals(frame))
    even = np.arange(len(table)) % 2 == 0
    for part in table[1:3], table[::-1][:1], table[even], copy[np.flatnonzero(~even)], table[:0]:
        print(repr(part), rows(pickle.loads(pickle.dumps(part))))
    if len(table):
        last = pickle.loads(pickle.dumps(table[-1]))
        print(type(last).__name__, last._fields, last == table[np.int64(len(table) - 1)])


HIT = "query sequence start end strand mismatches"
PRODUCT = "sequence start end length strand forward_mismatches reverse_mismatches"
MATCH = "query start end count"
GENE_LOCUS = (
    "query sequence strand start end query_start query_end query_length"
    " identity coverage gaps at_end"
)

index = rlzidx.build([f"{sample}.fa" for sample in GENOMES], threads=1)
patterns = [FORWARD, REVERSE]
for options in (
    {"edits": 1},
    {"edits": 1, "three_prime": 3},
    {"mismatches": 2, "three_prime": 1},
    {"circular": True},
    {"edits": 2, "three_prime": 2, "circular": True, "degenerate": True},
):
    print(options, index.count(FORWARD, **options), index.count_many(patterns, **options).tolist())
    print(index.count_by_sample(patterns, **options).tolist())
    print(rows(index.locate(FORWARD, **options)))
    print([rows(part) for part in index.iter_locate(patterns, "-", **options)])

hits = index.locate_many(patterns, edits=1, three_prime=2, circular=True)
show("hits", hits, HIT)
print(hits.matched(), hits[hits.strand < 0].matched(2), hits[:3].matched(flank=30), sep="\n")
show("no hits", index.locate(ABSENT, edits=1), HIT)
print(index.locate(ABSENT).matched())

products = index.amplicons(FORWARD, REVERSE, edits=1, three_prime=3, circular=True, threads=1)
show("products", products, PRODUCT)
show("no products", index.amplicons(FORWARD, ABSENT), PRODUCT)

show("matches", index.mems([LOCUS[:30] + "C" + GENE, GENE], min_length=10, threads=1), MATCH)
show("no matches", index.mems(patterns=ABSENT), MATCH)
print(rows(index.mems(LOCUS)))

show("loci", index.screen([GENE, ALLELE, ABSENT]), GENE_LOCUS)
show("no loci", index.screen(genes=ABSENT), GENE_LOCUS)
print(rows(index.screen([GENE, ALLELE], all_alleles=True, threads=1)))
print(rows(index.screen(GENE, min_identity=99)), rows(index.screen(GENE, min_coverage=95)))

assay = index.assay(FORWARD, REVERSE, PROBE)
summary, by_sample, variants = assay
print(assay._fields, len(assay), assay.summary is summary, assay[2] is assay.variants)
show("summary", summary, "assay perfect tolerated failed absent no_data")
show(
    "statuses",
    by_sample,
    "assay sample status sequence name strand start end forward reverse probe",
)
show("variants", variants, "assay oligo variant differences samples")
print([rows(table) for table in pickle.loads(pickle.dumps(assay))] == list(map(rows, assay)))
for options in (
    {"mismatches": 0, "threads": 1},
    {"edits": 1, "three_prime": 0, "circular": True},
    {"max_length": 64, "edits": 1},
):
    print(options, rows(index.assay(forward=FORWARD, reverse=REVERSE, probe=None, **options)[1]))
with warnings.catch_warnings():
    warnings.simplefilter("ignore", rlzidx.RlzidxWarning)
    print([rows(table) for table in index.assay(ABSENT, turned(ABSENT)[:20])])

print(index.extract("chr strain A", 20, 30, flank=3), index.extract("c1", 2, 9, None, -1, flank=5))
print(
    index.extract("r1", 97, 114, circular=True), index.extract("r1", 0, 4, flank=3, circular=True)
)

index.save("x.rlza", packed=True)
with warnings.catch_warnings(record=True) as caught, rlzidx.load("x.rlza") as packed:
    warnings.simplefilter("always")
    print(packed, packed.extract("p1", 90), len(caught))
    print(rows(packed.locate(FORWARD)), [warning.category.__name__ for warning in caught])
    packed.save("x.rlz", packed=False)
print(pickle.loads(pickle.dumps(rlzidx.load("x.rlz"))).count(FORWARD, edits=1))
print(pathlib.Path("x.rlza").stat().st_size < pathlib.Path("x.rlz").stat().st_size)

pathlib.Path("aligned.fa").write_text(">db|one|x\nGATT--ACA\n>db|two|y\nGA-TTTACA\n")
tidy = {"ungap": True, "id_regexp": r"\|(\w+)\|"}
for made in (
    rlzidx.build("aligned.fa", **tidy),
    rlzidx.build_from_records([("db|three|z", "GAT-TACA")], **tidy),
    index.append("aligned.fa", **tidy),
):
    print(made.sequences[-1], made.extract(len(made.sequences) - 1))

for refused in (
    lambda: index.count(FORWARD, mismatches=1, edits=1),
    lambda: index.locate(FORWARD, three_prime=-1),
    lambda: index.mems(""),
    lambda: index.screen("GATTACA"),
    lambda: index.screen(GENE, min_identity=101),
    lambda: index.assay(FORWARD, "not a primer"),
    lambda: hits.matched(-1),
):
    try:
        print(refused())
    except rlzidx.RlzidxError as error:
        print(type(error).__name__, isinstance(error, ValueError))
