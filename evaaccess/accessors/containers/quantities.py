"""pint's quantities become plain numbers, with their units in attrs as a file's are."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import pandas as pd
import xarray as xr

from evaaccess.accessors.containers.columns import columns_of
from evaaccess.analysis.record.units import bare, is_quantity, one_unit


def as_labelled(source: Any) -> Any:
    """The object itself, if it holds no quantity."""
    if isinstance(source, xr.Dataset):
        names = [name for name, variable in source.variables.items() if is_quantity(variable)]
        return source.assign({n: as_labelled(source[n]) for n in names}) if names else source
    if isinstance(source, pd.DataFrame):
        return _labelled_table(source)
    if not is_quantity(source):
        return source
    numbers, unit = bare(source)
    numbers.attrs = {**source.attrs, "units": unit}
    return numbers


def stated_units(table: pd.Series[Any] | pd.DataFrame) -> dict[str, str]:
    """Each column's unit by its name. "" is for all."""
    given = table.attrs.get("units", "")
    by_name = given if isinstance(given, Mapping) else {"": given}
    return {str(name): str(unit) for name, unit in by_name.items()}


def unit_of_all(source: pd.DataFrame | xr.Dataset, names: Iterable[Hashable]) -> str:
    """The one unit of columns or variables that make up a sample together."""
    if isinstance(source, xr.Dataset):
        return one_unit((bare(source[name])[1] for name in names), "variables")
    stated = stated_units(source)
    return one_unit((stated.get(str(name), stated.get("", "")) for name in names), "columns")


def _labelled_table(table: pd.DataFrame) -> pd.DataFrame:
    names = [name for name, dtype in table.dtypes.items() if hasattr(dtype, "units")]
    if not names:
        return table
    plain, columns, units = table.copy(deep=False), columns_of(table), stated_units(table)
    for name in names:
        plain[name], units[str(name)] = bare(columns[name])
    plain.attrs["units"] = units
    return plain
