"""Names for the array types that pass between the layers, and two helpers."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Bits = NDArray[np.uint64]


def runs_of(marked: Bools) -> Ints:
    """Return a row for each run of marked places: its first, and the one after its last."""
    return np.flatnonzero(np.diff(np.pad(marked, 1))).reshape(-1, 2)


def slices_of(n: int, size: int) -> list[slice]:
    """Return the slices that cut n places into parts of this size. The last may be shorter."""
    return [slice(start, min(start + size, n)) for start in range(0, n, size)]
