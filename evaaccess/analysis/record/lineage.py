"""What `peaks` and `block_maxima` leave on their result, so that `fit` can take it from there.

A lineage outlives slicing and arithmetic, so it also holds enough to tell when it is out of date.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.core.arrays import Array

KEY = "evaaccess"
KIND = "evaaccess_kind"
"""The attribute in which an xarray variable says what it holds."""
PER_SAMPLE = ("threshold", "observed_years", "fingerprint")


@dataclass(frozen=True, eq=False)
class Lineage:
    kind: str
    lower_tail: bool
    description: str
    year_start: int = 1
    per_year: float | None = None
    """Blocks a year, where that is known."""
    step: float | None = None
    """Microseconds between dated blocks."""
    span: list[float] | None = None
    """The lowest and highest of the block minima."""
    fixed_count: bool = True
    token: str | None = None
    """The name of the dask array: lazy peaks are recognised without being computed."""
    season: tuple[int, ...] | None = None
    unit: str = "years"
    """Of the length of record behind peaks."""
    samples: xr.Dataset | None = None
    """The `PER_SAMPLE` variables of peaks."""

    def to_json(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(self) if f.name != "samples"}


def fingerprint(peaks: xr.DataArray, dim: Hashable) -> xr.DataArray:
    """A number for each sample that changes when values are dropped, shifted or scaled."""
    return (peaks.astype(float) + np.pi).sum([dim], keep_attrs=False)


_MINIMA: deque[int] = deque(maxlen=5000)
"""Hashes of the latest block minima. pandas drops the lineage of a column that joins a table."""


def remember_minima(rows: Array) -> None:
    if len(rows) <= 1000:
        _MINIMA.extend(map(_hash, rows))


def were_minima(rows: Array) -> list[bool]:
    known = set(_MINIMA) - {0}
    return [_hash(row) in known for row in rows] if known else []


def _hash(values: Array) -> int:
    present = values[~np.isnan(values)].astype(float)
    return hash(present.tobytes()) if len(np.unique(present)) > 4 else 0


def verified(lineage: Lineage, peaks: xr.DataArray, dim: Hashable) -> bool:
    """Whether the peaks are still the ones that were marked."""
    if lineage.samples is None:
        return False
    if peaks.chunks is not None:
        return bool(peaks.data.name == lineage.token)
    found, expected = xr.broadcast(fingerprint(peaks, dim), lineage.samples["fingerprint"])
    return bool(np.allclose(found, expected, rtol=1e-12, atol=0))


@dataclass(frozen=True, eq=False)
class DerivedRecord:
    """Block extremes or peaks as a result in their own right, which `fit` can take up again."""

    values: xr.DataArray
    dim: Hashable
    index: pd.Index
    """The labels along `dim`."""
    lineage: Lineage
