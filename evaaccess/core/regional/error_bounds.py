"""Hosking and Wallis's (1997, 6.4) simulation of the accuracy of a region's estimates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.request import Request, check_room
from evaaccess.core.law import Law
from evaaccess.core.regional.neighbourhoods import Neighbourhood
from evaaccess.core.regional.pooling import Pools, Sites, growth_factor, index_of
from evaaccess.core.regional.sharing import Sharing
from evaaccess.core.regional.simulation import simulated_lmoments

_FACTORS = ("lower", "upper", "rmse")
COLUMNS = ("estimate", *_FACTORS, "growth", *(f"growth_{name}" for name in _FACTORS))


@dataclass(frozen=True)
class Simulation:
    request: Request
    correlation: Array
    """That of each site's region."""
    lcv_range: float = 0
    """The true L-CVs are spread evenly over this, and dealt afresh to each simulated region."""

    def bounds(
        self,
        sharing: Sharing,
        fitted: Fitted,
        sites: Sites,
        neighbourhood: Neighbourhood,
        period: Array,
    ) -> dict[str, Array]:
        """The `COLUMNS` and "failed", each (sites, k), for block extremes."""
        exceedance, first = fitted.recurrence.exceedance(period), neighbourhood.representatives()
        level = fitted.law.level(exceedance)
        growth = growth_factor(
            sharing, fitted, sites.l1, Pools.of(sites, neighbourhood), exceedance
        )
        of_growth, of_levels = np.full((2, 3, *level.shape), np.nan)
        failed = np.zeros(level.shape)
        for site in np.unique(first[~np.isnan(level).all(axis=1)]):
            members = neighbourhood.members(site)
            members = members[sites.usable[members]]
            check_room(self.request.draws, 8 * len(members), f"{len(members):,} sites")
            own, served = first[members] == site, first == site
            shared, each, failed[served] = self._factors(
                sharing, sites.take(members), exceedance[members[own][0]], self.correlation[site]
            )
            of_growth[:, served], of_levels[:, members[own]] = shared[:, None], each[:, own]
        figures = [level, *(level * of_levels), growth, *(growth * of_growth)]
        return dict(zip(COLUMNS, figures, strict=True)) | {"failed": failed}

    def _factors(
        self, sharing: Sharing, sites: Sites, exceedance: Array, correlation: float
    ) -> tuple[Array, Array, int]:
        """What multiplies the growth curve, (3, k), and the levels, (3, sites, k); the failures."""
        request, count, seed = self.request, self.request.draws, self.request.seed
        weights, size = sites.n / sites.n.sum(), len(sites.n)
        t2, t3, t4 = np.array([sites.t2, sites.t3, sites.t4]) @ weights
        mean = 0.0 if sharing.logarithmic else float(sharing.sign)
        true_t2 = t2 + self.lcv_range * (np.linspace(-0.5, 0.5, size) if size > 1 else np.zeros(1))
        if true_t2[0] <= 0:
            raise ValueError(
                f"lcv_range must be less than twice the region's L-CV, which is {t2:.3g}."
            )
        law = sharing.matching(*np.array([[mean], [t2], [t3], [t4]]))
        l1, l2, l3, l4 = simulated_lmoments(
            sharing.family, law, sites.n.astype(int), count, seed, correlation
        )
        dealt = np.random.default_rng(seed).permuted(np.tile(np.arange(size), (count, 1)), axis=1)
        stretch = true_t2[dealt] / t2
        l1 = mean + stretch * (l1 - mean)
        pooled = np.array([stretch * l2 / sharing.unit(l1), l3 / l2, l4 / l2]) @ weights

        def growth(t2: Array, t3: Array, t4: Array) -> Array:
            law = sharing.matching(np.full(len(t2), mean), t2, t3, t4)
            params = {k: v[:, None] for k, v in sharing.working(law, np.zeros(1)).items()}
            return Law(sharing.recipe, params, np.full(1, np.nan)).level(exceedance)

        estimated, truth = growth(*pooled), growth(true_t2, np.full(size, t3), np.full(size, t4))
        index = index_of(sharing, l1, np.full(1, np.nan))
        solved = ~np.isnan(estimated).all(axis=1)
        of_growth, of_sites = np.empty((3, len(exceedance))), np.empty((3, size, len(exceedance)))
        for k in range(len(exceedance)):
            ratio = estimated[solved, k, None] / truth[dealt[solved], k]
            of_growth[:, k] = _spread(ratio.ravel(), request.tail)
            of_sites[..., k] = _spread((ratio * index[solved]).T, request.tail)
        return of_growth, of_sites, int((~solved).sum())


def _spread(ratio: Array, tail: float) -> Array:
    """From estimates over true values, along the last axis."""
    if not ratio.size:
        return np.full((3, *ratio.shape[:-1]), np.nan)
    low, high = np.quantile(ratio, [tail, 1 - tail], axis=-1)
    rmse = np.sqrt(((ratio - 1) ** 2).mean(axis=-1))
    return np.array([1 / high, np.where(low > 0, 1 / low, np.inf), rmse])
