from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

def used_letters(size: int, drafts: Iterable[bytes]) -> NDArray[np.bool_]: ...
