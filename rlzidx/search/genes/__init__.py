"""The search for genes: seeds find windows, and each distinct spelling of one is aligned."""
