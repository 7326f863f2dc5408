"""The p-values of the standard tables."""

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import chdtrc, kolmogorov

from evaaccess.core.arrays import Array, Integers

_SMALL_AD = (2.00012, 0.247105, -0.0649821, 0.0347962, -0.011672, 0.00168691)
_LARGE_AD = (1.0776, -2.30695, 0.43424, -0.082433, 0.008056, -0.0003146)


def chi_squared(statistic: Array, freedom: Integers) -> Array:
    return np.where(freedom > 0, chdtrc(np.maximum(freedom, 1), statistic), np.nan)


def modified(statistic: Array, n: Integers) -> Array:
    """Stephens's form of the Kolmogorov-Smirnov statistic, for one table at any n (MIKE 6.4)."""
    return statistic * (np.sqrt(n) + 0.12 + 0.11 / np.sqrt(n))


def kolmogorov_smirnov(statistic: Array, n: Integers) -> Array:
    """For known parameters, as in MIKE's Table 6.1."""
    p_value: Array = kolmogorov(modified(statistic, n))
    return p_value


def anderson_darling(statistic: Array) -> Array:
    """For known parameters and a long sample, to five decimals (Marsaglia and Marsaglia 2004)."""
    z = np.minimum(statistic, 100)
    small = 1 - np.exp(-1.2337141 / z) / np.sqrt(z) * polyval(z, _SMALL_AD)
    return np.where(z < 2, small, -np.expm1(-np.exp(polyval(z, _LARGE_AD))))
