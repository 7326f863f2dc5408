"""Any family, seen as a standard law with at most one shape, shifted and stretched."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.distributions import family_named
from evaaccess.core.distributions.family import Family, Location
from evaaccess.core.recipe import Recipe

SCALES = ("scale", "sd")
_NEUTRAL = {"loc": 0.0, "mean": 0.0, "origin": 0.0, "scale": 1.0, "sd": 1.0, "mu": 0.0}
_BEYOND_AN_ANCHOR = np.array(0.05)
_OF_LOGARITHMS = {"log_pearson3": "pearson3"}


@dataclass(frozen=True)
class StandardForm:
    """Describes a law by its *centre*, its *spread* and the *position* of its shape.

    Centre and spread are quantiles, so they stay tame where the parameters do not: the location
    of a nearly symmetric log-normal law runs off to minus infinity, but its median stays put.
    A step of one in position is a small change of shape, and longer where the shape is extreme.
    """

    family: Family
    logarithmic: bool
    """The family describes log10 of the working variable."""
    shape_name: str | None
    positive_shape: bool

    @staticmethod
    def of(recipe: Recipe) -> StandardForm | None:
        """None where the family has several shapes, or its estimator makes it so."""
        form = _form_of(recipe.distribution)
        return form if form and recipe.method in form.family.estimators else None

    @property
    def shifts(self) -> bool:
        """Whether the location is free. If not, the centre is the origin."""
        return self.family.location is Location.FREE

    @property
    def has_limit(self) -> bool:
        """Whether falling positions end in a law of another family: see `limit_laws`."""
        return self.family.location is Location.TRUNCATED or (self.shifts and self.positive_shape)

    @property
    def _unit(self) -> float:
        """Skews and truncation points need to move further than a shape to change the law."""
        return 1.0 if self.shape_name == "shape" else 2.5

    def shape_at(self, position: Array) -> Array:
        if self.positive_shape:
            shape: Array = np.exp(6 * np.sinh(position / 20))
            return shape
        return self._unit * np.sinh(position / 5)

    def position(self, params: Parameters) -> Array:
        if self.shape_name is None:
            return np.zeros_like(params[self.family.estimated[0]])
        shape = params[self.shape_name]
        if self.family.location is Location.TRUNCATED:
            shape = (shape - params["origin"]) / params["scale"]
        if self.positive_shape:
            return 20 * np.arcsinh(np.log(shape) / 6)
        position: Array = 5 * np.arcsinh(shape / self._unit)
        return position

    def anchors(self, params: Parameters) -> tuple[Array, Array]:
        """The centre and the spread: the middle and the length of the central 90% of the law."""
        high = self.family.isf(_BEYOND_AN_ANCHOR, **params)
        if not self.shifts:
            origin = params.get("origin", params.get("loc", np.zeros_like(high)))
            return origin, high - origin
        low = self.family.quantile(_BEYOND_AN_ANCHOR, **params)
        return (low + high) / 2, high - low

    def law(self, centre: Array | float, spread: Array | float, position: Array) -> Parameters:
        """The parameters that have these `anchors` and this `position`."""
        standard = self.standard(position)
        standard_centre, standard_spread = self.anchors(standard)
        factor = spread / standard_spread
        return self.family.rescale(standard, centre - factor * standard_centre, factor)

    def standard(self, position: Array) -> Parameters:
        """Location 0 and scale 1."""
        names = self.family.parameters
        names += ("origin",) if self.family.location is Location.TRUNCATED else ()
        return {
            name: self.shape_at(position)
            if name == self.shape_name
            else np.full(position.shape, _NEUTRAL[name])
            for name in names
        }

    def working(self, values: Array) -> Array:
        """From the family's variable to the working variable."""
        return 10**values if self.logarithmic else values


@cache
def _form_of(distribution: str) -> StandardForm | None:
    family = family_named(_OF_LOGARITHMS.get(distribution, distribution))
    shapes = [name for name in family.parameters if name not in _NEUTRAL]
    if family.location is Location.TRUNCATED:
        shapes.append("loc")
    if len(shapes) > 1:
        return None
    name = shapes[0] if shapes else None
    positive = name is not None and not _may_be_negative(family, name)
    return StandardForm(family, distribution in _OF_LOGARITHMS, name, positive)


def _may_be_negative(family: Family, name: str) -> bool:
    if family.location is Location.TRUNCATED:
        return True
    params = {key: np.array([value]) for key, value in family.example.items()}
    params[name] = np.array([-0.2])
    with np.errstate(all="ignore"):
        quartiles = family.quantile(np.array([0.25, 0.75]), **params)
        density = family.logpdf(quartiles, **params)
    return bool(np.isfinite(density).all() and quartiles[0] < quartiles[1])
