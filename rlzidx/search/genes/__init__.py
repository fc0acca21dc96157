"""Which genomes have which genes: seeds find the loci, and each distinct spelling is aligned."""
