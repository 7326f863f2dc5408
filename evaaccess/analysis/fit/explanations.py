"""Put a fit's status into words: the cause, and the cure."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from evaaccess.analysis.errors import FitError, listed, warn
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures import Combined
from evaaccess.analysis.record.doubts import DOUBTS, Doubt
from evaaccess.analysis.sample.as_given import MOST_UNDATED
from evaaccess.analysis.sample.exposure import VARYING
from evaaccess.analysis.sample.extremes import COVERAGE, FREQUENCY, YEAR
from evaaccess.core import estimation
from evaaccess.core.arrays import Mask
from evaaccess.core.sample import Sample
from evaaccess.core.status import Status

_SHORT = 25
"""With more values than this, chance alone seldom leaves a likelihood without a peak."""
_MANY_TIES = 0.1


def announce(model: Model) -> None:
    """Raise or warn for one sample; count the troubled ones of many. A lazy fit keeps quiet."""
    if model.lazy:
        return
    counts = status_counts(model)
    if model.single:
        if max(counts) >= Status.EMPTY:
            raise FitError(explain(model))
        # What is doubtful in the record was warned of as it was found, with more detail.
        if Status.FALLBACK in counts or (Status.SUSPECT in counts and _doubts_of_fit(model)):
            warn(explain(model))
        return
    troubled = {
        status: n for status, n in counts.items() if status not in (Status.OK, Status.EMPTY)
    }
    if troubled:
        which = ", ".join(f"{count:,} {status.label}" for status, count in troubled.items())
        warn(
            f"{sum(troubled.values()):,} of {model.status.size:,} samples need a look: {which}. "
            "See the fit's status, or fit one of them alone to learn the cause."
        )


def status_counts(model: Model) -> dict[Status, int]:
    counts = np.bincount(model.data.variables["status"].values.ravel())
    return {Status(code): int(count) for code, count in enumerate(counts) if count}


def explain(model: Model) -> str:
    """Why a single sample is not `ok`; empty if it is."""
    with np.errstate(all="ignore"):
        joined = isinstance(model.structure, Combined)
        if (model.status > Status.EMPTY or joined) and (own := model.structure.explain(model)):
            return own
        model = model.with_data(model.structure.described(model))
        match Status(int(model.status)):
            case Status.OK:
                return ""
            case Status.SUSPECT:
                return f"Distrust this fit: {'; '.join(_doubts(model))}."
            case Status.FALLBACK:
                return _fallback(model)
            case Status.EMPTY:
                return "There is nothing to fit: every value is missing. Check the data."
            case Status.TOO_FEW:
                return _too_few(model)
            case Status.CONSTANT:
                return (
                    f"All {int(model.data['n'])} values are {float(model.values.max()):g}, and a "
                    "distribution needs some spread. Check the column, and its missing-value mark."
                )
            case Status.INVALID:
                return _invalid(model)
            case Status.NO_SOLUTION:
                return _no_solution(model)


def left_out(model: Model) -> str:
    """Which blocks of a single sample were not used; empty if all were."""
    if model.sampling.kind == "peaks":
        return ""
    # In a table or a grid, the axis runs on before and after the sample's own record.
    from_record = COVERAGE in model.data and not model.censored
    seen = model.data[COVERAGE] > 0 if from_record else model.present
    if not seen.any():
        return ""
    own = slice(seen.values.argmax(), seen.size - seen.values[::-1].argmax())
    unused, years = ~model.present.values[own], model.data[YEAR].values[own]
    annual = model.sampling.dated and float(model.data["per_year"]) == 1
    if not annual:
        what = "incomplete blocks" if COVERAGE in model.data else "missing values"
        return f"{unused.sum():,} of {len(unused):,} ({what})" if unused.any() else ""
    if from_record:
        text, cause = listed(years[unused].astype(int).tolist()), "too incomplete"
    else:
        absent = np.setdiff1d(np.arange(years.min(), years.max() + 1), years[~unused])
        text, cause = listed(absent.astype(int).tolist()), "no value"
    return f"{text} ({cause})" if text else ""


def _sample(model: Model) -> Sample:
    counts = model.data[FREQUENCY].values[None] if FREQUENCY in model.data else None
    threshold = model.data["threshold"].values[None]
    return estimation.working_sample(model.recipe, model.values.values[None], threshold, counts)


def _fallback(model: Model) -> str:
    recipe = model.recipe
    cause, _ = _cause_in_sample(model)
    text = f"{recipe.method} had no solution, so {recipe.fallback} was used."
    used = replace(model, recipe=replace(recipe, method=recipe.fallback or "", fallback=None))
    doubts = _doubts(used)
    return f"{cause}{text}" + (f" Distrust this fit: {'; '.join(doubts)}." if doubts else "")


def _doubts(model: Model) -> list[str]:
    return _doubts_of_record(model) + _doubts_of_fit(model)


def _doubts_of_record(model: Model) -> list[str]:
    return Doubt(int(model.data.get(DOUBTS, 0))).reasons


def _doubts_of_fit(model: Model) -> list[str]:
    if isinstance(model.structure, Combined):  # Those of its parts were warned of.
        return []
    model = model.with_data(model.structure.described(model))
    params = {
        name: model.data[name].values[None] for name in estimation.parameter_names(model.recipe)
    }
    with np.errstate(all="ignore"):
        found = estimation.doubts(model.recipe, _sample(model), params)
    reasons = model.structure.reasons(model.data)
    if found["shape"].any():
        reasons.append(f"a shape of {params['shape'][0]:.2f} is beyond what is usually credible")
    if found["range"].any() and not model.terms:
        reasons.append("some observations lie outside the fitted range")
    unexplained = model.status == Status.SUSPECT and not reasons + _doubts_of_record(model)
    if found["size"].any() or unexplained:
        reasons.append(f"it rests on only {int(model.data['n'])} values")
    return reasons


def _too_few(model: Model) -> str:
    recipe, n = model.recipe, int(model.data["n"])
    needs = f"{recipe.distribution} by {recipe.method}"
    needs += "".join(f" with {name}={value}" for name, value in recipe.settings.items())
    fewest = model.structure.fewest(recipe)
    needs += " with covariates needs more" if model.terms else f" needs at least {fewest}"
    if model.sampling.kind == "peaks":
        threshold, lower = float(model.data["threshold"]), model.sampling.lower_tail
        if np.isnan(threshold) and model.sampling.has_threshold and VARYING not in model.data:
            return (
                "No threshold gives that many independent peaks. Ask for fewer, shorten the "
                "separation, or, if the values are peaks already, fit their record."
            )
        where = "" if np.isnan(threshold) else f" {'below' if lower else 'above'} {threshold:g}"
        found = f"There are {n} peaks" if n else "There are no peaks"
        return f"{found}{where}, and {needs}. {'Raise' if lower else 'Lower'} the threshold."
    if COVERAGE in model.data:
        return (
            f"Only {n} of {model.values.size} blocks are complete enough (the best has "
            f"{float(model.data[COVERAGE].max()):.0%} of its time), and {needs}. Use a longer "
            "record, months= for a seasonal one, a lower min_coverage= (0 for the values of one "
            "direction), or peaks over a threshold."
        )
    cure = "".join(f"Lower {name}=. " for name in recipe.settings) or "Use a longer record."
    return f"There are too few values: {n}, and {needs}. {cure.strip()}"


def _invalid(model: Model) -> str:
    recipe, values = model.recipe, model.values.values.astype(float)
    if np.isinf(values).any():
        return f"{_count(model, np.isinf(values), 'infinite')}. Replace them with NaN."
    threshold = model.data["threshold"].values[None]
    if recipe.power != 1 and ((values < 0).any() or threshold[0] < 0):
        found = _count(model, values < 0, "negative") if (values < 0).any() else "the threshold is"
        return f"power={recipe.power:g} needs values of 0 or more, but {found}. Leave power= out."
    working = recipe.forward(values, threshold)
    bad = estimation.impossible(recipe, _sample(model), working, recipe.origin(threshold))
    if bad.any():
        signs = [
            w for w, has in (("zero", values == 0), ("negative", values < 0)) if has[bad].any()
        ]
        who, cure = recipe.distribution, '"pearson3" or "gev"'
        if recipe.estimator.positive and signs == ["zero"]:
            who, cure = f"{who} by {recipe.method}", 'method="lmom"'
        elif FREQUENCY in model.data and who == "weibull" and signs == ["zero"]:
            who, cure = (
                f"{who} by {recipe.method}",
                'method="harris", in which calms keep their ranks',
            )
        real = signs == ["zero"] and FREQUENCY not in model.data and not recipe.peaks
        option = 'low_outliers="mgbt"' if model.censored else "zero_inflated=True"
        dry = f" If they are dry years, give {option}." if real else ""
        return (
            f"{who} needs positive values, but {_count(model, bad, ' or '.join(signs))}. "
            f"Use {cure}, or remove those values if they are not real.{dry}"
        )
    if np.isnan(model.data["per_year"]):
        return "The record has too many gaps to tell the rate of peaks. Give years=."
    if reasons := model.structure.reasons(model.data):
        return f"It cannot be fitted: {reasons[-1]}."
    return "A covariate is missing or infinite beside a value. Fill it in, or remove that value."


def _count(model: Model, bad: Mask, adjective: str) -> str:
    year = model.data[YEAR].values[bad][0]
    first = f"is value {bad.argmax() + 1}" if np.isnan(year) else f"in {year:.0f}"
    count = int(model.data[FREQUENCY].values[bad].sum() if FREQUENCY in model.data else bad.sum())
    verb = "is" if count == 1 else "are"
    return f"{count:,} of {int(model.data['n']):,} {verb} {adjective} (the first {first})"


def _no_solution(model: Model) -> str:
    recipe, sample = model.recipe, _sample(model)
    lead, cure = _cause_in_sample(model)
    failed = f"{lead}{recipe.distribution} by {recipe.method} has no solution"
    if reasons := model.structure.reasons(model.data):
        return f"{failed}: {reasons[-1]}."
    if model.structure.no_solution:
        return f"{failed}: {model.structure.no_solution}"
    cause = f"it cannot match this sample, whose skew is {sample.skew[0]:.2f}"
    if recipe.method in ("ml", "gml"):
        cause = "the likelihood has no peak, but keeps rising toward a limit of the parameters"
    if cure:
        return f"{failed}. {cure}"
    other = _method_that_works(model) if model.plain else None
    dry = " If they are dry years, give zero_inflated=True." * (
        model.plain and " are zero " in lead and not recipe.peaks and model.values.min().item() == 0
    )
    if other:
        return f'{failed}: {cause}. Use method="{other}", or fallback="{other}".{dry}'
    return f"{failed}: {cause}. Try another family; compare() shows which ones fit.{dry}"


def _cause_in_sample(model: Model) -> tuple[str, str]:
    """What is plainly wrong with the values, to lead a message; and a cure, if no method is one."""
    values, n, sampling = model.values.values, int(model.data["n"]), model.sampling
    if FREQUENCY in model.data:
        return "", ""
    if n > MOST_UNDATED and not sampling.dated and sampling.kind != "peaks":
        return (
            f"{n:,} undated values look like a raw record, and not like {sampling.kind}: ",
            "Give them dates, or use block= or threshold=.",
        )
    for end in (np.nanmin(values), np.nanmax(values)):
        if np.count_nonzero(values == end) >= max(3, _MANY_TIES * n):
            return f"{_count(model, values == end, 'zero' if end == 0 else f'{end:g}')}: ", ""
    if n <= _SHORT:
        annual = sampling.kind != "peaks" and model.data["per_year"] == 1
        what = sampling.unit if annual else "peaks" if sampling.kind == "peaks" else "values"
        return f"There are only {n} {what}: ", ""
    return "", ""


def _method_that_works(model: Model) -> str | None:
    for method in ("lmom", "gml", "mom"):
        if method in model.recipe.family.estimators:
            trial = Model.fit(model, replace(model.recipe, method=method, fallback=None))
            if trial.status <= Status.SUSPECT:
                return method
    return None
