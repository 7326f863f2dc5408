"""Any object with `.eva` becomes a record, by the options that pick its data."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import xarray as xr

from evaaccess.accessors.containers.from_pandas import from_pandas
from evaaccess.accessors.containers.from_xarray import from_xarray
from evaaccess.accessors.layouts.layout import Layout
from evaaccess.analysis.record.record import Record

_TABLE_OPTIONS = ("column", "by", "time")


def as_record(
    source: Any, options: Mapping[str, Any], beside: Mapping[str, Any]
) -> tuple[Record, Layout]:
    """`source` holds plain numbers, as `as_labelled` leaves it."""
    if isinstance(source, xr.DataArray | xr.Dataset):
        for name in set(_TABLE_OPTIONS) & set(options):
            raise ValueError(f"{name}= is for pandas. With xarray use dim=, or select first.")
        return from_xarray(source, options.get("dim"), beside)
    if "dim" in options:
        raise ValueError("dim= is for xarray. With pandas use column=, by= and time=.")
    column, by, time = map(options.get, _TABLE_OPTIONS)
    return from_pandas(source, column, by, time, beside)
