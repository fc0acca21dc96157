MISMATCH_COST: int

def fit(
    pattern: bytes, first: int, last: int, window: bytes
) -> tuple[str, int, int, int, int, int]: ...
