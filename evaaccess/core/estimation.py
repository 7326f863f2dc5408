"""Fit a batch: screen the samples, standardise them, estimate, and judge the outcome."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evaaccess.core.arrays import Array, Integers, Mask, Parameters
from evaaccess.core.distributions.family import Location
from evaaccess.core.frequency_tables import allow_for_rounding, class_width, classes_of
from evaaccess.core.parallel import in_blocks
from evaaccess.core.recipe import Recipe
from evaaccess.core.sample import Sample
from evaaccess.core.status import Status

_LONGEST_WRITTEN_OUT = 50_000_000


def estimate(
    recipe: Recipe,
    values: Array,
    threshold: Array | None = None,
    frequencies: Array | None = None,
    width: Array | None = None,
) -> dict[str, NDArray[Any]]:
    """Fit each row of `values`, in the user's units: the parameters, "status" and "n".

    A frequency table's rounding is allowed for. The `width` of its classes is found from it unless
    given, and NaN takes the values as they stand.
    """
    if frequencies is not None and width is None:
        width = class_width(values, frequencies)
    thresholds = np.full(len(values), np.nan) if threshold is None else threshold

    def fit_block(rows: slice) -> dict[str, NDArray[Any]]:
        counts = None if frequencies is None else frequencies[rows]
        widths = None if width is None else width[rows]
        return _estimate_block(recipe, values[rows], thresholds[rows], counts, widths)

    # A fit keeps few arrays alive at once, so it gains from blocks of more than the usual size.
    return in_blocks(fit_block, len(values), values.shape[1], 12 if recipe.estimator.tiled else 6)


def parameter_names(recipe: Recipe) -> tuple[str, ...]:
    """Everything that the family's formulas take."""
    family = recipe.family
    return family.parameters + (("origin",) if family.location is Location.TRUNCATED else ())


def working_sample(
    recipe: Recipe, values: Array, threshold: Array, frequencies: Array | None = None
) -> Sample:
    """The ordered working variable, as the recipe's estimator takes it."""
    working = recipe.forward(np.asarray(values, dtype=float), threshold[:, None])
    sample = Sample.of(working, frequencies)
    return sample if recipe.estimator.grouped else written_out(sample)


def written_out(sample: Sample) -> Sample:
    """A frequency table with each value repeated as often as it was seen."""
    if sample.frequencies is None:
        return sample
    size = sample.size
    width = max(int(size.max(initial=0)), 1)
    if width * len(size) > _LONGEST_WRITTEN_OUT:
        raise ValueError(
            f"This needs the frequency table written out, and {size.sum():,} values are too many. "
            'The methods "harris" and "clue" fit the table as it is.'
        )
    values = np.full((len(size), width), np.nan)
    repeats = sample.frequencies.astype(int).ravel()
    values[np.arange(width) < size[:, None]] = np.repeat(sample.values.ravel(), repeats)
    return Sample(values, size)


def solve(recipe: Recipe, sample: Sample, origin: Array) -> tuple[Parameters, Mask]:
    """Apply the estimator to screened samples of the working variable, free of their units.

    Gives the parameters, and where they are a solution. Elsewhere they are NaN, or the bound at
    which the search ended.
    """
    family = recipe.family
    if family.location is not Location.FREE:
        shift, factor = origin, sample.largest - origin
    elif recipe.estimator.shift_equivariant:
        shift, factor = sample.smallest, sample.largest - sample.smallest
    else:
        shift, factor = _natural_zero(recipe, origin), sample.largest - sample.smallest
    standard = sample.standardised(shift, factor)
    found = dict(recipe.estimator.fit(standard, **recipe.settings))
    solved = found.pop("converged", np.ones(len(sample))) > 0
    at_origin = np.zeros(len(sample))
    params = {name: found.get(name, at_origin) for name in parameter_names(recipe)}
    params = family.rescale(params, shift, factor)
    for name, value in params.items():
        solved &= np.isfinite(value)
        if name in ("scale", "sd", "sigma"):
            solved &= value > 0
    return params, solved


def screen(recipe: Recipe, sample: Sample, origin: Array) -> Integers:
    """The status of each sample that cannot be fitted, and `OK` for the rest."""
    low, high = sample.smallest, sample.largest
    # Rounding in a unit conversion or a mean leaves a constant a few ulps from constant.
    constant = np.isfinite(low) & (high - low <= 8 * np.spacing(np.abs(low)))
    invalid = np.isinf(low) | np.isinf(high) | impossible(recipe, sample, low, origin)
    status = np.zeros(len(sample), dtype=np.int8)
    status[invalid] = Status.INVALID
    status[constant] = Status.CONSTANT
    status[sample.size < recipe.minimum] = Status.TOO_FEW
    status[sample.n == 0] = Status.EMPTY
    return status


def impossible(recipe: Recipe, sample: Sample, y: Array, origin: Array) -> Mask:
    """Marks values of the working variable that the family cannot have."""
    if recipe.family.location is Location.FREE:
        return (y <= _natural_zero(recipe, origin)) & recipe.estimator.positive
    # The calms of a wind table keep their ranks, though a line is not fitted through them.
    strict = (recipe.family.positive or recipe.estimator.positive) and sample.frequencies is None
    return y <= origin if strict else y < origin


def doubts(recipe: Recipe, sample: Sample, params: Parameters) -> dict[str, Mask]:
    """Each reason to distrust an estimate, with the samples that it applies to."""
    family = recipe.family
    lowest = family.quantile(np.zeros(1), **params)
    highest = family.isf(np.zeros(1), **params)
    return {
        "shape": family.doubtful(**params) if family.doubtful else np.zeros(len(sample), bool),
        "range": (sample.smallest < lowest) | (sample.largest > highest),
        "size": sample.size < (10 if family.has_shape else 5),
    }


def _natural_zero(recipe: Recipe, origin: Array) -> Array:
    """Zero for an estimator to which it matters: for peaks below a threshold, no deficit."""
    return np.nan_to_num(origin) if recipe.flipped else np.zeros_like(origin)


def _estimate_block(
    recipe: Recipe, values: Array, threshold: Array, frequencies: Array | None, width: Array | None
) -> dict[str, NDArray[Any]]:
    sample = working_sample(recipe, values, threshold, frequencies)
    origin = recipe.origin(threshold)
    status = screen(recipe, sample, origin)
    if recipe.power != 1:
        negative = (values < 0).any(axis=1) | (threshold < 0)
        status[negative & (status == Status.OK)] = Status.INVALID
    result: dict[str, NDArray[Any]]
    result = {name: np.full(len(sample), np.nan) for name in parameter_names(recipe)}
    rows = np.flatnonzero(status == Status.OK)
    if len(rows):
        usable = sample if len(rows) == len(sample) else sample.take(rows)
        params, solved = solve(recipe, usable, origin[rows])
        suspect = np.logical_or.reduce(list(doubts(recipe, usable, params).values()))
        status[rows[suspect]] = Status.SUSPECT
        status[rows[~solved]] = Status.NO_SOLUTION
        for name, value in params.items():
            result[name][rows[solved]] = value[solved]
    if frequencies is not None and width is not None and not np.isnan(width).all():
        alone = replace(recipe, fallback=None)
        allow_for_rounding(
            recipe,
            result | {"status": status},
            classes_of(values, frequencies),
            width,
            lambda some, finer, counts: _estimate_block(
                alone, finer, threshold[some], counts, None
            ),
        )
    failed = np.flatnonzero(status == Status.NO_SOLUTION)
    if recipe.fallback and len(failed):
        counts = None if frequencies is None else frequencies[failed]
        widths = None if width is None else width[failed]
        second = _estimate_block(
            recipe.second_choice(), values[failed], threshold[failed], counts, widths
        )
        status[failed[second["status"] <= Status.SUSPECT]] = Status.FALLBACK
        for name, value in result.items():
            value[failed] = second[name]
    return result | {"status": status, "n": sample.size}
