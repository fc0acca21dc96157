"""A generated lab: drafts of two species, and every question that can be put to them."""

import random

import planted

import naive
from cli_support import succeed, write_fasta


class Lab:
    def __init__(self, seed, folder, count=9):
        self.rng = rng = random.Random(seed)
        self.folder, gene = folder, planted.coding_gene(rng)
        species = [naive.random_text(rng, 1500) for _ in range(2)]
        self.files, self.islands = {}, {}
        for number in range(count):
            name = f"iso{number:02}"
            self.islands[name] = naive.random_text(rng, 300)
            backbone = naive.mutated(rng, rng.choice(species), 8)
            contigs, _ = planted.contigs_of(rng, gene, rng.choice(planted.KINDS))
            contigs.append(backbone[:700].lower() + self.islands[name] + "NNN" + backbone[700:])
            records = [
                (f"c{n} of {number}" if n else f"u{number}", own) for n, own in enumerate(contigs)
            ]
            self.files[name] = write_fasta(folder / "genomes" / f"{name}.fa", records)
        reads = [species[0][200:400] + species[1][100:300], *self.islands.values(), gene]
        self.reads = write_fasta(folder / "reads.fa", enumerate(reads))
        self.gene = write_fasta(folder / "gene.fa", [("g", gene), ("h", species[0][:600])])
        self.patterns = f"{gene[30:50]},{species[0][40:52]},ACGTA,{species[1][900:925]},NN"
        self.primers = "-F", gene[310:330], "-R", naive.reverse_complement(gene[560:580])
        alleles = [("g_1", gene[100:500]), ("g_2", planted.substituted(rng, gene[100:500], [9]))]
        write_fasta(folder / "scheme" / "g.tfa", alleles)
        years = (f"{name},{rng.randint(2020, 2022)}-03-04\n" for name in self.files)
        (folder / "years.csv").write_text("id,date\n" + "".join(years))

    def build(self, name, samples, *flags):
        paths = [self.files[sample] for sample in samples]
        succeed("build", "-o", self.folder / name, "--samples", "file", *paths, *flags)
        return self.folder / name

    def questions(self):
        groups = "--metadata", self.folder / "years.csv", "--by", "date:year"
        return [
            ("list", "--header"),
            ("extract",),
            ("count", "-p", self.patterns),
            ("count", "-p", self.patterns, "--by-sample", "-m", 1),
            ("count", "-p", self.patterns, *groups),
            ("locate", "-p", self.patterns, "--matched", "--flank", 3, "--header"),
            ("locate", "-p", self.patterns, "--bed", "--circular"),
            ("locate", "-p", self.primers[1], "-e", 2),
            ("mems", "-f", self.reads, "-l", 9),
            ("pcr", *self.primers, "--fasta"),
            ("pcr", *self.primers, "--missing"),
            ("assay", *self.primers, "--by-sample"),
            ("assay", *self.primers, "--variants", *groups),
            ("screen", "-f", self.gene),
            ("screen", "-f", self.gene, "--all", "--min-coverage", 30),
            ("screen", "-f", self.gene, "--calls", "--cds"),
            ("screen", "-f", self.gene, "--calls", *groups),
            ("variants", "-f", self.gene, "--cds", *groups),
            ("variants", "-f", self.gene, "--vcf"),
            ("nearest", self.reads, self.files["iso01"], "-k", 15, "--top", 5),
            ("mlst", "--scheme", self.folder / "scheme"),
        ]

    def answers(self, index, *flags):
        return {
            " ".join(map(str, question)): succeed(question[0], index, *question[1:], *flags).text
            for question in self.questions()
        }
