"""Records that would give a plausible wrong number if they were taken at face value."""

from __future__ import annotations

import numpy as np

from evaaccess.analysis.errors import listed, warn
from evaaccess.analysis.record.lineage import were_minima
from evaaccess.analysis.record.record import MOST_A_YEAR, NAME, Record, Spacing
from evaaccess.analysis.record.spans import whole_months
from evaaccess.core.extraction.blocks import run_starts
from evaaccess.core.extraction.steps import DAY

_RESTARTS = (
    "The elapsed times repeat, as those of several runs or sensors under one another do. Name the "
    "column that tells them apart with by=."
)


def why_undated(record: Record) -> str:
    """The cause and the cure, for an option that needs times."""
    if record.axis.restarts:
        return _RESTARTS
    return (
        "The values have no dates, so they cannot be divided by time. Index them by date or by "
        'elapsed time (a TimedeltaIndex, or a name such as "time_s"), or name the column with '
        "time=."
    )


def refuse_repeats(record: Record) -> None:
    """Several stations under one another would pass for one record with more extremes."""
    if record.axis.restarts:
        warn(f"{_RESTARTS} They were taken as one run. If that is meant, drop the times.")
    if record.timeline is None or record.timeline.even:
        return
    again = np.flatnonzero(record.timeline.gaps == 0)
    if len(again) <= 2:
        return
    present, share = record.present, 0.01
    counts, repeats = present.sum(axis=1), (present[:, again] & present[:, again + 1]).sum(axis=1)
    if record.spacing is Spacing.ANNUAL:
        share = 0.1 if record.was_shuffled else 0.35
    for sample in np.flatnonzero(repeats > np.maximum(share * counts, 2))[:1]:
        raise ValueError(
            f"{repeats[sample]:,} of the {counts[sample]:,} times{_of(record, sample)} repeat an "
            "earlier one. If the rows are several stations, name the column that tells them apart "
            "with by=. If they are overlapping downloads that differ, drop the duplicates that you "
            "trust less. If they are seasons or weeks, give each its date. "
            'If the values are the sample as they stand, say so with kind="maxima", or '
            'kind="peaks" and years=.'
        )


def refuse_mixed_steps(record: Record) -> None:
    """A number of steps cannot mean hours for one station and three-hour spans for the next."""
    seen, timeline = record.seen, record.timeline
    if not (record.is_table and seen and timeline) or seen.step >= DAY or record.data.ndim == 1:
        return
    present = record.present
    adjacent = np.count_nonzero(present[:, 1:] & present[:, :-1], axis=1)
    for sparse in present[2 * adjacent < np.count_nonzero(present, axis=1)]:
        if sparse.sum() > 1 and 1.5 * seen.step < timeline.take(sparse).step <= DAY:
            raise ValueError(
                'The samples have different steps. Give separation as a time, such as "48h".'
            )


def are_classes(record: Record) -> bool:
    """Whether the samples are classes of one record, such as directions, and not stations."""
    seen, timeline = record.seen, record.timeline
    if not (record.is_table and seen and timeline) or seen is timeline or record.data.ndim == 1:
        return False
    if record.present.sum(axis=0).max() > 1:
        return False
    filled = np.flatnonzero(record.present.any(axis=0))
    handovers = timeline.take(filled).gaps[np.diff(record.present.argmax(axis=0)[filled]) != 0]
    # Stations that are read at different hours alternate too, but within one step.
    return len(handovers) > 2 * len(record.present) and bool(
        np.mean(handovers < 0.9 * seen.step) < 0.25
    )


def check_annual_list(record: Record, year_start: int, kind: str, block: object) -> tuple[str, ...]:
    """Check that every sample has about one value a year. Gives a note on years with two."""
    assert record.timeline and record.seen
    counts = np.add.reduceat(record.present, run_starts(record.timeline.years()), axis=1, dtype=int)
    crowded = counts.sum(axis=1) > MOST_A_YEAR * np.count_nonzero(counts, axis=1) + 2
    for sample in np.flatnonzero(crowded)[:1]:
        raise ValueError(
            f"The values{_of(record, sample)} come several a year, but others are annual. "
            "Fit the two kinds apart."
        )
    years = record.seen.years(year_start)
    steps, span = np.diff(years), np.ptp(years) + 1
    if (
        not block
        and len(years) < 0.7 * span
        and np.count_nonzero(steps > 1) > max(len(years) / 5, 2)
    ):
        warn(
            f"{len(years)} values scattered over {span} years are being fitted as annual {kind}. "
            "If they are the events past some level, give threshold= and years=. If not, say so "
            f'with kind="{kind}".'
        )
    twice = years[1:][steps == 0].tolist()
    return (f"More than one value, all used, in: {listed(twice)}.",) if twice else ()


def warn_of_held_values(record: Record) -> None:
    """`transform("max")` and `ffill` repeat each block's extreme at every step of the block."""
    if record.lazy or record.spacing is not Spacing.REGULAR or record.length < 48:
        return
    values = record.data.values[(0,) * (record.data.ndim - 1)]
    values = values[~np.isnan(values) & (values != 0)]
    changes = np.count_nonzero(np.diff(values))
    if 2 < changes < len(values) / 5:
        warn(
            f"The {len(values):,} values change only {changes:,} times, so each extreme seems to "
            "be repeated through its block, and counts that many times. Leave kind= out, and give "
            "the block as block=."
        )


def warn_of_lost_bounds(record: Record, season: tuple[int, ...] | None) -> None:
    """Some models stamp each month at its end, which is the first of the next."""
    timeline = record.dates
    if not (record.axis.lost_bounds and timeline and whole_months(timeline) == 1):
        return
    stamps = timeline.in_months(timeline.ticks) % 12
    if not (stamps % 1).any() and (season or stamps[[0, -1]].tolist() == [1, 0]):
        warn(
            "Each month was taken to begin at its stamp, but the time axis names bounds, which may "
            "say that it ends there. A DataArray leaves them behind: use the Dataset, as in "
            'ds[["tx", "time_bnds"]].eva.'
        )


def warn_of_unsure_tail(record: Record) -> None:
    """For values whose tail the user has not named."""
    if not (record.lazy or record.lower_tail or record.holds_peaks) and record.data.size <= 200_000:
        rows = record.data.values.reshape(-1, record.length)
        for sample in np.flatnonzero(were_minima(rows))[:1]:
            warn(
                f"The values{_of(record, sample)} come from block_minima, but have lost that mark "
                'on the way, and are being fitted as maxima. Fit them apart with kind="minima", or '
                'say kind="maxima".'
            )
    span = record.lineage.span if record.lineage else None
    if span and not record.lazy:
        values = record.data.values
        if (values < span[0]).any() or (values > span[1]).any():
            warn(
                "These values come from block_minima but have been changed since. They are still "
                'taken as minima: say kind="minima" or kind="maxima" to settle it.'
            )


def _of(record: Record, sample: int) -> str:
    many = record.is_table and record.data.ndim > 1 and len(record.data) > 1
    return f" of {record.data[NAME].values[sample]}" if many else ""
