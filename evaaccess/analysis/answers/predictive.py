"""Levels and risks averaged over the uncertain parameters, or over the years of a changing life."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.answers.levels import (
    as_columns,
    check_life,
    check_periods,
    check_risk,
    check_values,
)
from evaaccess.analysis.batching import Batch, some_rows
from evaaccess.analysis.fit.model import Model, Point
from evaaccess.analysis.fit.structures import Stationary, Structure
from evaaccess.core import predictive as core
from evaaccess.core.arguments import whole_number
from evaaccess.core.arrays import Array, Mask
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.standard_form import StandardForm
from evaaccess.core.parallel import in_blocks
from evaaccess.core.recurrence import Recurrence
from evaaccess.core.zero_inflation import ZERO

DRAW = "draw"
LIFE = "year_of_life"
"""The dim of a path of covariates."""

_MOST_DRAWS = 1_000_000


def return_level(model: Model, period: xr.DataArray, annual: bool = False) -> xr.DataArray:
    def formula(mean: _Mean, period: Array) -> Array:
        life = mean.life_of_a_period(annual)
        return mean.level(-np.log1p(-1 / period) if life else 1 / period, life)

    check_periods(model, period, annual)
    return _answer(model, formula, period)


def return_period(model: Model, value: xr.DataArray, annual: bool = False) -> xr.DataArray:
    def formula(mean: _Mean, value: Array) -> Array:
        life = mean.life_of_a_period(annual)
        hazard = mean.hazard(value, life)
        return 1 / np.abs(np.expm1(-hazard) if life else hazard)

    check_values(model, value)
    return _answer(model, formula, value)


def risk(
    model: Model,
    value: xr.DataArray,
    years: xr.DataArray,
    predictive: bool = True,
    paths: Point | None = None,
) -> xr.DataArray:
    def formula(mean: _Mean, value: Array, years: Array) -> Array:
        return np.abs(np.expm1(-mean.hazard(value, years) * years))

    check_values(model, value)
    check_life(years)
    return _answer(model, formula, value, years, predictive=predictive, paths=paths)


def design_level(
    model: Model,
    risk: xr.DataArray,
    years: xr.DataArray,
    predictive: bool = True,
    paths: Point | None = None,
) -> xr.DataArray:
    def formula(mean: _Mean, risk: Array, years: Array) -> Array:
        return mean.level(-np.log1p(-risk) / years, years)

    check_risk(model, risk, years)
    return _answer(model, formula, risk, years, predictive=predictive, paths=paths)


def offered(model: Model) -> bool:
    """Whether the model has predictive levels."""
    try:
        model.structure.check_draws(model.recipe)
    except ValueError:
        return False
    return True


def draws(model: Model, count: int, seed: int) -> xr.Dataset:
    """Of the parameters as they are shown, and of the rate of peaks. Each has the same weight."""
    size, start = whole_number("count", count, 1, _MOST_DRAWS), whole_number("seed", seed, 0)
    model.structure.check_draws(model.recipe)
    names = [*map(str, model.params.data_vars), *["rate"] * model.recipe.peaks]
    work = partial(_equal_draws, model.structure, size, start)
    found = model.apply_to_estimates(work, dict.fromkeys(names, (DRAW,)), sizes={DRAW: size})
    return found.assign_coords({DRAW: np.arange(size)})


def _equal_draws(
    structure: Structure, count: int, seed: int, fitted: Fitted, batch: Batch
) -> Batch:
    def work(rows: slice) -> Batch:
        found = structure.draws(fitted.take(rows), some_rows(batch, rows), count, seed)
        found = found.resampled(count, seed)
        shown = fitted.recipe.signed(found.params) | {"rate": found.per_year}
        return {name: np.where(np.isnan(found.weights), np.nan, v) for name, v in shown.items()}

    return in_blocks(work, len(fitted), max(count, core.USUAL_COUNT))


@dataclass(frozen=True)
class _Mean:
    """A batch's hazards, averaged over a life of some years. Arrays are (samples, k)."""

    structure: Structure
    predictive: bool
    fitted: Fitted
    batch: Batch

    def life_of_a_period(self, annual: bool) -> float:
        """A year, whose chance is averaged; or none at all, which averages the rate of peaks."""
        return float(annual or not self.fitted.recipe.peaks)

    def level(self, hazard: Array, years: Array | float) -> Array:
        fitted = self.fitted
        found = self._each(core.level_at, core.tabulated_level, hazard, years)
        if ZERO in fitted.params:  # The hazard jumps at zero, which a search only comes near.
            beyond = self.hazard(np.zeros(found.shape), years) - hazard
            found = np.where(beyond >= 0 if fitted.recipe.lower_tail else beyond <= 0, 0, found)
        if not fitted.recipe.peaks:
            return found
        chance = Recurrence(fitted.per_year[:, None], True).exceedance_at_hazard(hazard)
        return np.where(np.isnan(chance), np.nan, np.where(self._short(found), self._start, found))

    def hazard(self, value: Array, years: Array | float) -> Array:
        found = self._each(core.mean_hazard, core.tabulated_hazard, value, years)
        return np.where(self._short(value), np.nan, found)

    @property
    def _start(self) -> Array:
        return self.fitted.threshold[:, None]

    def _short(self, value: Array) -> Mask:
        """Of the threshold, where peaks tell nothing."""
        return value > self._start if self.fitted.recipe.lower_tail else value < self._start

    def _each(
        self,
        averaged: Callable[[core.Hazards, Array, Array], Array],
        tabulated: Callable[[Fitted, Array, Array], Array],
        given: Array,
        years: Array | float,
    ) -> Array:
        lives = np.broadcast_to(years, given.shape)
        one_shape = StandardForm.of(self.fitted.recipe) is not None
        if self.predictive and type(self.structure) is Stationary and one_shape:
            return tabulated(self.fitted, given, lives)

        def work(rows: slice) -> Batch:
            part = self.fitted.take(rows)
            hazards = self.structure.hazards(part, some_rows(self.batch, rows), self.predictive)
            columns = zip(given[rows].T, lives[rows].T, strict=True)
            return {"found": np.column_stack([averaged(hazards, *each) for each in columns])}

        return in_blocks(work, len(given), core.USUAL_COUNT if self.predictive else 8)["found"]


def _answer(
    model: Model,
    formula: Callable[..., Array],
    *arguments: xr.DataArray,
    predictive: bool = True,
    paths: Point | None = None,
) -> xr.DataArray:
    if predictive:
        model.structure.check_draws(model.recipe)
    paths = paths or {}
    replace(model, point=None).at({**(model.point or {}), **paths} or None)
    together = xr.broadcast(*arguments)
    named = {f"argument_{index}": array for index, array in enumerate(together)}
    found = model.apply_to_estimates(
        partial(_evaluate, model.structure, predictive, formula, tuple(named)),
        {"answer": model.own_dims(*together)},
        named | {f"along_{name}": path for name, path in paths.items()},
        observations=not model.plain,
    )
    return found["answer"]


def _evaluate(
    structure: Structure,
    predictive: bool,
    formula: Callable[..., Array],
    names: tuple[str, ...],
    fitted: Fitted,
    batch: Batch,
) -> Batch:
    arguments = (as_columns(batch[name]).astype(float) for name in names)
    return {"answer": formula(_Mean(structure, predictive, fitted, batch), *arguments)}
