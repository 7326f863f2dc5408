"""A flood study from end to end: low outliers, the station's moments, and the weighted skew."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from evaaccess.core.arrays import Array, Mask, Parameters
from evaaccess.core.bulletin17c.covariance import Perception
from evaaccess.core.bulletin17c.expected_moments import MomentEquations, fixed_point
from evaaccess.core.bulletin17c.low_outliers import low_outlier_limits, tested_flows
from evaaccess.core.bulletin17c.skew import station_skew_mse, weight_factor
from evaaccess.core.censoring.years import CensoredYears
from evaaccess.core.rows import Rows

WEIGHTINGS = ("hwn", "inverse", "regional", "station")
HWN, INVERSE, REGIONAL, STATION = range(4)

OUTLIER_FIGURES = ("low_outlier_threshold", "low_outlier_count", "low_outlier_cut")
SKEW_FIGURES = ("station_skew", "station_skew_mse", "weighted_skew", "weight_factor")

_LEAST_FLOW = 1e-6
"""PeakFQ's lower bound for a low outlier. With a long lower tail, zero gives other moments."""


@dataclass(frozen=True)
class Choices(Rows):
    """The analyst's choices, one entry a sample."""

    low_outliers: Array
    """A fixed threshold; 0 for the zeros alone; −inf for none; NaN for the test."""
    regional_skew: Array
    regional_skew_mse: Array
    skew_weighting: Array
    """The place in `WEIGHTINGS`. Without a regional skew the station's is used."""

    @property
    def weighted(self) -> Mask:
        return ~np.isnan(self.regional_skew) & (self.skew_weighting <= INVERSE)

    @property
    def regional(self) -> Mask:
        regional: Mask = ~np.isnan(self.regional_skew) & (self.skew_weighting == REGIONAL)
        return regional


def study(years: CensoredYears, choices: Choices, cut: Array, kept: Array) -> Parameters:
    """The mean, sd and skew of the logarithms, NaN without a solution, and the `SKEW_FIGURES`."""
    low = years.upper < cut[:, None]
    floor = np.where(kept > 100 * _LEAST_FLOW, _LEAST_FLOW, 0)
    lower = _logarithm(np.where(low, floor[:, None], years.lower))
    equations = MomentEquations.of(lower, _logarithm(np.where(low, kept[:, None], years.upper)))
    station, solved = fixed_point(equations)
    count, perception = low.sum(axis=1), perception_of(years, cut)
    mse = station_skew_mse(perception, station, found_by_test(choices, count))
    factor = np.where(choices.weighted, 1.0, np.nan)
    if len(rows := np.flatnonzero(choices.weighted & (choices.skew_weighting == HWN))):
        factor[rows] = weight_factor(perception.take(rows), station[:, rows])
    theta = station.copy()
    if len(rows := np.flatnonzero(choices.weighted | choices.regional)):
        share = factor * mse / (factor * mse + choices.regional_skew_mse)
        share = np.where(choices.regional, 1, share)
        pulled = replace(equations, regional_skew=choices.regional_skew, regional_share=share)
        theta[:, rows], again = fixed_point(pulled.take(rows))
        solved[rows] = again & (solved | choices.regional)[rows]
    mean, variance, skew = np.where(solved & (equations.exact >= 3), theta, np.nan)
    return Parameters(
        mean=mean,
        sd=np.sqrt(variance),
        skew=skew,
        station_skew=station[2],
        station_skew_mse=mse,
        weighted_skew=np.where(choices.weighted, skew, np.nan),
        weight_factor=factor,
    )


def perception_of(years: CensoredYears, cut: Array) -> Perception:
    """No flood below the cut for low outliers would have been taken at its value."""
    lower = np.maximum(years.perception_lower, cut[:, None])
    upper = np.maximum(years.perception_upper, lower)
    return Perception.of(_logarithm(lower), _logarithm(upper), years.known)


def found_by_test(choices: Choices, count: Array) -> Mask:
    """Marks the samples in which the multiple Grubbs-Beck test found low outliers."""
    return np.isnan(choices.low_outliers) & (count > 0)


def outlier_figures(years: CensoredYears, cut: Array, kept: Array) -> Parameters:
    return Parameters(
        low_outlier_threshold=np.where(kept > 0, kept, np.nan),
        low_outlier_count=(years.upper < cut[:, None]).sum(axis=1).astype(float),
        low_outlier_cut=cut,
    )


def outlier_limits(years: CensoredYears, fixed: Array) -> tuple[Array, Array]:
    """The cut for low outliers, and the flow that they count as less than."""
    cut, kept = fixed.copy(), fixed.copy()
    if len(rows := np.flatnonzero(np.isnan(fixed))):
        cut[rows], kept[rows] = low_outlier_limits(tested_flows(years.take(rows)))
    # A zero has no logarithm, so it is a low outlier whatever was chosen.
    dry = (cut == 0) & (years.upper == 0).any(axis=1)
    least = np.where(years.exact & (years.upper > 0), years.upper, np.inf).min(axis=1)
    return np.where(dry, least, cut), np.where(dry, least, kept)


def _logarithm(flow: Array) -> Array:
    return np.log10(np.maximum(flow, 0))
