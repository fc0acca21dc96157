# A script for the third release, which uses the commands and flags that were new in it.
# expected-script.txt is what that release printed. Never change either.
left=CTTGCAAGCGTCATAGGCTAGGATCCGTTAGATTACA right=ATCGGCTTAACGTGTCAGACCCATGAGTTCACCGA
front=ATGAAACGCATTAGCACCACCATTACCGGTGCGGGC back=CAGCGTCTGGAAGATCCGTTTAACGTGCATTGGTAA
mkdir -p genomes/more scheme
printf '>c|a|\n%s\n' "$left$front$back$right" > genomes/a.fa
printf '>c|b|\n%s\n' "$left$front${back/GAAGAT/TAAGAT}$right" > genomes/b.fa
printf '>c|c|\n%s\n>d|c|\n%s\n' "$left$front" "$back$right" > genomes/c.fa
printf '>c|d|\n%s\n' "$left${front/ACCACC/ANNNCC}$back$right" > genomes/more/d.fa
printf '>g one gene\n%s\n' "$front$back" > gene.fa
printf '>g_1\n%s\n' "$front$back" > scheme/g.tfa
printf 'ST\tg\n5\t1\n' > scheme/profiles.txt
printf 'id,date\na,2020-01-31\nb,2021-02\nc,2021\nd,\n' > dates.csv
by="--metadata dates.csv --by date:year"

rlzidx build -o x.rlz genomes --recursive --sample-regexp '\|(\w)\|'
rlzidx screen x.rlz -f gene.fa --calls --cds --table 11 --circular --query-header
rlzidx screen x.rlz -f gene.fa --calls --summary --format csv
rlzidx screen x.rlz -f gene.fa --calls $by
rlzidx variants x.rlz -f gene.fa --cds $by
rlzidx variants x.rlz -f gene.fa --by-sample --exclude a
rlzidx variants x.rlz -f gene.fa --alignment --only b,d
rlzidx variants x.rlz 'c|a|:38-109' --vcf
rlzidx mlst x.rlz --scheme scheme --novel novel.fa
cat novel.fa
rlzidx nearest x.rlz genomes/b.fa -k 11 --top 2
rlzidx count x.rlz -p GAAGAT $by
rlzidx assay x.rlz -F GGATCCGTTAGATTACA -R TCGGTGAACTCATGG $by
rlzidx build -o shards/ --shard-size 2 x.rlz --exclude d
rlzidx append shards/ x.rlz --skip-existing
rlzidx append shards/ genomes/a.fa --replace
rlzidx remove shards/ c
printf 'b\tB\n' > names.tsv
rlzidx rename shards/ -f names.tsv
rlzidx nearest shards/ --sample B
