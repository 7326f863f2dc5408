"""The reduced variate, which makes a GEV a Gumbel and a generalised Pareto an exponential."""

import numpy as np

from evaaccess.core.arrays import Array

_NEGLIGIBLE = 1e-100
_SLIGHT = 0.05


def reduced(x: Array, loc: Array | float, scale: Array | float, shape: Array) -> Array:
    """log(1 + shape·z) / shape, for z = (x − loc) / scale; infinite beyond the end of the range."""
    z = (x - loc) / scale
    return np.where(np.abs(shape) < _NEGLIGIBLE, z, np.log1p(np.maximum(shape * z, -1)) / shape)


def unreduced(y: Array, loc: Array | float, scale: Array | float, shape: Array) -> Array:
    """The x whose reduced variate is y."""
    return loc + scale * np.where(np.abs(shape) < _NEGLIGIBLE, y, np.expm1(shape * y) / shape)


def stretched(z: Array, factor: Array) -> tuple[Array, Array]:
    """1 + factor·z and its logarithm, in the precision of z, for one factor a row.

    `log1p` is several times slower than `log`, so it takes only the rows whose factor is slight.
    """
    values, slight = np.einsum("s,si->si", factor.astype(z.dtype), z), np.abs(factor) < _SLIGHT
    exact = np.log1p(values[slight])
    values += 1
    log = np.log(values)
    log[slight] = exact
    return values, log
