"""A fitted model: the extremes, with each sample's parameters and status beside them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import (
    Batch,
    Dims,
    over_samples,
    variables_over_samples,
    with_variables,
)
from evaaccess.analysis.fit.structures import Nonstationary, RLargest, Stationary, Structure
from evaaccess.analysis.record.doubts import DOUBTS
from evaaccess.analysis.sample.classes import separate_levels
from evaaccess.analysis.sample.exposure import OBSERVED, STATE, VARYING
from evaaccess.analysis.sample.extremes import EXTREME, FREQUENCY, VALUE, Extremes
from evaaccess.core.covariates import Terms, Trend
from evaaccess.core.fitted import Fitted
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

Point = Mapping[str, xr.DataArray]
"""A value for each covariate."""

_STATIONARY = Stationary()


@dataclass(frozen=True, eq=False)
class Model(Extremes):
    """`data` also holds the working variable's parameters, "status" and "n"."""

    recipe: Recipe
    structure: Structure = _STATIONARY
    call: str = ""
    """The Python call that made it."""
    point: Point | None = None
    """Where the covariates are held, for every answer."""

    @classmethod
    def fit(
        cls, extremes: Extremes, recipe: Recipe, structure: Structure = _STATIONARY, call: str = ""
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
        if VARYING in extremes.data and VARYING not in structure.inputs:
            raise ValueError(
                'A threshold that varies goes only with fit(), as "gpd" by "ml" or as "gev" by '
                '"point_process". Use one of those, or a fixed threshold.'
            )
        data = structure.prepare(extremes, recipe)
        names = ("threshold", "per_year", "has_data", *structure.inputs, *{DOUBTS} & set(data))
        found = variables_over_samples(
            partial(_estimate, recipe, structure),
            extremes.with_data(data).observations()
            | {name: data.variables[name] for name in names},
            (EXTREME, *structure.dims),
            dict.fromkeys((*structure.parameters(recipe), *structure.results, "status", "n"), ()),
            dtypes={"status": np.int8, "n": np.int32},
        )
        return cls(with_variables(data, found), extremes.sampling, recipe, structure, call)

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return self.structure.parameters(self.recipe)

    @property
    def plain(self) -> bool:
        """Whether the recipe alone makes this fit of the values, as a refit or a test assumes."""
        return type(self.structure) is Stationary

    @property
    def terms(self) -> Terms | None:
        structure = self.structure
        return (
            structure.terms
            if isinstance(structure, Nonstationary) and structure.terms.names
            else None
        )

    @property
    def notes(self) -> tuple[str, ...]:
        return self.sampling.notes + self.structure.notes(self, self.recipe) + separate_levels(self)

    @property
    def years(self) -> xr.DataArray:
        """The length of record, in the unit of the return periods."""
        if OBSERVED in self.data:
            return self.data[OBSERVED].sum(
                [dim for dim in self.data[OBSERVED].dims if dim == STATE]
            )
        blocks = (
            self.values.count(EXTREME) if isinstance(self.structure, RLargest) else self.data["n"]
        )
        return blocks / self.data["per_year"]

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
        loglik = self.structure.loglik
        found = self.apply_to_estimates(
            lambda f, batch: {"loglik": loglik(f, batch)}, {"loglik": ()}
        )
        return found["loglik"]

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
                + " Or, for all times together, use combined()."
                * (OBSERVED in self.data)
            )
        return (
            replace(self, data=self.structure.held(self.data, point), point=point)
            if point
            else self
        )

    def apply(
        self,
        work: Callable[[Fitted, Batch], Batch],
        outputs: Mapping[str, Dims],
        arguments: Mapping[str, xr.DataArray] | None = None,
        sizes: Mapping[Hashable, int] | None = None,
        observations: bool = True,
    ) -> xr.Dataset:
        """Run a core function on each sample's law. The arguments reach it in its `Batch`."""
        self.at(self.point)
        law, observations = self.structure.law, observations or self.structure.law_needs_values
        return self.apply_to_estimates(
            lambda f, batch: work(law(f, batch), batch), outputs, arguments, sizes, observations
        )

    def apply_to_trend(
        self,
        work: Callable[[Trend, Batch], Batch],
        outputs: Mapping[str, Dims],
        arguments: Mapping[str, xr.DataArray] | None = None,
        sizes: Mapping[Hashable, int] | None = None,
    ) -> xr.Dataset:
        if not (isinstance(self.structure, Nonstationary) and self.terms):
            raise ValueError("This needs a fit with covariates. Give covariates= to fit().")
        trend = self.structure.trend
        return self.apply_to_estimates(
            lambda f, batch: work(trend(f, batch), batch), outputs, arguments, sizes
        )

    def own_dims(self, *arguments: xr.DataArray) -> Dims:
        """The dims of arguments that are not the samples': periods, values, years."""
        held = [dim for array in (self.point or {}).values() for dim in array.dims]
        dims = dict.fromkeys(dim for array in arguments for dim in array.dims)
        return tuple(dim for dim in dims if dim not in (*self.sample_dims, *held))

    def apply_to_estimates(
        self,
        work: Callable[[Fitted, Batch], Batch],
        outputs: Mapping[str, Dims],
        arguments: Mapping[str, xr.DataArray] | None = None,
        sizes: Mapping[Hashable, int] | None = None,
        observations: bool = True,
    ) -> xr.Dataset:
        """As `apply`, on the parameters as they were estimated: for the structure's methods."""
        further = (*self.structure.inputs, *self.structure.results)
        further += self.structure.costly_inputs if observations else ()
        names = (*self.parameter_names, "n", "threshold", "per_year")
        inputs: dict[str, Any] = {name: self.data.variables[name] for name in names}
        inputs |= {name: self.data[name] for name in ("status", *further)}  # These bring coords.
        inputs |= self.observations() if observations else {}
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
        task = partial(
            _unpacked, self.recipe, self.parameter_names, self.sampling.fixed_count, work
        )
        return over_samples(
            task,
            inputs | dict(arguments or {}),
            (EXTREME, *self.structure.dims, *own),
            outputs,
            sizes,
        )


def _unpacked(
    recipe: Recipe,
    parameters: tuple[str, ...],
    fixed_count: bool,
    work: Callable[[Fitted, Batch], Batch],
    batch: Batch,
) -> Batch:
    """A dask task, which must not hold the model's lazy data."""
    fitted = Fitted(
        recipe,
        {name: batch[name] for name in parameters},
        batch["status"],
        batch["n"].astype(int),
        batch.get(VALUE, np.empty((len(batch["n"]), 0))).astype(float, copy=False),
        batch["threshold"],
        batch["per_year"],
        fixed_count,
        batch.get(FREQUENCY),
    )
    return work(fitted, batch)


def _estimate(recipe: Recipe, structure: Structure, batch: Batch) -> Batch:
    found = structure.estimate(recipe, batch)
    status = found["status"]
    # A record with no complete year, or no peak, must not pass in silence for a masked cell.
    status[(status == Status.EMPTY) & batch["has_data"]] = Status.TOO_FEW
    no_rate = np.isnan(batch["per_year"]) & (status <= Status.FALLBACK)
    status[no_rate] = Status.INVALID
    if DOUBTS in batch:
        status[(status == Status.OK) & (batch[DOUBTS] != 0)] = Status.SUSPECT
    for name in set(found) - {"status", "n"}:
        found[name][no_rate] = np.nan
    return found
