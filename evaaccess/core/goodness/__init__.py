"""Goodness of fit: the statistics of MIKE's chapter 6 and a few more, with their p-values."""

import numpy as np

from evaaccess.core.arguments import MOST_SAMPLES, whole_number
from evaaccess.core.arrays import Array
from evaaccess.core.fitted import Fitted
from evaaccess.core.goodness import p_values
from evaaccess.core.goodness.comparison import Comparison
from evaaccess.core.goodness.simulation import SIMULATED, simulated_p_values
from evaaccess.core.order_statistics.positions import Positions, checked
from evaaccess.core.parallel import in_blocks
from evaaccess.core.status import Status

__all__ = ["ROWS", "SIMULATED", "goodness_of_fit"]

ROWS = (
    "chi2",
    "ks",
    "slsc",
    "slsc2",
    "slsc3",
    "ppcc",
    "ppcc2",
    "loglik",
    "ad",
    "aic",
    "aicc",
    "bic",
    "ks_modified",
    "chi2_classes",
    "chi2_df",
)


def goodness_of_fit(
    fitted: Fitted, *, positions: Positions = "median", samples: int = 0, seed: int = 0
) -> dict[str, Array]:
    """The `statistic` and `p_value` of each of the `ROWS`: (samples, rows), NaN where undefined.

    The tables of `ks` and `ad` are for known parameters, so their p-values are too kind. Given
    `samples`, those of the `SIMULATED` rows come from refitting that many simulated samples.
    A frequency table has no p-values: all these tests would reject its rounding.
    """
    positions, samples = checked(positions), whole_number("samples", samples, 0, MOST_SAMPLES)
    if samples and fitted.frequencies is not None:
        raise ValueError(
            "Simulated p-values are for values without ties, which a frequency table is not. "
            "Leave out samples=."
        )
    rows = np.flatnonzero(fitted.status <= Status.FALLBACK)
    result = {name: np.full((len(fitted), len(ROWS)), np.nan) for name in ("statistic", "p_value")}
    if len(rows):
        found = in_blocks(
            lambda block: _judge(fitted.take(rows[block]), positions),
            len(rows),
            fitted.values.shape[1],
        )
        for name, table in result.items():
            table[rows] = found[name]
    if len(rows) and samples:
        cells = rows[:, None], [ROWS.index(name) for name in SIMULATED]
        observed, seed = result["statistic"][cells], whole_number("seed", seed, least=0)
        result["p_value"][cells] = simulated_p_values(
            fitted.take(rows), observed, positions, samples, seed
        )
    return result


def _judge(fitted: Fitted, positions: Positions) -> dict[str, Array]:
    compared = Comparison.of(fitted, positions)
    variates = compared.recipe.family.reduced_variates
    estimated, nothing = len(fitted.recipe.family.estimated), np.full(len(fitted), np.nan)
    statistic = {
        "chi2": compared.chi_squared(),
        "ks": compared.kolmogorov_smirnov(),
        "ad": compared.anderson_darling(),
        "ppcc": compared.correlation(),
        "ppcc2": compared.reduced_correlation(variates[0]) if variates else nothing,
        **dict(
            zip(("slsc", "slsc2", "slsc3"), map(compared.least_squares, variates), strict=False)
        ),
        **_likelihoods(fitted, estimated),
    }
    freedom = compared.classes - 1 - estimated
    statistic |= {
        "ks_modified": p_values.modified(statistic["ks"], fitted.n),
        "chi2_classes": np.where(compared.classes > 1, compared.classes, np.nan),
        "chi2_df": np.where(freedom > 0, freedom, np.nan),
    }
    p_value = {
        "chi2": p_values.chi_squared(statistic["chi2"], freedom),
        "ks": p_values.kolmogorov_smirnov(statistic["ks"], fitted.n),
        "ad": p_values.anderson_darling(statistic["ad"]),
    }
    columns = {"statistic": statistic, "p_value": p_value if fitted.frequencies is None else {}}
    return {
        name: np.stack([column.get(row, nothing) for row in ROWS], axis=1)
        for name, column in columns.items()
    }


def _likelihoods(fitted: Fitted, estimated: int) -> dict[str, Array]:
    """MIKE's corrected log-likelihood (6.12), and criteria from the uncorrected one.

    Leaving out an awkward value would flatter a model, so one outside its range makes the
    criteria infinite.
    """
    terms, n = fitted.log_densities(), fitted.n
    inside = np.isfinite(terms)
    count = inside if fitted.frequencies is None else inside * np.fmax(fitted.frequencies, 0)
    total, kept = (count * np.where(inside, terms, 0)).sum(axis=1), count.sum(axis=1)
    deviance = np.where(kept < n, np.inf, -2 * total)
    spare = np.where(n > estimated + 1, n - estimated - 1, np.nan)
    return {
        "loglik": total * n / kept,
        "aic": deviance + 2 * estimated,
        "aicc": deviance + 2 * estimated * n / spare,
        "bic": deviance + estimated * np.log(n),
    }
