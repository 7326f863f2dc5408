"""What the public methods return. The type of what was fitted, and the call, decide which."""

from typing import TYPE_CHECKING, TypeVar

import pandas as pd
import xarray as xr

Values = float | pd.Series | pd.DataFrame | xr.DataArray | xr.Dataset
"""One figure for each sample and argument."""
Fields = pd.Series | pd.DataFrame | xr.Dataset
"""Several named figures for each sample."""
Table = pd.DataFrame | xr.Dataset
"""Rows for each sample."""
Extracted = pd.Series | pd.DataFrame | xr.DataArray | xr.Dataset
"""Block extremes or peaks, in the type of their record."""
Statuses = str | pd.Series | xr.DataArray

if TYPE_CHECKING:
    import numpy as np
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import NDArray
    from scipy.stats._distn_infrastructure import rv_continuous_frozen

    Drawing = Figure | Axes | NDArray[np.object_]
    Frozen = rv_continuous_frozen
else:  # Both libraries are slow to import.
    Drawing, Frozen = TypeVar("Drawing"), TypeVar("Frozen")
