"""Find the independent peaks of each sample, and their places in the record."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from math import prod

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, in_whole_samples, over_samples, variables_of
from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.checks import refuse_repeats, warn_of_lost_bounds
from evaaccess.analysis.record.doubts import Doubt, in_samples, joined
from evaaccess.analysis.record.record import STEP, Record, Spacing
from evaaccess.analysis.sample.blocks import season_title
from evaaccess.analysis.sample.extremes import per
from evaaccess.analysis.sample.independence import for_members, independence
from evaaccess.analysis.sample.record_length import record_length
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core.extraction.declustering import Independence
from evaaccess.core.extraction.peaks import PeakSearch

PEAK = "record_peak"

_ROUNDING = ("step", "unbiased", "misplaced", "too_coarse")


@dataclass(frozen=True, eq=False)
class Peaks:
    table: xr.Dataset
    """"value" and "position" along PEAK, and "threshold", "years" and "has_data" by sample."""
    description: str
    fixed_count: bool
    why_no_years: str | None
    """The error for whoever needs the rate, where the record cannot tell it."""
    unit: str
    """Of "years"."""
    doubts: xr.DataArray | None
    notes: tuple[str, ...]


def find_peaks(record: Record, selection: Selection, lower_tail: bool, are_peaks: bool) -> Peaks:
    """Find the independent peaks; or, if the values `are_peaks`, only apply the threshold."""
    is_record = not are_peaks and _is_record(record, selection)
    warn_of_lost_bounds(record, selection.season)
    if not are_peaks and not (selection.years is not None and record.spacing is Spacing.IRREGULAR):
        refuse_repeats(record)
    if selection.season and record.timeline is None:
        raise ValueError("months= needs dates, and the values have none. Leave it out.")
    record = replace(record, data=in_whole_samples(record.data, record.core_dims))
    length = record_length(record, selection, is_record)
    table, why_no_years = length.table, length.why_unknown
    if selection.rate is not None and why_no_years:
        raise ValueError(why_no_years)
    by, target = _target(selection, table["years"], lower_tail)
    target = target.broadcast_like(record.data) if STEP in target.dims else target
    rule, spaced = independence(record, selection, is_record)
    members = prod(record.data.sizes[dim] for dim in record.pooled)
    season = None
    if selection.season and record.timeline:
        season = np.tile(record.timeline.in_season(selection.season), members)
    width = _most_peaks(record, selection, rule, members) if record.lazy or target.chunks else None
    search = PeakSearch(by, for_members(rule, members), lower_tail, season, width)
    found = over_samples(
        partial(_search, search),
        {"values": record.data, "target": target},
        record.core_dims,
        {"value": (PEAK,), "position": (PEAK,)}
        | dict.fromkeys(("threshold", "apart", *_ROUNDING), ()),
        {PEAK: width} if width else None,
    )
    doubts = joined(
        length.doubts, Doubt.ROUNDING.where(found["misplaced"] + found["too_coarse"] > 0)
    )
    notes = _tell_of_rounding(found, by)
    if rule.step and found["apart"].chunks is None:
        steps = " to ".join(
            dict.fromkeys(f"{float(f(found['apart'])):g}" for f in (np.min, np.max))
        )
        notes += (f"Exceedances that are up to {steps} steps apart were taken as one event.",)
    found = found.drop_vars(("apart", *_ROUNDING))
    if selection.chooser is None:
        found["threshold"] = found["threshold"].variable * np.nan
    found["value"].attrs = record.data.attrs
    description = _describe(selection, lower_tail, length.unit) + spaced + season_title(selection)
    found = found.assign(variables_of(table))
    return Peaks(found, description, by == "count", why_no_years, length.unit, doubts, notes)


def on_time_axis(record: Record, peaks: Peaks) -> xr.DataArray:
    """The record with NaN off the peaks."""
    inputs = {name: peaks.table[name] for name in ("value", "position")}
    sizes = {dim: record.data.sizes[dim] for dim in record.core_dims}
    scatter = partial(_scatter, prod(sizes.values()))
    placed = over_samples(scatter, inputs, [PEAK], {"value": record.core_dims}, sizes)["value"]
    return record.data.copy(data=placed.transpose(*record.data.dims).data)


def at_peaks(arrays: Mapping[str, xr.DataArray], record: Record, peaks: Peaks) -> xr.Dataset:
    """The values of arrays along STEP at the times of the peaks."""
    inputs = {"position": peaks.table["position"]}
    for name, array in arrays.items():
        absent = {dim: record.data.sizes[dim] for dim in record.pooled if dim not in array.dims}
        inputs[name] = array.expand_dims(absent) if absent else array
    return over_samples(_gather, inputs, (*record.core_dims, PEAK), dict.fromkeys(arrays, (PEAK,)))


def _is_record(record: Record, selection: Selection) -> bool:
    """Elapsed times with `years=` and no rule to part events by are a list of events."""
    unparted = selection.separation is None and selection.trough is None
    listed = (
        unparted and selection.years is not None and record.timeline and record.timeline.elapsed
    )
    return record.spacing is Spacing.REGULAR and not listed


def _tell_of_rounding(found: xr.Dataset, by: str) -> tuple[str, ...]:
    """Warn where rounding biases the fit, and give a note where it was allowed for."""
    if found["step"].chunks is not None or not found["step"].values.any():
        return ()
    step, unbiased, misplaced, too_coarse = (found[name].values for name in _ROUNDING)
    rounded = f"The values are rounded to steps of {np.median(step[step > 0]):.3g}"
    if misplaced.any():
        better = round(unbiased[misplaced > 0][0], 2 - int(np.log10(step[misplaced > 0][0]) // 1))
        warn(
            f"{rounded}{in_samples(misplaced)}, which biases a fit from this threshold. It belongs "
            f"just past halfway between two recorded values: give threshold={better:.10g}, or use "
            "rate= or quantile=, which allow for rounding."
        )
    elif too_coarse.any():
        warn(
            f"{rounded}{in_samples(too_coarse)}, more than the peaks' mean excess, so the "
            "rounding biases the fit. Use block maxima, or a finer record."
        )
    return () if by == "threshold" else (f"{rounded}, so the threshold lies between two of them.",)


def _search(search: PeakSearch, batch: Batch) -> Batch:
    return search(batch["values"], batch["target"])


def _scatter(length: int, batch: Batch) -> Batch:
    placed = np.full((len(batch["value"]), length), np.nan)
    row, place = np.nonzero(~np.isnan(batch["position"]))
    placed[row, batch["position"][row, place].astype(int)] = batch["value"][row, place]
    return {"value": placed}


def _gather(batch: Batch) -> Batch:
    missing, index = np.isnan(batch["position"]), np.fmax(batch["position"], 0).astype(int)
    found = {name: _at(source, index) for name, source in batch.items() if name != "position"}
    return {name: np.where(missing, np.nan, values) for name, values in found.items()}


def _at(source: np.ndarray, index: np.ndarray) -> np.ndarray:
    shared = len(source) and not source.strides[0]  # As the years are, by every sample.
    return source[0].take(index) if shared else np.take_along_axis(source, index, axis=1)


def _target(
    selection: Selection, years: xr.DataArray, lower_tail: bool
) -> tuple[str, xr.DataArray]:
    if selection.threshold is not None:
        return "threshold", selection.threshold
    if selection.quantile is not None:
        if lower_tail and selection.quantile > 0.5:
            raise ValueError(
                f"quantile={selection.quantile} would put most of the record below the threshold. "
                f"For the lower tail use quantile={1 - selection.quantile:.10g}."
            )
        return "quantile", xr.DataArray(float(selection.quantile))
    if selection.n_peaks is not None:
        return "count", xr.DataArray(float(selection.n_peaks))
    if selection.rate is not None:
        return "count", (selection.rate * years + 0.5) // 1
    return "threshold", xr.DataArray(np.inf if lower_tail else -np.inf)


def _most_peaks(record: Record, selection: Selection, rule: Independence, members: int) -> int:
    most = members * record.length
    if selection.quantile is not None:
        share = selection.quantile if selection.lower_tail else 1 - selection.quantile
        most = min(most, int(max(share, 0) * most) + 2)
    if rule.separation > 0:
        most = min(most, members * (int(np.ptp(rule.ticks) / rule.separation) + 1))
    return min(most, 2 * int(selection.n_peaks or most))  # Tied peaks are kept together.


def _describe(selection: Selection, lower_tail: bool, unit: str) -> str:
    side, most = ("below", "lowest") if lower_tail else ("over", "largest")
    if selection.quantile is not None:
        return f"peaks {side} the {selection.quantile:g} quantile"
    if selection.n_peaks is not None:
        return f"the {selection.n_peaks:g} {most} peaks"
    if selection.rate is not None:
        return f"the {most} peaks, {selection.rate:g} {per(unit)}"
    if selection.threshold is not None and STEP in selection.threshold.dims:
        return f"peaks {side} a threshold that varies"
    return f"peaks {side} a threshold" if selection.chooser else "peaks, as given"
