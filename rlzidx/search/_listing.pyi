from typing import Any

import numpy as np
from numpy.typing import NDArray

def tag_type(mismatches: int) -> type[np.integer[Any]]: ...
def minus_tag(column: NDArray[Any]) -> int: ...
