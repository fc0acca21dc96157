"""Private: names for the kinds of NumPy array that the modules pass around."""

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[np.uint8]  # folded letters
Integers = NDArray[np.int64]
Words = NDArray[np.uint64]  # an encoded structure
SuffixArray = NDArray[np.int32] | NDArray[np.int64]
