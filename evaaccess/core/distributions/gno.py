"""The generalised normal distribution (Hosking and Wallis 1997, A.8).

It is the three-parameter log-normal, continued through the normal to a negative skew.
"""

import numpy as np
from scipy.special import erf, exprel, ndtr, ndtri

from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.distributions.family import Estimator, Family
from evaaccess.core.distributions.lognormal3 import l_skew
from evaaccess.core.likelihood.reduced import reduced, unreduced
from evaaccess.core.sample import Sample
from evaaccess.core.solvers.roots import invert

_NEARLY_NORMAL = 1e-4
"""Below this L-skewness its formula cancels, and the shape is proportional to it."""


def logpdf(x: Array, loc: Array, scale: Array, shape: Array) -> Array:
    y = reduced(x, loc, scale, shape)
    return np.where(np.isinf(y), -np.inf, -y * (y / 2 + shape) - np.log(np.sqrt(2 * np.pi) * scale))


def cdf(x: Array, loc: Array, scale: Array, shape: Array) -> Array:
    below: Array = ndtr(reduced(x, loc, scale, shape))
    return below


def sf(x: Array, loc: Array, scale: Array, shape: Array) -> Array:
    above: Array = ndtr(-reduced(x, loc, scale, shape))
    return above


def quantile(probability: Array, loc: Array, scale: Array, shape: Array) -> Array:
    return unreduced(ndtri(probability), loc, scale, shape)


def isf(exceedance: Array, loc: Array, scale: Array, shape: Array) -> Array:
    return unreduced(-ndtri(exceedance), loc, scale, shape)


def by_lmoments(sample: Sample) -> Parameters:
    """Match the first three L-moments (Hosking 1990)."""
    mean, l_scale, third = sample.lmoments(3)
    size = np.abs(third / l_scale)
    solved = invert(l_skew, np.where(size < 1 - 1e-9, size, np.nan), _NEARLY_NORMAL, 10.0)
    linear = np.maximum(size * np.sqrt(4 * np.pi / 3), 1e-100)
    shape = np.copysign(np.where(size < _NEARLY_NORMAL, linear, solved), third)
    scale = l_scale * shape * np.exp(-(shape**2) / 2) / erf(shape / 2)
    return Parameters(loc=mean - scale * shape / 2 * exprel(shape**2 / 2), scale=scale, shape=shape)


def to_scipy(loc: Array, scale: Array, shape: Array) -> tuple[str, Parameters]:
    if np.any(shape <= 0):
        raise ValueError(
            "SciPy has an exact form of gno only where its shape is positive. "
            "Use the fit's own cdf, pdf and quantile."
        )
    return "lognorm", Parameters(s=shape, loc=loc - scale / shape, scale=scale / shape)


GNO = Family(
    name="gno",
    title="Generalised normal",
    aliases=("generalised_normal", "generalized_normal"),
    parameters=("loc", "scale", "shape"),
    example={"loc": 10.0, "scale": 2.0, "shape": 0.4},
    logpdf=logpdf,
    cdf=cdf,
    sf=sf,
    quantile=quantile,
    isf=isf,
    suits=("maxima", "minima"),
    convention="loc is the median; shape > 0 is a positive skew; Hosking's k is -shape",
    reduced_variates=(reduced,),
    to_scipy=to_scipy,
    to_mike=lambda loc, scale, shape: Parameters(xi=loc, alpha=scale, kappa=-shape),
    estimators={"lmom": Estimator(by_lmoments, "L-moments (Hosking 1990)")},
)
