"""Values that are block extremes already, and are fitted as they are."""

from __future__ import annotations

import calendar
from dataclasses import dataclass

from evaaccess.analysis.batching import in_whole_samples, labelled
from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.checks import check_annual_list, refuse_repeats, warn_of_held_values
from evaaccess.analysis.record.doubts import as_variables
from evaaccess.analysis.record.record import Record, Spacing
from evaaccess.analysis.record.spans import stamped_month
from evaaccess.analysis.record.timeline import Timeline
from evaaccess.analysis.sample import blocks_per_year
from evaaccess.analysis.sample.block_sizes import is_count, months_in
from evaaccess.analysis.sample.covariates import LATE, Covariates, along_steps
from evaaccess.analysis.sample.extremes import FREQUENCY, VALUE, YEAR, Extremes, Sampling, assemble
from evaaccess.analysis.sample.selection import Selection
from evaaccess.analysis.sample.zero_years import zero_years

MOST_UNDATED = 1000


@dataclass(frozen=True)
class _Given:
    """What the values are taken to be."""

    per_year: float | None
    description: str
    notes: tuple[str, ...] = ()
    by_dates: bool = False
    """`per_year` is read from the axis, so a sample's own values may say otherwise."""


def is_the_sample(record: Record, selection: Selection) -> bool:
    if selection.kind or FREQUENCY in record.companions:
        return True
    annual = record.spacing is Spacing.ANNUAL
    if selection.block is not None:
        return annual and months_in(selection.block) in (12, 12 * record.years_each)
    return record.holds_block_extremes or annual or record.dates is None


def take_as_given(
    record: Record, selection: Selection, lower: bool, covariates: Covariates
) -> Extremes:
    kind, dims = "minima" if lower else "maxima", record.core_dims
    if selection.season:
        raise ValueError(
            f"months= picks a season from a dated record, but these values are taken as {kind} "
            "already. Leave out months= (or kind=, if they are a record)."
        )
    if not selection.kind and FREQUENCY not in record.companions:
        refuse_repeats(record)
    given = _what_they_are(record, selection, kind)
    values, usual = in_whole_samples(record.data, dims), given.per_year or 1.0
    if not (record.lazy or selection.fleeting):  # A fit must not follow changes to the array.
        values = values.copy(deep=False, data=values.values.copy(order="K"))
    if given.by_dates:
        warn_of_held_values(record)
        per_year = blocks_per_year.of_values_present(record, values, usual)
    else:
        months = blocks_per_year.months_of(record, usual)
        per_year = blocks_per_year.in_observed_months(values, dims, months, usual)
    variables = along_steps(record, selection, covariates)
    variables |= {VALUE: values, "has_data": labelled(False), "per_year": per_year}
    if given.per_year and not (lower or selection.expects_zeros):
        variables |= as_variables(zero_years(values, dims, variables[YEAR].values, usual))
    unit = "years" if given.per_year else "values" if FREQUENCY in variables else "blocks"
    dated, start = record.dates is not None, selection.first_month
    sampling = Sampling(
        kind, lower, given.description, unit, dated, year_start=start, notes=given.notes
    )
    return Extremes(assemble(variables, dims), sampling)


def _what_they_are(record: Record, selection: Selection, kind: str) -> _Given:
    lineage, block = record.lineage, selection.block
    if FREQUENCY in record.companions:
        note = (
            "Each value is taken as the middle of its class. Rounding is allowed for in a table of "
            "100 or more values in four or more even classes."
        )
        return _Given(None, "a frequency table", (note,))
    if is_count(block):
        return _Given(None, f"{kind} as given, one a block")
    if block is not None and (selection.kind or months_in(block) != 12):
        return _Given(blocks_per_year.of_named_block(record, block), f"{kind} by {block}, as given")
    if lineage and record.holds_block_extremes:
        if selection.year_start not in (None, lineage.year_start):
            raise ValueError(
                f"These {lineage.kind} were taken with year_start={lineage.year_start}. "
                "For other years, fit the record itself."
            )
        return _Given(lineage.per_year, lineage.description.replace(lineage.kind, kind))
    if record.dates is None:
        return _undated(record, selection, kind)
    per_year = 1.0 if block else blocks_per_year.of_axis(record)
    if per_year is None:
        note = 'There are several values a year. For periods in years use kind="peaks" or block=.'
        return _Given(None, f"{kind} as given, one a block", (note,))
    if record.spacing is not Spacing.ANNUAL:
        return _Given(per_year, f"{kind}, as given", by_dates=True)
    if per_year < 1:
        note = (
            f"There is one value in {record.years_each} years, so each is taken to stand for that "
            'many. If each is a single year\'s, say block="year".'
        )
        return _Given(per_year, f"{record.years_each}-year {kind}, as given", (note,))
    if selection.meets_history and selection.year_start is None:
        _warn_of_late_stamps(record.dates)
    notes = () if selection.kind else check_annual_list(record, selection.first_month, kind, block)
    stated = bool(block) or record.dates.bounds is not None
    return _Given(1.0, f"annual {kind}, as given", notes, by_dates=not stated)


def _warn_of_late_stamps(dates: Timeline) -> None:
    if (month := stamped_month(dates)) >= LATE:
        warn(
            f"The values are stamped on 1 {calendar.month_name[month]}, which may begin a water "
            "year, but met the history by the calendar year of their stamps. If it does, give "
            f"year_start={month}. If not, index them by year."
        )


def _undated(record: Record, selection: Selection, kind: str) -> _Given:
    elapsed = record.timeline is not None or record.axis.restarts
    if record.length > MOST_UNDATED and not selection.kind:
        cure = 'Give block=, such as "10min",' if elapsed else "Give them dates, or use block="
        warn(
            f"{record.length:,} undated values are being fitted as {'annual ' * (not elapsed)}"
            f"{kind}, but look like a raw record. {cure} or threshold=. If they are {kind}, say so "
            f'with kind="{kind}".'
        )
    if elapsed:
        return _Given(None, f"{kind} as given, one a block")
    return _Given(1.0, f"undated values, taken as annual {kind}")
