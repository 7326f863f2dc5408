"""How the peaks and their fit change with the threshold."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import xarray as xr

from evaaccess.analysis.answers.clustering import extremal_index, is_unbroken
from evaaccess.analysis.batching import Batch, over_samples, variables_of
from evaaccess.analysis.errors import EvaWarning
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.record.record import Record, Spacing, units_of
from evaaccess.analysis.record.units import in_units
from evaaccess.analysis.sample.block_maxima import BLOCK, block_table
from evaaccess.analysis.sample.blocks import divide
from evaaccess.analysis.sample.extremes import EXTREME, VALUE, YEAR, Extremes
from evaaccess.analysis.sample.sampling import extract, takes_lower_tail
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core import intervals, thresholds
from evaaccess.core.extraction import rounding
from evaaccess.core.fitted import Fitted
from evaaccess.core.recipe import Recipe
from evaaccess.core.sample import Sample

CANDIDATE = "candidate"

_STEPS = 20
_FEWEST_PEAKS = 15
_MOST_A_YEAR = 12
_COLUMNS = (
    "threshold",
    "n_peaks",
    "rate",
    "mean_excess",
    "mean_excess_lower",
    "mean_excess_upper",
    "shape",
    "shape_lower",
    "shape_upper",
    "modified_scale",
    "return_level",
    "return_level_lower",
    "return_level_upper",
)


def threshold_table(
    record: Record, selection: Selection, levels: Sequence[float] | None, period: float
) -> xr.Dataset:
    """Along CANDIDATE, from the mildest threshold to the most extreme. Bands are 95%, by delta."""
    if selection.chooser:
        raise ValueError(f"This tries many thresholds, so it takes no {selection.chooser}=.")
    if not period > 0:
        raise ValueError("A return period must be positive.")
    lower = takes_lower_tail(record, selection)
    if levels is None:
        tried = _usual_thresholds(record, selection, lower)
    else:
        given = np.ravel(in_units(levels, units_of(record.data), "thresholds"))
        tried = [xr.DataArray(float(u)) for u in sorted(set(given), reverse=lower)]
    if not tried:
        raise ValueError("The list of thresholds is empty. Give some, or leave it out.")
    recipe = Recipe.named("gpd", "ml", lower_tail=lower, peaks=True)
    samples = [extract(record, replace(selection, threshold=tried[0]))]
    with warnings.catch_warnings():  # What is amiss with the record has been said once.
        warnings.simplefilter("ignore", EvaWarning)
        samples += [extract(record, replace(selection, threshold=u)) for u in tried[1:]]
    models = [Model.fit(sample, recipe) for sample in samples]
    outputs = dict.fromkeys(_COLUMNS, ())
    rows = [model.apply(lambda fitted, _: _figures(fitted, period), outputs) for model in models]
    table = xr.concat(rows, CANDIDATE, coords="minimal", compat="override", join="override")
    table["dispersion_index"] = _dispersion(record, selection, models).variable
    table = table.assign(variables_of(_suggestion(models)))
    # Last, since workbooks refer to the other columns by their places.
    table["extremal_index"] = _clustering(record, selection, tried).variable
    return table.transpose(..., CANDIDATE).assign_attrs(rule=thresholds.RULE, return_period=period)


def _usual_thresholds(record: Record, selection: Selection, lower: bool) -> list[xr.DataArray]:
    """Even steps, from about a dozen peaks a year to some fifteen in all."""
    short = record.length < 1000
    unbroken = record.spacing is Spacing.REGULAR and selection.years is None
    listed = record.spacing in (Spacing.ANNUAL, Spacing.IRREGULAR) or (short and not unbroken)
    if listed or selection.kind or record.holds_peaks:
        base = extract(record, replace(selection, kind="peaks", separation=None, trough=None))
    else:
        share = 0.5 if short else 0.1
        base = extract(record, replace(selection, quantile=share if lower else 1 - share))
    base.require_rate()
    sign = -1 if lower else 1

    def spread(batch: Batch) -> Batch:
        peaks = Sample.of(sign * batch[VALUE])
        most = np.nan_to_num(_MOST_A_YEAR * peaks.n / batch["per_year"]).astype(int)
        fewest = np.minimum(_FEWEST_PEAKS, peaks.n // 2)
        first = peaks.at(np.maximum(peaks.n - 1 - np.maximum(most, 4 * fewest), 0))
        evenly = np.linspace(first, peaks.at(peaks.n - 1 - fewest), _STEPS, axis=1)
        return {"tried": sign * rounding.between_classes(evenly, sign * batch[VALUE])}

    inputs = {VALUE: base.values, "per_year": base.data["per_year"]}
    outputs = {"tried": (CANDIDATE,)}
    tried = over_samples(spread, inputs, [EXTREME], outputs, {CANDIDATE: _STEPS})["tried"]
    if base.single:  # A rounded record may have fewer classes than that.
        tried = tried[tried.diff(CANDIDATE).pad({CANDIDATE: (1, 0)}).values != 0]
    return [tried.isel({CANDIDATE: index}) for index in range(tried.sizes[CANDIDATE])]


def _figures(fitted: Fitted, period: float) -> Batch:
    excesses = Sample.of(np.abs(fitted.values - fitted.threshold[:, None]))
    margin = NormalDist().inv_cdf(0.975) * excesses.sd / np.sqrt(excesses.n)
    request, params = intervals.Request(method="delta"), fitted.params
    shape = {k: v[:, -1] for k, v in intervals.parameter_interval(fitted, request).items()}
    level = intervals.level_interval(fitted, np.array([period], dtype=float), request)
    figures = (
        *(fitted.threshold, fitted.n, fitted.per_year),
        *(excesses.mean, excesses.mean - margin, excesses.mean + margin),
        *(shape["estimate"], shape["lower"], shape["upper"]),
        params["scale"] - params["shape"] * params["loc"],
        *(level[name][:, 0] for name in ("estimate", "lower", "upper")),
    )
    return dict(zip(_COLUMNS, figures, strict=True))


def _dispersion(record: Record, selection: Selection, tried: Sequence[Extremes]) -> xr.DataArray:
    if record.dates is None or record.pooled:
        return xr.DataArray(np.nan)
    yearly = Selection(year_start=selection.first_month, months=selection.months, min_coverage=0)
    if record.spacing is Spacing.REGULAR and not (selection.kind or record.lineage):
        blocks = divide(record, yearly)
        years, exposure = blocks.years, block_table(record, blocks, False, 0)["coverage"]
    else:  # A list of events shows no gaps, so every year of its span counts in full.
        first, last = record.dates.years(yearly.first_month)[[0, -1]]
        years = np.arange(first, last + 1.0)
        exposure = xr.DataArray(np.ones(len(years)), dims=BLOCK)

    def work(batch: Batch) -> Batch:
        row, place = np.nonzero(~np.isnan(batch[YEAR]))
        counts = np.zeros(batch["exposure"].shape)
        np.add.at(counts, (row, (batch[YEAR][row, place] - years[0]).astype(int)), 1)
        return {"index": thresholds.dispersion_index(counts, batch["exposure"])}

    inputs = [{YEAR: extremes.data[YEAR], "exposure": exposure} for extremes in tried]
    indices = [
        over_samples(work, each, (EXTREME, BLOCK), {"index": ()})["index"] for each in inputs
    ]
    return xr.concat(indices, CANDIDATE, coords="minimal", compat="override", join="override")


def _clustering(
    record: Record, selection: Selection, tried: Sequence[xr.DataArray]
) -> xr.DataArray:
    """Of every exceedance, before any declustering."""
    if not is_unbroken(record, selection):
        return xr.DataArray(np.nan)
    each = (replace(selection, threshold=u, separation=None) for u in tried)
    indices = [extremal_index(record, one, "intervals") for one in each]
    return xr.concat(indices, CANDIDATE, coords="minimal", compat="override", join="override")


def _suggestion(tried: Sequence[Extremes]) -> xr.Dataset:
    excesses = {
        f"{EXTREME}_{index}": abs(each.values - each.data["threshold"]).rename(
            {EXTREME: f"{EXTREME}_{index}"}
        )
        for index, each in enumerate(tried)
    }

    def work(batch: Batch) -> Batch:
        p_values, chosen = thresholds.suggest(list(map(rounding.dithered, batch.values())))
        return {"p_value": p_values, "suggested": chosen[:, None] == np.arange(len(batch))}

    outputs = dict.fromkeys(("p_value", "suggested"), (CANDIDATE,))
    return over_samples(
        work, excesses, excesses, outputs, {CANDIDATE: len(tried)}, {"suggested": bool}
    )
