"""The likelihood of a GEV, a Gumbel or a GPD, in coordinates where the posterior is near normal.

In a `Design`'s own coefficients it has a wall, where the end of the range meets a value, and a
funnel under a heavy tail. So, as in `likelihood/stationary.py`, the log scale gives way to the log
*span*: the rise of the reduced variate over the residuals. The location gives way to its own
*height* above the smallest residual, in the same variate. Every point is then allowed.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from evaaccess.core.arrays import Array, Mask, Parameters
from evaaccess.core.bayes.parametrised import Parametrised
from evaaccess.core.covariates.design import Design, moved
from evaaccess.core.covariates.terms import Terms
from evaaccess.core.covariates.trend_fit import estimate_trend, rough_slopes, sample_of
from evaaccess.core.likelihood.second_peak import in_two_clusters
from evaaccess.core.recipe import Recipe

_LONGEST_ROUGH = 5000


@dataclass(frozen=True)
class _Point:
    """What some θ stand for, as (samples, 1 or width, draws). z is (residuals − offset) / scale."""

    loc: Array
    scale: Array
    shape: Array
    residuals: Array
    offset: Array
    log_jacobian: Array


@dataclass(frozen=True)
class SpannedLikelihood(Parametrised):
    design: Design
    """An absent value repeats one that is present, so that it cannot widen the span."""
    present: Array

    @classmethod
    def of(
        cls, recipe: Recipe, terms: Terms, values: Array, covariates: Array, threshold: Array
    ) -> tuple[SpannedLikelihood, Array]:
        """With a θ to start from."""
        design = Design.of(recipe, terms, values, covariates, threshold)
        start, usual = rough_slopes(design), np.log(design.n) + np.euler_gamma
        if terms.names:  # The span has kinks in the slopes, at which a search from afar can stall.
            best = design.coefficients(estimate_trend(recipe, terms, values, covariates, threshold))
            start = np.where(np.isnan(best), start, best)
        if design.maxima:
            start[0] = np.log(usual)
        start[len(design.loc_columns)] = np.log(usual + design.maxima * np.log(usual))
        present = design.x[:, 0]
        source = np.where(present, np.arange(present.shape[1]), present.argmax(axis=1)[:, None])
        y = np.take_along_axis(design.y, source, axis=1)
        x = np.take_along_axis(design.x, source[:, None], axis=2)
        return cls(replace(design, y=y, x=x), present), start

    @property
    def width(self) -> int:
        return int(self.present.shape[1])

    def cost(self, theta: Array) -> Array:
        design, point = self.design, self._point(theta)
        kind = point.residuals.dtype
        slope = (point.shape if design.has_shape else -1) / point.scale
        minus_y = point.residuals * slope.astype(kind)
        minus_y += (design.has_shape - point.offset * slope).astype(kind)
        if design.has_shape:
            np.log(minus_y, out=minus_y)
            minus_y *= (-1 / point.shape).astype(kind)
        present = self.present[:, None].astype(kind)
        total = -(1 + design.has_shape * point.shape) * (present @ minus_y)
        if design.maxima:
            total += present @ np.exp(minus_y, out=minus_y)
        # The covariates of the scale sum to zero.
        total += design.n[:, None, None] * np.log(point.scale) - point.log_jacobian
        return _like(theta, total)

    def params(self, theta: Array) -> Parameters:
        point, coefficients = self._point(theta), theta.copy(order="K")
        coefficients[0] = _like(theta, point.loc)
        coefficients[len(self.design.loc_columns)] = _like(theta, np.log(point.scale))
        return self.design.parameters(coefficients)

    def carried(self, params: Parameters, back: bool = False) -> Parameters:
        """To the covariates' means. At a distant zero, the slopes' error swamps the location."""
        design = self.design
        if not design.terms.names:
            return params
        loc, scale = moved(design.terms, params, (-1 if back else 1) * design.centre[..., None])
        return params | {"loc": loc, "scale": scale}

    def log_stretch(self, params: Parameters) -> Array | float:
        design = self.design
        centres = (design.centre[:, design.terms.names.index(k)] for k in design.terms.loc_scale)
        pairs = zip(design.terms.loc_scale, centres, strict=True)
        return -sum((params[f"scale_{name}"] * centre for name, centre in pairs), np.zeros(1))

    def improper(self, highest_shape: float) -> Mask:
        """Where so many values tie for the smallest that the mass at scale 0 is infinite.

        With k of n there, and p coefficients of the location, the density of the log scale near
        zero goes as the scale to the power (n − k) / shape − (k − p).
        """
        design = self.design
        smallest = design.y.min(axis=1, keepdims=True) if design.maxima else 0
        ties = np.vecdot(design.y == smallest, self.present)
        surplus = design.has_shape * max(highest_shape, 0) * (ties - len(design.loc_columns))
        improper: Mask = surplus >= design.n - ties
        return improper

    def clustered(self) -> Mask:
        return in_two_clusters(sample_of(self.design.y, self.present))

    def _point(self, theta: Array) -> _Point:
        design = self.design
        by_sample = theta.reshape(len(theta), -1, len(design)).mT[:, :, None]
        locs, scales, shape = design.split(by_sample)
        # Single precision is four times as fast. Its error is far below that of sampling, but
        # would swamp the differences from which the mode is found.
        rough = by_sample.shape[-1] > 2 * len(theta) ** 2 + 1 and self.width < _LONGEST_ROUGH
        kind = np.float32 if rough else np.float64
        smallest = np.sqrt(np.finfo(kind).eps) if design.has_shape else 1e-100
        shape = np.copysign(np.maximum(np.abs(shape), smallest), shape)
        span = np.exp(scales[0])
        length = np.expm1(shape * span) / shape
        residuals, shrinking = self._detrended(locs[1:], scales[1:], kind)
        low, high = _ends(residuals)
        loc, log_jacobian = np.zeros_like(span), np.zeros_like(span)
        if design.maxima:
            # Beyond the residuals the location goes on in a straight line, to reach every value.
            height, unit = np.clip(locs[0], 0, span), (high - low) / length
            growth = np.expm1(shape * height)
            loc = low + unit * (growth / shape + (locs[0] - height) * (1 + growth))
            log_jacobian = np.log(unit) + shape * height
        offset = loc
        if shrinking is not None:
            residuals, offset = (residuals - loc.astype(kind)) * shrinking, np.zeros_like(loc)
            low, high = _ends(residuals)
        low = np.minimum(low - offset, 0)
        unit = (np.maximum(high - offset, 0) - low) / length
        scale = unit - shape * low
        log_jacobian += np.log(unit / (length * scale)) + shape * span + scales[0]
        return _Point(loc, scale, shape, residuals, offset, log_jacobian)

    def _detrended(
        self, loc_slopes: Array, scale_slopes: Array, kind: type
    ) -> tuple[Array, Array | None]:
        """The values less the location's trend, and the factor that then undoes the scale's."""
        design = self.design

        def effect(slopes: Array, columns: list[int]) -> Array:
            x: Array = design.x[:, columns[1:], :, None].swapaxes(0, 1).astype(kind)
            first, *others = map(np.multiply, slopes.astype(kind), x)
            total: Array = sum(others, first)
            return total

        values: Array = design.y[..., None].astype(kind)
        if len(loc_slopes):
            values = values - effect(loc_slopes, design.loc_columns)
        if not len(scale_slopes):
            return values, None
        log_shrinking = effect(-scale_slopes, design.scale_columns)
        if not design.terms.loc_scale:
            return values, np.exp(log_shrinking)
        zero: Array = (design.shift / design.factor)[:, None, None].astype(kind)
        return values + (values + zero) * np.expm1(log_shrinking), None


def _ends(residuals: Array) -> tuple[Array, Array]:
    low, high = (end(residuals, axis=1, keepdims=True).astype(float) for end in (np.min, np.max))
    return low, high


def _like(theta: Array, found: Array) -> Array:
    """From (samples, 1, draws) to the shape of an entry of θ."""
    return found[:, 0].T.reshape(theta.shape[1:])
