"""The laws that a site may have, given its pool: fiducial draws of its L-moments.

The errors of the site's own L-moments and of the pooled ratios are taken as jointly normal, but for
terms in the square of the shape's error. Each draw is undone at the shape that it implies, not at
the estimated one. A heavy tail has larger errors, so the upper bound reaches further than the
lower.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache, reduce

import numpy as np
from scipy.special import exprel, ndtri

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.distributions.kappa import logistic_lkurtosis
from evaaccess.core.estimation import parameter_names
from evaaccess.core.regional.heterogeneity import kappa_weights, true_variances
from evaaccess.core.regional.pooling import Pools, Sites
from evaaccess.core.regional.sampling_errors import (
    KAPPAS,
    KURTOSIS,
    MEAN,
    SHAPE,
    SPREAD,
    ErrorTable,
    by_size,
    error_table,
    single,
    tilted,
)
from evaaccess.core.regional.sharing import Sharing

_ITERATIONS = 4


@dataclass(frozen=True)
class Evidence:
    """What each site's fit rests on."""

    sharing: Sharing
    pools: Pools
    n: Array
    l1: Array
    l2: Array
    origin: Array
    linear_effect: Array
    design_effect: Array
    t2_variance: Array
    """Of the true ratios of the region's sites, as is the next."""
    t3_variance: Array

    @classmethod
    def of(
        cls,
        sharing: Sharing,
        sites: Sites,
        pools: Pools,
        threshold: Array,
        effects: tuple[Array, Array],
    ) -> Evidence:
        """The `effects` are the first two results of `dependence`."""
        left = true_variances(sharing, pools, effects[1])
        own = sites.n, sites.l1, sites.l2, sharing.origin(threshold)
        return cls(sharing, pools, *own, *effects, *left)

    @property
    def pool_shares(self) -> tuple[Array, Array]:
        """How much of one value's variance a pooled ratio has: of its linear part, and the rest."""
        values = self.pools.values
        return single(self.linear_effect / values), single(self.design_effect / values)

    def take(self, rows: Integers | slice) -> Evidence:
        arrays = {k: v[rows] for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, pools=self.pools.take(rows), **arrays)  # type: ignore[arg-type]


@lru_cache(maxsize=8)
def quasi_normals(count: int, seed: int) -> Array:
    """(5, count): for the four errors, and for the rate of peaks."""
    from scipy.stats.qmc import Sobol  # scipy.stats takes half a second to import.

    points = Sobol(5, bits=32, seed=seed).random_base2((count - 1).bit_length())
    normals: Array = ndtri(np.ascontiguousarray(points[:count].T) + 2.0**-33)
    return normals


def parameter_draws(evidence: Evidence, count: int, seed: int) -> Parameters:
    """The working variable's parameters, each (sites, count)."""
    sharing, pools = evidence.sharing, evidence.pools
    normals = single(quasi_normals(count, seed))
    found = {k: np.full((len(evidence.n), count), np.nan) for k in parameter_names(sharing.recipe)}
    for size, rows in by_size(pools.values / pools.sites, ~np.isnan(evidence.l2)):
        parents = np.full(len(rows), sharing.recipe.distribution)
        if sharing.recipe.distribution == "kappa":
            parents = np.take(list(KAPPAS), kappa_weights(pools.take(rows), size).argmax(axis=0))
        for parent in np.unique(parents):
            some = rows[parents == parent]
            drawn = _draws(evidence.take(some[:, None]), error_table(str(parent), size), normals)
            if len(some) == len(evidence.n):
                return drawn
            for name, value in drawn.items():
                found[name][some] = value
    return found


def _draws(evidence: Evidence, table: ErrorTable, normals: Array) -> Parameters:
    """The evidence is in columns, against which the draws broadcast."""
    sharing, pools, l1 = evidence.sharing, evidence.pools, evidence.l1
    has_h = sharing.recipe.distribution == "kappa"
    place, of_shape = _true_shapes(evidence, table, normals[SHAPE])
    count = 4 if has_h else 3
    unit = table.covariance[:count, :count].take(place, axis=-1)
    tilt = single(np.sign(l1) * pools.t2 * (not sharing.logarithmic))
    covariance = _covariance(evidence, unit, table.linear[:count].take(place, axis=-1), tilt)
    errors = _correlated(covariance, [of_shape, *normals[1:]])
    # One great storm raises the mean and the L-scale by more than a line in the shape would.
    bend = (normals[SHAPE] ** 2 - 1) * evidence.pool_shares[1]
    of_spread, of_mean = table.curvature[SPREAD : MEAN + 1].take(place, axis=-1) * bend
    errors[SPREAD] += of_spread - tilt * of_mean if sharing.pools_spread else of_spread
    errors[MEAN] += of_mean
    # L-moments are unbiased, so the logarithm of one is low by half its variance.
    log_spread = errors[SPREAD] - covariance[SPREAD][SPREAD] / 2
    if sharing.anchored:
        shift, factor = np.zeros(1), l1 * np.exp(-log_spread)
    elif not sharing.indexed:
        factor = evidence.l2 * np.exp(-log_spread)
        shift = l1 - (errors[MEAN] - covariance[MEAN][SPREAD] / 2) * factor * exprel(log_spread)
    elif sharing.logarithmic:
        factor = pools.t2 * np.exp(-log_spread)
        shift = l1 - errors[MEAN] * factor
    else:
        bias = (tilt * unit[MEAN, MEAN] - unit[SPREAD, MEAN]) * single(
            tilt * pools.sites / pools.values
        )
        ratio = tilt * np.exp(-log_spread - bias)
        shift = l1 * np.exp(ratio * (ratio * covariance[MEAN][MEAN] / 2 - errors[MEAN]))
        factor = shift * ratio
    if has_h:
        t4_bias = table.bias[KURTOSIS].take(place) * pools.sites / pools.values
        laws = _kappa_laws(evidence, table, place, errors[KURTOSIS] + t4_bias)
    else:
        laws = {name: value.take(place) for name, value in table.laws.items()}
    return sharing.working(sharing.family.rescale(laws, shift, factor), evidence.origin)


def _true_shapes(evidence: Evidence, table: ErrorTable, normal: Array) -> tuple[Integers, Array]:
    """The place in the table at which each draw of the error gives the ratio that was seen.

    Also that error in standard form, skewed by the first Cornish-Fisher term.
    """
    pools, (of_linear, of_rest) = evidence.pools, evidence.pool_shares
    seen = single(pools.t2 if evidence.sharing.anchored else pools.t3)
    of_bias, left = single(pools.sites / pools.values), single(_shape_variance(evidence))
    place, bend = table.place(seen), np.sqrt(of_rest) * ((normal**2 - 1) / 6)
    for _ in range(_ITERATIONS):
        error = normal + table.skewness.take(place) * bend
        variance = table.covariance[SHAPE, SHAPE].take(place) * of_rest + left
        variance += table.linear[SHAPE].take(place) ** 2 * (of_linear - of_rest)
        bias = table.bias[SHAPE].take(place) * of_bias
        place = table.place(seen - bias - np.sqrt(variance) * error)
    return place, error


def _shape_variance(evidence: Evidence) -> Array:
    return evidence.t2_variance if evidence.sharing.anchored else evidence.t3_variance


def _covariance(evidence: Evidence, unit: Array, linear: Array, tilt: Array) -> list[list[Array]]:
    """The lower triangle. A site shares with its pool the part of its error that the pool has."""
    pools_spread, of_site = evidence.sharing.pools_spread, single(1 / evidence.n)
    pooled = (True, pools_spread, False, True)
    of_linear, of_rest = ((of_site, np.minimum(of_site, x), x) for x in evidence.pool_shares)
    rows = tilted(unit, tilt) if pools_spread else unit
    if pools_spread:
        linear[SPREAD] -= tilt * linear[MEAN]

    def entry(i: int, j: int) -> Array:
        kind = pooled[i] + pooled[j]
        found: Array = rows[i][j] * of_rest[kind]
        return found + linear[i] * linear[j] * (of_linear[kind] - of_rest[kind]) if kind else found

    found = [[entry(i, j) for j in range(i + 1)] for i in range(len(unit))]
    found[SHAPE][SHAPE] += single(_shape_variance(evidence))
    if pools_spread:
        found[SPREAD][SPREAD] += single(evidence.t2_variance / evidence.pools.t2**2)
    return found


def _correlated(covariance: list[list[Array]], normals: list[Array]) -> list[Array]:
    """By Cholesky's method, entry by entry: each draw of each site has a matrix of its own."""
    factor: list[list[Array]] = []
    for i, given in enumerate(covariance):
        row: list[Array] = []
        factor.append(row)
        for j, entry in enumerate(given):
            for k in range(j):
                entry = entry - row[k] * factor[j][k]
            row.append(np.sqrt(np.maximum(entry, 1e-20)) if i == j else entry / factor[j][j])
    return [reduce(np.add, map(np.multiply, row, normals)) for row in factor]


def _kappa_laws(evidence: Evidence, table: ErrorTable, place: Integers, error: Array) -> Parameters:
    """As in Hosking and Wallis's simulations, one above the generalised logistic becomes that."""
    t3 = table.ratios[place]
    t4 = np.minimum(evidence.pools.t4 - error, logistic_lkurtosis(t3) - 1e-6)
    laws = evidence.sharing.matching(np.zeros(t3.size), np.ones(t3.size), t3.ravel(), t4.ravel())
    return {name: value.reshape(t3.shape) for name, value in laws.items()}
