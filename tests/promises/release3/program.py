"""A program for the third release, which uses the names and arguments that were new in it.

expected-program.txt is what that release printed. Never change either.
"""

import io
import pathlib

import rlzidx

LEFT, RIGHT = "CTTGCAAGCGTCATAGGCTAGGATCCGTTAGATTACA", "ATCGGCTTAACGTGTCAGACCCATGAGTTCACCGA"
GENE = "ATGAAACGCATTAGCACCACCATTACCGGTGCGGGCCAGCGTCTGGAAGATCCGTTTAACGTGCATTGGTAA"
FILES = {
    "genomes/a.fa": f">chr\n{LEFT}{GENE}{RIGHT}\n",
    "genomes/b.fa": f">chr\n{LEFT}{GENE.replace('GAAGAT', 'TAAGAT')}{RIGHT}\n",
    "genomes/c.fa": f">chr\n{LEFT}{GENE[:50]}\n",
    "scheme/g.tfa": f">g_1 a gene\n{GENE}\n",
    "primers.csv": "name,forward,reverse\nx,GGATCCGTTAGATTACA,TCGGTGAACTCATGG\n",
    "wards.csv": "id,ward\na,1\nb,2\nc,2\n",
}
for name, text in FILES.items():
    pathlib.Path(name).parent.mkdir(exist_ok=True)
    pathlib.Path(name).write_text(text)
groups = {"metadata": "wards.csv", "by": "ward"}


def show(table, *arguments):
    table.write(file := io.BytesIO(), *arguments)
    print(file.getvalue().decode(), end="")


index = rlzidx.build("genomes", output="shards", shard_size=2)
genes, assays = list(rlzidx.read_patterns("scheme/g.tfa")), rlzidx.read_assays("primers.csv")
calls = index.calls(genes, cds=True, table=11, circular=False, min_identity=90)
print(list(calls), calls.summary().titles, calls.summary().cells.tolist(), calls.notes)
print(list(calls.to_pandas().columns), len(calls + calls), list(index.calls(genes, **groups)))
print(list(index.variants(genes, cds=True)), list(index.variants(region="chr@a", by_sample=True)))
print(list(index.mlst("scheme")), list(index.nearest(sample="a", k=11, top=1)))
print(list(index.nearest("genomes/c.fa")), list(index.assays(assays, **groups).summary))
show(index.screen(genes).summary(), "csv")
show(index.iter_count(["GAAGAT"], by_sample=True))
show(index.iter_amplicons(assays), "bed")
show(index.iter_mems([GENE], min_length=20))
show(index.variants(genes, alignment=True))
print(index.region("chr@b:1-9"), index.verify("genomes"), index.select(exclude=["a"]).samples)
with rlzidx.load("shards", lock=True) as old:
    old.remove(["a"]).rename({"b": "B"}).append("genomes", skip_existing=True).save("one.rlz")
with rlzidx.open_output("out.fa") as file:
    rlzidx.build("one.rlz", only=["B", "a"]).write_fasta(file, ["chr@B:1-9"])
print(pathlib.Path("out.fa").read_text(), rlzidx.upgrade("one.rlz"), rlzidx.load("one.rlz").samples)
