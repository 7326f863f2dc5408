"""The detected values of a censored record, at their plotting positions."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, over_samples
from evaaccess.analysis.sample.censored import VARIABLES, fault_in, years_in
from evaaccess.analysis.sample.extremes import EXTREME, YEAR, Extremes
from evaaccess.core.censoring.positions import offset_of, ranked_years
from evaaccess.core.order_statistics.positions import Positions
from evaaccess.core.recurrence import Recurrence

_COLUMNS = ("rank", "value", "probability", "return_period", "year", "lower", "upper", "gauged")


def positions_of(extremes: Extremes, positions: Positions, dim: Hashable) -> xr.Dataset:
    """Along `dim`, ascending, with NaN past the last. An interval stands at its geometric mean."""
    if not extremes.lazy and (fault := fault_in(extremes)):
        raise ValueError(fault)
    return over_samples(
        partial(_ranked, extremes.sampling.lower_tail, offset_of(positions)),
        {name: extremes.data[name] for name in (YEAR, "per_year", *VARIABLES)},
        [EXTREME],
        dict.fromkeys(_COLUMNS, (dim,)),
        {dim: extremes.data.sizes[EXTREME]},
    )


def _ranked(lower_tail: bool, offset: float, batch: Batch) -> Batch:
    years = years_in(batch)
    found = ranked_years(years, lower_tail, offset)
    place, probability = found.pop("place").astype(int), found["probability"]
    beside = {"year": batch[YEAR], "lower": years.lower, "upper": years.upper}
    beside["gauged"] = years.gauged
    found |= {name: np.take_along_axis(column, place, axis=1) for name, column in beside.items()}
    exceedance = probability if lower_tail else 1 - probability
    found["return_period"] = Recurrence(batch["per_year"][:, None], False).period(exceedance)
    found["rank"] = np.arange(1.0, place.shape[1] + 1)
    return {name: np.where(np.isnan(probability), np.nan, column) for name, column in found.items()}
