"""What a model declares: its likelihood, and the quantities that are asked of it.

The parameters θ have shape (size, …, samples). Choose them free of units and of bounds, such as
the location and the log scale of standardised values, so that 0.3 is a moderate step in each.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from evaaccess.core.arrays import Array, Mask
from evaaccess.core.likelihood.differences import Derivatives, Stencil
from evaaccess.core.rows import Rows

LOWEST_SHAPE = -1.0
"""Below it the likelihood is unbounded, as the end of the range nears the outermost value."""
HIGHEST_SHAPE = 10.0
"""A search that gets this far is heading for the singularity at the smallest value."""


@dataclass(frozen=True)
class Likelihood(Rows):
    """The data of a batch, and their *cost*: minus the log-likelihood.

    Write `terms`; or only `cost`, at the price of `modified_profile` and the sandwich. The rest
    follows numerically, and can be overridden for speed.
    """

    analytic: ClassVar[bool] = False
    """`derivatives` is exact, and makes no use of its stencil."""
    composite: ClassVar[bool] = False
    """A term multiplies densities that are not independent, so errors need the sandwich."""

    def terms(self, theta: Array) -> Array:
        """(…, samples, width): the cost of each independent observation, and 0 if it is absent."""
        raise NotImplementedError(f"{type(self).__name__} has no terms for its observations.")

    def cost(self, theta: Array) -> Array:
        """(…, samples): NaN or infinite where θ is not allowed."""
        total: Array = np.einsum("...i->...", self.terms(theta))
        return total

    def derivatives(self, theta: Array, stencil: Stencil | None = None) -> Derivatives:
        """The cost at θ (size, samples), with its gradient and its Hessian."""
        return (stencil or Stencil.along_axes(theta, 1e-4)).derivatives(self.cost, theta)

    def shape(self, theta: Array) -> Array:
        """The GEV shape with this tail, if the end of the range can move. It reads θ alone."""
        return np.zeros(theta.shape[1:])

    def diverges(self, theta: Array) -> Mask:
        """Marks points from which a search for the maximum will not come back."""
        shape = self.shape(theta)
        return (shape <= LOWEST_SHAPE) | (shape >= HIGHEST_SHAPE)

    def directions(self, theta: Array, stencil: Stencil) -> Array:
        """(samples, size, width): each observation's weights in `canonical`, at the optimum θ.

        The scores, which give an empirical r* and suit censored or discrete data.
        Continuous data do better with how each value moves with θ if it keeps its probability.
        """
        return stencil.gradient(self.terms, theta).swapaxes(0, 1)

    def canonical_terms(self, theta: Array) -> Array:
        """What the `directions` weigh. If they are moves, each term's derivative by its value."""
        return self.terms(theta)

    def canonical(self, theta: Array, directions: Array, stencil: Stencil) -> tuple[Array, Array]:
        """The canonical parameter of r*, (samples, size), and its Jacobian by θ."""

        def parameter(near: Array) -> Array:
            total: Array = np.vecdot(directions, self.canonical_terms(near)[..., None, :])
            return total

        return parameter(theta), np.moveaxis(stencil.gradient(parameter, theta), 0, -1)


@dataclass(frozen=True)
class Quantity(Rows, ABC):
    """One number a row, as a function of θ. It reads no observations, and so is cheap."""

    limit: ClassVar[float] = np.inf
    """A bound further from zero than this is open. Set it along with a `gap` of your own."""

    @abstractmethod
    def value(self, theta: Array) -> Array: ...

    def gap(self, theta: Array, target: Array) -> Array:
        """A function with the sign of `value - target`, smooth even where `value` is infinite."""
        return self.value(theta) - target

    def escapes(self, theta: Array) -> Mask:
        """Marks points so near a limit of the model that a bound which gets there is open."""
        return np.zeros(theta.shape[1:], dtype=bool)
