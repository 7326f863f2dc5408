"""The extreme and the coverage of each block, in a form that can be done piece by piece.

A *summary* stacks, on its first axis, the extreme, the share of the block that was observed and,
on request, the position of the extreme. Its last axis goes over *runs*: stretches of steps that
lie in one block. Summaries of neighbouring pieces of a record can be joined and merged.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.extraction.steps import DAY, own_durations
from evaaccess.core.parallel import in_blocks

_LARGE_RUN = 15_000
"""Values over all samples. On a grid, `reduce` is then many times faster than `reduceat`."""


@dataclass(frozen=True)
class Steps:
    """The steps of a record, or of a piece of one."""

    block: Integers
    """The block of each step, counted from 0; −1 outside the season."""
    ticks: Integers
    durations: Array
    block_lengths: Array
    first: int = 0

    def piece(self, start: int, stop: int) -> "Steps":
        part = slice(start, stop)
        block, ticks, durations = self.block[part], self.ticks[part], self.durations[part]
        return Steps(block, ticks, durations, self.block_lengths, self.first + start)

    @cached_property
    def starts(self) -> Integers:
        return run_starts(self.block)

    @property
    def run_blocks(self) -> Integers:
        """The block of each run in this piece's summary."""
        blocks = self.block[self.starts]
        return blocks[blocks >= 0]


def run_starts(labels: Integers) -> Integers:
    return np.flatnonzero(np.append(len(labels) > 0, labels[1:] != labels[:-1]))


def summarise(values: Array, steps: Steps, lower_tail: bool, locate: bool) -> Array:
    """Summarise values of shape (..., steps)."""
    starts = steps.starts
    # NaN spreads through `maximum`, so one pass also shows which runs have gaps.
    extreme = _reduce(np.minimum if lower_tail else np.maximum, values, starts)
    gappy = np.isnan(extreme)
    observed = np.add.reduceat(steps.durations, starts)
    if gappy.any():
        observed = np.where(gappy, 0.0, observed)
        extreme = _reduce(np.fmin if lower_tail else np.fmax, values, starts)
        samples = (gappy & ~np.isnan(extreme)).any(axis=-1)
        if samples.any() and steps.durations.min() == steps.durations.max() >= DAY:
            observed = steps.durations[0] * _count_present(values, starts)
        elif samples.any():
            observed[samples] = _observed_time(np.isnan(values)[samples], steps, starts)
    blocks = steps.block[starts]
    layers = [extreme, (observed / steps.block_lengths[blocks]).astype(extreme.dtype)]
    if locate:
        positions = steps.first + np.arange(values.shape[-1], dtype=float)
        layers.append(_first_at(extreme, values, positions, starts))
    summary = np.stack(np.broadcast_arrays(*layers))
    return summary if (blocks >= 0).all() else summary[..., blocks >= 0]


def merge(summary: Array, run_blocks: Integers, lower_tail: bool) -> Array:
    """Leave one run for each block."""
    starts = run_starts(run_blocks)
    if len(starts) == len(run_blocks):
        return summary
    extreme = _reduce(np.fmin if lower_tail else np.fmax, summary[0], starts)
    observed = _reduce(np.add, summary[1].astype(float), starts).astype(summary.dtype)
    located = [_first_at(extreme, summary[0], positions, starts) for positions in summary[2:]]
    return np.stack([extreme, observed, *located])


def finish(summary: Array, run_blocks: Integers, count: int, lower_tail: bool) -> Array:
    """Merge, and give each of `count` blocks its place, also those with no steps."""
    merged = merge(summary, run_blocks, lower_tail)
    if merged.shape[-1] == count:
        return merged
    whole = np.full((*merged.shape[:-1], count), np.nan, dtype=merged.dtype)
    whole[1] = 0
    whole[..., np.unique(run_blocks)] = merged
    return whole


def _reduce(
    operation: np.ufunc,
    values: Array,
    starts: Integers,
    of: Callable[[Array], np.ndarray] = np.asarray,
) -> Array:
    stops = np.append(starts[1:], values.shape[-1])

    def together(runs: slice) -> dict[str, Array]:
        first = starts[runs][0]
        piece = of(values[..., first : stops[runs][-1]])
        found = operation.reduceat(piece, starts[runs] - first, -1, piece.dtype)
        return {"runs": np.moveaxis(found, -1, 0)}

    def one_by_one(runs: slice) -> dict[str, Array]:
        found = np.empty((len(starts[runs]), *values.shape[:-1]), of(values[..., :0]).dtype)
        for run, (a, b) in enumerate(zip(starts[runs], stops[runs], strict=True)):
            operation.reduce(of(values[..., a:b]), -1, found.dtype, out=found[run, ...])
        return {"runs": found}

    size = values.size // len(starts)
    work, cost = (one_by_one, size // 16) if size >= _LARGE_RUN else (together, size)
    return np.moveaxis(in_blocks(work, len(starts), cost)["runs"], 0, -1)


def _count_present(values: Array, starts: Integers) -> Array:
    """In the array's own layout, since gathering the samples of a time-first grid is slow."""
    lengths = np.diff(starts, append=values.shape[-1])
    small = np.uint16 if lengths.max() < 2**16 else np.int64
    missing = _reduce(np.add, values, starts, lambda piece: np.isnan(piece).astype(small))
    present: Array = lengths - missing.astype(float)
    return present


def _observed_time(missing: np.ndarray, steps: Steps, starts: Integers) -> Array:
    def of_samples(rows: slice) -> dict[str, Array]:
        durations = own_durations(~missing[rows], steps.ticks, steps.durations)
        return {"time": np.add.reduceat(durations, starts, axis=1)}

    return in_blocks(of_samples, *missing.shape)["time"]


def _first_at(extreme: Array, values: Array, positions: Array, starts: Integers) -> Array:
    """In each run, the position of the first value that equals its extreme."""
    spread = np.repeat(extreme, np.diff(starts, append=values.shape[-1]), axis=-1)
    return _reduce(np.fmin, np.where(values == spread, positions, np.nan), starts)
