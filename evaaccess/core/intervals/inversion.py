"""Invert an estimator: which laws would have given this estimate?

Fiducial inference, by simulation. Each set of uniforms is turned into a sample of the law at each
node of a grid of shapes, and fitted. The shape at which the fit crosses the observed one is a draw
of the true shape. Equivariance then gives the centre and spread that go with it.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask, Parameters
from evaaccess.core.estimation import solve
from evaaccess.core.intervals.standard_form import StandardForm
from evaaccess.core.intervals.uniforms import OrderedUniforms, knot_quantiles
from evaaccess.core.parallel import in_blocks
from evaaccess.core.recipe import Recipe
from evaaccess.core.sample import Sample

REACH = 20
"""How many nodes a set may move. From a GEV shape of 0, that is as far as ±27."""

_NEIGHBOURS = 3
_VALUES_A_PAGE = 6000
_LONGEST_PREPARED = 100


@dataclass(frozen=True)
class Candidates:
    """Laws that could have given a fit with centre 0 and spread 1. NaN where a set gave none."""

    params: Parameters
    stranded: Mask
    """The sets that reached the end of the grid before they reached the estimate."""
    before: Parameters
    """The laws of those sets one node earlier, to show whether they had settled."""


class Inversion:
    """One estimator's fits of one batch of uniforms, each made when it is first needed.

    A fit is three numbers: the position of its shape, how far its centre is from the true one in
    units of its own spread, and the logarithm of its spread over the true one.
    """

    looks_ahead: ClassVar[bool] = True
    """Whether more samples are to be expected. It changes when a fit is made, and no answer."""

    def __init__(self, recipe: Recipe, form: StandardForm, uniforms: OrderedUniforms) -> None:
        self._recipe, self._form, self._uniforms = recipe, form, uniforms
        self._sets = np.arange(len(uniforms.places))
        self._nodes: dict[int, tuple[Array, Mask, Array]] = {}

    def draws(self, observed: float) -> Candidates:
        """For a fit whose shape is at position `observed`."""
        if self._form.shape_name is None:
            nothing = np.zeros(len(self._sets))
            laws = self._laws(nothing, self._fits(0, self._sets))
            return Candidates(laws, nothing > 0, {name: value[:0] for name, value in laws.items()})
        self._prepare(round(observed))
        start, fits = self._starts(round(observed))
        step = np.where(fits[0] < observed, 1, -1)
        position, stranded = start.astype(float), np.zeros(len(start), dtype=bool)
        for direction in (1, -1):
            sets = np.flatnonzero((step == direction) & ~np.isnan(fits[0]))
            stranded[self._to_crossing(observed, direction, sets, position, fits)] = True
        earlier = (position - step)[stranded]
        before = self._laws(earlier, self._fits_at(earlier, self._sets[stranded]))
        return Candidates(self._laws(position, fits), stranded, before)

    def _prepare(self, node: int) -> None:
        """Fit the nearby nodes in full, so that the next sample of this size need not wait."""
        short = self._uniforms.places.shape[1] <= _LONGEST_PREPARED
        if self.looks_ahead and short and not self._nodes:
            for nearby in range(node - _NEIGHBOURS, node + _NEIGHBOURS + 1):
                self._fits(nearby, self._sets)

    def _starts(self, first: int) -> tuple[Integers, Array]:
        """The node nearest to `first` at which each set has a fit, and that fit."""
        node, fits = np.full(len(self._sets), first), self._fits(first, self._sets)
        for offset in sorted(range(-REACH, REACH + 1), key=abs)[1:]:
            lost = np.flatnonzero(np.isnan(fits[0]))
            if not len(lost):
                break
            node[lost], fits[:, lost] = first + offset, self._fits(first + offset, lost)
        return node, fits

    def _to_crossing(
        self, observed: float, step: int, sets: Integers, position: Array, fits: Array
    ) -> Integers:
        """Move `position` and `fits` on to each set's crossing. Gives the sets that have none."""
        for _ in range(REACH):
            if not len(sets):
                break
            here, there = fits.take(sets, axis=1), self._fits_at(position[sets] + step, sets)
            # A fit that fails has left the estimator's range, so it passed `observed` on the way.
            lost = np.isnan(there[0])
            there = np.where(lost, here, there)
            crossed = step * (there[0] - observed) > 0
            share = np.where(crossed, (observed - here[0]) / (there[0] - here[0]), 1 - lost / 2)
            fits[:, sets] = here + share * (there - here)
            position[sets] += share * step
            sets = sets[~(crossed | lost)]
        return sets

    def _laws(self, position: Array, fits: Array) -> Parameters:
        _, displacement, log_spread = fits
        position = np.where(np.isnan(log_spread), np.nan, position)
        return self._form.law(-displacement, np.exp(-log_spread), position)

    def _fits_at(self, nodes: Array, sets: Integers) -> Array:
        if len(sets) and nodes.min() == nodes.max():
            return self._fits(int(nodes[0]), sets)
        fits = np.empty((3, len(sets)))
        for node in np.unique(nodes):
            fits[:, nodes == node] = self._fits(int(node), sets[nodes == node])
        return fits

    def _fits(self, node: int, sets: Integers) -> Array:
        if node not in self._nodes:
            law = self._form.law(0.0, 1.0, np.array([float(node)]))
            count, quantiles = len(self._sets), knot_quantiles(self._form.family, law)
            self._nodes[node] = np.empty((3, count)), np.zeros(count, dtype=bool), quantiles
        fits, known, quantiles = self._nodes[node]
        new = sets[~known[sets]]
        if len(new):
            # A call costs as much as hundreds of fits, and neighbouring sets move alike.
            page = max(_VALUES_A_PAGE // self._uniforms.places.shape[1], 1)
            new = np.flatnonzero(np.isin(self._sets // page, new // page))

            def fit_block(rows: slice) -> dict[str, Array]:
                return {"fits": self._fit(self._uniforms.samples(quantiles, new[rows])).T}

            fits[:, new] = in_blocks(fit_block, len(new), self._uniforms.places.shape[1])["fits"].T
            known[new] = True
        return fits.take(sets, axis=1)

    def _fit(self, values: Array) -> Array:
        """A search that ends at the estimator's own bound counts, at that bound."""
        fits = np.full((3, len(values)), np.nan)
        usable = np.isfinite(values).all(axis=1) & (values[:, -1] > values[:, 0])
        if usable.any():
            sample = Sample(values[usable], np.full(usable.sum(), values.shape[1]))
            params, _ = solve(self._recipe, sample, np.zeros(len(sample)))
            centre, spread = self._form.anchors(params)
            fits[:, usable] = self._form.position(params), centre / spread, np.log(spread)
        return np.where(np.isfinite(fits).all(axis=0), fits, np.nan)
