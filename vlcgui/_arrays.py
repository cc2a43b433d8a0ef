"""Array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Records = NDArray[Any]  # of a structured type; in a kernel, one's fields are its attributes
Record = Any

NONE = -1  # in an array of indices or labels: nobody, or no cluster
Complexes = NDArray[np.complex128]
Amplitudes = NDArray[Any]  # real under the paper's link, complex under the practical one
