"""Tables that depend on no data: coefficients, order statistics and the registry."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from evaaccess.core.arguments import plain, whole_number
from evaaccess.core.distributions import families
from evaaccess.core.order_statistics import lieblein, moments, ranks
from evaaccess.core.order_statistics import positions as formulas

# The largest n of each table. Each takes under about a minute, and 2 GB.
_MOST_POSITIONS = 50_000_000
_MOST_RANKS = 10_000_000
_MOST_BANDS = 5_000_000
_MOST_COVARIANCES = 2_000_000
_MOST_SUBGROUP_TERMS = 2_000_000_000


def distributions() -> pd.DataFrame:
    """Each distribution's `title`, `parameters` and `methods`. The first method is the default.

    Returns
    -------
    DataFrame
        A row a family.

    Examples
    --------
    >>> distributions().loc["gev", "methods"]
    ('ml', 'gml', 'lmom', 'mom', ...)
    """
    rows = [
        (f.name, f.title, f.parameters, f.methods, f.needs_threshold, f.convention)
        for f in families().values()
    ]
    columns = ["distribution", "title", "parameters", "methods", "needs_threshold", "convention"]
    return pd.DataFrame(rows, columns=columns).set_index("distribution")


def coefficients(
    n: int, method: str = "blue", *, subgroup: int | None = None, points: int | None = None
) -> pd.DataFrame:
    """The weights `a` and `b` of n ascending values in the Gumbel loc and scale (Lieblein 1974).

    Parameters
    ----------
    n : int
        The size of the sample.
    method : {"blue", "good", "spaced", "lieblein", "blie"}
    subgroup, points : int
        For "good", the size of its subgroups; for "spaced", the number of values that it uses.

    Returns
    -------
    DataFrame
        A row for each `rank`, from the smallest.

    Examples
    --------
    >>> coefficients(2).round(6)
                 a         b
    rank
    1     0.916373 -0.721348
    2     0.083627  0.721348
    """
    _limit(n, _MOST_COVARIANCES if plain(method) == "blie" else _MOST_RANKS)
    _limit(n, _MOST_SUBGROUP_TERMS, each=subgroup)
    a, b = lieblein.coefficients(n, method, subgroup=subgroup, points=points)
    return _by_rank({"a": a, "b": b})


def efficiency(
    n: int, method: str = "blue", *, subgroup: int | None = None, points: int | None = None
) -> "pd.Series[float]":
    """The variances, covariance, biases and Cramér-Rao efficiencies of those estimators.

    Variances are in units of the scale squared, and biases of the scale.

    Parameters
    ----------
    n, method, subgroup, points
        As for `coefficients`.

    Returns
    -------
    Series

    Examples
    --------
    >>> print(efficiency(10)["efficiency_scale"].round(4))
    0.8494
    """
    _limit(n, _MOST_COVARIANCES)
    _limit(n, _MOST_SUBGROUP_TERMS, each=subgroup)
    return pd.Series(lieblein.efficiency(n, method, subgroup=subgroup, points=points))


def good_worksheet(n: int, subgroup: int | None = None) -> pd.DataFrame:
    """Lieblein's Table 2, which derives the "good" coefficients: a row for each `i` and `t`.

    Parameters
    ----------
    n : int
        The size of the sample.
    subgroup : int
        The size of the subgroups.

    Returns
    -------
    DataFrame

    Examples
    --------
    >>> good_worksheet(6, 4).groupby("i")["a"].sum().round(5).tolist()[2:]
    [0.17038, 0.11902, 0.08051, 0.04759]
    """
    _limit(n, _MOST_RANKS, each=subgroup or 10)
    return pd.DataFrame(lieblein.good_worksheet(n, subgroup))


def order_moments(n: int, distribution: str = "gumbel", method: str = "exact") -> pd.DataFrame:
    """The `mean` and `sd` of each rank's reduced variate.

    Parameters
    ----------
    n : int
        The size of the sample, up to ten million.
    distribution : {"gumbel", "exponential", "weibull"}
    method : {"exact", "clue"}
        "exact" is Harris's (1996). "clue" gives Cook and Harris's (2013) approximations: the
        variate at their plotting position, and their polynomial for σ, which is rough beyond
        n = 100 and at the exponential's lowest rank.

    Returns
    -------
    DataFrame
        A row for each `rank`, from the smallest.

    Examples
    --------
    >>> order_moments(21).loc[21].round(4).tolist()
    [3.6217, 1.2825]
    """
    _limit(n, _MOST_RANKS)
    mean, sd = moments.order_moments(n, distribution, method)
    return _by_rank({"mean": mean, "sd": sd})


def plotting_positions(
    n: int, positions: str | tuple[float, float] = "median", distribution: str = "gumbel"
) -> NDArray[np.floating[Any]]:
    """The non-exceedance probabilities of n ascending values.

    Parameters
    ----------
    n : int
        The size of the sample.
    positions
        "median" (exact), "weibull", "hazen", "gringorten", "blom", "cunnane", "bernard",
        "jenkinson", "yu_huang", "lepore" or "mode"; "clue", "gex" or "exact", which depend on
        `distribution`; or a pair (A, B) for (rank − A) / (n + 1 − A − B).
    distribution : str
        The family, for the positions that depend on one.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> plotting_positions(3, "weibull")
    array([0.25, 0.5 , 0.75])
    """
    _limit(n, _MOST_POSITIONS)
    return formulas.plotting_positions(n, positions, distribution)


def rank_statistics(n: int, quantiles: Sequence[float] = (0.05, 0.5, 0.95)) -> pd.DataFrame:
    """The mean, mode and `quantiles` of each rank's probability and return period.

    `probability_sd` is the standard deviation of the probability (Cook and Harris 2013).

    Parameters
    ----------
    n : int
        The size of the sample.
    quantiles : list of float

    Returns
    -------
    DataFrame
        A row for each `rank`, from the smallest.

    Examples
    --------
    >>> rank_statistics(4)["return_period_mean"].tolist()[1:]
    [2.0, 4.0, inf]
    """
    _limit(n, 3 * _MOST_BANDS, each=max(np.size(quantiles), 3))
    return _by_rank(ranks.rank_statistics(n, quantiles))


def band_width(n: int, level: float = 0.9, shape: float = 0.0, scale: float = 1.0) -> pd.DataFrame:
    """The width of each rank's band, exact and approximate (Mackay and Jonathan).

    `log_width` is in the natural logarithm of the return period. `width` is in the variable's
    units, for a generalised Pareto tail of this `shape` and `scale`.

    Parameters
    ----------
    n : int
        The size of the sample.
    level : float
        The probability that the band holds.
    shape, scale : float
        Of the tail.

    Returns
    -------
    DataFrame
        A row for each `rank`, from the smallest.

    Examples
    --------
    >>> print(band_width(1000).loc[1000, "log_width"].round(2))
    4.07
    """
    _limit(n, _MOST_BANDS)
    return _by_rank(ranks.band_width(n, level, shape, scale))


def required_sample_size(
    period: float, width: float, level: float = 0.9, shape: float | None = None, scale: float = 1.0
) -> int:
    """The fewest values for which the band at `period` events is no wider than `width`.

    That is the `log_width` of `band_width`; or, given `shape`, its `width`.

    Parameters
    ----------
    period, width : float
    level, shape, scale : float
        As for `band_width`.

    Returns
    -------
    int

    Examples
    --------
    >>> round(required_sample_size(100, width=0.23), -4)
    20000
    """
    return ranks.required_sample_size(period, width, level, shape, scale)


def _limit(n: Any, most: int, each: Any = None) -> None:
    """Refuse a table of n ranks that is too large, where every rank takes `each` terms."""
    # Whatever is no number, or a subgroup larger than the sample, has a better message further on.
    with suppress(TypeError):
        most //= int(each) if each is not None and 1 <= each <= n < np.inf else 1
    with suppress(TypeError):
        if n > most:
            whole_number("n", n, 1, most)


def _by_rank(columns: dict[str, Any]) -> pd.DataFrame:
    table = pd.DataFrame(columns).drop(columns="rank", errors="ignore")
    return table.set_index(pd.RangeIndex(1, len(table) + 1, name="rank"))
