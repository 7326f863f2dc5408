"""Confidence limits, and a predictive law, for the summed hazard of classes that were fitted apart.

A class's hazard at a rare level is known to within a factor of ten or so. The sum of eight such
estimates is carried by the one that came out highest, so percentiles of summed draws lie far too
high: they miss more than half the time. The limits here come from inverting a test instead.

Each class has a confidence curve: its hazard at each normal score of its own draws. Suppose that
every class truly lies at the score t. Then its estimate would fall at t plus a standard normal
error. The limit is the sum at the t that leaves the observed sum just in the tail. No limit is less
than the classes' own limits show.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.predictive import Draws
from evaaccess.core.processes.mixture import Parts
from evaaccess.core.solvers.roots import find_root

_SCORES = np.linspace(-3.5, 3.5, 29)
_TRIALS = 1024
_TOLERANCE = 1e-3
_REACHES = (0.3, 1.2, 4, 20)
"""Of the search for a level, in the arcsinh of typical steps."""
_PREDICTIVE_TRIALS, _HALVINGS = 512, 14
_WELL_KNOWN_HAZARD, _SHARE_POWER = 0.2, 1.25
"""Both were chosen by simulation."""


@dataclass(frozen=True)
class ClassLimits:
    draws: Draws
    """A row for each of `count` classes of each sample, all of one weight."""
    count: int
    tail: float
    seed: int

    def hazard(self, value: Array, upper: bool, rows: Integers) -> Array:
        """The limit for one value of each of these samples."""
        _, curves, observed = _curves(_of_samples(self.draws, rows, self.count), value)
        errors, rank = _errors(self.count, self.seed, _TRIALS), int(self.tail * _TRIALS)

        def excess(score: Array, going: Integers) -> Array:
            sums = _at(curves[going], score[:, None, None] + errors).sum(axis=1)
            edge = np.sort(sums)[:, rank if upper else -1 - rank]
            found: Array = (edge - observed[going]) / (edge + observed[going] + 1e-300)
            return found

        reach = np.full(len(rows), -ndtri(self.tail))
        score, own = find_root(excess, -reach, reach, _TOLERANCE), reach if upper else -reach
        beyond = np.flatnonzero(np.isnan(score))
        score[beyond] = reach[beyond] * np.where(excess(reach[beyond], beyond) < 0, 1, -1)
        found, alone = (_at(curves, each[:, None, None])[..., 0] for each in (score, own))
        limit: Array = np.maximum(found.sum(axis=1), alone.max(axis=1))
        return limit

    def level(self, hazard: Array, estimate: Array, step: Array, outer: bool) -> Array:
        """Where the limit of the hazard meets this one, searched for outwards or inwards."""
        side, rows = 1 if outer else -1, np.flatnonzero(np.isfinite(estimate))

        def excess(place: Array, going: Integers) -> Array:
            at = rows[going]
            limit = self.hazard(estimate[at] + side * step[at] * np.sinh(place), outer, at)
            found: Array = side * np.arcsinh(np.log(limit / hazard[at]).clip(-700, 700))
            return found

        near, far, going = np.zeros(len(rows)), np.zeros(len(rows)), np.arange(len(rows))
        for reach in (0, *_REACHES):
            near[going], far[going] = far[going], reach
            going = going[excess(far[going], going) > 0] if len(going) else going
        place, open_rows = np.zeros(len(rows)), going
        if len(going := np.setdiff1d(np.flatnonzero(far > 0), open_rows)):
            place[going] = find_root(
                lambda x, i: excess(x, going[i]), near[going], far[going], _TOLERANCE / 10
            )
        place[open_rows] = np.inf
        limits = np.full(len(estimate), np.nan)
        limits[rows] = estimate[rows] + side * step[rows] * np.sinh(place)
        return limits


@dataclass(frozen=True)
class ClassHazards:
    """The limits at every level of confidence, as equally likely hazards to average over.

    One score for all classes lets those that hardly count rein in the one that does. So no hazard
    is less than the classes' own, each weighted by how far it leads at a level that is well known.
    """

    draws: Draws
    """A row for each class of each sample, all of one weight."""
    parts: Parts
    leads: Array

    @classmethod
    def of(cls, draws: Draws, parts: Parts) -> Self:
        each = parts.each(parts.level(np.full((len(parts.weights), 1), _WELL_KNOWN_HAZARD))[:, 0])
        return cls(draws, parts, (each / each.sum(axis=1, keepdims=True)) ** _SHARE_POWER)

    @property
    def weights(self) -> Array:
        found: Array = self.draws.weights.reshape(*self.parts.weights.shape, -1).mean(axis=1)
        return found

    def hazard(self, value: Array) -> Array:
        own, curves, observed = _curves(self.draws, value)
        errors = _errors(own.shape[1], 0, _PREDICTIVE_TRIALS)
        score = np.zeros((len(value), 1, _PREDICTIVE_TRIALS))
        for step in _SCORES[-1] / 2 ** np.arange(1, _HALVINGS):
            sums = _at(curves, score + errors).sum(axis=1, keepdims=True)
            score += np.where(sums <= observed[:, None, None], step, -step)
        summed = _at(curves, np.sort(score)).sum(axis=1)
        least = (self.leads[..., None] * own).sum(axis=1)
        found: Array = np.maximum(summed.repeat(own.shape[2] // _PREDICTIVE_TRIALS, axis=1), least)
        return found

    def anchors(self) -> tuple[Array, Array]:
        return self.parts.anchors()

    def take(self, rows: Integers) -> Self:
        draws = _of_samples(self.draws, rows, self.parts.weights.shape[1])
        return replace(self, draws=draws, parts=self.parts.take(rows), leads=self.leads[rows])


def _of_samples(draws: Draws, rows: Integers, count: int) -> Draws:
    return draws.take((rows[:, None] * count + np.arange(count)).ravel())


def _curves(draws: Draws, value: Array) -> tuple[Array, Array, Array]:
    """Sorted hazards (samples, classes, draws), those at the scores, and the sum of the medians."""
    count = len(draws.weights) // max(len(value), 1)
    hazards = np.sort(draws.hazard(value.repeat(count))).clip(max=1e100)
    hazards = hazards.reshape(len(value), count, hazards.shape[1])
    curves = hazards[..., (ndtr(_SCORES) * hazards.shape[2]).astype(int)]
    return hazards, curves, curves[..., len(_SCORES) // 2].sum(axis=1)


def _at(curves: Array, score: Array) -> Array:
    """Curves (samples, classes, scores), interpolated at scores (samples, classes or 1, k)."""
    place = ((score - _SCORES[0]) / (_SCORES[1] - _SCORES[0])).clip(0, len(_SCORES) - 1 - 1e-9)
    below = place.astype(int)
    index = below + np.arange(0, curves.size, len(_SCORES)).reshape(*curves.shape[:2], 1)
    low, high = curves.take(index), curves.take(index + 1)
    found: Array = low + (place - below) * (high - low)
    return found


@cache
def _errors(count: int, seed: int, trials: int) -> Array:
    """(classes, trials): a Latin hypercube of standard normal errors."""
    scores = np.tile(ndtri((np.arange(trials) + 0.5) / trials), (count, 1))
    return np.random.default_rng(seed).permuted(scores, axis=1)
