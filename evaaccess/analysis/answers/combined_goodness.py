"""Goodness of fit of a combination, which belongs to no family."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from evaaccess.analysis.batching import Batch
from evaaccess.analysis.fit.structures import Combined
from evaaccess.core.arrays import Parameters
from evaaccess.core.fitted import Fitted
from evaaccess.core.goodness import ROWS
from evaaccess.core.recipe import Recipe

_FREE_OF_THE_FAMILY = ("ks", "ks_modified", "ad")


def of_combination(
    structure: Combined, judge: Callable[[Fitted], Batch], fitted: Fitted, batch: Batch
) -> Batch:
    """The tests that read only each value's probability, which a standard Gumbel law keeps."""
    variates = -np.log(-np.log(structure.law(fitted, batch).law.cdf(fitted.values)))
    params = Parameters(loc=np.zeros(len(fitted)), scale=np.ones(len(fitted)))
    standard = replace(fitted, recipe=Recipe("gumbel", "ml"), params=params, values=variates)
    found = judge(replace(standard, threshold=np.full(len(fitted), np.nan)))
    kept = np.isin(ROWS, _FREE_OF_THE_FAMILY)
    table = {name: np.where(kept, column, np.nan) for name, column in found.items()}
    table["statistic"][:, ROWS.index("loglik")] = structure.loglik(fitted, batch)
    return table
