"""Bracketed roots of one equation a sample."""

from collections.abc import Callable

import numpy as np

from evaaccess.core.arrays import Array, Integers

_MOST_STEPS = 100


def find_root(
    equation: Callable[[Array, Integers], Array],
    low: Array,
    high: Array,
    tolerance: float = 1e-13,
    at_ends: tuple[Array, Array] | None = None,
) -> Array:
    """Solve `equation(x, rows) = 0` between `low` and `high`; NaN where the sign does not change.

    Chandrupatla's (1997) method. `rows` numbers the samples that are still being solved.
    `at_ends` are the equation's values at `low` and `high`, if they are known already.
    """
    rows = np.arange(len(low))
    root = np.full(len(low), np.nan)
    a, b = np.array(low, dtype=float), np.array(high, dtype=float)
    fa, fb = at_ends or (equation(a, rows), equation(b, rows))
    going = np.sign(fa) * np.sign(fb) <= 0
    fraction = np.full(len(low), 0.5)
    for _ in range(_MOST_STEPS):
        if not going.any():
            break
        rows = rows[going]
        a, b, fa, fb, fraction = (item[going] for item in (a, b, fa, fb, fraction))
        x = a + fraction * (b - a)
        fx = equation(x, rows)
        same_side = np.sign(fx) == np.sign(fa)
        c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
        b, fb = np.where(same_side, b, a), np.where(same_side, fb, fa)
        a, fa = x, fx
        best = np.where(np.abs(fa) < np.abs(fb), a, b)
        root[rows] = np.where(np.isnan(fx), np.nan, best)
        margin = tolerance * (1 + np.abs(best)) / np.abs(b - a)
        going = (margin < 0.5) & (np.abs(fa) > 0) & (fb != 0)
        fraction = np.clip(_next_fraction(a, b, c, fa, fb, fc), margin, 1 - margin)
    return root


def invert(function: Callable[[Array], Array], target: Array, low: float, high: float) -> Array:
    """The x between `low` and `high` at which a monotone `function` equals each `target`."""
    return find_root(
        lambda x, rows: function(x) - target[rows],
        np.full(len(target), low),
        np.full(len(target), high),
    )


def _next_fraction(a: Array, b: Array, c: Array, fa: Array, fb: Array, fc: Array) -> Array:
    """How far from a to b: by inverse quadratic interpolation where that is safe, else half."""
    xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
    safe = (phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi)
    guess = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
    return np.where(safe, guess, 0.5)
