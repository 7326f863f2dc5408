"""The likelihood of a stationary sample, in coordinates where every point is allowed.

Scale the sample to u in [0, 1], and let `span` be the rise of the reduced variate over that
interval. With the *bend* θ = shape·span, the reduced variate has risen at u by

    y = log(1 + (e^θ − 1)·u) / shape.

Any shape and span keep all values inside the range, however heavy the tail. The generalised
Pareto's y is exponential. The GEV's is Gumbel, with a location that has a closed form. So both
are searches over shape and log span alone.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Mask, Parameters
from evaaccess.core.likelihood.differences import Derivatives, Stencil
from evaaccess.core.likelihood.interface import HIGHEST_SHAPE, LOWEST_SHAPE, Likelihood
from evaaccess.core.likelihood.optimum import maximise
from evaaccess.core.likelihood.reduced import reduced, unreduced
from evaaccess.core.sample import Sample

_SMALLEST_BEND = 3e-5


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
        shape, log_span = theta
        span = np.exp(log_span)
        bend = shape * span
        # The derivatives are 0/0 at shape 0: take them just beside it, and use a Taylor series.
        away = np.where(np.abs(bend) < _SMALLEST_BEND, np.copysign(_SMALLEST_BEND, bend), bend)
        f, f_b, f_s, f_bb, f_bs, f_ss = self._per_value(away, span)
        back = bend - away
        f, f_b, f_s = f + back * (f_b + back * f_bb / 2), f_b + back * f_bb, f_s + back * f_bs
        mixed = f_b + bend * f_bb + f_bs
        gradient = [span * f_b, bend * f_b + f_s]
        hessian = [[span * span * f_bb, span * mixed], [span * mixed, bend * (mixed + f_bs) + f_ss]]
        found = self.n * f, self.n * np.array(gradient), self.n * np.array(hessian)
        return _with_prior(shape, *found) if self.prior else found

    def _per_value(self, bend: Array, span: Array) -> tuple[Array, ...]:
        """The mean of minus the log density, and its derivatives by bend (b) and log span (s)."""
        u, n = self.u, self.n
        stretch, growth, shape = np.expm1(bend), np.exp(bend), bend / span
        ratio = stretch[:, None] * u
        log = np.log1p(ratio)
        ratio += 1
        np.divide(u, ratio, out=ratio)
        # q = growth·ratio is the derivative of `log` by the bend, and q − q² the second.
        mean_log = np.einsum("si->s", log) / n
        mean_q = np.einsum("si->s", ratio) * growth / n
        mean_qq = np.vecdot(ratio, ratio) * growth**2 / n
        f = mean_log * (1 + 1 / shape) - np.log(stretch / shape)
        f_b = mean_q - growth / stretch + 1 / bend
        f_bb = mean_q - mean_qq + growth / stretch**2 - 1 / bend**2
        f_bs = f_ss = np.zeros(len(u))
        y, q, qq = mean_log / shape, mean_q, mean_qq
        if self.maxima:
            weight = log * (-1 / shape)[:, None]
            np.exp(weight, out=weight)
            total = np.einsum("si->s", weight) - (u.shape[1] - n)
            w_y = np.vecdot(weight, log) / (shape * total)
            w_q = np.vecdot(weight, ratio) * growth / total
            w_qq = np.einsum("si,si,si->s", weight, ratio, ratio) * growth**2 / total
            weight *= log
            var_y = np.vecdot(weight, log) / (shape * shape * total) - w_y * w_y
            cov = span * (np.vecdot(weight, ratio) * growth / (shape * total) - w_y * w_q)
            f = f + np.log(total / n) + 1
            f_bb = f_bb + (span * span * (w_qq - w_q * w_q) - 2 * cov + var_y) / (bend * bend)
            f_bs, f_ss = (cov - var_y) / bend, var_y
            y, q, qq = y - w_y, q - w_q, qq - w_qq
        y_b = (span * q - y) / bend
        y_bb = (span * (q - qq) - 2 * y_b) / bend
        return f, f_b + y_b, y - 1, f_bb + y_bb, f_bs + y_b, f_ss + y

    def parameters(self, point: Array) -> tuple[Array, Array, Array]:
        """The location, scale and shape of u."""
        shape, span = point[0], np.exp(point[1])
        scale = 1 / unreduced(span, 0, 1, shape)
        if not self.maxima:
            return np.zeros_like(scale), scale, shape
        shape = np.where(shape == 0, 1e-100, shape)
        weight = (shape / scale)[:, None] * self.u
        np.log1p(weight, out=weight)
        weight *= (-1 / shape)[:, None]
        np.exp(weight, out=weight)
        mode = np.log(self.n / (np.einsum("si->s", weight) - (self.u.shape[1] - self.n)))
        return unreduced(mode, 0, scale, shape), scale * np.exp(shape * mode), point[0]


def fit_stationary(
    sample: Sample, guess: Parameters, *, maxima: bool, prior: bool = False
) -> Parameters:
    """Fit a GEV (`maxima`) or a generalised Pareto distribution at origin 0, from a rough guess."""
    low = sample.smallest if maxima else np.zeros(len(sample))
    width = sample.largest - low
    u = sample.padded(sample.standardised(low, width).values)
    likelihood = StationaryLikelihood(u, sample.n.astype(float), maxima, prior)
    start = _start(sample, guess, low, maxima, (-0.4, 0.4) if prior else (-0.6, 1.0))
    point, converged = _search(likelihood, start)
    loc, scale, shape = likelihood.parameters(point)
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


def _search(likelihood: StationaryLikelihood, start: Array) -> tuple[Array, Mask]:
    point, converged = maximise(likelihood, start)
    again = np.flatnonzero(likelihood.diverges(point) & (point[0] < 0))
    if len(again):
        # A long step can pass over a shallow maximum that lies just short of the bound.
        second, converged[again] = maximise(likelihood.take(again), start[:, again], 0.15, 20)
        point[:, again] = np.where(converged[again], second, [[LOWEST_SHAPE], [0.0]])
    point[0] = np.minimum(point[0], HIGHEST_SHAPE)
    return point, converged


def _start(
    sample: Sample, guess: Parameters, low: Array, maxima: bool, shapes: tuple[float, float]
) -> Array:
    """The guess, drawn towards a usual span where its range hardly holds the sample."""
    usual = np.log(sample.n) + np.euler_gamma
    usual = usual + np.log(usual) if maxima else usual
    span = reduced(sample.largest, **guess) - reduced(low, **guess)
    span = np.where(np.isfinite(span), np.clip(span, usual / 2, 2 * usual), usual)
    return np.array([np.clip(np.nan_to_num(guess["shape"]), *shapes), np.log(span)])
