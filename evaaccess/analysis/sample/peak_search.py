"""Find the independent peaks of each sample, and their places in the record."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from math import prod

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, in_whole_samples, over_samples, variables_of
from evaaccess.analysis.record.checks import refuse_repeats
from evaaccess.analysis.record.record import Record, Spacing
from evaaccess.analysis.sample.blocks import season_title
from evaaccess.analysis.sample.independence import for_members, independence
from evaaccess.analysis.sample.record_length import observed_years
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core.extraction.declustering import Independence
from evaaccess.core.extraction.peaks import PeakSearch

PEAK = "record_peak"


@dataclass(frozen=True, eq=False)
class Peaks:
    table: xr.Dataset
    """"value" and "position" along PEAK, and "threshold", "years" and "has_data" by sample."""
    description: str
    fixed_count: bool
    why_no_years: str | None
    """The error for whoever needs the rate, where the record cannot tell it."""


def find_peaks(record: Record, selection: Selection, lower_tail: bool, are_peaks: bool) -> Peaks:
    """Find the independent peaks; or, if the values `are_peaks`, only apply the threshold."""
    is_record = not are_peaks and record.spacing is Spacing.REGULAR
    if not are_peaks and not (selection.years is not None and record.spacing is Spacing.IRREGULAR):
        refuse_repeats(record)
    if selection.season and record.timeline is None:
        raise ValueError("months= needs dates, and the values have none. Leave it out.")
    record = replace(record, data=in_whole_samples(record.data, record.core_dims))
    table, why_no_years = observed_years(record, selection, is_record)
    if selection.rate is not None and why_no_years:
        raise ValueError(why_no_years)
    by, target = _target(selection, table["years"], lower_tail)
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
        {"value": (PEAK,), "position": (PEAK,), "threshold": ()},
        {PEAK: width} if width else None,
    )
    if selection.chooser is None:
        found["threshold"] = found["threshold"].variable * np.nan
    found["value"].attrs = record.data.attrs
    description = _describe(selection, lower_tail) + spaced + season_title(selection)
    return Peaks(found.assign(variables_of(table)), description, by == "count", why_no_years)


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


def _search(search: PeakSearch, batch: Batch) -> Batch:
    return search(batch["values"], batch["target"])


def _scatter(length: int, batch: Batch) -> Batch:
    placed = np.full((len(batch["value"]), length), np.nan)
    row, place = np.nonzero(~np.isnan(batch["position"]))
    placed[row, batch["position"][row, place].astype(int)] = batch["value"][row, place]
    return {"value": placed}


def _gather(batch: Batch) -> Batch:
    missing, index = np.isnan(batch["position"]), np.nan_to_num(batch["position"]).astype(int)
    return {
        name: np.where(missing, np.nan, np.take_along_axis(source, index, axis=1))
        for name, source in batch.items()
        if name != "position"
    }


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
    return min(most, int(selection.n_peaks or most))


def _describe(selection: Selection, lower_tail: bool) -> str:
    side, most = ("below", "lowest") if lower_tail else ("over", "largest")
    if selection.quantile is not None:
        return f"peaks {side} the {selection.quantile:g} quantile"
    if selection.n_peaks is not None:
        return f"the {selection.n_peaks:g} {most} peaks"
    if selection.rate is not None:
        return f"the {most} peaks, {selection.rate:g} a year"
    return f"peaks {side} a threshold" if selection.chooser else "peaks, as given"
