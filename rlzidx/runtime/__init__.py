"""Private: cores, memory, progress and ordered parallel work. Nothing here knows of genomes."""
