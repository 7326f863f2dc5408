"""The maximum of a likelihood, and the covariance and the deviance about it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.likelihood.differences import Derivatives, Stencil
from evaaccess.core.likelihood.interface import LOWEST_SHAPE, Likelihood
from evaaccess.core.rows import Rows
from evaaccess.core.solvers.newton import minimise

BARRIER_SHAPE = -0.95
"""Below it a cubic barrier is added to the deviance, which closes the region before shape −1."""
STEP = 1e-3
"""Of numerical derivatives, in standard errors."""

_L = TypeVar("_L", bound=Likelihood)


def maximise(
    likelihood: _L,
    start: Array,
    longest_step: float = 0.5,
    most_steps: int = 80,
    tolerance: float = 1e-9,
    evaluate: Callable[[_L, Array, Integers], Derivatives] | None = None,
) -> tuple[Array, Mask]:
    """Newton's method from `start` (size, samples). Gives its end, and whether it is a maximum.

    `evaluate(part, trial, rows)` stands in for `derivatives`, if more is wanted of each pass.
    """

    def cost(trial: Array, rows: Integers) -> Derivatives:
        part = likelihood if len(rows) == start.shape[1] else likelihood.take(rows)
        return evaluate(part, trial, rows) if evaluate else part.derivatives(trial)

    theta, _, converged = minimise(
        cost,
        start,
        longest_step=longest_step,
        tolerance=tolerance,
        most_steps=most_steps,
        abandon=lambda trial, rows: likelihood.diverges(trial),
    )
    return theta, converged


@dataclass(frozen=True)
class Optimum(Rows):
    """A likelihood at its maximum, one fit a row."""

    likelihood: Likelihood
    estimates: Array
    """(rows, size)."""
    least: Array
    stencil: Stencil
    covariance: Array
    """(rows, size, size): the inverse of the observed information; NaN if it has none."""

    @classmethod
    def at(cls, likelihood: Likelihood, theta: Array) -> Optimum:
        least, _, information = likelihood.derivatives(theta, Stencil.along_axes(theta, 1e-5))
        if not likelihood.analytic:  # That pass only found how long a step each direction takes.
            information = likelihood.derivatives(theta, Stencil.whitened(information, 3 * STEP))[2]
        stencil = Stencil.whitened(information, STEP)
        return cls(likelihood, theta.T, least, stencil, stencil.steps @ stencil.steps.mT / STEP**2)

    @property
    def theta(self) -> Array:
        return self.estimates.T

    def sandwich(self) -> Optimum:
        """With Godambe's covariance H⁻¹JH⁻¹, if the likelihood is composite."""
        if not self.likelihood.composite:
            return self
        scores = self.stencil.gradient(self.likelihood.terms, self.theta).swapaxes(0, 1)
        influence = self.covariance @ scores
        return replace(self, covariance=influence @ influence.mT)

    def towards(self, gradient: Array) -> Array:
        """The covariance times a gradient."""
        step: Array = np.einsum("sij,js...->is...", self.covariance, gradient)
        return step

    def standard_error(self, gradient: Array) -> Array:
        """Of a quantity that has this gradient."""
        variance: Array = (gradient * self.towards(gradient)).sum(axis=0)
        return np.sqrt(variance)

    def half_deviance(self, theta: Array, share: float = 0.1) -> Derivatives:
        """By a `share` of the usual steps: the end of the range may be close to an observation."""
        value, gradient, hessian = self.likelihood.derivatives(theta, self.stencil.scaled(share))
        start = np.minimum(BARRIER_SHAPE, self.likelihood.shape(self.theta))
        rows = np.flatnonzero(self.likelihood.shape(theta) < start)
        if len(rows):
            part, start = self.take(rows), start[rows]
            shape, slope, curvature = part.stencil.derivatives(
                part.likelihood.shape, theta[:, rows]
            )
            width = (start - LOWEST_SHAPE) / 3
            depth = (start - shape) / width
            value[rows] += depth**3
            gradient[:, rows] -= 3 * depth**2 / width * slope
            hessian[..., rows] += 6 * depth / width**2 * slope[:, None] * slope
            hessian[..., rows] -= 3 * depth**2 / width * curvature
        return value - self.least, gradient, hessian
