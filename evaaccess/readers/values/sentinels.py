"""Numbers such as -9999 that stand for a missing value.

A flow of 9999 or a rainfall of 99.9 can be real, and would be the very value that matters most.
So the rest of the column decides, and a doubtful case is kept and reported.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Counts = NDArray[np.intp]

_NINES = [
    float("9" * whole + "." + "9" * decimals) for whole in range(2, 10) for decimals in range(4)
]
_CODES = [*_NINES, *(-value for value in _NINES), -32768, -32767, 32767, -8888, -7777, -6999]
_FILL_VALUES = 1e20  # NetCDF, GRIB and GIS programs fill gaps with numbers from here up.


def find_sentinels(
    values: Floats, counts: Counts, keep: Sequence[float] = ()
) -> tuple[list[float], list[float]]:
    """Among a column's distinct values, those that mark a gap, and those that might."""
    finite = np.isfinite(values)
    values, counts = values[finite], counts[finite]
    huge = np.abs(values) >= _FILL_VALUES
    suspect = np.isin(values, _CODES) | (huge & (len(np.unique(values[huge])) <= 2))
    suspect |= np.isin(values, (-9, -9.9, -9.99)) & (len(values) == 1 < counts.sum() - 1)
    suspect &= ~np.isin(values, keep)
    rest, rest_counts = values[~suspect], counts[~suspect]
    certain, doubtful = [], []
    for value in np.unique(values[suspect]).tolist():
        count = int(counts[values == value].sum())
        judge = _judge_long if abs(value) >= 9999 or value <= -999 else _judge_short
        verdict = judge(value, count, rest / value, rest_counts)
        if verdict:
            certain.append(value)
        elif verdict is None:
            doubtful.append(value)
    return certain, doubtful + _lone_negative(rest, rest_counts, keep)


def _judge_long(value: float, count: int, ratios: Floats, counts: Counts) -> bool | None:
    """-999 or 9999 is a gap, unless equally precise and equally common values surround it."""
    near = (ratios > 0.5) & (ratios < 2)
    precise = (np.round(ratios[near] * value, 6) % 10 != 0).any()
    surrounded = (ratios[near] > 1).any() and precise and count <= 2 * counts[near].max() - 1
    return None if surrounded else True


def _judge_short(value: float, count: int, ratios: Floats, counts: Counts) -> bool | None:
    """-99 or 99.9 is a value, unless it stands far out from all the others."""
    if not len(ratios):
        return None if value > 0 and count < 2 else True
    nearest = ratios.max()
    if nearest < (0.6 if value < 0 or count > 2 else 0.2):
        return True
    near = (ratios > 0.5) & (ratios < 2)
    common = count > 5 + 3 * counts[near].max(initial=0)
    return None if nearest < 0.6 or common or (nearest < 1 and count > 2) else False


def _lone_negative(values: Floats, counts: Counts, keep: Sequence[float]) -> list[float]:
    """One whole negative number among positive ones: -1 if it recurs, or -9 or -100."""
    negative = np.unique(values[values < 0])
    if len(negative) != 1 or negative[0] % 1 or negative[0] in keep:
        return []
    like_a_code = negative[0] == -9 or negative[0] <= -100
    return negative.tolist() if like_a_code or counts[values < 0].sum() > 1 else []
