"""Block maxima and minima with their coverage."""

from __future__ import annotations

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.analysis.record.axes import timeline_of
from evaaccess.analysis.record.doubts import as_variables
from evaaccess.analysis.record.lineage import DerivedRecord, Lineage, remember_minima
from evaaccess.analysis.record.record import STEP, Record
from evaaccess.analysis.record.windows import breaks, slid
from evaaccess.analysis.sample.blocks import Blocks, divide, season_title
from evaaccess.analysis.sample.blocks_per_year import in_observed_months
from evaaccess.analysis.sample.chunked_blocks import summarise_lazily
from evaaccess.analysis.sample.covariates import Covariates
from evaaccess.analysis.sample.extremes import (
    COVERAGE,
    LEFT_OUT,
    TIME,
    VALUE,
    YEAR,
    Extremes,
    Sampling,
    assemble,
)
from evaaccess.analysis.sample.selection import Selection
from evaaccess.analysis.sample.zero_years import zero_years
from evaaccess.core.arrays import Array
from evaaccess.core.extraction.blocks import Steps, finish, summarise
from evaaccess.core.extraction.windows import summarise_sums

BLOCK = "record_block"

_ROUNDING = 1e-6


def take_blocks(
    record: Record, selection: Selection, lower: bool, covariates: Covariates
) -> Extremes:
    blocks = divide(record, selection)
    table = block_table(record, blocks, lower, selection.min_coverage)
    years = xr.DataArray(blocks.years, dims=BLOCK)
    variables = {
        name: block_means(array, blocks, selection.min_coverage)
        for name, array in record.companions.items()
    }
    variables |= covariates.over(blocks.spans, years, record, selection)
    # A stub of a year needs no covariate, and lazy values cannot tell which years are stubs.
    stubs = xr.DataArray(blocks.axis_coverage < selection.min_coverage - 1e-6, dims=BLOCK)
    variables = {name: array.where(~stubs, 0) for name, array in variables.items()}
    variables |= {
        VALUE: table["value"].where(table["used"]).assign_attrs(record.data.attrs),
        COVERAGE: table["coverage"],
        YEAR: years,
        TIME: xr.DataArray(blocks.times, dims=BLOCK),
        "has_data": table["value"].notnull().any((*record.pooled, BLOCK)),
    }
    variables["per_year"] = in_observed_months(
        variables[VALUE], (*record.pooled, BLOCK), blocks.months, blocks.per_year or 1.0
    )
    if selection.meets_history:
        variables[LEFT_OUT] = table["value"].where(~table["used"])
    sought = not selection.expects_zeros
    if sought and blocks.per_year and (not lower or record.lazy or (table["value"] == 0).any()):
        upper = block_table(record, blocks, False, selection.min_coverage) if lower else table
        maxima = upper["value"].where(upper["used"]) if lower else variables[VALUE]
        dims = (*record.pooled, BLOCK)
        variables |= as_variables(zero_years(maxima, dims, blocks.years, blocks.per_year))
    notes = ("A covariate beside the record counts by its mean over each block.",)
    kind = "minima" if lower else "maxima"
    sampling = Sampling(
        kind,
        lower,
        f"{blocks.title} {kind}{season_title(selection)}",
        unit="years" if blocks.per_year else "blocks",
        dated=not np.isnan(blocks.years[0]),
        year_start=selection.first_month,
        notes=notes if record.companions else (),
    )
    return Extremes(assemble(variables, (*record.pooled, BLOCK)), sampling)


def block_extremes(record: Record, selection: Selection) -> DerivedRecord:
    lower, blocks = bool(selection.lower_tail), divide(record, selection)
    table = block_table(record, blocks, lower, selection.min_coverage)
    values = table["value"].where(table["used"]).assign_attrs(record.data.attrs)
    kind, starts = "minima" if lower else "maxima", timeline_of(blocks.labels)
    known = lower and not record.lazy and bool(table["used"].any())
    lineage = Lineage(
        kind,
        lower,
        record.described(f"{blocks.title} {kind}{season_title(selection)}"),
        selection.first_month,
        blocks.per_year,
        step=starts.step if starts and len(blocks.labels) > 1 else None,
        span=[float(values.min()), float(values.max())] if known else None,
        season=selection.season,
    )
    if known and 2 * len(blocks.labels) < record.length:
        remember_minima(values.values.reshape(-1, len(blocks.labels)))
    return DerivedRecord(values, BLOCK, blocks.labels, lineage)


def audit(record: Record, selection: Selection) -> tuple[xr.Dataset, pd.Index]:
    """Along BLOCK, "value", "time", "coverage" and "used"; and the blocks' labels."""
    blocks = divide(record, selection)
    lower = bool(selection.lower_tail)
    table = block_table(record, blocks, lower, selection.min_coverage, locate=True)
    zoned = getattr(record.index, "tz", None) is not None
    # NumPy's dates have no zone, so these are in UTC where the record has one.
    times = (record.index.tz_convert(None) if zoned else record.index).to_numpy()  # type: ignore[attr-defined]
    times = times.astype(float) if times.dtype.kind in "iu" else times
    time = xr.apply_ufunc(
        _time_at,
        table["position"].variable,
        kwargs={"times": np.append(times, np.array([None]).astype(times.dtype))},
        dask="parallelized",
        output_dtypes=[times.dtype],
    )
    return table.assign(time=time)[["value", "time", "coverage", "used"]], blocks.labels


def block_table(
    record: Record, blocks: Blocks, lower_tail: bool, min_coverage: float, locate: bool = False
) -> xr.Dataset:
    """Along BLOCK: "value" (also where not used), "coverage", "used", and "position" on request."""
    steps, count = blocks.steps, len(blocks.labels)
    window = record.window
    if window and not window.applied and not locate and can_slide_by_block(record, steps):
        summary = of_windows(record, blocks, [window.steps], lower_tail)[..., 0, :]
        summary[0] /= window.steps if window.mean else 1
    elif record.lazy:
        summary = summarise_lazily(slid(record), steps, count, lower_tail, locate)
    else:
        runs = summarise(slid(record).data.values, steps, lower_tail, locate)
        summary = finish(runs, steps.run_blocks, count, lower_tail)
    dims = (*record.data.dims[:-1], BLOCK)
    value, coverage = (
        xr.Variable(dims, summary[0], record.data.attrs),
        xr.Variable(dims, summary[1]),
    )
    table = {
        "value": value,
        "coverage": coverage.clip(max=1),
        "used": (coverage >= min_coverage - _ROUNDING) & value.notnull(),
    }
    if locate:
        table["position"] = xr.Variable(dims, summary[2])
    return xr.Dataset(table, coords=record.data.coords)


def can_slide_by_block(record: Record, steps: Steps) -> bool:
    """Whether `of_windows` applies, and the blocks are large enough to repay a loop over them."""
    few = record.data.size > 2000 * len(steps.starts)
    return few and not record.lazy and bool(steps.durations.min() == steps.durations.max())


def of_windows(record: Record, blocks: Blocks, widths: list[int], lower_tail: bool) -> Array:
    """The extreme sum and the coverage, (2, samples…, widths, blocks), with no copy made."""
    runs = summarise_sums(record.data.values, widths, breaks(record), blocks.steps, lower_tail)
    return finish(runs, blocks.steps.run_blocks, len(blocks.labels), lower_tail)


def block_means(companion: xr.DataArray, blocks: Blocks, min_coverage: float) -> xr.DataArray:
    """NaN where too many of the block's rows lack a value."""
    block = xr.DataArray(blocks.steps.block, dims=STEP, name=BLOCK)
    filled = companion.notnull().groupby(block).mean(STEP)
    means = companion.groupby(block).mean(STEP).where(filled >= min_coverage - _ROUNDING)
    return means.reindex({BLOCK: np.arange(len(blocks.labels))}).drop_vars(BLOCK)


def _time_at(position: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The last of `times` stands for none."""
    return np.asarray(times[np.nan_to_num(position, nan=-1).astype(int)])
