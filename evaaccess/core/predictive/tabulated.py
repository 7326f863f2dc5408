"""Predictive levels of ordinary fits, worked out once in standard units and then interpolated.

A table holds the predictive level's offset from the fitted one, on the scale that the calibrated
bounds use. Its axes are the estimated shape, the hazard of one event, and the events in a life.
"""

from __future__ import annotations

import itertools
import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.calibration import (
    ENDLESS,
    CalibrationTable,
    OffsetScale,
    table_for,
    table_sizes,
)
from evaaccess.core.intervals.request import Request
from evaaccess.core.intervals.standard_form import StandardForm
from evaaccess.core.predictive.averaging import mean_hazard, place_of
from evaaccess.core.predictive.draws import Draws
from evaaccess.core.predictive.fiducial import by_estimator
from evaaccess.core.recipe import Recipe
from evaaccess.core.recurrence import Recurrence
from evaaccess.core.solvers.roots import find_root

_ROWS_A_NODE = 2
_SLOTS_A_UNIT = 20
_LIVES_A_DOUBLING = 2
_SHORTEST_LIFE = 2.0**-20
"""In events. So short a life has the risk of the mean rate."""
_HAZARDS = np.array([30.0, 1e-30])
"""Of one event: the range of a table."""
_BLOCK = 30_000
_SOLVED_AT_ONCE = 16
_TOLERANCE = 1e-4
_SETTLED = 0.1

_Entry = tuple[int, int, int]
_known: WeakKeyDictionary[CalibrationTable, dict[tuple[bool, _Entry], float]] = WeakKeyDictionary()
_lock = threading.Lock()


def tabulated_level(fitted: Fitted, hazard: Array, years: Array) -> Array:
    """As `level_at`, for the fiducial draws. The arguments and the result are (samples, k)."""
    found = np.full(hazard.shape, np.nan)
    for rows, table in _blocks(fitted, hazard.shape[1]):
        per_year = table.fitted.per_year[:, None]
        found[rows] = table.level(hazard[rows] / per_year, years[rows] * per_year)
    return found


def tabulated_hazard(fitted: Fitted, value: Array, years: Array) -> Array:
    """The inverse of `tabulated_level`."""
    found = np.full(value.shape, np.nan)
    for rows, table in _blocks(fitted, value.shape[1]):
        per_year = table.fitted.per_year
        for column in range(value.shape[1]):
            life = years[rows, column] * per_year
            found[rows, column] = table.hazard(value[rows, column], life) * per_year
    return found


def _blocks(fitted: Fitted, width: int) -> Iterator[tuple[Integers, _Lookup]]:
    size = max(_BLOCK // max(width, 1), 1)
    for rows, part, form in by_estimator(fitted):
        # Taking the samples in order of size finishes with each table before the next is built.
        order = np.argsort(part.n, kind="stable")
        for start in range(0, len(order), size):
            block = order[start : start + size]
            yield rows[block], _Lookup(part.take(block), form)


@dataclass(frozen=True)
class _Lookup:
    """Some fits by one estimator. Here hazards and lives are counted in events."""

    fitted: Fitted
    form: StandardForm

    def level(self, hazard: Array, life: Array) -> Array:
        fitted, form = self.fitted, self.form
        standard, params = _Standard.of(fitted.recipe, form), fitted.law.params
        centre, spread = form.anchors(params)
        hazard, life = _shared(hazard), _shared(life)
        estimate = standard.scale.of_level((standard.level(params, hazard) - centre) / spread)
        offsets = self._offsets(standard, _slot(hazard), life)
        level = centre + spread * standard.scale.level(estimate + offsets)
        return fitted.recipe.backward(form.working(level), fitted.threshold[:, None])

    def hazard(self, value: Array, life: Array) -> Array:
        recipe = self.fitted.recipe
        _, unit = Draws.of(self.fitted).anchors()

        def excess(slot: Array, rows: Integers) -> Array:
            part = replace(self, fitted=self.fitted.take(rows))
            level = part.level(_hazard(slot)[:, None], life[rows, None])[:, 0]
            gap = np.where(level == value[rows], 0, level - value[rows]) / unit[rows]
            return np.arcsinh(np.clip(gap, -1e30, 1e30))

        commonest, rarest = _slot(_HAZARDS)
        low, high = (np.full(len(value), end) for end in (commonest * (not recipe.peaks), rarest))
        found = _hazard(find_root(excess, low, high, tolerance=1e-11))
        missed = np.flatnonzero(np.isnan(found) & ~np.isnan(value))
        if len(missed):
            always = 1.0 if recipe.peaks else np.inf
            found[missed] = np.where(excess(low[missed], missed) > 0, always, 0)
        return found

    def _offsets(self, standard: _Standard, slot: Array, life: Array) -> Array:
        """From the table for each sample's size, or the two either side of it.

        Offsets shrink as 1/n, and what is left of their change is nearly linear in 1/√n.
        """
        fitted = self.fitted
        sizes = table_sizes(fitted.recipe, self.form)
        place = np.interp(-1 / np.sqrt(fitted.n), -1 / np.sqrt(sizes), np.arange(len(sizes)))
        row = self.form.position(fitted.params)[:, None] * _ROWS_A_NODE
        length = np.log2(np.maximum(life, _SHORTEST_LIFE)) * _LIVES_A_DOUBLING
        found = np.zeros((len(fitted), slot.shape[1]))
        for index in range(int(place.min()), int(np.ceil(place.max())) + 1):
            rows = np.flatnonzero(np.abs(place - index) < 1)
            if len(rows):
                table = table_for(fitted.recipe, self.form, int(sizes[index]), Request())
                share = (1 - np.abs(place[rows] - index)) * sizes[index] / fitted.n[rows]
                places = (each[rows] if len(each) > 1 else each for each in (row, slot, length))
                found[rows] += share[:, None] * standard.read(table, *places)
        return found


@dataclass(frozen=True)
class _Standard:
    """The problem for a fit of centre 0 and spread 1."""

    recipe: Recipe
    scale: OffsetScale

    @classmethod
    def of(cls, recipe: Recipe, form: StandardForm) -> _Standard:
        lower_tail = recipe.lower_tail and not recipe.flipped
        bare = Recipe(form.family.name, recipe.method, lower_tail, recipe.peaks)
        return cls(bare, OffsetScale(form, recipe.peaks))

    def level(self, params: Parameters, hazard: Array) -> Array:
        family = self.recipe.family
        chance = Recurrence(np.ones(1), self.recipe.peaks).exceedance_at_hazard(hazard)
        return (family.quantile if self.recipe.lower_tail else family.isf)(chance, **params)

    def read(self, table: CalibrationTable, *places: Array) -> Array:
        """Interpolate along the three axes. Only the entries used are worked out."""
        first = [math.floor(place.min()) for place in places]
        shape = [math.ceil(place.max()) - low + 1 for place, low in zip(places, first, strict=True)]
        corners = [
            ((row * shape[1] + slot) * shape[2] + length, a * b * c)
            for (row, a), (slot, b), (length, c) in itertools.product(
                *map(_neighbours, places, first)
            )
        ]
        used = np.zeros(shape, dtype=bool)
        for entry, _ in corners:
            used.ravel()[entry] = True
        offsets = np.zeros(shape)
        offsets[used] = self._entries(table, [*map(tuple, (np.argwhere(used) + first).tolist())])
        return sum((offsets.take(entry) * weight for entry, weight in corners), np.zeros(1))

    def _entries(self, table: CalibrationTable, entries: list[_Entry]) -> list[float]:
        side = self.recipe.lower_tail
        with _lock:
            known = _known.setdefault(table, {})
            new = (entry for entry in entries if (side, entry) not in known)
            for row, group in itertools.groupby(new, key=lambda entry: entry[0]):
                wanted = list(group)
                offsets = self._work_out(table, row / _ROWS_A_NODE, np.array(wanted, dtype=float))
                known.update(zip(((side, entry) for entry in wanted), offsets, strict=True))
            return [known[side, entry] for entry in entries]

    def _work_out(self, table: CalibrationTable, position: float, entries: Array) -> Array:
        hazard, life = _hazard(entries[:, 1]), 2 ** (entries[:, 2] / _LIVES_A_DOUBLING)
        fit = self.scale.form.law(0.0, 1.0, np.array([position]))
        estimate = self.scale.of_level(self.level(fit, hazard))
        guess = np.nan_to_num(estimate, posinf=0, neginf=0)
        laws, weights, rate_ratio = table.candidates(position)
        found = self._solved(self._draws(laws.params, weights, rate_ratio), hazard, life, guess)
        if laws.stranded.any():
            # A level that was still on the move with these draws at the grid's end is unbounded.
            earlier = {name: value.copy() for name, value in laws.params.items()}
            for name, value in earlier.items():
                value[laws.stranded] = laws.before[name]
            before = self._solved(self._draws(earlier, weights, rate_ratio), hazard, life, guess)
            found = np.where(np.abs(found - before) > _SETTLED, (found - before) * np.inf, found)
        if self.recipe.peaks and not self.scale.form.shifts:
            found = np.maximum(found, 0)
        return np.clip(np.where(np.isfinite(estimate), found - estimate, 0), -ENDLESS, ENDLESS)

    def _solved(self, draws: Draws, hazard: Array, life: Array, guess: Array) -> Array:
        """The predictive levels, on the scale of the offsets."""
        sign, found = -1 if self.recipe.lower_tail else 1, np.empty(len(hazard))
        for start in range(0, len(hazard), _SOLVED_AT_ONCE):
            some = slice(start, start + _SOLVED_AT_ONCE)

            def hazard_at(place: Array, rows: Integers, lives: Array = life[some]) -> Array:
                every = replace(draws, weights=draws.weights.repeat(len(rows), axis=0))
                return mean_hazard(every, self.scale.level(sign * place), lives[rows])

            found[some] = sign * place_of(hazard_at, hazard[some], sign * guess[some], _TOLERANCE)
        return found

    def _draws(self, laws: Parameters, weights: Array, rate_ratio: Array) -> Draws:
        usable = np.isfinite(list(laws.values())).all(axis=0)
        params = {name: value[None, usable] for name, value in laws.items()}
        per_year = rate_ratio[None, usable] if self.recipe.peaks else np.ones((1, 1))
        shares = weights[None, usable] / weights[usable].sum()
        return Draws(self.recipe, params, np.zeros((1, 1)), per_year, shares)


def _shared(array: Array) -> Array:
    """One row, if all are the same."""
    return array[:1] if (array == array[:1]).all() else array


def _slot(hazard: Array) -> Array:
    within = np.clip(np.nan_to_num(hazard, nan=1), *_HAZARDS[::-1])
    slot: Array = _SLOTS_A_UNIT * np.arcsinh(-np.log(within) / 2)
    return slot


def _hazard(slot: Array) -> Array:
    hazard: Array = np.exp(-2 * np.sinh(slot / _SLOTS_A_UNIT))
    return hazard


def _neighbours(place: Array, first: int) -> list[tuple[Integers, Array]]:
    below = np.floor(place)
    share, index = place - below, below.astype(np.intp) - first
    if not share.any():
        return [(index, 1 - share)]
    return [(index, 1 - share), (index + (share > 0), share)]
