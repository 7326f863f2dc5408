"""Other models of the same sample, and the families on the L-moment ratio diagram."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import xarray as xr

from evaaccess.analysis.answers import comparison
from evaaccess.analysis.diagnostics.view import View, along_periods
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.record.record import Record
from evaaccess.analysis.sample.extremes import VALUE, Extremes, Sampling
from evaaccess.analysis.sample.sampling import takes_lower_tail
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core import lmoment_ratios
from evaaccess.core.arrays import Array
from evaaccess.core.distributions import family_named
from evaaccess.core.recipe import Recipe


def unfitted(model: Model) -> Extremes:
    """The sample alone, ready for another fit."""
    return Extremes(model.data.drop_vars([*model.parameter_names, "status", "n"]), model.sampling)


def as_peaks(record: Record, selection: Selection) -> Extremes:
    """The names, units and tail of one record whose threshold is yet to be chosen."""
    labels = record.data.isel(dict.fromkeys(record.data.dims, 0))
    sampling = Sampling("peaks", takes_lower_tail(record, selection), "peaks")
    return Extremes(xr.Dataset({VALUE: labels}), sampling)


def ranking(
    extremes: Extremes, recipes: Sequence[Recipe], view: View, rank_by: str = "aic"
) -> xr.Dataset:
    """`comparison.compare` at the longest period of the view."""
    period = along_periods((max(view.periods, default=100),))[0]
    return comparison.compare(
        extremes, recipes, period, rank_by, view.annual, view.common_positions
    )


def best_first(table: xr.Dataset, one_a_family: bool) -> list[int]:
    """The rows of one sample's `ranking` that have an estimate."""
    rank, family = table["rank"].values, table["distribution"].values
    rows = [int(row) for row in np.argsort(rank) if not np.isnan(rank[row])]
    if not one_a_family:
        return rows
    firsts = {family[row]: row for row in reversed(rows)}
    return [row for row in rows if row in firsts.values()]


def ratio_curves(extremes: Extremes) -> dict[str, tuple[Array, Array]]:
    """τ3 and τ4 of each family, mirrored where it would be fitted to −x."""
    sampling, curves = extremes.sampling, {}
    for name in lmoment_ratios.FAMILIES:
        skewness, kurtosis = lmoment_ratios.ratios(name)
        flipped = sampling.lower_tail and (family_named(name).mirrored or sampling.kind == "peaks")
        curves[name] = -skewness if flipped else skewness, kurtosis
    return curves
