"""The generalised logistic distribution (Hosking and Wallis 1997, A.7), the standard in the UK."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.distributions.family import Estimator, Family
from evaaccess.core.likelihood import Likelihood, maximise
from evaaccess.core.likelihood.differences import Derivatives, Stencil
from evaaccess.core.likelihood.reduced import reduced, unreduced
from evaaccess.core.likelihood.second_peak import highest_peak, in_two_clusters
from evaaccess.core.sample import Sample


def logpdf(x: Array, loc: Array, scale: Array, shape: Array) -> Array:
    y = reduced(x, loc, scale, shape)
    logistic = -np.abs(y) - 2 * np.log1p(np.exp(-np.abs(y)))
    return np.where(np.isinf(y), -np.inf, logistic - shape * y - np.log(scale))


def cdf(x: Array, loc: Array, scale: Array, shape: Array) -> Array:
    below: Array = expit(reduced(x, loc, scale, shape))
    return below


def sf(x: Array, loc: Array, scale: Array, shape: Array) -> Array:
    above: Array = expit(-reduced(x, loc, scale, shape))
    return above


def quantile(probability: Array, loc: Array, scale: Array, shape: Array) -> Array:
    return unreduced(logit(probability), loc, scale, shape)


def isf(exceedance: Array, loc: Array, scale: Array, shape: Array) -> Array:
    return unreduced(-logit(exceedance), loc, scale, shape)


def by_lmoments(sample: Sample) -> Parameters:
    """Match the first three L-moments (Hosking 1990). The shape is the L-skewness."""
    mean, l_scale, third = sample.lmoments(3)
    shape = np.where(np.abs(third) < l_scale * (1 - 1e-12), third / l_scale, np.nan)
    ratio = np.sinc(shape)
    # (1 − sinc) / shape cancels near shape 0, where its series takes over.
    series = np.pi**2 * shape / 6 * (1 - (np.pi * shape) ** 2 / 20)
    offset = np.where(np.abs(shape) < 1e-3, series, (1 - ratio) / shape)
    return Parameters(loc=mean - l_scale * offset, scale=l_scale * ratio, shape=shape)


@dataclass(frozen=True)
class _LogisticLikelihood(Likelihood):
    """θ is the location, the log scale and the shape."""

    sample: Sample
    analytic = True

    def derivatives(self, theta: Array, stencil: Stencil | None = None) -> Derivatives:
        """A value costs log(scale) + ρ(y), for its reduced variate y. `_s` is by the shape."""
        total, n, precision = self.sample.sum, self.sample.n, np.exp(-theta[1])
        # They are 0/0 at shape 0: take them just beside it, and use a Taylor series.
        away = np.where(np.abs(theta[2]) < 1e-5, 1e-5, theta[2])
        shape, z = away[:, None], (self.sample.values - theta[0, :, None]) * precision[:, None]
        y, y_z = np.log1p(shape * z) / shape, 1 / (1 + shape * z)
        y_s, below = (z * y_z - y) / shape, 1 / (1 + np.exp(-y))
        by_y, by_yy = shape + 2 * below - 1, 2 * below * (1 - below)
        by_z, by_zz = by_y * y_z, (by_yy - shape * by_y) * y_z**2
        by_zs, mixed = y_z * (1 + by_yy * y_s - by_z * z), by_zz * z + by_z
        ss = total(y_s * (2 + by_yy * y_s) - by_y * ((z * y_z) ** 2 + 2 * y_s) / shape)
        value = n * theta[1] + total((1 + shape) * y - 2 * np.log(below))
        gradient = np.array([-precision * total(by_z), n - total(by_z * z), total(y + by_y * y_s)])
        loc = precision * [precision * total(by_zz), total(mixed), -total(by_zs)]
        scale = [loc[1], total(mixed * z), -total(by_zs * z)]
        hessian, back = np.array([loc, scale, [loc[2], scale[2], ss]]), theta[2] - away
        return value + back * (gradient[2] + back * ss / 2), gradient + back * hessian[2], hessian

    def shape(self, theta: Array) -> Array:
        bounded: Array = -np.abs(theta[2])
        return bounded


def by_likelihood(sample: Sample) -> Parameters:
    """Newton's method from the L-moment fit, its shape shrunk until the range holds every value."""
    shape = np.nan_to_num(by_lmoments(sample)["shape"])
    centre, spread = sample.median, sample.lmoments(2)[1] * np.sinc(shape)
    standard = sample.standardised(centre, spread)
    start = np.zeros((3, len(sample)))
    start[2] = np.clip(shape, -0.8 / np.abs(standard.largest), 0.8 / np.abs(standard.smallest))
    likelihood = _LogisticLikelihood(standard)
    peak, converged = maximise(likelihood, start)
    loc, log_scale, shape = highest_peak(likelihood, peak, converged & in_two_clusters(sample))
    return Parameters(
        loc=centre + spread * loc,
        scale=spread * np.exp(log_scale),
        shape=shape,
        converged=converged.astype(float),
    )


GLO = Family(
    name="glo",
    title="Generalised logistic",
    aliases=("gl", "generalised_logistic", "generalized_logistic"),
    parameters=("loc", "scale", "shape"),
    example={"loc": 10.0, "scale": 1.0, "shape": 0.2},
    logpdf=logpdf,
    cdf=cdf,
    sf=sf,
    quantile=quantile,
    isf=isf,
    suits=("maxima", "minima"),
    convention="loc is the median; shape > 0 is a heavy upper tail; Hosking's k is -shape",
    doubtful=lambda loc, scale, shape: np.abs(shape) > 0.6,
    gev_shape=lambda loc, scale, shape: -np.abs(shape),
    reduced_variates=(reduced,),
    # SciPy's genlogistic is another distribution.
    to_scipy=lambda loc, scale, shape: (
        "kappa4",
        Parameters(h=-np.ones_like(shape), k=-shape, loc=loc, scale=scale),
    ),
    to_mike=lambda loc, scale, shape: Parameters(xi=loc, alpha=scale, kappa=-shape),
    estimators={
        "lmom": Estimator(by_lmoments, "L-moments (Hosking 1990)"),
        "ml": Estimator(by_likelihood, "maximum likelihood"),
    },
)
