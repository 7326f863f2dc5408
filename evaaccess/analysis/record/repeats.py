"""Times that come more than once: overlapping downloads, or stations under one another."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import xarray as xr

from evaaccess.analysis.record.timeline import Timeline
from evaaccess.core.arrays import Integers


def many_repeat(timeline: Timeline) -> bool:
    """More than the odd hour that comes twice when the clocks go back."""
    most = max(2, 0.01 * len(timeline.ticks))
    return not timeline.even and bool(np.count_nonzero(timeline.gaps == 0) > most)


def copies(timeline: Timeline, arrays: Mapping[str, xr.DataArray], dim: str) -> Integers:
    """The rows that the next one repeats, time and values. None unless all repeated times do.

    A row may be blank where the next is not, as when only one station of a table overlaps.
    """
    none = np.empty(0, dtype=int)
    if timeline.even or not len(again := np.flatnonzero(timeline.gaps == 0)):
        return none
    if any(array.chunks is not None for array in arrays.values()) and not many_repeat(timeline):
        return none
    for rows in (again[:3], again):  # Stations differ at first sight.
        for array in arrays.values():
            first, second = (array.variable.isel({dim: at}) for at in (rows, rows + 1))
            if not ((first == second) | first.isnull()).all().values:
                return none
    return again
