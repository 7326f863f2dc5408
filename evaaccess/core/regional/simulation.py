"""The sample L-moments of simulated regions."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.distributions.family import Family
from evaaccess.core.parallel import BLOCK_VALUES, Columns, even_blocks, on_threads
from evaaccess.core.sample import Sample

_REACH, _KNOTS_A_UNIT = 8, 256


def simulated_lmoments(
    family: Family, law: Parameters, n: Integers, count: int, seed: int, correlation: float = 0
) -> Array:
    """(4, count, sites), for sites with `n` values of one law.

    A normal copula with one correlation joins the sites, whose records begin in the same year.
    """
    lower, upper = np.array_split(np.arange(-_REACH, _REACH, 1 / _KNOTS_A_UNIT), 2)
    knots = np.append(family.quantile(ndtr(lower), **law), family.isf(ndtr(-upper), **law))
    slopes = np.diff(knots)
    own, common = (np.float32(np.sqrt(x) * _KNOTS_A_UNIT) for x in (1 - correlation, correlation))
    width = min(int(n.sum()), BLOCK_VALUES)

    def of_regions(rows: slice) -> Columns:
        generator, regions = np.random.default_rng([seed, rows.start]), len(range(count)[rows])
        shared = common * generator.standard_normal((regions, 1, n.max()), dtype=np.float32)
        found = np.empty((regions, len(n), 4))
        for length in np.unique(n):
            sites = np.flatnonzero(n == length)
            places = own * generator.standard_normal((regions, len(sites), length), np.float32)
            places += shared[..., :length] + np.float32(_REACH * _KNOTS_A_UNIT)
            places.sort(axis=-1)
            below = places.astype(np.intp)
            values = slopes.take(below, mode="clip") * (places - below)
            values += knots.take(below, mode="clip")
            sample = Sample(values.reshape(-1, length), np.full(regions * len(sites), length))
            found[:, sites] = sample.lmoments(4).T.reshape(regions, -1, 4)
        return {"lmoments": found}

    blocks = even_blocks(count, width)  # They seed the draws, so the cores must not choose them.
    return np.moveaxis(on_threads(of_regions, blocks)["lmoments"], -1, 0)
