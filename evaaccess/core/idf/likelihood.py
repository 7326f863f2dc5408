"""The likelihood of the duration-dependent GEV, and its derivatives.

It multiplies the densities of all durations. One storm sets several of them, so it is composite,
and only its years are independent.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Mask, Parameters
from evaaccess.core.covariates.regression import Density, off_zero, shaped_density
from evaaccess.core.likelihood import Likelihood
from evaaccess.core.likelihood.differences import Derivatives, Stencil
from evaaccess.core.likelihood.reduced import reduced
from evaaccess.core.rows import Rows


@dataclass(frozen=True)
class Coordinates(Rows):
    """θ is loc_ratio, the shape, the log scale at a middle duration, log(1 + theta/d₁) and eta.

    The scale is in a `unit` of each sample's own. A parameter that is held does not follow θ.
    """

    hours: tuple[float, ...]
    unit: Array
    held: Array
    """(samples, 2): theta and eta, or NaN for one that is fitted."""

    @property
    def middle(self) -> float:
        return float(np.sqrt(self.hours[0] * self.hours[-1]))

    @property
    def free(self) -> Mask:
        return np.isnan(self.held.T)

    def params(self, point: Array) -> Parameters:
        ratio, shape, log_scale, offset, eta = point
        theta = np.where(self.free[0], self.hours[0] * np.expm1(offset), self.held[:, 0])
        eta = np.where(self.free[1], eta, self.held[:, 1])
        scale0 = self.unit * np.exp(log_scale) * (self.middle + theta) ** eta
        return Parameters(loc_ratio=ratio, scale0=scale0, shape=shape, theta=theta, eta=eta)

    def point(self, params: Parameters) -> Array:
        theta, eta = params["theta"], params["eta"]
        scale = params["scale0"] / (self.unit * (self.middle + theta) ** eta)
        curve = np.where(self.free, [np.log1p(theta / self.hours[0]), eta], 0)
        return np.array([params["loc_ratio"], params["shape"], np.log(scale), *curve])

    def scales(self, point: Array) -> Array:
        """(…, samples, durations)."""
        at = {name: value[..., None] for name, value in self.params(point).items()}
        scales: Array = at["scale0"] / (np.array(self.hours) + at["theta"]) ** at["eta"]
        return scales

    def scale_derivatives(self, point: Array) -> tuple[Array, Array]:
        """Of the log scales by θ, (5, samples, durations), and of those by the offset."""
        at = {name: value[:, None] for name, value in self.params(point).items()}
        own, middle = np.array(self.hours) + at["theta"], self.middle + at["theta"]
        a, b = (self.hours[0] + at["theta"]) / own, (self.hours[0] + at["theta"]) / middle
        by_offset, by_eta = self.free[..., None]
        first, second = np.zeros((2, 5, *own.shape))
        first[2:] = np.ones_like(a), by_offset * at["eta"] * (b - a), by_eta * np.log(middle / own)
        second[3:] = by_offset * at["eta"] * (b - b * b - a + a * a), by_offset * by_eta * (b - a)
        return first, second


@dataclass(frozen=True)
class DurationLikelihood(Likelihood):
    intensities: Array
    """(samples, durations, years), with 0 where there is none."""
    present: Array
    """1 or 0."""
    coordinates: Coordinates
    analytic = True
    composite = True

    @classmethod
    def of(cls, depths: Array, hours: Array, held: Array) -> DurationLikelihood:
        present = ~np.isnan(depths)
        intensities = np.where(present, depths / hours[:, None], 0)
        unit = intensities.sum(axis=(1, 2)) / present.sum(axis=(1, 2))
        return cls(intensities, present * 1.0, Coordinates(tuple(hours), unit, held))

    def terms(self, theta: Array) -> Array:
        ratio, shape = theta[:2, ..., None, None]
        scales = self.coordinates.scales(theta)[..., None]
        y = reduced(self.intensities / scales, ratio, 1, shape)
        costs = (1 + shape) * y + np.exp(-y) + np.log(scales)
        by_year: Array = np.where(self.present > 0, costs, 0).sum(axis=-2)
        return by_year

    def derivatives(self, theta: Array, stencil: Stencil | None = None) -> Derivatives:
        """By each duration's log scale, and from there by the chain rule."""
        scales, counts = self.coordinates.scales(theta), np.einsum("sdy->sd", self.present)
        w, away = self.intensities / scales[..., None], off_zero(theta[1])
        rho = self._density(w, theta[0], away, counts)
        by_z, by_zz, by_zs = (x.reshape(w.shape) for x in (rho.by_z, rho.by_zz, rho.by_zs))
        first, second = self.coordinates.scale_derivatives(theta)
        pull = np.vecdot(by_z, w)
        gradient = np.vecdot(first, counts - pull)
        gradient[:2] = -self._total(by_z), rho.total_s
        hessian = np.vecdot(first[:, None], first * (np.vecdot(by_zz * w, w) + pull))
        hessian[3] += np.vecdot(second, counts - pull)
        hessian[0] = np.vecdot(first, np.vecdot(by_zz, w))
        hessian[1] = -np.vecdot(first, np.vecdot(by_zs, w))
        hessian[0, :2], hessian[1, 1] = (self._total(by_zz), -self._total(by_zs)), rho.total_ss
        rows, columns = np.triu_indices(5, 1)
        hessian[columns, rows] = hessian[rows, columns]
        value, back = rho.total + np.vecdot(counts, np.log(scales)), theta[1] - away
        value += back * (rho.total_s + back * rho.total_ss / 2)
        gradient += back * hessian[1]
        # A coordinate that no parameter follows is tied to zero, so that the peak is a point.
        idle = ~self.coordinates.free
        gradient[3:] += idle * theta[3:]
        hessian[[3, 4], [3, 4]] += idle
        return value + (idle * theta[3:] ** 2).sum(axis=0) / 2, gradient, hessian

    def shape(self, theta: Array) -> Array:
        shape: Array = theta[1]
        return shape

    def diverges(self, theta: Array) -> Mask:
        far_out_of_bounds: Mask = (theta[3] < -4) | (theta[4] > 3)
        return super().diverges(theta) | far_out_of_bounds

    def _density(self, w: Array, ratio: Array, shape: Array, counts: Array) -> Density:
        z = (w - ratio[:, None, None] * self.present).reshape(len(w), -1)
        return shaped_density(z, shape, z.shape[1] - counts.sum(axis=1))

    def _total(self, terms: Array) -> Array:
        total: Array = np.einsum("sdy,sdy->s", terms, self.present)
        return total
