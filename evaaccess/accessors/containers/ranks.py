"""A table of ranks is read as its first rank, with the others beside it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd
import xarray as xr

from evaaccess.accessors.containers.from_pandas import from_pandas
from evaaccess.accessors.containers.quantities import unit_of_all
from evaaccess.accessors.layouts.pandas_layouts import Many
from evaaccess.analysis.sample.largest import rank_keys
from evaaccess.core.arguments import whole_number

_RANK = "rank"


def as_first_rank(
    source: Any, options: Mapping[str, Any], beside: Mapping[str, Any]
) -> tuple[Any, dict[str, Any], dict[str, Any]]:
    """For kind="largest": the object to read, the options to read it by, and the later ranks."""
    changed: dict[str, Any] = {"kind": "minima" if options.get("tail") == "lower" else "maxima"}
    if isinstance(source, xr.DataArray) and _RANK in source.dims:
        ranks: list[Any] = [source.isel(rank=at, drop=True) for at in range(source.sizes[_RANK])]
        source = ranks[0]
    elif isinstance(source, pd.DataFrame):
        names = _rank_columns(source, options, beside)
        unit_of_all(source, names)
        ranks, changed["column"] = [source[name] for name in names], names[0]
    else:
        ranks = []
    if not ranks:
        raise ValueError(
            'kind="largest" needs a DataFrame with a row for each block and a column for each '
            f'rank, or a DataArray with a dim "{_RANK}". For a record, give largest= alone.'
        )
    count = whole_number("largest", options.get("largest", len(ranks)), 1, len(ranks))
    later = dict(zip(rank_keys(count)[1:], ranks[1:], strict=False))
    return source, {**options, **changed, "largest": count}, later


def _rank_columns(
    table: pd.DataFrame, options: Mapping[str, Any], beside: Mapping[str, Any]
) -> list[Any]:
    """Those that would each be a sample: the last level of the labels, after those of `by`."""
    column, by, time = map(options.get, ("column", "by", "time"))
    layout = from_pandas(table, column, by, time, beside)[1]
    groups = 0 if by is None else len(by) if isinstance(by, list) else 1
    if isinstance(layout, Many) and layout.labels.nlevels > groups:
        return list(layout.labels.get_level_values(-1).unique())
    if column is None:
        raise ValueError('kind="largest" needs a column for each rank, and this table has one.')
    return column if isinstance(column, list) else [column]
