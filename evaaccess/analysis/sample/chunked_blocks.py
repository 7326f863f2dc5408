"""The extremes and coverage of blocks in a lazy record, chunk by chunk."""

from __future__ import annotations

from functools import partial
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import in_whole_samples
from evaaccess.analysis.record.record import STEP, Record
from evaaccess.core.arrays import Array, Integers
from evaaccess.core.extraction.blocks import Steps, finish, merge, summarise
from evaaccess.core.extraction.steps import DAY

_FAN_IN = 12
_SHORTEST_CHUNK = 12 * DAY


def summarise_lazily(
    record: Record, steps: Steps, count: int, lower_tail: bool, locate: bool
) -> Any:
    """Summarise each chunk where it lies, merge neighbours, and only then gather whole samples."""
    import dask.array as da

    array = _in_long_enough_chunks(record)
    pieces = [steps.piece(a, b) for a, b in pairwise(np.cumsum((0, *array.chunks[-1])))]
    runs = [piece.run_blocks for piece in pieces]
    dtype = np.dtype(float if locate else array.dtype)
    axes = tuple(range(1, array.ndim + 1))
    summary = da.blockwise(
        partial(_summarise_chunk, lower_tail=lower_tail, locate=locate),
        (0, *axes),
        *(array, axes, _one_a_chunk(pieces), axes[-1:]),
        new_axes={0: 2 + locate},
        adjust_chunks={axes[-1]: tuple(map(len, runs))},
        align_arrays=False,
        meta=np.empty((0,) * (array.ndim + 1), dtype),
        token="summarise-blocks",
    )
    while len(runs) > 1 and sum(map(len, runs)) > 2 * count:
        runs = [np.concatenate(runs[i : i + _FAN_IN]) for i in range(0, len(runs), _FAN_IN)]
        joined = summary.rechunk({-1: tuple(map(len, runs))}, method="tasks")
        summary = da.blockwise(
            partial(_merge_chunk, lower_tail=lower_tail),
            (0, *axes),
            *(joined, (0, *axes), _one_a_chunk(runs), axes[-1:]),
            adjust_chunks={axes[-1]: tuple(len(np.unique(part)) for part in runs)},
            align_arrays=False,
            meta=joined._meta,
            token="merge-blocks",
        )
        runs = [np.unique(part) for part in runs]
    labelled = xr.DataArray(summary, dims=("layer_", *record.data.dims))
    whole = in_whole_samples(labelled, ("layer_", STEP)).data
    last = partial(finish, run_blocks=np.concatenate(runs), count=count, lower_tail=lower_tail)
    return whole.map_blocks(last, chunks=(*whole.chunks[:-1], (count,)), meta=whole._meta)


def _in_long_enough_chunks(record: Record) -> Any:
    """A cell with a coarser step than its axis is known by a run of its values, in one chunk."""
    array, timeline = record.data.data, record.timeline
    if timeline is None or timeline.step >= 0.9 * DAY or not timeline.has_years:
        return array
    sizes, least = [0], _SHORTEST_CHUNK / timeline.step
    for size in array.chunks[-1]:
        sizes[-1:] = [sizes[-1] + size] if sizes[-1] < least else [sizes[-1], size]
    if len(sizes) == len(array.chunks[-1]):
        return array
    # Longer in time, so narrower in space: each chunk keeps about its size.
    room = max(prod(array.chunksize) * array.dtype.itemsize, 2**25)
    chunks = (*["auto"] * (array.ndim - 1), tuple(sizes))
    return array.rechunk(chunks, block_size_limit=room, method="tasks")


def _one_a_chunk(items: list[Any]) -> Any:
    """A dask array that hands each task its own item, and not the whole time axis."""
    import dask.array as da

    boxed = np.empty(len(items), dtype=object)
    for index, item in enumerate(items):
        boxed[index] = item
    return da.from_array(boxed, chunks=1)


def _summarise_chunk(values: Array, steps: list[Steps], lower_tail: bool, locate: bool) -> Array:
    return summarise(values, steps[0], lower_tail, locate)


def _merge_chunk(summary: Array, runs: list[Integers], lower_tail: bool) -> Array:
    return merge(summary, runs[0], lower_tail)
