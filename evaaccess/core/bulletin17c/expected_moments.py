"""The expected moments algorithm (Cohn, Lane and Baier 1997)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Mask
from evaaccess.core.bulletin17c.partial_moments import conditional_moments
from evaaccess.core.censoring.years import Tally
from evaaccess.core.rows import Rows

LOWEST_SKEW = -1.41

_PLAIN_STEPS, _MOST_STEPS = 3, 400
_NUDGE, _TOLERANCE, _LONGEST_STEP = 1e-6, 1e-10, 0.25


@dataclass(frozen=True)
class MomentEquations(Rows):
    """A batch of records, reduced to what the iteration needs."""

    n: Array
    exact: Array
    """The number of exact peaks. Only they are corrected for bias."""
    centre: Array
    squares: Array
    cubes: Array
    """The exact peaks' mean, and their sums of powers about it."""
    intervals: Tally
    regional_skew: Array
    regional_share: Array
    """The weight of the regional skew, from 0 to 1."""

    @classmethod
    def of(cls, lower: Array, upper: Array) -> MomentEquations:
        """From the bounds of each year's logarithm, with no regional skew."""
        exact = lower == upper
        count = exact.sum(axis=1).astype(float)
        centre = np.where(exact, lower, 0).sum(axis=1) / count
        apart = np.where(exact, lower - centre[:, None], 0)
        squares, cubes = np.vecdot(apart, apart), np.vecdot(apart, apart * apart)
        intervals, none = Tally.of(lower, upper, lower < upper), np.zeros(len(lower))
        n = count + intervals.count.sum(axis=1)
        return cls(n, count, centre, squares, cubes, intervals, none, none)

    def start(self) -> Array:
        return np.array([self.centre, self.squares / (self.exact - 1), np.zeros_like(self.n)])

    def step(self, theta: Array) -> Array:
        """The record's moments, with each interval replaced by its expectations under θ."""
        mean, sd, j, spans = theta[0], np.sqrt(theta[1]), self.exact, self.intervals
        low, high = ((end - mean[..., None]) / sd[..., None] for end in (spans.lower, spans.upper))
        z1, z2, z3 = np.vecdot(conditional_moments(low, high, theta[2][..., None]), spans.count)
        censored = self.n - j
        new_mean = (j * self.centre + censored * mean + sd * z1) / self.n
        a, b = self.centre - new_mean, (mean - new_mean) / sd
        second = j / (j - 1) * (self.squares + j * a * a)
        third = j * j / ((j - 1) * (j - 2)) * (self.cubes + 3 * a * self.squares + j * a**3)
        variance = (second + sd**2 * (z2 + 2 * b * z1 + censored * b * b)) / self.n
        third = third + sd**3 * (z3 + 3 * b * z2 + 3 * b * b * z1 + censored * b**3)
        skew = third / (self.n * variance**1.5)
        skew += self.regional_share * (self.regional_skew - skew)
        return np.array([new_mean, variance, np.maximum(skew, LOWEST_SKEW)])


def fixed_point(equations: MomentEquations) -> tuple[Array, Mask]:
    """The θ that a step leaves unchanged, and whether it was found.

    Plain iteration can take 700 steps. Pseudo-transient continuation (Kelley and Keyes 1998)
    follows the same path in implicit strides, which lengthen until they are Newton's.
    """
    theta = equations.start()
    for _ in range(_PLAIN_STEPS):
        theta = equations.step(theta)
    count = theta.shape[1]
    rows, found = np.arange(count), np.zeros(count, dtype=bool)
    stride, last = np.full(count, 2.0), np.zeros((count, 3))
    for _ in range(_MOST_STEPS):
        part, here = equations if len(rows) == count else equations.take(rows), theta[:, rows]
        unit = np.array([np.sqrt(here[1]), 2 * here[1], np.ones(len(rows))])
        trials = here[:, None] + _NUDGE * np.eye(3, 4, 1)[..., None] * unit[:, None]
        moves = ((part.step(trials) - trials) / unit[:, None]).transpose(2, 0, 1)
        move, size = moves[..., 0], np.abs(moves[..., 0]).max(axis=1)
        found[rows] = size < _TOLERANCE
        going = (size >= _TOLERANCE) & np.isfinite(moves).all(axis=(1, 2))
        rows, moves, move, unit = rows[going], moves[going], move[going], unit[:, going]
        if not len(rows):
            break
        # A move that turns back without shrinking has overshot, as it may across a kink.
        overshot = np.vecdot(move, last[rows]) < -0.5 * np.vecdot(last[rows], last[rows])
        stride[rows] = np.where(overshot, np.minimum(stride[rows], 64) / 8, 3 * stride[rows])
        jacobian = (moves[..., 1:] - move[..., None]) / _NUDGE
        # Where the iteration speeds up, a long implicit stride would go against it.
        growth = np.linalg.eigvals(jacobian).real.max(axis=1)
        stride[rows] = np.minimum(stride[rows], 0.5 / growth.clip(1e-7))
        matrix = np.eye(3) / stride[rows, None, None] - jacobian
        step = np.linalg.solve(matrix, move[..., None])[..., 0].T
        step *= np.minimum(1, _LONGEST_STEP / np.abs(step).max(axis=0))
        theta[:, rows] += step * unit
        theta[2], last[rows] = np.maximum(theta[2], LOWEST_SKEW), move
    return theta, found
