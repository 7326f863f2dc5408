"""Moments of the standard Pearson III distribution over an interval."""

import numpy as np

from evaaccess.core.arrays import Array
from evaaccess.core.distributions import standard_pearson

_FAR = 1e4


def partial_moments(lower: Array, upper: Array, skew: Array, order: int) -> tuple[Array, Array]:
    """The integrals of z⁰ … z^order times the density f, on a first axis; and f at the two ends.

    As ((1 + z·skew/2) f)′ = −z f, integration by parts gives each from the two before it. Unlike
    sums of incomplete gamma functions, that keeps its digits as the skew passes through zero.
    """
    lower, upper, skew = np.broadcast_arrays(lower, upper, skew)
    ends = np.array([lower, upper]).clip(-_FAR, _FAR)
    side = np.where(ends > 0, 1.0, -1.0)
    tail, density = np.zeros((2, *ends.shape))
    near = np.abs(ends) < _FAR
    z, mirrored = np.abs(ends[near]), (side * skew)[near]
    tail[near] = standard_pearson.sf(z, mirrored)
    density[near] = np.exp(standard_pearson.logpdf(z, mirrored))
    density[np.isinf(density)] = 0
    edge = (1 + ends * skew / 2) * density
    mass = (side[1] - side[0]) / 2 + (side[0] * tail[0] - side[1] * tail[1])
    moments = [mass, edge[0] - edge[1]]
    for k in range(1, order):
        edge = edge * ends
        moments.append(k * (moments[k - 1] + skew / 2 * moments[k]) + (edge[0] - edge[1]))
    return np.array(moments), density


def conditional_moments(lower: Array, upper: Array, skew: Array) -> Array:
    """The expectations of z, z² and z³, given that z lies in the interval.

    An interval that the distribution cannot reach counts as its end nearest the mean.
    """
    moments, _ = partial_moments(lower, upper, skew, 3)
    nearest = np.clip(0, lower, upper)
    reached = (moments[0] > 1e-280) & (upper - lower > 1e-7)
    return np.where(reached, moments[1:] / moments[0], [nearest, nearest**2, nearest**3])
