"""The risk of a design life, averaged over the draws, and the level that has a given risk.

The years of one life share the unknown parameters, so it is the life's risk that is averaged, and
not each year's. The result is stated as the steady hazard that would give the same risk.
"""

from collections.abc import Callable

import numpy as np

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.predictive.draws import Hazards
from evaaccess.core.solvers.roots import find_root

_REACHES = (0.5, 2, 6, 20, 60)
"""Of a search, in the arcsinh of typical steps. A level beyond 10²⁶ of them is unbounded."""
_LARGEST_LOG = 700.0


def mean_hazard(hazards: Hazards, value: Array, years: Array) -> Array:
    """Of each sample's value over its life. A life of 0 years gives the mean rate."""
    weights = hazards.weights
    each = np.where(weights == 0, 0, hazards.hazard(value))
    if not years.any():
        rate: Array = np.vecdot(weights, each)
        return rate
    total = each * years[:, None]
    risk = -np.vecdot(weights, np.expm1(-total))
    found: Array = -np.log1p(-risk)
    likely = np.flatnonzero(risk > 0.99)  # There it is the chance of none that has the digits.
    found[likely] = -np.log(np.vecdot(weights[likely], np.exp(-total[likely])))
    return np.where(years > 0, found / years, np.vecdot(weights, each))


def level_at(hazards: Hazards, hazard: Array, years: Array) -> Array:
    """The inverse of `mean_hazard`. Infinite where no level is that rare, or that frequent."""
    centre, unit = hazards.anchors()

    def hazard_at(place: Array, rows: Integers) -> Array:
        part = hazards if len(rows) == len(hazard) else hazards.take(rows)
        return mean_hazard(part, centre[rows] + unit[rows] * np.sinh(place), years[rows])

    start = np.arcsinh(-np.log(hazard) / 3)
    level: Array = centre + unit * np.sinh(place_of(hazard_at, hazard, start))
    return level


def place_of(
    hazard_at: Callable[[Array, Integers], Array],
    hazard: Array,
    start: Array,
    tolerance: float = 1e-8,
) -> Array:
    """Where a falling `hazard_at(place, rows)` meets each hazard, by a search out from `start`."""

    def excess(place: Array, rows: Integers) -> Array:
        ratio = np.log(hazard_at(place, rows) / hazard[rows])
        tamed: Array = np.arcsinh(np.clip(ratio, -_LARGEST_LOG, _LARGEST_LOG))
        return tamed

    rows = np.arange(len(start))
    far, at_far = start.copy(), excess(start, rows)
    near, at_near, side = far.copy(), at_far.copy(), np.where(at_far > 0, 1.0, -1.0)
    for reach in _REACHES:
        near[rows], at_near[rows] = far[rows], at_far[rows]
        far[rows] = start[rows] + side[rows] * reach
        at_far[rows] = excess(far[rows], rows)
        rows = rows[at_far[rows] * side[rows] > 0]
        if not len(rows):
            break
    found = find_root(excess, near, far, tolerance, (at_near, at_far))
    found[rows] = side[rows] * np.inf
    return found
