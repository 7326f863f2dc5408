"""Roots of a table of equations that are cheapest to evaluate all at once."""

from collections.abc import Callable

import numpy as np

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.solvers.roots import find_root


def solve_together(
    equations: Callable[[Array], Array], low: Array, high: Array, tolerance: float
) -> Array:
    """As `find_root`, for arrays of any shape. The entries that are done with are NaN."""

    def some(x: Array, entries: Integers) -> Array:
        table = np.full(low.shape, np.nan)
        table.flat[entries] = x
        return equations(table).ravel()[entries]

    return find_root(some, low.ravel(), high.ravel(), tolerance).reshape(low.shape)
