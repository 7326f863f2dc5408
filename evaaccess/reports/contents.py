"""What a report holds: one sample's section, or a summary and then a section each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from evaaccess.analysis.diagnostics import samples
from evaaccess.analysis.diagnostics.findings import Findings, with_periods
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.errors import FitError
from evaaccess.analysis.fit.description import package_version
from evaaccess.analysis.fit.explanations import explain
from evaaccess.analysis.fit.model import Model
from evaaccess.plots import wording
from evaaccess.reports import facts
from evaaccess.reports.outline import Report
from evaaccess.reports.section import section_of
from evaaccess.reports.summary import summary_of

_MOST_SECTIONS = 100


@dataclass(frozen=True)
class Additions:
    """The user's own words."""

    title: str | None = None
    notes: Sequence[str] = ()
    command: str | None = None


def report_of(model: Model, view: View, additions: Additions) -> Report:
    if view.level is None:
        raise ValueError("A report gives intervals. Give a level, such as 0.95.")
    samples.refuse_many_points(model)
    model = samples.in_memory(model)
    if samples.count(model) == 1:
        (model,) = samples.each(model)
    view = with_periods(model, view)
    design = view.levels(model, view.periods).compute()
    recipe, imprint = model.recipe, f"Made by evaaccess {package_version()} on {date.today()}."
    subtitle = (
        f"{wording.capitalised(model.sampling.description)}. "
        f"{wording.capitalised(recipe.family.title)} distribution, by {recipe.estimator.title}."
    )
    title, call = additions.title or _title(model), facts.call(model, view, additions.command)
    notes = [("Note", str(note)) for note in additions.notes]
    if not model.sample_dims:
        findings = Findings(model, view, design)
        if not findings.estimated:
            raise FitError(explain(model))
        return Report(title, subtitle, [section_of(findings, True, notes)], (), call, imprint)
    detailed = samples.count(model) <= _MOST_SECTIONS and not samples.grid_dims(model)
    each = zip(samples.each(model), samples.places(model), strict=True) if detailed else ()
    sections = [section_of(Findings(one, view, design.isel(at)), alone=False) for one, at in each]
    opening, listings = summary_of(model, view, design, sections, notes)
    return Report(title, subtitle, sections, opening, [*call, *listings], imprint)


def _title(model: Model) -> str:
    subject = ", ".join(filter(None, [samples.quantity(model), wording.sample(model)]))
    return f"Extreme value analysis: {subject}" if subject else "Extreme value analysis"
