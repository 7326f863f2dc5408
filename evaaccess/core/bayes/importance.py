"""Adaptive importance sampling, at quasi-random points.

The proposal starts from the normal approximation at the mode. Trial draws then fit it to the
posterior, with their largest weights clipped so that a poor start cannot collapse it (Koblents and
Míguez 2015). The final weights are exact. A sample on which they are too uneven is drawn afresh,
many times as often. One that may have two modes begins with a trial across all shapes.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask
from evaaccess.core.bayes.proposal import Proposal
from evaaccess.core.likelihood import Likelihood, maximise
from evaaccess.core.likelihood.differences import Stencil
from evaaccess.core.likelihood.second_peak import drawn_to
from evaaccess.core.predictive.draws import systematic_picks

Known = TypeVar("Known", bound=Likelihood)

_TRIALS = (256, 512, 512, 1024, 2048, 4096, 4096)
_CLIPPED_A_PARAMETER = 4
_GOOD_SHARE = 0.4
_FAIR_SHARE = 0.15
_LEAST_SHARE = 0.05
_RIDGE_POINTS = 7
_REDRAWN = 16
_MOST_REDRAWN = 2**17
_VALUES_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Posterior:
    theta: Array
    """(size, draws, samples)."""
    weights: Array
    """(samples, draws). A row adds up to 1, or is NaN."""
    share: Array
    """The effective number of draws (Kish's), over the number that are given."""

    @property
    def resolved(self) -> Mask:
        """False where too few of the draws count for their answers to be trusted."""
        return self.share > _LEAST_SHARE


def posterior(
    likelihood: Likelihood,
    start: Array,
    count: int,
    seed: int = 0,
    width: int = 100,
    bounds: tuple[float, float] = (-np.inf, np.inf),
    clustered: Mask | bool = False,
) -> Posterior:
    """At least `count` draws from the density exp(−cost), given a point (size, samples) within it.

    The last entry of θ is drawn the most evenly, and kept within the `bounds`: let it be the shape.
    `width`, the number of observations in a sample, only limits the memory.
    A `clustered` sample may have a second mode, which is looked for between the bounds.
    """
    count = 1 << (count - 1).bit_length()
    proposal, rows = _at_mode(likelihood, start, bounds), np.arange(start.shape[1])
    if len(some := np.flatnonzero(clustered & np.isfinite(bounds).all())):
        part = likelihood.take(some)
        wide = _across_shapes(part, start[:, some], proposal.take(some))
        _adapt(proposal, some, _weighted(part, wide, _TRIALS[-1], 0, width))
    # The shortest trial is enough only for a short run in few parameters.
    for size in _TRIALS[len(start) > 3 or count > 4 * _TRIALS[0] :]:
        trial = _weighted(likelihood.take(rows), proposal.take(rows), size, 0, width)
        _adapt(proposal, rows, trial)
        rows = rows[~(trial.share > _GOOD_SHARE)]
        if not len(rows):
            break
    found = _weighted(likelihood, proposal, count, seed, width)
    more = min(_REDRAWN * count, _MOST_REDRAWN)
    hard = np.flatnonzero((found.share < _FAIR_SHARE) & (more > count))
    for first in range(0, len(hard), 2):
        rows = hard[first : first + 2]
        again = _weighted(likelihood.take(rows), proposal.take(rows), more, seed, width)
        picks = systematic_picks(again.weights, count, seed).T
        found.theta[..., rows] = np.take_along_axis(again.theta, picks[None], axis=1)
        found.weights[rows], found.share[rows] = 1 / count, again.share * more / count
    return found


def in_slices(
    function: Callable[[Known, Array], Array], likelihood: Known, theta: Array, width: int
) -> Array:
    """From θ (size, draws, samples) to (…, samples, draws), in pieces of bounded size."""
    _, count, samples = theta.shape
    draws, step = max(_VALUES_AT_ONCE // width, 1), max(_VALUES_AT_ONCE // (count * width), 1)
    blocks = []
    for first in range(0, samples, step):
        part = likelihood.take(np.arange(first, min(first + step, samples)))
        pieces = (theta[:, at : at + draws, first : first + step] for at in range(0, count, draws))
        blocks.append([function(part, piece).mT for piece in pieces])
    return np.block(blocks)


@dataclass(frozen=True)
class _Barred(Likelihood):
    """With a logarithmic barrier, which keeps the mode off the bounds."""

    likelihood: Likelihood
    bounds: tuple[float, float]

    def cost(self, theta: Array) -> Array:
        gaps = [sign * (theta[-1] - end) for sign, end in zip((1, -1), self.bounds, strict=True)]
        barrier = sum(np.log(gap) for gap in gaps if np.isfinite(gap).any())
        return self.likelihood.cost(theta) - barrier


def _at_mode(likelihood: Likelihood, start: Array, bounds: tuple[float, float]) -> Proposal:
    """The curvature is taken over half a standard error, so that a kink cannot mislead it."""
    barred = _Barred(likelihood, bounds)
    mode = maximise(barred, start, most_steps=12)[0]
    mode = np.where(np.isfinite(barred.cost(mode)), mode, start)
    stencil = Stencil.along_axes(mode, 0.01)
    root = 10 * stencil.steps
    for _ in range(2):
        found = Stencil.whitened(stencil.derivatives(barred.cost, mode)[2], 1.0).steps
        root = np.where(np.isfinite(found).all(axis=(1, 2), keepdims=True), found, root)
        stencil = Stencil(root, np.linalg.inv(root)).scaled(0.5)
    return Proposal.normal(bounds, mode.T, root @ root.mT)


def _across_shapes(likelihood: Likelihood, start: Array, near: Proposal) -> Proposal:
    """Along the ridge of the density from bound to bound, and wider about it than `near` is."""
    samples, shapes = start.shape[1], np.linspace(*near.bounds, _RIDGE_POINTS + 2)[1:-1]
    repeated = np.repeat(np.arange(samples), _RIDGE_POINTS)
    ridge = drawn_to(np.tile(shapes, samples), likelihood.take(repeated), start[:, repeated])
    ridge = ridge.reshape(-1, samples, _RIDGE_POINTS).swapaxes(0, 1)
    return Proposal.through(near.bounds, shapes, ridge[:, :-1], 2 * near.root)


def _weighted(
    likelihood: Likelihood, proposal: Proposal, count: int, seed: int, width: int
) -> Posterior:
    drawn, log_density = proposal.draw(count, seed)
    theta = drawn.transpose(1, 2, 0)
    log_weights = -log_density - in_slices(type(likelihood).cost, likelihood, theta, width)
    log_weights[~np.isfinite(log_weights)] = -np.inf
    weights = np.exp(log_weights - log_weights.max(axis=1, keepdims=True))
    weights /= weights.sum(axis=1, keepdims=True)
    return Posterior(theta, weights, 1 / (count * np.vecdot(weights, weights)))


def _adapt(proposal: Proposal, rows: Integers, trial: Posterior) -> None:
    """In place. Where the trial gave nothing to go by, the proposal shrinks."""
    ceiling = np.sort(trial.weights, axis=1)[:, -_CLIPPED_A_PARAMETER * len(trial.theta), None]
    weights = np.minimum(trial.weights, ceiling)
    weights /= weights.sum(axis=1, keepdims=True)
    better = Proposal.like(proposal.bounds, trial.theta.transpose(2, 0, 1), weights)
    usable = np.isfinite(better.root).all(axis=(1, 2)) & (better.spread > 0)
    for name in ("centre", "spread", "parabola", "root"):
        getattr(proposal, name)[rows[usable]] = getattr(better, name)[usable]
    proposal.root[rows[~usable]] /= 4
