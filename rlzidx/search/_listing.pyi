from typing import Any, final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

from rlzidx.phrases._store import Store
from rlzidx.runtime.arrays import Integers

def tag_type(mismatches: int) -> type[np.integer[Any]]: ...
def minus_tag(column: NDArray[Any]) -> int: ...

@final
class Groups:
    def __new__(cls, store: Store, mismatches: int) -> Self: ...
    @property
    def mismatches(self) -> int: ...
    def write(
        self,
        counts: Integers,
        sort: bool,
        sequences: Integers,
        starts: Integers,
        tags: NDArray[Any],
    ) -> None: ...
