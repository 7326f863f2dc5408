"""Hosking and Wallis's (1997) measures of discordancy, heterogeneity and goodness of fit."""

from __future__ import annotations

import numpy as np
from scipy.special import fdtri

from evaaccess.core import lmoment_ratios
from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.distributions import kappa
from evaaccess.core.recipe import Recipe
from evaaccess.core.regional.neighbourhoods import Groups, Neighbourhood
from evaaccess.core.regional.pooling import Sites
from evaaccess.core.regional.sharing import Sharing
from evaaccess.core.regional.simulation import simulated_lmoments

CANDIDATES = ("glo", "gev", "gno", "pearson3", "gpd3")
TESTS = (
    *("sites", "values", "t2", "t3", "t4", "H1", "H2", "H3"),
    *(f"Z_{name}" for name in CANDIDATES),
    *("discordant", "critical_discordancy"),
)
FEWEST_FOR_DISCORDANCY = 5


def discordancy(sites: Sites, neighbourhood: Neighbourhood, with_t2: bool = True) -> Array:
    """Each site's squared Mahalanobis distance in its region, scaled to a mean of 1 (their 3.3)."""
    ratios = np.array([sites.t2, sites.t3, sites.t4][not with_t2 :])
    known = np.nan_to_num(ratios)
    count = neighbourhood.total(sites.usable.astype(float))
    means = np.array([neighbourhood.total(ratio) for ratio in known]) / count
    products = np.array([[neighbourhood.total(a * b) for a in known] for b in known])
    scatter = (products - count * means * means[:, None]).T
    rows = np.flatnonzero(sites.usable & (count >= FEWEST_FOR_DISCORDANCY))
    offsets, found = (ratios - means).T[rows], np.full(len(count), np.nan)
    inverse = np.linalg.pinv(scatter[rows], rcond=1e-10, hermitian=True)
    found[rows] = np.einsum("si,sij,sj->s", offsets, inverse, offsets) * count[rows] / len(ratios)
    return found


def critical_discordancy(count: Array, ratios: int = 3) -> Array:
    """Above this a site is discordant: their Table 3.1, a Bonferroni test at 10%, or else 3."""
    count = np.where(count >= FEWEST_FOR_DISCORDANCY, count, np.nan)
    f = fdtri(ratios, count - ratios - 1, 1 - 0.1 / count)
    critical: Array = np.minimum((count - 1) * f / (count - ratios - 1 + ratios * f), 3)
    return critical


def regional_tests(sharing: Sharing, sites: Sites, count: int, seed: int) -> Array:
    """The `TESTS` of one region, from `count` simulated ones (their 4.3.3 and 5.2.3)."""
    weights = sites.n / sites.n.sum()
    seen = np.array([sites.t2, sites.t3, sites.t4])
    t2, t3, t4 = seen @ weights
    law = parent_kappa(t3, t4)
    l1, l2, l3, l4 = simulated_lmoments(kappa.KAPPA, law, sites.n.astype(int), count, seed)
    simulated = np.array([t2 * l2 / (1 + sharing.sign * t2 * l1), l3 / l2, l4 / l2])
    chance = dispersions(simulated, weights)
    h = (dispersions(seen, weights) - chance.mean(axis=1)) / chance.std(axis=1, ddof=1)
    pooled = simulated[2] @ weights
    z = (candidate_lkurtoses(t3) - t4 + (pooled.mean() - t4)) / pooled.std(ddof=1)
    h = h if len(weights) > 1 else np.full(3, np.nan)
    critical = critical_discordancy(np.array(len(weights)), 2 + sharing.indexed)
    distances = discordancy(sites, Groups(np.zeros(len(weights), int)), sharing.indexed)
    size = len(weights), sites.n.sum()
    return np.array([*size, t2, sharing.sign * t3, t4, *h, *z, sum(distances > critical), critical])


def dispersions(ratios: Array, weights: Array) -> Array:
    """V1 to V3, from `t2`, `t3` and `t4` with the sites along the last axis."""
    t2, t3, t4 = (ratios - (ratios @ weights)[..., None]) ** 2
    return np.array([np.sqrt(t2 @ weights), np.sqrt(t2 + t3) @ weights, np.sqrt(t3 + t4) @ weights])


def parent_kappa(t3: float, t4: float) -> Parameters:
    """With mean 0 and L-scale 1. Above the generalised logistic, where there is none, that."""
    standard = np.array([[0.0], [1.0], [t3], [t4]])
    if t4 < kappa.logistic_lkurtosis(standard[2]):
        return kappa.with_lmoments(*standard)
    return Sharing(Recipe("glo", "lmom")).matching(*standard) | {"h": -np.ones(1)}


def candidate_lkurtoses(t3: float) -> Array:
    """The τ4 that each of the `CANDIDATES` has at this τ3."""
    skew = np.array([t3])
    standard = np.zeros(1), np.ones(1), skew, kappa.logistic_lkurtosis(skew)
    laws = {name: Sharing(Recipe(name, "lmom")).matching(*standard) for name in CANDIDATES}
    return np.array([lmoment_ratios.ratios(name, **law)[1][0] for name, law in laws.items()])
