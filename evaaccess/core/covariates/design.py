"""A batch of samples with their covariates, free of the units and the origins of both."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Mask, Parameters
from evaaccess.core.covariates.terms import Terms
from evaaccess.core.recipe import Recipe
from evaaccess.core.rows import Rows

_LEAST_INDEPENDENCE = 1e-10


@dataclass(frozen=True)
class Design(Rows):
    """The standardised problem: a row a sample, and zero where a value is absent.

    Its *coefficients* θ, of shape (size, …, samples), are in order: the location and its slopes
    (unless the location is fixed), the log scale and its slopes, and the shape (if any).
    """

    recipe: Recipe
    terms: Terms
    y: Array
    """(samples, width): the working variable less `shift`, over `factor`."""
    x: Array
    """(samples, 1 + covariates, width): ones, then each covariate less `centre`, over `spread`."""
    n: Array
    shift: Array
    factor: Array
    centre: Array
    spread: Array

    @classmethod
    def of(
        cls, recipe: Recipe, terms: Terms, values: Array, covariates: Array, threshold: Array
    ) -> Design:
        working = recipe.forward(np.array(values, dtype=float, order="C"), threshold[:, None])
        absent = np.isnan(working)
        x = np.empty((len(working), 1 + len(terms.names), working.shape[1]))
        x[:, 0], x[:, 1:] = ~absent, covariates
        n = np.einsum("si->s", x[:, 0])
        centre, spread = _standardise(x[:, 1:], absent[:, None], n[:, None])
        origin = recipe.origin(threshold) if recipe.distribution == "gpd" else None
        shift, factor = _standardise(working, absent, n, origin)
        return cls(recipe, terms, working, x, n, shift, factor, centre, spread)

    def __len__(self) -> int:
        return len(self.n)

    @property
    def maxima(self) -> bool:
        return self.recipe.distribution != "gpd"

    @property
    def has_shape(self) -> bool:
        return self.recipe.distribution != "gumbel"

    @property
    def loc_columns(self) -> list[int]:
        """The column of `x` that goes with each coefficient of the location."""
        return self._columns(self.terms.loc) if self.maxima else []

    @property
    def scale_columns(self) -> list[int]:
        return self._columns(self.terms.scaling)

    @property
    def size(self) -> int:
        return len(self.loc_columns) + len(self.scale_columns) + self.has_shape

    def identified(self) -> Mask:
        """False where a covariate is constant, or follows from the others of its parameter."""
        varies = np.ones(len(self), dtype=bool)
        varies &= (self.spread > 1e-13 * np.abs(self.centre)).all(axis=1)
        for columns in (self.loc_columns[1:], self.scale_columns[1:]):
            if len(columns) > 1:
                x = self.x[:, columns]
                correlation = np.vecdot(x[:, None], x[:, :, None]) / self.n[:, None, None]
                varies &= np.linalg.det(correlation) > _LEAST_INDEPENDENCE
        return varies

    def split(self, theta: Array) -> tuple[Array, Array, Array]:
        """The coefficients of the location and of the log scale, and the shape."""
        first = len(self.loc_columns)
        last = first + len(self.scale_columns)
        shape = theta[last] if self.has_shape else np.zeros_like(theta[0])
        return theta[:first], theta[first:last], shape

    def law(self, theta: Array, point: Array) -> Parameters:
        """The working variable's location, scale and shape at covariates (…, samples, names)."""
        x = [1.0, *np.moveaxis((point - self.centre) / self.spread, -1, 0)]
        locs, scales, shape = self.split(theta)
        move = sum(b * x[column] for b, column in zip(locs, self.loc_columns, strict=True))
        log_scale = sum(b * x[column] for b, column in zip(scales, self.scale_columns, strict=True))
        loc = self.shift + self.factor * move + np.zeros_like(shape)
        if self.terms.loc_scale:
            loc = loc * np.exp(log_scale - scales[0])
        return Parameters(loc=loc, scale=self.factor * np.exp(log_scale), shape=shape)

    def parameters(self, theta: Array) -> Parameters:
        """The working variable's parameters, in the covariates' own units and at their zero."""
        found = self.law(theta, np.zeros_like(self.centre))
        locs, scales, _ = self.split(theta)
        for name, slope in zip(self.terms.loc, locs[1:], strict=True):
            found[f"loc_{name}"] = slope * self.factor / self._spread_of(name)
        for name, slope in zip(self.terms.scaling, scales[1:], strict=True):
            found[f"scale_{name}"] = slope / self._spread_of(name)
        return {name: found[name] for name in self.terms.parameters(self.recipe)}

    def coefficients(self, params: Parameters) -> Array:
        """The inverse of `parameters`."""
        loc, scale = moved(self.terms, params, self.centre[..., None])
        locs = [(loc[:, 0] - self.shift) / self.factor] if self.maxima else []
        locs += [params[f"loc_{k}"] * self._spread_of(k) / self.factor for k in self.terms.loc]
        scales = [np.log(scale[:, 0] / self.factor)]
        scales += [params[f"scale_{k}"] * self._spread_of(k) for k in self.terms.scaling]
        return np.array(locs + scales + ([params["shape"]] if self.has_shape else []))

    def _columns(self, names: tuple[str, ...]) -> list[int]:
        return [0, *(1 + self.terms.names.index(name) for name in names)]

    def _spread_of(self, name: str) -> Array:
        return self.spread[:, self.terms.names.index(name)]


def moved(terms: Terms, params: Parameters, covariates: Array) -> tuple[Array, Array]:
    """The location and the scale, each (samples, k), at covariates (samples, names, k).

    A parameter may have k draws a sample.
    """
    params = {name: value if value.ndim > 1 else value[:, None] for name, value in params.items()}

    def effect(parameter: str, names: tuple[str, ...]) -> Array:
        total = np.zeros(covariates.shape[::2])
        for name in names:
            slope = params[f"{parameter}_{name}"]
            total = total + slope * covariates[:, terms.names.index(name)]
        return total

    growth = np.exp(effect("scale", terms.scaling))
    loc = params["loc"] + effect("loc", terms.loc)
    return loc * growth if terms.loc_scale else loc, params["scale"] * growth


def _standardise(
    values: Array, absent: Mask, n: Array, origin: Array | None = None
) -> tuple[Array, Array]:
    """In place: take off the origin or the mean, and divide by the root mean square. Gives both."""
    np.copyto(values, 0, where=absent)
    centre = np.einsum("...i->...", values) / n if origin is None else origin
    values -= centre[..., None]
    np.copyto(values, 0, where=absent)
    spread = np.sqrt(np.vecdot(values, values) / n)
    values /= spread[..., None]
    return centre, spread
