"""One GEV for all durations, whose depths never fall as the duration grows."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Self

import numpy as np
import xarray as xr
from scipy.special import ndtri

from evaaccess.analysis.answers.intervals import PARAMETER
from evaaccess.analysis.batching import Batch, over_samples, variables_of
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.idf.curves import DURATION, PERIOD, Curves
from evaaccess.analysis.idf.durations import label
from evaaccess.analysis.idf.maxima import FITTED
from evaaccess.analysis.record.doubts import DOUBTS
from evaaccess.analysis.sample.extremes import COVERAGE, EXTREME, VALUE, Extremes
from evaaccess.core.arguments import tail_share
from evaaccess.core.arrays import Array
from evaaccess.core.distributions import gev
from evaaccess.core.idf import duration_gev, intervals
from evaaccess.core.idf.duration_gev import CREDIBLE_SHAPE, CREDIBLE_YEARS, FEWEST_YEARS, PARAMETERS
from evaaccess.core.idf.intervals import JointFits
from evaaccess.core.intervals import Request
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

_MISFIT = 0.05
"""The chance, at most, that some duration of a true model is said to be missed."""
_SEPARATE = 'model="separate"'


@dataclass(frozen=True, eq=False)
class Joint(Curves):
    """The model's data also holds the `PARAMETERS` and "loglik", which all durations share."""

    name = "duration_gev"

    @classmethod
    def fit(
        cls, maxima: Extremes, distribution: str | None, method: str | None, theta: float | None
    ) -> Self:
        recipe = Recipe.named("gev", "ml")
        if (
            Recipe.named(distribution or "gev", method or (None if distribution else "ml"))
            != recipe
        ):
            raise ValueError(f'model="{cls.name}" is a GEV by "ml". For any other use {_SEPARATE}.')
        if theta is not None and not (isinstance(theta, Real) and 0 <= theta < np.inf):
            raise ValueError(f"theta must be 0 or more hours, not {theta!r}.")
        data, hours = maxima.data, maxima.data[FITTED]
        found = over_samples(
            partial(_estimate, hours.values, theta),
            {VALUE: maxima.values},
            (FITTED, EXTREME),
            dict.fromkeys((*PARAMETERS, "loglik", "status"), ()),
            dtypes={"status": np.int8},
        )
        status, n = found["status"], maxima.values.count(EXTREME).drop_attrs(deep=False)
        # A record with no complete year must not pass in silence for a masked cell.
        seen = (data["has_data"] & (n >= 0)).any(FITTED)
        status = status.where((status != Status.EMPTY) | ~seen, Status.TOO_FEW)
        if DOUBTS in data:
            doubted = ((data[DOUBTS] != 0) & (n >= 0)).any(FITTED)
            status = status.where((status != Status.OK) | ~doubted, Status.SUSPECT)
        scale = found["scale0"] * hours / (found["theta"] + hours) ** found["eta"]
        each = {"scale": scale, "loc": found["loc_ratio"] * scale, "n": n.astype(np.int32)}
        found = found.assign(each | {"status": status.astype(np.int8).broadcast_like(n)})
        return cls(Model(data.assign(variables_of(found)), maxima.sampling, recipe), theta)

    @property
    def title(self) -> str:
        return "duration-dependent GEV (Koutsoyiannis and others 1998), by maximum likelihood"

    @property
    def convention(self) -> str:
        return (
            "intensity per hour over d hours is GEV, with scale = scale0 / (d + theta)^eta and "
            "loc = loc_ratio * scale; shape > 0 is a heavy tail"
        )

    @property
    def params(self) -> xr.Dataset:
        return self.samples.data[list(PARAMETERS)]

    def loglik(self) -> xr.DataArray:
        return self.samples.data["loglik"]

    def depth(self, hours: Array, periods: Array) -> xr.DataArray:
        def work(batch: Batch) -> Batch:
            params = {name: batch[name][:, None, None] for name in PARAMETERS}
            return {"depth": duration_gev.depth(params, hours[:, None], periods)}

        inputs = {name: self.params[name] for name in PARAMETERS}
        sizes: dict[Hashable, int] = {DURATION: len(hours), PERIOD: len(periods)}
        return over_samples(work, inputs, (), {"depth": tuple(sizes)}, sizes)["depth"]

    def request(self, method: str | None, level: float, seed: int) -> Request:
        tail_share(level)
        name = str(method or intervals.METHODS[0]).lower()
        if name not in intervals.METHODS:
            raise ValueError(
                f"The {self.name} model has no interval method {method!r}. Use one of: "
                f"{', '.join(intervals.METHODS)}."
            )
        return Request(float(level), name, seed)

    def interval(self, hours: Array, periods: Array, request: Request) -> xr.Dataset:
        pairs = hours.repeat(len(periods)), np.tile(periods, len(hours))
        found = self._limits(
            lambda fits: fits.depth_interval(*pairs, request.method, request.tail),
            {DURATION: len(hours), PERIOD: len(periods)},
        )
        return found.drop_vars("se")

    def parameter_interval(self, request: Request) -> xr.Dataset:
        found = self._limits(
            lambda fits: fits.parameter_interval(request.method, request.tail),
            {PARAMETER: len(PARAMETERS)},
        )
        return found.assign_coords({PARAMETER: list(PARAMETERS)})

    def explain(self) -> str:
        status, shape, n = Status(int(self.status)), float(self.params["shape"]), int(self.n)
        if status < Status.EMPTY:
            doubts = [f"a shape of {shape:.2f} is beyond what is usually credible"]
            doubts = doubts * (abs(shape) > CREDIBLE_SHAPE)
            doubts += [f"it rests on only {n} years"] * (n < CREDIBLE_YEARS)
            return f"Distrust this fit: {'; '.join(doubts)}." if doubts else ""
        cure = ", months= for a seasonal one, or a lower min_coverage=" * (
            COVERAGE in self.model.data
        )
        return {
            Status.EMPTY: "There is nothing to fit: every value is missing. Check the data.",
            Status.TOO_FEW: f"Curves need two durations with {FEWEST_YEARS} complete years each, "
            f"and there are {n} years in all. Use a longer record{cure}.",
            Status.CONSTANT: "No duration's maxima vary from year to year. Check the data.",
            Status.INVALID: "Some depths are negative or infinite. If they stand for missing "
            "values, replace them with NaN.",
            Status.NO_SOLUTION: "The likelihood has no peak at which intensity falls with "
            f"duration. Check that the values are depths of rain, or use {_SEPARATE}.",
        }[status]

    def misfit(self) -> str:
        """Under the model a duration's probabilities are uniform, with mean ½ and variance 1/12."""
        data = self.model.data
        if self.status >= Status.EMPTY:
            return ""
        law = {name: data[name].values[..., None] for name in ("loc", "scale", "shape")}
        with np.errstate(all="ignore"):
            probability = gev.cdf(data[VALUE].transpose(FITTED, ...).values, **law)
            z = np.nansum(probability - 0.5, axis=1) / np.sqrt(data["n"].values / 12)
        limit = -ndtri(_MISFIT / len(z) / 2)
        parts = [
            f"too {side} at {', '.join(map(label, self.hours[missed]))}"
            for side, missed in (("low", z > limit), ("high", z < -limit))
            if missed.any()
        ]
        text = f"The curves are {' and '.join(parts)}, by more than chance explains."
        return f"{text} Fit a narrower range of durations, or use {_SEPARATE}." if parts else ""

    def _limits(
        self, ask: Callable[[JointFits], Batch], sizes: Mapping[Hashable, int]
    ) -> xr.Dataset:
        hours, given = self.hours, self.theta is not None

        def work(batch: Batch) -> Batch:
            params = {name: batch[name] for name in PARAMETERS}
            return ask(JointFits(_by_duration(batch, hours), hours, params, given))

        inputs = {name: self.model.data[name] for name in (VALUE, *PARAMETERS)}
        outputs = dict.fromkeys(intervals.COLUMNS, tuple(sizes))
        return over_samples(work, inputs, (FITTED, EXTREME), outputs, sizes)


def _by_duration(batch: Batch, hours: Array) -> Array:
    return batch[VALUE].reshape(len(batch[VALUE]), len(hours), -1).astype(float)


def _estimate(hours: Array, theta: float | None, batch: Batch) -> Batch:
    return duration_gev.estimate(_by_duration(batch, hours), hours, theta)
