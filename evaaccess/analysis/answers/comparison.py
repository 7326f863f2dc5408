"""How well a model fits, and how several compare."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.answers.combined_goodness import of_combination
from evaaccess.analysis.answers.levels import as_columns, check_periods
from evaaccess.analysis.answers.likelihood_criteria import by_likelihood
from evaaccess.analysis.answers.mike_tables import mike_models
from evaaccess.analysis.batching import Batch, over_samples
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures import (
    Censored,
    Combined,
    Nonstationary,
    Regional,
    Stationary,
    ZeroInflated,
)
from evaaccess.analysis.sample.extremes import FREQUENCY, Extremes
from evaaccess.core import goodness
from evaaccess.core.arguments import MOST_SAMPLES, plain, whole_number
from evaaccess.core.covariates.goodness import goodness_of_trend
from evaaccess.core.distributions import families, family_named, method_named
from evaaccess.core.distributions.family import Family
from evaaccess.core.fitted import Fitted
from evaaccess.core.order_statistics.papers import PAPERS
from evaaccess.core.order_statistics.positions import BY_DISTRIBUTION, Positions, checked
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

CRITERION = "criterion"
MODEL = "candidate"
"""Not "model", which is the name of a dim in most climate ensembles."""

Named = str | Iterable[str | Sequence[str]] | None

_USUAL_METHODS = ("ml", "lmom", "mom")
_SHOWN = ("loglik", "aic", "aicc", "bic", "ks", "ad", "chi2", "slsc", "ppcc")
_BY_POSITIONS = ("slsc", "ppcc")
_LARGER_IS_BETTER = ("loglik", "ppcc")
_TOO_KIND = "table for known parameters: too kind"
_TABLES = {"chi2": "table, approximate", "ks": _TOO_KIND, "ad": _TOO_KIND}


def goodness_of_fit(
    model: Model, positions: Positions = "median", samples: int = 0, seed: int = 0
) -> xr.Dataset:
    """Along CRITERION, whose coordinate "p_value_from" says how far to trust each p-value."""
    positions, samples = checked(positions), whole_number("samples", samples, 0, MOST_SAMPLES)
    outputs, sizes = dict.fromkeys(("statistic", "p_value"), (CRITERION,)), len(goodness.ROWS)
    sources = _TABLES | dict.fromkeys(goodness.SIMULATED if samples else (), "simulation")
    judge = partial(goodness.goodness_of_fit, positions=positions, samples=samples, seed=seed)
    if isinstance(model.structure, Regional) and samples:
        raise ValueError(
            "Simulated p-values refit one site, so samples= does not go with a regional fit. "
            "Leave it out, or test the family with regional_tests."
        )
    if model.censored and samples:
        raise ValueError("Simulated p-values need exact values. Leave samples= out.")
    structure = model.structure
    if samples and not model.terms and isinstance(structure, Combined | Nonstationary):
        raise ValueError("Simulated p-values refit one plain sample. Leave samples= out.")
    if isinstance(structure, Combined):
        work = partial(of_combination, structure, judge)
        table = model.apply_to_estimates(work, outputs, sizes={CRITERION: sizes})
    elif model.censored or isinstance(model.structure, ZeroInflated):
        work = partial(by_likelihood, model.structure, judge)
        table = model.apply_to_estimates(work, outputs, sizes={CRITERION: sizes})
    elif not isinstance(structure, Nonstationary):
        table = model.apply(lambda fitted, _: judge(fitted), outputs, sizes={CRITERION: sizes})
    elif samples:
        raise ValueError("Simulated p-values need a fit without covariates. Leave samples= out.")
    else:
        del sources["chi2"]
        trend = structure.trend
        table = model.apply_to_estimates(
            lambda f, b: goodness_of_trend(trend(f, b), positions),
            outputs,
            sizes={CRITERION: sizes},
        )
    sources = {} if FREQUENCY in model.data or model.censored else sources
    labels = [sources.get(row, "") for row in goodness.ROWS]
    return table.assign_coords(
        {CRITERION: list(goodness.ROWS), "p_value_from": (CRITERION, labels)}
    )


def candidates(
    extremes: Extremes, distributions: Named, methods: Named, power: float = 1.0
) -> list[Recipe]:
    """The recipes to compare: those named, or each family that suits, by its usual methods."""
    sampling = extremes.sampling
    wanted = [str(method) for method in _as_list(methods)] or ["ml"] * extremes.censored
    suited = [
        family.name
        for family in families().values()
        if sampling.kind in family.suits and (sampling.has_threshold or not family.needs_threshold)
    ]
    entries = _as_list(distributions) or list(suited)
    names = [entry for entry in entries if isinstance(entry, str)]
    named = [family_named(name) for name in names if plain(name) != "mike"]

    def mike(columns: list[str]) -> list[tuple[str, str]]:
        return mike_models(sampling, list(map(plain, columns))) if len(named) < len(names) else []

    for method in wanted:
        if not (mike([method]) or any(_methods_of(family, [method]) for family in named)):
            offered = dict.fromkeys(name for family in named for name in family.estimators)
            offered |= dict.fromkeys(name for _, name in mike([]))
            raise ValueError(
                f"None of these distributions has the method {method!r}. "
                f"Use one of: {', '.join(offered)}."
            )
    pairs = [(family.name, method) for family in named for method in _methods_of(family, wanted)]
    pairs += mike(wanted)
    pairs += [(entry[0], entry[1]) for entry in entries if not isinstance(entry, str)]
    peaks, lower = sampling.kind == "peaks", sampling.lower_tail
    recipes = [Recipe.named(*pair, lower_tail=lower, peaks=peaks, power=power) for pair in pairs]
    if extremes.censored and any(recipe.method != "ml" for recipe in recipes):
        raise ValueError('Models of a censored record are compared by "ml". Leave out the others.')
    return list(dict.fromkeys(recipes))


def compare(
    extremes: Extremes,
    recipes: Sequence[Recipe],
    period: xr.DataArray,
    rank_by: str = "aic",
    annual: bool = False,
    positions: Positions = "median",
) -> xr.Dataset:
    """Along MODEL, in the order given: "rank", "status", the return levels and the statistics."""
    if rank_by not in _SHOWN:
        raise ValueError(f"rank_by must be one of {', '.join(_SHOWN)}, not {rank_by!r}.")
    positions = checked(positions)
    periods = period.values.astype(float).ravel()
    levels = [f"return_level_{p:g}" for p in periods] if period.ndim else ["return_level"]

    if extremes.censored and rank_by not in _SHOWN[:4]:
        raise ValueError(f"{rank_by} needs exact values. Use one of: {', '.join(_SHOWN[:4])}.")
    structure = Censored() if extremes.censored else Stationary()

    def work(fitted: Fitted, batch: Batch) -> Batch:
        placed = _has_positions(fitted.recipe, positions)
        judge = partial(goodness.goodness_of_fit, positions=positions if placed else "median")
        judged = (
            by_likelihood(structure, judge, fitted, batch) if extremes.censored else judge(fitted)
        )
        statistics = judged["statistic"]
        if not placed:
            statistics[:, [goodness.ROWS.index(name) for name in _BY_POSITIONS]] = np.nan
        found = dict(zip(levels, fitted.return_level(periods, annual).T, strict=True))
        return found | {name: statistics[:, goodness.ROWS.index(name)] for name in _SHOWN}

    unplaced = [r.distribution for r in recipes if not _has_positions(r, positions)]
    if unplaced and rank_by in _BY_POSITIONS:
        raise ValueError(
            f'{unplaced[0]} has no "{positions}" positions, so it cannot be ranked by {rank_by}. '
            'Use positions that suit any distribution, such as "median".'
        )
    models = [Model.fit(extremes, recipe, structure) for recipe in recipes]
    check_periods(models[0], period, annual)
    outputs = dict.fromkeys((*levels, *_SHOWN), ())
    rows = [model.apply(work, outputs).assign(status=model.status.variable) for model in models]
    table = xr.concat(rows, MODEL, coords="minimal", compat="override", join="override")
    score = -table[rank_by] if rank_by in _LARGER_IS_BETTER else table[rank_by]
    ranked = over_samples(
        _rank, {"score": score, "status": table["status"]}, [MODEL], {"rank": (MODEL,)}
    )
    table = table.assign(rank=ranked["rank"].variable)[["rank", "status", *outputs]]
    return table.assign_coords(
        {
            MODEL: [f"{recipe.distribution} {recipe.method}" for recipe in recipes],
            "distribution": (MODEL, [recipe.distribution for recipe in recipes]),
            "method": (MODEL, [recipe.method for recipe in recipes]),
        }
    ).transpose(..., MODEL)


def _has_positions(recipe: Recipe, positions: Positions) -> bool:
    return positions not in BY_DISTRIBUTION or recipe.distribution.rstrip("23") in PAPERS


def _as_list(named: Named) -> list[str | Sequence[str]]:
    return [named] if isinstance(named, str) else list(() if named is None else named)


def _methods_of(family: Family, wanted: list[str]) -> list[str]:
    found = [] if wanted else [method_named(family, None)]
    for name in wanted or _USUAL_METHODS:
        try:
            found.append(method_named(family, name))
        except ValueError:
            continue
    return found


def _rank(batch: Batch) -> Batch:
    """From 1 for the best. A model with no estimate has no rank."""
    order = np.argsort(as_columns(batch["score"]), axis=1, kind="stable")
    rank = np.argsort(order, axis=1) + 1.0
    return {"rank": np.where(batch["status"] <= Status.FALLBACK, rank, np.nan)}
