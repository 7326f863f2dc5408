"""How much time each observation stands for. Times are ascending whole microseconds."""

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask

DAY = 86_400_000_000

_RUN = 8
"""This many equal gaps in a row are the record's step there, and not missing values."""
_SHARE_IN_RUNS = 0.3
"""With fewer of its gaps in such runs, a record's runs are taken to be chance."""
_LONGEST_TIDE = 26 * DAY // 24


def usual_step(ticks: Integers) -> float:
    """The commonest gap, allowing for a clock that wanders by a few percent."""
    gaps = np.diff(ticks)
    gaps = gaps[gaps > 0]
    if not len(gaps):
        return float(DAY)
    if gaps.min() == gaps.max():
        return float(gaps[0])
    classes = (np.log(gaps) / 0.05).astype(int)
    return float(np.median(gaps[classes == np.bincount(classes).argmax()]))


def durations(ticks: Integers) -> Array:
    """The time to the next observation, or just the local step where some are missing."""
    gaps, steps = _gaps_and_steps(ticks)
    if not _mostly_one_step(gaps, steps) and _is_unbroken(gaps):
        longest = 1.5 * np.quantile(gaps[:-1], 0.95)
        return np.where(gaps <= longest, gaps, np.median(gaps[:-1]))
    return _covered(gaps, steps)


def is_regular(ticks: Integers) -> bool:
    """Whether the observations follow one another steadily, unlike a list of events."""
    gaps, steps = _gaps_and_steps(ticks)
    return _mostly_one_step(gaps, steps) or _is_unbroken(gaps)


def own_durations(present: Mask, ticks: Integers, shared: Array) -> Array:
    """Durations by sample, zero where there is no value.

    A three-hourly station in an hourly table has a step of its own, not two gaps in three.
    """
    result: Array = present * shared
    if not ((shared > 0) & (shared < 0.9 * DAY)).any():
        return result
    lone = present[:, 1:-1] & ~present[:, :-2] & ~present[:, 2:]
    coarse = np.flatnonzero(lone.sum(axis=1) >= _RUN)
    if len(coarse):
        rows, columns = np.nonzero(present[coarse])
        gaps = np.append(np.where(np.diff(rows) == 0, np.diff(ticks[columns]), np.inf), np.inf)
        steps = _steps_of_runs(gaps, rows, longest=DAY)
        own = np.where(np.isnan(steps), shared[columns], _covered(gaps, steps))
        result[coarse[rows], columns] = own
    return result


def _mostly_one_step(gaps: Array, steps: Array) -> bool:
    return len(gaps) < 2 or bool(np.mean(np.abs(gaps[:-1] / steps[:-1] - 1) < 0.11) > 0.5)


def _is_unbroken(gaps: Array) -> bool:
    """Uneven steps that are never long, like those between high and low tides.

    Events that come at random have a 95th percentile of over four times their median gap.
    Gaps that are all multiples of a common shortest one are missing values, and not steps.
    """
    short, median, long = np.quantile(gaps[:-1], [0.1, 0.5, 0.95], method="lower")
    if not 0 < long <= min(3 * median, _LONGEST_TIDE):
        return False
    return bool(short == 0 or np.mean(gaps[:-1] % short == 0) < 0.9)


def _covered(gaps: Array, steps: Array) -> Array:
    return np.where(gaps <= 1.5 * steps, gaps, steps)


def _gaps_and_steps(ticks: Integers) -> tuple[Array, Array]:
    usual = usual_step(ticks)
    gaps = np.append(np.diff(ticks), np.inf)
    if (gaps[:-1] == usual).all():
        return gaps, np.full(len(gaps), usual)
    steps = _steps_of_runs(gaps, np.zeros(len(gaps), dtype=int), longest=max(DAY, usual))
    return gaps, np.where(np.isnan(steps), usual, steps)


def _steps_of_runs(gaps: Array, rows: Integers, longest: float) -> Array:
    """For each gap, the step of its row's last run of equal gaps, or first; NaN without runs."""
    starts = np.flatnonzero(np.append(True, gaps[1:] != gaps[:-1]))
    lengths = np.diff(starts, append=len(gaps))
    in_run = np.repeat(lengths >= _RUN, lengths) & (gaps > 0) & (gaps <= longest)
    index = np.arange(len(gaps))
    before = np.maximum.accumulate(np.where(in_run, index, 0))
    after = np.minimum.accumulate(np.where(in_run, index, index[-1])[::-1])[::-1]
    nearest = np.where(in_run[before] & (rows[before] == rows), before, after)
    trusted = np.bincount(rows, in_run) >= _SHARE_IN_RUNS * np.bincount(rows)
    return np.where(trusted[rows], gaps[nearest], np.nan)
