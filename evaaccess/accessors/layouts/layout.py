"""What every layout does."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.layouts.result_types import Extracted, Fields, Statuses, Table, Values
from evaaccess.analysis.batching import labelled
from evaaccess.analysis.record.lineage import DerivedRecord

Attrs = Mapping[str, Any]


def refuse_times(given: Any, name: str) -> None:
    """NumPy would take dates and durations for their counts of microseconds."""
    each = given if isinstance(given, list | tuple) else [given]
    if any(getattr(getattr(item, "dtype", None), "kind", "f") in "mM" for item in each):
        raise ValueError(
            f"{name} takes numbers, not dates or durations. Give them in years, as .year does."
        )


class Layout(ABC):
    """The call decides the type, never the data."""

    def argument(self, given: Any, dim: str) -> xr.DataArray:
        """A number, or a list of them along a new dim."""
        refuse_times(given, dim)
        try:
            array = np.asarray(given)
            array = array if array.dtype.kind in "iuf" else array.astype(float)
        except (TypeError, ValueError):
            array = None
        if array is None or given is None or array.ndim > 1 or not array.size:
            raise ValueError(f"{dim} must be a number or a list of numbers, not {given!r}.")
        return (
            xr.DataArray(array, {dim: array}) if array.ndim else labelled(array, (), {dim: array})
        )

    def per_sample(self, given: Any, option: str) -> xr.DataArray:
        """One number for all samples, or one for each."""
        try:
            number = float(given)
        except (TypeError, ValueError):
            number = np.nan
        if not np.isfinite(number):
            raise ValueError(
                f"{option} must be a number, not {given!r}. To give each sample its own, use a "
                "dict or a Series for a table, and a DataArray for a grid."
            )
        return xr.DataArray(number)

    @abstractmethod
    def result(
        self, array: xr.DataArray, name: str, attrs: Attrs, measured: bool = False
    ) -> Values:
        """One figure for each sample and argument. It is `measured` if in the data's units."""

    def by_variable(self, result: Values) -> Values:
        """A `result` as `return_level` and `return_period` give it."""
        return result

    @abstractmethod
    def fields(self, table: xr.Dataset, attrs: Attrs) -> Fields:
        """Several named figures for each sample."""

    @abstractmethod
    def table(
        self, table: xr.Dataset, attrs: Attrs, measured: tuple[str, ...] = (), needs: str = ""
    ) -> Table:
        """Rows for each sample. pandas drops those that have NaN in the column `needs`."""

    @abstractmethod
    def status(self, codes: xr.DataArray) -> Statuses: ...

    @abstractmethod
    def series(self, derived: DerivedRecord) -> Extracted:
        """Block extremes or peaks, marked for a later fit."""

    @abstractmethod
    def audit(self, table: xr.Dataset, dim: Hashable, labels: pd.Index) -> Table:
        """The table of blocks, whose `labels` lie along `dim`."""

    @abstractmethod
    def select(
        self, data: xr.Dataset, label: Any, indexers: Mapping[str, Any]
    ) -> tuple[xr.Dataset, Layout]:
        """Some of the samples, and their layout."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]: ...
