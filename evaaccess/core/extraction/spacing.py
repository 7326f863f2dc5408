"""How many block extremes come in a year, judged by the gaps between those that are present."""

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask

_FEWEST = 8
"""Fewer values can fall into a pattern by chance."""
_USUAL_BLOCKS = np.array([52.178571428571, 12, 4, 2, 1])
"""Weeks, months, seasons, halves and years."""


def years_apart(years: Integers) -> int:
    """k, if the ascending years step by k or there is one in each run of k; else 1.

    >>> years_apart(np.array([1950, 1955, 1960, 1970, 1975])), years_apart(np.array([1950, 1953]))
    (5, 1)
    """
    gaps = np.diff(years)
    if len(gaps) < 3 or gaps.min() < 1 or gaps.max() == 1:
        return 1
    if np.gcd.reduce(gaps) == np.median(gaps):
        return int(gaps.min())
    k = round(gaps.mean())
    one_in_each = np.ptp(years - k * np.arange(len(years))) < k
    return k if one_in_each and k > 2 and len(years) >= _FEWEST else 1


def values_a_year(present: Mask, years: Array, usual: float, days: float) -> Array:
    """For each row: `usual`, the axis's own number, unless its values lie steadily further apart.

    `years` are the ascending times of the columns, on a calendar whose year has so many `days`.
    """
    result = np.full(len(present), usual)
    count = np.count_nonzero(present, axis=1)
    rows = np.flatnonzero((count > 2) & (count < 0.7 * np.ptp(years) * usual))
    if not len(rows):
        return result
    gaps = _ordered_gaps(present[rows], years)
    sparse = 3 * np.count_nonzero(gaps < 1.5 / usual, axis=1) < count[rows] - 1
    # Leave out the gaps of outages and closed seasons. The rest spread evenly about one block.
    near = np.count_nonzero(gaps <= 3 * _column(gaps, (count[rows] - 1) // 3)[:, None], axis=1)
    rate = 1 / _column(gaps, near // 2)
    even = _column(gaps, near // 4) * rate > 0.89
    blocks = np.append(_USUAL_BLOCKS, days)
    misfit = np.abs(np.log(rate[:, None] / blocks))
    close = misfit.min(axis=1) < np.where(even, 0.1, 0.25)
    rate = np.where(close, blocks[misfit.argmin(axis=1)], rate)
    whole = np.where(np.isfinite(gaps), np.rint(gaps), 0).astype(int)
    apart = np.where(count[rows] >= _FEWEST, np.gcd.reduce(whole, axis=1), 1)
    rate = np.where(rate < 1.5, 1 / np.maximum(apart, 1), rate)
    result[rows[sparse]] = np.minimum(rate, usual)[sparse]
    return result


def _ordered_gaps(present: Mask, years: Array) -> Array:
    """Padded with infinity."""
    times = np.sort(np.where(present, years, np.inf), axis=1)[:, : present.sum(axis=1).max()]
    return np.sort(np.nan_to_num(np.diff(times, axis=1), nan=np.inf, posinf=np.inf), axis=1)


def _column(table: Array, index: Integers) -> Array:
    return table[np.arange(len(table)), index]
