"""Divide a record into blocks: years, seasons, months, durations or counts."""

from __future__ import annotations

import calendar
from dataclasses import dataclass

import numpy as np
import pandas as pd

from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.axes import names_years
from evaaccess.analysis.record.checks import refuse_repeats, warn_of_lost_bounds, why_undated
from evaaccess.analysis.record.record import Record, Spacing
from evaaccess.analysis.record.spans import Spans
from evaaccess.analysis.record.timeline import Timeline
from evaaccess.analysis.sample.block_sizes import is_count, is_season, length_of, months_in
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core.arrays import Array, Integers
from evaaccess.core.extraction.blocks import Steps
from evaaccess.core.extraction.steps import DAY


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
    spans: Spans | None = None
    months: Integers | None = None
    """For blocks of under a year, where that tells the season: each one's month from a January."""

    @classmethod
    def undated(cls, steps: Steps, labels: pd.Index, title: str) -> Blocks:
        count = len(labels)
        return cls(steps, labels, title, None, np.full(count, np.nan), np.arange(count) * 1.0)

    @property
    def axis_coverage(self) -> Array:
        """What each block's coverage would be if no value were NaN."""
        steps, inside = self.steps, self.steps.block >= 0
        observed = np.bincount(steps.block[inside], steps.durations[inside], len(self.labels))
        return observed / steps.block_lengths


def divide(record: Record, selection: Selection) -> Blocks:
    block, timeline = selection.block, record.timeline
    if is_count(block):
        return _by_count(record, selection, float(block))
    months = months_in(block)
    if timeline is None:
        raise ValueError(
            f"{why_undated(record)} For blocks of a fixed count, give one such as block=365."
        )
    if months and timeline.elapsed and (months < 12 or not timeline.has_years):
        raise ValueError(
            "Elapsed time has no months, and years only if it runs for some. Give block= as a "
            'duration, such as "10min" or "30D".'
        )
    refuse_repeats(record)
    warn_of_lost_bounds(record, selection.season)
    if record.spacing is Spacing.IRREGULAR and selection.min_coverage > 0:
        raise ValueError(
            "The dates are irregular, several a year, like a list of events, so it is unclear what "
            'to fit. For peaks over a threshold give threshold= and years= (or kind="peaks"); for '
            "the largest event of each year, min_coverage=0; for the values as they are, "
            'kind="maxima".'
        )
    if months >= 12:
        return _by_years(record, timeline, selection, months // 12)
    if months:
        blocks = _by_months(record, timeline, selection, months)
    else:
        blocks = _by_duration(record, timeline, selection)
    too_short = timeline.step > 1.11 * blocks.steps.block_lengths.max()
    if too_short and record.spacing is not Spacing.IRREGULAR:
        raise _shorter_than_a_step(selection)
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


def _by_years(record: Record, timeline: Timeline, selection: Selection, count: int) -> Blocks:
    start, season = selection.first_month, selection.season
    inside, years = timeline.months_in_season(season), timeline.years_of_months(start)
    first = years[inside].min()
    block = np.where(inside, (years - first) // count, -1).astype(np.intp)
    labels = first + count * np.arange(1, block.max() + 2) - 1
    block = block.repeat(timeline.month_counts)
    if record.spacing is Spacing.ANNUAL:  # Each value stands for its whole year, or years.
        ticks = np.arange(len(block), dtype=np.int64) * DAY
        durations = np.full(len(block), float(DAY * min(record.years_each, count)))
        steps = Steps(block, ticks, durations, np.full(len(labels), float(DAY * count)))
    else:
        by_year = np.bincount(years - timeline.first_year, _month_lengths(timeline, season))
        known = by_year[first - timeline.first_year : -1]
        lengths = np.append(known, np.full(count, timeline.year_length(season)))
        lengths = lengths[: count * len(labels)].reshape(-1, count).sum(axis=1)
        steps = Steps(block, timeline.ticks, timeline.durations, lengths)
    index, title = pd.Index(labels, name="year"), "annual" if count == 1 else f"{count}-year"
    spans = Spans.of_years(labels, start, season, count)
    return Blocks(steps, index, title, 1 / count, labels * 1.0, labels * 1.0, spans)


def _by_months(record: Record, timeline: Timeline, selection: Selection, count: int) -> Blocks:
    """Seasons begin in December, and other blocks with the year, unless `year_start` says."""
    seasons = is_season(selection.block)
    first = 12 if seasons and selection.year_start is None else selection.first_month
    phase = (first - 1) % count
    inside = timeline.in_season(selection.season)
    lengths = _month_lengths(timeline, selection.season)[phase:]
    lengths = np.add.reduceat(lengths, np.arange(0, len(lengths), count))
    of_step = (timeline.months - phase) // count
    kept = np.arange(of_step[0], of_step[-1] + 1)
    kept = kept[lengths[kept] > 0]
    block = np.where(inside, np.searchsorted(kept, of_step), -1)
    steps = Steps(block, timeline.ticks, timeline.durations, lengths[kept])
    per_year = float(np.count_nonzero(lengths[: 12 // count]))
    title = "monthly" if count == 1 else "seasonal" if seasons else f"{count}-month"
    edges = (timeline.month_starts[phase + count * at] for at in (kept, kept + 1))
    return _from_edges(record, selection, steps, *edges, title=title, per_year=per_year)


def _by_duration(record: Record, timeline: Timeline, selection: Selection) -> Blocks:
    _refuse_season(selection)
    assert selection.block
    length = length_of(selection.block)
    # As in pandas, whole days follow the local clock, and dated blocks begin at midnight.
    in_days = length % DAY == 0
    ticks = timeline.on_wall(timeline.ticks) if in_days else timeline.ticks
    if timeline.elapsed:
        origin = ticks[0] if timeline.bounds is None else timeline.bounds[0, 0]
    else:
        origin = ticks[0] - timeline.on_wall(timeline.ticks[:1])[0] % DAY % length
    count = (ticks[-1] - origin) // length + 1
    if count > 100 * record.length:
        raise _shorter_than_a_step(selection)
    edges = origin + length * np.arange(count + 1, dtype=np.int64)
    edges = timeline.from_wall(edges) if in_days else edges
    block = np.repeat(np.arange(count), np.diff(np.searchsorted(timeline.ticks, edges)))
    steps = Steps(block, timeline.ticks, timeline.durations, np.diff(edges).astype(float))
    title, per_year = str(selection.block), timeline.year_length() / length
    return _from_edges(
        record, selection, steps, edges[:-1], edges[1:], title=title, per_year=per_year
    )


def _from_edges(
    record: Record,
    selection: Selection,
    steps: Steps,
    *edges: Integers,
    title: str,
    per_year: float,
) -> Blocks:
    timeline = record.timeline
    assert timeline
    labels = timeline.dates(edges[0], record.index).rename("time")
    if not timeline.has_years:
        return Blocks.undated(steps, labels, title)
    starts = Timeline(edges[0], timeline.calendar, timeline.zone)
    years = starts.years(selection.first_month).astype(float)
    seasonal = months_in(selection.block) or steps.block_lengths.max() < 32 * DAY
    months = starts.months if seasonal else None
    spans = Spans(*map(timeline.in_months, edges))
    return Blocks(steps, labels, title, per_year, years, starts.decimal_years(), spans, months)


def _by_count(record: Record, selection: Selection, size: float) -> Blocks:
    _refuse_season(selection)
    if not (1 <= size <= record.length and size % 1 == 0):
        raise ValueError(
            f"block={size:g} must be a whole number of observations from 1 to {record.length}."
        )
    count, position = -(-record.length // int(size)), np.arange(record.length, dtype=np.int64)
    durations, lengths = np.full(record.length, float(DAY)), np.full(count, size * DAY)
    steps = Steps(np.arange(record.length) // int(size), position * DAY, durations, lengths)
    labels, title = pd.RangeIndex(1, count + 1, name="block"), f"{size:g}-value block"
    timeline, name = record.timeline, record.index.name
    # Row numbers can look like years.
    numbered = timeline is not None and timeline.years_only and name is None
    if not numbered and record.spacing is not Spacing.IRREGULAR:
        refuse_repeats(record)
    if timeline is None or timeline.elapsed or numbered or record.spacing is Spacing.IRREGULAR:
        return Blocks.undated(steps, labels, title)
    if timeline.years_only and not names_years(name) and record.index[-1] > 2100:
        warn(
            f"The numbers of {name!r} were taken as years. If they are seconds, call the axis "
            '"time_s" or give it the attr units="s". If they are years, call it "year".'
        )
    per_year = float(timeline.year_length() / (size * timeline.durations.mean()))
    if timeline.step < 32 * DAY and np.ptp(timeline.months) >= 24:  # It may be one season's.
        per_year *= len(np.unique(timeline.months % 12)) / 12
    per_year = 1 / (size * record.years_each) if record.spacing is Spacing.ANNUAL else per_year
    firsts, each = position[:: int(size)], record.spans(selection.first_month)
    spans = Spans(each.start[firsts], each.end[np.append(firsts[1:], record.length) - 1])
    starts = timeline.take(firsts)
    return Blocks(
        steps, labels, title, per_year, starts.years() * 1.0, starts.decimal_years(), spans
    )


def _shorter_than_a_step(selection: Selection) -> ValueError:
    return ValueError(
        f"block={selection.block!r} is shorter than the record's step. Use longer blocks."
    )


def _refuse_season(selection: Selection) -> None:
    if selection.season:
        raise ValueError('months= goes with block="year" or block="month". Leave one of them out.')
