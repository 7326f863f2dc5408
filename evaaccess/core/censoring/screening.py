"""Which censored records can be fitted, and which fits of them deserve doubt."""

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask, Parameters
from evaaccess.core.censoring.years import CensoredYears, Tally
from evaaccess.core.estimation import doubts, screen
from evaaccess.core.recipe import Recipe
from evaaccess.core.sample import Sample
from evaaccess.core.status import Status


def working(recipe: Recipe, values: Array) -> Array:
    """Censored records are of blocks, and so have no threshold of peaks."""
    return recipe.forward(values, np.full(1, np.nan))


def intervals_of(years: CensoredYears) -> Tally:
    lower = np.where(years.open_below, -np.inf, years.lower)
    return Tally.of(lower, years.upper, lower < years.upper)


def stand_ins(recipe: Recipe, years: CensoredYears) -> Sample:
    """The exact values, and one for each distinct interval: its middle, or its only bound."""
    spans = intervals_of(years)
    low, high = (np.where(np.isinf(end), np.nan, end) for end in (spans.lower, spans.upper))
    middles = (np.fmin(low, high) + np.fmax(low, high)) / 2
    return Sample.of(working(recipe, np.hstack([years.values, middles])))


def measured(years: CensoredYears) -> Integers:
    """How many years are bounded on both sides."""
    count: Integers = (years.exact | (years.detected & (years.upper < np.inf))).sum(axis=1)
    return count


def contradictory(years: CensoredYears) -> Mask:
    found: Mask = np.any(list(years.faults().values()), axis=(0, 2))
    return found


def screened(recipe: Recipe, years: CensoredYears) -> Integers:
    """The status of each record that cannot be fitted, and `OK` for the rest."""
    status = screen(recipe, stand_ins(recipe, years), np.zeros(len(years)))
    if recipe.power != 1:
        status[(years.upper < 0).any(axis=1)] = Status.INVALID
    status[(measured(years) < recipe.minimum) & (years.n > 0)] = Status.TOO_FEW
    return status


def doubts_of(recipe: Recipe, years: CensoredYears, params: Parameters) -> dict[str, Mask]:
    """As `estimation.doubts`. An interval is out of range only if all of it is."""
    ends = working(recipe, years.lower), working(recipe, years.upper)
    lowest = recipe.family.quantile(np.zeros(1), **params)[:, None]
    highest = recipe.family.isf(np.zeros(1), **params)[:, None]
    outside = (np.maximum(*ends) < lowest) | (np.minimum(*ends) > highest)
    counts = measured(years)[:, None].astype(float)
    found = doubts(recipe, Sample(np.zeros(counts.shape), np.ones(len(years), int), counts), params)
    return found | {"range": np.asarray(outside.any(axis=1))}


def judged(recipe: Recipe, years: CensoredYears, params: Parameters) -> Integers:
    """The status of estimates, which are NaN where there is no solution."""
    suspect = np.any(list(doubts_of(recipe, years, params).values()), axis=0)
    failed = np.isnan(params[recipe.family.estimated[0]])
    return np.select([failed, suspect], [Status.NO_SOLUTION, Status.SUSPECT]).astype(np.int8)
