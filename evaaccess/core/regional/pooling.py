"""The regional L-moment algorithm (Hosking and Wallis 1997, chapter 6)."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask, Parameters
from evaaccess.core.estimation import doubts, screen, working_sample
from evaaccess.core.fitted import Fitted
from evaaccess.core.law import Law
from evaaccess.core.parallel import Columns, in_blocks
from evaaccess.core.regional.neighbourhoods import Neighbourhood
from evaaccess.core.regional.sharing import Sharing
from evaaccess.core.sample import Sample
from evaaccess.core.status import Status

FEWEST = 5
"""A site with fewer values is left out. With four, its L-kurtosis would be mere noise."""


@dataclass(frozen=True)
class _BySite:
    """Each field has an entry for each site."""

    prefix: ClassVar[str]

    @classmethod
    def named(cls, columns: Columns, prefix: str | None = None) -> Self:
        """From columns whose names begin with the prefix."""
        start = cls.prefix if prefix is None else prefix
        return cls(**{name: columns[start + name] for name in cls.names()})

    @classmethod
    def names(cls) -> tuple[str, ...]:
        return tuple(field.name for field in fields(cls))

    def take(self, rows: Integers | Mask | slice) -> Self:
        return type(self)(**{name: value[rows] for name, value in vars(self).items()})


@dataclass(frozen=True)
class Sites(_BySite):
    """Each site's own L-moments and ratios, which are NaN if it is left out."""

    prefix = "site_"
    n: Array
    l1: Array
    l2: Array
    t2: Array
    t3: Array
    t4: Array

    @property
    def usable(self) -> Mask:
        return ~np.isnan(self.l2)


@dataclass(frozen=True)
class Pools(_BySite):
    """The region of each site. Means and variances over it are weighted by record length."""

    prefix = "pool_"
    sites: Array
    values: Array
    t2: Array
    t3: Array
    t4: Array
    t2_variance: Array
    t3_variance: Array

    @classmethod
    def of(cls, sites: Sites, neighbourhood: Neighbourhood) -> Pools:
        usable = sites.usable
        weights = np.where(usable, sites.n, 0.0)
        values = neighbourhood.total(weights)

        def mean(field: Array) -> Array:
            return neighbourhood.total(np.where(np.isnan(field), 0, weights * field)) / values

        t2, t3, t4 = mean(sites.t2), mean(sites.t3), mean(sites.t4)
        spreads = np.maximum(mean(sites.t2**2) - t2**2, 0), np.maximum(mean(sites.t3**2) - t3**2, 0)
        return cls(neighbourhood.total(usable.astype(float)), values, t2, t3, t4, *spreads)

    def same_as(self, other: Pools) -> Mask:
        """Marks the sites whose pools are evidently of the same members."""
        alike = np.isclose(self.t3, other.t3, rtol=0, atol=1e-9, equal_nan=True)
        same: Mask = alike & (self.values == other.values)
        return same


SUMMARY = (*Sites.names(), "status", "smallest", "largest")


def summarise(sharing: Sharing, values: Array, threshold: Array) -> Columns:
    """The `SUMMARY` of each row of values, which are in the user's units."""
    return in_blocks(
        lambda rows: _summarise(sharing, values[rows], threshold[rows]),
        len(values),
        values.shape[1] // 2,
    )


def _summarise(sharing: Sharing, values: Array, threshold: Array) -> Columns:
    recipe, origin = sharing.recipe, sharing.origin(threshold)
    sample = working_sample(recipe, values, threshold)
    status = screen(recipe, sample, origin)
    status[(sample.n > 0) & (sample.n < FEWEST)] = Status.TOO_FEW
    from_zero = np.isnan(threshold) & sharing.indexed
    negative = (values < 0).any(axis=1) & (from_zero | (recipe.power != 1))
    status[negative & (status == Status.OK)] = Status.INVALID
    ends = {"smallest": sample.smallest.copy(), "largest": sample.largest}
    if sharing.logarithmic or origin.any():
        sample = sample.map(lambda y: y - origin[:, None])
        sample = sample.map(np.log) if sharing.logarithmic else sample
    l1, l2, l3, l4 = np.where(status == Status.OK, sample.lmoments(4), np.nan)
    t2 = l2 / sharing.unit(l1) if sharing.indexed else np.full(len(l1), np.nan)
    return (
        vars(Sites(sample.n.astype(float), l1, l2, t2, l3 / l2, l4 / l2))
        | ends
        | {"status": status}
    )


def site_laws(sharing: Sharing, l1: Array, l2: Array, pools: Pools, origin: Array) -> Parameters:
    """The working variable's parameters at sites with these L-moments of their own."""
    l2 = sharing.unit(l1) * pools.t2 if sharing.indexed else l2
    return sharing.working(sharing.matching(l1, l2, pools.t3, pools.t4), origin)


def estimate(sharing: Sharing, summary: Columns, pools: Pools, threshold: Array) -> dict[str, Any]:
    """The parameters, "status" and "n" of each site."""

    def fit_block(rows: slice) -> Columns:
        own = {name: value[rows] for name, value in summary.items()}
        origin = sharing.origin(threshold[rows])
        params = site_laws(sharing, own["l1"], own["l2"], pools.take(rows), origin)
        ends = Sample(np.stack([own["smallest"], own["largest"]], axis=1), np.full(len(origin), 2))
        doubted = doubts(sharing.recipe, ends, params)
        suspect = doubted["shape"] | doubted["range"] | (pools.values[rows] < 10)
        failed = np.isnan(sum(params.values()))
        status = np.select(
            [own["status"] != Status.OK, failed, suspect],
            [own["status"], Status.NO_SOLUTION, Status.SUSPECT],
        )
        return params | {"status": status.astype(np.int8), "n": own["n"].astype(int)}

    return in_blocks(fit_block, len(threshold), 8)


def index_of(sharing: Sharing, l1: Array, threshold: Array) -> Array:
    """What a growth factor multiplies, in the user's units: for peaks, the mean excess."""
    mean = np.exp(l1) if sharing.logarithmic else l1
    level = sharing.recipe.backward(sharing.origin(threshold) + mean, threshold)
    index = level - _base(sharing, threshold)
    return -index if sharing.recipe.flipped and sharing.recipe.peaks else index


def growth_factor(
    sharing: Sharing, fitted: Fitted, l1: Array, pools: Pools, exceedance: Array
) -> Array:
    """(sites, k). A site with no L-moments of its own gets that of its region too."""
    recipe, threshold = sharing.recipe, fitted.threshold
    l1 = l1 if recipe.peaks else np.full(len(l1), float(sharing.sign))
    params = site_laws(sharing, l1, l1, pools, sharing.origin(threshold))
    law = Law(recipe, {name: value[:, None] for name, value in params.items()}, threshold[:, None])
    base = _base(sharing, threshold)[:, None]
    toward = -1 if recipe.flipped and recipe.peaks else 1
    return toward * (law.level(exceedance) - base) / index_of(sharing, l1, threshold)[:, None]


def _base(sharing: Sharing, threshold: Array) -> Array:
    """The origin, in the user's units."""
    return sharing.recipe.backward(sharing.origin(threshold), threshold)
