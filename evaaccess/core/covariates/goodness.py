"""Goodness of fit with covariates."""

import numpy as np

from evaaccess.core.arrays import Array
from evaaccess.core.covariates.trend import Trend
from evaaccess.core.goodness import ROWS, goodness_of_fit
from evaaccess.core.order_statistics.positions import Positions


def goodness_of_trend(trend: Trend, positions: Positions) -> dict[str, Array]:
    """Judge the observations as carried to their mean covariates, and count every parameter."""
    fitted, n = trend.fitted, trend.fitted.n
    present = ~np.isnan(fitted.values)[:, None]
    middle = np.where(present, trend.covariates, 0).sum(axis=2) / n[:, None]
    table = goodness_of_fit(trend.sample_at(middle), positions=positions)
    count, loglik = len(fitted.recipe.family.estimated) + trend.terms.slopes, trend.loglik()
    spare = np.where(n > count + 1, n - count - 1, np.nan)
    penalties: dict[str, Array | int] = {
        "aic": 2 * count,
        "aicc": 2 * count * n / spare,
        "bic": count * np.log(n),
    }
    table["statistic"][:, ROWS.index("loglik")] = loglik
    for name, penalty in penalties.items():
        table["statistic"][:, ROWS.index(name)] = penalty - 2 * loglik
    # The table's degrees of freedom do not allow for slopes.
    table["p_value"][:, ROWS.index("chi2")] = np.nan
    table["statistic"][:, ROWS.index("chi2_df")] = np.nan
    return table
