"""Barndorff-Nielsen's r* = r + log(q/r)/r, with the q of Fraser, Reid and Wu (1999)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array
from evaaccess.core.likelihood.optimum import Optimum
from evaaccess.core.rows import Rows

_LARGEST_CORRECTION = 1.0
"""Where the likelihood is not regular, r* is erratic."""


@dataclass(frozen=True)
class TangentModel(Rows):
    """The exponential family that is tangent to the likelihood at the data."""

    directions: Array
    parameter: Array
    """Its canonical parameter at the optimum."""
    scale: Array
    """The root of the determinant of the information on that parameter."""

    @classmethod
    def at(cls, optimum: Optimum) -> TangentModel:
        likelihood, theta, stencil = optimum.likelihood, optimum.theta, optimum.stencil
        directions = likelihood.directions(theta, stencil)
        parameter, jacobian = likelihood.canonical(theta, directions, stencil)
        volume = np.linalg.det(jacobian) * np.sqrt(np.linalg.det(optimum.covariance))
        return cls(directions, parameter, 1 / volume)

    def q(self, optimum: Optimum, theta: Array, normal: Array, curvature: Array) -> Array:
        """Without its sign, at a constrained optimum θ.

        `normal` is the constraint's gradient and `curvature` the Hessian of the Lagrangian. In
        bordered determinants the formula needs no coordinates for the nuisance parameters.
        """
        here, jacobian = optimum.likelihood.canonical(theta, self.directions, optimum.stencil)
        departure = _bordered(jacobian, (self.parameter - here).T, normal)
        nuisance = -_bordered(np.moveaxis(curvature, -1, 0), normal, normal)
        q: Array = np.abs(departure * self.scale) / np.sqrt(nuisance)
        return q


def corrected(radius: Array, root: Array, q: Array) -> Array:
    """The root of the deviance at which r* would be `radius`."""
    # At a low confidence level r* could put both bounds on one side of the estimate.
    inwards = np.minimum(_LARGEST_CORRECTION, 0.75 * radius)
    return radius - np.clip(np.log(q / root) / root, -_LARGEST_CORRECTION, inwards)


def _bordered(matrix: Array, column: Array, row: Array) -> Array:
    """The determinant of each matrix with a column and a row added, and zero in the corner."""
    whole = np.zeros((len(matrix), len(row) + 1, len(row) + 1))
    whole[:, :-1, :-1], whole[:, :-1, -1], whole[:, -1, :-1] = matrix, column.T, row.T
    determinant: Array = np.linalg.det(whole)
    return determinant
