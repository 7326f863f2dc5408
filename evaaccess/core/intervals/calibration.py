"""Calibrated bounds in standard units: worked out once, then shared by every sample.

A bound is kept as its offset from the estimate, on a scale where that offset changes slowly with
the estimated shape, the probability and the sample size, so that all three can be interpolated.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.intervals.inversion import Candidates, Inversion
from evaaccess.core.intervals.percentiles import smooth_percentiles
from evaaccess.core.intervals.request import Request, check_room
from evaaccess.core.intervals.standard_form import SCALES, StandardForm
from evaaccess.core.intervals.uniforms import OrderedUniforms
from evaaccess.core.recipe import Recipe

LOGITS = 2 * np.sinh(np.arange(-66, 67) / 10)
"""The quantiles in a table's first slots. The parameters follow them."""

ENDLESS = 1e250
"""Stands for infinity, which would turn to NaN in an interpolation."""

_SETTLED = 0.01
_MOST_ROWS = 1000
_MOST_BYTES = 200_000_000


@dataclass(frozen=True)
class OffsetScale:
    """The scale of the offsets, for a law with centre 0 and spread 1."""

    form: StandardForm
    peaks: bool

    @property
    def _by_ratio(self) -> bool:
        """A level of peaks can be the origin itself, which has no logarithm."""
        return not (self.form.shifts or self.peaks)

    def of_level(self, level: Array) -> Array:
        return np.log(level) if self._by_ratio else np.arcsinh(level)

    def level(self, scaled: Array) -> Array:
        level = np.exp(scaled) if self._by_ratio else np.sinh(scaled)
        return level if self.form.shifts else np.maximum(level, 0)

    def of_parameter(self, name: str, value: Array) -> Array:
        return np.log(value) if self._is_positive(name) else np.arcsinh(value)

    def parameter(self, name: str, scaled: Array) -> Array:
        return np.exp(scaled) if self._is_positive(name) else np.sinh(scaled)

    def _is_positive(self, name: str) -> bool:
        return name in SCALES or (name == self.form.shape_name and self.form.positive_shape)


class CalibrationTable:
    """One estimator at one sample size: a row an estimated shape, and a slot a quantity."""

    def __init__(self, recipe: Recipe, form: StandardForm, n: int, sets: int, seed: int) -> None:
        self._recipe, self._form, self._scale = recipe, form, OffsetScale(form, recipe.peaks)
        self._uniforms_key = n, sets, seed
        self._draws: Callable[[float], Candidates] | None = None
        self._rate_ratio: Array = np.ones(1)
        self._weights: Array = np.ones(1)
        self._rows: dict[tuple[int, float], Array] = {}
        self._lock = threading.RLock()
        # The estimates of short samples scatter so widely that fine rows would add nothing.
        self.rows_a_node = 8 if n >= 20 else 2 if n < 10 and form.shifts else 4
        self.slots = len(LOGITS) + len(form.family.parameters)
        self.most_bytes = 8 * sets * (n + 120 if form.shape_name else 5)

    def offsets(self, row: int, slots: Integers, tail: float) -> Array:
        """(3, slots): the offsets of the two bounds, and the number of failed draws."""
        with self._lock:
            if len(self._rows) > _MOST_ROWS:
                self._rows.clear()
            if (row, tail) not in self._rows:
                self._rows[row, tail] = np.full((3, self.slots), np.nan)
            known = self._rows[row, tail]
            new = slots[np.isnan(known[2, slots])]
            if len(new):
                known[:, new] = self._work_out(row / self.rows_a_node, new, tail)
            return known[:, slots]

    def candidates(self, position: float) -> tuple[Candidates, Array, Array]:
        """The laws that could have given a fit of this shape, their weights and their rates."""
        with self._lock:
            if self._draws is None:
                self._draws = self._inverted()
            return self._draws(position), self._weights, self._rate_ratio

    def _work_out(self, position: float, slots: Integers, tail: float) -> Array:
        draws = self.candidates(position)[0]
        fit = self._form.law(0.0, 1.0, np.array([position]))
        found = np.empty((3, len(slots)))
        for column, slot in enumerate(slots):
            values = self._settled(slot, draws)
            estimate = self._quantity(slot, fit, np.ones(1))
            bounds = smooth_percentiles(values, self._weights, tail)
            offsets = np.where(bounds == estimate, 0, bounds - estimate)
            found[:, column] = *np.clip(offsets, -ENDLESS, ENDLESS), np.isnan(values).sum()
        return found

    def _inverted(self) -> Callable[[float], Candidates]:
        has_shape = self._form.shape_name is not None
        uniforms = OrderedUniforms.drawn(*self._uniforms_key, favour_short_tails=has_shape)
        self._rate_ratio, self._weights = uniforms.rate_ratio, uniforms.weights
        inversion = Inversion(self._recipe, self._form, uniforms)
        if has_shape:
            return inversion.draws
        # One set of draws serves every sample, and the uniforms need not be kept.
        draws = inversion.draws(0.0)
        return lambda position: draws

    def _settled(self, slot: int, draws: Candidates) -> Array:
        """A draw that was still on the move at the end of the grid is infinite."""
        values = self._quantity(slot, draws.params, self._rate_ratio)
        last = values[draws.stranded]
        change = last - self._quantity(slot, draws.before, self._rate_ratio[draws.stranded])
        values[draws.stranded] = np.where(np.abs(change) > _SETTLED, change * np.inf, last)
        return values

    def _quantity(self, slot: int, params: Parameters, rate_ratio: Array) -> Array:
        family = self._form.family
        if slot >= len(LOGITS):
            name = family.parameters[slot - len(LOGITS)]
            return self._scale.of_parameter(name, params[name])
        logit = LOGITS[slot]
        if self._recipe.peaks:
            level = family.isf(np.minimum(expit(-logit) / rate_ratio, 1), **params)
        else:
            level = (family.isf if logit > 0 else family.quantile)(expit(-abs(logit)), **params)
        return self._scale.of_level(level)


_tables: OrderedDict[tuple[Recipe, int, int, int], CalibrationTable] = OrderedDict()
_tables_lock = threading.Lock()


def table_sizes(recipe: Recipe, form: StandardForm) -> Integers:
    """The sample sizes that have tables. They are fixed, so that no batch can affect them."""
    if not form.shape_name:
        # No table may be shorter than Lieblein's subgroup, and no sample is.
        return np.unique([*range(1, 101), 200, 500, *recipe.settings.values()])
    short = [*range(1, 7), 8, 10, 14] if form.shifts else [*range(1, 11), 12, 15]
    return np.array([*short, 20, 30, 50, 100, 200, 500])


def table_for(recipe: Recipe, form: StandardForm, n: int, request: Request) -> CalibrationTable:
    """The shared table. Those unused for longest make way for it."""
    plain = Recipe(form.family.name, recipe.method, options=tuple(recipe.settings.items()))
    sets = request.samples or _usual_sets(form, n, request.draws)
    if request.samples:
        check_room(sets, 2 * n + (120 if form.shape_name else 10), "a sample of this size")
    key = replace(plain, peaks=recipe.peaks), n, sets, request.seed
    with _tables_lock:
        if key not in _tables:
            _tables[key] = CalibrationTable(key[0], form, n, sets, request.seed)
        _tables.move_to_end(key)
        while len(_tables) > 2 and sum(t.most_bytes for t in _tables.values()) > _MOST_BYTES:
            _tables.popitem(last=False)
        return _tables[key]


def _usual_sets(form: StandardForm, n: int, draws: int) -> int:
    if not form.shape_name:  # There is one node to fit in place of a dozen.
        return 2 * draws
    if form.shifts and n < 10:  # Slow to fit, and they say little however well they are drawn.
        return draws // 4
    # The commonest records are short enough for a heavy tail's upper bound to be sensitive.
    return 2 * draws if form.shifts and 20 <= n <= 30 else draws


def forget_tables() -> None:
    with _tables_lock:
        _tables.clear()
