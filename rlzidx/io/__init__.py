"""Private: reading the files that users bring: genomes, patterns, primers and regions."""
