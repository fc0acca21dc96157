"""Genomes and patterns to measure on."""
