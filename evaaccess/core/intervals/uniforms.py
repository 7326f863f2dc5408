"""Ordered samples of standard uniforms, placed where they steady the bounds most."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, gammaincinv, ndtr, ndtri

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.distributions.family import Family
from evaaccess.core.sample import Sample
from evaaccess.core.sobol import sobol

_KNOTS = np.linspace(-24.0, 24.0, 4097)
_NORMAL_KNOTS = np.linspace(-6.5, 6.5, 261)
_CANDIDATES_A_SET = 4


@dataclass(frozen=True)
class OrderedUniforms:
    """Sets of n ordered probabilities, each ready to become a sample of any law.

    A set is built from its exponential spacings (Rényi 1953). An estimate depends mostly on the
    sums of a few runs of spacings, short runs at the ends and long ones between. Those sums are
    quasi-random, and only their division is left to chance.
    """

    places: Array
    """(sets, n): where each probability's logit lies among the knots."""
    weights: Array
    rate_ratio: Array
    """A draw of the true rate of peaks over the estimated one, given that n were seen."""

    @classmethod
    def drawn(cls, n: int, sets: int, seed: int, favour_short_tails: bool) -> OrderedUniforms:
        generator = np.random.default_rng([seed, n])
        starts = _run_starts(n)
        lengths = np.diff(starts, append=n)
        # The half is Jeffreys's, which evens the two tails of a Poisson interval.
        orders = np.append(n + 0.5, lengths[::-1])
        gammas = _gammas(orders, sets * (_CANDIDATES_A_SET if favour_short_tails else 1), generator)
        weights: Array = np.ones(sets)
        if favour_short_tails:
            kept, weights = _thinned(_tail_length(gammas[:, :0:-1], lengths), sets)
            gammas = gammas[kept]
        spacings = generator.standard_exponential((sets, n))
        factors = gammas[:, :0:-1] / np.add.reduceat(spacings, starts, axis=1)
        ordered = _accumulated(spacings * np.repeat(factors, lengths, axis=1))
        logits = np.clip(np.log(np.expm1(ordered)), _KNOTS[0], _KNOTS[-2])
        return cls((logits - _KNOTS[0]) / (_KNOTS[1] - _KNOTS[0]), weights, gammas[:, 0] / n)

    def samples(self, quantiles: Array, sets: Integers) -> Array:
        """Some of the sets, as samples of the law that has these `knot_quantiles`."""
        return _between(quantiles, self.places[sets])


def knot_quantiles(family: Family, params: Parameters) -> Array:
    """Interpolating among these is far quicker than a gamma quantile for every value."""
    lower, upper = np.array_split(_KNOTS, 2)
    return np.append(family.quantile(expit(lower), **params), family.isf(expit(-upper), **params))


def _between(knots: Array, places: Array) -> Array:
    below = places.astype(np.intp)
    return knots[below] + (places - below) * np.diff(knots)[below]


def _run_starts(n: int) -> Integers:
    from_end = np.round(1.6 ** np.arange(np.log(n / 2) / np.log(1.6))).astype(int)
    return np.unique(np.concatenate([[0, n // 2], from_end, n - from_end]))


def _accumulated(spacings: Array) -> Array:
    """Ordered exponential variables."""
    return np.cumsum(spacings / np.arange(spacings.shape[1], 0, -1), axis=1)


def _gammas(orders: Array, count: int, generator: np.random.Generator) -> Array:
    """(count, orders): gamma variables at the points of a scrambled Sobol sequence."""
    points = sobol(len(orders), count, generator)
    places = (ndtri(points) - _NORMAL_KNOTS[0]) / np.diff(_NORMAL_KNOTS)[0]
    knots = np.log(gammaincinv(orders[:, None], ndtr(_NORMAL_KNOTS)))
    return np.exp([_between(*pair) for pair in zip(knots, places, strict=True)]).T


def _tail_length(sums: Array, lengths: Integers) -> Array:
    """The L-skewness of each set as a heavy-tailed GEV sample, its runs evenly divided."""
    n = lengths.sum()
    ordered = _accumulated(np.repeat(np.eye(len(lengths)) / lengths, lengths, axis=1))
    ranks = np.unique(np.linspace(0, n - 1, 32).round().astype(int))
    exponentials = np.einsum("sr,ri->si", sums, ordered[:, ranks])
    values = 1 / np.sqrt(-np.log(-np.expm1(-exponentials)))
    _, l_scale, third = Sample(values, np.full(len(values), len(ranks))).lmoments(3)
    lskewness: Array = third / l_scale
    return lskewness


def _thinned(tail_length: Array, sets: int) -> tuple[Integers, Array]:
    """Which candidates to keep, and the weights that undo the choice.

    A set with a short tail needs a heavy-tailed law to explain the data, so it sets the upper
    bound, which is by far the more sensitive. All such sets are kept, and few of the rest.
    """
    rank = (np.arange(len(tail_length)) + 0.5) / len(tail_length)
    chance = np.minimum(0.15 + (0.055 / rank) ** 2, 1)
    picks = np.searchsorted(chance.cumsum(), (np.arange(sets) + 0.5) * chance.sum() / sets)
    return np.argsort(tail_length)[picks], 1 / chance[picks]
