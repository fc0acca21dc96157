"""Which genes does each sample have, and what are they like?

| Module | Job |
|---|---|
| `screening` | list local alignments, the best at each locus |
| `segments` | chain those into the stretches of sequence that hold a copy, or a part of one |
| `_projection`, `projections` | lay a stretch along a gene: the one alignment that is kept |
| `alleles`, `proteins` | choose the allele that fits best; translate |
| `calls` | join the parts of a copy, and give each copy its status |
| `changes` | count the changes in each sample's best copy |
| `sequence_types` | alleles by locus, and their profile |
"""
