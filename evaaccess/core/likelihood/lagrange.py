"""The profile bounds of a regular likelihood, by Newton's method on Lagrange's conditions.

At a bound the deviance is at its limit, and its gradient is a multiple of the quantity's. To
solve both at once takes a quarter of the steps of `profile`'s search, but has no safeguards: a
row that does not settle at once, well inside the model, is left to that.
"""

from functools import partial

import numpy as np

from evaaccess.core.arrays import Array, Mask
from evaaccess.core.likelihood.interface import Quantity
from evaaccess.core.likelihood.modified_root import TangentModel, corrected
from evaaccess.core.likelihood.optimum import STEP, Optimum
from evaaccess.core.solvers.newton import descent

_MOST_STEPS, _MOST_RETREATS = 12, 3
_FIRST_SHARE = 0.6
"""Of the delta method's step, the whole of which often leaves the range of the law."""
_TOLERANCE, _MODIFIED_TOLERANCE = 3e-4, 2e-5
"""On the last step, in standard errors. It squares the error, but for r* only cuts it."""
_STENCIL_SHARE = 0.3
"""Longer than the search's. r* reads the Hessian, whose rounding error falls with its square."""
_REGULAR_SHAPES = (-0.7, 1.5)
_REGULAR_CORRECTION = 0.6


def regular_bound(
    optimum: Optimum, quantity: Quantity, side: Array, radius: Array, tangent: TangentModel | None
) -> Array:
    """Each row's lower (`side` −1) or upper (+1) bound, or NaN. A `tangent` makes it r*'s."""
    bound, rows = np.full(len(side), np.nan), np.arange(len(side))
    slope = optimum.stencil.gradient(quantity.value, optimum.theta)
    reach = _FIRST_SHARE * side * radius / optimum.standard_error(slope)
    theta, estimate = optimum.theta + reach * optimum.towards(slope), quantity.value(optimum.theta)
    value, inside = quantity.value(theta), optimum.theta
    for count in range(_MOST_STEPS):
        rise, gradient, hessian = optimum.half_deviance(theta, _STENCIL_SHARE)
        gap = partial(quantity.gap, target=value)
        _, normal, curvature = optimum.stencil.derivatives(gap, theta)
        multiplier = side[rows] * optimum.standard_error(gradient) / optimum.standard_error(normal)
        lagrangian, root = hessian - multiplier * curvature, np.sqrt(2 * rise)
        wanted = radius[rows]
        if tangent and count > 1:
            wanted = corrected(wanted, root, tangent.q(optimum, theta, normal, lagrangian))
        step, definite = _step(gradient, normal, lagrangian, root * (wanted - root))
        length = _length(optimum, step)
        outside = ~np.isfinite(length)  # Of the range of the law: go half of the way back.
        inside = np.where(outside, inside, theta)
        theta = np.where(outside, (inside + theta) / 2, theta + step / np.maximum(length, 1))
        value, shape = quantity.value(theta), optimum.likelihood.shape(theta)
        regular = definite & (np.abs(wanted - radius[rows]) < _REGULAR_CORRECTION)
        regular |= outside & (count < _MOST_RETREATS)
        regular &= (shape > _REGULAR_SHAPES[0]) & (shape < _REGULAR_SHAPES[1])
        regular &= (np.abs(value) < quantity.limit) & ~quantity.escapes(theta)
        settled = regular & (
            length < (_MODIFIED_TOLERANCE * (count > 1) if tangent else _TOLERANCE)
        )
        bound[rows[settled]] = value[settled]
        going = np.flatnonzero(regular & ~settled)
        if not len(going):
            break
        if len(going) < len(rows):
            optimum, quantity = optimum.take(going), quantity.take(going)
            rows, value = rows[going], value[going]
            theta, inside = theta[:, going], inside[:, going]
            tangent = tangent and tangent.take(going)
    return np.where(side * (bound - estimate) > 0, bound, np.nan)


def _step(gradient: Array, normal: Array, lagrangian: Array, rise: Array) -> tuple[Array, Mask]:
    """Newton's step, on which the half deviance gains `rise`; and whether it is to an extreme.

    Since that gain is fixed, curvature may be added along the gradient, as the penalty adds it.
    """
    stiffened = lagrangian + 2 * gradient[:, None] * gradient
    (inwards, definite), (along, _) = descent(gradient, stiffened), descent(normal, stiffened)
    inwards *= 1 - 2 * rise
    wanting = rise - (gradient * inwards).sum(axis=0)
    return inwards + along * wanting / (gradient * along).sum(axis=0), definite


def _length(optimum: Optimum, step: Array) -> Array:
    """In standard errors."""
    whitened = np.einsum("sij,js->si", optimum.stencil.inverse, step)
    length: Array = STEP * np.sqrt(np.vecdot(whitened, whitened))
    return length
