"""A flood study by Bulletin 17C."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch
from evaaccess.analysis.errors import warn
from evaaccess.analysis.fit.structures.censored import LOW_OUTLIERS, Censored
from evaaccess.analysis.progress import Progress
from evaaccess.analysis.sample.censored import VARIABLES, years_in
from evaaccess.analysis.sample.extremes import Extremes
from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.bulletin17c.expected_moments import LOWEST_SKEW
from evaaccess.core.bulletin17c.intervals import Studies
from evaaccess.core.bulletin17c.study import OUTLIER_FIGURES, SKEW_FIGURES, Choices, study
from evaaccess.core.censoring.estimation import estimate
from evaaccess.core.censoring.years import CensoredYears
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import Request
from evaaccess.core.intervals.request import among
from evaaccess.core.recipe import Recipe

CHOICES = tuple(field.name for field in fields(Choices))
APPROXIMATE = (
    "On a record so short and so heavily censored, PeakFQ's equation for the covariance has no "
    "solution. The limits of such a gauge are approximate, and differ from PeakFQ's."
)

_SKEWS = ("station_skew", "regional_skew", "weighted_skew", "station_skew_mse", "regional_skew_mse")
_WEIGHTED = (
    "weighted as in PeakFQ 7.5.1 (HWN, W = {factor:.3f})",
    "weighted by the inverse of the mean square errors",
    "regional",
    "station",
)


@dataclass(frozen=True)
class ExpectedMoments(Censored):
    name = "expected_moments"
    no_solution = (
        "the moments do not settle, or fewer than 3 exact peaks are left. Lower the threshold with "
        "low_outliers=, or give a regional_skew=."
    )

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*VARIABLES, *CHOICES)

    @property
    def results(self) -> tuple[str, ...]:
        return (*SKEW_FIGURES, *OUTLIER_FIGURES)

    @property
    def title(self) -> str:
        return 'fit by "ema"'

    def prepare(self, extremes: Extremes, recipe: Recipe) -> xr.Dataset:
        if recipe.lower_tail:
            raise ValueError(
                '"ema" is for floods, and these are minima. Use "mom" with zero_inflated=True.'
            )
        return super().prepare(extremes, recipe)

    def estimate(self, recipe: Recipe, batch: Batch) -> Batch:
        def estimator(years: CensoredYears, rows: Integers, cut: Array, kept: Array) -> Parameters:
            return study(years, _choices(batch).take(rows), cut, kept)

        return estimate(recipe, years_in(batch), batch[LOW_OUTLIERS], estimator, SKEW_FIGURES)

    def request(self, recipe: Recipe, method: str | None, **options: Any) -> Request:
        return among(("ema",), f"A {self.title}", method, **options)

    def level_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        period: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        return _watched(_studies(fitted, batch, request).level_interval(period))

    def period_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        value: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        return _watched(_studies(fitted, batch, request).period_interval(value))

    def parameter_interval(
        self, fitted: Fitted, batch: Batch, request: Request, progress: Progress | None
    ) -> Batch:
        return _watched(_studies(fitted, batch, request).parameter_interval())

    def figures(self, extremes: Extremes) -> dict[Any, xr.Variable]:
        sizes = extremes.data["status"].sizes
        skews = (*_SKEWS, "weight_factor")
        own = {name: extremes.data.variables[name].set_dims(sizes) for name in skews}
        return own | super().figures(extremes)

    def remarks(self, extremes: Extremes) -> dict[str, str]:
        data = {name: float(extremes.data[name]) for name in (*CHOICES, *SKEW_FIGURES, "skew")}
        parts = [f"station {data['station_skew']:.3f} (MSE {data['station_skew_mse']:.3g})"]
        if not np.isnan(data["regional_skew"]):
            parts.append(
                f"regional {data['regional_skew']:.3f} (MSE {data['regional_skew_mse']:.3g})"
            )
            how = _WEIGHTED[int(data["skew_weighting"])].format(factor=data["weight_factor"])
            parts.append(f"used {data['skew']:.3f}, {how}")
        if data["skew"] == LOWEST_SKEW:
            parts.append("held at the lowest that PeakFQ allows")
        return super().remarks(extremes) | {"Skew": "; ".join(parts)}


def _choices(batch: Batch) -> Choices:
    return Choices(*(batch[name].astype(float) for name in CHOICES))


def _studies(fitted: Fitted, batch: Batch, request: Request) -> Studies:
    return Studies(fitted, years_in(batch), _choices(batch), dict(batch), request.tail)


def _watched(found: Batch) -> Batch:
    if (found["failed"] > 0).any():
        warn(APPROXIMATE)
    return found
