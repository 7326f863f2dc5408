"""The higher of two peaks, which the likelihood of values in two clusters can have.

One is a bounded law over both clusters. The other is a heavy tail, whose body is the lower cluster.
Newton's method climbs whichever is nearer, so such samples are searched again from other shapes.
"""

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.likelihood.differences import Derivatives
from evaaccess.core.likelihood.interface import Likelihood
from evaaccess.core.likelihood.optimum import maximise
from evaaccess.core.sample import Sample, lmoment_weights

_FLATTEST = -0.03
"""Of the L-kurtosis of one cluster. A uniform law's is 0, and two equal points have −1/4."""
_SHAPES = (-0.7, 0.7, 1.4)
_STIFFNESS = 1e3
_LEAST_GAIN = 1e-6


def in_two_clusters(sample: Sample) -> Mask:
    """Marks samples whose likelihood may have a second peak. It errs towards marking them."""
    marked: Mask = sample.combine(_kurtosis_to_spare)[0] < 0
    return marked


def _kurtosis_to_spare(n: int) -> Array:
    _, l_scale, _, fourth = lmoment_weights(n, 4)
    weights: Array = (fourth - _FLATTEST * l_scale)[None]
    return weights


def highest_peak(likelihood: Likelihood, peak: Array, doubted: Mask, axis: int = -1) -> Array:
    """Each `peak` (size, samples), or a higher one of a `doubted` sample. θ[axis] is the shape."""
    if not doubted.any():
        return peak
    rows = np.flatnonzero(doubted)
    repeated = np.tile(rows, len(_SHAPES))
    trials = likelihood.take(repeated)
    start = drawn_to(np.repeat(_SHAPES, len(rows)), trials, peak[:, repeated], axis)
    ends, found = maximise(trials, start, 0.2, 30)
    cost = np.where(found, trials.derivatives(ends)[0], np.inf)
    best = cost.reshape(-1, len(rows)).argmin(axis=0) * len(rows) + np.arange(len(rows))
    higher = cost[best] < likelihood.take(rows).derivatives(peak[:, rows])[0] - _LEAST_GAIN
    highest = peak.copy()
    highest[:, rows[higher]] = ends[:, best[higher]]
    return highest


def drawn_to(shapes: Array, likelihood: Likelihood, start: Array, axis: int = -1) -> Array:
    """The best laws near these shapes. A penalty leads there, so no step leaves the range."""

    def penalised(part: Likelihood, trial: Array, rows: Integers) -> Derivatives:
        value, gradient, hessian = part.derivatives(trial)
        distance = trial[axis] - shapes[rows]
        gradient[axis] += _STIFFNESS * distance
        hessian[axis, axis] += _STIFFNESS
        return value + _STIFFNESS * distance**2 / 2, gradient, hessian

    return maximise(likelihood, start, most_steps=30, tolerance=0.01, evaluate=penalised)[0]
