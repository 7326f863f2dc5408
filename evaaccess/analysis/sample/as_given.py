"""Values that are block extremes already, and are fitted as they are."""

from __future__ import annotations

import xarray as xr

from evaaccess.analysis.batching import in_whole_samples
from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.checks import check_annual_list, refuse_repeats
from evaaccess.analysis.record.record import Record, Spacing
from evaaccess.analysis.sample.blocks import is_count, is_yearly
from evaaccess.analysis.sample.blocks_per_year import blocks_a_year, in_observed_months
from evaaccess.analysis.sample.covariates import Covariates, along_steps
from evaaccess.analysis.sample.extremes import (
    FREQUENCY,
    VALUE,
    Extremes,
    Sampling,
    assemble,
)
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core.extraction.steps import DAY

_MOST_UNDATED = 1000


def is_the_sample(record: Record, selection: Selection) -> bool:
    if selection.kind or FREQUENCY in record.companions:
        return True
    if selection.block is not None:
        return record.spacing is Spacing.ANNUAL and is_yearly(selection.block)
    return record.holds_block_extremes or record.spacing in (Spacing.UNDATED, Spacing.ANNUAL)


def take_as_given(
    record: Record, selection: Selection, lower: bool, covariates: Covariates
) -> Extremes:
    kind = "minima" if lower else "maxima"
    if selection.season:
        raise ValueError(
            f"months= picks a season from a dated record, but these values are taken as {kind} "
            "already. Leave out months= (or kind=, if they are a record)."
        )
    if not selection.kind and FREQUENCY not in record.companions:
        refuse_repeats(record)
    per_year, description, notes = _frequency_of(record, selection, kind)
    timeline = record.timeline
    short = (per_year or 0) > 1 and record.seen is not None and record.seen.step < 32 * DAY
    months = timeline.months if timeline and short else None
    values = in_whole_samples(record.data, record.core_dims)
    if not record.lazy:  # The user may go on to change the array, and the fit must not follow.
        values = values.copy(data=values.values.copy(order="K"))
    variables = along_steps(record, selection.first_month, covariates) | {
        VALUE: values,
        "has_data": xr.DataArray(False),
        "per_year": in_observed_months(values, record.core_dims, months, per_year or 1.0),
    }
    unit = "years" if per_year else "values" if FREQUENCY in variables else "blocks"
    dated, start = record.timeline is not None, selection.first_month
    sampling = Sampling(kind, lower, description, unit, dated, year_start=start, notes=notes)
    return Extremes(assemble(variables, record.core_dims), sampling)


def _frequency_of(
    record: Record, selection: Selection, kind: str
) -> tuple[float | None, str, tuple[str, ...]]:
    """For values taken as they are: how many come a year, what they are, and any notes."""
    lineage, spacing = record.lineage, record.spacing
    if FREQUENCY in record.companions:
        note = "Intervals allow for sampling only. In a large table, rounding matters more."
        return None, "a frequency table", (note,)
    if is_count(selection.block):
        return None, f"{kind} as given, one a block", ()
    if selection.block is not None and (selection.kind or not is_yearly(selection.block)):
        return blocks_a_year(record, selection.block), f"{kind} by {selection.block}, as given", ()
    if lineage and record.holds_block_extremes:
        if selection.year_start not in (None, lineage.year_start):
            raise ValueError(
                f"These {lineage.kind} were taken with year_start={lineage.year_start}. "
                "For other years, fit the record itself."
            )
        return lineage.per_year, lineage.description.replace(lineage.kind, kind), ()
    if spacing is Spacing.ANNUAL:
        notes = () if selection.kind else check_annual_list(record, selection.first_month, kind)
        return 1.0, f"annual {kind}, as given", notes
    if spacing is Spacing.REGULAR:
        return blocks_a_year(record, None), f"{kind}, as given", ()
    if spacing is Spacing.IRREGULAR:
        note = 'There are several values a year. For periods in years use kind="peaks" or block=.'
        return None, f"{kind} as given, one a block", (note,)
    if record.length > _MOST_UNDATED and not selection.kind:
        warn(
            f"{record.length:,} undated values are being fitted as annual {kind}, but look like a "
            "raw record. Give them dates, or use block= or threshold=. If they are "
            f'{kind}, say so with kind="{kind}".'
        )
    return 1.0, f"undated values, taken as annual {kind}", ()
