"""The likelihood of any family, from its density alone."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.intervals.standard_form import StandardForm
from evaaccess.core.likelihood import Likelihood
from evaaccess.core.likelihood.differences import Stencil
from evaaccess.core.rows import Rows
from evaaccess.core.sample import Sample

_POSITIONS_A_UNIT = 5
_VALUE_STEP = 1e-6


@dataclass(frozen=True)
class QuantileCoordinates(Rows):
    """A parameterisation about a reference law, which has θ = 0 but for its shape.

    θ moves a *base* quantile; the logarithm of the distance from there to another; and the shape.
    Where the location is fixed, the base is the origin and stays.

    The likelihood vanishes where the end of the law's range meets an observation. So one of the
    two quantiles lies on the outermost value of the shorter tail, which keeps that boundary
    straight, and the confidence region close to convex.
    """

    form: StandardForm
    probabilities: Array
    """(samples, 2): of the base and of the other quantile."""
    base: Array
    distance: Array
    stretch: Array
    """The unit of the log distance. Values far from a fixed origin allow it very little change."""
    reference: Array
    """(samples, size): the θ of the reference law."""

    @classmethod
    def about(cls, form: StandardForm, sample: Sample, params: Parameters) -> QuantileCoordinates:
        probabilities = _probabilities(form, sample, params)
        base, distance = _base_and_distance(form, params, probabilities)
        stretch = (sample.largest - sample.smallest) / distance
        reference = np.zeros((len(sample), len(form.family.estimated)))
        if form.shape_name:
            reference[:, -1] = form.position(params) / _POSITIONS_A_UNIT
        return cls(form, probabilities, base, distance, stretch ** (not form.shifts), reference)

    def params(self, theta: Array) -> Parameters:
        return self.form.family.rescale(self.standard_params(theta), self.base, self.distance)

    def standard_params(self, theta: Array) -> Parameters:
        """The law of the values as measured from the base, in units of the distance."""
        form = self.form
        base, log_distance = theta[:2] if form.shifts else (0.0, theta[0])
        law = self.standard_law(theta)
        old_base, old_distance = _base_and_distance(form, law, self.probabilities)
        factor = np.exp(log_distance * self.stretch) / old_distance
        return form.family.rescale(law, base - factor * old_base, factor)

    def standard_law(self, theta: Array) -> Parameters:
        """Location 0 and scale 1."""
        return self.form.standard(self.position(theta))

    def position(self, theta: Array) -> Array:
        """Of the shape, as `StandardForm` counts it."""
        position: Array = theta[self.reference.shape[1] - 1] * _POSITIONS_A_UNIT
        return position if self.form.shape_name else np.zeros_like(position)


@dataclass(frozen=True)
class FamilyLikelihood(Likelihood):
    coordinates: QuantileCoordinates
    standard: Sample
    """The observations, measured from the base in units of the distance."""

    @classmethod
    def about(cls, form: StandardForm, sample: Sample, params: Parameters) -> FamilyLikelihood:
        """For a sample of the working variable, and parameters at or near its fit."""
        sample = sample.map(np.log10) if form.logarithmic else sample
        coordinates = QuantileCoordinates.about(form, sample, params)
        return cls(coordinates, sample.standardised(coordinates.base, coordinates.distance))

    def terms(self, theta: Array) -> Array:
        return self._terms(self.standard.values, self._law(theta))

    def shape(self, theta: Array) -> Array:
        formula = self.coordinates.form.family.gev_shape
        return formula(**self.coordinates.standard_law(theta)) if formula else super().shape(theta)

    def directions(self, theta: Array, stencil: Stencil) -> Array:
        family, values = self.coordinates.form.family, self.standard.values
        below, above = (tail(values, **self._law(theta)) for tail in (family.cdf, family.sf))

        def quantiles(near: Array) -> Array:
            law = self._law(near)
            found = np.where(below < 0.5, family.quantile(below, **law), family.isf(above, **law))
            return self.standard.padded(found)

        return stencil.gradient(quantiles, theta).swapaxes(0, 1)

    def canonical_terms(self, theta: Array) -> Array:
        values, law = self.standard.values, self._law(theta)
        # Beside a fixed origin the step shrinks, so as not to cross it.
        step = _VALUE_STEP * (1 if self.coordinates.form.shifts else np.minimum(1, 100 * values))
        slopes = (self._terms(values + step, law) - self._terms(values - step, law)) / (2 * step)
        return np.where(step > 0, slopes, 0)

    def _law(self, theta: Array) -> Parameters:
        return {k: v[..., None] for k, v in self.coordinates.standard_params(theta).items()}

    def _terms(self, values: Array, law: Parameters) -> Array:
        terms, counts = (
            -self.coordinates.form.family.logpdf(values, **law),
            self.standard.frequencies,
        )
        return self.standard.padded(terms if counts is None else terms * counts)


def _probabilities(form: StandardForm, sample: Sample, params: Parameters) -> Array:
    ends = np.array([sample.smallest, sample.largest])
    lowest, highest = np.clip(form.family.cdf(ends, **params), 1e-6, 1 - 1e-6)
    if not form.shifts:
        return np.column_stack([np.zeros(len(sample)), highest.clip(0.75)])
    low, median, high = form.family.quantile(np.array([[0.05], [0.5], [0.95]]), **params)
    outermost = np.where(high - median < median - low, highest.clip(0.75), lowest.clip(0, 0.25))
    return np.column_stack([outermost, np.full(len(sample), 0.5)])


def _base_and_distance(
    form: StandardForm, params: Parameters, probabilities: Array
) -> tuple[Array, Array]:
    base, other = (form.family.quantile(probability, **params) for probability in probabilities.T)
    return base, np.abs(other - base)
