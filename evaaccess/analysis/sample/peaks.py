"""Peaks over a threshold: as a sample to fit, or as a result in their own right."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import xarray as xr

from evaaccess.analysis.record.doubts import as_variables
from evaaccess.analysis.record.lineage import DerivedRecord, Lineage, fingerprint, verified
from evaaccess.analysis.record.record import STEP, Record
from evaaccess.analysis.sample.blocks import season_title
from evaaccess.analysis.sample.classes import Classes, find_class_peaks
from evaaccess.analysis.sample.covariates import Covariates, along_steps
from evaaccess.analysis.sample.exposure import exposure_of
from evaaccess.analysis.sample.extremes import VALUE, Extremes, Sampling, assemble
from evaaccess.analysis.sample.peak_search import PEAK, Peaks, at_peaks, find_peaks, on_time_axis
from evaaccess.analysis.sample.selection import Selection


def take_peaks(
    record: Record,
    selection: Selection,
    lower: bool,
    covariates: Covariates,
    classes: Classes | None = None,
) -> Extremes:
    lineage, given = record.lineage, selection
    selection, are_peaks = _with_lineage(record, selection, lower)
    search = partial(find_class_peaks, classes=classes) if classes else find_peaks
    peaks = search(record, selection, lower, are_peaks)
    description, fixed_count, start = peaks.description, peaks.fixed_count, selection.first_month
    if lineage and lineage.kind == "peaks" and selection.chooser and not given.chooser:
        description, fixed_count, start = (
            lineage.description,
            lineage.fixed_count,
            lineage.year_start,
        )
        description += season_title(given)
    along = along_steps(record, replace(selection, year_start=start), covariates)
    table = peaks.table
    gathered = at_peaks(along, record, peaks)
    variables = {name: gathered[name] for name in along}
    variables |= {VALUE: table["value"], "threshold": table["threshold"]}
    variables["has_data"] = table["has_data"]
    variables["per_year"] = xr.DataArray(
        table["value"].variable.count(PEAK) / table["years"].variable
    )
    if covariates.counts_time and classes:
        raise ValueError(
            "Classes do not go with a rate that follows covariates, a threshold that varies, or "
            'covariates in a "point_process". Leave one out: covariates={"rate": "season"} can '
            "stand in for classes by season."
        )
    if covariates.counts_time and not peaks.why_no_years:
        variables |= exposure_of(
            record, replace(selection, year_start=start), covariates, along, peaks
        )
    variables |= as_variables(peaks.doubts)
    sampling = Sampling(
        "peaks",
        lower,
        description,
        unit=_unit(record, given, peaks),
        dated=record.dates is not None,
        notes=peaks.notes,
        fixed_count=fixed_count,
        has_threshold=selection.chooser is not None,
        year_start=start,
        why_no_rate=peaks.why_no_years,
    )
    return Extremes(assemble(variables, (PEAK,)), sampling)


def peaks_on_axis(record: Record, selection: Selection) -> DerivedRecord:
    if selection.chooser is None:
        raise ValueError("Say which peaks: give threshold=, quantile=, n_peaks= or rate=.")
    lower, given = bool(selection.lower_tail), selection
    selection, are_peaks = _with_lineage(record, selection, lower)
    found = find_peaks(record, selection, lower, are_peaks)
    samples = xr.Dataset(
        {
            "threshold": found.table["threshold"],
            "observed_years": found.table["years"],
            "fingerprint": fingerprint(found.table["value"], PEAK),
        }
    )
    lineage = Lineage(
        "peaks",
        lower,
        record.described(found.description),
        selection.first_month,
        fixed_count=found.fixed_count,
        unit=_unit(record, given, found),
        samples=None if STEP in getattr(selection.threshold, "dims", ()) else samples,
    )
    return DerivedRecord(on_time_axis(record, found), STEP, record.index, lineage)


def _unit(record: Record, given: Selection, found: Peaks) -> str:
    inherited = record.lineage and record.holds_peaks and given.years is None
    return record.lineage.unit if record.lineage and inherited else found.unit


def _with_lineage(record: Record, selection: Selection, lower: bool) -> tuple[Selection, bool]:
    """Fill in what the result of `peaks` knows; and say whether the values are peaks already."""
    lineage, unparted = record.lineage, selection.separation is None and selection.trough is None
    if not lineage or lineage.kind != "peaks":
        return selection, selection.kind == "peaks" and unparted
    if record.pooled or lineage.samples is None or not verified(lineage, record.data, STEP):
        if selection.years is None or not (selection.chooser or selection.kind):
            raise ValueError(
                "These peaks have been sliced, changed, renamed, pooled or reopened lazily, so "
                "their threshold and length of record may no longer hold. Give threshold= and "
                'years=, or fit the record in one step: record.eva.fit("gpd", threshold=...).'
            )
        return selection, unparted
    if lower != lineage.lower_tail:
        tail = "lower" if lineage.lower_tail else "upper"
        raise ValueError(f'These peaks belong to the other tail. Give tail="{tail}".')
    threshold, years = lineage.samples["threshold"], lineage.samples["observed_years"]
    if selection.threshold is not None:
        short = selection.threshold > threshold if lower else selection.threshold < threshold
        if short.any():
            raise ValueError(
                "These peaks were found with a more extreme threshold, so some are missing. "
                "Fit the record itself with the new threshold."
            )
    known = selection.years is None and (years.chunks is not None or years.notnull().any())
    selection = replace(selection, years=years) if known else selection
    return selection if selection.chooser else replace(selection, threshold=threshold), unparted
