from typing import final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

from rlzidx.phrases._store import Store
from rlzidx.runtime.arrays import Integers

@final
class Sweep:
    def __new__(cls, store: Store, length: int, sites: Integers, groups: Integers) -> Self: ...
    def take(self, size: int) -> tuple[Integers, Integers, NDArray[np.int32]]: ...
