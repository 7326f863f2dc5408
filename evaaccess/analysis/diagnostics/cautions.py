"""What should make a reader careful of the design values, in plain words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import xarray as xr

from evaaccess.analysis.answers import intervals, sample_statistics
from evaaccess.analysis.diagnostics import floods, points
from evaaccess.analysis.diagnostics.findings import Findings
from evaaccess.analysis.diagnostics.view import PERIOD, View
from evaaccess.analysis.fit.explanations import explain
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.sample.extremes import EXTREME, FREQUENCY, covariate_key
from evaaccess.core.arrays import Mask
from evaaccess.core.frequency_tables import class_width
from evaaccess.core.status import Status

_SIGNIFICANT = 0.05
_RECORDS_BEYOND = 2
_FAR_WORSE_AIC = 10
_AS_GOOD_AIC = 2
_DISAGREEMENT = 0.5
"""Of the distance from the sample's median to the design value."""


class Subject(StrEnum):
    """The gravest first."""

    NO_ESTIMATE = "No estimate"
    SUSPECT = "Suspect fit"
    FALLBACK = "Fallback method"
    POOR_FIT = "Poor fit"
    TREND = "Trend"
    SHIFT = "Shift"
    DEPENDENCE = "Dependence"
    NEGATIVE = "Negative level"
    FAR_BEYOND = "Far beyond the record"
    OUTSIDE = "Estimate outside its interval"
    UNBOUNDED = "Unbounded interval"
    MISSING_BOUND = "Missing bound"
    TOO_FEW_PEAKS = "Too few peaks"
    BETTER_MODEL = "A better model"
    DISAGREEMENT = "Models disagree"
    COVARIATE = "Beyond the covariate's range"
    SAMPLE = "The sample"
    ROUNDED = "Rounded values"


@dataclass(frozen=True)
class Caution:
    subject: Subject
    text: str


def cautions(findings: Findings) -> list[Caution]:
    model = findings.model
    if not findings.estimated:
        return [Caution(Subject.NO_ESTIMATE, explain(model))]
    checks = (_status, _misfit, _order, _signs, _reach, _bounds, _rivals, _covariates, _sample)
    return [caution for check in checks for caution in check(findings)]


def cautions_of_many(model: Model, view: View, design: xr.Dataset) -> list[Caution]:
    """The checks that can be run on a whole grid at once, each with its count."""
    total, found = int((model.status != Status.EMPTY).sum()), []
    length = model.years
    sound = model.status <= Status.FALLBACK
    checks = {
        Subject.NO_ESTIMATE: (model.status > Status.EMPTY, "could not be fitted"),
        Subject.SUSPECT: (
            model.status == Status.SUSPECT,
            "have a doubtful shape, very few values, or values outside the fitted range",
        ),
        Subject.FALLBACK: (model.status == Status.FALLBACK, "were fitted by the fallback method"),
        Subject.FAR_BEYOND: (
            sound & (max(view.periods) > _RECORDS_BEYOND * length),
            "have a record under half as long as the longest return period",
        ),
        Subject.OUTSIDE: (
            design["estimate"].copy(data=intervals.outside(design)).any(PERIOD),
            "have a level outside its own interval: use another interval method or estimator",
        ),
        Subject.UNBOUNDED: (
            ((design["upper"] == np.inf) | (design["lower"] == -np.inf)).any(PERIOD),
            "have an interval without a bound on one side",
        ),
    }
    for subject, (flagged, words) in checks.items():
        if count := int(flagged.sum()):
            found.append(Caution(subject, f"{count:,} of {total:,} samples {words}."))
    notes = [Caution(Subject.SAMPLE, note) for note in model.notes]
    return [*found, *_trends(model, total), *notes]


def _trends(model: Model, total: int) -> Iterator[Caution]:
    if model.terms or not model.sampling.dated or FREQUENCY in model.data:
        return
    trend = sample_statistics.homogeneity(floods.gauged_only(model)).sel(test="mann_kendall")
    significant = trend["p_value"] < _SIGNIFICANT
    count, rising = int(significant.sum()), int((significant & (trend["z"] > 0)).sum())
    if count > 2 * _SIGNIFICANT * total:
        yield Caution(
            Subject.TREND,
            f"{count:,} of {total:,} samples have a trend, {rising:,} of them rising "
            "(Mann-Kendall, p < 0.05; chance would give one in twenty). The design values assume "
            "no such change, so they may not hold for the years to come.",
        )


def _status(findings: Findings) -> Iterator[Caution]:
    if text := explain(findings.model):
        suspect = findings.model.status == Status.SUSPECT
        yield Caution(Subject.SUSPECT if suspect else Subject.FALLBACK, text)


def _misfit(findings: Findings) -> Iterator[Caution]:
    p_value = float(findings.goodness["p_value"].sel(criterion="ad"))
    if p_value < _SIGNIFICANT:
        yield Caution(
            Subject.POOR_FIT,
            f"The Anderson-Darling test rejects this distribution ({_p(p_value)}). Look at the "
            "diagnostic plots before using the values.",
        )


def _order(findings: Findings) -> Iterator[Caution]:
    if findings.homogeneity is None:
        return
    model, tests = findings.model, findings.homogeneity
    p_values = dict(zip(tests["test"].values, tests["p_value"].values, strict=True))
    dated = model.sampling.dated
    subject = "Allowing for the covariates, the values" if model.terms else "The values"
    subject = subject if dated else f"In the order given, {subject[0].lower()}{subject[1:]}"
    if p_values["mann_kendall"] < _SIGNIFICANT:
        trend = tests.sel(test="mann_kendall")
        slope = abs(float(trend["slope"]))
        pace = f" by about {_figure(10 * slope, 2)} {model.units}".rstrip() + " a decade"
        yield Caution(
            Subject.TREND,
            f"{subject} {'rise' if trend['z'] > 0 else 'fall'}{pace if dated and slope else ''} "
            f"(Mann-Kendall, {_p(p_values['mann_kendall'])}). The design values assume no such "
            "change, so they may not hold for the years to come.",
        )
    elif p_values["mann_whitney"] < _SIGNIFICANT:
        yield Caution(
            Subject.SHIFT,
            f"{subject} differ between the first half and the second (Mann-Whitney, "
            f"{_p(p_values['mann_whitney'])}). Check for a change of site or instrument.",
        )
    elif p_values["runs"] < _SIGNIFICANT:
        yield Caution(
            Subject.DEPENDENCE,
            f"{subject} do not vary independently from one to the next (runs test, "
            f"{_p(p_values['runs'])}). The intervals assume that they do.",
        )


def _signs(findings: Findings) -> Iterator[Caution]:
    model, estimate = findings.model, findings.design["estimate"].values
    if model.values.min() >= 0 and (estimate < 0).any():
        yield Caution(
            Subject.NEGATIVE,
            f"{_levels(findings, estimate < 0)} below zero, though no observation is. If the "
            'quantity cannot be negative, use a family that stops at zero, such as "weibull".',
        )


def _reach(findings: Findings) -> Iterator[Caution]:
    length, unit = points.record_length(findings.model), findings.model.sampling.unit
    far = findings.design[PERIOD].values > _RECORDS_BEYOND * length
    if far.any():
        yield Caution(
            Subject.FAR_BEYOND,
            f"{_levels(findings, far)} at more than twice the record's {round(length, 1):,.10g} "
            f"{unit}. That far out, the choice of distribution matters more than the data, and "
            "the intervals do not allow for a wrong choice.",
        )


def _bounds(findings: Findings) -> Iterator[Caution]:
    design = findings.design
    bounds, known = np.stack([design["lower"], design["upper"]]), design["estimate"].notnull()
    request = findings.view.request(findings.model)
    if request and (stray := intervals.outside(design)).any():
        yield Caution(
            Subject.OUTSIDE,
            f"{_levels(findings, stray)} outside the interval. {intervals.why_outside(request)}",
        )
    if (endless := np.isinf(bounds).any(axis=0)).any():
        yield Caution(
            Subject.UNBOUNDED,
            f"{_levels(findings, endless)} without a bound on one side: the sample cannot rule "
            "out a far heavier tail.",
        )
    if (missing := np.isnan(bounds).any(axis=0) & known.values).any():
        yield Caution(
            Subject.MISSING_BOUND,
            f"{_levels(findings, missing)} without a bound, as none was found.",
        )
    if not known.all():
        yield Caution(
            Subject.TOO_FEW_PEAKS,
            f"{_levels(findings, ~known.values)} short of the threshold, and so not given.",
        )


def _rivals(findings: Findings) -> Iterator[Caution]:
    table, rows = findings.ranking, findings.shortlist
    if table is None or not rows:
        return
    aic, levels, best = table["aic"].values, table["return_level"].values, rows[0]
    if not np.isfinite(aic[best]):
        return
    name = f"{max(findings.view.periods):,.10g}-{findings.model.sampling.unit.removesuffix('s')}"
    if aic[0] - aic[best] > _FAR_WORSE_AIC:
        rival = findings.recipes[best]
        yield Caution(
            Subject.BETTER_MODEL,
            f"{rival.distribution} by {rival.method} fits far better by AIC, and gives a {name} "
            f"level of {_figure(levels[best])} against {_figure(levels[0])}.",
        )
        return
    close = levels[[0, *(row for row in rows if aic[row] - aic[best] <= _AS_GOOD_AIC)]]
    reach = abs(levels[0] - float(findings.model.values.median()))
    if np.ptp(close) > _DISAGREEMENT * reach:
        yield Caution(
            Subject.DISAGREEMENT,
            f"This model and those that fit best give {name} levels from {_figure(close.min())} "
            f"to {_figure(close.max())}.",
        )


def _covariates(findings: Findings) -> Iterator[Caution]:
    model = findings.model
    for name, at in (model.point or {}).items():
        seen = model.data[covariate_key(name)].where(model.values.notnull())
        low, high = float(seen.min(EXTREME)), float(seen.max(EXTREME))
        if not low <= float(at) <= high:
            yield Caution(
                Subject.COVARIATE,
                f"The values are for {name} = {float(at):.5g}, but the record has only {low:.5g} "
                f"to {high:.5g}. They assume that the relation holds beyond it.",
            )


def _sample(findings: Findings) -> Iterator[Caution]:
    for note in findings.model.notes:
        yield Caution(Subject.SAMPLE, note)
    if FREQUENCY in (data := findings.model.data):
        (width,) = class_width(findings.model.values.values[None], data[FREQUENCY].values[None])
        text = f"The values are taken as the middles of classes {width:.4g} wide."
        if np.isnan(width):
            text = "This table is small, or its classes few or uneven: rounding is not allowed for."
        yield Caution(Subject.ROUNDED, text)


def _levels(findings: Findings, chosen: Mask) -> str:
    """Such as "The 50- and 100-year levels are"."""
    *first, last = (f"{period:,.10g}-" for period in findings.design[PERIOD].values[chosen])
    unit = findings.model.sampling.unit.removesuffix("s")
    if not first:
        return f"The {last}{unit} level is"
    return f"The {', '.join(first)} and {last}{unit} levels are"


def _p(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"


def _figure(value: float, digits: int = 4) -> str:
    return f"{float(f'{value:.{digits}g}'):,.10g}"
