"""What an interval can be asked for, as functions of the coefficients.

Periods and ratios are infinite beyond the end of the range, which heatwaves often reach. So each
quantity also has a `gap`, which is smooth and finite there.
"""

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.covariates.design import Design
from evaaccess.core.likelihood import Quantity
from evaaccess.core.likelihood.reduced import reduced, unreduced

POSITIVE = {"scale", "rate"}

_RAREST = 40.0
"""A probability of e⁻⁴⁰, or 4·10⁻¹⁸, counts as none."""


@dataclass(frozen=True)
class _OfDesign(Quantity):
    """A further last entry of θ, if there is one, moves the log rate."""

    design: Design

    def _log_rate(self, theta: Array) -> Array | float:
        return theta[-1] if len(theta) > self.design.size else 0.0

    def _standardised(self, theta: Array, point: Array, event: Array) -> tuple[Array, Array]:
        """The event's z and its reduced variate."""
        law = self.design.law(theta, point)
        z = (event - law["loc"]) / law["scale"]
        return z, reduced(z, 0, 1, law["shape"])


@dataclass(frozen=True)
class Level(_OfDesign):
    """The working variable at a reduced variate."""

    point: Array
    variate: Array

    def value(self, theta: Array) -> Array:
        return unreduced(self.variate + self._log_rate(theta), **self.design.law(theta, self.point))


@dataclass(frozen=True)
class Variate(_OfDesign):
    """The reduced variate of a value of the working variable, as if at the fitted rate."""

    point: Array
    event: Array
    limit = _RAREST

    def value(self, theta: Array) -> Array:
        return self._standardised(theta, self.point, self.event)[1] - self._log_rate(theta)

    def gap(self, theta: Array, target: Array) -> Array:
        z = self._standardised(theta, self.point, self.event)[0]
        wanted = unreduced(target + self._log_rate(theta), 0, 1, self.design.split(theta)[2])
        # Compressed, so that a far target cannot swamp z once the shape changes sign.
        return np.arcsinh(z) - np.arcsinh(wanted)


@dataclass(frozen=True)
class LogRatio(_OfDesign):
    """The logarithm of how many times likelier a value is at `point` than at `versus`."""

    point: Array
    versus: Array
    event: Array
    limit = _RAREST

    def value(self, theta: Array) -> Array:
        here, there = (self._rarity(theta, at)[0] for at in (self.point, self.versus))
        return there - here

    def gap(self, theta: Array, target: Array) -> Array:
        # Rarities differ by the target where 1 + shape·z differ by the factor exp(shape·target).
        shape = self.design.split(theta)[2]
        here, there = (self._rarity(theta, at)[1] for at in (self.point, self.versus))
        tilt = np.tanh(shape * target / 2)
        offset = np.where(shape == 0, target / 2, tilt / shape)
        gap: Array = ((1 - tilt) * there - (1 + tilt) * here) / 2 - offset
        return gap

    def _rarity(self, theta: Array, point: Array) -> tuple[Array, Array]:
        """Minus the log of the exceedance probability, and the generalised Pareto z that has it."""
        z, y = self._standardised(theta, point, self.event)
        if not self.design.maxima:
            return y, z
        hazard, shape = np.exp(-y), self.design.split(theta)[2]
        rarity = -np.where(y < 0, np.log1p(-np.exp(-hazard)), np.log(-np.expm1(-hazard)))
        far = y > _RAREST
        return np.where(far, y, rarity), np.where(far, z, unreduced(rarity, 0, 1, shape))


@dataclass(frozen=True)
class Parameter(_OfDesign):
    """The parameter at each row's `place` among them; of the `POSITIVE`, the logarithm."""

    place: Integers

    def value(self, theta: Array) -> Array:
        params = self.design.parameters(theta)
        params |= {name: np.log(params[name]) for name in POSITIVE & params.keys()}
        return np.select([self.place == place for place in range(len(params))], [*params.values()])
