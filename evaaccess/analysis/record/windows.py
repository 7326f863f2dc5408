"""A record of sums or means over a sliding window, such as the 7-day mean flow."""

from __future__ import annotations

import re
from dataclasses import replace
from datetime import timedelta
from functools import partial
from numbers import Real

import numpy as np
import xarray as xr

from evaaccess.analysis.record.checks import refuse_repeats, why_undated
from evaaccess.analysis.record.record import STEP, Record, Spacing, Window, units_of
from evaaccess.analysis.record.spans import whole_months
from evaaccess.analysis.record.timeline import HOUR, Timeline, microseconds
from evaaccess.analysis.record.units import as_amount
from evaaccess.core.arguments import whole_number
from evaaccess.core.arrays import Mask
from evaaccess.core.extraction.steps import DAY
from evaaccess.core.extraction.windows import sliding, spans_a_break

Length = str | int | timedelta | np.timedelta64

_UNITS = {
    DAY: ("D", "day"),
    HOUR: ("h", "hour"),
    HOUR // 60: ("min", "minute"),
    10**6: ("s", "second"),
    10**3: ("ms", "millisecond"),
    1: ("us", "microsecond"),
}
_WANDER = 0.11
"""A gap may differ from the step by this share, as a clock's or a month's does."""


def as_duration(length: float, in_words: bool = False) -> str:
    """Microseconds in the largest unit that is whole.

    >>> as_duration(90 * 60e6), as_duration(7 * 86_400e6, in_words=True)
    ('90min', '7-day')
    """
    size = next(size for size in _UNITS if round(length) % size == 0)
    return f"{round(length) // size}{'-' * in_words}{_UNITS[size][in_words]}"


def with_window(record: Record, window: Length | None, aggregate: str | None) -> Record:
    """Note the window on the record. Its values are still the user's, until it is `slid`."""
    if window is None:
        if aggregate is not None:
            raise ValueError('aggregate= goes with a window. Give one, such as window="7D".')
        return record
    if aggregate not in ("sum", "mean"):
        given = "" if aggregate is None else f", not {aggregate!r}"
        raise ValueError(
            f'window= needs aggregate="sum", as for rain, or aggregate="mean", as for flow{given}.'
        )
    require_one_step(record)
    steps, title = steps_in(record, window, "window")
    notes = record.notes + (_sums_of_rates(record) if aggregate == "sum" else ())
    chosen = Window(steps, aggregate == "mean", f"{title} {aggregate}s")
    return replace(record, window=chosen, notes=notes)


def _sums_of_rates(record: Record) -> tuple[str, ...]:
    if record.timeline is None or whole_months(record.timeline):
        return ()
    amounts = {
        unit: as_amount(unit, record.timeline.step) for unit in units_of(record.data).values()
    }
    return tuple(
        f"The values are rates, in {unit}. For {amount} in a window, multiply a sum by {factor:g}."
        for unit, (factor, amount) in amounts.items()
        if factor != 1
    )


def slid(record: Record) -> Record:
    """The record with each value replaced by that of the window which ends there."""
    window, values = record.window, record.data.data
    if window is None or window.applied:
        return record
    slide = partial(sliding, width=window.steps, mean=window.mean)
    if record.lazy:
        depth = {values.ndim - 1: (window.steps - 1, 0)}
        values = values.map_overlap(slide, depth, boundary="none", meta=values._meta)
    else:
        values = slide(values)
    data = record.data.copy(data=values)
    if (broken := breaks(record)).any():
        data = data.where(~xr.DataArray(spans_a_break(broken, window.steps), dims=STEP))
    data.attrs = record.data.attrs
    return replace(record, data=data, window=replace(window, applied=True))


def breaks(record: Record) -> Mask:
    """Marks the steps that do not follow on from the one before, as after absent rows."""
    found, timeline = np.zeros(record.length, dtype=bool), record.timeline
    if timeline and not timeline.even:
        found[1:] = np.abs(timeline.gaps - timeline.step) > _WANDER * timeline.step
    return found


def steps_in(record: Record, length: Length, option: str) -> tuple[int, str]:
    """The number of values in a window, and its length in words."""
    if isinstance(length, Real) and not isinstance(length, np.timedelta64):
        steps = whole_number(option, length, 1)
        title = f"{steps}-step"
    elif record.timeline is None:
        raise ValueError(f"{why_undated(record)} Or count the values, as in window=7.")
    elif months := re.fullmatch(r"(\d+)[\s-]?(?:(?i:months?)|M|MS|ME)", str(length).strip()):
        steps, title = _in_months(record.timeline, int(months[1]), option), f"{months[1]}-month"
    else:
        span = microseconds(length, option)
        steps, title = _in_steps(record.timeline, span, option), as_duration(span, in_words=True)
    if steps > record.length:
        raise ValueError(
            f"A {title} {option} is longer than the record, of {record.length:,} values. "
            "Use a shorter one."
        )
    return steps, title


def require_one_step(record: Record) -> None:
    """A sum of hours here and of ten minutes there would be no one quantity."""
    timeline = record.timeline
    if record.holds_peaks or record.spacing is Spacing.IRREGULAR:
        raise ValueError(
            "Windows need a record with a regular step, and this is a list of events. If it lists "
            'only the wet steps, say absent="zero". Else resample it to one step first.'
        )
    if timeline is None:
        return
    refuse_repeats(record)
    other = 0.0 if timeline.even else np.abs(timeline.durations / timeline.step - 1) > 0.45
    if np.mean(other) > 0.01 or _has_coarser_sample(record):
        raise ValueError(
            f"Windows need one step, and this record has others beside {as_duration(timeline.step)}"
            ". Resample it to the longest, or treat each station or period apart."
        )


def _has_coarser_sample(record: Record) -> bool:
    """Whether some column's values nearly all stand alone, as daily ones do in an hourly table."""
    if not record.is_table or record.present.all():
        return False
    present = record.present
    adjacent = np.count_nonzero(present[:, 1:] & present[:, :-1], axis=1)
    return bool((20 * adjacent < np.count_nonzero(present, axis=1) - 20).any())


def _in_months(timeline: Timeline, months: int, option: str) -> int:
    step = whole_months(timeline)
    if not step or not months or months % step:
        raise ValueError(
            f"A {option} of {months} months needs monthly values, or whole steps of them. For a "
            f'finer record give it in days, such as "{30 * max(months, 1)}D".'
        )
    return months // step


def _in_steps(timeline: Timeline, span: int, option: str) -> int:
    step = timeline.step
    steps = round(span / step)
    if whole_months(timeline) >= 12:
        raise ValueError(
            f"The values are annual, and a {option} slides over the record that they came from. "
            "Give that record; or, if they are its extremes over such windows, fit them without."
        )
    if whole_months(timeline):
        raise ValueError(f'The step is in months. Give the {option} so too, such as "3 months".')
    if span < 0.99 * step:
        raise ValueError(
            f"A {option} of {as_duration(span)} is shorter than the record's step, "
            f"{as_duration(step)}. Use one at least that long, or a finer record."
        )
    if abs(span / step - steps) > (1e-3 if timeline.even else 0.02):
        near = " or ".join(f'"{as_duration((span // step + more) * step)}"' for more in (0, 1))
        raise ValueError(
            f"A {option} of {as_duration(span)} is not a multiple of the record's step, "
            f"{as_duration(step)}. Use {near}."
        )
    return steps
