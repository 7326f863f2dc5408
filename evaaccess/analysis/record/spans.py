"""When each value begins and ends, in months since the year 0, and which spans meet which."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from evaaccess.analysis.record.timeline import Timeline
from evaaccess.core.arrays import Array, Integers

_INSTANT = 1e-9
_LAST_DAY = 1 - 1 / 27


@dataclass(frozen=True, eq=False)
class Spans:
    start: Array
    end: Array
    moment: Array | None = None
    """When in its span each value came, where that is known."""

    @classmethod
    def of_years(
        cls, names: Integers, year_start: int, season: tuple[int, ...] | None = None, count: int = 1
    ) -> Spans:
        """The `count` years, or their seasons, up to each year that is named for its end."""
        start = 12.0 * names - (13 - year_start) % 12
        places = (np.array(season or range(1, 13)) - year_start) % 12
        return cls(start + places.min() - 12 * (count - 1), start + places.max() + 1)

    @classmethod
    def of_steps(cls, timeline: Timeline) -> Spans:
        """From the bounds; or else from the step, and where in their months the stamps lie."""
        if timeline.bounds is not None:
            return cls(*timeline.in_months(timeline.bounds).T)
        stamps, count = timeline.in_months(timeline.ticks), whole_months(timeline)
        if not count:
            return cls(stamps, timeline.in_months(timeline.ticks + timeline.durations), stamps)
        within = stamps % 1
        before = 0 if not within.any() else count - 1 if within.min() > _LAST_DAY else count // 2
        return cls(np.floor(stamps) - before, np.floor(stamps) - before + count)

    @property
    def length(self) -> float:
        return float(np.median(self.end - self.start))

    def at(self, moment: Array) -> Spans:
        return replace(self, moment=moment)

    def nearest(self, others: Spans) -> Integers:
        """For each span, the one of `others` that it overlaps most, or −1. Those are in order."""
        middle = (self.start + self.end) / 2 - _INSTANT
        moment = middle if self.moment is None else self.moment
        after = np.minimum(np.searchsorted(others.end, moment, "right"), len(others.end) - 1)
        before = np.maximum(after - 1, 0)
        index = np.where(moment - others.end[before] < others.start[after] - moment, before, after)
        overlap = np.minimum(self.end, others.end[index]) - np.maximum(
            self.start, others.start[index]
        )
        shorter = np.minimum(self.end - self.start, (others.end - others.start)[index])
        holds = (others.start[index] <= moment) & (moment < others.end[index])
        return np.where(holds | (overlap >= (0.5 - 1e-6) * shorter), index, -1)


def whole_months(timeline: Timeline) -> int:
    """The step in months, if it is a whole number of them; else 0."""
    months = 12 * timeline.step / timeline.year_length()
    if timeline.elapsed or round(months) < 1 or abs(months - round(months)) > 0.1:
        return 0
    gaps = np.diff(timeline.months)
    return round(months) if gaps.all() and not (gaps % round(months)).any() else 0


def stamped_month(timeline: Timeline) -> int:
    """The month on whose first day every value is stamped, as by resample("YS-OCT"); else 0."""
    if timeline.years_only or timeline.bounds is not None:
        return 0
    places = timeline.in_months(timeline.ticks) % 12
    month = int(places[0])
    return month + 1 if (np.abs(places - month) < 1 - _LAST_DAY).all() else 0


def names_calendar_years(timeline: Timeline) -> bool:
    """Whether each value is stamped at the start or the end of a calendar year, or spans it."""
    if timeline.bounds is not None:
        return not (np.round(timeline.in_months(timeline.bounds)) % 12).any()
    places = timeline.in_months(timeline.ticks) % 12
    return stamped_month(timeline) == 1 or bool(places.min() > 11 + _LAST_DAY)
