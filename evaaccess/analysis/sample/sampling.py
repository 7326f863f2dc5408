"""Decide what is being fitted, by a fixed rule, and take that sample from the record.

1. With a threshold, or on the result of `peaks`: peaks.
2. Undated values, about one a year, or the result of `block_maxima`: as they are.
3. A record of some years with a regular step: block maxima.
4. An irregular list of events: an error.
"""

from __future__ import annotations

from dataclasses import fields, replace

from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.checks import warn_of_unsure_tail
from evaaccess.analysis.record.doubts import DOUBTS, as_variables
from evaaccess.analysis.record.record import Record, Spacing
from evaaccess.analysis.sample.as_given import is_the_sample, take_as_given
from evaaccess.analysis.sample.block_maxima import take_blocks
from evaaccess.analysis.sample.censored import take_censored
from evaaccess.analysis.sample.classes import (
    Classes,
    Split,
    as_if_calm,
    classes_of,
    marked,
    without_calm_blocks,
)
from evaaccess.analysis.sample.covariates import Covariates, refuse_gaps
from evaaccess.analysis.sample.extremes import (
    FREQUENCY,
    Extremes,
)
from evaaccess.analysis.sample.largest import with_ranks
from evaaccess.analysis.sample.peaks import take_peaks
from evaaccess.analysis.sample.selection import Selection

_BLOCK_OPTIONS = {"tail", "block", "year_start", "months", "min_coverage", "fleeting"}
_PEAK_OPTIONS = ("separation", "trough", "years")


def extract(
    record: Record,
    selection: Selection,
    covariates: Covariates | None = None,
    classes: Classes | None = None,
) -> Extremes:
    covariates = covariates or Covariates()
    lower = takes_lower_tail(record, selection)
    peaks = asks_for_peaks(record, selection)
    classes, split = classes_of(record, selection, peaks, classes)
    whole = classes if split is Split.WHOLE_STORMS else None
    if peaks:
        if selection.largest:
            raise ValueError(
                "largest= ranks the values of a whole record, and these are its peaks."
            )
        if FREQUENCY in record.companions:
            raise ValueError("frequencies= does not go with peaks. Leave one of them out.")
        extremes = take_peaks(record, selection, lower, covariates, whole)
    else:
        for option in _PEAK_OPTIONS:
            if getattr(selection, option) is not None and not selection.largest:
                raise ValueError(
                    f"{option}= applies to peaks. Give threshold=, quantile=, n_peaks= or rate= "
                    'too, or kind="peaks" if the values are peaks already.'
                )
        watched = as_if_calm(record, selection, whole, lower) if whole else record
        extremes = _take_block_extremes(watched, selection, lower, covariates)
        extremes = without_calm_blocks(extremes) if whole else extremes
        if selection.largest:
            extremes = with_ranks(extremes, record, selection)
    if classes and split:
        extremes = marked(extremes, classes, split)
    refuse_gaps(extremes, covariates)
    return _with_what_the_record_knows(extremes, record)


def takes_plain_blocks(record: Record, selection: Selection) -> bool:
    """Whether the values are read by `block_table` alone, which slides a window as it goes."""
    others = (field for field in fields(selection) if field.name not in _BLOCK_OPTIONS)
    plain = all(getattr(selection, field.name) is field.default for field in others)
    return plain and not (record.companions or record.holds_peaks)


def takes_lower_tail(record: Record, selection: Selection) -> bool:
    said = selection.lower_tail
    return record.lower_tail if said is None else said


def asks_for_peaks(record: Record, selection: Selection) -> bool:
    if selection.chooser or selection.kind:
        return bool(selection.chooser) or selection.kind == "peaks"
    return record.holds_peaks and selection.block is None


def _take_block_extremes(
    record: Record, selection: Selection, lower: bool, covariates: Covariates
) -> Extremes:
    if selection.kind == "censored":
        return take_censored(record, selection, lower)
    given = is_the_sample(record, selection)
    if selection.lower_tail is None:
        warn_of_unsure_tail(record)
    annual = given or record.spacing is Spacing.ANNUAL
    if annual and selection.year_start is None and record.year_start:
        selection = replace(selection, year_start=record.year_start)
    if given and record.window:
        raise ValueError(
            "These values would be fitted as they are, but their windows overlap, and so are no "
            'sample. If they are a record, give block= (such as "year" or 365) or a threshold.'
        )
    if given:
        return take_as_given(record, selection, lower, covariates)
    extremes = take_blocks(record, selection, lower, covariates)
    if selection.block is None and record.timeline and record.timeline.elapsed:
        warn(
            "The axis is elapsed time, with several values a year, so it was divided into years of "
            '365.25 days. Say block="year" to confirm that, or give another block=. If the values '
            'are monthly maxima or the like, kind="maxima" fits them all.'
        )
    return extremes


def _with_what_the_record_knows(extremes: Extremes, record: Record) -> Extremes:
    sampling, data = extremes.sampling, extremes.data
    pooled = f", pooled over {', '.join(map(str, record.pooled))}" if record.pooled else ""
    description, notes = (
        record.described(sampling.description) + pooled,
        record.notes + sampling.notes,
    )
    if record.doubts is not None:
        data = data.assign(as_variables(record.doubts, data.get(DOUBTS)))
    return Extremes(data, replace(sampling, description=description, notes=notes))
