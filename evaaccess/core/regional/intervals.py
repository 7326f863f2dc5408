"""A site's intervals: percentiles over the laws that its pool leaves possible."""

from __future__ import annotations

from functools import partial

import numpy as np
from scipy.special import gammaincinv, ndtr

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.estimands import Bounds, Estimand, Progress, tracked
from evaaccess.core.intervals.percentiles import percentiles
from evaaccess.core.intervals.request import Request
from evaaccess.core.parallel import Columns, in_blocks
from evaaccess.core.predictive import Draws
from evaaccess.core.regional.draws import Evidence, parameter_draws, quasi_normals

_SITES_A_REPORT = 5000


def bounds(
    estimand: Estimand, evidence: Evidence, request: Request, progress: Progress | None = None
) -> Bounds:
    estimand, count = estimand.without_values(), request.draws
    estimate = estimand.estimate()
    found = {name: np.full(estimand.shape, np.nan) for name in ("lower", "upper", "failed")}
    wanted = np.flatnonzero(~np.isnan(estimate).all(axis=1))

    def of_sites(rows: Integers, some: slice) -> Columns:
        sites = rows[some]
        part = estimand.take(sites)
        params = parameter_draws(evidence.take(sites), count, request.seed)
        rate = rate_draws(part.fitted.n, count, request.seed).T if part.fitted.recipe.peaks else 1.0
        statistic = part.statistic({name: value.T for name, value in params.items()}, rate)
        statistic = np.ascontiguousarray(np.moveaxis(statistic, 0, -1))
        lower, upper = map(part.shown, percentiles(statistic, request.tail))
        return {"lower": lower, "upper": upper, "failed": np.isnan(statistic).sum(axis=-1)}

    for block in tracked(len(wanted), _SITES_A_REPORT, progress or (lambda fraction: None)):
        rows = wanted[block]
        width = count * max(estimand.shape[1], 8)
        parts = in_blocks(partial(of_sites, rows), len(rows), width)
        for name, value in parts.items():
            found[name][rows] = np.where(np.isnan(estimate[rows]), np.nan, value)
    return found | {"estimate": estimate}


def equal_draws(fitted: Fitted, evidence: Evidence, count: int, seed: int) -> Draws:
    """`count` of them, or the next power of two."""
    count = 1 << (count - 1).bit_length()
    rates = rate_draws(fitted.n, count, seed) if fitted.recipe.peaks else 1.0
    weights = np.where(np.isnan(sum(fitted.law.params.values())), 0.0, 1.0)
    return Draws.of(fitted, parameter_draws(evidence, count, seed), weights, rates)


def rate_draws(n: Integers, count: int, seed: int) -> Array:
    """(sites, count): the true rate of peaks over the estimated one, under Jeffreys's prior."""
    lengths, inverse = np.unique(n, return_inverse=True)
    counts: Array = gammaincinv(lengths[:, None] + 0.5, ndtr(quasi_normals(count, seed)[4]))
    return counts[inverse] / n[:, None]
