"""How many of a query's k-mers each sample has, exactly, in time that follows the phrases.

| Module | Job |
|---|---|
| `_kmer_set` | hold a query's k-mers, and find the stretches of any text that have them |
| `_steps` | turn the phrases into steps, look up each distinct one once, and add up by sample |
"""
