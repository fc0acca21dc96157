from collections.abc import Mapping
from typing import final

from typing_extensions import Self

from rlzidx.packed._paths import Paths
from rlzidx.phrases._content import Content
from rlzidx.runtime.arrays import Integers, Words

@final
class PathContent(Content):
    def __new__(cls, sections: Mapping[str, Words], paths: Paths, lengths: Integers) -> Self: ...
    def draft(self, first: int, last: int) -> bytes: ...
