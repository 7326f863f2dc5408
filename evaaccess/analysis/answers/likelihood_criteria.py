"""Goodness of fit where some years have no exact value, or a probability of their own."""

from collections.abc import Callable

import numpy as np

from evaaccess.analysis.batching import Batch
from evaaccess.analysis.fit.structures import Structure
from evaaccess.core.fitted import Fitted
from evaaccess.core.goodness import ROWS
from evaaccess.core.zero_inflation import ZeroInflatedFitted


def by_likelihood(
    structure: Structure, judge: Callable[[Fitted], Batch], fitted: Fitted, batch: Batch
) -> Batch:
    """The likelihood's criteria are of all the years. The others judge the positive values of a
    zero-inflated fit, and are NaN for a censored one."""
    law, size, n = structure.law(fitted, batch), len(fitted.recipe.family.estimated), fitted.n
    if isinstance(law, ZeroInflatedFitted):
        found, size = judge(law.rest), size + 1
    else:
        found = {name: np.full((len(n), len(ROWS)), np.nan) for name in ("statistic", "p_value")}
    deviance = -2 * structure.loglik(fitted, batch)
    criteria = {
        "loglik": -deviance / 2,
        "aic": deviance + 2 * size,
        "aicc": deviance + 2 * size * n / np.where(n > size + 1, n - size - 1, np.nan),
        "bic": deviance + size * np.log(n),
    }
    for name, value in criteria.items():
        found["statistic"][:, ROWS.index(name)] = value
    return found
