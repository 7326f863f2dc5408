"""What the sample says by itself, before any distribution is fitted."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.analysis.batching import Batch, Dims, over_samples
from evaaccess.analysis.record.axes import timeline_of
from evaaccess.analysis.sample.extremes import EXTREME, FREQUENCY, TIME, VALUE, Extremes
from evaaccess.core import homogeneity as tests
from evaaccess.core import statistics
from evaaccess.core.estimation import written_out
from evaaccess.core.order_statistics import ranks, worksheets
from evaaccess.core.order_statistics.positions import Positions, checked
from evaaccess.core.recipe import Recipe
from evaaccess.core.recurrence import Recurrence
from evaaccess.core.sample import Sample

ORDER, RANK, TEST = "order", "rank", "test"


def moments(extremes: Extremes) -> xr.Dataset:
    outputs = dict.fromkeys(statistics.MOMENTS, ())
    return _tabulate(extremes, lambda batch: statistics.moments(_ordered(batch)), outputs)


def lmoments(extremes: Extremes) -> xr.Dataset:
    outputs = dict.fromkeys(statistics.LMOMENTS, ())
    return _tabulate(extremes, lambda batch: statistics.lmoments(_ordered(batch)), outputs)


def empirical(
    extremes: Extremes, positions: Positions = "median", level: float = 0.9, paper: str = "gumbel"
) -> xr.Dataset:
    """Along ORDER, ascending, with NaN past the end of a shorter sample."""
    extremes.require_rate()
    positions, lower = checked(positions), extremes.sampling.lower_tail
    poisson = extremes.sampling.kind == "peaks"

    def work(batch: Batch) -> Batch:
        recurrence = Recurrence(batch["per_year"][:, None], poisson)
        counts = batch.get(FREQUENCY)
        return ranks.empirical(batch[VALUE], recurrence, lower, positions, level, paper, counts)

    outputs = dict.fromkeys(ranks.EMPIRICAL_COLUMNS, (ORDER,))
    return _tabulate(extremes, work, outputs, {ORDER: extremes.data.sizes[EXTREME]})


def empirical_level(extremes: Extremes, period: xr.DataArray, level: float) -> xr.Dataset:
    extremes.require_rate()
    lower, poisson = extremes.sampling.lower_tail, extremes.sampling.kind == "peaks"
    periods = period.values.astype(float).ravel()
    if not (periods > (0 if poisson else 1)).all():
        raise ValueError(f"A return period must be more than {0 if poisson else 1}.")

    def work(batch: Batch) -> Batch:
        recurrence = Recurrence(batch["per_year"][:, None], poisson)
        return ranks.empirical_level(_ordered(batch).values, recurrence, lower, periods, level)

    outputs = dict.fromkeys(("estimate", "lower", "upper"), period.dims)
    return _tabulate(extremes, work, outputs, period.sizes).assign_coords(period.coords)


def worksheet(extremes: Extremes, recipe: Recipe) -> xr.Dataset:
    """Lieblein's or Harris's table along RANK, whose last entry, "sum", holds the check sums."""
    columns = worksheets.columns(recipe)
    if FREQUENCY in extremes.data:
        raise ValueError("A worksheet lists every value, so it takes no frequencies=.")
    width = extremes.data.sizes[EXTREME]
    outputs = dict.fromkeys(columns, (RANK,))
    table = _tabulate(
        extremes,
        lambda batch: worksheets.worksheet(recipe, batch[VALUE]),
        outputs,
        {RANK: width + 1},
    )
    return table.assign_coords({RANK: np.array([*range(1, width + 1), "sum"], dtype=object)})


def homogeneity(extremes: Extremes, split: Any = None) -> xr.Dataset:
    if FREQUENCY in extremes.data:
        raise ValueError(
            "A frequency table has no order in time to test. Give the values in order."
        )
    at = None if split is None else _split_time(extremes, split)

    def work(batch: Batch) -> Batch:
        # Pooled members lie end to end.
        order = np.argsort(batch[TIME], axis=1, kind="stable")
        values, times = (np.take_along_axis(batch[name], order, axis=1) for name in (VALUE, TIME))
        return tests.homogeneity(values.astype(float), times, at)

    table = over_samples(
        work,
        {VALUE: extremes.values, TIME: extremes.data[TIME]},
        [EXTREME],
        dict.fromkeys(tests.COLUMNS, (TEST,)),
        {TEST: len(tests.ROWS)},
    )
    return table.assign_coords({TEST: list(tests.ROWS)})


def _split_time(extremes: Extremes, split: Any) -> float:
    """A year, a date, or for undated values the size of the first part."""
    times = extremes.data[TIME]
    if isinstance(split, Real) or str(split).isdigit():
        at = float(split)
    else:
        try:
            date = timeline_of(pd.DatetimeIndex([pd.Timestamp(split)]))
        except (ValueError, TypeError) as error:
            raise ValueError(f"split must be a year, a date or a count, not {split!r}.") from error
        assert date
        annual = times.chunks is None and not (times % 1).any()
        at = float(
            (date.years(extremes.sampling.year_start) if annual else date.decimal_years())[0]
        )
    if times.chunks is None and not times.min() < at <= times.max():
        meaning = (
            "the first year of the second" if extremes.sampling.dated else "the size of the first"
        )
        raise ValueError(
            f"split={split!r} leaves one part empty. Give {meaning} part: above "
            f"{float(times.min()):g}, and at most {float(times.max()):g}."
        )
    return at


def _ordered(batch: Batch) -> Sample:
    return written_out(Sample.of(batch[VALUE], batch.get(FREQUENCY)))


def _tabulate(
    extremes: Extremes,
    work: Callable[[Batch], Batch],
    outputs: Mapping[str, Dims],
    sizes: Mapping[Hashable, int] | None = None,
) -> xr.Dataset:
    inputs = extremes.observations() | {"per_year": extremes.data["per_year"]}
    return over_samples(work, inputs, [EXTREME], outputs, sizes)
