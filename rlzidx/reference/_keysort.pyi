from rlzidx.arrays import Codes
from rlzidx.arrays import Numbers

def sort_by_keys(codes: Codes) -> Numbers | None: ...
