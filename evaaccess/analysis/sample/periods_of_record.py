"""What a censored record covers, in figures and in words."""

from __future__ import annotations

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, over_samples
from evaaccess.analysis.errors import listed
from evaaccess.analysis.sample.censored import VARIABLES, years_in, years_of
from evaaccess.analysis.sample.extremes import EXTREME, YEAR, Extremes
from evaaccess.core.arrays import Mask

_COUNTS = ("gauged_years", "historic_years", "historic_floods", "intervals")


def figures(extremes: Extremes) -> xr.Dataset:
    inputs = {name: extremes.data[name] for name in (YEAR, *VARIABLES)}
    names = ("first_year", "last_year") * extremes.sampling.dated + _COUNTS
    outputs = dict.fromkeys(names, ())
    return over_samples(_count, inputs, [EXTREME], outputs, dtypes=dict.fromkeys(_COUNTS, int))


def in_words(extremes: Extremes) -> dict[str, str]:
    """Of a single sample."""
    years = years_of(extremes)
    historic = years.known & ~years.gauged

    def counted(which: Mask, what: str) -> str:
        count = int(which.sum())
        dates = f" ({_when(extremes, which)})" if extremes.sampling.dated else ""
        return f"{count:,} {what}{'s' * (count != 1)}{dates}" if count else ""

    thresholds = np.unique(years.perception_lower[years.perception_lower > 0])[::-1]
    seen = [
        f"{level:,.10g} in {counted(years.perception_lower == level, 'year')}"
        for level in thresholds
    ]
    floods = counted(historic & years.detected, "flood") or "no flood"
    return {
        "Gauged": counted(years.gauged, "year"),
        "Historic": f"{counted(historic, 'year')}, with {floods}" if historic.any() else "",
        "Intervals": counted(~years.exact & (years.detected | years.gauged), "year"),
        "Perception": "; ".join(seen[:8]) + "; ..." * (len(seen) > 8),
    }


def _when(extremes: Extremes, which: Mask) -> str:
    return listed(extremes.data[YEAR].values[which[0]].astype(int).tolist(), most=6)


def _count(batch: Batch) -> Batch:
    years = years_in(batch)
    dates, historic = np.where(years.known, batch[YEAR], np.nan), years.known & ~years.gauged
    intervals = ~years.exact & (years.detected | years.gauged)
    counted = years.gauged, historic, historic & years.detected, intervals
    ends = {"first_year": np.fmin.reduce(dates, axis=1), "last_year": np.fmax.reduce(dates, axis=1)}
    return ends | {name: which.sum(axis=1) for name, which in zip(_COUNTS, counted, strict=True)}
