"""An estimator laid out to be checked by eye: Lieblein's section 5, and Harris's Table 2."""

from dataclasses import replace

import numpy as np

from evaaccess.core.arrays import Array
from evaaccess.core.order_statistics import harris
from evaaccess.core.order_statistics.lieblein import LINEAR_METHODS, coefficients
from evaaccess.core.recipe import Recipe
from evaaccess.core.sample import Sample

METHODS = (*LINEAR_METHODS, *harris.TITLES)

_LIEBLEIN = ("value", "ordered", "a", "b", "a_x", "b_x")
_HARRIS = ("value", "ordered", "y", "w", "w_x", "w_y", "w_xy", "w_xx")


def columns(recipe: Recipe) -> tuple[str, ...]:
    if recipe.method not in METHODS:
        raise ValueError(
            f"{recipe.method} has no coefficients to lay out. Use {', '.join(METHODS)}."
        )
    return _LIEBLEIN if recipe.method in LINEAR_METHODS else _HARRIS


def worksheet(recipe: Recipe, values: Array) -> dict[str, Array]:
    """The `columns`, of shape (samples, width + 1). The last entry of each is its sum.

    Under a power, x is the raised value.
    """
    raised = replace(recipe, lower_tail=False).forward(values.astype(float), np.zeros(1))
    given = np.take_along_axis(raised, np.argsort(np.isnan(raised), axis=1, kind="stable"), axis=1)
    sample, names = Sample.of(raised), columns(recipe)
    figures = (_lieblein if recipe.method in LINEAR_METHODS else _harris)(recipe, sample)
    width = sample.values.shape[1]
    body = np.where(sample.present, [given[:, :width], sample.values, *figures], np.nan)
    table = np.full((len(names), len(values), values.shape[1] + 1), np.nan)
    table[..., :width] = body
    table[..., -1] = np.where(sample.n > 0, sample.sum(body), np.nan)
    return dict(zip(names, table, strict=True))


def _harris(recipe: Recipe, sample: Sample) -> list[Array]:
    """The sums are those of his (8.3) and (8.4). For minima, y is minus that of −x."""
    line = harris.Regression("gumbel", recipe.method)
    _, y, w = line.points(sample.negated() if recipe.lower_tail else sample)
    if recipe.lower_tail:
        mirror = np.maximum(sample.n[:, None] - 1 - np.arange(y.shape[1]), 0)
        y, w = -np.take_along_axis(y, mirror, axis=1), np.take_along_axis(w, mirror, axis=1)
    x, w = sample.values, np.where(sample.n[:, None] < recipe.minimum, np.nan, w)
    return [y, w, w * x, w * y, w * x * y, w * x * x]


def _lieblein(recipe: Recipe, sample: Sample) -> list[Array]:
    """The sums of `a_x` and `b_x` are loc and scale."""

    def weights(n: int) -> Array:
        if n < recipe.minimum:
            return np.full((2, n), np.nan)
        a, b = coefficients(n, recipe.method, **recipe.settings)
        return np.stack([a[::-1], -b[::-1]] if recipe.lower_tail else [a, b])

    a, b = sample.by_rank(weights)
    return [a, b, a * sample.values, b * sample.values]
