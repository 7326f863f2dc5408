"""The range outside which a file declares its values missing, and whether that still holds.

Arithmetic keeps the attrs, and so a range in the old units, which would cut off the worst storms.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import is_lazy
from evaaccess.analysis.errors import warn
from evaaccess.core.arrays import Array, Mask

_PACKED_FILLS = {"int16": -32767, "int32": -2147483647, "uint16": 65535, "uint32": 4294967295}
_ARITHMETIC = ("add", "sub", "mul", "truediv", "divide", "pow", "neg")
"""How the names of such steps begin in dask."""
_NOISE, _NEAR = 1e-4, 0.25
"""In ranges of the valid values."""
_MOST_CODES = 10
RARE = 0.02
"""The share of the values that faults may be, if they differ from each other."""


@dataclass(frozen=True)
class ValidRange:
    low: float = -np.inf
    high: float = np.inf

    @classmethod
    def of(cls, array: xr.DataArray) -> ValidRange:
        """CF's `valid_range`, `valid_min` and `valid_max`, and the default fill of packed data."""
        attrs, packing = array.attrs, array.encoding
        if not (attrs or packing):
            return cls()
        stated = attrs.get("valid_range", (attrs.get("valid_min"), attrs.get("valid_max")))
        ends = [*np.ravel(stated)] if np.size(stated) == 2 else [None, None]
        scale, offset = packing.get("scale_factor", 1), packing.get("add_offset", 0)
        stored = np.dtype(packing.get("dtype", float))
        fill = None if "_FillValue" in packing else _PACKED_FILLS.get(stored.name)
        if fill and ends[fill > 0] is None:
            ends[fill > 0] = fill - np.sign(fill)
        found = [-np.inf * np.sign(scale), np.inf * np.sign(scale)]
        for side, end in enumerate(ends):
            if isinstance(end, int | np.integer) and stored.kind in "iu":
                found[side] = float((int(end) + side - 0.5) * scale + offset)
            elif isinstance(end, int | float | np.number):
                found[side] = float(end)
        return cls(*sorted(found))

    def excludes(self, values: Array) -> Mask:
        return (values < self.low) | (values > self.high)


def without_declared(array: xr.DataArray) -> xr.DataArray:
    """The values of a file, with NaN for those outside its valid range.

    An array that may no longer be the file's is left as it is: `screened` weighs its range.
    Arithmetic drops the encoding, unless it is done in place or on `.data`.
    """
    valid = ValidRange.of(array)
    if "dtype" not in array.encoding or valid == ValidRange() or _joins_packed_files(array):
        return array
    values = array.data
    outside = valid.excludes(values)
    if is_lazy(array):
        if any(str(step).startswith(_ARITHMETIC) for step in values.dask.layers):
            return array
        values = np.where(outside, np.nan, values)
    elif outside.any():
        lost, values = values[outside], np.where(outside, np.nan, values)
        still_in_the_file = not isinstance(array.variable._data, np.ndarray)
        if not (still_in_the_file or _are_faults(lost, values, valid)):
            return array
    attrs = {name: value for name, value in array.attrs.items() if not name.startswith("valid_")}
    return array.copy(data=values).drop_attrs(deep=False).assign_attrs(attrs)


def _are_faults(lost: Array, kept: Array, valid: ValidRange) -> bool:
    """Faults are a few codes, or rare. Warns of any that could be the worst storms instead."""
    distinct, counts = np.unique(lost, return_counts=True)
    low, high = np.fmin.reduce(kept, axis=None), np.fmax.reduce(kept, axis=None)
    if not high > low:
        return bool(len(distinct) <= _MOST_CODES and np.count_nonzero(counts == 1) <= 1)
    beyond = np.maximum(valid.low - distinct, distinct - valid.high) > _NOISE * (high - low)
    near = beyond & (np.maximum(low - distinct, distinct - high) < _NEAR * (high - low))
    without_codes = np.sort(counts[beyond])[:-_MOST_CODES]
    if near.sum() > _MOST_CODES or without_codes.sum() > RARE * kept.size:
        return False
    if len(close := distinct[near & (counts == 1)]):
        warn(
            f"{close[-1]:g} lies close to the other values, but outside the valid range, and was "
            "left out with all such. If you changed their units, delete the valid_ attrs."
        )
    return True


def _joins_packed_files(array: xr.DataArray) -> bool:
    """Each file may be packed in its own way, and only the first one's encoding is kept."""
    first = array.encoding.get("original_shape", array.shape)
    sizes = zip(array.shape, first, strict=False)
    return "scale_factor" in array.encoding and any(size > before for size, before in sizes)
