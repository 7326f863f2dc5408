"""The log-Pearson III distribution: log10 of the value is Pearson III."""

import numpy as np

from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.distributions import pearson3
from evaaccess.core.distributions.family import Estimator, Family, Location
from evaaccess.core.distributions.remainders import log1p_remainder
from evaaccess.core.distributions.skew_corrections import PEARSON_SKEW
from evaaccess.core.sample import Sample
from evaaccess.core.solvers.roots import invert

_LN10 = float(np.log(10))


def logpdf(x: Array, mean: Array, sd: Array, skew: Array) -> Array:
    density = pearson3.logpdf(np.log10(x), mean, sd, skew) - np.log(_LN10 * x)
    return np.where((x <= 0) & ~np.isnan(mean), -np.inf, density)


def cdf(x: Array, mean: Array, sd: Array, skew: Array) -> Array:
    return pearson3.cdf(_logarithm(x), mean, sd, skew)


def sf(x: Array, mean: Array, sd: Array, skew: Array) -> Array:
    return pearson3.sf(_logarithm(x), mean, sd, skew)


def quantile(probability: Array, mean: Array, sd: Array, skew: Array) -> Array:
    return np.power(10, pearson3.quantile(probability, mean, sd, skew))


def isf(exceedance: Array, mean: Array, sd: Array, skew: Array) -> Array:
    return np.power(10, pearson3.isf(exceedance, mean, sd, skew))


def reduced(x: Array, mean: Array, sd: Array, skew: Array) -> Array:
    return pearson3.reduced(np.log10(x), mean, sd, skew)


def rescale(params: Parameters, shift: Array, factor: Array) -> Parameters:
    """A change of units moves the logarithms. There is no shift, as zero matters."""
    return params | {"mean": params["mean"] + np.log10(factor)}


def on_logarithms(method: str) -> Estimator:
    """One of Pearson III's estimators, applied to log10 of the values."""
    estimator = pearson3.PEARSON3.estimators[method]
    title = f"{estimator.title}, of the logarithms"
    return Estimator(lambda sample: estimator.fit(sample.map(np.log10)), title)


def by_real_moments(sample: Sample) -> Parameters:
    """Match the first three moments of the values themselves (Bobée 1975; MIKE A.8.5 and A.8.7).

    The skew of the logarithms is then corrected, with their mean and variance held.
    """
    second, third = (sample.central_moment(order) / sample.mean**order for order in (2, 3))
    spread = np.log1p(second)
    target = np.log1p((third - second**2 * (3 + second)) / (1 + second) ** 3) / spread
    alpha = _alpha(invert(lambda t: _moment_ratio(_alpha(t)), target, -20, 30))
    ratio = alpha**2 / (1 - 2 * alpha)
    variance = spread * (1 - 2 * alpha) / (1 - ratio * log1p_remainder(ratio))
    mean = np.log(sample.mean) - variance * log1p_remainder(-alpha)
    sd = np.sqrt(variance)
    skew = PEARSON_SKEW.corrected(2 * alpha / sd, sample.n)
    return Parameters(mean=mean / _LN10, sd=sd / _LN10, skew=skew)


def _alpha(t: Array) -> Array:
    """Maps the line to the scales below 1/3, which have a third moment."""
    return -np.expm1(-t) / 3


def _moment_ratio(alpha: Array) -> Array:
    """The left side of MIKE A.8.5 less 3, rearranged to keep its digits near the log-normal."""
    third = np.log1p((alpha / (1 - alpha)) ** 3 * (2 - 3 * alpha) / (1 - 3 * alpha))
    return np.where(alpha == 0, 0, third / np.log1p(alpha**2 / (1 - 2 * alpha)))


def _logarithm(x: Array) -> Array:
    return np.log10(np.maximum(x, 0))


LOG_PEARSON3 = Family(
    name="log_pearson3",
    title="log-Pearson III",
    aliases=("lp3", "lpiii", "log_pearson", "log_pearsoniii", "log_pearson_type3"),
    parameters=("mean", "sd", "skew"),
    example={"mean": 1.0, "sd": 0.15, "skew": 0.3},
    logpdf=logpdf,
    cdf=cdf,
    sf=sf,
    quantile=quantile,
    isf=isf,
    location=Location.ABSENT,
    positive=True,
    suits=("maxima", "minima", "peaks"),
    convention="mean, sd and skew are those of log10 of the values",
    rescale=rescale,
    reduced_variates=(reduced,),
    to_mike=lambda mean, sd, skew: pearson3.to_mike(_LN10 * mean, _LN10 * sd, skew),
    estimators={
        "mom": on_logarithms("mom"),
        "lmom": on_logarithms("lmom"),
        "bobee": on_logarithms("bobee"),
        "bobee_real": Estimator(by_real_moments, "moments of the values themselves (Bobée 1975)"),
        "ml": on_logarithms("ml"),
    },
    structured={"ema": "expected moments (Bulletin 17C)"},
)
