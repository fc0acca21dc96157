"""Does a PCR assay work on each sample, and if not, why not?

| Module | Job |
|---|---|
| `tails` | leave out a 5' tail that matches no genome |
| `sightings` | search for the oligos, and pair them into products |
| `models` | learn the locus from samples that have it |
| `tracing` | find the locus in the samples that gave no product |
| `placing`, `_fitting`, `variants` | see what stands at each oligo's place |
| `verdicts` | judge those loci |
| `evidence` | let no `failed` or `absent` rest on missing data |
| `judging`, `outcome` | run all that, and give each sample its status |
"""
