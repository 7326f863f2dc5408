"""Names for the kinds of array that the core passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

Parameters = dict[str, Array]
"""A distribution's parameters by name, one entry a sample."""


def lies_time_first(values: Array) -> bool:
    """As most grids do. They are read as they lie, since a transposed copy takes twenty passes."""
    return len(values) > 1 and abs(values.strides[0]) < abs(values.strides[-1])
