"""Fit a batch of censored records: set the low outliers aside, screen, estimate and judge."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.bulletin17c.study import outlier_figures, outlier_limits
from evaaccess.core.censoring.screening import contradictory, judged, screened
from evaaccess.core.censoring.years import CensoredYears
from evaaccess.core.estimation import parameter_names
from evaaccess.core.parallel import in_blocks
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

Estimator = Callable[[CensoredYears, Integers, Array, Array], Parameters]
"""From records, their rows in the batch, and the `outlier_limits`: parameters and figures."""


def estimate(
    recipe: Recipe,
    years: CensoredYears,
    low_outliers: Array,
    estimator: Estimator,
    figures: tuple[str, ...] = (),
) -> dict[str, NDArray[Any]]:
    """The parameters, the estimator's `figures`, those of the low outliers, "status" and "n"."""
    names = parameter_names(recipe)

    def fit_block(block: slice) -> dict[str, NDArray[Any]]:
        places = np.arange(len(years))[block]
        part = years.take(places).packed()
        cut, kept = outlier_limits(part, low_outliers[block])
        recoded = part.censored_below(cut, kept)
        status = np.where(contradictory(part), Status.INVALID, screened(recipe, recoded))
        if not np.isneginf(low_outliers).all():
            status[(part.upper < 0).any(axis=1)] = Status.INVALID
        result = {name: np.full(len(part), np.nan) for name in (*names, *figures)}
        if len(rows := np.flatnonzero(status == Status.OK)):
            found = estimator(part.take(rows), places[rows], cut[rows], kept[rows])
            status[rows] = judged(recipe, recoded.take(rows), {k: found[k] for k in names})
            for name, value in result.items():
                value[rows] = found[name]
        return result | outlier_figures(part, cut, kept) | {"status": status, "n": part.n}

    return in_blocks(fit_block, len(years), 3 * years.lower.shape[1])
