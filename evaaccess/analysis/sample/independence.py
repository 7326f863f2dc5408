"""When two exceedances are two events: `separation` and `trough` as a rule on the time axis."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from evaaccess.analysis.record.checks import refuse_mixed_steps, why_undated
from evaaccess.analysis.record.record import Record
from evaaccess.analysis.record.timeline import Timeline, microseconds
from evaaccess.analysis.sample.block_sizes import is_count
from evaaccess.analysis.sample.selection import Duration, Selection
from evaaccess.core.arrays import Integers
from evaaccess.core.extraction.declustering import UNRELATED, Independence
from evaaccess.core.extraction.steps import DAY


def independence(record: Record, selection: Selection, is_record: bool) -> tuple[Independence, str]:
    """The rule, and the rule in words."""
    timeline, separation, trough = record.timeline, selection.separation, selection.trough
    dated = timeline is not None and not timeline.years_only
    step = record.seen.step if record.seen and is_record else 1.0
    if isinstance(separation, str) and separation == "auto":
        return _automatic(record, selection, is_record)
    if record.window and record.window.steps > 1:
        separation = _past_overlaps(record, selection, record.window.steps - 1)
    if separation is None and is_record and trough is None and step < 0.9 * DAY:
        raise ValueError(
            "The record is finer than daily, so one storm would give many peaks. Give "
            'separation=, the least time between two events (such as "48h"), or trough=.'
        )
    if separation is None and (is_record or trough is not None):
        separation = 1
    words = "" if trough is None else f", parted by troughs below {trough:g} of the lower peak"
    if separation is None:
        return Independence(np.arange(record.length), -1), words
    if is_count(separation):
        if not (separation >= 0 and separation % 1 == 0):
            raise ValueError(
                f'separation must be a number of steps or like "48h", not {separation}.'
            )
        if dated and not is_record and selection.separation is not None and record.dates:
            raise ValueError('A list of events has no step. Give separation as a time, like "48h".')
        if is_record and separation:
            refuse_mixed_steps(record)
        ticks = _in_steps(record.seen, timeline) if is_record else np.arange(record.length)
        limit = float(separation) + 0.5 if separation else -1
        rule = Independence(ticks, limit * (step if is_record else 1), trough)
        return rule, f", over {separation:g} step{'s' * (separation != 1)} apart{words}"
    if timeline is None or not dated:
        cure = why_undated(record) if record.axis.restarts else "Give it as a number of steps."
        raise ValueError(f"separation={separation!r} needs dates or elapsed times. {cure}")
    length = microseconds(separation, "separation")
    if is_record and length < 0.9 * step:
        raise ValueError(
            f"separation={separation!r} is shorter than the record's step, so it would part "
            "nothing. Give a longer one, or separation=0 to make every exceedance a peak."
        )
    return Independence(timeline.ticks, length, trough), f", over {separation} apart{words}"


def _past_overlaps(record: Record, selection: Selection, overlap: int) -> Duration | None:
    """Windows that share a value are one event. One of under a day is no storm's whole length."""
    separation, step = selection.separation, record.timeline.step if record.timeline else DAY
    if separation is None:
        return overlap if selection.trough or (overlap + 1) * step >= 0.9 * DAY else None
    steps = separation if is_count(separation) else microseconds(separation, "separation") / step
    return overlap if 0 <= steps < overlap else separation


def _automatic(record: Record, selection: Selection, is_record: bool) -> tuple[Independence, str]:
    if not is_record and (record.timeline or record.lineage or selection.kind):
        raise ValueError(
            'separation="auto" reads the gaps between the exceedances of a whole record, and these '
            'values are events. Give it as a time, such as "48h", or leave it out.'
        )
    rule, words = independence(record, replace(selection, separation=1), is_record)
    words = words.replace("over 1 step apart", "parted as the extremal index implies")
    return replace(rule, separation=0, step=rule.separation / 1.5), words


def _in_steps(seen: Timeline | None, timeline: Timeline | None) -> Integers:
    """Ticks on which every step is the usual one, also where the record's step changes."""
    assert seen and timeline
    if seen.even:
        return timeline.ticks
    local = np.where(seen.durations > 0, seen.durations, seen.step)[:-1]
    if (local == seen.step).all():
        return timeline.ticks
    warped = np.append(0, np.cumsum(seen.gaps / local * seen.step))
    beyond = timeline.ticks - np.clip(timeline.ticks, seen.ticks[0], seen.ticks[-1])
    stretched: Integers = (np.interp(timeline.ticks, seen.ticks, warped) + beyond).astype(np.int64)
    return stretched


def for_members(rule: Independence, members: int) -> Independence:
    """Lay pooled members end to end, too far apart to share an event."""
    if members == 1:
        return rule
    stride = int(np.ptp(rule.ticks) + max(rule.separation, 0)) + 2 * UNRELATED
    return replace(
        rule, ticks=(rule.ticks + stride * np.arange(members, dtype=np.int64)[:, None]).ravel()
    )
