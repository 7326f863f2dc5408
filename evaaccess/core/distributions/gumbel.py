"""The Gumbel distribution: type I, for largest values."""

from functools import partial

import numpy as np

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.distributions.family import Estimator, Family
from evaaccess.core.order_statistics import harris, lieblein
from evaaccess.core.sample import Sample
from evaaccess.core.solvers.newton import minimise


def reduced(x: Array, loc: Array, scale: Array) -> Array:
    return (x - loc) / scale


def logpdf(x: Array, loc: Array, scale: Array) -> Array:
    y = reduced(x, loc, scale)
    return np.where(np.isinf(y), -np.inf, -y - np.exp(-y) - np.log(scale))


def cdf(x: Array, loc: Array, scale: Array) -> Array:
    return np.exp(-np.exp(-reduced(x, loc, scale)))


def sf(x: Array, loc: Array, scale: Array) -> Array:
    return -np.expm1(-np.exp(-reduced(x, loc, scale)))


def quantile(probability: Array, loc: Array, scale: Array) -> Array:
    return loc - scale * np.log(-np.log(probability))


def isf(exceedance: Array, loc: Array, scale: Array) -> Array:
    return loc - scale * np.log(-np.log1p(-exceedance))


def by_lmoments(sample: Sample) -> Parameters:
    """Match the first two L-moments (Hosking 1990)."""
    mean, l_scale = sample.lmoments(2)
    scale = l_scale / np.log(2)
    return Parameters(loc=mean - np.euler_gamma * scale, scale=scale)


def by_moments(sample: Sample) -> Parameters:
    """Match the mean and the standard deviation (MIKE A.3.8)."""
    scale = sample.sd * np.sqrt(6) / np.pi
    return Parameters(loc=sample.mean - np.euler_gamma * scale, scale=scale)


def by_coefficients(sample: Sample, method: str, **options: int) -> Parameters:
    """Weighted sums of the ordered values (Lieblein 1974, equation 4)."""
    loc, scale = sample.combine(lambda n: lieblein.coefficients(n, method, **options))
    return Parameters(loc=loc, scale=scale)


def by_least_squares(sample: Sample) -> Parameters:
    """Gumbel's own line, through the variates of the positions i/(n + 1) (MIKE A.3.9)."""
    (variates,) = sample.by_rank(lambda n: -np.log(np.log((n + 1) / np.arange(1, n + 1)))[None])
    paper = Sample(variates, sample.n)
    scale = sample.sd / paper.sd
    return Parameters(loc=sample.mean - scale * paper.mean, scale=scale)


def by_likelihood(sample: Sample) -> Parameters:
    """Solve MIKE's (A.3.12) and (A.3.13). The profile is convex in the logarithm of 1/scale."""
    x = sample.padded(sample.values - sample.smallest[:, None])
    mean = sample.average(x)

    def profile(point: Array, rows: Integers) -> tuple[Array, Array, Array]:
        rate, part = np.exp(point[0]), Sample(x[rows], sample.n[rows])
        weight = np.exp(-rate[:, None] * part.values)
        total, first = part.sum(weight), weight * part.values
        centre = part.sum(first) / total
        variance = part.sum(first * part.values) / total - centre**2
        gap = rate * (mean[rows] - centre)
        value = rate * mean[rows] + np.log(total) - point[0]
        return value, (gap - 1)[None], (gap + rate**2 * variance)[None, None]

    start = -np.log(by_lmoments(sample)["scale"])
    point, _, converged = minimise(profile, start[None], tolerance=1e-13)
    scale = np.where(converged, np.exp(-point[0]), np.nan)
    offset = scale * np.log(sample.average(np.exp(-x / scale[:, None])))
    return Parameters(loc=sample.smallest - offset, scale=scale)


def _on_paper(method: str) -> Estimator:
    regression = harris.Regression("gumbel", method)
    title = harris.TITLES[method]
    return Estimator(regression.line, title, grouped=True, details=regression.details)


GUMBEL = Family(
    name="gumbel",
    title="Gumbel",
    aliases=("gumbel_r", "ev1", "ft1", "type1"),
    parameters=("loc", "scale"),
    example={"loc": 10.0, "scale": 2.0},
    logpdf=logpdf,
    cdf=cdf,
    sf=sf,
    quantile=quantile,
    isf=isf,
    mirrored=True,
    suits=("maxima", "minima"),
    reduced_variates=(reduced,),
    to_scipy=lambda loc, scale: ("gumbel_r", Parameters(loc=loc, scale=scale)),
    to_mike=lambda loc, scale: Parameters(xi=loc, alpha=scale),
    structured={
        "bayes": "the medians of the Bayesian posterior",
        "point_process": "the likelihood of the peaks as a point process (Smith 1989)",
    },
    estimators={
        "blue": Estimator(
            partial(by_coefficients, method="blue"),
            "best linear unbiased estimator (Lieblein 1974)",
        ),
        "good": Estimator(
            partial(by_coefficients, method="good"),
            "good linear unbiased estimator, from subgroups (Lieblein 1974)",
            options=("subgroup",),
            fewest=lieblein.fewest_for_good,
        ),
        "spaced": Estimator(
            partial(by_coefficients, method="spaced"),
            "optimally spaced order statistics (Lieblein 1974)",
            options=("points",),
            fewest=lieblein.fewest_for_spaced,
            shift_equivariant=False,
        ),
        "lieblein": Estimator(
            partial(by_coefficients, method="lieblein"),
            "Lieblein's (1974) rule: blue to 16 values, good to 50, spaced above",
            shift_equivariant=False,
        ),
        "blie": Estimator(
            partial(by_coefficients, method="blie"),
            "best linear invariant estimator (Mann et al. 1974)",
        ),
        "harris": _on_paper("harris"),
        "clue": _on_paper("clue"),
        "gumbel_ls": Estimator(by_least_squares, "Gumbel's (1954) least squares"),
        "ml": Estimator(by_likelihood, "maximum likelihood"),
        "lmom": Estimator(by_lmoments, "L-moments (Hosking 1990)"),
        "mom": Estimator(by_moments, "moments"),
    },
)
