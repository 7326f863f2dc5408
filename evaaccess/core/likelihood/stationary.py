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

import numpy as np

from evaaccess.core.arrays import Array, Mask, Parameters
from evaaccess.core.likelihood.differences import Derivatives, Stencil
from evaaccess.core.likelihood.interface import HIGHEST_SHAPE, LOWEST_SHAPE, Likelihood
from evaaccess.core.likelihood.optimum import maximise
from evaaccess.core.likelihood.reduced import reduced, stretched, unreduced
from evaaccess.core.sample import Sample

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
        shape, log_span = theta
        span = np.exp(log_span)
        bend = shape * span
        # The derivatives are 0/0 at shape 0: take them just beside it, and use a Taylor series.
        away = np.copysign(np.maximum(np.abs(bend), _SMALLEST_BEND[self.u.dtype.type]), bend)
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
        stretch, growth, shape = np.expm1(bend), np.exp(bend), bend / span
        sums = np.array(self._sums(stretch, shape), dtype=float)
        # q = growth·ratio is the derivative of `log` by the bend, and q − q² the second.
        mean_log, q, qq = sums[:3] / self.n
        y, q, qq = mean_log / shape, q * growth, qq * growth**2
        f = mean_log + y - np.log(stretch / shape)
        f_b = q - growth / stretch + 1 / bend
        f_bb = q - qq + growth / stretch**2 - 1 / bend**2
        f_bs = f_ss = np.zeros(len(bend))
        if self.maxima:
            total = sums[3] - (self.u.shape[1] - self.n)
            w_y, w_q, w_yy, w_yq, w_qq = sums[4:] / total
            w_y, w_q, w_qq = w_y / shape, w_q * growth, w_qq * growth**2
            var_y = w_yy / (shape * shape) - w_y * w_y
            cov = span * (w_yq * growth / shape - w_y * w_q)
            f = f + np.log(total / self.n) + 1
            f_bb = f_bb + (span * span * (w_qq - w_q * w_q) - 2 * cov + var_y) / (bend * bend)
            f_bs, f_ss = (cov - var_y) / bend, var_y
            y, q, qq = y - w_y, q - w_q, qq - w_qq
        y_b = (span * q - y) / bend
        y_bb = (span * (q - qq) - 2 * y_b) / bend
        return f, f_b + y_b, y - 1, f_bb + y_bb, f_bs + y_b, f_ss + y

    def _sums(self, stretch: Array, shape: Array) -> list[Array]:
        """Of `log`, its derivative and their products; for maxima, also with the weights e^−y."""
        ratio, log = stretched(self.u, stretch)
        np.divide(self.u, ratio, out=ratio)
        sums = [_sum(log), _sum(ratio), _dot(ratio, ratio)]
        if self.maxima:
            weight = _weights(log, shape)
            sums += [_sum(weight), _dot(weight, log), _dot(weight, ratio)]
            sums += [np.einsum("si,si,si->s", weight, log, log)]
            weight *= ratio
            sums += [_dot(weight, log), _dot(weight, ratio)]
        return sums

    def parameters(self, point: Array) -> tuple[Array, Array, Array]:
        """The location, scale and shape of u."""
        shape, span = point[0], np.exp(point[1])
        scale = 1 / unreduced(span, 0, 1, shape)
        if not self.maxima:
            return np.zeros_like(scale), scale, shape
        shape = np.where(shape == 0, 1e-100, shape)
        total = _sum(_weights(stretched(self.u, shape / scale)[1], shape))
        mode = np.log(self.n / (total - (self.u.shape[1] - self.n)))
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


def _weights(log: Array, shape: Array) -> Array:
    weight = log * (-1 / shape).astype(log.dtype)[:, None]
    return np.exp(weight, out=weight)


def _with_prior(shape: Array, value: Array, gradient: Array, hessian: Array) -> Derivatives:
    above, below = 0.5 + shape, 0.5 - shape
    gradient[0] -= 8 / above - 5 / below
    hessian[0, 0] += 8 / above**2 + 5 / below**2
    return value - 8 * np.log(above) - 5 * np.log(below), gradient, hessian


def _search(likelihood: StationaryLikelihood, start: Array) -> tuple[Array, Mask]:
    # The first steps need few digits, and float32 has far faster logarithms and exponentials.
    rough = replace(likelihood, u=likelihood.u.astype(np.float32))
    near, _ = maximise(rough, start, most_steps=7, tolerance=1e-4)
    point, converged = maximise(likelihood, near)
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
