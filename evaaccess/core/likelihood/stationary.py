"""The likelihood of a stationary sample, in coordinates where every point is allowed.

Scale the sample to u in [0, 1], and let `span` be the rise of the reduced variate over that
interval. With the *bend* θ = shape·span, the reduced variate has risen at u by

    y = log(1 + (e^θ − 1)·u) / shape.

Any shape and span keep all values inside the range, however heavy the tail. The generalised
Pareto's y is exponential. The GEV's is Gumbel, with a location that has a closed form. So both
are searches over shape and log span alone.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations_with_replacement, starmap

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask, Parameters, batched, unbatched
from evaaccess.core.likelihood.differences import Derivatives, Stencil
from evaaccess.core.likelihood.interface import HIGHEST_SHAPE, LOWEST_SHAPE, Likelihood
from evaaccess.core.likelihood.optimum import maximise
from evaaccess.core.likelihood.reduced import reduced, stretched, unreduced
from evaaccess.core.likelihood.second_peak import highest_peak, in_two_clusters
from evaaccess.core.sample import Sample

_TILE_BYTES = 1_000_000
"""A pass reads this much at a time, to stay in the cache however many samples there are."""
_SMALLEST_BEND = {np.float64: 3e-5, np.float32: 1e-2}
_sum, _dot = partial(np.einsum, "si->s"), partial(np.einsum, "si,si->s")


@dataclass(frozen=True)
class StationaryLikelihood(Likelihood):
    """Minus the log-likelihood of a batch, as a function of shape and log span."""

    u: Array
    """Padded with zeros."""
    n: Array
    maxima: bool
    """GEV if true, else generalised Pareto."""
    prior: bool = False
    """Add Martins and Stedinger's (2000) prior: ½ + shape is Beta(9, 6), so its mean is 0.1."""
    analytic = True

    def shape(self, theta: Array) -> Array:
        shape: Array = theta[0]
        return shape

    def diverges(self, theta: Array) -> Mask:
        """Out of bounds, or with the end of the range within rounding of the largest value."""
        at_the_end: Mask = theta[0] * np.exp(theta[1]) < -30
        return super().diverges(theta) | at_the_end

    def derivatives(self, theta: Array, stencil: Stencil | None = None) -> Derivatives:
        return self.expansion(theta)[0]

    def expansion(self, theta: Array) -> tuple[Derivatives, Array]:
        """The cost with its derivatives, and the mode with its slope by each coordinate."""
        n, (shape, log_span) = unbatched(self.n), unbatched(theta)
        span = np.exp(log_span)
        # The derivatives are 0/0 at shape 0: take them just beside it, and use a Taylor series.
        least = _SMALLEST_BEND[self.u.dtype.type] / span
        away = np.copysign(np.maximum(np.abs(shape), least), shape)
        f, f_b, f_k, f_bb, f_bk, f_kk, m, m_b, m_k = self._per_value(away * span, 1 / away)
        # A step in log span is one in log bend. One in log shape also lowers log k.
        back, n_k, f_ss = shape - away, n / away, f_b + f_bb
        curve = n_k / away * (f_bb + f_kk + 2 * (f_k - f_bk))
        slope, mixed, m_shape = n_k * (f_b - f_k), n_k * (f_ss - f_bk), (m_b - m_k) / away
        found = (
            batched(n * f + back * (slope + back * curve / 2), 0),
            batched([slope + back * curve, n * f_b + back * mixed], 1),
            batched([[curve, mixed], [mixed, n * f_ss]], 2),
        )
        mode = batched([m + back * m_shape, m_shape, m_b], 1)
        return _with_prior(shape, *found) if self.prior else found, mode

    def _per_value(self, bend: Array, k: Array) -> tuple[Array, ...]:
        """The mean cost f and the mode m, with derivatives by the bend (b) and by k = 1/shape.

        Each derivative is times the variables that it is taken by: `f_bk` is b·k·∂²f/∂b∂k.
        """
        stretch, n = np.expm1(bend), unbatched(self.n)
        sums = unbatched(self._sums(stretch, k))
        # With q = rise·ratio, the first such derivative of `log` is q, and the second b·q − q².
        rise = bend * (1 + stretch)
        log, q, qq = sums[:3] / n
        y, q, qq, edge = k * log, rise * q, rise * rise * qq, rise / stretch
        f = log + y - np.log(k * stretch)
        by_y, by_q, by_qq = y, k * q, k * qq
        var_y = var_q = cov = m = w_y = w_q = 0 * n
        if self.maxima:
            total, k_rise = sums[3] - (self.u.shape[1] - n), k * rise
            w_y, w_q, w_yy, w_yq, w_qq = sums[4:] / total
            w_y, w_q, w_qq = k * w_y, k_rise * w_q, k_rise * rise * w_qq
            var_y, var_q = k * k * w_yy - w_y * w_y, k * w_qq - w_q * w_q
            cov, m = k * k_rise * w_yq - w_y * w_q, np.log(n / total)
            f, by_y, by_q, by_qq = f - m + 1, by_y - w_y, by_q - w_q, by_qq - w_qq
        q = q + by_q
        f_bb = bend * (q + edge / stretch) - qq - by_qq + var_q
        return f, q - edge, by_y - 1, f_bb, by_q + cov, 1 + var_y, m, w_q, w_y

    def _sums(self, stretch: Array, k: Array) -> Array:
        """Of `log`, its derivative and products; for maxima, also weighted by e^−y = root²."""
        stretch, power = stretch.reshape(-1), -0.5 * k.reshape(-1)
        found = np.empty((9 if self.maxima else 3, len(self.u)), self.u.dtype)
        size = max(1, _TILE_BYTES // (self.u.shape[1] * self.u.itemsize))
        for tile in (slice(start, start + size) for start in range(0, len(self.u), size)):
            ratio, log = stretched(self.u[tile], stretch[tile])
            np.divide(self.u[tile], ratio, out=ratio)
            found[:3, tile] = _sum(log), _sum(ratio), _dot(ratio, ratio)
            if self.maxima:
                root = np.einsum("si,s->si", log, power[tile])
                np.exp(root, out=root)
                log *= root
                ratio *= root
                pairs = combinations_with_replacement((root, log, ratio), 2)
                found[3:, tile] = tuple(starmap(_dot, pairs))
        return found


def parameters(point: Array, mode: Array) -> tuple[Array, Array, Array]:
    """The location, scale and shape of u."""
    shape, span = point[0], np.exp(point[1])
    scale = 1 / unreduced(span, 0, 1, shape)
    return unreduced(mode, 0, scale, shape), scale * np.exp(shape * mode), shape


def fit_stationary(
    sample: Sample, guess: Parameters, *, maxima: bool, prior: bool = False
) -> Parameters:
    """Fit a GEV (`maxima`) or a generalised Pareto distribution at origin 0, from a rough guess."""
    low = sample.smallest if maxima else np.zeros(len(sample))
    width = sample.largest - low
    u = sample.padded(sample.standardised(low, width).values)
    likelihood = StationaryLikelihood(u, sample.n.astype(float), maxima, prior)
    start = _start(sample, guess, low, maxima, (-0.4, 0.4) if prior else (-0.6, 1.0))
    point, mode, converged = _search(likelihood, start)
    if not prior and (doubted := converged & in_two_clusters(sample)).any():
        first, point = point, highest_peak(likelihood, point, doubted, axis=0)
        moved = np.flatnonzero(point[0] != first[0])
        mode[moved] = likelihood.take(moved).expansion(point[:, moved])[1][0]
    loc, scale, shape = parameters(point, mode)
    bounded = shape <= LOWEST_SHAPE
    if bounded.any():
        # At shape −1 the best range ends at the largest value, and the GEV's location is the mean.
        loc = np.where(bounded & maxima, u.sum(axis=1) / sample.n, loc)
        scale, shape = np.where(bounded, 1 - loc, scale), np.where(bounded, LOWEST_SHAPE, shape)
    return Parameters(
        loc=low + width * loc, scale=width * scale, shape=shape, converged=converged * 1.0
    )


def _with_prior(shape: Array, value: Array, gradient: Array, hessian: Array) -> Derivatives:
    above, below = 0.5 + shape, 0.5 - shape
    gradient[0] -= 8 / above - 5 / below
    hessian[0, 0] += 8 / above**2 + 5 / below**2
    return value - 8 * np.log(above) - 5 * np.log(below), gradient, hessian


def _search(likelihood: StationaryLikelihood, start: Array) -> tuple[Array, Array, Mask]:
    """The end, the mode there, and whether it is a maximum."""
    # The first steps need few digits, and float32 has far faster logarithms and exponentials.
    u, n, first = (each.astype(np.float32) for each in (likelihood.u, likelihood.n, start))
    near, _ = maximise(replace(likelihood, u=u, n=n), first, most_steps=7, tolerance=1e-4)
    point, mode, converged = _finish(likelihood, near.astype(float))
    hard = np.flatnonzero(~converged)
    if len(hard):
        again = np.flatnonzero(likelihood.diverges(point) & (point[0] < 0))
        # A long step can pass over a shallow maximum that lies just short of the bound.
        second, converged[again] = maximise(likelihood.take(again), start[:, again], 0.15, 20)
        point[:, again] = np.where(converged[again], second, [[LOWEST_SHAPE], [0.0]])
        point[0] = np.minimum(point[0], HIGHEST_SHAPE)
        mode[hard] = likelihood.take(hard).expansion(point[:, hard])[1][0]
    return point, mode, converged


def _finish(likelihood: StationaryLikelihood, near: Array) -> tuple[Array, Array, Mask]:
    """`maximise`, with the mode carried over the last short step, which saves a pass."""
    last, expanded = near.copy(), np.zeros((3, near.shape[1]))

    def noting(part: StationaryLikelihood, trial: Array, rows: Integers) -> Derivatives:
        last[:, rows], (found, expanded[:, rows]) = trial, part.expansion(trial)
        return found

    point, converged = maximise(likelihood, near, evaluate=noting)
    return point, expanded[0] + (expanded[1:] * (point - last)).sum(axis=0), converged


def _start(
    sample: Sample, guess: Parameters, low: Array, maxima: bool, shapes: tuple[float, float]
) -> Array:
    """The guess, drawn towards a usual span where its range hardly holds the sample."""
    usual = np.log(sample.n) + np.euler_gamma
    usual = usual + np.log(usual) if maxima else usual
    span = reduced(sample.largest, **guess) - reduced(low, **guess)
    span = np.where(np.isfinite(span), span.clip(usual / 2, 2 * usual), usual)
    shape = np.where(np.isnan(guess["shape"]), 0, guess["shape"])
    return np.array([shape.clip(*shapes), np.log(span)])
