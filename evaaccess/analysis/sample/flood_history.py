"""`historic=` and `perception=`: floods from outside the record, and the years around them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from numbers import Real
from typing import Any

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch
from evaaccess.analysis.errors import listed, warn
from evaaccess.analysis.sample.censored import (
    GAUGED,
    VARIABLES,
    as_censored,
    at_sample,
    rewritten,
    with_note,
    years_in,
    years_of,
)
from evaaccess.analysis.sample.extremes import EXTREME, LEFT_OUT, TIME, YEAR, Extremes, Variables
from evaaccess.core.arrays import Array
from evaaccess.core.censoring import history
from evaaccess.core.censoring.years import CensoredYears

Bounds = tuple[float, float]

_STATED = tuple(f"stated_{name}" for name in VARIABLES[:4])
_MOST_YEARS = 100_000
_ENDS = (np.fmin, np.fmax)


@dataclass(frozen=True)
class FloodHistory:
    """Of one gauge."""

    floods: Mapping[int, Bounds]
    periods: Mapping[tuple[int, int], Bounds]

    @classmethod
    def of(cls, historic: Mapping[Any, Any], perception: Mapping[Any, Any]) -> FloodHistory:
        """From what a user typed."""
        floods = {_year(year, "historic"): _flood(flow) for year, flow in historic.items()}
        periods = [(_period(key), _thresholds(value)) for key, value in perception.items()]
        for index, (period, bounds) in enumerate(periods):
            for other, others in periods[:index]:
                first, last = max(period[0], other[0]), min(period[1], other[1])
                if first <= last and bounds != others:
                    raise ValueError(
                        f"The periods of perception {other} and {period} overlap in "
                        f"{listed([*range(first, last + 1)])}, and disagree on the threshold. A "
                        "year has only one: end one period before the other begins."
                    )
        return cls(floods, dict(periods))

    @property
    def years(self) -> Array:
        spans = [np.arange(first, last + 1.0) for first, last in self.periods]
        return np.concatenate([list(self.floods), *spans])

    def along(self, years: Array) -> Array:
        """(4, years): the bounds of the flood and of perception, NaN where none is stated."""
        found = np.full((len(years), 4), np.nan)
        for year, bounds in self.floods.items():
            found[years == year, :2] = bounds
        for (first, last), bounds in self.periods.items():
            found[(years >= first) & (years <= last), 2:] = bounds
        return found.T


def with_history(
    extremes: Extremes, histories: Sequence[FloodHistory], which: xr.DataArray
) -> Extremes:
    """`which` gives each sample's place among the histories."""
    extremes = _lengthened(as_censored(extremes), np.concatenate([h.years for h in histories]))
    years = extremes.data[YEAR].values
    table = xr.DataArray([h.along(years) for h in histories], dims=("history", "part", EXTREME))
    stated = dict(zip(_STATED, table.isel(history=which).transpose("part", ...), strict=True))
    if not extremes.lazy:
        replaced = (extremes.data[GAUGED] == 1) & stated[_STATED[0]].notnull()
        if both := years[replaced.any(extremes.sample_dims).values].astype(int).tolist():
            extremes = with_note(extremes, f"historic= replaces the record's {listed(both)}.")
    if LEFT_OUT in extremes.data:
        extremes, stated = _with_floods_left_out(extremes, stated)
    if any(h.floods and not h.periods for h in histories):
        # With no period at all, nothing says that a flood amid the gauge's years is the gauge's.
        bare = xr.DataArray([not h.periods for h in histories], dims="history").isel(history=which)
        stated["bare"] = bare
    text = extremes.sampling.description.removesuffix(", censored").removesuffix(", as given")
    sampling = replace(extremes.sampling, description=f"{text}, with history")
    joined = replace(rewritten(extremes, _joined, stated), sampling=sampling)
    if not joined.lazy:
        _warn_of_unlikely_periods(joined)
    return joined


def without_unperceived(extremes: Extremes, spared: Sequence[int]) -> Extremes:
    """Leave out the peaks that a file calls historic, where no period of perception covers them."""
    years = extremes.data[YEAR].values
    lost = years_of(extremes).faults()["unperceived"] & ~np.isin(years, spared)
    if not lost.any():
        return extremes
    rows = np.flatnonzero(lost.any(axis=1))
    which = [
        listed(years[lost[row]].astype(int).tolist()) + at_sample(extremes, row) for row in rows[:5]
    ]
    note = (
        f"Historic peaks were left out, as they have no period of perception: {'; '.join(which)}"
        f"{'; ...' * (len(rows) > 5)}. They may be the largest floods, so the levels may be too "
        "low. Say in which years such a flood would have been noticed: "
        "perception={(first_year, last_year): flow}."
    )
    warn(note)

    def without(batch: Batch) -> CensoredYears:
        *bounds, gauged = vars(years_in(batch)).values()
        lower, upper, floor, ceiling = np.where(lost, np.nan, bounds)
        return CensoredYears(lower, upper, floor, ceiling, gauged)

    return with_note(rewritten(extremes, without), note)


def _with_floods_left_out(extremes: Extremes, stated: Variables) -> tuple[Extremes, Variables]:
    """A year that was seen to pass its threshold must not count as below it."""
    seen, (lower, upper, floor, _) = extremes.data[LEFT_OUT], _STATED
    passed = stated[lower].isnull() & (seen > stated[floor])
    bounds = {
        lower: stated[lower].where(~passed, seen),
        upper: stated[upper].where(~passed, np.inf),
    }
    if not extremes.lazy and passed.any():
        years = extremes.data[YEAR].values[passed.any(extremes.sample_dims).values]
        extremes = with_note(
            extremes,
            "Values that would be left out, but pass the threshold of perception, count as lower "
            f"bounds: {listed(years.astype(int).tolist())}.",
        )
    return extremes, stated | bounds


def _warn_of_unlikely_periods(extremes: Extremes) -> None:
    """Each year of a period counts as below its threshold, so a slip there moves every level."""
    known, years = years_of(extremes), extremes.data[YEAR].values
    first, last = (end.reduce(np.where(known.gauged, years, np.nan), 1)[:, None] for end in _ENDS)
    least = np.fmin.reduce(np.where(known.gauged, known.values, np.nan), 1)[:, None]
    quiet = known.known & ~known.detected & ((years < first) | (years > last))
    too_low = quiet & (known.upper < least)
    too_low &= too_low.sum(axis=1, keepdims=True) > 4
    for found, doubt in (
        (too_low, "every gauged year passed. Check its unit, and list the floods above it"),
        (
            quiet & (years > date.today().year + 1),
            "is for years still to come. End its period sooner",
        ),
    ):
        for row in np.flatnonzero(found.any(axis=1))[:1]:
            which = listed(years[found[row]].astype(int).tolist()) + at_sample(extremes, row)
            warn(f"{which} count as below a threshold of perception that {doubt}.")


def _joined(batch: Batch) -> CensoredYears:
    record = years_in(batch)
    lower, upper, floor, ceiling = (batch[name] for name in _STATED)
    stated = CensoredYears(lower, upper, floor, ceiling, np.zeros_like(record.gauged))
    found = history.with_history(record, stated, batch[YEAR])
    if "bare" not in batch:
        return found
    bare = batch["bare"][:, None] & stated.known & ~record.known
    return replace(found, perception_lower=np.where(bare, np.nan, found.perception_lower))


def _lengthened(extremes: Extremes, more: Array) -> Extremes:
    data, sampling = extremes.data, extremes.sampling
    own = data[YEAR].values
    annual = sampling.unit == "years" and (extremes.lazy or (data["per_year"] == 1).all())
    if not (sampling.dated and annual and (np.diff(own) > 0).all()):
        raise ValueError(
            "historic= and perception= name years, so the record needs one value a year, indexed "
            "by its year or date. For water years give year_start=10."
        )
    years = np.union1d(own, more)
    data = data.assign_coords({EXTREME: own}).reindex({EXTREME: years}, fill_value={GAUGED: False})
    times = data[TIME].values
    times = np.where(np.isnan(times), years + np.nanmedian(times - years), times)
    data = data.drop_vars(EXTREME).assign({YEAR: (EXTREME, years), TIME: (EXTREME, times)})
    return extremes.with_data(data)


def _year(year: Any, option: str) -> int:
    if not (isinstance(year, Real) and year % 1 == 0 and abs(float(year)) < _MOST_YEARS):
        example = "{1921: 80_000}" if option == "historic" else "{(1864, 1894): 40_000}"
        raise ValueError(f"{option}= is keyed by years, as in {example}, not by {year!r}.")
    return int(float(year))


def _period(key: Any) -> tuple[int, int]:
    ends = key if isinstance(key, tuple) and len(key) == 2 else (key, key)
    first, last = (_year(end, "perception") for end in ends)
    if first > last:
        raise ValueError(f"The period of perception {key} is reversed. Give the first year first.")
    return first, last


def _flood(given: Any) -> Bounds:
    return _bounds(given, None, "historic= gives a flow for each year")


def _thresholds(given: Any) -> Bounds:
    return _bounds(given, np.inf, "perception= gives the least flow that would have been noticed")


def _bounds(given: Any, upper: float | None, wanted: str) -> Bounds:
    """In a pair, None is an open end."""
    ends = [*given] if isinstance(given, list | tuple) else [given, upper or given]
    ends = [np.asarray(end).item() if getattr(end, "shape", None) == () else end for end in ends]
    if len(ends) == 2 and given is not None:
        low, high = -np.inf if ends[0] is None else ends[0], np.inf if ends[1] is None else ends[1]
        if all(isinstance(end, Real) and not np.isnan(float(end)) for end in (low, high)):
            return float(low), float(high)
    raise ValueError(f"{wanted}, or a pair (lower, upper), not {given!r}.")
