"""The benchmark suite. `python benchmarks/run.py --help` says how to run it."""
