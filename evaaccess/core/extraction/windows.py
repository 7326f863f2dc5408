"""Sums over sliding windows. A window stands at its last step, and is NaN if it has a gap.

Sums are built by doubling, not from a running total. So no rounding carries from one window to the
next, dry spells stay exactly zero, and any piece of a record gives the digits that the whole does.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from evaaccess.core.arrays import Array, Mask
from evaaccess.core.extraction.blocks import Steps
from evaaccess.core.parallel import BLOCK_VALUES, in_blocks

_TILE = 30_000
"""The sums keep three arrays alive, which should stay in the fastest cache that is of any size."""


def sliding(values: Array, width: int, mean: bool = False) -> Array:
    """The sum or the mean of each `width` values along the last axis."""
    rows = values.reshape(-1, values.shape[-1])
    result = np.empty_like(rows)
    result[:, : width - 1] = np.nan
    tiles = list(_tiles(rows, width - 1, rows.shape[1], width))

    def fill(some: slice) -> dict[str, Array]:
        for samples, start, stop in tiles[some]:
            sums = _added(rows[samples, start - width + 1 : stop].astype(float, copy=False), width)
            result[samples, start:stop] = sums / width if mean else sums
        return {}

    in_blocks(fill, len(tiles), _TILE // 8)
    return result.reshape(values.shape)


def spans_a_break(breaks: Mask, width: int) -> Mask:
    """Marks the windows in which some step does not follow on from the one before."""
    so_far = np.cumsum(breaks)
    found = np.ones(len(breaks), dtype=bool)
    found[width - 1 :] = so_far[width - 1 :] > so_far[: max(len(breaks) - width + 1, 0)]
    return found


def largest_sums(values: Array, widths: Sequence[int], steps: Steps, breaks: Mask) -> Array:
    """For ascending widths, each run's largest sum and its count of whole windows.

    The shape is (2, samples, widths, runs). No array as long as the record is made.
    """
    inside = steps.block[steps.starts] >= 0
    starts, stops = steps.starts[inside], np.append(steps.starts[1:], values.shape[1])[inside]
    found = np.zeros((2, len(values), len(widths), len(starts)))
    found[0] = np.nan

    def fill(runs: slice) -> dict[str, Array]:
        for run in range(len(starts))[runs]:
            for samples, start, stop in _tiles(values, starts[run], stops[run], widths[-1]):
                first = max(start - widths[-1] + 1, 0)
                tile = values[samples, first:stop].astype(float, copy=False)
                largest, count = found[:, samples, :, run]
                for place, sums in enumerate(_for_widths(tile, widths, breaks[first:stop])):
                    _gather(sums[:, start - stop :], largest[:, place], count[:, place])
        return {}

    in_blocks(fill, len(starts), values.size // len(starts) + BLOCK_VALUES // 8)
    return found


def _gather(sums: Array, largest: Array, count: Array) -> None:
    top = sums.max(axis=1, initial=-np.inf)
    count += sums.shape[1]
    if not np.isfinite(top).all():
        top = np.fmax.reduce(sums, axis=1, initial=np.nan)
        count -= np.count_nonzero(np.isnan(sums), axis=1)
    np.fmax(largest, top, out=largest)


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
        total, terms = _plus(total, total, terms * stride), 2 * terms
        if bit == "1":
            total, terms = _plus(total, values, terms * stride), terms + 1
    return total


def _plus(early: Array, late: Array, lag: int) -> Array:
    late = late[:, lag:]
    return early[:, : late.shape[1]] + late


def _tiles(rows: Array, start: int, stop: int, width: int) -> Iterator[tuple[slice, int, int]]:
    """Some samples and some steps, long in the direction in which the values lie in memory."""
    time_first = len(rows) > 1 and abs(rows.strides[0]) < abs(rows.strides[1])
    length = max(_TILE // min(len(rows), 1000) if time_first else _TILE, 8 * width)
    count = max(_TILE // max(min(length, stop - start), 1), 64 if time_first else 1)
    for first in range(start, stop, length):
        for row in range(0, len(rows), count):
            yield slice(row, row + count), first, min(first + length, stop)
