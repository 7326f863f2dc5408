"""The likelihood with covariates, and its derivatives.

A value costs log(scale) + ρ, where ρ = (1 + shape)·y + e⁻ʸ, y is the reduced variate of
z = (value − location) / scale, and the generalised Pareto has no e⁻ʸ. A suffix `_z` or `_s` is a
derivative by z or by the shape.
"""

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array
from evaaccess.core.covariates.design import Design
from evaaccess.core.likelihood import Likelihood
from evaaccess.core.likelihood.differences import Derivatives, Stencil
from evaaccess.core.likelihood.reduced import reduced, stretched

_SMALLEST_SHAPE = 1e-5


@dataclass(frozen=True)
class Standardised:
    """The values as z, with minus its derivative by each coefficient but the shape."""

    z: Array
    falls: list[Array]
    precision: Array
    """One over the scale: the derivative of z by the value."""


@dataclass(frozen=True)
class Density:
    """ρ: its derivatives by z for each value, and the others summed over the sample."""

    total: Array
    by_z: Array
    by_zz: Array
    by_zs: Array
    total_s: Array
    total_ss: Array
    drift: Array
    """How fast z must fall with the shape to keep its probability, over `1 + shape·z`."""


@dataclass(frozen=True)
class RegressionLikelihood(Likelihood):
    design: Design
    analytic = True

    def terms(self, theta: Array) -> Array:
        design = self.design
        if theta.ndim > 2:
            return np.stack([self.terms(each) for each in theta.swapaxes(0, 1)])
        values, shape = standardised(design, theta), self.shape(theta)[:, None]
        y = reduced(values.z, 0, 1, shape)
        terms = (1 + shape) * y + design.maxima * np.exp(-y) - np.log(values.precision)
        return np.where(design.x[:, 0] > 0, np.where(np.isinf(y), np.inf, terms), 0)

    def shape(self, theta: Array) -> Array:
        return self.design.split(theta)[2]

    def density(self, z: Array, shape: Array) -> Density:
        return _density(self.design, z, shape)

    def derivatives(self, theta: Array, stencil: Stencil | None = None) -> Derivatives:
        design = self.design
        _, scales, shape = design.split(theta)
        values, away = standardised(design, theta), off_zero(shape)
        rho = self.density(values.z, away)
        falls, first = values.falls, len(design.loc_columns)
        gradient, hessian = np.empty_like(theta), np.empty((len(theta), *theta.shape))
        for i, fall in enumerate(falls):
            gradient[i] = -np.vecdot(rho.by_z, fall)
            weighted = rho.by_zz * fall
            for j in range(i + 1):
                hessian[i, j] = np.vecdot(weighted, falls[j])
        _add_curvature(design, hessian, gradient, falls, rho.by_z)
        value = rho.total + design.n * scales[0]  # The covariates sum to zero.
        gradient[first] += design.n
        if design.has_shape:
            gradient[-1] = rho.total_s
            hessian[-1] = [*(-np.vecdot(rho.by_zs, fall) for fall in falls), rho.total_ss]
            back = shape - away
            value += back * (gradient[-1] + back * rho.total_ss / 2)
            gradient += back * hessian[-1]
        for i in range(len(theta)):
            hessian[:i, i] = hessian[i, :i]
        return value, gradient, hessian

    def directions(self, theta: Array, stencil: Stencil) -> Array:
        """(samples, size, width): how each value moves with θ if it keeps its probability."""
        design = self.design
        values = standardised(design, theta)
        moves = values.falls
        if design.has_shape:
            shape = off_zero(design.split(theta)[2])
            drift = self.density(values.z, shape).drift
            moves = [*moves, -drift * (1 + shape[:, None] * values.z)]
        return np.stack([move / values.precision for move in moves], axis=1)

    def canonical(self, theta: Array, directions: Array, stencil: Stencil) -> tuple[Array, Array]:
        design = self.design
        values = standardised(design, theta)
        rho = self.density(values.z, off_zero(design.split(theta)[2]))
        changes: list[Array] = [-rho.by_zz * fall for fall in values.falls]
        for place, column in enumerate(design.scale_columns, start=len(design.loc_columns)):
            changes[place] -= rho.by_z * design.x[:, column]
        if design.has_shape:
            changes.append(rho.by_zs)
        along = directions * values.precision[:, None]
        jacobian = np.vecdot(along[:, :, None], np.stack(changes, axis=1)[:, None])
        return np.vecdot(along, rho.by_z[:, None]), jacobian


def off_zero(shape: Array) -> Array:
    """The derivatives are 0/0 at shape 0, so they are taken just beside it."""
    return np.where(np.abs(shape) < _SMALLEST_SHAPE, np.copysign(_SMALLEST_SHAPE, shape), shape)


def standardised(design: Design, theta: Array) -> Standardised:
    locs, scales, _ = design.split(theta)
    loc_x = [design.x[:, column] for column in design.loc_columns]
    scale_x = [design.x[:, column] for column in design.scale_columns[1:]]
    precision = central = np.exp(-scales[0])[:, None]
    if scale_x:
        precision = _combination(-scales[1:], scale_x)
        np.exp(precision, out=precision)
        precision *= central
    if design.terms.loc_scale:
        # The value is scaled about its true zero, before the location is taken off.
        zero, flat = (design.shift / design.factor)[:, None], loc_x[0] * central
        z: Array = design.y + zero
        z *= precision
        slopes = [z * x for x in scale_x]
        z -= (zero + locs[0, :, None]) * central
        z *= loc_x[0]
        return Standardised(z, [flat, z, *slopes], precision)
    z = _combination(-locs, loc_x) if loc_x else np.zeros_like(design.y)
    z += design.y
    z *= precision
    falls = [*(x * precision for x in loc_x), z, *(z * x for x in scale_x)]
    return Standardised(z, falls, precision)


def _combination(coefficients: Array, columns: list[Array]) -> Array:
    total = coefficients[0, :, None] * columns[0]
    for coefficient, column in zip(coefficients[1:], columns[1:], strict=True):
        total += coefficient[:, None] * column
    return total


def _density(design: Design, z: Array, shape: Array) -> Density:
    """An absent value has z = 0, where only its e⁻ʸ = 1 would count."""
    absent = z.shape[1] - design.n
    if not design.has_shape:
        e = np.exp(-z)
        return Density(_sum(z) + _sum(e) - absent, 1 - e, e, z, absent, absent, z)
    return shaped_density(z, shape, absent, design.maxima)


def shaped_density(z: Array, shape: Array, absent: Array, maxima: bool = True) -> Density:
    """Of a GEV or a generalised Pareto, whose shape is `off_zero`, with `absent` values at 0."""
    xi, inverse = shape[:, None], 1 / shape[:, None]
    y_z, y = stretched(z, shape)
    y *= inverse
    np.reciprocal(y_z, out=y_z)
    ratio = z * y_z
    y_s = ratio - y
    y_s *= inverse
    sum_y = _sum(y)
    # From here on, an array that is done with is written over: that keeps the work in the cache.
    e = np.exp(np.negative(y, out=y), out=y) if maxima else np.zeros_like(y)
    total = (1 + shape) * sum_y + (_sum(e) - absent if maxima else 0)
    by_y, by_zs = 1 + xi - e, e * y_s
    through_y = np.vecdot(by_y, y_s)
    total_ss = 2 * _sum(y_s) + np.vecdot(by_zs, y_s) - 2 * through_y / shape
    spare = by_y * ratio
    total_ss -= np.vecdot(spare, ratio) / shape
    by_zs -= spare
    by_zs += 1
    by_zs *= y_z
    by_zz = np.subtract(e, np.multiply(xi, by_y, out=spare), out=e)
    by_zz *= y_z
    by_zz *= y_z
    by_z = np.multiply(by_y, y_z, out=by_y)
    return Density(total, by_z, by_zz, by_zs, sum_y + through_y, total_ss, y_s)


def _add_curvature(
    design: Design, hessian: Array, gradient: Array, falls: list[Array], by_z: Array
) -> None:
    """Add to the lower triangle what comes of z being curved in the coefficients of the scale."""
    first = len(design.loc_columns)
    hessian[first, :first] -= gradient[:first]
    hessian[first : len(falls), first] -= gradient[first : len(falls)]
    for i, column in enumerate(design.scale_columns[1:], start=first + 1):
        weighted = by_z * design.x[:, column]
        for j in [*range(0 if design.terms.loc_scale else first), *range(first + 1, i + 1)]:
            hessian[i, j] += np.vecdot(weighted, falls[j])


def _sum(terms: Array) -> Array:
    total: Array = np.einsum("si->s", terms)
    return total
