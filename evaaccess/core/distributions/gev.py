"""The generalised extreme value distribution, with Coles's sign of the shape."""

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import exprel, gammaln, zeta

from evaaccess.core.arrays import Array, Parameters, batched, unbatched
from evaaccess.core.distributions.family import Estimator, Family
from evaaccess.core.likelihood.reduced import reduced, unreduced
from evaaccess.core.likelihood.stationary import fit_stationary
from evaaccess.core.sample import Sample
from evaaccess.core.solvers.roots import invert

_LOG_2, _LOG_3_HALVES = np.log(2), np.log(1.5)
_ORDERS = np.arange(1.0, 17)
_LOG_GAMMA_SERIES = np.append(np.euler_gamma, zeta(_ORDERS[1:]) / _ORDERS[1:])
"""The coefficients of x, x², … in log Γ(1 − x)."""


def logpdf(x: Array, loc: Array, scale: Array, shape: Array) -> Array:
    y = reduced(x, loc, scale, shape)
    return np.where(np.isinf(y), -np.inf, -(1 + shape) * y - np.exp(-y) - np.log(scale))


def cdf(x: Array, loc: Array, scale: Array, shape: Array) -> Array:
    return np.exp(-np.exp(-reduced(x, loc, scale, shape)))


def sf(x: Array, loc: Array, scale: Array, shape: Array) -> Array:
    return -np.expm1(-np.exp(-reduced(x, loc, scale, shape)))


def quantile(probability: Array, loc: Array, scale: Array, shape: Array) -> Array:
    return unreduced(-np.log(-np.log(probability)), loc, scale, shape)


def isf(exceedance: Array, loc: Array, scale: Array, shape: Array) -> Array:
    return unreduced(-np.log(-np.log1p(-exceedance)), loc, scale, shape)


def standard_mean(shape: Array) -> Array:
    """The mean at location 0 and scale 1 (MIKE A.4.4)."""
    log_gamma = _log_gamma_difference(shape, 1)
    mean: Array = log_gamma * exprel(shape * log_gamma)
    return mean


def standard_sd(shape: Array) -> Array:
    """The standard deviation at scale 1 (MIKE A.4.5)."""
    second = _log_gamma_difference(shape, 2)
    return np.exp(gammaln(1 - shape)) * np.sqrt(second * exprel(shape**2 * second))


def skew(shape: Array) -> Array:
    """MIKE's (A.4.6), arranged so that nothing cancels near shape 0."""
    second, third = _log_gamma_difference(shape, 2), _log_gamma_difference(shape, 3)
    variance = second * exprel(shape**2 * second)
    excess = shape**2 * variance
    cubic = (1 + excess) ** 3 * third * exprel(shape**3 * third)
    result: Array = (cubic + shape * variance**2 * (3 + excess)) / variance**1.5
    return result


def shape_from_skew(target: Array) -> Array:
    """The shape, below 1/3, that has this skew."""
    return invert(lambda shape: np.arcsinh(skew(shape)), np.arcsinh(target), -8, 1 / 3 - 1e-9)


def shape_from_lskewness(lskewness: Array) -> Array:
    """Solve MIKE's (A.4.9). NaN for ±1, which all values but one being equal gives.

    log(1 + τ3) is so nearly linear in the shape that three Newton steps give every digit.
    """
    target = unbatched(np.where(np.abs(lskewness) < 1 - 1e-12, np.log((1 + lskewness) / 2), np.nan))
    shape = (target - np.log(_LOG_3_HALVES / _LOG_2)) / 0.55
    for _ in range(3):
        shape += 1e-100  # Off zero.
        a, b = np.expm1(shape * _LOG_3_HALVES), np.expm1(shape * _LOG_2)
        # The slope cancels near shape 0, but is known to lie between these bounds.
        slope = np.minimum(np.maximum(_LOG_3_HALVES + _LOG_3_HALVES / a - _LOG_2 / b, 0.5), 0.7)
        shape -= (shape * _LOG_2 + np.log(a / b) - target) / slope
    return batched(shape, 0)


def by_lmoments(sample: Sample) -> Parameters:
    """Match the first three L-moments (Hosking 1990; MIKE A.4.13)."""
    mean, l_scale, third = sample.lmoments(3)
    shape = shape_from_lskewness(third / l_scale)
    offset = standard_mean(shape)
    gamma = 1 + shape * offset
    scale = l_scale / (_LOG_2 * exprel(shape * _LOG_2) * gamma)
    return Parameters(loc=mean - scale * offset, scale=scale, shape=shape)


def by_moments(sample: Sample) -> Parameters:
    """Match the mean, the standard deviation and the raw skew (MIKE A.4.10)."""
    shape = shape_from_skew(sample.raw_skew)
    scale = sample.sd / standard_sd(shape)
    return Parameters(loc=sample.mean - scale * standard_mean(shape), scale=scale, shape=shape)


def by_likelihood(sample: Sample) -> Parameters:
    return fit_stationary(sample, by_lmoments(sample), maxima=True)


def by_generalised_likelihood(sample: Sample) -> Parameters:
    return fit_stationary(sample, by_lmoments(sample), maxima=True, prior=True)


def _log_gamma_difference(shape: Array, order: int) -> Array:
    """The forward difference of log Γ(1 − k·shape) over k = 0, …, order, divided by shape^order."""
    weights = {1: (1,), 2: (-2, 1), 3: (3, -3, 1)}[order]
    terms = list(enumerate(weights, start=1))
    found = np.asarray(sum(weight * gammaln(1 - k * shape) for k, weight in terms) / shape**order)
    if (slight := np.abs(shape) < 0.03).any():
        series = _LOG_GAMMA_SERIES * sum(weight * k**_ORDERS for k, weight in terms)
        found[slight] = polyval(np.asarray(shape)[slight], series[order - 1 :])
    return found


GEV = Family(
    name="gev",
    title="Generalised extreme value",
    aliases=("genextreme", "generalised_extreme_value", "generalized_extreme_value"),
    parameters=("loc", "scale", "shape"),
    example={"loc": 10.0, "scale": 2.0, "shape": 0.1},
    logpdf=logpdf,
    cdf=cdf,
    sf=sf,
    quantile=quantile,
    isf=isf,
    mirrored=True,
    suits=("maxima", "minima"),
    convention="shape > 0 is a heavy tail (Coles's xi); SciPy's c and MIKE's kappa are -shape",
    doubtful=lambda loc, scale, shape: np.abs(shape) > 0.5,
    gev_shape=lambda loc, scale, shape: shape,
    reduced_variates=(
        reduced,
        # MIKE multiplies this one by κ, which cancels in the SLSC, and is 0/0 at shape 0.
        lambda x, loc, scale, shape: (x - loc) / scale,
        lambda x, loc, scale, shape: np.exp(-reduced(x, loc, scale, shape)),
    ),
    to_scipy=lambda loc, scale, shape: ("genextreme", Parameters(c=-shape, loc=loc, scale=scale)),
    to_mike=lambda loc, scale, shape: Parameters(xi=loc, alpha=scale, kappa=-shape),
    structured={
        "bayes": "the medians of the Bayesian posterior",
        "point_process": "the likelihood of the peaks as a point process (Smith 1989)",
    },
    estimators={
        "ml": Estimator(by_likelihood, "maximum likelihood", tiled=True),
        "gml": Estimator(
            by_generalised_likelihood,
            "generalised maximum likelihood (Martins and Stedinger 2000)",
            tiled=True,
        ),
        "lmom": Estimator(by_lmoments, "L-moments (Hosking 1990)"),
        "mom": Estimator(by_moments, "moments"),
    },
)
