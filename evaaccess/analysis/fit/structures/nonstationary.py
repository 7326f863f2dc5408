"""A location and a scale that follow covariates."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch
from evaaccess.analysis.fit.structures.posterior_draws import posterior_draws
from evaaccess.analysis.fit.structures.structure import Structure
from evaaccess.analysis.progress import Progress
from evaaccess.analysis.sample.extremes import VALUE, Extremes, covariate_key
from evaaccess.core.arrays import Array
from evaaccess.core.bayes import Parametrised, Prior
from evaaccess.core.bayes.spanned import SpannedLikelihood
from evaaccess.core.covariates import Terms, Trend, estimate_trend, resolve_trend
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import Request
from evaaccess.core.predictive import Draws, Hazards
from evaaccess.core.processes.changing_peaks import life_of
from evaaccess.core.recipe import Recipe


def point_of(batch: Batch, terms: Terms, prefix: str = "at") -> Array:
    if not terms.names:
        return np.empty((len(batch["n"]), 0))
    return np.stack([batch[f"{prefix}_{name}"] for name in terms.names], axis=1)


def path_of(batch: Batch, terms: Terms) -> Array:
    """(samples, names, years): each covariate along its path, or where it is held."""
    if not terms.names:
        return point_of(batch, terms)[..., None]
    paths = (
        batch[f"along_{name}"] if f"along_{name}" in batch else batch[f"at_{name}"][:, None]
        for name in terms.names
    )
    return np.stack(np.broadcast_arrays(*paths), axis=1)


@dataclass(frozen=True)
class Nonstationary(Structure):
    terms: Terms
    name = "nonstationary"
    law_needs_values = True
    no_solution = (
        "a covariate is constant or follows from the others, or the likelihood has no peak. "
        "Use fewer covariates."
    )

    def parameters(self, recipe: Recipe) -> tuple[str, ...]:
        return self.terms.parameters(recipe)

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(covariate_key(name) for name in self.terms.names)

    def prepare(self, extremes: Extremes, recipe: Recipe) -> xr.Dataset:
        self.terms.check(recipe)
        return extremes.data

    def estimate(self, recipe: Recipe, batch: Batch) -> Batch:
        covariates = self._covariates(batch)
        return estimate_trend(recipe, self.terms, batch[VALUE], covariates, batch["threshold"])

    def trend(self, fitted: Fitted, batch: Batch) -> Trend:
        return Trend(fitted, self.terms, self._covariates(batch))

    def law(self, fitted: Fitted, batch: Batch) -> Fitted:
        return self.trend(fitted, batch).at(point_of(batch, self.terms))

    def loglik(self, fitted: Fitted, batch: Batch) -> Array:
        return self.trend(fitted, batch).loglik()

    def request(self, recipe: Recipe, method: str | None, **options: Any) -> Request:
        return resolve_trend(method, **options)

    def level_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        period: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        at = point_of(batch, self.terms)
        return self.trend(fitted, batch).level_interval(period, at, request, annual)

    def period_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        value: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        at = point_of(batch, self.terms)
        return self.trend(fitted, batch).period_interval(value, at, request, annual)

    def parameter_interval(
        self, fitted: Fitted, batch: Batch, request: Request, progress: Progress | None
    ) -> Batch:
        return self.trend(fitted, batch).parameter_interval(request)

    def ratio_interval(self, fitted: Fitted, batch: Batch, request: Request, value: Array) -> Batch:
        points = point_of(batch, self.terms), point_of(batch, self.terms, "versus")
        return self.trend(fitted, batch).ratio_interval(value, *points, request)

    def draws(self, fitted: Fitted, batch: Batch, count: int, seed: int) -> Draws:
        """From the flat prior's posterior, since no table could serve every set of covariates."""

        def problem(recipe: Recipe, part: Batch) -> tuple[Parametrised, Array]:
            data = part[VALUE], self._covariates(part), part["threshold"]
            return SpannedLikelihood.of(recipe, self.terms, *data)

        return posterior_draws(problem, Prior(), fitted, batch, count, seed)

    def hazards(self, fitted: Fitted, batch: Batch, predictive: bool) -> Hazards:
        draws = super().hazards(fitted, batch, predictive)
        assert isinstance(draws, Draws)
        life = life_of(draws, self.terms, path_of(batch, self.terms))
        return life if life.path.shape[2] > 1 else life.in_year(0)

    @property
    def convention(self) -> str:
        return self.terms.convention

    def settings(self) -> dict[str, Any]:
        return asdict(self.terms)

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Self:
        return cls(Terms(**{parameter: tuple(names) for parameter, names in settings.items()}))

    def _covariates(self, batch: Batch) -> Array:
        arrays = [batch[covariate_key(name)] for name in self.terms.names]
        if not arrays:
            return np.empty((len(batch[VALUE]), 0, batch[VALUE].shape[1]))
        if any(array.strides[0] for array in arrays):
            return np.stack(arrays, axis=1)
        shared = np.stack([array[:1] for array in arrays], axis=1)
        return np.broadcast_to(shared, (len(arrays[0]), *shared.shape[1:]))
