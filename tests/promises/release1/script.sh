# A script for the first release, which uses every command, and every flag but --scheduler.
# expected-script.txt is what that release printed. Never change either.
printf '>chr strain A\nGGATCCGTTAGATTACAgattacaGTAGCTTCAGTT\n>plasmid\nCCTGTAATCCNN\n' > a.fa
printf '>chr strain B\nGGATCCGTTAGATCACAGATTACAGTAGCTTGAGTT\n' > b.fa
printf '>chr strain C\nGGATCCGTTAGATTACAGATTACAGTAGCTTCAGTT\n' > c.fa
printf '>probe\nGATYACA\n' > probes.fa
printf 'name,forward,reverse\nassay1,GGATCCGTTA,CTGAAGCTAC\n' > primers.csv
echo b.fa > files.txt
printf 'plasmid:3-9\nchr@b:11-17\n' > regions.txt

rlzidx build -o x.rlz a.fa --file-list files.txt --reference b --samples file -t 1
rlzidx append x.rlz c.fa --samples file -t 2
rlzidx verify x.rlz a.fa c.fa --file-list files.txt > /dev/null
rlzidx list x.rlz --skip-checksums
rlzidx info x.rlz --json | grep -oE '"(N|samples|sequences|protein)": [a-z0-9]+'
rlzidx count x.rlz -p GATTACA GATCACA -p GCTT,AAGC -P -i
rlzidx count x.rlz -f probes.fa -d -m 1 --by-sample -t 1 -o counts.tsv.gz
gzip -dc counts.tsv.gz
echo GATTACA | rlzidx locate x.rlz -f - -m 1
rlzidx locate x.rlz -f probes.fa -d --bed
rlzidx locate x.rlz -p A --limit 2 | grep -c ^A
rlzidx pcr x.rlz -F GGATCCGTTA -R CTGAAGCTAC -m 1 --min-length 10 --max-length 100
for form in --bed --fasta --missing; do rlzidx pcr x.rlz --primers primers.csv $form; done
rlzidx extract x.rlz -r regions.txt -i -n 4
rlzidx extract x.rlz --sample a chr:11-24 plasmid
rlzidx extract x.rlz -n 0
rlzidx count x.rlz -p '' 2> /dev/null || echo "status $?"
rlzidx extract x.rlz nothing 2> /dev/null || echo "status $?"
rlzidx locate x.rlz 2> /dev/null || echo "status $?"
