"""One sample's findings as tables."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import xarray as xr

from evaaccess.analysis.answers.comparison import MODEL
from evaaccess.analysis.diagnostics import points, trends
from evaaccess.analysis.diagnostics.findings import Findings
from evaaccess.analysis.diagnostics.view import PERIOD, View
from evaaccess.analysis.fit import description
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.sample.extremes import COVERAGE, FREQUENCY, TIME, YEAR, Extremes
from evaaccess.core.status import Status
from evaaccess.core.zero_inflation import ZERO
from evaaccess.plots import wording
from evaaccess.reports.outline import P_VALUE, WHOLE, YEARS, Column, Digits, Table

WHICH_TO_USE = (
    " Design to the predictive level: it allows for the error of the fit, and so is passed about "
    "as often as its period says. Quote the fitted level where a standard asks for that."
)

_CRITERIA = {
    "ad": "Anderson-Darling",
    "ks": "Kolmogorov-Smirnov",
    "ks_modified": "Kolmogorov-Smirnov, modified",
    "chi2": "Chi-squared",
    "ppcc": "Probability plot correlation",
    "slsc": "Standardised least squares",
    "loglik": "Log-likelihood",
    "aic": "AIC",
}
_TESTS = {
    "mann_kendall": "Trend (Mann-Kendall)",
    "mann_whitney": "Shift (Mann-Whitney)",
    "runs": "Independence (runs)",
}


def digits(extremes: Extremes) -> Digits:
    """For figures in the data's units."""
    values = np.asarray(extremes.values, dtype=float)
    values = values[np.isfinite(values)]
    return Digits.resolving(float(values.std()) if len(values) else np.nan)


def period_digits(periods: np.ndarray) -> Digits:
    return replace(Digits.exactly(periods), grouped=True)


def design(findings: Findings) -> Table:
    model, view, found = findings.model, findings.view, findings.design
    periods = found[PERIOD].values
    columns = [
        Column(wording.period_axis(model, view), periods, period_digits(periods)),
        *_with_bounds(found, view, wording.with_units("Level", model.units), digits(model)),
    ]
    if view.predictive:
        heading = wording.with_units("Predictive level", model.units)
        columns.append(Column(heading, found["predictive"].values, digits(model)))
    return Table("Design values", columns, meaning(model, view) + WHICH_TO_USE * view.predictive)


def meaning(model: Model, view: View) -> str:
    """What a level and its bounds stand for."""
    side, unit = "below" if model.recipe.lower_tail else "above", model.sampling.unit
    if model.recipe.peaks and not view.annual:
        text = f"A peak goes {side} the level of period T once in T {unit}, on average."
    else:
        text = f"Any one {unit[:-1]} has a 1 in T chance of going {side} the level of period T."
    text += f" Levels are for {trends.where(model)}." if model.terms else ""
    kind = "credible" if model.recipe.method == "bayes" else "confidence"
    return f"{text} The bounds are those of a two-sided {kind} interval."


def parameters(findings: Findings) -> Table:
    found, convention = findings.parameters, description.convention(findings.model)
    fixed = found["lower"] == found["upper"]
    found = found.assign({side: found[side].where(~fixed) for side in ("lower", "upper")})
    names = zip(found["parameter"].values, fixed.values, strict=True)
    columns = [
        Column("Parameter", [f"{name} (fixed)" if held else str(name) for name, held in names]),
        *_with_bounds(found, findings.view, "Estimate", Digits(significant=5)),
    ]
    return Table("Parameters", columns, f"Convention: {convention}." if convention else "")


def goodness(findings: Findings) -> Table:
    found = findings.goodness.sel(criterion=list(_CRITERIA))
    classes, freedom = (
        findings.goodness["statistic"].sel(criterion=["chi2_classes", "chi2_df"]).values
    )
    titles = _CRITERIA | {"chi2": f"Chi-squared ({classes:,.0f} classes, df {freedom:,.0f})"}
    titles = titles if freedom > 0 else _CRITERIA
    found = found.isel(criterion=found["statistic"].notnull().values)
    sources = np.where(found["p_value"].notnull(), found["p_value_from"], "")
    rows = [
        (titles[name], statistic, p_value, str(source))
        for name, statistic, p_value, source in zip(
            *(found[name].values for name in ("criterion", "statistic", "p_value")),
            sources,
            strict=True,
        )
    ]
    if (test := findings.likelihood_ratio) is not None:
        figures = float(test["statistic"]), float(test["p_value"])
        rows.append(("Likelihood ratio", *figures, "against the fit without covariates"))
    names, statistics, p_values, origins = zip(*rows, strict=True)
    columns = [
        Column("Criterion", names),
        Column("Statistic", statistics, Digits(significant=5)),
        Column("p-value", p_values, P_VALUE),
        Column("p-value from", origins),
    ]
    note = "A p-value under 0.05 speaks against the distribution"
    note += "." if test is None else "; that of the likelihood ratio, for the covariates."
    if findings.model.censored:
        columns, note = columns[:2], "The usual tests need exact values, so judge by the plots."
    note += " The tests are of the positive values." * (ZERO in findings.model.data)
    return Table("Goodness of fit", columns, note)


def homogeneity(findings: Findings) -> Table | None:
    if findings.homogeneity is None:
        return None
    found, model = findings.homogeneity.sel(test=list(_TESTS)), findings.model
    columns = [
        Column("Test", list(_TESTS.values())),
        Column("z", found["z"].values, Digits(2)),
        Column("p-value", found["p_value"].values, P_VALUE),
    ]
    note = "A p-value under 0.05 speaks against one steady population of independent values."
    note += "" if model.sampling.dated else " The values are undated, and taken in the order given."
    note += " Only the exact, gauged values were tested." if model.censored else ""
    note += " The covariates' effect was taken out first." if model.terms else ""
    return Table("Tests of the sample", columns, note)


def comparison(findings: Findings) -> Table | None:
    if findings.ranking is None or not findings.shortlist:
        return None
    model, rows = findings.model, findings.shortlist
    found, level = findings.ranking.isel({MODEL: rows}), max(findings.view.periods)
    heading = wording.with_units(f"{wording.period_name(model, level)} level", model.units)
    columns = [
        Column("Model", [wording.recipe(findings.recipes[row]) for row in rows]),
        Column(heading, found["return_level"].values, digits(model)),
        Column("AIC", found["aic"].values, Digits(1)),
        Column("Anderson-Darling", found["ad"].values, Digits(3)),
        Column("Plot correlation", found["ppcc"].values, Digits(4)),
        Column("Status", [Status(code).label for code in found["status"].values]),
    ]
    note = (
        "Each family that suits the sample, by the best of its usual methods. This report's model "
        "is in bold. A lower AIC is better, and differences under 2 mean little."
    )
    if np.isinf(found["aic"]).any():
        note += " It is infinite where an observation lies outside the model's range."
    return Table("Comparison of models", columns, note, rows.index(0) if 0 in rows else None)


def worksheet(findings: Findings) -> Table | None:
    if (found := findings.worksheet) is None:
        return None
    power = findings.model.recipe.power
    exact = Digits.resolving(float(found["ordered"][:-1].std()))
    finer = replace(exact, decimals=None if exact.decimals is None else exact.decimals + 2)
    columns = [
        Column("Rank", [*found["rank"].values[:-1], "Sum"], WHOLE),
        Column("As given", found["value"].values, exact),
        Column("Ordered, x", found["ordered"].values, exact),
    ]
    if "a" in found:
        title = "Lieblein's worksheet"
        columns += [Column(name, found[name].values, Digits(6)) for name in "ab"]
        columns += [Column(f"{name} × x", found[f"{name}_x"].values, finer) for name in "ab"]
        note = "As a check, a sums to 1 and b to 0. The sums of a × x and b × x are loc and scale."
    else:
        title = "Harris's worksheet"
        columns += [Column(name, found[name].values, Digits(5)) for name in "yw"]
        columns += [
            Column(" × ".join(f"w{of}"), found[f"w_{of}"].values, Digits(significant=7))
            for of in ("x", "y", "xy", "xx")
        ]
        note = (
            "y is the mean reduced variate, and the weights w sum to 1. From the sums, "
            "scale = (Σwxx − (Σwx)²) / (Σwxy − Σwx Σwy) and loc = Σwx − scale Σwy."
        )
    note += f" x is the value to the power {power:g}." if power != 1 else ""
    return Table(title, columns, note, stressed=len(columns[0].cells) - 1)


def sample(model: Model) -> Table:
    """In time order, with the blocks that were left out."""
    data, name = model.data, wording.quantity(model)
    rows = model.values.notnull().values
    rows = rows | (data[COVERAGE].notnull().values if COVERAGE in data else False)
    if model.sampling.dated and (model.recipe.peaks or data["per_year"] != 1):
        columns = [Column("Time (year)", data[TIME].values[rows], Digits(3, grouped=False))]
    elif model.sampling.dated:
        columns = [Column("Year", data[YEAR].values[rows], YEARS)]
    else:
        columns = [Column("Number", np.flatnonzero(rows) + 1, YEARS)]
    values = model.values.values[rows].astype(float)
    cells = ["left out" if np.isnan(value) else value for value in values.tolist()]
    columns.append(Column(name, cells, digits(model)))
    if FREQUENCY in data:
        columns.append(Column("Frequency", data[FREQUENCY].values[rows], WHOLE))
    if COVERAGE in data:
        columns.append(Column("Coverage (%)", 100 * data[COVERAGE].values[rows], WHOLE))
    for covariate in model.terms.names if model.terms else ():
        seen = trends.observed(model, covariate).values[rows]
        columns.append(Column(covariate, seen, YEARS if covariate == "year" else Digits()))
    return Table("The sample", columns)


def plotted(findings: Findings) -> tuple[Table, Table]:
    """The coordinates of a workbook's charts: the observations, and the fitted curve."""
    model, view, in_units = findings.model, findings.view, digits(findings.model)
    seen, curve = (
        points.against_fit(model, view),
        points.curve(model, replace(view, periods=reach(findings))),
    )
    period = wording.period_axis(model, view)
    observations = [
        Column("Rank", seen["rank"], period_digits(seen["rank"])),
        Column(wording.quantity(model), seen["value"], in_units),
        Column(period, seen["period"], Digits()),
        Column("Empirical probability", seen["probability"], Digits(4)),
        Column("Fitted probability", seen["cdf"], Digits(4)),
        Column(wording.with_units("Fitted quantile", model.units), seen["quantile"], in_units),
    ]
    fitted = [
        Column(period, curve["period"], Digits()),
        *_with_bounds(curve, view, wording.fitted(model), in_units),
    ]
    return Table(wording.observations(model), observations), Table("Fitted curve", fitted)


def reach(findings: Findings) -> tuple[float]:
    """Where a report's curves end: past the record, and past every design value."""
    usual = points.longest_period(findings.model, replace(findings.view, periods=()))
    return (max(usual, *findings.view.periods),)


def _with_bounds(
    found: xr.Dataset | points.Columns, view: View, heading: str, shown: Digits
) -> list[Column]:
    assert view.level
    level = wording.percent(view.level)
    headings = {"estimate": heading, "lower": f"Lower {level}", "upper": f"Upper {level}"}
    return [Column(text, np.asarray(found[name]), shown) for name, text in headings.items()]
