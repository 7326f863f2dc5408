"""`classes=`: each sample becomes one for each sector, season or kind of storm."""

from __future__ import annotations

import calendar
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.containers.columns import list_names
from evaaccess.accessors.layouts.layout import Layout
from evaaccess.accessors.layouts.pandas_layouts import SAMPLE, Many, One
from evaaccess.accessors.layouts.xarray_layouts import Grid, skeleton
from evaaccess.analysis.record.lineage import fingerprint, verified
from evaaccess.analysis.record.record import NAME, STEP, Record
from evaaccess.analysis.sample.classes import Classes
from evaaccess.core.arguments import whole_number

CODE = "class_code"
"""The companion that numbers each value's class, and is NaN where it has none."""

Directions = TypeVar("Directions", "pd.Series[Any]", xr.DataArray)

_BY_MONTH: dict[str, dict[str, list[int]]] = {
    "season": {"DJF": [12, 1, 2], "MAM": [3, 4, 5], "JJA": [6, 7, 8], "SON": [9, 10, 11]},
    "month": {calendar.month_abbr[month]: [month] for month in range(1, 13)},
}
_MOST_CLASSES = 72


def sectors(degrees: Directions, count: int = 8, *, first: float = 0) -> Directions:
    """The sector of each direction, named by the degrees of its middle, for ``classes=``.

    Parameters
    ----------
    degrees : Series or DataArray
        Directions from 0 to 360, or from −180 to 180. One on a boundary goes to the next sector.
    count : int
        The number of sectors, all of one width.
    first : float
        The middle of the first sector.

    Returns
    -------
    Series or DataArray
        Named "sector", and NaN where the direction is missing.

    Examples
    --------
    >>> sectors(pd.Series([350, 10, 100, 225]), 4).tolist()
    [0.0, 0.0, 90.0, 270.0]
    """
    width = 360 / whole_number("count", count, 2, _MOST_CLASSES)
    if not isinstance(degrees, pd.Series | xr.DataArray):
        raise ValueError("Give the directions as a Series or a DataArray, beside the values.")
    stray = (degrees < -180) | (degrees > 360)
    if getattr(degrees, "chunks", None) is None and stray.any():
        raise ValueError(
            f"{int(stray.sum()):,} directions lie outside −180 to 360 degrees, such as "
            f"{np.asarray(degrees)[np.asarray(stray)][0]:g}. If that marks a calm or a missing "
            "value, replace it with NaN."
        )
    place = ((degrees.where(~stray) - first) / width + 0.5) // 1 % count
    middles = (first + width * place.astype(float)) % 360
    middles.attrs = {}
    return middles.rename("sector")


class Labels:
    """What `classes=` was given: the classes' names, and what tells each value's class."""

    def __init__(self, source: Any, given: Any) -> None:
        known = (
            source.columns if isinstance(source, pd.DataFrame) else getattr(source, "coords", ())
        )
        known = source.variables if isinstance(source, xr.Dataset) else known
        self.column = given if isinstance(given, Hashable) and given in known else None
        self.months: Mapping[Any, Any] | None = given if isinstance(given, Mapping) else None
        self.name, self.codes = "season", None
        if self.column is None and isinstance(given, str) and given in _BY_MONTH:
            self.name, self.months = given, _BY_MONTH[given]
        if self.months is not None:
            self.names = pd.Index(list(self.months), name=self.name)
            return
        labels = given if self.column is None else source[given]
        if not isinstance(labels, xr.DataArray if hasattr(source, "dims") else pd.Series):
            raise ValueError(
                f'classes= takes "season", "month", a dict of months such as {{"winter": [10, 11, '
                f"12, 1, 2, 3], ...}}, or a label for each value: evaaccess.sectors(degrees), or "
                f"one of {list_names(known) or 'your own'}. It cannot use {given!r:.40}."
            )
        self.name = str(labels.name or "class")
        flat = labels if isinstance(labels, pd.Series) else labels.values.ravel()
        codes, names = pd.factorize(flat, sort=True)
        if not 1 < len(names) <= _MOST_CLASSES:
            raise ValueError(
                f"classes= has {len(names):,} different labels, and takes 2 to {_MOST_CLASSES}. "
                "For directions in degrees use evaaccess.sectors(degrees)."
            )
        self.names = pd.Index(np.asarray(names), name=self.name)
        numbers = np.where(codes < 0, np.nan, codes).reshape(labels.shape)
        self.codes = (
            pd.Series(numbers, labels.index)
            if isinstance(labels, pd.Series)
            else labels.copy(data=numbers)
        )

    def without_column(self, source: Any) -> Any:
        """The labels are no sample."""
        if self.column is None:
            return source
        is_table = isinstance(source, pd.DataFrame)
        return source.drop(columns=[self.column]) if is_table else source.drop_vars([self.column])

    def split(self, record: Record, layout: Layout) -> tuple[Record, Layout, Classes]:
        """The result of `peaks` hands its threshold and its length of record to each class."""
        parted, layout, classes = self._split(record, layout)
        lineage = record.lineage
        if (
            record.holds_peaks
            and lineage
            and lineage.samples
            and verified(lineage, record.data, STEP)
        ):
            samples = lineage.samples.map(classes.repeated)
            samples["fingerprint"] = fingerprint(parted.data, STEP).variable
            token = parted.data.data.name if parted.lazy else None
            parted = replace(parted, lineage=replace(lineage, samples=samples, token=token))
        return parted, layout, classes

    def _split(self, record: Record, layout: Layout) -> tuple[Record, Layout, Classes]:
        companions, count = dict(record.companions), len(self.names)
        codes = companions.pop(CODE) if self.months is None else self._of_months(record)
        if not record.lazy and (lost := int((codes.isnull() & record.data.notnull()).sum())):
            note = f"{lost:,} values have no {self.name}, and count as not observed."
            record = replace(record, notes=(*record.notes, note))
        if isinstance(layout, Grid):
            if self.name in record.data.coords or self.name in record.data.dims:
                raise ValueError(f"The data has a coordinate {self.name!r} already. Rename it.")
            own = xr.DataArray(np.arange(count), coords={self.name: self.names})
            data = record.data.where(codes == own).transpose(self.name, ...)
            samples = skeleton(data.isel(dict.fromkeys(record.core_dims, 0), drop=True))
            layout = replace(layout, samples=samples, dims=(self.name, *layout.dims))
            classes = Classes(self.name, count, self.name)
            return replace(record, data=data, companions=companions), layout, classes
        return self._split_table(replace(record, companions=companions), layout, codes)

    def _split_table(
        self, record: Record, layout: Layout, codes: xr.DataArray
    ) -> tuple[Record, Layout, Classes]:
        assert isinstance(layout, One | Many)
        count, data, labels = len(self.names), record.data, self.names
        classes = Classes(SAMPLE, count, self.name)
        if isinstance(layout, Many):
            pairs = layout.labels.to_frame(index=False).merge(labels.to_frame(index=False), "cross")
            labels = pd.MultiIndex.from_frame(pairs, names=[*layout.labels.names, self.name])
        else:
            named = {"name": data[NAME].item()} if data[NAME].item() else {}
            data = data.assign_coords({NAME: ""}).assign_attrs(named)
            data = data.expand_dims(SAMPLE).assign_coords(
                {k: (SAMPLE, [c.item()]) for k, c in data.coords.items()}
            )
        rows = np.arange(len(labels))
        data = data.isel({SAMPLE: rows // count})
        data = data.where(classes.repeated(codes) == xr.DataArray(rows % count, dims=SAMPLE))
        own = (
            f"{self.name} {x:g}" if isinstance(x, float | int) else str(x)
            for x in self.names.tolist() * (len(rows) // count)
        )
        texts = [", ".join(filter(None, pair)) for pair in zip(data[NAME].values, own, strict=True)]
        record = replace(
            record,
            data=data.assign_coords({NAME: (SAMPLE, texts)}),
            companions={key: classes.repeated(array) for key, array in record.companions.items()},
            doubts=None if record.doubts is None else classes.repeated(record.doubts),
        )
        return record, Many(labels, layout.zone), classes

    def _of_months(self, record: Record) -> xr.DataArray:
        timeline = record.timeline
        if timeline is None or timeline.years_only or timeline.elapsed:
            raise ValueError(f"Classes by {self.name} need dates. Index the values by date.")
        listed = [np.ravel(months).tolist() for months in (self.months or {}).values()]
        every = [month for months in listed for month in months]
        if len(listed) < 2 or set(every) != set(range(1, 13)) or len(every) != 12:
            raise ValueError(
                "classes= must put each month from 1 to 12 in exactly one of two or more classes, "
                f"and has {every}. For one season alone use months=."
            )
        codes = np.empty(12)
        codes[np.array(every) - 1] = np.repeat(np.arange(len(listed)), list(map(len, listed)))
        return xr.DataArray(codes[timeline.months % 12], dims=STEP)
