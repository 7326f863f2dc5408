"""What a process that answers one question, and ends, can do without."""

import sys
from contextlib import suppress

import xarray as xr

from evaaccess.cli.grid_files import is_grid
from evaaccess.core.intervals.inversion import Inversion


def economise(arguments: list[str]) -> None:
    """Only for the program's own process: this cannot be undone."""
    may_name_grids = any(is_grid(each) or set("*?[") & set(each) for each in arguments)
    if not may_name_grids:
        Inversion.looks_ahead = False
        _hide_from_xarray("dask", "pint")


def _hide_from_xarray(*modules: str) -> None:
    """It imports them, where installed, to ask if its first array is theirs, and never again."""
    hidden = [name for name in modules if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    with suppress(AttributeError, KeyError):  # Another xarray may keep its answers elsewhere.
        sys.modules["xarray.namedarray.utils"].module_available.cache_clear()
        xr.DataArray([0.0], {"x": [0]})
    for name in hidden:
        del sys.modules[name]
