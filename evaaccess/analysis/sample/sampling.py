"""Decide what is being fitted, by a fixed rule, and take that sample from the record.

1. With a threshold, or on the result of `peaks`: peaks.
2. Undated values, about one a year, or the result of `block_maxima`: as they are.
3. A dated record with a regular step: block maxima.
4. An irregular list of events: an error.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.checks import warn_of_changed_minima
from evaaccess.analysis.record.record import Record
from evaaccess.analysis.sample.as_given import is_the_sample, take_as_given
from evaaccess.analysis.sample.block_maxima import take_blocks
from evaaccess.analysis.sample.covariates import Covariates, refuse_gaps
from evaaccess.analysis.sample.extremes import (
    FREQUENCY,
    Extremes,
)
from evaaccess.analysis.sample.peaks import take_peaks
from evaaccess.analysis.sample.selection import Selection

_MISSING_MARKS = (-99999, -9999.9, -9999, -999.9, -999, -99.9, 999.9, 9999, 9999.9, 99999, 1e20)
_MOST_SEARCHED = 1_000_000
_PEAK_OPTIONS = ("separation", "trough", "years")


def extract(record: Record, selection: Selection, covariates: Covariates | None = None) -> Extremes:
    covariates = covariates or Covariates()
    lower = takes_lower_tail(record, selection)
    if asks_for_peaks(record, selection):
        if FREQUENCY in record.companions:
            raise ValueError("frequencies= does not go with peaks. Leave one of them out.")
        extremes = take_peaks(record, selection, lower, covariates)
    else:
        for option in _PEAK_OPTIONS:
            if getattr(selection, option) is not None:
                raise ValueError(
                    f"{option}= applies to peaks. Give threshold=, quantile=, n_peaks= or rate= "
                    'too, or kind="peaks" if the values are peaks already.'
                )
        if selection.lower_tail is None:
            warn_of_changed_minima(record)
        take = take_as_given if is_the_sample(record, selection) else take_blocks
        extremes = take(record, selection, lower, covariates)
    refuse_gaps(extremes, covariates)
    _warn_of_missing_marks(extremes)
    if record.pooled:
        pooled = (
            f"{extremes.sampling.description}, pooled over {', '.join(map(str, record.pooled))}"
        )
        return replace(extremes, sampling=replace(extremes.sampling, description=pooled))
    return extremes


def takes_lower_tail(record: Record, selection: Selection) -> bool:
    said = selection.lower_tail
    return record.lower_tail if said is None else said


def asks_for_peaks(record: Record, selection: Selection) -> bool:
    if selection.chooser or selection.kind:
        return bool(selection.chooser) or selection.kind == "peaks"
    return record.holds_peaks and selection.block is None


def _warn_of_missing_marks(extremes: Extremes) -> None:
    """A −9999 that was read as a number wrecks a fit, and may still leave it `ok`."""
    if extremes.lazy or extremes.values.size > _MOST_SEARCHED:
        return
    values = extremes.values.values
    marked = np.isin(values, np.array(_MISSING_MARKS, dtype=values.dtype))
    rest = values[~marked & np.isfinite(values)] if marked.any() else np.empty(0)
    if len(rest):
        far = values[marked][np.abs(values[marked] - np.median(rest)) > 2 * np.ptp(rest)]
        if len(far):
            warn(
                f"The sample holds {far[0]:g}, which looks like a mark for a missing value. If it "
                "is, replace it with NaN; evaaccess.read does that."
            )
