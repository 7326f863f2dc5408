"""Each family's L-skewness and L-kurtosis, for the ratio diagram (Hosking 1990)."""

from collections.abc import Mapping

import numpy as np
from scipy.special import eval_sh_legendre, expit

from evaaccess.core.arrays import Array
from evaaccess.core.distributions import family_named

_SHAPES: Mapping[str, Mapping[str, Array]] = {
    "gev": {"shape": np.linspace(-3, 0.85, 155)},
    "glo": {"shape": np.linspace(-0.85, 0.85, 137)},
    "gpd3": {"shape": 1 - np.geomspace(16, 0.15, 120)},
    "pearson3": {"skew": np.linspace(-9, 9, 145)},
    "lognormal3": {"sigma": np.linspace(0.001, 2.2, 100)},
    "weibull3": {"shape": np.geomspace(200, 0.3, 120)},
    "gumbel": {},
    "exponential2": {},
}
FAMILIES = tuple(_SHAPES)

# The tanh-sinh rule, which copes with a quantile function that is infinite at its ends.
_STEP = 1 / 32
_NODES = np.arange(-5, 5 + _STEP, _STEP)


def ratios(distribution: str, **shape: Array) -> tuple[Array, Array]:
    """τ3 and τ4 at each shape given, or along the family's whole curve.

    >>> np.round(ratios("gumbel"), 4).tolist()
    [[0.1699], [0.1504]]
    """
    family = family_named(distribution)
    given = {name: np.zeros(1) + value for name, value in family.example.items()}
    params = {k: v[:, None] for k, v in (given | dict(shape or _SHAPES[family.name])).items()}
    odds = np.pi * np.sinh(_NODES)
    below, above = expit(odds), expit(-odds)
    with np.errstate(all="ignore"):
        x = np.where(odds < 0, family.quantile(below, **params), family.isf(above, **params))
    weighted = x * below * above * np.cosh(_NODES)
    l2, l3, l4 = (weighted @ eval_sh_legendre(order, below) for order in (1, 2, 3))
    return l3 / l2, l4 / l2
