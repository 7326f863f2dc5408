"""Parameter draws for an ordinary fit: the laws that would have given its estimate.

They are those behind the calibrated interval, from `intervals/inversion.py`.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.calibration import table_for, table_sizes
from evaaccess.core.intervals.request import Request
from evaaccess.core.intervals.standard_form import StandardForm
from evaaccess.core.predictive.draws import USUAL_COUNT, Draws, systematic_picks
from evaaccess.core.status import Status

_ROWS_A_NODE = 8


def fiducial_draws(fitted: Fitted, count: int = USUAL_COUNT, seed: int = 0) -> Draws:
    """Equally weighted. NaN for a sample that has no fit."""
    found = {name: np.full((len(fitted), count), np.nan) for name in (*fitted.params, "rate")}
    for rows, part, form in by_estimator(fitted):
        centre, spread, position, found["rate"][rows] = _standard_draws(part, form, count, seed)
        fitted_centre, fitted_spread = form.anchors(part.law.params)
        law = form.law(fitted_centre + fitted_spread * centre, fitted_spread * spread, position)
        for name, value in law.items():
            found[name][rows] = value
    rate_ratio = found.pop("rate")
    return Draws.of(fitted, found, rate_ratio=rate_ratio if fitted.recipe.peaks else 1.0)


def by_estimator(fitted: Fitted) -> Iterator[tuple[Integers, Fitted, StandardForm]]:
    """The samples that the first choice of method fitted, and those left to the fallback."""
    bare = replace(fitted, values=np.empty((len(fitted), 0)), frequencies=None)
    first, second = fitted.status < Status.FALLBACK, fitted.status == Status.FALLBACK
    for chosen, recipe in (first, fitted.recipe), (second, fitted.recipe.second_choice()):
        if chosen.any():
            form = StandardForm.of(recipe)
            assert form is not None
            part = bare if chosen.all() else bare.take(chosen)
            yield np.flatnonzero(chosen), replace(part, recipe=recipe), form


def _standard_draws(fitted: Fitted, form: StandardForm, count: int, seed: int) -> Array:
    """(4, samples, count): centre, spread, position and rate, for fits of centre 0 and spread 1.

    Each sample takes the errors of the nearest tabulated size and shape, which shrink as 1/√n.
    """
    sizes, position = table_sizes(fitted.recipe, form), form.position(fitted.params)
    size = sizes[np.abs(np.log(fitted.n[:, None] / sizes)).argmin(axis=1)]
    row = np.round(position * _ROWS_A_NODE)
    more = 1 << (2 * count - 1).bit_length() if count > USUAL_COUNT else None
    errors = np.empty((4, len(fitted), count))
    for n, index in np.unique([size, row], axis=1).T:
        table = table_for(fitted.recipe, form, int(n), Request(seed=seed, samples=more))
        laws, weights, rate_ratio = table.candidates(index / _ROWS_A_NODE)
        centre, spread = form.anchors(laws.params)
        shape = form.position(laws.params) - index / _ROWS_A_NODE
        error = np.array([centre, np.log(spread), shape, np.log(rate_ratio)])
        usable = np.isfinite(error).all(axis=0)
        picks = systematic_picks((weights * usable)[None], count, seed)
        errors[:, (size == n) & (row == index)] = error[:, picks]
    centre, log_spread, shape, log_rate = errors * np.sqrt(size / fitted.n)[:, None]
    return np.array([centre, np.exp(log_spread), position[:, None] + shape, np.exp(log_rate)])
