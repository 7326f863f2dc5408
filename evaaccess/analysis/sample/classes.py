"""Exclusive classes of one record, such as sectors or seasons: a sample each, NaN off its times."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import reduce
from math import prod

import numpy as np
import xarray as xr

from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.checks import are_classes
from evaaccess.analysis.record.record import Record, Spacing
from evaaccess.analysis.record.windows import slid
from evaaccess.analysis.sample.as_given import is_the_sample
from evaaccess.analysis.sample.extremes import EXTREME, VALUE, Extremes
from evaaccess.analysis.sample.peak_search import Peaks, at_peaks, find_peaks
from evaaccess.analysis.sample.selection import Selection

CLASSES = "record_classes"
"""The variable that holds a `Split`, where the samples are known to be classes of one record.
Its attr "along" names them."""

_MOST_GUESSED = 72
_EVEN_ENOUGH = 0.9
_SHARED = 0.05
"""Of a list's times: two kinds of event may come on one day by chance."""


class Split(IntEnum):
    WHOLE_STORMS = 1
    """The record was whole when its extremes were taken."""
    AS_LISTED = 2
    BEFORE_DECLUSTERING = 3


@dataclass(frozen=True)
class Classes:
    """Along `dim`, each run of `count` samples is one record."""

    dim: Hashable
    count: int
    name: str = ""

    def joined(self, array: xr.DataArray) -> xr.DataArray:
        """One sample for each record."""
        variable = array.variable
        parts = (
            variable.isel({self.dim: slice(k, None, self.count)}).data for k in range(self.count)
        )
        return self.firsts(array).copy(data=reduce(np.fmax, parts))

    def firsts(self, array: xr.DataArray) -> xr.DataArray:
        return array.isel({self.dim: slice(None, None, self.count)}, missing_dims="ignore")

    def repeated(self, array: xr.DataArray) -> xr.DataArray:
        """From one for each record to one for each class."""
        if self.dim not in array.dims:
            return array
        rows = np.arange(array.sizes[self.dim]).repeat(self.count)
        return xr.DataArray(array.variable.isel({self.dim: rows}))


def classes_of(
    record: Record, selection: Selection, peaks: bool, given: Classes | None
) -> tuple[Classes | None, Split | None]:
    """Without `years`, only the whole record can tell a class's rate of peaks."""
    if given:
        return given, Split.WHOLE_STORMS
    classes, split = _guessed(record) or (None, None)
    whole = peaks and selection.years is None and not (selection.kind or record.lineage)
    return classes, Split.WHOLE_STORMS if whole and split is Split.BEFORE_DECLUSTERING else split


def marked(extremes: Extremes, classes: Classes, split: Split) -> Extremes:
    attrs = {"along": classes.name or str(classes.dim), "count": classes.count}
    return extremes.with_data(extremes.data.assign({CLASSES: ((), np.int8(split), attrs)}))


def separate_levels(extremes: Extremes) -> tuple[str, ...]:
    """A note, if the samples are all the classes of a record."""
    mark = extremes.data.variables.get(CLASSES)
    count = mark is not None and mark == Split.WHOLE_STORMS and mark.attrs["count"]
    if not count or prod(extremes.data.sizes[dim] for dim in extremes.sample_dims) < count:
        return ()
    return (
        f"These are levels of each class alone. One or other of {count} such levels is passed "
        f"{count} times as often: 100-year levels once in {100 / count:.3g} years. For all "
        "together use combined(), whose class_levels() together meet the period.",
    )


def _guessed(record: Record) -> tuple[Classes, Split] | None:
    """Samples that take turns in time, as `by=` makes of a column of sectors."""
    data = record.data
    if record.lazy or record.pooled or data.ndim != 2 or not 1 < len(data) <= _MOST_GUESSED:
        return None
    if not np.isnan(data.values[:2]).any():
        return None
    classes, table = Classes(data.dims[0], len(data)), replace(slid(record), is_table=True)
    if table.timeline is None:
        return None
    counts = table.present.sum(axis=0)
    if np.count_nonzero(counts > 1) > _SHARED * np.count_nonzero(counts):
        return None
    if (
        counts.any()
        and table.timeline.take(counts > 0).regular
        and table.spacing is not Spacing.ANNUAL
    ):
        return (classes, Split.BEFORE_DECLUSTERING) if are_classes(table) else None
    turns = np.count_nonzero(np.diff(table.present.argmax(axis=0)[counts > 0]))
    return (classes, Split.AS_LISTED) if turns > 2 * len(data) else None


def find_class_peaks(
    record: Record, selection: Selection, lower: bool, are_peaks: bool, classes: Classes
) -> Peaks:
    """Find the storms of the whole record, and give each to the class that it peaked in."""
    data, words = record.data, "each class's threshold"
    whole = replace(record, data=classes.joined(data), companions={})
    joint = replace(
        selection, years=None if selection.years is None else classes.firsts(selection.years)
    )
    threshold = selection.threshold
    if selection.quantile is not None or (threshold is not None and classes.dim in threshold.dims):
        bare = replace(selection, separation=None, trough=None, years=xr.DataArray(1.0))
        threshold = find_peaks(record, bare, lower, True).table["threshold"]
        in_time = data.copy(
            data=(0 * data.variable + threshold.variable).transpose(*data.dims).data
        )
        joint = replace(joint, quantile=None, threshold=classes.joined(in_time))
        if selection.quantile is not None:
            words = f"each class's {selection.quantile:g} quantile"
    storms = find_peaks(whole, joint, lower, are_peaks)
    if not are_peaks and selection.years is None:
        _warn_of_seasonal_gaps(record, classes)
    table = xr.Dataset({name: classes.repeated(array) for name, array in storms.table.items()})
    table = table.assign_coords(data.isel(dict.fromkeys(record.core_dims, 0), drop=True).coords)
    values = at_peaks({"value": data}, record, replace(storms, table=table))["value"]
    table["value"] = values.assign_attrs(data.attrs)
    table["position"] = table["position"].where(values.notnull())
    if threshold is not None:
        table["threshold"] = xr.DataArray(threshold.variable)
    description = storms.description.replace("a threshold that varies", words)
    return replace(
        storms,
        table=table,
        description=f"{description}, each storm in the class of its peak",
        fixed_count=False,
        doubts=None if storms.doubts is None else classes.repeated(storms.doubts),
    )


def _warn_of_seasonal_gaps(record: Record, classes: Classes) -> None:
    """All classes share one length of record, which is too long for one that the gaps fell in."""
    if record.lazy or record.data.ndim != 2 or not record.dates or record.dates.elapsed:
        return
    in_month = record.dates.months[:, None] % 12 == np.arange(12)
    seen = ~np.isnan(record.data.values) @ (in_month * record.dates.durations[:, None])
    seen = seen.reshape(-1, classes.count, 12)
    months = seen.sum(axis=1, keepdims=True)
    lengths = np.array([record.dates.year_length((month,)) for month in range(1, 13)])
    with np.errstate(all="ignore"):
        if_even = np.nansum(lengths * seen / months, axis=2) / ((months > 0) @ lengths)
        lowest = np.fmin.reduce(seen.sum(axis=2) / months.sum(axis=2) / if_even, axis=None)
    if lowest < _EVEN_ENOUGH:
        warn(
            f"The record's gaps fall mostly in some seasons, so the rate of a class is about "
            f"{1 - lowest:.0%} too low, and that of others too high. Keep whole years only."
        )


def as_if_calm(record: Record, selection: Selection, classes: Classes, lower: bool) -> Record:
    """While another class has its turn, this one was observed too, and had nothing."""
    if is_the_sample(record, selection):
        raise ValueError(
            "classes= divides a record, and these values are block extremes already. Give the "
            "record, or a column of each class's own extremes, and combined(independent=True)."
        )
    data = record.data
    others = data.variable.isnull() & classes.repeated(classes.joined(data)).variable.notnull()
    calm = data.variable.where(~others, np.inf if lower else -np.inf)
    return replace(record, data=data.copy(data=calm.data))


def without_calm_blocks(extremes: Extremes) -> Extremes:
    """A class that misses some blocks has that many fewer a year."""
    values, data = extremes.values, extremes.data
    came = values.variable != (np.inf if extremes.sampling.lower_tail else -np.inf)
    kept = values.variable.where(came)
    share = kept.count(EXTREME) / values.variable.count(EXTREME).clip(min=1)
    per_year = data.variables["per_year"] * share.where(share > 0, 1)
    return extremes.with_data(
        data.assign({VALUE: values.copy(data=kept.data), "per_year": per_year})
    )
