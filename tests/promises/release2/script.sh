# A script for the second release, which uses every command and flag that was new in it.
# expected-script.txt is what that release printed. Never change either.
forward=GGATCCGTTAGATTACA probe=GTAGCTTCAGTTCCA reverse=TCGGTGAACTCATGG
left=CTTGCAAGCGTCATAGGCTA right=ATCGGCTTAACGTGTCAGAC
rest=TTGACCGTAGCTTCAGTTCCAAGTCGCATAACGCCATGAGTTCACCGA
gene=ATGAAACGCATTAGCACCACCATTACCGGTGCGGGCTGACGTCTAA
allele=ATGAAACGCATTAGCACGACCATTACCGGTGCGGGCTGACGTCTAA
absent=TTTTCCCCGGGGAAAATCTCGAGAGTGT
cat > genomes.fa <<END
>db|same| strain A
${left}ggatccgttagattaca$rest--$right$gene
>db|turned| strain B
TTAGACGTCAGCCCGCACCGGTAATGGTCGTGCTAATGCGTTTCATGTCTGACACGTTAAGCCGAT
TCGGTGAACTCATGGCGTTATGCGACTTGGAACTGAAGCTACGGTCAATGTAATCTATCGGATCCTAGCCTATGACGCTTGCAAG
>db|clamp|
${left}GGATCCGTTAGATTACT$rest${right}ATGAAACGCATTAGCACCACATTACCGGTGCGGGCTGACGTCTAA
>db|gap|
${left}GGATCCGTTGATTACA$rest${right}ATGAAACGCATTAGCACGACCATTACCGGTGCGGGCTGAC
>db|unread|
${left}GGATCCGTTAGATTANN$rest$right
>db|ring| a circle
TAGATTACA$rest$right${left}GGATCCGT
END
printf '>db|other|\nACACACGTGTGT-CTCTCTAGAGAGACGT\n' > more.fa
printf '>gene first\n%s\n>allele\n%s\n>nowhere\n%s\n' $gene $allele $absent > genes.fa
cat > primers.csv <<END
name,forward,reverse,probe
target,$forward,$reverse,$probe
resistance,ATGAAACGCATTAGCACC,TTAGACGTCAGCCCGC,
END
printf 'same\t20\t37\tsite\t0\t-\nmissing\t0\t5\nring\t97\t114\tacross\t0\t+\n' > regions.bed

rlzidx build -o x.rlz genomes.fa --ungap --id-regexp '\|(\w+)\|'
rlzidx pack x.rlz -o x.rlza -t 1
rlzidx append x.rlza more.fa --samples record --ungap --id-regexp '\|(\w+)\|'
rlzidx unpack x.rlza -o x.rlz -t 1
rlzidx upgrade x.rlz
rlzidx verify x.rlza genomes.fa more.fa --ungap > /dev/null
rlzidx list x.rlza --header

rlzidx count x.rlz -p $forward,$absent -e 1 --three-prime 3 --circular --by-sample
rlzidx locate x.rlz -p $forward -e 1 --three-prime 2 --circular --matched --flank 3 --header
rlzidx locate x.rlz -p $forward -e 2 --circular --bed
rlzidx locate x.rlz -p $absent --matched --header
rlzidx mems x.rlz -f genes.fa -l 10 -t 1

rlzidx pcr x.rlz --primers primers.csv -e 1 --three-prime 3 --circular --header -t 1
for form in --bed --fasta --missing; do
    rlzidx pcr x.rlz --primers primers.csv -e 1 --circular $form
done

rlzidx screen x.rlz -f genes.fa -t 1
rlzidx screen x.rlz -f genes.fa --all --summary --min-identity 97 --min-coverage 90
rlzidx screen x.rlz -f genes.fa --fasta
rlzidx screen x.rlz -p $absent

rlzidx assay x.rlz --primers primers.csv --html page.html
cksum < page.html
rlzidx assay x.rlz -F $forward -R $reverse --probe $probe -m 1 --max-length 100 --by-sample -t 1
rlzidx assay x.rlz --primers primers.csv -e 1 --three-prime 0 --circular --variants

rlzidx extract x.rlza --bed regions.bed --flank 2 --circular -c -n 12 -t 1
rlzidx screen x.rlz -p GATTACA 2> /dev/null || echo "status $?"
rlzidx count x.rlz -p $forward -m 1 -e 1 2> /dev/null || echo "status $?"
