"""The uncertain rate of peaks, as one more parameter of any likelihood."""

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array
from evaaccess.core.likelihood.differences import Derivatives, Stencil
from evaaccess.core.likelihood.interface import Likelihood
from evaaccess.core.likelihood.optimum import STEP, Optimum


def with_rate(sizes: Optimum, count: Array) -> Optimum:
    """Add a Poisson count. θ gains a last entry: the logarithm of the rate over its estimate."""
    assert not sizes.likelihood.composite, "A composite likelihood must hold its own count."
    step = STEP / np.sqrt(count)
    return Optimum(
        _WithCount(sizes.likelihood, count),
        np.column_stack([sizes.estimates, np.zeros(len(count))]),
        sizes.least,
        Stencil(_extended(sizes.stencil.steps, step), _extended(sizes.stencil.inverse, 1 / step)),
        _extended(sizes.covariance, 1 / count),
    )


@dataclass(frozen=True)
class _WithCount(Likelihood):
    sizes: Likelihood
    count: Array

    def derivatives(self, theta: Array, stencil: Stencil | None = None) -> Derivatives:
        value, gradient, hessian = self.sizes.derivatives(theta[:-1], stencil and _leading(stencil))
        surplus = self.count * np.expm1(theta[-1])
        hessian = _extended(hessian.T, surplus + self.count).T
        return value + surplus - self.count * theta[-1], np.vstack([gradient, surplus]), hessian

    def shape(self, theta: Array) -> Array:
        return self.sizes.shape(theta[:-1])

    def directions(self, theta: Array, stencil: Stencil) -> Array:
        return self.sizes.directions(theta[:-1], _leading(stencil))

    def canonical(self, theta: Array, directions: Array, stencil: Stencil) -> tuple[Array, Array]:
        """The log rate of a Poisson count is canonical as it stands."""
        parameter, jacobian = self.sizes.canonical(theta[:-1], directions, _leading(stencil))
        return np.column_stack([parameter, theta[-1]]), _extended(jacobian, 1.0)


def _leading(stencil: Stencil) -> Stencil:
    return Stencil(stencil.steps[:, :-1, :-1], stencil.inverse[:, :-1, :-1])


def _extended(matrices: Array, corner: Array | float) -> Array:
    """(rows, size + 1, size + 1), with one more entry on the diagonal."""
    whole = np.zeros(np.add(matrices.shape, (0, 1, 1)))
    whole[:, :-1, :-1], whole[:, -1, -1] = matrices, corner
    return whole
