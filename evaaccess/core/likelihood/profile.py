"""Profile likelihood bounds, plain or with Barndorff-Nielsen's r* for small samples.

A bound is the extreme of a quantity over the parameters whose deviance is within a limit. It is
found by the exponential method of multipliers: minimise an exponential penalty on the deviance
less a multiple of the quantity, then update the multiplier. Each minimum is a point of the
profile, no model needs a new parameterisation, and no step can leave the range of the law.
Most bounds need none of this, and `lagrange` finds them first.
"""

from __future__ import annotations

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.likelihood.differences import Derivatives
from evaaccess.core.likelihood.interface import HIGHEST_SHAPE, Quantity
from evaaccess.core.likelihood.lagrange import regular_bound
from evaaccess.core.likelihood.modified_root import TangentModel, corrected
from evaaccess.core.likelihood.optimum import BARRIER_SHAPE, Optimum
from evaaccess.core.solvers.newton import minimise

_TOLERANCES = (1e-6,) * 25 + (1e-4,) * 10 + (1e-2,) * 10
"""Round by round, on the root of the deviance. Only a ratio near 0/0 needs the later ones."""
_CORRECTED_ROUNDS = 18
"""Where the likelihood is not regular, r* is erratic: so in the end it is held."""
_STEEPNESS = 2.0
"""Of the penalty. It rises for a search that still overshoots in the late rounds."""
_OVERSHOOT = 0.12


def profile_bound(
    optimum: Optimum, quantity: Quantity, side: Array, radius: Array, tangent: TangentModel | None
) -> Array:
    """Each row's lower (`side` −1) or upper (+1) bound; NaN where the search fails.

    With a `tangent` it is the bound of r*.
    """
    bound = regular_bound(optimum, quantity, side, radius, tangent)
    if len(rest := np.flatnonzero(np.isnan(bound))):
        parts = optimum.take(rest), quantity.take(rest), side[rest], radius[rest]
        bound[rest] = _searched(_Search(*parts, tangent and tangent.take(rest)))
    return bound


def _searched(search: _Search) -> Array:
    rows = np.flatnonzero(np.isnan(search.bound))
    for count in range(len(_TOLERANCES)):
        if not len(rows):
            break
        rows = rows[~search.advance(rows, count)]
    return search.bound


class _Search:
    """The state of every row's search.

    `root` is the root of the deviance at `theta`, and `allowed` the root that is aimed at. The
    `gap` is measured from `target`, which follows the quantity's value, damped by `relaxation`.
    """

    def __init__(
        self,
        optimum: Optimum,
        quantity: Quantity,
        side: Array,
        radius: Array,
        tangent: TangentModel | None,
    ) -> None:
        self.tangent = tangent
        self.optimum, self.quantity, self.side, self.radius = optimum, quantity, side, radius
        self.move, self.relaxation = np.zeros(len(side)), np.ones(len(side))
        estimate = quantity.value(optimum.theta)
        self.centre = np.clip(estimate, -quantity.limit, quantity.limit)
        self.target, self.steepness = self.centre.copy(), np.full(len(side), _STEEPNESS)
        slope = optimum.stencil.gradient(lambda at: quantity.gap(at, self.centre), optimum.theta)
        self.se = optimum.standard_error(slope)
        self.root, self.allowed = np.zeros(len(side)), radius.copy()
        self.multiplier = side * radius / self.se
        self.theta = self._first_point(optimum.towards(slope) * self.multiplier)
        unbounded = side * estimate >= quantity.limit
        self.bound = np.select([unbounded, self.se == 0], [side * np.inf, estimate], np.nan)

    def advance(self, rows: Integers, count: int) -> Mask:
        """One minimisation, and the updates that follow from it. Marks the rows that ended."""
        tolerance, late = _TOLERANCES[count], count >= _CORRECTED_ROUNDS
        optimum, quantity = self.optimum.take(rows), self.quantity.take(rows)
        theta, converged = self._minimise(optimum, quantity, rows)
        rise, gradient, hessian = optimum.half_deviance(theta)
        root, side, limit = np.sqrt(2 * rise), self.side[rows], quantity.limit
        # Well beyond the limit lie other local maxima, from which there is no way back.
        kept = root < np.maximum(self.allowed[rows], self.root[rows]) + _OVERSHOOT
        escaped = quantity.escapes(theta)
        kept &= ~escaped | (root <= self.allowed[rows])
        value = quantity.value(theta)
        # A ratio becomes 0/0 only by way of an infinite one.
        reached = np.clip(np.where(np.isnan(value), side * limit, value), -limit, limit)
        move = reached - self.target[rows]
        still = np.abs(move) <= np.sqrt(tolerance) * np.abs(reached - self.centre[rows])
        self._retarget(rows[kept], move[kept])
        target, wanted = self.target[rows], self.allowed[rows]
        _, normal, curvature = optimum.stencil.derivatives(
            lambda at: quantity.gap(at, target), theta
        )
        multiplier = side * optimum.standard_error(gradient) / optimum.standard_error(normal)
        if self.tangent and not late:
            q = self.tangent.take(rows).q(optimum, theta, normal, hessian - multiplier * curvature)
            modified = corrected(self.radius[rows], root, q)
            irregular = np.isnan(modified) | (optimum.likelihood.shape(theta) < BARRIER_SHAPE)
            wanted = np.where(irregular | ~kept, wanted, modified)
        found = kept & converged & still & (np.abs(root - wanted) < tolerance)
        unbounded = (side * reached >= limit) & (root <= wanted + tolerance)
        unbounded = kept & (unbounded | escaped | _runs_away(optimum, theta))
        self.bound[rows] = np.select([unbounded, found], [side * np.inf, value], np.nan)
        self.theta[:, rows[kept]], self.root[rows[kept]] = theta[:, kept], root[kept]
        self.allowed[rows] += self.relaxation[rows] * (wanted - self.allowed[rows])
        multiplier *= self.allowed[rows] / root
        self.multiplier[rows] = np.where(kept, multiplier, self.multiplier[rows] / 2)
        if late:
            self.steepness[rows[~kept]] = np.minimum(2 * self.steepness[rows[~kept]], 64)
        ended: Mask = found | unbounded | ~np.isfinite(self.multiplier[rows])
        return ended

    def _retarget(self, rows: Integers, move: Array) -> None:
        """Follow the value that was reached, with more damping each time that it oscillates."""
        last = self.move[rows]
        swings = (move * last < 0) & (np.abs(move) > np.abs(last) / 2)
        self.relaxation[rows] *= np.where(swings, 0.6, 1)
        self.move[rows] = move
        if np.isfinite(self.quantity.limit):
            side = self.side[rows]
            move = side * np.minimum(side * move, 2 + np.abs(self.target[rows]))
            move *= self.relaxation[rows]
        self.target[rows] += move

    def _first_point(self, step: Array) -> Array:
        """As much of the delta method's step as keeps the deviance near its limit."""
        theta, rows = self.optimum.theta.copy(), np.arange(len(self.side))
        for share in (1, 0.6, 0.3):
            trial = theta[:, rows] + share * step[:, rows]
            rise = self.optimum.take(rows).half_deviance(trial)[0]
            near = rise < self.radius[rows] ** 2 / 2 + 0.5
            theta[:, rows[near]] = trial[:, near]
            rows = rows[~near]
            if not len(rows):
                break
        return theta

    def _minimise(self, optimum: Optimum, quantity: Quantity, rows: Integers) -> tuple[Array, Mask]:
        """The minimum of the penalty less the multiple of the quantity, and whether it is one."""
        target, allowed, se = self.target[rows], self.allowed[rows] ** 2 / 2, self.se[rows]
        # A heavy tail's level grows as fast as the penalty does, so its arcsinh is taken.
        base, start = quantity.gap(optimum.theta, target), self.theta[:, rows]
        multiplier = self.multiplier[rows] * np.hypot(quantity.gap(start, target) - base, se)

        def lost(theta: Array, going: Integers) -> Mask:
            return _runs_away(optimum, theta) | quantity.take(going).escapes(theta)

        def objective(theta: Array, going: Integers) -> Derivatives:
            whole = len(going) == len(rows)
            part, asked = (
                (optimum, quantity) if whole else (optimum.take(going), quantity.take(going))
            )

            def gain(near: Array) -> Array:
                gap = asked.gap(near, target[going])
                gained: Array = multiplier[going] * np.arcsinh((gap - base[going]) / se[going])
                return gained

            rise, gradient, hessian = part.half_deviance(theta)
            gained, slope, curvature = part.stencil.derivatives(gain, theta)
            steepness = self.steepness[rows[going]]
            weight = np.exp(steepness * (rise - allowed[going]))
            steep = hessian + steepness * gradient[:, None] * gradient
            return (
                weight / steepness - gained,
                weight * gradient - slope,
                weight * steep - curvature,
            )

        theta, _, converged = minimise(objective, start, longest_step=0.3, abandon=lost)
        return theta, converged


def _runs_away(optimum: Optimum, theta: Array) -> Mask:
    """Marks shapes on the way to the singularity that the likelihood has at the smallest value."""
    return optimum.likelihood.shape(theta) >= HIGHEST_SHAPE / 2
