"""Results as DataArrays and Datasets."""

from __future__ import annotations

import json
from collections.abc import Hashable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.layouts.layout import Attrs, Layout, refuse_times
from evaaccess.analysis.fit.description import status_attrs
from evaaccess.analysis.record.lineage import KEY, KIND, DerivedRecord
from evaaccess.analysis.record.record import NAME, UNITS

VARIABLE = "variable"

Labelled = TypeVar("Labelled", xr.DataArray, xr.Dataset)


@dataclass(frozen=True, eq=False)
class Grid(Layout):
    """A DataArray."""

    samples: xr.Dataset
    """The samples' coordinates, against which arguments are checked."""
    dims: tuple[str, ...] = ()
    """The dims as the user had them."""
    time_dim: str = "time"
    attrs: Mapping[str, str] = field(default_factory=dict)
    """The "units" and "grid_mapping" to hand on."""

    def argument(self, given: Any, dim: str) -> xr.DataArray:
        if isinstance(given, xr.DataArray | xr.Dataset | Mapping):
            return self.per_sample(given, dim, foreign=True)
        return super().argument(given, dim)

    def per_sample(self, given: Any, option: str, foreign: bool = False) -> xr.DataArray:
        if isinstance(given, Mapping) and VARIABLE in self.samples.dims:
            given = xr.Dataset(dict(given)).to_dataarray(VARIABLE)
        if not isinstance(given, xr.DataArray):
            return super().per_sample(given, option)
        refuse_times(given, option)
        strangers = set(given.dims) - set(self.samples.dims)
        if strangers and not foreign:
            raise ValueError(
                f"{option} may differ between samples, but not along {strangers.pop()!r}. "
                "Reduce that dim first."
            )
        try:
            shared = {d: i for d, i in self.samples.indexes.items() if d in given.xindexes}
            unequal = {d: i for d, i in shared.items() if not i.equals(given.indexes[d])}
            given = given.sel(unequal)
            xr.align(given, self.samples, join="exact", copy=False)
        except (KeyError, ValueError) as error:
            raise ValueError(f"{option} is not on the data's grid. Reindex it first.") from error
        aligned: xr.DataArray = given.reset_coords(drop=True)
        return aligned.astype(float)

    def result(self, array: xr.DataArray, name: str, attrs: Attrs, measured: bool = False) -> Any:
        array = _unlabelled(array).rename(name).copy()
        array.attrs = {"long_name": name.replace("_", " "), **self._handed_on(measured), **attrs}
        return array

    def fields(self, table: xr.Dataset, attrs: Attrs) -> Any:
        raised = "x^" in attrs.get("convention", "") or attrs.get("distribution") == "log_pearson3"
        return self.table(
            table, attrs, () if raised else ("loc", "scale", "mean", "sd", "threshold")
        )

    def table(
        self, table: xr.Dataset, attrs: Attrs, measured: tuple[str, ...] = (), needs: str = ""
    ) -> Any:
        table = _unlabelled(table).copy(deep=True)
        for name, array in table.data_vars.items():
            array.attrs = status_attrs() if name == "status" else self._handed_on(name in measured)
        return table.assign_attrs(attrs)

    def status(self, codes: xr.DataArray) -> Any:
        return self.result(codes, "status", status_attrs())

    def series(self, derived: DerivedRecord) -> Any:
        dim = self._dim_for(derived)
        array = _unlabelled(derived.values).rename({derived.dim: dim})
        array = array.transpose(*(dim if name == self.time_dim else name for name in self.dims))
        attrs = {**array.attrs, KIND: derived.lineage.kind}
        array = array.rename(attrs.pop("name", None)).drop_attrs(deep=False).assign_attrs(attrs)
        result: Any = self.by_variable(array)
        lineage = derived.lineage
        if lineage.samples is not None:
            samples = _unlabelled(lineage.samples)
            result = result.assign_coords({name: samples[name] for name in samples.data_vars})
            lineage = replace(lineage, token=token_of(result))
        # On the time coordinate, the lineage goes when that dim is reduced away.
        times = xr.Variable(dim, derived.index, {KEY: json.dumps(lineage.to_json())})
        return result.assign_coords({dim: times})

    def audit(self, table: xr.Dataset, dim: Hashable, labels: pd.Index) -> Any:
        name = "block" if labels.name == "time" else str(labels.name)
        table = table.rename({dim: name}).assign_coords({name: labels.rename(name)})
        return self.table(table, {}, measured=("value",))

    def select(
        self, data: xr.Dataset, label: Any, indexers: Mapping[str, Any]
    ) -> tuple[xr.Dataset, Layout]:
        if label is not None and not isinstance(label, Mapping):
            raise ValueError("Name the dim, as in fit.sel(lat=48.5, lon=2.25, method='nearest').")
        data = data.sel(**{**(label or {}), **indexers})
        return data, self.for_samples(data["status"])

    def for_samples(self, samples: xr.DataArray) -> Grid:
        return replace(self, samples=skeleton(samples))

    def to_json(self) -> dict[str, Any]:
        plain = asdict(replace(self, samples=xr.Dataset()))
        return {"type": type(self).__name__.lower()} | {
            k: plain[k] for k in plain if k != "samples"
        }

    def _handed_on(self, measured: bool) -> dict[str, str]:
        return {name: value for name, value in self.attrs.items() if measured or name != "units"}

    def _dim_for(self, derived: DerivedRecord) -> str:
        return self.time_dim if derived.lineage.kind == "peaks" else str(derived.index.name)


@dataclass(frozen=True, eq=False)
class Variables(Grid):
    """A Dataset: its DataArrays along the dim VARIABLE."""

    units: Mapping[str, str] = field(default_factory=dict)
    lacking: Mapping[str, list[str]] = field(default_factory=dict)
    """The dims that a variable was repeated along, to match the others."""

    def by_variable(self, result: Any) -> Any:
        def part(name: str) -> xr.DataArray:
            repeated = [dim for dim in self.lacking.get(name, ()) if dim in result.dims]
            array: xr.DataArray = result.sel({VARIABLE: name}, drop=True)
            units = {"units": self.units[name]} if self.units.get(name) else {}
            array = array.isel(dict.fromkeys(repeated, 0), drop=True)
            return array.assign_attrs(units | array.attrs)

        return xr.Dataset({name: part(name) for name in result[VARIABLE].values.tolist()})

    def table(
        self, table: xr.Dataset, attrs: Attrs, measured: tuple[str, ...] = (), needs: str = ""
    ) -> Any:
        result = super().table(table, attrs, measured, needs)
        if not set(measured) & set(result):
            return result
        units = [self.units.get(name, "") for name in result[VARIABLE].values.tolist()]
        return result.assign_coords(units=(VARIABLE, units))

    def for_samples(self, samples: xr.DataArray) -> Grid:
        if VARIABLE in samples.dims:
            return super().for_samples(samples)
        return self.as_one(self.units.get(samples[VARIABLE].item(), "")).for_samples(samples)

    def as_one(self, units: str) -> Grid:
        """For one of the variables, or for all of them combined."""
        attrs = {**self.attrs, **({"units": units} if units else {})}
        return Grid(self.samples, self.dims, self.time_dim, attrs)


def skeleton(samples: xr.DataArray) -> xr.Dataset:
    """The sizes and indexes of an array, without its data."""
    indexed = samples.reset_coords(drop=True).coords.to_dataset()
    bare = {
        f"_{dim}": (dim, np.zeros(n, dtype=bool))
        for dim, n in samples.sizes.items()
        if dim not in indexed
    }
    return indexed.assign(bare)


def token_of(peaks: xr.DataArray | xr.Dataset) -> str | None:
    arrays = list(peaks.data_vars.values()) if isinstance(peaks, xr.Dataset) else [peaks]
    return " ".join(array.data.name for array in arrays if array.chunks is not None) or None


def _unlabelled(result: Labelled) -> Labelled:
    return result.drop_vars([NAME, UNITS], errors="ignore")
