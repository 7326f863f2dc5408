"""What a report adds for a censored record, in the order of PeakFQ's own."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from evaaccess.analysis.diagnostics import floods
from evaaccess.analysis.diagnostics.findings import Findings
from evaaccess.analysis.diagnostics.view import PERIOD, View
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures.expected_moments import APPROXIMATE
from evaaccess.core.bulletin17c.low_outliers import INWARD, OUTWARD
from evaaccess.core.censoring.positions import offset_of
from evaaccess.plots import wording
from evaaccess.reports.outline import WHOLE, Column, Digits, Facts, Table

_CHANCE = Digits(4)


def with_chances(design: Table, findings: Findings) -> Table:
    """The design values, by annual exceedance probability as well."""
    model = findings.model
    if not model.censored or model.recipe.lower_tail:
        return design
    chance = Column("Annual exceedance probability", 1 / findings.design[PERIOD].values, _CHANCE)
    # Floods span orders of magnitude, so each gets its own four figures.
    levels = [replace(column, digits=Digits()) for column in design.columns[1:]]
    note, level = design.note, float(model.data["low_outlier_threshold"])
    if (findings.design["estimate"] < level).any():
        note += (
            f" Levels below the low-outlier threshold, {level:,.10g}, are not fitted to the peaks."
        )
    if (model.values == 0).any() and model.recipe.method == "ema":
        note += " PeakFQ prints 0 for a probability that falls among the dry years."
    if model.recipe.method == "ema" and (findings.design["failed"] > 0).any():
        note += f" {APPROXIMATE}"
    return replace(design, columns=[design.columns[0], chance, *levels], note=note)


def study(model: Model) -> Facts | None:
    rows = [
        (name, wording.capitalised(text)) for name, text in model.structure.remarks(model).items()
    ]
    return Facts("The record", [row for row in rows if row[1]]) if model.censored else None


def skews(model: Model) -> Table | None:
    if model.recipe.method != "ema":
        return None
    names = "station", "regional", "weighted"
    figures = {
        name: float(model.data.get(name, np.nan))
        for n in names
        for name in (f"{n}_skew", f"{n}_skew_mse")
    }
    given = [name for name in names if not np.isnan(figures[f"{name}_skew"])]
    columns = [
        Column("Skew", [name.capitalize() for name in given]),
        Column("Value", [figures[f"{name}_skew"] for name in given], Digits(4)),
        Column("Mean square error", [figures[f"{name}_skew_mse"] for name in given], Digits(4)),
    ]
    used = [figures[f"{name}_skew"] for name in given].index(float(model.data["skew"]))
    return Table("Skews of the logarithms", columns, "The one in bold was used.", used)


def positions_in_words(view: View) -> str:
    return f"Hirsch and Stedinger's, with a = {offset_of(view.positions):.3g}"


def years(model: Model, view: View) -> Table:
    """In time order. Like years below a threshold share a row."""
    rows, seen = floods.spells(model), floods.ranked(model, view)
    spans = [
        f"{a:.0f}" + f"–{b:.0f}" * int(b > a)
        for a, b in zip(rows["year"], rows["last"], strict=True)
    ]
    low = rows["upper"] < float(model.data["low_outlier_cut"])
    kinds = np.select(
        [low, rows["gauged"] == 1, rows["detected"] == 1],
        ["low outlier", "gauged", "historic flood"],
        "below perception",
    )
    ends = ("lower", "upper", "perception_lower", "perception_upper")
    headings = [wording.with_units(text, model.units) for text in ("From", "To")]
    headings += ["Perceived from", "Perceived to"]
    floor = -np.inf if (rows["upper"] < 0).any() else 0
    columns = [Column("Year" if model.sampling.dated else "Row", spans)]
    for heading, name in zip(headings, ends, strict=True):
        cells = np.where(rows[name] == -np.inf, floor, rows[name])
        columns.append(Column(heading, cells, _digits(cells)))
    if model.sampling.dated and len(set(seen["year"])) == len(seen["year"]):
        chances = dict(zip(seen["year"], seen["exceedance"], strict=True))
        cells = np.array([chances.get(year, np.nan) for year in rows["year"]])
        columns.append(Column("Plotting position", cells, _CHANCE))
    note = "Each year's value lay within these bounds, and would have been recorded if perceived."
    return Table("The sample", [*columns, Column("Taken as", kinds.tolist())], note)


def outlier_test(model: Model) -> Table | None:
    if (test := floods.outlier_test(model)) is None:
        return None
    flow = test["flow"]
    low = flow < float(model.data["low_outlier_cut"])
    columns = [
        Column("Rank", np.arange(1, len(flow) + 1), WHOLE),
        Column(wording.quantity(model), flow, _digits(flow)),
        Column("p-value", test["p_value"], Digits(4, smallest=0.0001)),
        Column("Low outlier", np.where(low, "yes", "").tolist()),
    ]
    note = (
        f"Low outliers are the flows up to the highest rank with p < {OUTWARD:g}, or the unbroken "
        f"run from rank 1 with p < {INWARD:g}, and every zero."
    )
    if (flow == 0).all():
        note = "Half the years or more are dry, so one Grubbs-Beck test was made of the others."
    return Table("The multiple Grubbs-Beck test", columns, note)


def _digits(values: np.ndarray) -> Digits:
    return replace(Digits.exactly(values[np.isfinite(values)]), grouped=True)
