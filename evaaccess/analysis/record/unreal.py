"""Values that are not real: fills, marks such as −999, and what lies outside a valid range.

What a file declares is left out before, by `without_declared`. What only looks unreal is left out
where it lies far from the rest of its sample, and the sample is flagged.
"""

from __future__ import annotations

from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Dims, is_lazy
from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.doubts import Doubt, in_samples
from evaaccess.analysis.record.valid_range import RARE, ValidRange
from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.parallel import BLOCK_VALUES, in_blocks

_DEFAULT_FILL = 9.969209968386869e36
"""What NetCDF holds where no float was written. xarray does not mask it."""
_NINES = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999)
_MARKS = (
    *(-99, -99.9, -99.99, *_NINES, *(-mark for mark in _NINES)),
    *(-32768, -32767, 32767, 65535, -2147483647, -2147483648),
)
_HUGE = 0.999e20
"""Any number of this size may be a mark: 1e20, −1e30, the largest float."""
_FAR, _VERY_FAR = 2, 10
"""In ranges of the sample's other values."""


def screened(data: xr.DataArray, core: Dims) -> tuple[xr.DataArray, xr.DataArray | None]:
    """A record with NaN for its unreal values, and each sample's doubts. Time comes last."""
    valid = ValidRange.of(data)
    if not is_lazy(data):
        values, doubts = _screen(data.values, valid)
        if values is data.values and not doubts.any():
            return data, None
        _warn(data.values, values, doubts, valid)
    else:
        pairs = data.data.map_blocks(partial(_screen, valid=valid), meta=data.data._meta)
        values = pairs.map_blocks(partial(_part, 0), meta=data.data._meta)
        doubts = pairs.map_blocks(
            partial(_part, 1),
            chunks=(*pairs.chunks[:-1], (1,) * len(pairs.chunks[-1])),
            meta=data.data._meta.astype(np.int8),
        )
    flags = xr.Variable(data.dims, doubts).max(core)
    return data.copy(data=values), xr.DataArray(flags)


def _part(place: int, pair: tuple[Array, Integers]) -> np.ndarray:
    """Not `operator.getitem`, which dask would take for slicing."""
    return pair[place]


def _screen(values: Array, valid: ValidRange) -> tuple[Array, Integers]:
    """An unreal value is the lowest or highest of its sample, so most samples need no search."""
    doubts = np.zeros((*values.shape[:-1], 1), dtype=np.int8)
    if not values.size:
        return values, doubts
    # One step shows most records that are in large units, and spares them a pass.
    if _are_plain(values[..., :1], valid) and _are_plain(_ends(values), valid):
        return values, doubts
    ends = np.stack([np.fmin.reduce(values, axis=-1), np.fmax.reduce(values, axis=-1)])
    rows = (_is_mark(ends) | valid.excludes(ends)).any(axis=0) | _sunken(*ends)
    if not rows.any():
        return values, doubts
    with np.errstate(all="ignore"):
        unreal, doubts[rows, 0] = _search(values[rows], valid)
    if unreal.any():
        values = values.copy(order="K")
        values[rows] = np.where(unreal, np.nan, values[rows])
    return values, doubts


def _are_plain(values: Array, valid: ValidRange) -> bool:
    """Whether all lie in the valid range, and short of any mark."""
    return not ((values <= -98) | (values >= 998) | valid.excludes(values)).any()


def _ends(values: Array) -> Array:
    """Few values that include the least and the greatest. A block is fetched once for both."""
    if values.size < BLOCK_VALUES:
        return values
    slabs = np.moveaxis(values, int(np.argmax(np.abs(values.strides))), 0)

    def of_block(rows: slice) -> dict[str, Array]:
        return {"ends": np.array([end.reduce(slabs[rows], None) for end in (np.fmin, np.fmax)])}

    return in_blocks(of_block, len(slabs), slabs[0].size // 8)["ends"]


def _is_mark(values: Array) -> Mask:
    huge = (np.abs(values) > _HUGE) & np.isfinite(values)
    single = np.clip(values, -_HUGE, _HUGE).astype(np.float32)
    return huge | np.isin(single, np.array(_MARKS, dtype=np.float32))


def _sunken(lowest: Array, highest: Array) -> Mask:
    """Whether a sample's lowest value could be a mark, such as −9999, in other units."""
    return (lowest <= -98) & (highest > 0) & (lowest < -_VERY_FAR * highest)


def _search(values: Array, valid: ValidRange) -> tuple[Mask, Integers]:
    fill = np.isclose(values, _DEFAULT_FILL, rtol=1e-6)
    mark, outside = _is_mark(values) & ~fill, valid.excludes(values) & ~fill
    lowest, highest = (end.reduce(values, axis=1, keepdims=True) for end in (np.fmin, np.fmax))
    mark |= (values == lowest) & (_count(values == lowest) > 1) & _sunken(lowest, highest)
    # A range that most of the values lie outside is in other units.
    outside &= 2 * _count(outside & ~mark) < _count(~np.isnan(values) & ~fill & ~mark)
    # So, too, a quantity may be huge all through.
    mark &= (np.abs(values) < _HUGE) | _repeats_or_alone(values, mark)
    rest = np.where(fill | mark | outside, np.nan, values)
    low, high = np.fmin.reduce(rest, axis=1)[:, None], np.fmax.reduce(rest, axis=1)[:, None]
    distance = np.nan_to_num(np.maximum(low - values, values - high) / (high - low), nan=np.inf)
    far = (distance > _FAR) | ((values < 0) & (low >= 0))
    # A chunk of a few steps cannot show that 999 hPa is far from the rest.
    far &= (np.floor(values) != 999) | (_count(~np.isnan(rest)) >= 10) | (_count(mark) > 3)
    # One flood of just 999 cfs can be real.
    sure = (values < 0) | (distance > _VERY_FAR) | (_count(mark & far) > 1)
    # A range is in doubt if it cuts through the values, or leaves out many different ones.
    varied = outside & ~mark & (values > lowest) & (values < highest)
    strayed = (_count(outside & ~far) > 0) | (_count(varied) > RARE * _count(~np.isnan(values)))
    unreal = fill | (far & ((outside & ~strayed) | (mark & sure)))
    marked = (mark & far & (strayed | ~outside)).any(axis=1)
    return unreal, marked * Doubt.MISSING_MARK + strayed[:, 0] * Doubt.OUT_OF_RANGE


def _repeats_or_alone(values: Array, mark: Mask) -> Mask:
    """Whether a sample's huge values are all of one size."""
    huge = np.where(mark & (np.abs(values) > _HUGE), np.abs(values), np.nan)
    one: Mask = np.fmin.reduce(huge, axis=1) == np.fmax.reduce(huge, axis=1)
    return one[:, None]


def _count(found: Mask) -> Integers:
    return np.count_nonzero(found, axis=1, keepdims=True)


def _warn(given: Array, kept: Array, doubts: Integers, valid: ValidRange) -> None:
    marked, strayed = (doubts[..., 0] & d > 0 for d in (Doubt.MISSING_MARK, Doubt.OUT_OF_RANGE))
    if marked.any():
        before, after = given[marked], kept[marked]
        dropped = np.isnan(after) & ~np.isnan(before)
        mark = before[dropped][0] if dropped.any() else np.nanmax(before[0])
        done = f"Such values, {dropped.sum():,} in all, were left out" if dropped.any() else None
        warn(
            f"The record holds {mark:g}{in_samples(marked)}, which looks like a mark for a missing "
            f"value. {done or 'It was used'}. If it is one, replace it with NaN; evaaccess.read "
            "does that."
        )
    if strayed.any():
        warn(
            f"Values outside the valid range, {valid.low:g} to {valid.high:g}, were used"
            f"{in_samples(strayed)}: they are many, or close to the rest, so the range may be in "
            "other units. If it is, delete the valid_ attrs. If not, mask them with .where()."
        )
