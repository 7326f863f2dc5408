"""Tell a table's numbers from its text, and never take one for the other."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from evaaccess.core.arrays import Array

Columns = Mapping[Hashable, "pd.Series[Any]"]

_SINGLE = ("float32", "float[pyarrow]")
_LOOKED_AT = 200


def columns_of(frame: pd.DataFrame) -> Columns:
    """Without attrs: those describe every column, and pandas would copy them all for each one."""
    if not frame.columns.is_unique:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise ValueError(f"Two columns are called {twice!r}. Rename one.")
    return dict(pd.DataFrame(frame, copy=False).items())


def as_numbers(column: pd.Series[Any], name: Hashable) -> Array:
    """The column as floats, with NaN where a value is missing."""
    what = "The values" if name is None else f"Column {name!r}"
    if holds_text(column):
        cells = column.astype(object)
        numbers = pd.to_numeric(cells, errors="coerce")
        bad = (numbers.isna() & cells.notna()).to_numpy()
        if bad.any():
            first = cells[bad].iloc[0]
            cure = 'Correct them, or make them NaN with pd.to_numeric(..., errors="coerce").'
            if str(first).lstrip().startswith(tuple("<>≤≥")):  # To drop these would bias the fit.
                cure = 'To fit them as bounds, give one column of them and kind="censored".'
            raise ValueError(
                f"{what} should be numbers, but {bad.sum():,} of {len(bad):,} are text, the first "
                f"{first!r} at {cells.index[bad][0]}. {cure}"
            )
        column = numbers
    if not is_real(column):
        raise ValueError(f"{what} should be numbers, not {column.dtype}. Choose or convert them.")
    if column.dtype == np.float64:
        return column.to_numpy()
    dtype = np.float32 if str(column.dtype).lower() in _SINGLE else np.float64
    values: Array = column.to_numpy(dtype=dtype, na_value=np.nan)
    return values


def is_numeric(column: pd.Series[Any]) -> bool:
    """Whether the column is meant to be numbers, even if some text has strayed into it."""
    if not holds_text(column) or isinstance(column.dtype, pd.CategoricalDtype):
        return is_real(column)
    filled = column.dropna().astype(object)
    looked_at = filled.iloc[:: max(len(filled) // _LOOKED_AT, 1)]
    flags = looked_at.map(lambda cell: isinstance(cell, bool | np.bool_))
    return bool(pd.to_numeric(looked_at[~flags.astype(bool)], errors="coerce").notna().mean() > 0.3)


def holds_some_numbers(column: pd.Series[Any]) -> bool:
    """Whether a column that is mostly text has enough different numbers to be a sample."""
    if not holds_text(column) or isinstance(column.dtype, pd.CategoricalDtype):
        return False
    distinct = pd.Series(column.iloc[:100_000].unique()[:1000], dtype=object)
    return bool(pd.to_numeric(distinct, errors="coerce").count() >= 5)


def list_names(names: Any) -> str:
    listed = [repr(name) for name in names if not isinstance(name, Unnamed)]
    return ", ".join(listed[:20]) + (", ..." if len(listed) > 20 else "")


class Unnamed(str):
    """Stands in for the name of an index level that has none."""

    __hash__ = object.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other


def holds_text(column: pd.Series[Any]) -> bool:
    if isinstance(column.dtype, pd.PeriodDtype | pd.IntervalDtype):
        return False
    return column.dtype.kind in "OSU"


def is_real(column: pd.Series[Any]) -> bool:
    return column.dtype.kind in "iuf"
