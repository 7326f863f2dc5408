"""The multiple Grubbs-Beck test for potentially influential low floods (Cohn and others 2013)."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.censoring.years import CensoredYears

OUTWARD, INWARD = 0.005, 0.10
"""The levels of the sweeps: outward from the median, and inward from the smallest flood."""
FEWEST = 10

_LOG_OF_ZERO = -88.0
_NORMAL_FROM = 20
"""Past these degrees of freedom PeakFQ approximates the noncentral t, which can change a count."""


def tested_flows(years: CensoredYears) -> Array:
    """The sample of the test, ascending and then NaN: the exact peaks of the systematic record.

    A gauged interval joins them at its upper bound, if that is below them all.
    """
    exact = years.gauged & years.exact
    smallest = np.where(exact, years.upper, np.inf).min(axis=1, keepdims=True, initial=np.inf)
    joins = years.gauged & (years.upper <= smallest) & np.isfinite(years.upper)
    return np.sort(np.where(exact | joins, years.upper, np.nan), axis=1)


def low_outlier_limits(flows: Array) -> tuple[Array, Array]:
    """The cut below which a flood is a low outlier, and the least flood that is kept; or zeros.

    The two differ only where half the years are dry, and one Grubbs-Beck test is made of the rest.
    """
    size, zeros = (flows >= 0).sum(axis=1), (flows == 0).sum(axis=1)
    tested, dry = size >= FEWEST, zeros >= size // 2
    p = p_values(np.where((tested & ~dry)[:, None], flows, np.nan), only_to_decide=True)
    ranks = np.arange(1, p.shape[1] + 1)
    outward = np.where(p < OUTWARD, ranks, 0).max(axis=1, initial=0)
    inward = np.logical_and.accumulate(p < INWARD, axis=1).sum(axis=1)
    single = np.where(tested & dry, _single_test(flows), np.nan)
    count = np.max([outward, inward, zeros, (flows < single[:, None]).sum(axis=1)], axis=0)
    kept = flows[np.arange(len(flows)), np.minimum(count, flows.shape[1] - 1)]
    kept = np.where((count > 0) & (count < size), kept, 0)
    return np.where(single > 0, single, kept), kept


def p_values(flows: Array, only_to_decide: bool = False) -> Array:
    """(samples, width // 2): the chance that a normal sample has so low a value at each rank.

    With `only_to_decide`, those far from both levels of the test are left approximate.
    """
    size = (flows >= 0).sum(axis=1)
    found = np.full((len(flows), flows.shape[1] // 2), np.nan)
    for n in np.unique(size[size >= FEWEST]).tolist():
        rows = size == n
        found[rows, : n // 2] = _p_values(_statistics(flows[rows, :n]), _nodes(n), only_to_decide)
    return found


def _single_test(flows: Array) -> Array:
    """The 10% critical flow of Grubbs and Beck (1972), by the formula of Pilon and others."""
    positive = flows > 0
    logs, n = np.log10(np.where(positive, flows, 1)), positive.sum(axis=1)
    mean = logs.sum(axis=1) / n
    sd = np.sqrt((positive * (logs - mean[:, None]) ** 2).sum(axis=1) / (n - 1))
    cut: Array = 10 ** (mean - sd * (-0.9043 + 3.345 * np.sqrt(np.log10(n)) - 0.4046 * np.log10(n)))
    return np.where(sd > 1e-12, cut, np.nan)


def _statistics(flows: Array) -> Array:
    """Each of the lower half, less the mean of all that are larger, over their deviation."""
    n = flows.shape[1]
    x = np.where(flows > 0, np.log10(np.where(flows > 0, flows, 1)), _LOG_OF_ZERO)
    x = x - x[:, -1:]
    larger = n - np.arange(1, n // 2 + 1)
    total, squares = (np.cumsum(x[:, ::-1] ** power, axis=1)[:, larger - 1] for power in (1, 2))
    mean = total / larger
    statistic: Array = (x[:, : n // 2] - mean) / np.sqrt((squares - total * mean) / (larger - 1))
    return statistic.clip(-1e6)


class _Nodes(NamedTuple):
    """(ranks, nodes): a quadrature over the order statistic, and the noncentral t given it."""

    weight: Array
    freedom: Array
    noncentrality: Array
    slope: Array
    stretch: Array


def _p_values(statistic: Array, nodes: _Nodes, only_to_decide: bool) -> Array:
    t = -(statistic[..., None] + nodes.slope) * nodes.stretch
    spread = np.sqrt(1 + t * t / (2 * nodes.freedom))
    beyond = special.ndtr((nodes.noncentrality - t * (1 - 0.25 / nodes.freedom)) / spread)
    exact: Mask = np.broadcast_to((nodes.freedom <= _NORMAL_FROM) & (nodes.weight > 1e-9), t.shape)
    if only_to_decide:
        rough = np.vecdot(beyond, nodes.weight)[..., None]
        exact = exact & ((rough < 8 * OUTWARD) | (np.abs(rough - INWARD) < 0.04))
    freedom, noncentrality = (np.broadcast_to(part, t.shape)[exact] for part in nodes[1:3])
    found = 1 - special.nctdtr(freedom, noncentrality, t[exact])
    beyond[exact] = np.where(np.isnan(found), beyond[exact], found)  # It gives up far in a tail.
    p: Array = np.vecdot(beyond, nodes.weight)
    return p


@lru_cache(maxsize=256)
def _nodes(n: int) -> _Nodes:
    """Gauss-Legendre panels, with edges also where the approximation sets in."""
    rank = np.arange(1, n // 2 + 1)[:, None]
    k = n - rank
    first = special.ndtri(special.betaincinv(rank, k + 1, 1e-8))
    last = -special.ndtri(special.betaincinv(k + 1, rank, 1e-8))
    even = first + (last - first) * np.linspace(0, 1, 5 + int(np.sqrt(n) / 3))
    edges = np.sort(np.hstack([even, _switches(first, last, k)]), axis=1)
    points, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(edges)[..., None] / 2
    z = (edges[:, :-1, None] + half * (1 + points)).reshape(len(k), -1)
    density = (rank - 1) * special.log_ndtr(z) + k * special.log_ndtr(-z) - z * z / 2
    weight = (half * weights).reshape(z.shape) * np.exp(density - density.max(1, keepdims=True))
    mean, variance, third, fourth = _truncated_normal(z)
    shape = _freedom(variance, fourth, k) / 2
    sd = np.sqrt(variance / shape) * special.poch(shape, 0.5)
    covariance = third / (2 * sd * np.sqrt(k * (k - 1)))
    slope = covariance / (variance - sd**2)
    residual = np.sqrt(variance / k - slope * covariance)
    noncentrality, stretch = (mean - slope * sd - z) / residual, np.sqrt(variance) / residual
    return _Nodes(weight / weight.sum(1, keepdims=True), 2 * shape, noncentrality, slope, stretch)


def _switches(first: Array, last: Array, k: Integers) -> Array:
    """(ranks, 2): where the degrees of freedom rise past `_NORMAL_FROM`, and fall below it."""
    z = np.linspace(-7, 4, 1101)
    _, variance, _, fourth = _truncated_normal(z)
    # Solved for k, ν = 20 is a quadratic.
    ratio = fourth / variance**2 - 1
    b = 1 + _NORMAL_FROM * ratio / 2
    needed = (b + np.sqrt(b * b + 2 * _NORMAL_FROM * (2 - ratio))) / 2
    turn = needed.argmin()
    rises, falls = (
        np.interp(k, needed[turn::-1], z[turn::-1]),
        np.interp(k, needed[turn:], z[turn:]),
    )
    return np.hstack([rises, falls]).clip(first, last)


def _freedom(variance: Array, fourth: Array, k: Integers) -> Array:
    """Of the χ² that matches the variance of k such values."""
    return 2 / ((fourth / variance**2 - 1) / k + 2 / (k * (k - 1)))


def _truncated_normal(z: Array) -> tuple[Array, Array, Array, Array]:
    """The mean and the central moments of a standard normal variable that exceeds z."""
    mean = np.exp(-z * z / 2 - special.log_ndtr(-z)) / np.sqrt(2 * np.pi)
    second, third, fourth = 1 + z * mean, (2 + z * z) * mean, 3 + (3 * z + z**3) * mean
    return (
        mean,
        second - mean**2,
        third - 3 * mean * second + 2 * mean**3,
        fourth - 4 * mean * third + 6 * mean**2 * second - 3 * mean**4,
    )
