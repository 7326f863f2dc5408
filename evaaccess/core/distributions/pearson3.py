"""The Pearson III distribution: a gamma distribution with a free bound, on either side."""

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.distributions import standard_pearson
from evaaccess.core.distributions.family import Estimator, Family
from evaaccess.core.distributions.remainders import digamma_remainder, either, half_step_remainder
from evaaccess.core.distributions.skew_corrections import PEARSON_SKEW
from evaaccess.core.sample import Sample
from evaaccess.core.solvers.roots import invert
from evaaccess.core.solvers.threshold_search import first_peak

# τ3·√(3πk), in powers of 1/k.
_L_SKEW = (1, 11 / 216, -271 / 10368, -17095 / 2239488, 0.0061565950593, 0.0035163544)
# (u − log(1 + u) − u² / (2 + 2u)) / u³, in powers of u.
_THIRD_ORDER = [(-1) ** j * (1 / 2 - 1 / (j + 3)) for j in range(9)]


def logpdf(x: Array, mean: Array, sd: Array, skew: Array) -> Array:
    return standard_pearson.logpdf((x - mean) / sd, skew) - np.log(sd)


def cdf(x: Array, mean: Array, sd: Array, skew: Array) -> Array:
    return standard_pearson.sf((mean - x) / sd, -skew)


def sf(x: Array, mean: Array, sd: Array, skew: Array) -> Array:
    return standard_pearson.sf((x - mean) / sd, skew)


def quantile(probability: Array, mean: Array, sd: Array, skew: Array) -> Array:
    return mean - sd * standard_pearson.isf(probability, -skew)


def isf(exceedance: Array, mean: Array, sd: Array, skew: Array) -> Array:
    return mean + sd * standard_pearson.isf(exceedance, skew)


def reduced(x: Array, mean: Array, sd: Array, skew: Array) -> Array:
    """MIKE A.7.21 less its constant k, which no statistic sees, and which is infinite at skew 0."""
    return (x - mean) / sd * np.where(np.abs(skew) < 1e-12, 1, np.divide(2, skew))


def to_mike(mean: Array, sd: Array, skew: Array) -> Parameters:
    bound = np.divide(2, skew)
    return Parameters(xi=mean - sd * bound, alpha=sd / bound, kappa=bound**2)


def l_skew(skew: Array) -> Array:
    """The L-skewness τ3 for a skew that is not negative (MIKE A.7.9)."""
    return either(
        skew < 0.2,
        lambda g: g / np.sqrt(12 * np.pi) * polyval(g * g / 4, _L_SKEW),
        lambda g: 6 * special.betainc(4 / g**2, 8 / g**2, 1 / 3) - 3,
        skew,
    )


def by_lmoments(sample: Sample) -> Parameters:
    """Match the first three L-moments (Hosking 1990)."""
    mean, l_scale, third = sample.lmoments(3)
    size = np.sinh(invert(lambda t: l_skew(np.sinh(t)), np.abs(third / l_scale), 0, 10))
    sd = l_scale * np.sqrt(np.pi) * np.exp(-half_step_remainder(size**2 / 4))
    return Parameters(mean=mean, sd=sd, skew=np.copysign(size, third))


def by_moments(sample: Sample) -> Parameters:
    return Parameters(mean=sample.mean, sd=sample.sd, skew=sample.skew)


def by_corrected_moments(sample: Sample) -> Parameters:
    """Moments with Bobée and Robitaille's skew (MIKE A.7.11)."""
    skew = PEARSON_SKEW.corrected(sample.raw_skew, sample.n)
    return Parameters(mean=sample.mean, sd=sample.sd, skew=skew)


def by_likelihood(sample: Sample) -> Parameters:
    """The first peak of the likelihood as the bound comes in from infinity, on the skew's side.

    With x centred and the bound at −1/c, the likelihood equations give the mean as the sample's,
    and the shape as k = 1 + 1/r, where r is the average of 1/(1 + cx), less 1. That leaves one
    equation in c. Without a peak, the search ends at the exponential distribution.
    """
    side = np.where(sample.raw_skew < 0, -1.0, 1.0)
    gap = np.where(side < 0, sample.largest - sample.mean, sample.mean - sample.smallest)
    x = sample.padded((sample.values - sample.mean[:, None]) * (side / gap)[:, None])

    def slope(nearness: Array, rows: Integers) -> Array:
        return _profile_slope(-np.expm1(-nearness), x[rows], sample.n[rows])

    nearness = first_peak(slope, len(sample), start=0.0)
    c = -np.expm1(-nearness)
    spread = _spread(c, x, sample.n)
    sd = np.sqrt(spread / (1 + c * c * spread))
    found = np.isfinite(nearness)
    return Parameters(
        mean=sample.mean,
        sd=gap * np.where(found, sd, 1),
        skew=side * np.where(found, 2 * c * sd, 2),
        converged=found.astype(float),
    )


def _spread(c: Array, x: Array, n: Integers) -> Array:
    """r / c², which is the variance at c = 0."""
    total: Array = np.einsum("si,si->s", x, x / (1 + c[:, None] * x))
    return total / n


def _profile_slope(c: Array, x: Array, n: Integers) -> Array:
    """The likelihood equation for the shape, over c³: it has the sign of the profile's slope.

    Its two sides, −mean log(1 + cx) and log k − ψ(k), share the leading term r/2, which is taken
    from both.
    """
    spread = _spread(c, x, n)
    r = c * c * spread
    v = r / (1 + r)
    model = np.where(c > 0, (digamma_remainder(v) - r * v / 2) / c**3, 0)
    small = c * np.maximum(np.abs(x[:, 0]), np.abs(x[np.arange(len(x)), n - 1])) < 0.02
    data = np.empty(len(c))
    u = c[~small, None] * x[~small]
    data[~small] = (np.einsum("si->s", u - np.log1p(u)) / n[~small] - r[~small] / 2) / c[
        ~small
    ] ** 3
    near = x[small]
    series = polyval(c[small, None] * near, _THIRD_ORDER if c[small].any() else _THIRD_ORDER[:1])
    data[small] = np.einsum("si,si->s", near * near * near, series) / n[small]
    return data - model


PEARSON3 = Family(
    name="pearson3",
    title="Pearson III",
    aliases=("p3", "pe3", "pearson", "pearsoniii", "pearson_type3", "gamma3"),
    parameters=("mean", "sd", "skew"),
    gev_shape=lambda mean, sd, skew: -(skew**2) / 4,
    example={"mean": 10.0, "sd": 2.0, "skew": 0.8},
    logpdf=logpdf,
    cdf=cdf,
    sf=sf,
    quantile=quantile,
    isf=isf,
    suits=("maxima", "minima", "peaks"),
    convention="mean, sd and skew are those of the fitted distribution",
    reduced_variates=(reduced,),
    to_scipy=lambda mean, sd, skew: ("pearson3", Parameters(skew=skew, loc=mean, scale=sd)),
    to_mike=to_mike,
    estimators={
        "lmom": Estimator(by_lmoments, "L-moments (Hosking 1990)"),
        "mom": Estimator(by_moments, "moments"),
        "bobee": Estimator(by_corrected_moments, "moments (Bobée and Robitaille 1975)"),
        "ml": Estimator(by_likelihood, "maximum likelihood"),
    },
)
