"""A fit for each duration, joined by straight lines on logarithmic paper. Such curves can cross."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
import xarray as xr

from evaaccess.analysis.answers import intervals, levels
from evaaccess.analysis.batching import Batch
from evaaccess.analysis.errors import warn
from evaaccess.analysis.fit import description
from evaaccess.analysis.fit.explanations import explain
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.idf.curves import DURATION, PERIOD, Curves, across_durations
from evaaccess.analysis.idf.durations import label
from evaaccess.analysis.idf.maxima import FITTED
from evaaccess.analysis.record.doubts import in_samples
from evaaccess.analysis.sample.extremes import Extremes
from evaaccess.core.arguments import tail_share
from evaaccess.core.arrays import Array
from evaaccess.core.idf import lines
from evaaccess.core.intervals import Request
from evaaccess.core.recipe import Recipe

_BOUNDS = ("estimate", "lower", "upper")


@dataclass(frozen=True, eq=False)
class Separate(Curves):
    name = "separate"

    @classmethod
    def fit(
        cls, maxima: Extremes, distribution: str | None, method: str | None, theta: float | None
    ) -> Self:
        if theta is not None:
            raise ValueError(f'theta= is for model="duration_gev", not "{cls.name}". Leave it out.')
        recipe = Recipe.named(distribution or "gev", method)
        if recipe.method not in recipe.family.estimators:
            offered = ", ".join(recipe.family.estimators)
            raise ValueError(f'idf does not take method="{recipe.method}". Use one of: {offered}.')
        return cls(Model.fit(maxima, recipe))

    @property
    def title(self) -> str:
        return f"each duration alone, {description.heading(self.model)}"

    @property
    def convention(self) -> str:
        parts = ("the parameters are those of depths", description.convention(self.model))
        return "; ".join(filter(None, parts))

    @property
    def params(self) -> xr.Dataset:
        return self.model.params.assign(n=self.model.data["n"], status=self.model.status)

    def loglik(self) -> xr.DataArray:
        each = self.model.loglik().where(self.model.data["n"] > 0, 0)
        return each.sum(FITTED, skipna=False).where(self.n > 0)

    def depth(self, hours: Array, periods: Array) -> xr.DataArray:
        depths = levels.return_level(self.model, xr.DataArray(periods, dims=PERIOD))
        return self._at(xr.Dataset({"estimate": depths}), hours, periods)["estimate"]

    def request(self, method: str | None, level: float, seed: int) -> Request:
        return intervals.request_for(self.model, level, method, seed)

    def interval(self, hours: Array, periods: Array, request: Request) -> xr.Dataset:
        found = intervals.level_interval(self.model, xr.DataArray(periods, dims=PERIOD), request)
        return self._at(found[list(_BOUNDS)], hours, periods)

    def parameter_interval(self, request: Request) -> xr.Dataset:
        return intervals.parameter_interval(self.model, request)[list(_BOUNDS)]

    def explain(self) -> str:
        troubled: dict[str, list[str]] = {}
        for place in np.flatnonzero(self.model.status.values):
            cause = explain(self.model.with_data(self.model.data.isel({FITTED: place})))
            troubled.setdefault(cause, []).append(label(self.hours[place]))
        return " ".join(f"{', '.join(names)}: {cause}" for cause, names in troubled.items())

    def _at(self, found: xr.Dataset, hours: Array, periods: Array) -> xr.Dataset:
        inputs = {str(name): array for name, array in found.items()}
        work = partial(_joined, self.hours, hours, periods)
        return across_durations(work, inputs, dict.fromkeys(inputs, (DURATION, PERIOD)), len(hours))


@dataclass(frozen=True, eq=False)
class Eccc(Separate):
    """The tables of Environment and Climate Change Canada's reports."""

    name = "eccc"

    @classmethod
    def fit(
        cls, maxima: Extremes, distribution: str | None, method: str | None, theta: float | None
    ) -> Self:
        if distribution or method:
            raise ValueError(
                'model="eccc" is always Gumbel by moments. Leave out the distribution and the '
                'method, or use model="separate".'
            )
        return super().fit(maxima, "gumbel", "mom", theta)

    @property
    def title(self) -> str:
        return "Environment Canada's method, Gumbel by moments for each duration"

    def request(self, method: str | None, level: float, seed: int) -> Request:
        if str(method or self.name).lower() != self.name:
            return super().request(method, level, seed)
        tail_share(level)
        return Request(float(level), self.name, seed)

    def interval(self, hours: Array, periods: Array, request: Request) -> xr.Dataset:
        if request.method != self.name:
            return super().interval(hours, periods, request)
        period, data = xr.DataArray(periods, dims=PERIOD), self.model.data
        depths = levels.return_level(self.model, period)
        margin = xr.apply_ufunc(
            lines.gumbel_margin, data["scale"], data["n"], period, request.tail, dask="allowed"
        )
        bounds = dict(zip(_BOUNDS, (depths, depths - margin, depths + margin), strict=True))
        return self._at(xr.Dataset(bounds), hours, periods)

    def parameter_interval(self, request: Request) -> xr.Dataset:
        if request.method == self.name:  # The agency gives none.
            request = super().request(None, request.level, request.seed)
        return super().parameter_interval(request).assign_attrs(interval_method=request.method)


def _joined(known: Array, hours: Array, periods: Array, found: Batch) -> Batch:
    """Warn as the depths are found, which for lazy data is when they are computed."""
    if (falling := lines.falls(found["estimate"])).any():
        _, place, period = np.argwhere(falling)[0]
        some = in_samples(np.squeeze(np.array(falling.any(axis=(1, 2)))))
        warn(
            f"The curves cross{some}: at {periods[period]:g} years, {label(known[place])} gets "
            'less rain than a shorter duration, which cannot be. model="duration_gev" avoids that.'
        )
    return {name: lines.between(known, depths, hours) for name, depths in found.items()}
