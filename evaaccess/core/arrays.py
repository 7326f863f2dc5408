"""Names for the kinds of array that the core passes around."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

Parameters = dict[str, Array]
"""A distribution's parameters by name, one entry a sample."""


def lies_time_first(values: Array) -> bool:
    """As most grids do. They are read as they lie, since a transposed copy takes twenty passes."""
    return len(values) > 1 and abs(values.strides[0]) < abs(values.strides[-1])


def unbatched(by_sample: Array) -> Array:
    """Without the last axis, if it is that of a single sample: numbers are ten times as fast."""
    return by_sample.T[0].T if by_sample.shape[-1] == 1 else by_sample


def batched(entries: ArrayLike, depth: int) -> NDArray[Any]:
    """Undo `unbatched`, for lists that are nested `depth` deep."""
    array = np.asarray(entries)
    return array[..., None] if array.ndim == depth else array
