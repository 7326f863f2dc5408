"""A fitted model: the extremes, with each sample's parameters and status beside them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, Dims, over_samples, variables_of
from evaaccess.analysis.sample.extremes import EXTREME, FREQUENCY, VALUE, Extremes, covariate_key
from evaaccess.core.covariates import Terms, Trend, estimate_trend
from evaaccess.core.estimation import estimate, parameter_names
from evaaccess.core.fitted import Fitted
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

Point = Mapping[str, xr.DataArray]
"""A value for each covariate."""


@dataclass(frozen=True, eq=False)
class Model(Extremes):
    """`data` also holds the working variable's parameters, "status" and "n"."""

    recipe: Recipe
    terms: Terms | None = None
    call: str = ""
    """The Python call that made it."""
    point: Point | None = None
    """Where the covariates are held, for every answer."""

    @classmethod
    def fit(
        cls, extremes: Extremes, recipe: Recipe, terms: Terms | None = None, call: str = ""
    ) -> Model:
        """Fit every sample. Nothing is raised or warned of here: see `explanations.announce`."""
        extremes.require_rate()
        if recipe.family.needs_threshold and not extremes.sampling.has_threshold:
            estimated = {"gpd": ' or "gpd3"', "exponential": ' or "exponential2"'}
            raise ValueError(
                f"{recipe.distribution} describes what lies beyond a threshold. Give threshold=, "
                "quantile=, n_peaks= or rate=; "
                f'or use "gev"{estimated.get(recipe.distribution, "")}.'
            )
        if terms:
            terms.check(recipe)
        unfitted = cls(extremes.data, extremes.sampling, recipe, terms, call)
        names = ("threshold", "per_year", "has_data", *unfitted._covariates)
        found = over_samples(
            partial(_estimate, recipe, terms),
            extremes.observations() | {name: extremes.data[name] for name in names},
            [EXTREME],
            dict.fromkeys((*unfitted.parameter_names, "status", "n"), ()),
            dtypes={"status": np.int8, "n": np.int32},
        )
        return unfitted.with_data(extremes.data.assign(variables_of(found)))

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return self.terms.parameters(self.recipe) if self.terms else parameter_names(self.recipe)

    @property
    def status(self) -> xr.DataArray:
        return self.data["status"]

    @property
    def params(self) -> xr.Dataset:
        """The parameters as they are shown and saved."""
        working: Any = {name: self.data[name] for name in self.parameter_names if name != "origin"}
        shown: Any = self.recipe.signed(working)
        return xr.Dataset(shown)

    def loglik(self) -> xr.DataArray:
        apply = self.apply_to_trend if self.terms else self.apply
        return apply(lambda fit, _: {"loglik": fit.loglik()}, {"loglik": ()})["loglik"]

    def at(self, point: Point | None) -> Model:
        """The model with its covariates held at `point`, whose dims count as samples."""
        names = self.terms.names if self.terms else ()
        if point is not None and not names:
            raise ValueError("at= sets covariates, but this fit has none. Leave it out.")
        if set(point or ()) != set(names):
            example = ", ".join(f'"{name}": ...' for name in names)
            given = f", but {' and '.join(map(repr, point))} was given" if point else ""
            raise ValueError(
                f"This fit changes with {' and '.join(map(repr, names))}{given}. "
                f"Say where: at={{{example}}}."
            )
        return replace(self, point=point) if names else self

    def apply(
        self,
        work: Callable[[Fitted, Batch], Batch],
        outputs: Mapping[str, Dims],
        arguments: Mapping[str, xr.DataArray] | None = None,
        sizes: Mapping[Hashable, int] | None = None,
        observations: bool = True,
    ) -> xr.Dataset:
        """Run a core function over the samples. The arguments reach it in its `Batch`."""
        self.at(self.point)
        unpack = self._unpacker()
        return self._run(
            partial(_stationary, unpack, work), outputs, arguments, sizes, observations
        )

    def apply_to_trend(
        self,
        work: Callable[[Trend, Batch], Batch],
        outputs: Mapping[str, Dims],
        arguments: Mapping[str, xr.DataArray] | None = None,
        sizes: Mapping[Hashable, int] | None = None,
    ) -> xr.Dataset:
        if not self.terms:
            raise ValueError("This needs a fit with covariates. Give covariates= to fit().")
        return self._run(
            partial(_changing, self._unpacker(), work), outputs, arguments, sizes, True
        )

    def own_dims(self, *arguments: xr.DataArray) -> Dims:
        """The dims of arguments that are not the samples': periods, values, years."""
        held = [dim for array in (self.point or {}).values() for dim in array.dims]
        dims = dict.fromkeys(dim for array in arguments for dim in array.dims)
        return tuple(dim for dim in dims if dim not in (*self.sample_dims, *held))

    @property
    def _covariates(self) -> list[str]:
        return [covariate_key(name) for name in self.terms.names] if self.terms else []

    def _unpacker(self) -> _Unpacker:
        return _Unpacker(self.recipe, self.terms, self.parameter_names, self.sampling.fixed_count)

    def _run(
        self,
        work: Callable[[Batch], Batch],
        outputs: Mapping[str, Dims],
        arguments: Mapping[str, xr.DataArray] | None,
        sizes: Mapping[Hashable, int] | None,
        observations: bool,
    ) -> xr.Dataset:
        names = (*self.parameter_names, "status", "n", "threshold", "per_year", *self._covariates)
        inputs = {name: self.data[name] for name in names}
        inputs |= self.observations() if observations or self.terms else {}
        inputs |= {f"at_{name}": array for name, array in (self.point or {}).items()}
        if self.point:
            try:
                xr.align(
                    *self.point.values(), *(arguments or {}).values(), join="exact", copy=False
                )
            except ValueError as error:
                raise ValueError(
                    "at= and the other arguments share a dim, but not its labels. Reindex one."
                ) from error
        own = self.own_dims(*(arguments or {}).values())
        return over_samples(work, inputs | dict(arguments or {}), (EXTREME, *own), outputs, sizes)


def point_of(batch: Batch, terms: Terms, prefix: str = "at") -> np.ndarray:
    return np.stack([batch[f"{prefix}_{name}"] for name in terms.names], axis=1)


@dataclass(frozen=True)
class _Unpacker:
    """What a dask task needs of a model, without the model's lazy data."""

    recipe: Recipe
    terms: Terms | None
    parameters: tuple[str, ...]
    fixed_count: bool

    def fitted(self, batch: Batch) -> Fitted:
        return Fitted(
            self.recipe,
            {name: batch[name] for name in self.parameters},
            batch["status"],
            batch["n"].astype(int),
            batch.get(VALUE, np.empty((len(batch["n"]), 0))).astype(float, copy=False),
            batch["threshold"],
            batch["per_year"],
            self.fixed_count,
            batch.get(FREQUENCY),
        )

    def trend(self, batch: Batch) -> Trend:
        assert self.terms
        return Trend(self.fitted(batch), self.terms, _covariates_of(batch, self.terms))


def _stationary(unpack: _Unpacker, work: Callable[[Fitted, Batch], Batch], batch: Batch) -> Batch:
    if unpack.terms:
        return work(unpack.trend(batch).at(point_of(batch, unpack.terms)), batch)
    return work(unpack.fitted(batch), batch)


def _changing(unpack: _Unpacker, work: Callable[[Trend, Batch], Batch], batch: Batch) -> Batch:
    return work(unpack.trend(batch), batch)


def _covariates_of(batch: Batch, terms: Terms) -> np.ndarray:
    arrays = [batch[covariate_key(name)] for name in terms.names]
    if any(array.strides[0] for array in arrays):
        return np.stack(arrays, axis=1)
    shared = np.stack([array[:1] for array in arrays], axis=1)
    return np.broadcast_to(shared, (len(arrays[0]), *shared.shape[1:]))


def _estimate(recipe: Recipe, terms: Terms | None, batch: Batch) -> Batch:
    values, threshold = batch[VALUE], batch["threshold"]
    if terms:
        found = estimate_trend(recipe, terms, values, _covariates_of(batch, terms), threshold)
    else:
        found = estimate(recipe, values, threshold, batch.get(FREQUENCY))
    status = found["status"]
    # A record with no complete year, or no peak, must not pass in silence for a masked cell.
    status[(status == Status.EMPTY) & batch["has_data"]] = Status.TOO_FEW
    no_rate = np.isnan(batch["per_year"]) & (status <= Status.FALLBACK)
    status[no_rate] = Status.INVALID
    for name in set(found) - {"status", "n"}:
        found[name][no_rate] = np.nan
    return found
