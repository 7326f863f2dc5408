"""The r largest of each block: the block's extreme, with the next ranks beside it."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, in_whole_samples, over_samples
from evaaccess.analysis.record.record import STEP, Record, Spacing
from evaaccess.analysis.record.unreal import screened
from evaaccess.analysis.sample.as_given import is_the_sample
from evaaccess.analysis.sample.blocks import Blocks, divide
from evaaccess.analysis.sample.extremes import EXTREME, VALUE, YEAR, Extremes, assemble
from evaaccess.analysis.sample.independence import independence
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core.arrays import Array, Mask
from evaaccess.core.extraction.declustering import Independence
from evaaccess.core.extraction.largest import largest_in_blocks

_BLOCK = "ranked_block"


def rank_keys(count: int) -> tuple[str, ...]:
    """The variables that hold the ranks, of which the first is the block's extreme."""
    return (VALUE, *(f"extreme_rank_{rank}" for rank in range(2, count + 1)))


def out_of_order(ranks: Array, lower: bool) -> Mask:
    """Marks the rows, along the last axis, in which a rank beats the one before, or has none."""
    before, after = ranks[..., :-1], ranks[..., 1:]
    follows = after >= before if lower else after <= before
    wrong: Mask = np.any(~follows & ~np.isnan(after), axis=-1)
    return wrong


def with_ranks(extremes: Extremes, record: Record, selection: Selection) -> Extremes:
    count, sampling = int(selection.largest or 1), extremes.sampling
    keys, data, spaced = rank_keys(count), extremes.data, ""
    if not is_the_sample(record, selection):
        rule, spaced = independence(record, selection, record.spacing is Spacing.REGULAR)
        search = partial(_search, divide(record, selection), rule, sampling.lower_tail, keys)
        values = in_whole_samples(record.data, [STEP])
        sizes: dict[Hashable, int] = {_BLOCK: len(search.args[0].labels)}
        found = over_samples(search, {VALUE: values}, [STEP], dict.fromkeys(keys, (_BLOCK,)), sizes)
        ranks = assemble({key: found[key] for key in keys}, (*record.pooled, _BLOCK))
        used = extremes.values.variable.notnull()
        data = data.assign({key: ranks.variables[key].where(used) for key in keys[1:]})
    elif keys[-1] not in data or selection.separation is not None:
        raise ValueError(
            f"These values are {sampling.kind} already, so there is nothing to rank or to part. "
            "For largest= and separation= give the dated record itself, or block=. For a table "
            'with a column for each rank, say kind="largest".'
        )
    else:  # The later ranks came beside the record, whose marks for a missing value were found.
        data = data.assign({key: screened(data[key], (EXTREME,))[0] for key in keys[1:]})
        if not extremes.lazy:
            _refuse_disorder(extremes.with_data(data), keys)
    most = "lowest" if sampling.lower_tail else "largest"
    description = f"{sampling.description}, with the {count} {most} of each block{spaced}"
    return Extremes(data, replace(sampling, description=description))


def _search(
    blocks: Blocks, rule: Independence, lower: bool, keys: tuple[str, ...], batch: Batch
) -> Batch:
    sign, count = -1 if lower else 1, len(blocks.labels)
    ranks = sign * largest_in_blocks(
        sign * batch[VALUE], blocks.steps.block, count, rule, len(keys)
    )
    return {key: ranks[..., rank] for rank, key in enumerate(keys)}


def _refuse_disorder(extremes: Extremes, keys: tuple[str, ...]) -> None:
    arrays = xr.broadcast(*(extremes.data[key] for key in keys))
    ranks = np.stack([array.transpose(..., EXTREME).values for array in arrays], axis=-1)
    lower = extremes.sampling.lower_tail
    wrong = np.argwhere(out_of_order(ranks, lower))
    if not len(wrong):
        return
    row, year = ranks[tuple(wrong[0])], extremes.data[YEAR].values.ravel()[wrong[0, -1]]
    where = f"row {wrong[0, -1] + 1}" if np.isnan(year) else f"{year:.0f}"
    raise ValueError(
        f"The ranks are out of order in {len(wrong):,} row{'s' * (len(wrong) > 1)} (the first is "
        f"{where}: {', '.join(f'{value:g}' for value in row)}). A row runs from its "
        f"{'lowest value up' if lower else 'largest value down'}, with any blanks at its end. Sort "
        "it, or name the ranks' columns in order with column=."
        + ("" if lower else ' For the lowest values give tail="lower".')
    )
