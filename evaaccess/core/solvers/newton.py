"""Damped Newton minimisation, one problem a sample."""

from collections.abc import Callable

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask, batched, unbatched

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
    end, least = start.copy(), np.full(count, np.inf, start.dtype)
    rows, converged = np.arange(count), np.zeros(count, dtype=bool)
    point, value, step, damping = start, least.copy(), np.zeros_like(start), np.ones_like(least)
    for steps_left in reversed(range(most_steps if count else 0)):
        trial = point + damping * step
        trial_value, gradient, hessian = objective(trial, rows)
        direction, definite = descent(gradient, hessian)
        gain = -(direction * gradient).sum(axis=0)
        # Close to the minimum, rounding in the value can hide a true gain.
        better = trial_value <= value + 1e-12 * np.abs(trial_value)
        better &= np.isfinite(trial_value + gain)
        direction *= longest_step / np.abs(direction).max(axis=0, initial=longest_step)
        lost = better & (abandon(trial, rows) if abandon else False)
        done = better & definite & (gain < tolerance) & ~lost
        ended, shorter = done | lost, better.astype(damping.dtype)
        if len(worse := (~better).nonzero()[0]):
            trial[:, worse], direction[:, worse] = point[:, worse], step[:, worse]
            trial_value[worse], shorter[worse] = value[worse], damping[worse] / 3
            ended |= (shorter <= _SMALLEST_DAMPING) | np.isinf(trial_value)
        point, value, step, damping = trial, trial_value, direction, shorter
        left = len(rows) - np.count_nonzero(ended) if steps_left else 0
        if left < len(rows):
            own = slice(None) if len(rows) == count else rows  # Far faster than indices.
            end[:, own], least[own], converged[own] = point + done * step, value, done
            if not left:
                break
            going = np.flatnonzero(~ended)
            rows, value, damping = rows[going], value[going], damping[going]
            point, step = point.take(going, axis=1), step.take(going, axis=1)
    return end, least, converged


def descent(gradient: Array, hessian: Array) -> tuple[Array, Mask]:
    """The Newton step, and whether the Hessian is positive definite.

    Elimination with the pivots made positive, so that the step always points downhill.
    """
    size, step = len(gradient), list(-unbatched(gradient))
    matrix, definite = [list(row) for row in unbatched(hessian)], np.True_
    for i, row in enumerate(matrix):
        definite = definite & (row[i] > 0)
        pivot = np.maximum(abs(row[i]), 1e-12)
        step[i] /= pivot
        for j in range(i + 1, size):
            step[j] -= row[j] * step[i]
            ratio = row[j] / pivot
            for k in range(j, size):
                matrix[j][k] = matrix[j][k] - ratio * row[k]
            row[j] = ratio  # For the way back.
    for j in reversed(range(size)):
        for i in range(j):
            step[i] -= matrix[i][j] * step[j]
    return batched(step, 1), batched(definite, 0)
