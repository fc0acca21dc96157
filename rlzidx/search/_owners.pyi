from typing import final

from typing_extensions import Self

from rlzidx.phrases._store import Store
from rlzidx.runtime.arrays import Integers

@final
class Owners:
    def __new__(cls, store: Store, sample_of_sequence: Integers) -> Self: ...
