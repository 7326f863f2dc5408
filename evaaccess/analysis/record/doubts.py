"""What is wrong with a sample's record, as flags that large and lazy data can carry too."""

from __future__ import annotations

from enum import IntFlag

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import is_lazy

DOUBTS = "record_doubts"
"""The variable that holds them, by sample. A fit with any is `suspect`."""


class Doubt(IntFlag):
    MISSING_MARK = 1
    OUT_OF_RANGE = 2
    ZERO_YEARS = 4
    GAPS_THROUGHOUT = 8
    ROUNDING = 16

    @property
    def reasons(self) -> list[str]:
        return [reason for doubt, reason in _REASONS.items() if doubt in self]

    def where(self, found: xr.DataArray) -> xr.DataArray:
        return xr.DataArray(found.variable.astype(np.int8) * np.int8(self))


_REASONS = {
    Doubt.MISSING_MARK: "the record holds what looks like a mark for a missing value",
    Doubt.OUT_OF_RANGE: "the record has values outside its valid range",
    Doubt.ZERO_YEARS: "whole years are zero or constant, which may be an outage",
    Doubt.GAPS_THROUGHOUT: "gaps all through the record may inflate the rate of peaks (see years=)",
    Doubt.ROUNDING: "the values are rounded too coarsely for this threshold",
}


def joined(*doubts: xr.DataArray | None) -> xr.DataArray | None:
    """None where it is known that there are none."""
    found = [each.variable for each in doubts if each is not None]
    found = [each for each in found if is_lazy(each) or each.values.any()]
    for other in found[1:]:
        found[0] = found[0] | other
    return xr.DataArray(found[0]) if found else None


def as_variables(*doubts: xr.DataArray | None) -> dict[str, xr.DataArray]:
    """To add to a sample's variables: nothing, if there are no doubts."""
    found = joined(*doubts)
    return {} if found is None else {DOUBTS: found}


def in_samples(found: np.ndarray) -> str:
    """Such as " in 3 of 20 samples"; empty for a single one."""
    return f" in {np.count_nonzero(found):,} of {found.size:,} samples" if found.ndim else ""
