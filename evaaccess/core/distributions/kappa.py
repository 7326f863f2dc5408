"""The four-parameter kappa distribution (Hosking 1994).

Its second shape h makes it the generalised logistic at −1, the GEV at 0, and the generalised
Pareto at 1.
"""

import numpy as np
from scipy.special import digamma, exprel, gammaln, zeta

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.distributions.family import Estimator, Family
from evaaccess.core.distributions.remainders import either
from evaaccess.core.likelihood.reduced import reduced, unreduced
from evaaccess.core.sample import Sample
from evaaccess.core.solvers.newton import minimise

_STEPS = 1e-6 * np.array([[0, 1, 0], [0, 0, 1]])[..., None]
_WIDEST = 1e6
"""With a scale this many times the L-scale, it and the location cancel to leave too few digits."""


def logpdf(x: Array, loc: Array, scale: Array, shape: Array, h: Array) -> Array:
    y = reduced(x, loc, scale, shape)
    log_cdf = _log_cdf(y, h)
    density = (1 - h) * log_cdf - (1 + shape) * y - np.log(scale)
    return np.where(np.isinf(y) | np.isinf(log_cdf), -np.inf, density)


def cdf(x: Array, loc: Array, scale: Array, shape: Array, h: Array) -> Array:
    return np.exp(_log_cdf(reduced(x, loc, scale, shape), h))


def sf(x: Array, loc: Array, scale: Array, shape: Array, h: Array) -> Array:
    return -np.expm1(_log_cdf(reduced(x, loc, scale, shape), h))


def quantile(probability: Array, loc: Array, scale: Array, shape: Array, h: Array) -> Array:
    return unreduced(-np.log(-unreduced(np.log(probability), 0, 1, h)), loc, scale, shape)


def isf(exceedance: Array, loc: Array, scale: Array, shape: Array, h: Array) -> Array:
    return unreduced(-np.log(-unreduced(np.log1p(-exceedance), 0, 1, h)), loc, scale, shape)


def _log_cdf(y: Array, h: Array) -> Array:
    return reduced(-np.exp(-y), 0, 1, h)


def standard_lmoments(shape: Array, h: Array) -> Array:
    """λ1, λ2, τ3 and τ4 at location 0 and scale 1 (Hosking and Wallis 1997, A.10).

    Their g_r is exp(k·logs[r]), for k = −shape, so that nothing cancels near k = 0 or h = 0.
    """
    k, r = -shape, np.arange(1.0, 5).reshape(4, *[1] * shape.ndim)
    a = r / np.maximum(np.abs(h), 1e-100) + (h > 0)
    logs = -np.log(r + np.maximum(h, 0)) - _log_gamma_slope(a, np.where(h > 0, k, -k))
    first = logs[0] + _log_gamma_slope(np.ones_like(k), k)
    g2, g3, g4 = (logs[1:] - logs[0]) * exprel(k * (logs[1:] - logs[0]))
    mean, l_scale = -first * exprel(k * first), -np.exp(k * first) * g2
    return np.array([mean, l_scale, 2 * g3 / g2 - 3, 6 + (5 * g4 - 10 * g3) / g2])


def _log_gamma_slope(a: Array, step: Array) -> Array:
    """(log Γ(a + step) − log Γ(a)) / step − log a; NaN unless a + step is positive."""
    slope = either(
        np.abs(step) < 0.003 * a,
        lambda a, step: digamma(a + step / 2) - step**2 / 12 * zeta(3, a + step / 2),
        lambda a, step: (gammaln(a + step) - gammaln(a)) / step,
        a,
        step,
    )
    return np.where(a + step > 0, slope - np.log(a), np.nan)


def logistic_lkurtosis(lskewness: Array) -> Array:
    """The generalised logistic's τ4. No kappa distribution is fitted above it."""
    return (1 + 5 * lskewness**2) / 6


def with_lmoments(mean: Array, l_scale: Array, lskewness: Array, lkurtosis: Array) -> Parameters:
    """Solve for both shapes by the Gauss-Newton method, in log(1 − shape) and log(2 + h)."""
    target = np.array([lskewness, lkurtosis])

    def misfit(theta: Array, rows: Integers) -> tuple[Array, Array, Array]:
        near = np.exp(theta[:, None] + _STEPS)
        ratios = standard_lmoments(1 - near[0], near[1] - 2)[2:]
        error, slopes = ratios[:, 0] - target[:, rows], (ratios[:, 1:] - ratios[:, :1]) / 1e-6
        gradient = np.einsum("ris,rs->is", slopes, error)
        return (error**2).sum(axis=0) / 2, gradient, np.einsum("ris,rjs->ijs", slopes, slopes)

    # From the generalised Pareto, as Hosking does, the search stays on the branch with h > −1.
    start = np.log([2 * (1 - lskewness) / (1 + lskewness), np.full(len(mean), 3.0)])
    start[:, ~(lkurtosis <= logistic_lkurtosis(lskewness))] = np.nan
    theta, least, _ = minimise(misfit, start, longest_step=0.5, tolerance=1e-18, most_steps=60)
    shape, h = 1 - np.exp(theta[0]), np.exp(theta[1]) - 2
    offset, spread, _, _ = standard_lmoments(shape, h)
    solved = (least < 1e-17) & (spread * _WIDEST > 1)
    scale = l_scale / spread
    found = Parameters(loc=mean - scale * offset, scale=scale, shape=shape, h=h)
    return {name: np.where(solved, value, np.nan) for name, value in found.items()}


def by_lmoments(sample: Sample) -> Parameters:
    """Match the first four L-moments (Hosking 1994)."""
    mean, l_scale, third, fourth = sample.lmoments(4)
    return with_lmoments(mean, l_scale, third / l_scale, fourth / l_scale)


KAPPA = Family(
    name="kappa",
    title="Kappa",
    aliases=("kap", "kappa4"),
    parameters=("loc", "scale", "shape", "h"),
    example={"loc": 10.0, "scale": 2.0, "shape": 0.1, "h": 0.4},
    logpdf=logpdf,
    cdf=cdf,
    sf=sf,
    quantile=quantile,
    isf=isf,
    mirrored=True,
    # It can put both ends of its range on a short sample, and would win `compare` by that alone.
    suits=(),
    convention="shape > 0 is a heavy tail, and Hosking's k is -shape; h is -1 for glo, 0 for gev",
    doubtful=lambda loc, scale, shape, h: (shape > 0.5) | (shape < -1),
    reduced_variates=(lambda x, loc, scale, shape, h: reduced(x, loc, scale, shape),),
    to_scipy=lambda loc, scale, shape, h: (
        "kappa4",
        Parameters(h=h, k=-shape, loc=loc, scale=scale),
    ),
    to_mike=lambda loc, scale, shape, h: Parameters(xi=loc, alpha=scale, kappa=-shape, h=h),
    estimators={"lmom": Estimator(by_lmoments, "L-moments (Hosking 1994)")},
)
