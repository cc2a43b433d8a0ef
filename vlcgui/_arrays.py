"""The array types of annotations, and records with named fields."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]  # for large tables, which then take half the memory
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Records = NDArray[Any]  # of a structured type; in a kernel, one's fields are its attributes
Record = Any
Complexes = NDArray[np.complex128]
Amplitudes = NDArray[Any]  # real under the paper's link, complex under the practical one
Row = tuple[Any, ...]  # the fields of one record, of which `np.array(rows, dtype)` makes Records

NONE = -1  # in an array of indices or labels: nobody, or no cluster


def row_of(dtype: np.dtype[Any], **fields: Any) -> Row:
    """Return the named fields in the order of a structured type."""
    return tuple(fields[name] for name in dtype.names or ())


def copy_of(records: Records) -> Records:
    """Return a copy of the records. NumPy's own goes field by field, which takes far longer."""
    return np.ndarray(records.shape, records.dtype, bytearray(records.tobytes()))
