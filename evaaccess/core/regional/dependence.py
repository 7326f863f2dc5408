"""How much less a pool knows than its number of values suggests, as one storm hits many sites.

The error of a pooled ratio is close to a sum, over years and sites, of a score of each value's
rank. Years are independent, so its variance is the sum of the squares of the yearly totals. That
needs no pairs of sites, and no model of how correlation falls with distance.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from evaaccess.core.arrays import Array, Mask
from evaaccess.core.parallel import Columns, in_blocks
from evaaccess.core.regional.neighbourhoods import Neighbourhood
from evaaccess.core.sample import Sample

_SQUARE, _CUBE = 0.7, 0.3
"""How the variance of a growth factor divides between Hermite polynomials of the normal score."""
_SEASONS = 47
"""Peaks are matched by their quarter of a year. Quarters this far apart share a column, which
does no harm, as they are independent."""


def dependence(
    neighbourhood: Neighbourhood,
    values: Array,
    usable: Mask,
    times: Array | None = None,
    correlation: float | None = None,
) -> tuple[Array, Array, Array]:
    """For each site's region: two design effects, and the mean correlation of the normal scores.

    A design effect is the number of values that are worth one independent value. The first holds
    for the part of an error that is linear in the normal scores, and the second for the rest, which
    is most of a ratio's. A column of `values` is one block at all sites, unless their `times` are
    given, in years. The extreme end is the upper one.
    """
    scores = in_blocks(
        lambda rows: _scores(values[rows], usable[rows], None if times is None else times[rows]),
        *values.shape,
    )
    count = neighbourhood.total(scores.pop("n").astype(float))

    def surplus(name: str) -> Array:
        """The variance of the total over that of independent sites, less 1."""
        totals = (neighbourhood.total(year.astype(float)) for year in scores[name].T)
        return sum((total**2 for total in totals), np.zeros(len(values))) / count - 1

    others = np.maximum(surplus("present"), 0)
    if correlation is not None:
        mean = np.where(count > 0, correlation, np.nan)
        return 1 + others * mean, 1 + others * _of_ratios(mean), mean
    mean = np.clip(surplus("normal") / np.maximum(others, 1e-9), 0, others > 0.01)
    # A normal copula gives the steadier estimate, but misses a dependence of the tails alone, and
    # close pairs among distant ones. The tail score sees those, if the record has such a storm.
    return 1 + others * mean, 1 + np.clip(surplus("tail"), others * _of_ratios(mean), others), mean


def _of_ratios(correlation: Array) -> Array:
    """The correlation of two sites' ratios under a normal copula (Mehler's formula)."""
    return _SQUARE * correlation**2 + _CUBE * correlation**3


def _scores(values: Array, usable: Mask, times: Array | None) -> Columns:
    order = np.argsort(values, axis=1)
    n = np.where(usable, (~np.isnan(values)).sum(axis=1), 0)
    by_rank = Sample(values, n).by_rank(_scores_of_ranks)
    if times is None:
        laid = np.empty(by_rank.shape, dtype=np.float32)
        np.put_along_axis(laid, order[None], by_rank, axis=2)
    else:
        season = (np.nan_to_num(np.take_along_axis(times, order, 1)) * 4 // 1 % _SEASONS).astype(
            int
        )
        cell = (season + _SEASONS * np.arange(len(values))[:, None]).ravel()
        sums = [np.bincount(cell, score.ravel(), len(values) * _SEASONS) for score in by_rank]
        laid = np.reshape([np.sqrt(sums[0]), *sums[1:]], (3, -1, _SEASONS)).astype(np.float32)
    present, normal, tail = laid.astype(np.float16)  # Three digits do, and a grid is large.
    return {"n": n, "present": present, "normal": normal, "tail": tail}


@lru_cache(maxsize=512)
def _scores_of_ranks(n: int) -> Array:
    """Ones, the normal scores, and the tail scores. The last two have mean 0 and variance 1."""
    if not n:
        return np.zeros((3, 0))
    z = ndtri((np.arange(n) + 0.5) / n)
    powers = np.linalg.qr(np.vander(z, 4, increasing=True))[0].T * np.sqrt(n)
    _, line, square, cube = powers * np.sign(powers[:, -1:])
    return np.array([np.ones(n), line, np.sqrt(_SQUARE) * square + np.sqrt(_CUBE) * cube])
