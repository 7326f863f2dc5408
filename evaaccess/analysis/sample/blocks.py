"""Divide a record into blocks: years, seasons, months, durations or counts."""

from __future__ import annotations

import calendar
from dataclasses import dataclass
from numbers import Real
from typing import TypeGuard

import numpy as np
import pandas as pd

from evaaccess.analysis.record.checks import refuse_repeats
from evaaccess.analysis.record.record import Record, Spacing
from evaaccess.analysis.record.timeline import Timeline, microseconds
from evaaccess.analysis.sample.selection import Duration, Selection
from evaaccess.core.arrays import Array, Integers
from evaaccess.core.extraction.blocks import Steps
from evaaccess.core.extraction.steps import DAY

_YEARLY = ("year", "annual", "y", "ys", "ye", "1y")
_MONTHLY = ("month", "monthly", "ms", "me")


@dataclass(frozen=True, eq=False)
class Blocks:
    steps: Steps
    labels: pd.Index
    """Named "year", "time" (the start of the block) or "block"."""
    title: str
    """Such as "annual"."""
    per_year: float | None
    years: Array
    """The year of each block, NaN where undated."""
    times: Array
    """In years, or in blocks where undated."""
    months: Integers | None = None
    """For blocks of a month or less, the month of each, counted from some January."""

    @property
    def axis_coverage(self) -> Array:
        """What each block's coverage would be if no value were NaN."""
        steps, inside = self.steps, self.steps.block >= 0
        observed = np.bincount(steps.block[inside], steps.durations[inside], len(self.labels))
        return observed / steps.block_lengths


def is_count(given: Duration | None) -> TypeGuard[int]:
    return isinstance(given, Real) and not isinstance(given, np.timedelta64)


def is_yearly(block: Duration | None) -> bool:
    return block is None or str(block).lower() in _YEARLY


def is_monthly(block: Duration | None) -> bool:
    return str(block).lower() in _MONTHLY


def divide(record: Record, selection: Selection) -> Blocks:
    block, timeline = selection.block, record.timeline
    if is_count(block):
        return _by_count(record, selection, float(block))
    if timeline is None:
        raise ValueError(
            "The values have no dates, so they cannot be divided by time. Index them by date, "
            "name the column with time=, or use blocks of a fixed count, such as block=365."
        )
    refuse_repeats(record)
    if record.spacing is Spacing.IRREGULAR and selection.min_coverage > 0:
        raise ValueError(
            "The dates are irregular, several a year, like a list of events, so it is unclear what "
            'to fit. For peaks over a threshold give threshold= and years= (or kind="peaks"); for '
            "the largest event of each year, min_coverage=0; for the values as they are, "
            'kind="maxima".'
        )
    if block is None or is_yearly(block):
        return _by_year(record, timeline, selection)
    blocks = (
        _by_month(record, timeline, selection)
        if is_monthly(block)
        else _by_duration(record, timeline, selection, block)
    )
    too_short = timeline.step > 1.11 * blocks.steps.block_lengths.max()
    if too_short and record.spacing is not Spacing.IRREGULAR:
        raise ValueError(f"block={block!r} is shorter than the record's step. Use longer blocks.")
    return blocks


def season_title(selection: Selection) -> str:
    """Such as " (Dec, Jan, Feb)"; empty for calendar years."""
    start = selection.first_month
    if selection.season:
        months = sorted(selection.season, key=lambda month: (month - start) % 12)
        return f" ({', '.join(calendar.month_abbr[month] for month in months)})"
    return "" if start == 1 else f" (years from {calendar.month_name[start]})"


def _month_lengths(timeline: Timeline, season: tuple[int, ...] | None) -> Array:
    """The length of each month of `timeline.month_starts`, or 0 outside the season."""
    lengths = np.diff(timeline.month_starts).astype(float)
    return np.where(np.isin(np.arange(len(lengths)) % 12 + 1, season or range(1, 13)), lengths, 0)


def _by_year(record: Record, timeline: Timeline, selection: Selection) -> Blocks:
    inside, years = timeline.in_season(selection.season), timeline.years(selection.first_month)
    labels = np.arange(years[inside].min(), years[inside].max() + 1)
    block = np.where(inside, years - labels[0], -1)
    if record.spacing is Spacing.ANNUAL:  # Each value stands for its whole year.
        ticks = np.arange(len(block), dtype=np.int64) * DAY
        steps = Steps(block, ticks, np.full(len(block), float(DAY)), np.full(len(labels), DAY))
    else:
        shift = (13 - selection.first_month) % 12
        month_lengths = _month_lengths(timeline, selection.season)
        year_of_month = (np.arange(len(month_lengths)) + shift) // 12
        lengths = np.bincount(year_of_month, month_lengths)[labels - timeline.first_year]
        steps = Steps(block, timeline.ticks, timeline.durations, lengths)
    years_as_floats = labels.astype(float)
    index = pd.Index(labels, name="year")
    return Blocks(steps, index, "annual", 1.0, years_as_floats, years_as_floats)


def _by_month(record: Record, timeline: Timeline, selection: Selection) -> Blocks:
    inside, lengths = (
        timeline.in_season(selection.season),
        _month_lengths(timeline, selection.season),
    )
    months = np.arange(timeline.months[0], timeline.months[-1] + 1)
    months = months[lengths[months] > 0]
    block = np.where(inside, np.searchsorted(months, timeline.months), -1)
    steps = Steps(block, timeline.ticks, timeline.durations, lengths[months])
    per_year = float(len(selection.season or range(12)))
    return _from_starts(
        record, selection, steps, timeline.month_starts[months], "monthly", per_year
    )


def _by_duration(
    record: Record, timeline: Timeline, selection: Selection, block: Duration
) -> Blocks:
    _refuse_season(selection)
    try:
        length = microseconds(block, "block")
    except ValueError:
        length = 0
    if not length:
        raise ValueError(
            f'block must be "year", "month", a duration such as "7D", or a count, not {block!r}.'
        )
    # Begin at midnight, as pandas does.
    month = timeline.month_starts[timeline.months[0]]
    midnight = timeline.ticks[0] - (timeline.ticks[0] - month) % DAY
    origin = timeline.ticks[0] - (timeline.ticks[0] - midnight) % length
    index = (timeline.ticks - origin) // length
    if index[-1] > 100 * record.length:
        raise ValueError(f"block={block!r} is shorter than the record's step. Use longer blocks.")
    starts = origin + length * np.arange(index[-1] + 1, dtype=np.int64)
    steps = Steps(index, timeline.ticks, timeline.durations, np.full(len(starts), float(length)))
    return _from_starts(
        record, selection, steps, starts, str(block), timeline.year_length() / length
    )


def _from_starts(
    record: Record,
    selection: Selection,
    steps: Steps,
    starts: Integers,
    title: str,
    per_year: float,
) -> Blocks:
    assert record.timeline
    blocks = Timeline(starts, record.timeline.calendar, record.timeline.zone)
    labels = blocks.dates(starts, record.index).rename("time")
    years = blocks.years(selection.first_month).astype(float)
    months = blocks.months if steps.block_lengths.max() < 32 * DAY else None
    return Blocks(steps, labels, title, per_year, years, blocks.decimal_years(), months)


def _by_count(record: Record, selection: Selection, size: float) -> Blocks:
    _refuse_season(selection)
    if not (1 <= size <= record.length and size % 1 == 0):
        raise ValueError(
            f"block={size:g} must be a whole number of observations from 1 to {record.length}."
        )
    count, position = -(-record.length // int(size)), np.arange(record.length, dtype=np.int64)
    durations, lengths = np.full(record.length, float(DAY)), np.full(count, size * DAY)
    steps = Steps(position // int(size), position * DAY, durations, lengths)
    labels, title = pd.RangeIndex(1, count + 1, name="block"), f"{size:g}-value block"
    timeline = record.timeline
    # Row numbers can look like years.
    numbered = timeline is not None and timeline.years_only and record.index.name is None
    if timeline is None or numbered or record.spacing is Spacing.IRREGULAR:
        return Blocks(steps, labels, title, None, np.full(count, np.nan), np.arange(count) * 1.0)
    refuse_repeats(record)
    per_year = float(timeline.year_length() / (size * timeline.durations.mean()))
    if timeline.step < 32 * DAY and np.ptp(timeline.months) >= 24:  # It may be one season's.
        per_year *= len(np.unique(timeline.months % 12)) / 12
    per_year = 1 / size if record.spacing is Spacing.ANNUAL else per_year
    firsts = timeline.take(position[:: int(size)])
    return Blocks(steps, labels, title, per_year, firsts.years() * 1.0, firsts.decimal_years())


def _refuse_season(selection: Selection) -> None:
    if selection.season:
        raise ValueError('months= goes with block="year" or block="month". Leave one of them out.')
