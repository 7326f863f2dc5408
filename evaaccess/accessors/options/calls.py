"""The call that made a fit, as text for its provenance."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import xarray as xr


def as_code(value: Any) -> str:
    """An option as it was typed. Data stands by its name."""
    if isinstance(value, Mapping) and not isinstance(value, xr.Dataset):
        return "{" + ", ".join(f"{k!r}: {as_code(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple | range) and len(value) <= 12:
        return "[" + ", ".join(map(as_code, value)) + "]"
    if isinstance(value, np.generic | Real):
        return repr(np.asarray(value).item())
    if np.ndim(value) or isinstance(value, xr.DataArray | xr.Dataset):
        return str(getattr(value, "name", None) or "...")
    return repr(value)
