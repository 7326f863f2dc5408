"""Calibrated intervals: each sample's bounds, read from the tables for its size and shape."""

import numpy as np
from scipy.special import gammaincinv

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.calibration import (
    LOGITS,
    CalibrationTable,
    OffsetScale,
    table_for,
    table_sizes,
)
from evaaccess.core.intervals.estimands import Bounds, Estimand, Levels, Periods, Progress, tracked
from evaaccess.core.intervals.request import Request
from evaaccess.core.intervals.standard_form import StandardForm

_BLOCK = 30_000


def calibrated(estimand: Estimand, request: Request, progress: Progress) -> Bounds:
    fitted = estimand.fitted
    form = StandardForm.of(fitted.recipe)
    assert form is not None
    # Taking the samples in order of size finishes with each table before the next is built.
    order = np.argsort(fitted.n, kind="stable")
    found = np.empty((3, *estimand.shape))
    for block in tracked(len(order), _BLOCK // estimand.shape[1], progress):
        rows = order[block]
        part = estimand.take(rows)
        if isinstance(part, Periods):
            found[:, rows] = _period_bounds(part, form, request)
        elif isinstance(part, Levels):
            found[:, rows] = _level_bounds(part, form, request)
        else:
            found[:, rows] = _parameter_bounds(part.fitted, form, request)
    return Bounds(lower=found[0], upper=found[1], failed=np.round(found[2]))


def _level_bounds(estimand: Levels, form: StandardForm, request: Request) -> Array:
    fitted, exceedance = estimand.fitted, estimand.exceedance
    recipe, scale = fitted.recipe, OffsetScale(form, fitted.recipe.peaks)
    upper_tail = recipe.flipped or not recipe.lower_tail
    logit = (np.log1p(-exceedance) - np.log(exceedance)) * (1 if upper_tail else -1)
    slot = np.interp(np.nan_to_num(logit), LOGITS, np.arange(len(LOGITS)))
    found = _offsets(fitted, form, slot, request)
    params = fitted.law.params
    centre, spread = form.anchors(params)
    estimate = (form.family.isf if upper_tail else form.family.quantile)(exceedance, **params)
    standard = scale.level(scale.of_level((estimate - centre) / spread) + found[:2])
    bounds = recipe.backward(form.working(centre + spread * standard), fitted.threshold[:, None])
    found[:2] = bounds[::-1] if recipe.flipped else bounds
    return found


def _period_bounds(estimand: Periods, form: StandardForm, request: Request) -> Array:
    found = estimand.where_bounds_cross(lambda levels: _level_bounds(levels, form, request))
    fitted = estimand.fitted
    if fitted.recipe.peaks:
        # No level lies short of the threshold, so there the crossing misses the rate's own error.
        n, exceedance = fitted.n[:, None], fitted.exceedance(estimand.argument)
        for side, probability, wider in (0, 1 - request.tail, np.fmin), (1, request.tail, np.fmax):
            rate_ratio = gammaincinv(n + 0.5, probability) / n
            period = fitted.recurrence.period(exceedance * rate_ratio, estimand.annual)
            found[side] = wider(found[side], period)
    return found


def _parameter_bounds(fitted: Fitted, form: StandardForm, request: Request) -> Array:
    family, scale = form.family, OffsetScale(form, fitted.recipe.peaks)
    slot = np.tile(len(LOGITS) + np.arange(len(family.parameters), dtype=float), (len(fitted), 1))
    found = _offsets(fitted, form, slot, request)
    centre, spread = form.anchors(fitted.params)
    standard = family.rescale(fitted.params, -centre / spread, 1 / spread)
    for column, name in enumerate(family.parameters):
        scaled = scale.of_parameter(name, standard[name]) + found[:2, :, column]
        standard[name] = scale.parameter(name, scaled)
    bounds = fitted.recipe.signed(family.rescale(standard, centre, spread))
    found[:2] = np.sort(np.stack([bounds[name] for name in family.parameters], axis=-1), axis=0)
    return found


def _offsets(fitted: Fitted, form: StandardForm, slot: Array, request: Request) -> Array:
    """(3, samples, k), from the table for each sample's size, or the two either side of it.

    Offsets shrink as 1/√n, and what is left of their change is nearly linear in 1/√n.
    """
    sizes = table_sizes(fitted.recipe, form)
    n = np.minimum(fitted.n, sizes[-1])
    position = form.position(fitted.params)
    place = np.interp(-1 / np.sqrt(n), -1 / np.sqrt(sizes), np.arange(len(sizes)))
    found = np.zeros((3, *slot.shape))
    for index in range(int(place.min()), int(np.ceil(place.max())) + 1):
        rows = np.flatnonzero(np.abs(place - index) < 1)
        if len(rows):
            table = table_for(fitted.recipe, form, int(sizes[index]), request)
            part = _read(table, position[rows] * table.rows_a_node, slot[rows], request.tail)
            part[:2] *= np.sqrt(sizes[index] / n[rows, None])
            found[:, rows] += (1 - np.abs(place[rows, None] - index)) * part
    beyond = fitted.n > n
    found[:2, beyond] = _extrapolated(found[:2, beyond], (n / fitted.n)[beyond, None])
    return found


def _extrapolated(offsets: Array, size_ratio: Array) -> Array:
    """Past the largest table, the width shrinks as 1/√n, and the lopsidedness as 1/n."""
    middle = offsets.mean(axis=0)
    shrunk: Array = middle * size_ratio + (offsets - middle) * np.sqrt(size_ratio)
    return shrunk


def _read(table: CalibrationTable, row: Array, slot: Array, tail: float) -> Array:
    """Interpolate between rows and between slots. Only the entries used are worked out."""
    first = int(np.floor(row.min()))
    corners = [
        (rows * table.slots + slots, row_weight * slot_weight)
        for rows, row_weight in _neighbours(row[:, None], first)
        for slots, slot_weight in _neighbours(slot, 0)
    ]
    used = np.zeros((int(np.ceil(row.max())) - first + 1, table.slots), dtype=bool)
    for entry, _ in corners:
        used.ravel()[entry] = True
    entries = np.zeros((3, *used.shape))
    for index in np.flatnonzero(used.any(axis=1)).tolist():
        slots = np.flatnonzero(used[index])
        entries[:, index, slots] = table.offsets(first + index, slots, tail)
    flat = entries.reshape(3, -1)
    parts = (flat.take(entry, axis=1) * weight for entry, weight in corners)
    return sum(parts, np.zeros(1))


def _neighbours(place: Array, first: int) -> list[tuple[Integers, Array]]:
    below = np.floor(place)
    share, index = place - below, below.astype(np.intp) - first
    return [(index, 1 - share), (index + (share > 0), share)]
