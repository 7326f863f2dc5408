"""One answer from a fit's parts: from all its classes, or from all the times of its covariates."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from evaaccess.analysis.batching import Batch, some_rows
from evaaccess.analysis.fit.structures.nonstationary import Nonstationary
from evaaccess.analysis.fit.structures.structure import Structure, with_tuples
from evaaccess.analysis.progress import Progress
from evaaccess.analysis.sample.exposure import STATE
from evaaccess.analysis.sample.extremes import VALUE, Extremes
from evaaccess.core.arrays import Array
from evaaccess.core.covariates.trend import interval_of
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import Request, resolve
from evaaccess.core.parallel import in_blocks
from evaaccess.core.predictive import USUAL_COUNT, Draws, Hazards
from evaaccess.core.processes.all_year import AllYear
from evaaccess.core.processes.class_limits import ClassHazards, ClassLimits
from evaaccess.core.processes.mixture import Mixed, Parts
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

PART = "record_class"
"""The dim of the classes."""


def part_key(name: str) -> str:
    """The name under which a variable, or a dim, of the fit that was combined is kept."""
    return f"part_{name}"


@dataclass(frozen=True)
class Combined(Structure):
    """The model's own values are the peaks past every threshold, or each year's extreme."""

    inner: Structure
    single: tuple[str, ...]
    """The inner fit's variables that have one value a sample."""
    wide: tuple[str, ...]
    fixed_count: bool
    still: tuple[str, ...]
    """The covariates that are held at one value."""
    name = "combined"
    dims = (PART, part_key("extreme"), STATE)

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(map(part_key, self.single + self.wide))

    @property
    def count(self) -> int:
        return len(self.subjects)

    @property
    def subjects(self) -> tuple[str, ...]:
        return ("the fit",)

    @abstractmethod
    def parts(self, recipe: Recipe, batch: Batch) -> Parts: ...

    @abstractmethod
    def level_limits(
        self, recipe: Recipe, batch: Batch, request: Request, level: Array, hazard: Array
    ) -> Array:
        """(2, samples, k), for the fitted levels of these hazards."""

    @abstractmethod
    def hazard_limits(self, recipe: Recipe, batch: Batch, request: Request, value: Array) -> Array:
        """(2, samples, k), the greater first."""

    def unpacked(self, recipe: Recipe, batch: Batch) -> tuple[Fitted, Batch]:
        """The inner fit, with a row for each class of each sample."""
        rows = len(batch[part_key("n")]) * self.count
        own: dict[str, Any] = {name: batch[part_key(name)].reshape(rows) for name in self.single}
        own |= {name: batch[part_key(name)].reshape(rows, -1) for name in self.wide}
        params = {name: own[name] for name in self.inner.parameters(recipe)}
        sample = own["status"], own["n"].astype(int), own[VALUE].astype(float), own["threshold"]
        return Fitted(recipe, params, *sample, own["per_year"], self.fixed_count), own

    def estimate(self, recipe: Recipe, batch: Batch) -> Batch:
        """With the "threshold" and "per_year", and without "n"."""
        fitted, parts = self.unpacked(recipe, batch)[0], self.parts(recipe, batch)
        status = fitted.status.reshape(-1, self.count)
        some_data = (status != Status.EMPTY).any(axis=1, keepdims=True)
        status = np.where((status == Status.EMPTY) & some_data, Status.TOO_FEW, status).max(axis=1)
        params = np.where(
            status[:, None] > Status.FALLBACK, np.nan, self._side_by_side(fitted.params)
        )
        found = dict(zip(self.parameters(recipe), params.T, strict=True))
        return found | {"status": status, "threshold": parts.start, "per_year": parts.rate()}

    def law(self, fitted: Fitted, batch: Batch) -> Mixed:
        return Mixed(**vars(fitted), parts=self.parts(fitted.recipe, batch))

    def loglik(self, fitted: Fitted, batch: Batch) -> Array:
        each = self.inner.loglik(*self.unpacked(fitted.recipe, batch))
        total: Array = each.reshape(-1, self.count).sum(axis=1)
        return total

    def level_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        period: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        recipe, mixed = fitted.recipe, self.law(fitted, batch)
        level = mixed.return_level(period, annual)
        hazard = mixed.recurrence.hazard(mixed.recurrence.exceedance(period, annual))
        limits = self.level_limits(recipe, batch, request, level, hazard)
        if recipe.peaks:  # They tell nothing short of their threshold.
            start = np.nan_to_num(fitted.threshold, nan=np.inf if recipe.lower_tail else -np.inf)
            limits = (np.minimum if recipe.lower_tail else np.maximum)(limits, start[:, None])
        return interval_of(level, limits)

    def period_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        value: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        period = self.law(fitted, batch).return_period(value, annual)
        hazard = self.hazard_limits(
            fitted.recipe, batch, request, np.where(np.isnan(period), np.nan, value)
        )
        by_rate = fitted.recipe.peaks and not annual
        return interval_of(period, 1 / np.abs(hazard if by_rate else np.expm1(-hazard)))

    def parameter_interval(
        self, fitted: Fitted, batch: Batch, request: Request, progress: Progress | None
    ) -> Batch:
        found = self.inner.parameter_interval(
            *self.unpacked(fitted.recipe, batch), request, progress
        )
        return {name: column.reshape(len(fitted), -1) for name, column in found.items()}

    def check_draws(self, recipe: Recipe) -> None:
        self.inner.check_draws(recipe)

    def draws(self, fitted: Fitted, batch: Batch, count: int, seed: int) -> Draws:
        raise ValueError("The draws are those of the fit that was combined. Ask it for them.")

    def explain(self, extremes: Extremes) -> str:
        codes = zip(self.subjects, extremes.data[part_key("status")].values.flat, strict=True)
        found = [f"{subject} is {Status(code).label}" for subject, code in codes if code]
        return f"Of what was combined, {', '.join(found)}. See that fit's notes." if found else ""

    @property
    def convention(self) -> str:
        return self.inner.convention

    def settings(self) -> dict[str, Any]:
        inner = {"name": self.inner.name, "settings": self.inner.settings()}
        return {field.name: getattr(self, field.name) for field in fields(self)} | {"inner": inner}

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Self:
        inner = Structure.known[settings["inner"]["name"]].from_settings(
            settings["inner"]["settings"]
        )
        given: dict[str, Any] = {name: with_tuples(value) for name, value in settings.items()}
        given["inner"] = inner
        return cls(**given)

    def _side_by_side(self, params: Mapping[str, Array]) -> Array:
        shown = [value for name, value in params.items() if name != "origin"]
        return np.column_stack(shown).reshape(-1, self.count * len(shown))


@dataclass(frozen=True)
class AllClasses(Combined):
    labels: tuple[str, ...]
    """Of the classes, as they stand in the names of the parameters."""
    by: str
    name = "all_classes"

    @property
    def subjects(self) -> tuple[str, ...]:
        return tuple(f"{self.by} {label}" for label in self.labels)

    def parameters(self, recipe: Recipe) -> tuple[str, ...]:
        own = [name for name in self.inner.parameters(recipe) if name != "origin"]
        return tuple(f"{name}_{label}" for label in self.labels for name in own)

    def parts(self, recipe: Recipe, batch: Batch) -> Parts:
        return Parts.of_classes(self.inner.law(*self.unpacked(recipe, batch)), self.count)

    def request(self, recipe: Recipe, method: str | None, **options: Any) -> Request:
        self.inner.check_draws(recipe)
        request = resolve(Recipe("gpd", "ml"), method, **options)
        if request.method != "calibrated" or request.samples:
            raise ValueError(
                "Combined classes have only their own calibrated interval, since the others miss "
                "far too often. Leave method= and samples= out."
            )
        return request

    def level_limits(
        self, recipe: Recipe, batch: Batch, request: Request, level: Array, hazard: Array
    ) -> Array:
        usual, step = self.parts(recipe, batch).anchors()

        def work(rows: slice) -> Batch:
            limits = self._limits(recipe, some_rows(batch, rows), request)
            asked = list(zip(hazard[rows].T, level[rows].T, strict=True))
            outer = (True, False) if recipe.lower_tail else (False, True)
            found = [[limits.level(*each, step[rows], side) for side in outer] for each in asked]
            return {"limits": np.transpose(found)}

        return in_blocks(work, len(usual), self.count * USUAL_COUNT)["limits"].swapaxes(0, 1)

    def level_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        period: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        """The draws only approximate a class's own interval, which must not reach further."""
        recipe, found = (
            fitted.recipe,
            super().level_interval(fitted, batch, request, period, annual, progress),
        )
        own = self.inner.level_interval(
            *self.unpacked(recipe, batch), self._own(recipe, request), period, annual, None
        )
        side, outermost = ("lower", np.fmin) if recipe.lower_tail else ("upper", np.fmax)
        each = outermost.reduce(own[side].reshape(len(fitted), self.count, -1), axis=1)
        return {
            **found,
            side: np.where(np.isnan(found[side]), np.nan, outermost(found[side], each)),
        }

    def hazard_limits(self, recipe: Recipe, batch: Batch, request: Request, value: Array) -> Array:
        fitted = self.parts(recipe, batch).total(value)

        def work(rows: slice) -> Batch:
            limits, every = (
                self._limits(recipe, some_rows(batch, rows), request),
                np.arange(len(value[rows])),
            )
            found = [
                [limits.hazard(x, side, every) for side in (True, False)] for x in value[rows].T
            ]
            return {"limits": np.transpose(found)}

        found = in_blocks(work, len(value), self.count * USUAL_COUNT)["limits"]
        asked = self._own(recipe, request), value.repeat(self.count, axis=0)
        own = self.inner.period_interval(*self.unpacked(recipe, batch), *asked, True, None)["lower"]
        most = np.fmax.reduce(-np.log1p(-1 / own).reshape(len(value), self.count, -1), axis=1)
        most = np.fmax(fitted, np.where(np.isfinite(most), most, 0))
        return np.array([np.maximum(found[:, 0], most), np.minimum(found[:, 1], fitted)])

    def parameter_interval(
        self, fitted: Fitted, batch: Batch, request: Request, progress: Progress | None
    ) -> Batch:
        return super().parameter_interval(
            fitted, batch, self._own(fitted.recipe, request), progress
        )

    def notes(self, extremes: Extremes, recipe: Recipe) -> tuple[str, ...]:
        if not (extremes.single and recipe.peaks) or self.still:
            return ()
        counts, rates = (extremes.data[part_key(name)].values for name in ("n", "per_year"))
        each = zip(self.labels, counts, rates, strict=True)
        listed = ", ".join(f"{label} {n:,} ({rate:.4g})" for label, n, rate in each)
        return (f"Peaks in each {self.by}, and their rate: {listed}.",)

    def _own(self, recipe: Recipe, request: Request) -> Request:
        return self.inner.request(recipe, None, level=request.level, seed=request.seed)

    def hazards(self, fitted: Fitted, batch: Batch, predictive: bool) -> Hazards:
        draws = self._draws(fitted.recipe, batch).resampled(USUAL_COUNT, 0)
        return ClassHazards.of(draws, self.parts(fitted.recipe, batch))

    def _draws(self, recipe: Recipe, batch: Batch) -> Draws:
        draws = self.inner.hazards(*self.unpacked(recipe, batch), True)
        assert isinstance(draws, Draws)
        return draws

    def _limits(self, recipe: Recipe, batch: Batch, request: Request) -> ClassLimits:
        draws = self._draws(recipe, batch).resampled(USUAL_COUNT, request.seed)
        return ClassLimits(draws, self.count, request.tail, request.seed)


@dataclass(frozen=True)
class AllTimes(Combined):
    inner: Nonstationary
    name = "all_times"

    def parameters(self, recipe: Recipe) -> tuple[str, ...]:
        return self.inner.parameters(recipe)

    def parts(self, recipe: Recipe, batch: Batch) -> Parts:
        return self._all_year(recipe, batch).parts()

    def request(self, recipe: Recipe, method: str | None, **options: Any) -> Request:
        return self.inner.request(recipe, method, **options)

    def level_limits(
        self, recipe: Recipe, batch: Batch, request: Request, level: Array, hazard: Array
    ) -> Array:
        return self._all_year(recipe, batch).level_limits(level, hazard, request)

    def hazard_limits(self, recipe: Recipe, batch: Batch, request: Request, value: Array) -> Array:
        return self._all_year(recipe, batch).hazard_limits(value, request)

    def hazards(self, fitted: Fitted, batch: Batch, predictive: bool) -> Hazards:
        draws = self.inner.draws(*self.unpacked(fitted.recipe, batch), USUAL_COUNT, 0)
        return self._all_year(fitted.recipe, batch).hazards(draws)

    def _all_year(self, recipe: Recipe, batch: Batch) -> AllYear:
        fitted, own = self.unpacked(recipe, batch)
        trend = self.inner.trend(fitted, own)
        shares, covariates = trend.times()
        covariates = covariates.copy()
        for name in self.still:
            covariates[:, trend.terms.names.index(name)] = own[f"at_{name}"][:, None]
        return AllYear(trend, shares, covariates)
