"""Derivatives by central differences, with every point of the stencil in one call."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.rows import Rows

Function = Callable[[Array], Array]
"""From θ of shape (size, …, samples) to (…, samples)."""

Derivatives = tuple[Array, Array, Array]
"""The value (samples), the gradient (size, samples) and the Hessian (size, size, samples)."""


@dataclass(frozen=True)
class Stencil(Rows):
    """Each sample's steps, as the columns of a matrix (samples, size, size), and its inverse."""

    steps: Array
    inverse: Array

    @classmethod
    def along_axes(cls, theta: Array, step: float) -> Stencil:
        unit = np.broadcast_to(np.eye(len(theta)), (theta.shape[1], len(theta), len(theta)))
        return cls(unit * step, unit / step)

    @classmethod
    def whitened(cls, information: Array, step: float) -> Stencil:
        """Uncorrelated, and `step` standard errors long. NaN unless positive definite."""
        root = np.zeros_like(information)  # Cholesky's factor. NumPy's raises for the whole batch.
        for i in range(len(root)):
            row = information[i, i:] - (root[:i, i, None] * root[:i, i:]).sum(axis=0)
            root[i, i:] = row / np.sqrt(np.where(row[0] > 0, row[0], np.nan))
        inverse = np.ascontiguousarray(np.moveaxis(root, -1, 0)) / step
        usable = np.isfinite(inverse).all(axis=(1, 2), keepdims=True)
        steps = np.linalg.inv(np.where(usable, inverse, np.eye(len(root))))
        return cls(np.where(usable, steps, np.nan), inverse)

    def scaled(self, factor: float) -> Stencil:
        return Stencil(self.steps * factor, self.inverse / factor)

    def gradient(self, function: Function, theta: Array) -> Array:
        """(size, samples, …): here the function may add axes after the samples."""
        steps = self.steps.transpose(1, 2, 0)
        found = function(theta[:, None] + np.concatenate([steps, -steps], axis=1))
        return self._slopes(found[: len(theta)], found[len(theta) :])

    def derivatives(self, function: Function, theta: Array) -> Derivatives:
        size = len(theta)
        i, j = _pairs(size)
        steps = np.ascontiguousarray(self.steps.transpose(1, 2, 0))
        steps = np.concatenate([steps, steps[:, i] + steps[:, j]], axis=1)
        centre = theta[:, None]
        found = function(np.concatenate([centre, centre + steps, centre - steps], axis=1))
        ahead, behind = (found[1:] - found[0]).reshape(2, -1, theta.shape[1])
        second = ahead + behind
        hessian = np.empty(self.steps.shape)
        hessian[:, range(size), range(size)] = second[:size].T
        hessian[:, i, j] = hessian[:, j, i] = (second[size:] - second[i] - second[j]).T / 2
        hessian = (self.inverse.mT @ hessian @ self.inverse).transpose(1, 2, 0)
        return found[0], self._slopes(ahead[:size], behind[:size]), hessian

    def _slopes(self, ahead: Array, behind: Array) -> Array:
        slopes: Array = np.einsum("sji,js...->is...", self.inverse, (ahead - behind) / 2)
        return slopes


@cache
def _pairs(size: int) -> tuple[Integers, ...]:
    return np.triu_indices(size, 1)
