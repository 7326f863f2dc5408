"""What a report holds for one sample, and in which order."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from evaaccess.analysis.diagnostics import history, rivals, samples
from evaaccess.analysis.diagnostics.cautions import cautions
from evaaccess.analysis.diagnostics.findings import Findings
from evaaccess.analysis.fit.model import Model
from evaaccess.plots import comparison
from evaaccess.plots.canvas import Canvas
from evaaccess.plots.fit import plot
from evaaccess.plots.history import records
from evaaccess.plots.sample import score
from evaaccess.reports import facts, floods, regions, result_tables
from evaaccess.reports.outline import Block, Picture, Rows, Section, Warnings

Part = TypeVar("Part")

_MOST_CURVES = 5


def section_of(findings: Findings, alone: bool, notes: Rows = ()) -> Section:
    """Among several samples, the method is stated once for all, and there is one picture each."""
    model, warnings = findings.model, Warnings(cautions(findings))
    title = samples.title(model) or "The sample"
    if not findings.estimated:
        return Section(title, findings, [warnings, facts.data(findings)])
    pictures = _pictures(findings)
    blocks: list[Block | None] = [
        floods.with_chances(result_tables.design(findings), findings),
        warnings,
        pictures["return_level"] if alone else None,
        facts.data(findings, notes),
        floods.study(model),
        pictures["extremes"] if alone and findings.homogeneity is not None else None,
        facts.method(model, findings.view) if alone else None,
        *(regions.blocks(model, findings.view) if alone else ()),
        result_tables.parameters(findings),
        floods.skews(model),
        None if alone and model.censored else pictures["diagnostics"],
        result_tables.goodness(findings),
        result_tables.homogeneity(findings),
        result_tables.comparison(findings),
        pictures["comparison"] if alone and findings.shortlist else None,
    ]
    appendices = [result_tables.worksheet(findings), result_tables.sample(model)]
    if model.censored:
        appendices = [floods.years(model, findings.view), floods.outlier_test(model)]
    return Section(title, findings, _present(blocks), _present(appendices))


def _pictures(findings: Findings) -> dict[str, Picture]:
    model, view = findings.model, replace(findings.view, periods=result_tables.reach(findings))
    # With covariates the view's periods are the levels that are drawn, not where a curve ends.
    panels = replace(view, periods=() if model.terms else view.periods, predictive=False)
    pictures = {
        "return_level": Picture(
            partial(plot, model, "return_level", view),
            "The fitted return levels with their interval, and the observations. Where the fit is "
            "good, the curve crosses nearly all of the grey bands.",
        ),
        "extremes": Picture(
            partial(_in_time, model), f"The {model.sampling.kind} that were fitted."
        ),
        "diagnostics": Picture(
            partial(plot, model, None, panels),
            "Where the fit is good, the points of the lower panels lie along the line.",
            title="Diagnostics",
        ),
        "comparison": Picture(
            partial(_rivals, findings), "This report's model, and the rivals that fit best."
        ),
    }
    if model.censored:
        caption = "The fitted curve with its interval, and the floods at their plotting positions."
        kind = "frequency" if model.values.min() >= 0 else "return_level"
        draw = partial(plot, model, kind, replace(view, predictive=False))
        pictures["return_level"] = Picture(draw, caption)
        caption = "Where a year has no mark, its value lay within the shading, or is not known."
        pictures["extremes"] = Picture(partial(plot, model, "extremes", panels), caption)
        pictures["diagnostics"] = Picture(partial(plot, model, None, panels), caption)
    return pictures


def _in_time(model: Model, canvas: Canvas) -> Any:
    return records([history.of_sample(model)], canvas)[0]


def _rivals(findings: Findings, canvas: Canvas) -> Any:
    assert findings.ranking is not None
    rows = list(dict.fromkeys([0, *findings.shortlist]))[:_MOST_CURVES]
    models = [Model.fit(rivals.unfitted(findings.model), findings.recipes[row]) for row in rows]
    notes = [score("aic", float(findings.ranking["aic"][row])) for row in rows]
    view = replace(findings.view, periods=result_tables.reach(findings), predictive=False)
    return comparison.draw(models, notes, view, canvas)


def _present(parts: list[Part | None]) -> list[Part]:
    return [part for part in parts if part is not None]
