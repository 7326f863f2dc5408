"""How far the sites of a region differ beyond chance, from tables, so that a grid can afford it."""

from __future__ import annotations

import numpy as np

from evaaccess.core.arrays import Array
from evaaccess.core.regional.pooling import Pools
from evaaccess.core.regional.sampling_errors import (
    KAPPAS,
    SHAPE,
    SPREAD,
    by_size,
    error_table,
    tilted,
)
from evaaccess.core.regional.sharing import Sharing

_STANDARD_ERRORS = 1.5


def approximate_h1(sharing: Sharing, pools: Pools) -> Array:
    """Close to Hosking and Wallis's H1. Where the shape alone is shared, the same for `t3`."""
    of_t2, of_t3 = chance_variances(sharing, pools)
    seen, chance = (pools.t2_variance, of_t2) if sharing.indexed else (pools.t3_variance, of_t3)
    freedom = np.where(pools.sites > 1, pools.sites - 1, np.nan)
    # The mean and the standard deviation of a χ variable over the root of its degrees of freedom.
    ratio = np.sqrt(seen * pools.values / (chance * freedom))
    h1: Array = (ratio - 1 + 1 / (4 * freedom)) * np.sqrt(2 * freedom)
    return h1


def true_variances(sharing: Sharing, pools: Pools, design_effect: Array) -> tuple[Array, Array]:
    """Of the sites' true `t2` and `t3` about the region's: what is seen, less what chance gives.

    Correlated sites differ less by chance. What does not stand out from the noise counts for
    nothing, or that noise would widen the intervals of every homogeneous region. What stands out
    far counts in full: this is Breiman's (1995) garrote.
    """
    apart = np.maximum(pools.sites - design_effect, 0) / pools.values
    chance = chance_variances(sharing, pools) * apart
    excess = np.maximum([pools.t2_variance, pools.t3_variance] - chance, 1e-30)
    noise = _STANDARD_ERRORS * chance * np.sqrt(2 / np.maximum(pools.sites - 1, 1))
    of_t2, of_t3 = np.maximum(excess - noise**2 / excess, 0)
    return of_t2, of_t3


def chance_variances(sharing: Sharing, pools: Pools) -> Array:
    """Of one site's `t2` and `t3`, times its record length, in the region's kappa law."""
    found = np.full((2, len(pools.sites)), np.nan)
    sign = 0 if sharing.logarithmic else sharing.sign
    for size, rows in by_size(pools.values / pools.sites, pools.sites > 0):
        pool, found[:, rows] = pools.take(rows), 0
        for name, weight in zip(KAPPAS, kappa_weights(pool, size), strict=True):
            table = error_table(name, size)
            covariance = tilted(table.covariance[:3, :3, table.place(pool.t3)], sign * pool.t2)
            found[0, rows] += weight * covariance[SPREAD][SPREAD] * pool.t2**2
            found[1, rows] += weight * covariance[SHAPE][SHAPE]
    return found


def kappa_weights(pools: Pools, size: int) -> Array:
    """Weights of the `KAPPAS` that interpolate to each region's L-kurtosis."""
    tables = [error_table(name, size) for name in KAPPAS]
    low, middle, high = (table.lkurtosis[table.place(pools.t3)] for table in tables)
    below = np.clip((middle - pools.t4) / np.maximum(middle - low, 1e-3), 0, 1)
    above = np.clip((pools.t4 - middle) / np.maximum(high - middle, 1e-3), 0, 1)
    return np.array([below, 1 - below - above, above])
