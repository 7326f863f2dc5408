"""Join the classes of a fit, or the times of its covariates, into one model."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.answers import levels
from evaaccess.analysis.batching import Batch, over_samples, variables_of
from evaaccess.analysis.errors import FitError, warn
from evaaccess.analysis.fit.model import Model, Point
from evaaccess.analysis.fit.structures import Bayesian, Nonstationary
from evaaccess.analysis.fit.structures.combined import (
    PART,
    AllClasses,
    AllTimes,
    Combined,
    part_key,
)
from evaaccess.analysis.sample.classes import CLASSES, Split, separate_levels
from evaaccess.analysis.sample.exposure import OBSERVED, STATE
from evaaccess.analysis.sample.extremes import EXTREME, FREQUENCY, TIME, VALUE, YEAR
from evaaccess.core.fitted import Fitted
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

Work = Callable[[AllClasses, Fitted, Batch], Batch]

_POOLED = "record_pooled"
_LEAST_YEARS = 0.8
_YEARS_APART = 1e9
_PLACES = re.compile(r"site|station|ga(u)?ge|location", re.IGNORECASE)
"""Lists of events at several places have times that cannot be told from those of classes."""
_VOUCH = "If they are independent kinds of event at one place, say so with independent=True."


def all_classes(model: Model, by: str, point: Point | None, independent: bool) -> Model:
    """`model` has its classes along PART, whose labels are theirs."""
    joins = (
        model.plain
        or isinstance(model.structure, Nonstationary)
        or type(model.structure) is Bayesian
    )
    if not joins or FREQUENCY in model.data:
        raise ValueError(
            "combined() joins classes that were each fitted to their own values. It does not go "
            "with a region, a frequency table, censored years or zero_inflated=."
        )
    model = model.at(point)
    if not independent:
        _check_exclusive(model, by)
    _refuse_lost_classes(model, by)
    texts = [f"{x:g}" if isinstance(x, float) else str(x) for x in model.data[PART].values.tolist()]
    labels = [re.sub(r"[^\w.-]+", "_", text) for text in texts]
    labels = labels if len(set(labels)) == len(labels) else [str(k + 1) for k in range(len(labels))]
    joined = _joined(model, point, partial(AllClasses, labels=tuple(labels), by=by))
    return _described(joined, f"all {len(labels)} classes by {by} together", point)


def all_times(model: Model, point: Point | None) -> Model:
    assert model.terms
    free = [name for name in model.terms.names if name not in (point or {})]
    if not free or set(point or ()) - set(model.terms.names):
        raise ValueError(
            f"combined() goes over the covariates that at= does not hold, and this fit has "
            f"{', '.join(model.terms.names)}. Give at= some of those, and not all."
        )
    if model.recipe.method == "bayes":
        raise ValueError('The times of a covariate are combined for "ml", not "bayes". Use that.')
    over = f"all its times together (over {', '.join(free)})"
    return _described(_joined(model, point, AllTimes), over, point)


def shares(model: Model, period: xr.DataArray, annual: bool) -> xr.DataArray:
    """Of the hazard of the combined level."""

    def work(structure: AllClasses, fitted: Fitted, batch: Batch) -> Batch:
        mixed = structure.law(fitted, batch)
        level = mixed.return_level(levels.as_columns(batch["period"]), annual)
        each = np.stack([mixed.parts.each(value) for value in level.T], axis=2)
        return {"found": each / each.sum(axis=1, keepdims=True)}

    return _by_class(model, period, annual, work)


def class_levels(model: Model, period: xr.DataArray, annual: bool) -> xr.DataArray:
    """Each with an equal share of the hazard."""

    def work(structure: AllClasses, fitted: Fitted, batch: Batch) -> Batch:
        parts, events = structure.parts(fitted.recipe, batch), fitted.recurrence
        hazard = events.hazard(events.exceedance(levels.as_columns(batch["period"]), annual))
        chances = (
            parts.recurrence.exceedance_at_hazard(h[:, None] / structure.count) for h in hazard.T
        )
        return {"found": np.stack([parts.law.level(chance) for chance in chances], axis=2)}

    return _by_class(model, period, annual, work)


def warn_of_separate_levels(model: Model) -> None:
    for note in separate_levels(model):
        warn(note)


def _by_class(model: Model, period: xr.DataArray, annual: bool, work: Work) -> xr.DataArray:
    structure = model.structure
    if not isinstance(structure, AllClasses):
        raise ValueError("This is for classes that were combined. Ask it of fit.combined().")
    levels.check_periods(model, period, annual)
    outputs = {"found": (PART, *model.own_dims(period))}
    found = model.apply_to_estimates(
        partial(work, structure), outputs, {"period": period.astype(float)}
    )
    return found["found"].rename({PART: structure.by})


def _check_exclusive(model: Model, by: str) -> None:
    data, peaks = model.data, model.sampling.kind == "peaks"
    mark = data.get(CLASSES)
    split = Split(int(mark)) if mark is not None and mark.attrs["along"] == by else None
    if split is Split.WHOLE_STORMS:
        return
    if _PLACES.match(by) or (split is None and (model.sampling.dated or not peaks)):
        raise ValueError(
            f"The samples by {by} are not classes of one record: they overlap in time, as stations "
            "do, or follow one another. Adding up their risks would count one storm several times. "
            f"Fit the one record with classes=. {_VOUCH}"
        )
    if split is Split.BEFORE_DECLUSTERING:
        warn(
            f"Each {by} was searched alone, so a storm that passes through several counts in each, "
            "and the combined levels are too high. Fit with classes=, in place of by= and years=."
        )
    if model.lazy:
        return
    length = model.years.where(model.status <= Status.FALLBACK)
    if (length.min(PART) < (0.999 if peaks else _LEAST_YEARS) * length.max(PART)).any():
        raise ValueError(
            f"The samples by {by} cover {float(length.min()):.4g} to {float(length.max()):.4g} "
            "years, but each class of one record covers all of it. Give years= as the length of "
            f"the whole record, or fit that record with classes=. {_VOUCH}"
        )
    every = len(np.unique(data[YEAR].where(model.values.notnull()).values)) - 1
    if not peaks and (length < _LEAST_YEARS * every).any():
        raise ValueError(
            f"Each {by} has a value in only some of the years, as when one list of annual extremes "
            "is sorted by cause. Give each class's own extreme of every year, or fit peaks."
        )


def _refuse_lost_classes(model: Model, by: str) -> None:
    if model.lazy or model.sample_dims != (PART,) or (model.status <= Status.FALLBACK).all():
        return
    found = zip(model.data[PART].values, model.status.values, model.data["n"].values, strict=True)
    lost = [
        f"{label} ({Status(code).label}, n = {n})"
        for label, code, n in found
        if code > Status.FALLBACK
    ]
    raise FitError(
        f"There is no estimate for the {by} {', '.join(lost)}, and without it the risk is too "
        'low. Use fewer classes, a threshold for each (as quantile= gives), or fallback="lmom". If '
        "it truly has no extremes, choose the others with fit.sel([...])."
    )


def _joined(model: Model, point: Point | None, kind: Callable[..., Combined]) -> Model:
    inner, data, recipe = model.structure, model.data, model.recipe
    names = (
        *model.parameter_names,
        "status",
        "n",
        "threshold",
        "per_year",
        *inner.inputs,
        *inner.results,
        VALUE,
    )
    kept = {name: data[name] for name in names}
    kept |= {f"at_{name}": at for name, at in (point or {}).items()}
    if any(set(at.dims) - set(model.sample_dims) for at in (point or {}).values()):
        raise ValueError("Here at= takes one value of each covariate, or one for each sample.")
    classes = {PART: data.sizes[PART]} if PART in data.dims else {}

    def by_class(array: xr.DataArray) -> xr.Variable:
        spread: xr.Variable = array.variable.set_dims(classes | dict(array.sizes))
        return spread

    wide = tuple(name for name, array in kept.items() if {EXTREME, STATE} & set(array.dims))
    single = tuple(name for name in kept if name not in wide)
    structure = kind(inner, single, wide, model.sampling.fixed_count, tuple(point or ()))
    skeleton = data.drop_vars([*data.data_vars])
    parts = skeleton.assign({part_key(name): by_class(array) for name, array in kept.items()})
    parts = parts.rename_dims({EXTREME: part_key(EXTREME)})
    figures = dict.fromkeys((*structure.parameters(recipe), "status", "threshold", "per_year"), ())
    inputs = {name: parts[name] for name in structure.inputs}
    found = over_samples(
        partial(structure.estimate, recipe),
        inputs,
        structure.dims,
        figures,
        dtypes={"status": np.int8},
    )
    sample = _pooled(
        model, found["threshold"], {name: by_class(data[name]) for name in (VALUE, YEAR, TIME)}
    )
    sample[VALUE].attrs = model.values.attrs
    counted = {
        "n": sample[VALUE].variable.count(EXTREME),
        "has_data": found["status"].variable != Status.EMPTY,
    }
    if recipe.peaks:
        counted[OBSERVED] = _years(model).variable
    whole = parts.assign(variables_of(found) | variables_of(sample) | counted)
    what = "minima" if recipe.lower_tail else "maxima"
    sampling = replace(
        model.sampling, kind="peaks" if recipe.peaks else what, fixed_count=not recipe.peaks
    )
    return Model(whole, sampling, recipe, structure, model.call)


def _years(model: Model) -> xr.DataArray:
    years = model.years
    return xr.DataArray((years.max(PART) if PART in years.dims else years).variable)


def _pooled(model: Model, start: xr.DataArray, variables: dict[str, xr.Variable]) -> xr.Dataset:
    """Along EXTREME: the peaks that pass `start`, or the extreme of each year."""
    inputs = {name: xr.DataArray(v) for name, v in variables.items()} | {
        "start": xr.DataArray(start.variable)
    }
    if OBSERVED in model.data:
        inputs["years"] = _years(model)
    core: list[Hashable] = [dim for dim in (PART, EXTREME) if dim in model.values.dims]
    width = int(np.prod([model.data.sizes[dim] for dim in core]))
    outputs = dict.fromkeys(variables, (_POOLED,))
    found = over_samples(
        partial(_pool, model.recipe, model.data.sizes.get(PART, 1)),
        inputs,
        core,
        outputs,
        {_POOLED: width},
    )
    if not model.lazy:
        found = found.isel({_POOLED: slice(max(int(found[VALUE].count(_POOLED).max()), 1))})
    return found.rename({_POOLED: EXTREME})


def _pool(recipe: Recipe, classes: int, batch: Batch) -> Batch:
    sign, time = -1 if recipe.lower_tail else 1, batch[TIME]
    values = sign * batch[VALUE]
    if recipe.peaks:
        key = np.where(np.isnan(values) | (values <= sign * batch["start"][:, None]), np.nan, time)
    else:
        steps = (
            (np.fmax.reduce(time, axis=1) + 1) / batch["years"] if "years" in batch else np.ones(1)
        )
        key = np.where(np.isnan(batch[YEAR]), time // steps[:, None], batch[YEAR]) + 0 * values
        # Time starts again with each class, and within it with each pooled member.
        restarts = np.cumsum(np.diff(time, prepend=np.nan) < 0, axis=1)
        key += _YEARS_APART * (restarts % np.maximum((restarts[:, -1:] + 1) // classes, 1))
    order = np.lexsort((-values, key))
    key = np.take_along_axis(key, order, axis=1)
    dropped = np.isnan(key) | ((np.diff(key, prepend=np.nan) == 0) & (not recipe.peaks))
    order = np.take_along_axis(order, np.argsort(dropped, axis=1, kind="stable"), axis=1)
    return {
        name: np.where(np.sort(dropped), np.nan, np.take_along_axis(batch[name], order, axis=1))
        for name in (VALUE, YEAR, TIME)
    }


def _described(model: Model, words: str, point: Point | None) -> Model:
    held = [
        f"{name} = {'...' if at.ndim else f'{float(at):.5g}'}" for name, at in (point or {}).items()
    ]
    words += f", at {', '.join(held)}" if held else ""
    sampling = replace(model.sampling, description=f"{model.sampling.description}; {words}")
    return replace(model, sampling=sampling)
