"""Private: questions that take several searches. They see a collection only as `Genomes`."""
