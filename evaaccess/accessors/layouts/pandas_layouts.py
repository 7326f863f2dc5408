"""Results as numbers, Series and DataFrames."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.layouts.labels import labels_to_json
from evaaccess.accessors.layouts.layout import Attrs, Layout
from evaaccess.analysis.record.lineage import KEY, PER_SAMPLE, DerivedRecord
from evaaccess.analysis.record.record import NAME, UNITS
from evaaccess.core.status import Status

SAMPLE = "sample"

_STATUS_LABELS = np.array([status.label for status in Status], dtype=object)
_COUNTS = ("n", "n_peaks", "df", "sites", "values", "discordant")


@dataclass(frozen=True, eq=False)
class One(Layout):
    """A Series, one column, or a list."""

    name: Hashable = None
    zone: Any = None

    def result(self, array: xr.DataArray, name: str, attrs: Attrs, measured: bool = False) -> Any:
        if not array.ndim:
            return array.item()
        return pd.Series(array.values.ravel(), _rows(array, array.dims), name=name)

    def fields(self, table: xr.Dataset, attrs: Attrs) -> Any:
        series = pd.Series({name: table[name].item() for name in table.data_vars}, name=self.name)
        return _with_attrs(series, attrs)

    def table(
        self, table: xr.Dataset, attrs: Attrs, measured: tuple[str, ...] = (), needs: str = ""
    ) -> Any:
        return _with_attrs(_frame(table, None, needs), attrs)

    def status(self, codes: xr.DataArray) -> Any:
        return Status(int(codes)).label

    def series(self, derived: DerivedRecord) -> Any:
        series = pd.Series(derived.values.values, derived.index, name=self.name)
        series = series.dropna() if derived.lineage.kind == "peaks" else series
        return _with_attrs(series, _lineage_attrs(derived, [str(self.name)]))

    def audit(self, table: xr.Dataset, dim: Hashable, labels: pd.Index) -> Any:
        return _in_zone(_frame(table, None, "", labels), self.zone)

    def select(
        self, data: xr.Dataset, label: Any, indexers: Mapping[str, Any]
    ) -> tuple[xr.Dataset, Layout]:
        raise ValueError("This fit is of one sample, so there is nothing to select.")

    def to_json(self) -> dict[str, Any]:
        return {"type": "one", "labels": labels_to_json(pd.Index([self.name], tupleize_cols=True))}


@dataclass(frozen=True, eq=False)
class Many(Layout):
    """The columns of a DataFrame, or the groups of `by=`, along the dim SAMPLE."""

    labels: pd.Index
    zone: Any = None

    def argument(self, given: Any, dim: str) -> xr.DataArray:
        by_label = isinstance(given, pd.Series) and (
            given.index.equals(self.labels)
            or (not isinstance(given.index, pd.RangeIndex) and any(x in given for x in self.labels))
        )
        if by_label or isinstance(given, Mapping):
            return self.per_sample(given, dim)
        return super().argument(given, dim)

    def per_sample(self, given: Any, option: str) -> xr.DataArray:
        if not isinstance(given, Mapping | pd.Series):
            return super().per_sample(given, option)
        missing = [label for label in self.labels if label not in given]
        if missing:
            raise ValueError(f"{option} has no entry for {missing[0]!r}. Give one for each sample.")
        return xr.DataArray(np.array([given[label] for label in self.labels], float), dims=SAMPLE)

    def result(self, array: xr.DataArray, name: str, attrs: Attrs, measured: bool = False) -> Any:
        array = array.transpose(SAMPLE, ...)
        if array.ndim == 1:
            return pd.Series(array.values, self.labels, name=name, copy=True)
        columns = _rows(array, array.dims[1:])
        return pd.DataFrame(array.values.reshape(len(self.labels), -1), self.labels, columns)

    def fields(self, table: xr.Dataset, attrs: Attrs) -> Any:
        columns = {name: _column(name, table[name].values) for name in table.data_vars}
        return _with_attrs(pd.DataFrame(columns, self.labels), attrs)

    def table(
        self, table: xr.Dataset, attrs: Attrs, measured: tuple[str, ...] = (), needs: str = ""
    ) -> Any:
        return _with_attrs(_frame(table, self.labels, needs), attrs)

    def status(self, codes: xr.DataArray) -> Any:
        return pd.Series(_STATUS_LABELS[codes.values], self.labels, name="status", dtype=str)

    def series(self, derived: DerivedRecord) -> Any:
        values = derived.values.transpose(derived.dim, SAMPLE).values
        frame = pd.DataFrame(values, derived.index, self.labels)
        return _with_attrs(frame, _lineage_attrs(derived, [str(label) for label in self.labels]))

    def audit(self, table: xr.Dataset, dim: Hashable, labels: pd.Index) -> Any:
        return _in_zone(_frame(table, self.labels, "", labels), self.zone)

    def select(
        self, data: xr.Dataset, label: Any, indexers: Mapping[str, Any]
    ) -> tuple[xr.Dataset, Layout]:
        positions: Any = pd.Series(np.arange(len(self.labels)), self.labels)
        try:
            for level, wanted in indexers.items():
                if self.labels.nlevels > 1 and isinstance(positions.index, pd.MultiIndex):
                    positions = positions.xs(wanted, level=level)
                elif level in (positions.index.name, SAMPLE, "column"):
                    positions = positions.loc[wanted]
                else:
                    raise KeyError(level)
            positions = positions if label is None else positions.loc[label]
        except KeyError as error:
            shown = ", ".join(map(repr, self.labels[:8])) + (", ..." * (len(self.labels) > 8))
            raise KeyError(
                f"There is no sample {label or indexers!r}. There are: {shown}."
            ) from error
        if isinstance(positions, pd.Series):
            return data.isel({SAMPLE: positions.to_numpy()}), Many(positions.index, self.zone)
        return data.isel({SAMPLE: positions}), One(self.labels[positions], self.zone)

    def to_json(self) -> dict[str, Any]:
        return {"type": "many", "labels": labels_to_json(self.labels)}


def _rows(labelled: xr.DataArray | xr.Dataset, dims: tuple[Hashable, ...]) -> pd.Index:
    indexes = [labelled.get_index(dim).rename(dim) for dim in dims]
    return indexes[0] if len(dims) == 1 else pd.MultiIndex.from_product(indexes)


def _frame(
    table: xr.Dataset, samples: pd.Index | None, needs: str, rows: pd.Index | None = None
) -> pd.DataFrame:
    """The sample is the outer level. A scalar argument makes one row, labelled by its value."""
    if not set(table.dims) - {SAMPLE}:
        scalars = [n for n, c in table.coords.items() if not c.ndim and n not in (NAME, UNITS)]
        table = table.expand_dims(scalars[:1])
    inner = tuple(dim for dim in table.dims if dim != SAMPLE)
    index = samples if not inner else _rows(table, inner) if rows is None else rows
    assert index is not None
    if samples is not None and inner:
        index = _product(samples, index)
    sizes = {dim: table.sizes[dim] for dim in (SAMPLE, *inner) if dim in table.dims}
    beside = [n for n, c in table.coords.items() if c.dims == inner != () and n not in inner]
    flat = {
        n: table[n].variable.set_dims(sizes).values.ravel() for n in (*table.data_vars, *beside)
    }
    kept = ~np.isnan(flat[needs]) if needs else np.ones(len(index), dtype=bool)
    return pd.DataFrame({n: _column(n, values[kept]) for n, values in flat.items()}, index[kept])


def _product(outer: pd.Index, inner: pd.Index) -> pd.MultiIndex:
    outer, inner = outer.repeat(len(inner)), inner[np.tile(np.arange(len(inner)), len(outer))]
    levels = [index.get_level_values(i) for index in (outer, inner) for i in range(index.nlevels)]
    return pd.MultiIndex.from_arrays(levels)


def _column(name: Hashable, values: np.ndarray) -> np.ndarray:
    if name == "status":
        return np.take(_STATUS_LABELS, values)
    whole = name in (*_COUNTS, "rank") and not (values % 1 != 0).any()
    return values.astype(int) if whole else values


def _in_zone(audit: pd.DataFrame, zone: Any) -> pd.DataFrame:
    if zone is None:
        return audit
    return audit.assign(time=audit["time"].dt.tz_localize("UTC").dt.tz_convert(zone))


def _with_attrs(result: Any, attrs: Attrs) -> Any:
    result.attrs.update(attrs)
    return result


def _lineage_attrs(derived: DerivedRecord, names: list[str]) -> dict[str, Any]:
    """The lineage and the units as plain JSON values, by column."""
    values, lineage = derived.values, derived.lineage.to_json()
    if (samples := derived.lineage.samples) is not None:
        figures = np.stack([np.ravel(samples[name]) for name in PER_SAMPLE], axis=1).tolist()
        lineage["columns"] = {
            name: {k: None if np.isnan(v) else v for k, v in zip(PER_SAMPLE, row, strict=True)}
            for name, row in zip(names, figures, strict=True)
        }
    units = {name: str(u) for name, u in zip(names, np.ravel(values[UNITS]), strict=True) if u}
    return {KEY: lineage} | ({"units": units} if units else {})
