"""What a sample says with no distribution fitted (Mackay and Jonathan).

The non-exceedance probability of rank k of n is a beta variable with parameters k and n + 1 − k.
Every band here follows from that.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import betainc, betaincinv, exprel, ndtri

from evaaccess.core.arguments import positive_number, tail_share, whole_number
from evaaccess.core.arrays import Array
from evaaccess.core.distributions import family_named
from evaaccess.core.order_statistics.positions import (
    BY_DISTRIBUTION,
    Positions,
    checked,
    position_of,
)
from evaaccess.core.order_statistics.ties import tabulate
from evaaccess.core.recurrence import Recurrence
from evaaccess.core.sample import Sample
from evaaccess.core.solvers.roots import find_root

EMPIRICAL_COLUMNS = (
    "rank",
    "value",
    "probability",
    "return_period",
    "probability_lower",
    "probability_upper",
    "return_period_lower",
    "return_period_upper",
)

_ROUNDING = 1e-8
_LARGEST_SAMPLE = 10**13


def empirical(
    values: Array,
    recurrence: Recurrence,
    lower_tail: bool,
    positions: Positions = "median",
    level: float = 0.9,
    distribution: str = "gumbel",
    frequencies: Array | None = None,
) -> dict[str, Array]:
    """The `EMPIRICAL_COLUMNS` in ascending rank, each shaped like `values` and padded with NaN.

    A row of a frequency table stands at the median of its ranks.
    """
    share, positions = tail_share(level), checked(positions)
    mirrored = (
        lower_tail
        and positions in BY_DISTRIBUTION
        and (family_named(distribution).mirrored or recurrence.poisson)
    )
    sample = Sample.of(values, frequencies)
    table = tabulate(sample, _bands, share, positions, distribution, mirrored)
    rank, middle, low, high = np.where(sample.present, table, np.nan)
    exceedances = (middle, high, low) if lower_tail else (1 - middle, 1 - low, 1 - high)
    period, shortest, longest = map(recurrence.period, exceedances)
    columns = (rank, sample.values, middle, period, low, high, shortest, longest)
    width = np.shape(values)[1]
    padding = ((0, 0), (0, max(width - rank.shape[1], 0)))
    return {
        name: np.pad(column, padding, constant_values=np.nan)[:, :width]
        for name, column in zip(EMPIRICAL_COLUMNS, columns, strict=True)
    }


def rank_statistics(n: int, quantiles: Sequence[float] = (0.05, 0.5, 0.95)) -> dict[str, Array]:
    """The mean, mode and quantiles of each rank's probability and period: their (11) and (13).

    The standard deviation of the probability is Cook and Harris's (5).

    >>> rank_statistics(4, [0.5])["return_period_mean"]
    array([1.33333333, 2.        , 4.        ,        inf])
    """
    n = whole_number("n", n, least=1)
    shares = np.atleast_1d(np.asarray(quantiles, dtype=float))
    if not ((shares > 0) & (shares < 1)).all():
        raise ValueError(f"quantiles must lie between 0 and 1, such as 0.95, not {quantiles!r}.")
    rank = np.arange(1.0, n + 1)
    from_top = n + 1 - rank
    with np.errstate(all="ignore"):
        return {
            "rank": np.arange(1, n + 1),
            "probability_mean": rank / (n + 1),
            "probability_mode": (rank - 1) / (n - 1),
            **{f"probability_{q:.12g}": betaincinv(rank, from_top, q) for q in shares},
            "return_period_mean": n / (n - rank),
            "return_period_mode": (n + 1) / (from_top + 1),
            **{f"return_period_{q:.12g}": 1 / betaincinv(from_top, rank, 1 - q) for q in shares},
            "probability_sd": np.sqrt(rank * from_top / (n + 2)) / (n + 1),
        }


def empirical_level(
    values: Array, recurrence: Recurrence, lower_tail: bool, period: Array, level: float = 0.9
) -> dict[str, Array]:
    """The return level read from the sample, and an interval that holds for any distribution.

    The estimate is interpolated at the rank whose median return period is `period`, and is NaN
    beyond the sample. The bounds are observations, so they cover with at least the probability
    `level`; one is infinite where no observation is far enough out.
    """
    share, sign = tail_share(level), 1 if lower_tail else -1
    # Most extreme first.
    sample = Sample.of(sign * np.asarray(values, dtype=float))
    n, exceedance = np.broadcast_arrays(sample.n[:, None], recurrence.exceedance(period))
    known = (n > 0) & (exceedance > 0) & (exceedance < 1)

    def at(rank: Array) -> Array:
        index = np.clip(np.nan_to_num(rank) - 1, 0, np.maximum(n - 1, 0)).astype(int)
        found = np.take_along_axis(sample.values, index, axis=1)
        ends = [np.nan, -sign * np.inf, sign * np.inf]
        return np.select([~known, rank < 1, rank > n], ends, sign * found)

    outer, middle, inner = (_rank_at(exceedance, n, chance) for chance in (1 - share, 0.5, share))
    within = np.clip(middle, 1, n)
    before, after = at(np.floor(within)), at(np.ceil(within))
    estimate = before + (within % 1) * (after - before)
    bounds = at(np.floor(outer + _ROUNDING)), at(np.ceil(inner - _ROUNDING))
    return {
        "estimate": np.where(np.abs(middle - within) < _ROUNDING, estimate, np.nan),
        "lower": np.minimum(*bounds),
        "upper": np.maximum(*bounds),
    }


def band_width(
    n: int, level: float = 0.9, shape: float = 0.0, scale: float = 1.0
) -> dict[str, Array]:
    """The width of each rank's band, exact and approximate.

    `log_width` is in the natural logarithm of exceedance probability or of return period (18).
    `width` is in the variable's units, for a generalised Pareto tail (29). The approximations (20)
    and (22) are for the 3rd to the (n/10)th largest.
    """
    n, share = whole_number("n", n, least=1), tail_share(level)
    _check_tail(shape, scale)
    from_top = np.arange(n, 0, -1.0)
    low, high = betaincinv(from_top, n + 1 - from_top, np.array([[share], [1 - share]]))
    with np.errstate(all="ignore"):
        near_low, near_high = _approximate_band(from_top, n, share)
        return {
            "rank": np.arange(1, n + 1),
            "rank_from_top": np.arange(n, 0, -1),
            "log_width": np.log(high / low),
            "log_width_approximate": np.log(near_high / near_low),
            "width": _width(low, high, shape, scale),
            "width_approximate": _width(near_low, near_high, shape, scale),
        }


def required_sample_size(
    period: float, width: float, level: float = 0.9, shape: float | None = None, scale: float = 1.0
) -> int:
    """The fewest values for which the band at this return period is no wider than `width`.

    Without `shape`, that is `band_width`'s `log_width`; with it, its `width`. `period` counts
    events: multiply years by the number of events a year.
    """
    share, width = tail_share(level), positive_number("width", width)
    if positive_number("period", period) <= 1:
        raise ValueError(f"period must be more than 1 event, such as 100, not {period}.")
    if shape is None and scale != 1:
        raise ValueError("scale= needs shape= too. Use shape=0 for an exponential tail.")
    _check_tail(shape or 0.0, scale)

    def enough(n: int) -> bool:
        with np.errstate(all="ignore"):
            from_top = _rank_at(np.array([1 / period]), np.array([n]), 0.5)
            low, high = (betaincinv(from_top, n + 1 - from_top, p) for p in (share, 1 - share))
            return bool(1 <= from_top[0] <= n and _width(low, high, shape or 0, scale)[0] <= width)

    short, long = 0, 1
    while not enough(long):
        short, long = long, 2 * long
        if long > _LARGEST_SAMPLE:
            raise ValueError("That needs more than 10¹² values. Allow a wider band.")
    while long - short > 1:
        half = (short + long) // 2
        short, long = (short, half) if enough(half) else (half, long)
    return long


def _bands(
    rank: Array, n: Array, share: float, positions: Positions, distribution: str, mirrored: bool
) -> Array:
    """The rank, its position, and the ends of its band."""
    from_top = n + 1 - rank
    position = position_of(from_top if mirrored else rank, n, positions, distribution)
    band = betaincinv(rank, from_top, np.array([[share], [1 - share]]))
    return np.stack([rank, 1 - position if mirrored else position, *band])


def _rank_at(exceedance: Array, n: Array, chance: float) -> Array:
    """The rank from the extreme end, seldom whole, that lies beyond a level with this chance."""
    size, target = n.ravel() + 1.0, exceedance.ravel()
    rank = find_root(
        lambda j, rows: betainc(j, size[rows] - j, target[rows]) - chance,
        np.full(len(size), 1e-12),
        size * (1 - 1e-14),
    )
    return rank.reshape(n.shape)


def _approximate_band(from_top: Array, n: int, share: float) -> tuple[Array, Array]:
    """Their (20) in the limit of a long sample, which is what gives (22)."""
    z, h = -ndtri(share), 4 * from_top - 2
    lam = (z**2 - 3) / 6
    centre = from_top / n * np.exp(-4 / h * (lam + 5 / 6 - 2 / (3 * h)))
    half = 2 * z * np.sqrt(h + lam) / h
    return centre * np.exp(-half), centre * np.exp(half)


def _width(low: Array, high: Array, shape: float, scale: float) -> Array:
    """Their (29), between two exceedance probabilities, and smooth through shape 0."""
    log_width = np.log(high / low)
    width: Array = scale * high**-shape * log_width * exprel(shape * log_width)
    return width


def _check_tail(shape: float, scale: float) -> None:
    positive_number("scale", scale)
    if not np.isfinite(shape):
        raise ValueError(f"shape must be a number, such as 0 for an exponential tail, not {shape}.")
