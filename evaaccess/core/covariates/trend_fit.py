"""Fit a batch with covariates by maximum likelihood."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evaaccess.core.arrays import Array, Integers, Mask, Parameters
from evaaccess.core.covariates.design import Design
from evaaccess.core.covariates.regression import RegressionLikelihood, standardised
from evaaccess.core.covariates.terms import Terms
from evaaccess.core.estimation import screen, working_sample
from evaaccess.core.likelihood import maximise
from evaaccess.core.likelihood.second_peak import highest_peak, in_two_clusters
from evaaccess.core.parallel import in_blocks
from evaaccess.core.recipe import Recipe
from evaaccess.core.sample import Sample
from evaaccess.core.solvers.newton import descent
from evaaccess.core.status import Status

Solve = Callable[[Design, Integers], tuple[Parameters, Mask]]
"""From some samples' design and their row numbers: the parameters, and where they are a maximum."""


def estimate_trend(
    recipe: Recipe,
    terms: Terms,
    values: Array,
    covariates: Array,
    threshold: Array,
    solve: Solve | None = None,
) -> dict[str, NDArray[Any]]:
    """Fit `values` (samples, width) on `covariates` (samples, names, width).

    Gives the working variable's parameters, "status" and "n". A covariate that is missing or
    infinite beside a value is `invalid`; a constant or collinear one is `no_solution`.
    """
    covariates = np.broadcast_to(covariates, (len(values), len(terms.names), values.shape[1]))

    def fit_block(rows: slice) -> dict[str, NDArray[Any]]:
        def solve_block(design: Design, usable: Integers) -> tuple[Parameters, Mask]:
            return solve(design, rows.start + usable) if solve else _solve(design)

        data = values[rows], covariates[rows], threshold[rows]
        return _estimate_block(recipe, terms, *data, solve_block)

    return in_blocks(fit_block, len(values), values.shape[1])


def _estimate_block(
    recipe: Recipe, terms: Terms, values: Array, covariates: Array, threshold: Array, solve: Solve
) -> dict[str, NDArray[Any]]:
    sample = working_sample(recipe, values, threshold)
    design = Design.of(recipe, terms, values, covariates, threshold)
    status = screen(recipe, sample, recipe.origin(threshold))
    status[(sample.n > 0) & (sample.n < design.size)] = Status.TOO_FEW
    invalid = ~np.isfinite(design.centre).all(axis=1)
    if recipe.power != 1:
        invalid |= (values < 0).any(axis=1) | (threshold < 0)
    status[invalid & (status == Status.OK)] = Status.INVALID
    status[~design.identified() & (status == Status.OK)] = Status.NO_SOLUTION
    result: dict[str, NDArray[Any]]
    result = {name: np.full(len(values), np.nan) for name in terms.parameters(recipe)}
    rows = np.flatnonzero(status == Status.OK)
    if len(rows):
        usable = design if len(rows) == len(design) else design.take(rows)
        params, solved = solve(usable, rows)
        few = usable.n < (10 if design.has_shape else 5) + terms.slopes
        suspect = few | (np.abs(params.get("shape", 0)) > 0.5)
        status[rows] = np.select([~solved, suspect], [Status.NO_SOLUTION, Status.SUSPECT])
        for name, value in params.items():
            result[name][rows[solved]] = value[solved]
    return result | {"status": status, "n": sample.n}


def _solve(design: Design) -> tuple[Parameters, Mask]:
    likelihood = RegressionLikelihood(design)
    theta, solved = maximise(likelihood, _start(design, "lmom", detrend=True))
    again = np.flatnonzero(~solved)
    if len(again):
        # Least squares fails on a very heavy tail, and a long step can pass a shallow maximum.
        rest = design.take(again)
        start = _start(rest, "ml", detrend=False)
        theta[:, again], solved[again] = maximise(RegressionLikelihood(rest), start, 0.15)
    return estimates(likelihood, theta, solved, design.x[:, 0])


def estimates(
    likelihood: RegressionLikelihood, theta: Array, solved: Mask, observed: Array
) -> tuple[Parameters, Mask]:
    """The parameters at the highest peak, from the end of a search; and where they are usable.

    `observed` is 1 for each column of the design that holds an observation.
    """
    design = likelihood.design
    if design.has_shape:
        # A true trend hides the clusters of the values, and a false one those of the residuals.
        both = design.y, standardised(design, theta).z
        in_values, in_residuals = (in_two_clusters(sample_of(each, observed)) for each in both)
        theta = highest_peak(likelihood, theta, solved & (in_values | in_residuals))
    params = design.parameters(theta)
    return params, solved & np.isfinite(list(params.values())).all(axis=0) & (params["scale"] > 0)


def sample_of(columns: Array, observed: Array) -> Sample:
    """The columns of a design at which `observed` is 1, in order of size."""
    return Sample.of(np.where(observed > 0, columns, np.nan))


def _start(design: Design, method: str, detrend: bool) -> Array:
    """A stationary fit of what least squares leaves, with every value well inside its range."""
    theta = rough_slopes(design) if detrend else np.zeros((design.size, len(design)))
    sample = sample_of(standardised(design, theta).z, design.x[:, 0])
    guess = design.recipe.family.estimators[method].fit(sample)
    loc, scale = guess.get("loc", 0.0), guess["scale"]
    if design.has_shape:
        theta[-1] = shape = np.clip(guess["shape"], -0.6, 2)
        reach = -shape * (np.where(shape < 0, sample.largest, sample.smallest) - loc)
        scale = np.maximum(scale, 1.1 * reach)
    theta[0] = loc
    theta[len(design.loc_columns)] = np.log(scale)
    return theta


def rough_slopes(design: Design) -> Array:
    """Coefficients that are zero but for rough slopes, from least squares."""

    def regress(y: Array, columns: list[int]) -> Array:
        x = design.x[:, columns[1:]].transpose(1, 0, 2)
        return descent(-np.vecdot(x, y), np.vecdot(x[:, None], x))[0]

    theta, first = np.zeros((design.size, len(design))), len(design.loc_columns)
    scale_slopes = slice(first + 1, first + len(design.scale_columns))
    if design.terms.loc:
        theta[1:first] = regress(design.y, design.loc_columns)
    if design.terms.loc_scale:
        # Near zero the mean tells nothing of the growth, and the slope fades out.
        mean = design.shift / design.factor
        theta[scale_slopes] = regress(design.y, design.scale_columns) * mean / (1 + mean**2)
    if design.terms.scale:
        distance = np.abs(standardised(design, theta).z)
        relative = regress(distance, design.scale_columns) * design.n / distance.sum(axis=1)
        theta[scale_slopes] = 0.7 * relative  # Shrunk, as it is noisier than the optimum.
    return theta
