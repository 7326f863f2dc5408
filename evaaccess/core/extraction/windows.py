"""Sums over sliding windows. A window stands at its last step, and is NaN if it has a gap.

Sums are built by doubling, not from a running total. So no rounding carries from one window to the
next, dry spells stay exactly zero, and any piece of a record gives the digits that the whole does.
The error is a few units in the last place, so single precision is summed as it is.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask, lies_time_first
from evaaccess.core.extraction.blocks import Steps
from evaaccess.core.parallel import in_blocks

_TILE = 80_000
"""Values. The sums keep three such arrays alive."""
_LONG_ROW = 8000


def sliding(values: Array, width: int, mean: bool = False) -> Array:
    """The sum or the mean of each `width` values along the last axis."""
    rows = values.reshape(-1, values.shape[-1])
    result = np.empty_like(rows)
    result[:, : width - 1] = np.nan
    tiles = list(_tiles(rows, width - 1, rows.shape[1], width))

    def fill(some: slice) -> dict[str, Array]:
        for samples, start, stop in tiles[some]:
            sums = _added(rows[samples, start - width + 1 : stop], width)
            result[samples, start:stop] = sums / width if mean else sums
        return {}

    in_blocks(fill, len(tiles), _TILE // 4)
    return result.reshape(values.shape)


def spans_a_break(breaks: Mask, width: int) -> Mask:
    """Marks the windows in which some step does not follow on from the one before."""
    so_far = np.cumsum(breaks)
    found = np.ones(len(breaks), dtype=bool)
    found[width - 1 :] = so_far[width - 1 :] > so_far[: max(len(breaks) - width + 1, 0)]
    return found


def summarise_sums(
    values: Array, widths: Sequence[int], breaks: Mask, steps: Steps, lower_tail: bool
) -> Array:
    """`summarise` the sums of each of some ascending widths, without ever holding all of one.

    The steps are equally long. The widths make a new axis, before that of the runs.
    """
    rows, inside = values.reshape(-1, values.shape[-1]), steps.block[steps.starts] >= 0
    starts, stops = steps.starts[inside], np.append(steps.starts[1:], rows.shape[1])[inside]
    found = np.zeros((2, len(widths), len(starts), len(rows)), dtype=values.dtype)
    found[0] = np.nan

    def fill(runs: slice) -> dict[str, Array]:
        for run in range(len(starts))[runs]:
            counts = np.zeros((len(widths), len(rows)))
            for samples, start, stop in _tiles(rows, starts[run], stops[run], widths[-1]):
                reach = slice(max(start - widths[-1] + 1, 0), stop)
                for i, sums in enumerate(_for_widths(rows[samples, reach], widths, breaks[reach])):
                    extreme = found[0, i, run, samples]
                    counts[i, samples] += _gather(sums[:, start - stop :], extreme, lower_tail)
            length = steps.block_lengths[steps.block[starts[run]]]
            found[1, :, run] = counts * steps.durations[0] / length
        return {}

    in_blocks(fill, len(starts), values.size // len(starts))
    return np.moveaxis(found, -1, 1).reshape(2, *values.shape[:-1], len(widths), len(starts))


def _gather(sums: Array, extreme: Array, lower_tail: bool) -> Integers | int:
    """Bring `extreme` up to date, and count the sums that exist."""
    if not sums.size:
        return 0
    spreading, skipping = (np.minimum, np.fmin) if lower_tail else (np.maximum, np.fmax)
    found, missing = spreading.reduce(sums, axis=1), 0
    if np.isnan(found).any():
        found, missing = skipping.reduce(sums, axis=1), np.isnan(sums).sum(axis=1, dtype=np.int32)
    skipping(extreme, found, out=extreme)
    whole: Integers | int = sums.shape[1] - missing
    return whole


def _for_widths(values: Array, widths: Sequence[int], breaks: Mask) -> Iterator[Array]:
    """A width that divides all later ones lends them its sums."""
    base, unit, broken = values, 1, breaks.any()
    for place, width in enumerate(widths):
        sums = _added(base, width // unit, unit)
        if not any(later % width for later in widths[place:]):
            base, unit = sums, width
        yield np.where(spans_a_break(breaks, width)[width - 1 :], np.nan, sums) if broken else sums


def _added(values: Array, count: int, stride: int = 1) -> Array:
    """The sums of `count` values that lie `stride` apart, wherever all of them exist."""
    total, terms = values, 1
    for bit in f"{count:b}"[1:]:
        late = total[:, terms * stride :]
        total, terms = total[:, : late.shape[1]] + late, 2 * terms
        if bit == "1":
            late = values[:, terms * stride :]
            total, terms = total[:, : late.shape[1]], terms + 1
            total += late
    return total


def _tiles(rows: Array, start: int, stop: int, width: int) -> Iterator[tuple[slice, int, int]]:
    """Some samples and some steps, long in the direction in which the values lie in memory."""
    time_first = lies_time_first(rows)
    length = max(_TILE // min(len(rows), _LONG_ROW) if time_first else _TILE, 8 * width)
    count = _LONG_ROW * 40 // length if time_first else _TILE // max(min(length, stop - start), 1)
    count = max(count, 1)
    for first in range(start, stop, length):
        for row in range(0, len(rows), count):
            yield slice(row, row + count), first, min(first + length, stop)
