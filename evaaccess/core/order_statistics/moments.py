"""Exact means and standard deviations of the reduced variate, rank by rank (Harris 1996)."""

import numpy as np

from evaaccess.core.arguments import plain, whole_number
from evaaccess.core.arrays import Array
from evaaccess.core.order_statistics.clue import clue_moments
from evaaccess.core.order_statistics.papers import Paper, paper_named

# In units of the spread of a rank's log-odds, whose tails are long only near the sample's ends.
_NODES_NEAR_ENDS = np.arange(-36, 36.1, 0.25)
_NODES_INSIDE = np.arange(-9, 9.1, 0.6)
_END_RANKS = 100
_BLOCK = 2_000


def order_moments(n: int, distribution: str = "gumbel", method: str = "exact") -> Array:
    """The mean and the standard deviation of each of n ascending reduced variates: (2, n).

    >>> order_moments(3, "exponential")[0] * 6
    array([ 2.,  5., 11.])
    """
    moments = {"exact": rank_moments, "clue": clue_moments}.get(plain(method))
    if moments is None:
        raise ValueError(f'method must be "exact" or "clue", not {method!r}.')
    n = whole_number("n", n, least=1 if moments is rank_moments else 2)
    return moments(np.arange(1.0, n + 1), np.full(n, float(n)), paper_named(distribution))


def rank_moments(rank: Array, n: Array, paper: Paper) -> Array:
    """The same for any ranks, whole or not, each with its own n. Good to about 1e-11."""
    moments = np.empty((2, len(rank)))
    from_top = n + 1 - rank
    near_end = np.minimum(rank, from_top) < _END_RANKS
    for chosen, nodes in ((near_end, _NODES_NEAR_ENDS), (~near_end, _NODES_INSIDE)):
        index = np.flatnonzero(chosen)
        for start in range(0, len(index), _BLOCK):
            block = index[start : start + _BLOCK]
            moments[:, block] = _integrate(rank[block, None], from_top[block, None], nodes, paper)
    return moments


def _integrate(a: Array, b: Array, nodes: Array, paper: Paper) -> tuple[Array, Array]:
    """Harris's (6.2) and (7.2) over the log-odds, where the trapezium rule converges at once."""
    step = nodes * np.sqrt(1 / a + 1 / b)
    weight = np.exp(a * step - (a + b) * np.log1p(a / (a + b) * np.expm1(step)))
    weight /= weight.sum(axis=1, keepdims=True)
    y = paper.variate(np.log(a / b) + step)
    mean = (weight * y).sum(axis=1)
    return mean, np.sqrt((weight * (y - mean[:, None]) ** 2).sum(axis=1))
