"""The reduced variate, which makes a GEV a Gumbel and a generalised Pareto an exponential."""

import numpy as np

from evaaccess.core.arrays import Array, Mask

_NEGLIGIBLE = 1e-100


def reduced(x: Array, loc: Array | float, scale: Array | float, shape: Array) -> Array:
    """log(1 + shape·z) / shape, for z = (x − loc) / scale; infinite beyond the end of the range."""
    z = (x - loc) / scale
    return np.where(np.abs(shape) < _NEGLIGIBLE, z, np.log1p(np.maximum(shape * z, -1)) / shape)


def unreduced(y: Array, loc: Array | float, scale: Array | float, shape: Array) -> Array:
    """The x whose reduced variate is y."""
    return loc + scale * np.where(np.abs(shape) < _NEGLIGIBLE, y, np.expm1(shape * y) / shape)


def one_plus(values: Array, slight: Mask) -> tuple[Array, Array]:
    """1 + values, written over them, and its logarithm.

    `log1p` is several times slower than `log`, so it takes only the `slight` rows.
    """
    exact = np.log1p(values[slight])
    values += 1
    log = np.log(values)
    log[slight] = exact
    return values, log
