from collections.abc import Iterable

from rlzidx.runtime.arrays import Codes, Integers

def find_majority(codes: Codes, drafts: Iterable[bytes]) -> tuple[Integers, Codes]: ...
