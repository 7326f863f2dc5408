"""The rounding in a frequency table, and how a fit allows for it.

Each value stands for a class about it. A class's observations are spread over it as the fitted law
would have them, and the fit is repeated until it settles. For maximum likelihood that is the EM
algorithm for grouped data. Any other estimator that is consistent stays so.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.law import Law
from evaaccess.core.order_statistics.ties import tied_ranks
from evaaccess.core.recipe import Recipe
from evaaccess.core.sample import Sample
from evaaccess.core.status import Status

FEWEST_VALUES = 100
"""In a smaller table the bias of rounding is lost in the sampling error."""
FEWEST_CLASSES = 4
"""Three parameters can match the shares of fewer classes in many ways."""

Estimates = dict[str, NDArray[Any]]

_UNEVENNESS = 0.02
_MOST_PARTS = 256
_SETTLED = 0.005
"""The change in any probability, times √n, at which the fit has settled."""
_MOST_PASSES = 100
_NO_MASS = 1e-12


def classes_of(values: Array, frequencies: Array) -> Sample:
    """The table in ascending order, with one entry for each distinct value."""
    table = Sample.of(values, frequencies)
    assert table.frequencies is not None
    first = np.diff(table.values, axis=1, prepend=np.nan) != 0
    return Sample.of(table.values, first * tied_ranks(table.values, table.frequencies)[1])


def class_width(values: Array, frequencies: Array) -> Array:
    """Each table's rounding step, or NaN where it is too small a table or its classes are uneven.

    Most neighbours must be one step apart, and the rest whole steps, across empty classes.

    >>> class_width(np.array([[2.5, 5, 7.5, 15], [1, 2, 4, 8]]), np.full((2, 4), 50.0))
    array([2.5, nan])
    """
    table = classes_of(values, frequencies)
    with np.errstate(all="ignore"):
        gaps = np.diff(table.values, axis=1, append=np.nan)
        steps = np.round(gaps / np.fmin.reduce(gaps, axis=1)[:, None])
        width = (table.largest - table.smallest) / np.nansum(steps, axis=1)
        uneven = (np.abs(gaps / width[:, None] - steps) > _UNEVENNESS).any(axis=1)
    adjacent = 2 * (steps == 1).sum(axis=1) >= table.n - 1
    enough = (table.size >= FEWEST_VALUES) & (table.n >= FEWEST_CLASSES)
    return np.where(enough & adjacent & ~uneven & np.isfinite(width), width, np.nan)


def class_log_density(law: Law, values: Array, width: Array) -> Array:
    """The logarithm of the mean density over each value's class."""
    low, high = values - width[:, None] / 2, values + width[:, None] / 2
    below = law.cdf(low)
    share = np.where(below < 0.5, law.cdf(high) - below, law.sf(low) - law.sf(high))
    return np.log(share / width[:, None])


def allow_for_rounding(
    recipe: Recipe,
    found: Estimates,
    table: Sample,
    width: Array,
    refit: Callable[[Integers, Array, Array], Estimates],
) -> None:
    """Correct the parameters and "status" in `found`, which are of the values as they stand.

    `refit` takes some of the rows, with new values and frequencies for them.
    """
    names = [name for name in found if name != "status"]
    rows = np.flatnonzero((found["status"] <= Status.SUSPECT) & ~np.isnan(width))

    def law(rows: Integers) -> Law:
        return Law(recipe, {name: found[name][rows, None] for name in names}, np.array(np.nan))

    for _ in range(_MOST_PASSES):
        if not len(rows):
            break
        part, before = table.take(rows), law(rows)
        again = refit(rows, *_spread(before, part, width[rows]))
        for name in names:
            found[name][rows] = again[name]
        found["status"][rows] = np.where(
            again["status"] <= Status.SUSPECT, again["status"], Status.NO_SOLUTION
        )
        edges = part.values + width[rows, None] / 2
        change = np.fmax.reduce(np.abs(law(rows).cdf(edges) - before.cdf(edges)), axis=1)
        rows = rows[change * np.sqrt(part.size) > _SETTLED]


def _spread(law: Law, table: Sample, width: Array) -> tuple[Array, Array]:
    """A finer table: each class in parts of nearly equal count, each at its median under the law.

    An estimator that works from a class's median rank gets the class in one part.
    """
    assert table.frequencies is not None
    parts = np.minimum(table.frequencies, 1 if law.recipe.estimator.grouped else _MOST_PARTS)
    total, repeats = parts.sum(axis=1), parts.astype(int).ravel()
    used = np.arange(int(total.max())) < total[:, None]

    def each_part(of_class: Array) -> Array:
        laid = np.full(used.shape, np.nan)
        laid[used] = np.repeat(of_class.ravel(), repeats)
        return laid

    centre, count, among = map(each_part, (table.values, table.frequencies, parts))
    index = np.arange(used.shape[1]) - each_part(np.cumsum(parts, axis=1) - parts)
    start, end = (np.floor(count * place / among) for place in (index, index + 1))
    share = (start + end) / (2 * count)
    low, high = (each_part(law.cdf(table.values + side * width[:, None])) for side in (-0.5, 0.5))
    values = law.quantile(low + share * (high - low))
    # The law says nothing of a class beyond its range.
    values = np.where(high - low > _NO_MASS, values, centre + (share - 0.5) * width[:, None])
    # Calms are often more than the law gives, as an anemometer stalls: they stay out of the line.
    calm = (centre == 0) & law.recipe.family.positive
    return np.where(calm, 0, values), np.where(used, end - start, 0)
