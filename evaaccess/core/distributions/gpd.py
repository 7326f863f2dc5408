"""The generalised Pareto distribution, with Coles's sign of the shape."""

from dataclasses import replace

import numpy as np

from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.distributions.family import Estimator, Family, Location
from evaaccess.core.likelihood.reduced import reduced, unreduced
from evaaccess.core.likelihood.stationary import fit_stationary
from evaaccess.core.sample import Sample


def logpdf(x: Array, loc: Array, scale: Array, shape: Array) -> Array:
    y = reduced(x, loc, scale, shape)
    return np.where((y < 0) | np.isinf(y), -np.inf, -(1 + shape) * y - np.log(scale))


def cdf(x: Array, loc: Array, scale: Array, shape: Array) -> Array:
    return -np.expm1(-np.maximum(reduced(x, loc, scale, shape), 0))


def sf(x: Array, loc: Array, scale: Array, shape: Array) -> Array:
    return np.exp(-np.maximum(reduced(x, loc, scale, shape), 0))


def quantile(probability: Array, loc: Array, scale: Array, shape: Array) -> Array:
    return unreduced(-np.log1p(-probability), loc, scale, shape)


def isf(exceedance: Array, loc: Array, scale: Array, shape: Array) -> Array:
    return unreduced(-np.log(exceedance), loc, scale, shape)


def by_lmoments(excesses: Sample) -> Parameters:
    """Match the first two L-moments (Hosking and Wallis 1987; MIKE A.2.12)."""
    mean, l_scale = excesses.lmoments(2)
    # The two are equal where all excesses but one are zero, and rounding must not hide that.
    shape = np.where(l_scale < mean * (1 - 1e-12), 2 - mean / l_scale, np.nan)
    return Parameters(scale=mean * (1 - shape), shape=shape)


def by_moments(excesses: Sample) -> Parameters:
    """Match the mean and the standard deviation (MIKE A.2.10)."""
    shape = (1 - (excesses.mean / excesses.sd) ** 2) / 2
    return Parameters(scale=excesses.mean * (1 - shape), shape=shape)


def by_likelihood(excesses: Sample, prior: bool = False) -> Parameters:
    guess = by_lmoments(excesses) | {"loc": np.zeros(len(excesses))}
    found = fit_stationary(excesses, guess, maxima=False, prior=prior)
    del found["loc"]
    return found


def by_generalised_likelihood(excesses: Sample) -> Parameters:
    return by_likelihood(excesses, prior=True)


def by_three_lmoments(sample: Sample) -> Parameters:
    """Match the first three L-moments (Hosking 1990; MIKE A.2.13)."""
    mean, l_scale, third = sample.lmoments(3)
    lskewness = np.where(np.abs(third) < l_scale * (1 - 1e-12), third / l_scale, np.nan)
    shape = (3 * lskewness - 1) / (1 + lskewness)
    mean_excess = l_scale * (2 - shape)
    return Parameters(loc=mean - mean_excess, scale=mean_excess * (1 - shape), shape=shape)


def by_three_moments(sample: Sample) -> Parameters:
    """Match the mean, the standard deviation and the raw skew (MIKE A.2.11)."""
    # With √(1 − 2·shape) = tan φ, the skew (A.2.6) is −2·tan 3φ.
    root = np.tan((np.pi - np.arctan(sample.raw_skew / 2)) / 3)
    shape, mean_excess = (1 - root**2) / 2, sample.sd * root
    return Parameters(loc=sample.mean - mean_excess, scale=mean_excess * (1 - shape), shape=shape)


GPD = Family(
    name="gpd",
    title="Generalised Pareto",
    aliases=("genpareto", "gp", "gpa", "generalised_pareto", "generalized_pareto"),
    parameters=("loc", "scale", "shape"),
    example={"loc": 0.0, "scale": 2.0, "shape": 0.1},
    logpdf=logpdf,
    cdf=cdf,
    sf=sf,
    quantile=quantile,
    isf=isf,
    location=Location.FIXED,
    needs_threshold=True,
    mirrored=True,
    suits=("peaks",),
    convention="shape > 0 is a heavy tail (Coles's xi, SciPy's c); MIKE's kappa is -shape",
    doubtful=lambda loc, scale, shape: np.abs(shape) > 0.5,
    gev_shape=lambda loc, scale, shape: shape,
    reduced_variates=(
        reduced,
        # MIKE multiplies this one by κ, which cancels in the SLSC, and is 0/0 at shape 0.
        lambda x, loc, scale, shape: (x - loc) / scale,
        lambda x, loc, scale, shape: np.exp(-reduced(x, loc, scale, shape)),
    ),
    to_scipy=lambda loc, scale, shape: ("genpareto", Parameters(c=shape, loc=loc, scale=scale)),
    to_mike=lambda loc, scale, shape: Parameters(xi=loc, alpha=scale, kappa=-shape),
    structured={"bayes": "the medians of the Bayesian posterior"},
    estimators={
        "ml": Estimator(by_likelihood, "maximum likelihood", tiled=True),
        "gml": Estimator(
            by_generalised_likelihood,
            "generalised maximum likelihood (Martins and Stedinger 2001)",
            tiled=True,
        ),
        "lmom": Estimator(by_lmoments, "L-moments (Hosking and Wallis 1987)"),
        "mom": Estimator(by_moments, "moments"),
    },
)

GPD3 = replace(
    GPD,
    name="gpd3",
    title="Generalised Pareto, location estimated",
    aliases=("genpareto3", "gp3"),
    example={"loc": 10.0, "scale": 2.0, "shape": 0.1},
    location=Location.FREE,
    needs_threshold=False,
    structured={},
    estimators={
        "lmom": Estimator(by_three_lmoments, "L-moments (Hosking 1990)"),
        "mom": Estimator(by_three_moments, "moments"),
    },
)
