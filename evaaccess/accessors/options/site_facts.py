"""Find a label or a position for each site, wherever the user keeps them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.containers.columns import list_names
from evaaccess.accessors.layouts.pandas_layouts import SAMPLE
from evaaccess.accessors.layouts.xarray_layouts import VARIABLE


class SiteFacts(ABC):
    sites: Any
    """What was given as `sites=`: a table, some names, or None."""

    @property
    def chosen(self) -> bool:
        return self.sites is not None

    @abstractmethod
    def labels(self, given: Any) -> xr.Variable: ...

    @abstractmethod
    def kept_apart(self, pooled: set[Hashable]) -> list[xr.Variable]:
        """What tells different quantities from each other, given the dims that run over sites."""

    @abstractmethod
    def _known(self) -> Mapping[Hashable, Any]:
        """What a name may refer to, in the data."""

    @abstractmethod
    def _laid(self, given: Any, what: str) -> xr.Variable:
        """One entry for each site, none of them missing."""

    def coordinate_names(self) -> list[Hashable]:
        if isinstance(self.sites, pd.DataFrame):
            return list(self._table.select_dtypes("number"))
        if isinstance(self.sites, str | list | tuple):
            return [self.sites] if isinstance(self.sites, str) else list(self.sites)
        if self.chosen:
            raise ValueError(
                "sites must be a DataFrame with a row a site and a column a coordinate, or a list "
                "of the coordinates' names."
            )
        return list(self._known())

    def coordinate(self, name: Hashable) -> xr.Variable:
        found = self._laid(self._named(name, "sites"), f"position ({name})")
        try:
            found = found.astype(float)
        except (TypeError, ValueError) as error:
            raise ValueError(f"The coordinate {name!r} should hold numbers.") from error
        if lacking := int((~np.isfinite(found.values)).sum()):
            raise ValueError(f"{lacking:,} of the sites have no position ({name}). Leave them out.")
        return found

    @property
    def _table(self) -> pd.DataFrame:
        table: pd.DataFrame = self.sites
        keys = [name for name in self._site_names if name in table.columns]
        return table.set_index(keys) if keys else table

    @property
    @abstractmethod
    def _site_names(self) -> list[Hashable]: ...

    def _named(self, name: Hashable, option: str) -> Any:
        table = dict(self._table.items()) if isinstance(self.sites, pd.DataFrame) else {}
        known = {**self._known(), **table}
        if name not in known:
            there = f"There are: {list_names(known)}." if known else "Give the values themselves."
            raise ValueError(f"There is no {name!r} for {option}=. {there}")
        return known[name]


@dataclass(frozen=True, eq=False)
class TableSites(SiteFacts):
    source: Any
    samples: pd.Index
    by: Any
    sites: Any

    def labels(self, given: Any) -> xr.Variable:
        if isinstance(given, str):
            if given in (self._quantities if self.by is not None else self.samples):
                raise ValueError(
                    f"{given!r} holds the regions, and would be fitted too. Name the values with "
                    "column=, and the sites with by=."
                )
            given = self._named(given, "region")
        return self._laid(given, "region")

    def kept_apart(self, pooled: set[Hashable]) -> list[xr.Variable]:
        return [xr.Variable(SAMPLE, self._quantities.to_numpy())] if len(self._quantities) else []

    @property
    def _site_names(self) -> list[Hashable]:
        return self._groups or [name for name in self.samples.names if name is not None]

    @property
    def _groups(self) -> list[Hashable]:
        return [] if self.by is None else list(self.by) if isinstance(self.by, list) else [self.by]

    @property
    def _quantities(self) -> pd.Index:
        """Each sample's column, where every site has several."""
        several = self._groups and self.samples.nlevels > len(self._groups)
        return self.samples.get_level_values(-1) if several else pd.Index([])

    @cached_property
    def _sites(self) -> pd.Index:
        samples: Any = self.samples
        sites: pd.Index = samples.droplevel(-1) if len(self._quantities) else samples
        return sites

    def _known(self) -> Mapping[Hashable, Any]:
        if not self._groups:
            levels: list[Any] = self._site_names if self.samples.nlevels > 1 else []
            return {n: pd.Series(self.samples.get_level_values(n), self.samples) for n in levels}
        return {name: _Rows(column) for name, column in self._rows.items()}

    @cached_property
    def _rows(self) -> pd.DataFrame:
        frame = pd.DataFrame(self.source)
        levels = [name for name in frame.index.names if name is not None and name not in frame]
        return frame.reset_index(levels).reset_index(drop=True)

    def _laid(self, given: Any, what: str) -> xr.Variable:
        if isinstance(given, pd.Series) and self._groups and self._by_row(given):
            given = _Rows(given.reset_index(drop=True))
        if isinstance(given, _Rows):
            grouped = given.column.groupby(
                [self._rows[name] for name in self._groups], observed=True
            )
            if (several := grouped.nunique() > 1).any():
                raise ValueError(
                    f"Site {several.idxmax()!r} has more than one {what}. Give it one."
                )
            given = grouped.first()
        elif isinstance(given, list | tuple | np.ndarray) and not self._groups:
            if np.shape(given) != (len(self.samples),):
                raise ValueError(
                    f"There are {len(self.samples):,} sites, but {np.size(given):,} labels. "
                    "Give one for each."
                )
            given = pd.Series(list(given), self.samples)
        return xr.Variable(SAMPLE, _by_site(given, self._sites, what))

    def _by_row(self, given: pd.Series[Any]) -> bool:
        repeats = len(given) > self._sites.nunique()
        return repeats and bool(given.index.equals(self.source.index))


@dataclass(frozen=True, eq=False)
class _Rows:
    """A column of a long table."""

    column: pd.Series[Any]


@dataclass(frozen=True, eq=False)
class GridSites(SiteFacts):
    source: Any
    data: xr.Dataset
    sizes: Mapping[Hashable, int]
    sites: Any

    def labels(self, given: Any) -> xr.Variable:
        return self._laid(
            self._named(given, "region") if isinstance(given, str) else given, "region"
        )

    def kept_apart(self, pooled: set[Hashable]) -> list[xr.Variable]:
        apart = [d for d in self.sizes if d == VARIABLE or (pooled and d not in pooled)]
        return [xr.Variable([dim], self.data[dim].values) for dim in apart]

    @property
    def _site_names(self) -> list[Hashable]:
        return [dim for dim in self.sizes if dim != VARIABLE]

    def _known(self) -> Mapping[Hashable, Any]:
        beside = self.source.data_vars if isinstance(self.source, xr.Dataset) else {}
        arrays = {**beside, **self.source.coords}
        return {k: a for k, a in arrays.items() if a.dims and set(a.dims) <= set(self.sizes)}

    def _laid(self, given: Any, what: str) -> xr.Variable:
        if isinstance(given, pd.Series):
            dims = [d for d in self._site_names if d == given.index.name] or self._site_names
            if len(dims) == 1:
                return xr.Variable(dims, _by_site(given, self.data.get_index(dims[0]), what))
        if not isinstance(given, xr.DataArray) or not set(given.dims) <= set(self.sizes):
            raise ValueError(
                f"Each site's {what} must come as a DataArray along {list_names(self.sizes)}, or "
                'as the name of a coordinate. For a moving window give {"lat": 15, "lon": 15}.'
            )
        try:
            shared = {d: i for d, i in self.data.indexes.items() if d in given.dims}
            unequal = {d: i for d, i in shared.items() if not i.equals(given.indexes.get(d, i))}
            found: xr.Variable = given.sel(unequal).variable.to_base_variable().compute()
            if any(size != self.sizes[dim] for dim, size in found.sizes.items()):
                raise KeyError(found.sizes)
        except (KeyError, ValueError) as error:
            raise ValueError(
                f"The {what} is not given on the data's grid. Reindex it first."
            ) from error
        return found


def _by_site(given: Any, sites: pd.Index, what: str) -> np.ndarray:
    if not isinstance(given, Mapping | pd.Series):
        raise ValueError(
            "region must be True, the name of a column, or a dict or Series with a label for each "
            f"site, not {type(given).__name__}."
        )
    series = pd.Series(given)
    if not series.index.is_unique:
        twice = series.index[series.index.duplicated()].tolist()[0]
        raise ValueError(f"Site {twice!r} is given more than one {what}. Give it one.")
    found = series.reindex(sites) if series.index.nlevels == sites.nlevels else series.iloc[:0]
    if found.isna().all():  # One file may give as text what another gives as numbers.
        found = series.set_axis(series.index.map(str)).reindex(sites.map(str))
    unlabelled = isinstance(series.index, pd.RangeIndex) and not series.index.equals(sites.unique())
    if found.isna().all() or (unlabelled and series.index.name is None):
        raise ValueError(
            f"The labels of the {what} ({list_names(dict.fromkeys(series.index[:3].tolist()))}, "
            f"...) are not the sites' ({list_names(dict.fromkeys(sites[:3].tolist()))}, ...). "
            "Index it by site."
        )
    if found.isna().any():
        lacking = sites[found.isna().to_numpy()].unique().tolist()
        raise ValueError(
            f"These sites have no {what}: {list_names(dict.fromkeys(lacking))}. Give each one, or "
            "leave them out."
        )
    return found.to_numpy()
