"""Damped Newton minimisation, one problem a sample."""

from collections.abc import Callable

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask

Objective = Callable[[Array, Integers], tuple[Array, Array, Array]]
"""From points (k, m) and the m samples' row numbers: value (m), gradient (k, m), Hessian (k, k, m).

The value is NaN or +inf where a point is not allowed.
"""

_SMALLEST_DAMPING = 1e-7


def minimise(
    objective: Objective,
    start: Array,
    *,
    longest_step: float = 1.0,
    tolerance: float = 1e-9,
    most_steps: int = 80,
    abandon: Callable[[Array, Integers], Mask] | None = None,
) -> tuple[Array, Array, Mask]:
    """Descend from `start` (k, samples). Gives the end, its value, and whether it is a minimum.

    A sample leaves the batch once its Hessian is positive definite and the Newton step promises
    to gain less than `tolerance`. That last step is taken unchecked, which squares the error.
    It also leaves, with no minimum, on reaching a point that `abandon` marks.
    """
    count = start.shape[1]
    end, least, converged = start.astype(float), np.full(count, np.inf), np.zeros(count, dtype=bool)
    rows, point, value = np.arange(count), end.copy(), least.copy()
    step, damping = np.zeros_like(point), np.ones(count)
    for steps_left in reversed(range(most_steps if count else 0)):
        trial = point + damping * step
        trial_value, gradient, hessian = objective(trial, rows)
        direction, definite = descent(gradient, hessian)
        gain = -(direction * gradient).sum(axis=0)
        # Close to the minimum, rounding in the value can hide a true gain.
        better = trial_value <= value + 1e-12 * np.abs(trial_value)
        better &= np.isfinite(trial_value + gain)
        direction *= longest_step / np.abs(direction).max(axis=0, initial=longest_step)
        if better.all():
            point, value, step, damping = trial, trial_value, direction, np.ones(len(rows))
        else:
            point, value = np.where(better, trial, point), np.where(better, trial_value, value)
            step, damping = np.where(better, direction, step), np.where(better, 1, damping / 3)
        lost = better & (abandon(trial, rows) if abandon else False)
        done = better & definite & (gain < tolerance) & ~lost
        ended = done | lost | (damping <= _SMALLEST_DAMPING) | np.isinf(value) | (steps_left == 0)
        if ended.any():
            own = slice(None) if len(rows) == count else rows  # Far faster than indices.
            end[:, own] = np.where(done, point + step, point)
            least[own], converged[own] = value, done
            if ended.all():
                break
            going = np.flatnonzero(~ended)
            rows, value, damping = rows[going], value[going], damping[going]
            point, step = point.take(going, axis=1), step.take(going, axis=1)
    return end, least, converged


def descent(gradient: Array, hessian: Array) -> tuple[Array, Mask]:
    """The Newton step, and whether the Hessian is positive definite.

    Elimination with the pivots made positive, so that the step always points downhill.
    """
    last = len(gradient) - 1
    matrix, step = hessian.copy(), -gradient
    for i in range(last + 1):
        pivot = np.maximum(np.abs(matrix[i, i]), 1e-12)
        step[i] /= pivot
        if i < last:
            row = matrix[i, i + 1 :]
            step[i + 1 :] -= row * step[i]
            ratios = row / pivot
            matrix[i + 1 :, i + 1 :] -= ratios[:, None] * row
            row[:] = ratios  # For the way back.
    for i in range(last, 0, -1):
        step[:i] -= matrix[:i, i] * step[i]
    return step, np.asarray((matrix.diagonal().T > 0).all(axis=0))
