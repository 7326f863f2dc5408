"""The data, the method and the call, in words."""

from __future__ import annotations

import numpy as np

from evaaccess.analysis.diagnostics import points, samples
from evaaccess.analysis.diagnostics.findings import Findings
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.fit.explanations import left_out
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.sample.extremes import COVERAGE, YEAR, per
from evaaccess.plots import wording
from evaaccess.reports import floods, references, result_tables
from evaaccess.reports.outline import Code, Facts, Rows


def data(findings: Findings, notes: Rows = ()) -> Facts:
    model, shown = findings.model, result_tables.digits(findings.model)
    present, units = model.values.notnull().values, f" {model.units}".rstrip()
    rows = {
        "Quantity": wording.quantity(model) if samples.quantity(model) or units else "",
        "Sample": wording.capitalised(model.sampling.description),
        "Values used": f"{points.size(model):,}",
    }
    if present.any() and model.sampling.dated:
        years = model.data[YEAR].values[model.present.values]
        rows["Values used"] += f", from {years.min():.0f} to {years.max():.0f}"
    if present.any():
        values = model.values.values[present]
        rows["Range of exact values" if model.censored else "Range"] = (
            f"{shown.text(values.min())} to {shown.text(values.max())}{units}"
        )
    if np.isfinite(threshold := float(model.data["threshold"])):
        rows["Threshold"] = f"{threshold:.6g}{units}"
    if model.sampling.kind == "peaks" and present.any():
        rate, length = float(model.data["per_year"]), points.record_length(model)
        unit = model.sampling.unit
        rows["Rate"] = f"{rate:.4g} peaks {per(unit)}, over {length:.4g} observed {unit}"
        rows["Left out"] = "Values short of the threshold, and all but the peak of each event"
    elif present.any():
        rows["Left out"] = left_out(model) or "Nothing"
    if COVERAGE in model.data and present.any():
        least = np.floor(100 * model.data[COVERAGE].values[present].min() + 1e-6)
        share = "all" if least == 100 else f"at least {least:.0f}%"
        rows["Coverage"] = f"Each block used was observed for {share} of its time"
    if findings.in_order and present.sum() > 2:
        rows["Order"] = "The values are sorted, so they cannot be tested for a trend"
    return Facts("Data", [*((name, text) for name, text in rows.items() if text), *notes])


def method(model: Model, view: View) -> Facts:
    recipe, request = model.recipe, view.request(model)
    assert request
    settings = "".join(f", with {name}={value}" for name, value in recipe.settings.items())
    fitted_to = [f"the values to the power {recipe.power:g}"] * (recipe.power != 1)
    fitted_to += ["the negated values, and mirrored back"] * recipe.flipped
    explained = references.INTERVALS.get(request.method)
    rows = {
        "Distribution": wording.capitalised(recipe.family.title),
        "Estimator": wording.capitalised(recipe.estimator.title) + settings,
        "Fallback": f"{recipe.fallback}, where that has no solution" if recipe.fallback else "",
        "Fitted to": wording.capitalised("; ".join(fitted_to)),
        "Covariates": model.terms.convention if model.terms else "",
        **model.structure.summary,
        "Intervals": wording.capitalised(wording.interval_method(request))
        + (f": {explained}" if explained else ""),
        "Plotting positions": (floods.positions_in_words if model.censored else _positions)(view),
        "Reference": references.reference(recipe),
    }
    return Facts("Method", [(name, text) for name, text in rows.items() if text])


def call(model: Model, view: View, command: str | None) -> list[Code]:
    request = view.request(model)
    assert request
    periods = ", ".join(f"{period:.12g}" for period in view.periods)
    options = f"level={request.level!r}, method={request.method!r}, seed={request.seed}"
    options += "" if request.samples is None else f", samples={request.samples}"
    where = ", annual=True" if view.annual else ""
    if model.point:
        held = (f"{k!r}: {'...' if at.ndim else float(at)}" for k, at in model.point.items())
        where += f", at={{{', '.join(held)}}}"
    lines = [
        "import evaaccess",
        f"fit = {model.call}",
        f"fit.interval([{periods}], {options}{where})",
    ]
    lines += [f"fit.return_level([{periods}], predictive=True{where})"] * view.predictive
    python = Code("To reproduce", lines, "In Python, where data holds the values that were given.")
    return (
        [python, Code("", [command], "The command that made this report.")] if command else [python]
    )


def _positions(view: View) -> str:
    if view.positions == "median":
        return "The median probability of each rank, with exact bands (Mackay and Jonathan)"
    if isinstance(view.positions, str):
        return wording.capitalised(view.positions)
    return "(rank − {0:g}) / (n + 1 − {0:g} − {1:g})".format(*view.positions)
