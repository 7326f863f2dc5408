"""The bias and covariances of one site's L-moments, tabulated by simulation for each shape."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import exprel

from evaaccess.core.arrays import Array, Integers, Mask, Parameters
from evaaccess.core.distributions.kappa import logistic_lkurtosis, standard_lmoments
from evaaccess.core.distributions.pearson3 import PEARSON3
from evaaccess.core.intervals.uniforms import OrderedUniforms, knot_quantiles
from evaaccess.core.recipe import Recipe
from evaaccess.core.regional.sharing import Sharing
from evaaccess.core.sample import Sample

SHAPE, SPREAD, MEAN, KURTOSIS = range(4)
"""The errors: of t3; of log l2; of l1, over the logarithmic mean of l2 and its true value, which
keeps it close to normal in a heavy tail; and of t4. For an anchored law the first two are those of
t2 and of log l1, and the others have no use."""

KAPPAS = {"gpd3": 1, "gev": 0, "glo": -1}
"""The families that are kappa laws, with their h, in order of L-kurtosis."""

_SIZES = np.array([5, 6, 8, 10, 13, 16, 20, 25, 30, 38, 48, 60, 80, 110, 160, 250])
_SETS = 2048
_STEP = 1 / 4000
_STEPS_A_SIMULATION = 200


@dataclass(frozen=True)
class ErrorTable:
    """The last axis runs over true values of the ratio that sets the shape, in fine steps.

    Each moment is scaled by the power of the sample's size that makes it nearly constant.
    """

    ratios: Array
    laws: Parameters
    """With mean 0 and L-scale 1; or with mean 1, if anchored."""
    lkurtosis: Array
    """Known for the `KAPPAS` only."""
    bias: Array
    covariance: Array
    linear: Array
    """Each error's covariance with the mean normal score. Sites have more of this in common."""
    skewness: Array
    """Of the error in the ratio that sets the shape."""
    curvature: Array
    """How each error grows with the square of that one, in standard form."""

    def place(self, ratio: Array) -> Integers:
        """The nearest entry."""
        steps = (ratio - float(self.ratios[0] - _STEP / 2)) * (1 / _STEP)
        return steps.clip(0, len(self.ratios) - 1).astype(np.intp)


def by_size(length: Array, wanted: Mask) -> Iterator[tuple[int, Integers]]:
    """The wanted rows, grouped by the size of table that is nearest to their record length."""
    nearest = np.searchsorted(np.sqrt(_SIZES[1:] * _SIZES[:-1]), length)
    for index in np.unique(nearest[wanted]):
        yield int(_SIZES[index]), np.flatnonzero(wanted & (nearest == index))


@lru_cache(maxsize=64)
@np.errstate(all="ignore")
def error_table(distribution: str, size: int) -> ErrorTable:
    sharing = Sharing(Recipe(distribution, "lmom"))
    ratios, laws = _standard_laws(distribution)
    places = np.unique([*range(0, len(ratios), _STEPS_A_SIMULATION), len(ratios) - 1])
    uniforms, sets = (
        OrderedUniforms.drawn(size, _SETS, 0, favour_short_tails=False),
        np.arange(_SETS),
    )
    normal = Parameters(mean=np.zeros(1), sd=np.ones(1), skew=np.zeros(1))
    score = uniforms.samples(knot_quantiles(PEARSON3, normal), sets).mean(axis=1)
    rows = []
    for place in places:
        law = {name: value[place] for name, value in laws.items()}
        values = uniforms.samples(knot_quantiles(sharing.family, law), sets)
        rows.append(_moments(_errors(values, sharing.anchored), score, size))
    fine = np.array([np.interp(ratios, ratios[places], column) for column in np.transpose(rows)])
    truth = np.zeros((4, len(ratios)))
    truth[SHAPE] = ratios
    if distribution in KAPPAS:
        h = np.full(len(ratios), float(KAPPAS[distribution]))
        truth[KURTOSIS] = standard_lmoments(laws["shape"], h)[3]
    fine[:4] = size * (fine[:4] - truth)
    bias, covariance, linear, (skewness,), curvature = np.split(single(fine), [4, 20, 24, 25])
    moments = bias, covariance.reshape(4, 4, -1), linear, skewness, curvature
    return ErrorTable(ratios, laws, truth[KURTOSIS], *moments)


def _errors(ordered: Array, anchored: bool) -> Array:
    """Of samples of a standard law. The ratios are left as they are, with their true values in."""
    l1, l2, l3, l4 = Sample(ordered, np.full(len(ordered), ordered.shape[1])).lmoments(4)
    l2 = np.maximum(l2, 1e-9)
    errors = np.array([l3 / l2, np.log(l2), l1 / exprel(np.log(l2)), l4 / l2])
    if anchored:
        errors[[SHAPE, SPREAD]] = l2 / l1, np.log(l1)
    return errors


def _moments(errors: Array, score: Array, size: int) -> Array:
    """The means, and then the other moments in the order of `ErrorTable`."""
    joint = size * np.cov(errors, score)
    standard = (errors[SHAPE] - errors[SHAPE].mean()) / errors[SHAPE].std()
    skewness = np.sqrt(size) * np.mean(standard**3)
    curvature = size * np.polyfit(standard, errors.T, 2)[0]
    linear = joint[4, :4] / np.sqrt(joint[4, 4])
    return np.hstack([errors.mean(axis=1), joint[:4, :4].ravel(), linear, skewness, curvature])


@lru_cache(maxsize=32)
def _standard_laws(distribution: str) -> tuple[Array, Parameters]:
    sharing = Sharing(Recipe(distribution, "lmom"))
    ratios = np.arange(0.01, 0.9, _STEP) if sharing.anchored else np.arange(-0.8, 0.8, _STEP)
    zeros, ones = np.zeros(len(ratios)), np.ones(len(ratios))
    if sharing.anchored:
        laws = sharing.matching(ones, ratios, zeros, zeros)
    else:
        laws = sharing.matching(zeros, ones, ratios, logistic_lkurtosis(ratios))
    possible = ~np.isnan(sum(laws.values()))
    return ratios[possible], {name: value[possible] for name, value in laws.items()}


def single(array: Array) -> Array:
    """Errors need few digits, and in single precision they take half the time."""
    return array.astype(np.float32)


def tilted(covariance: Array, tilt: Array) -> list[list[Array]]:
    """The covariances with log t2 for log l2. The `tilt` is l2 / l1, or 0 for logarithms."""
    rows = [list(row) for row in covariance]
    for other in range(len(rows)):
        rows[SPREAD][other] = rows[SPREAD][other] - tilt * rows[MEAN][other]
    for row in rows:
        row[SPREAD] = row[SPREAD] - tilt * row[MEAN]
    return rows
