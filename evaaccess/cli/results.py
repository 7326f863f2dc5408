"""A fit's answers, gathered into plain results: one for each sample."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, cast

import numpy as np
import pandas as pd
import xarray as xr

import evaaccess
from evaaccess.cli.flags import IntervalFlags
from evaaccess.cli.flood_flags import study_figures

Result = dict[str, Any]

_BOUNDS = ("estimate", "lower", "upper", "mean", "se", "predictive")
_EXPLAINED = 5


@dataclass(frozen=True)
class LevelArguments:
    """Which levels are wanted."""

    periods: list[float]
    annual: bool
    at: dict[str, float] | None
    intervals: IntervalFlags
    predictive: bool | None = None
    printed: bool = False
    """They go into a table for people."""

    def levels(self, fit: evaaccess.Fit) -> Any:
        """The levels with their intervals, or alone, in the types of the fit."""
        asked: dict[str, Any] = {"annual": self.annual, "at": self.at}
        levels: Callable[..., Any] = partial(fit.return_level, self.periods, **asked)
        found: Any
        if self.intervals.wanted:
            found = fit.interval(self.periods, **asked, **self.intervals.options())
        elif isinstance(estimate := levels(), xr.DataArray):
            found = estimate.to_dataset(name="estimate")
        else:
            found = pd.DataFrame({"estimate": estimate.to_numpy().ravel()})
        shown = predictive_or_none(levels, self.predictive, self.printed)
        if isinstance(shown, xr.DataArray):
            found["predictive"] = shown.drop_attrs(deep=False).assign_attrs(found["estimate"].attrs)
        elif shown is not None:
            found["predictive"] = shown.to_numpy().ravel()
        return found


def predictive_or_none(answer: Callable[..., Any], wanted: bool | None, printed: bool) -> Any:
    """Unless the flag says otherwise, a printed table has it wherever the fit offers it."""
    if wanted:
        return answer(predictive=True)
    if wanted is None and printed:
        with suppress(ValueError):
            return answer(predictive=True)
    return None


def table_results(
    fit: evaaccess.Fit, question: LevelArguments, column: Any, units: dict[str, str]
) -> list[Result]:
    """The results of a fit to a DataFrame."""
    levels = question.levels(fit)
    single = isinstance(fit.status, str)
    params = pd.DataFrame([fit.params], [column]) if single else cast(pd.DataFrame, fit.params)
    facts = pd.DataFrame(_facts(fit), params.index)
    for label, fact in zip(
        facts.index, results := _results(fit, question, facts, params, levels), strict=True
    ):
        name = (
            column if isinstance(column, str) else label[-1] if isinstance(label, tuple) else label
        )
        fact["units"] = units.get(name)
    if fit.params.attrs.get("record") == "censored":
        for fact, study in zip(results, study_figures(fit), strict=True):
            fact["study"] = study
    return results


def result_grid(fit: evaaccess.Fit, question: LevelArguments) -> xr.Dataset:
    """Everything about a fit to a DataArray, still lazy."""
    levels, params = question.levels(fit), cast(xr.Dataset, fit.params)
    # "mean" is a parameter of some families as well as a column of some intervals.
    levels = levels.rename({name: f"level_{name}" for name in ("mean", "se") if name in levels})
    grid: xr.Dataset = levels.assign(params.data_vars).assign(_facts(fit))
    return grid.assign_attrs(params.attrs | levels.attrs, parameters=" ".join(map(str, params)))


def cell_results(
    fit: evaaccess.Fit, question: LevelArguments, grid: xr.Dataset, name: str
) -> list[Result]:
    """The results of the few samples in a computed grid."""
    units = grid["estimate"].attrs.get("units")
    statuses = np.array(grid["status"].attrs["flag_meanings"].split())
    grid = grid if grid["status"].ndim else grid.expand_dims(sample=[name])
    dims = list(grid["status"].dims)
    facts = grid[list(_facts(fit))].reset_coords(drop=True).to_dataframe(dims)
    facts["status"] = statuses[facts["status"]]
    params = grid[grid.attrs["parameters"].split()].reset_coords(drop=True).to_dataframe(dims)
    levels = grid[[key for key in grid if "return_period" in grid[key].dims]]
    table = levels.to_dataframe([*dims, "return_period"])
    table = table.rename(columns={"level_mean": "mean", "level_se": "se"})
    table.attrs = grid.attrs
    return [result | {"units": units} for result in _results(fit, question, facts, params, table)]


def _facts(fit: evaaccess.Fit) -> dict[str, Any]:
    facts = {"n": fit.n, "status": fit.status, "threshold": fit.threshold, "rate": fit.rate}
    return {name: value for name, value in facts.items() if value is not None}


def _results(
    fit: evaaccess.Fit,
    question: LevelArguments,
    facts: pd.DataFrame,
    params: pd.DataFrame,
    levels: pd.DataFrame,
) -> list[Result]:
    about = fit.params.attrs
    common = {name: about.get(name) for name in ("sample", "tail", "convention")}
    common["period_unit"] = period_unit(about)
    common |= {"at": question.at} if question.at else {}
    if question.intervals.wanted:
        common["interval_method"] = levels.attrs["interval_method"]
        common |= {name: levels.attrs[name] for name in ("level", "seed")}
        failed = levels.attrs["failed"] if "failed" in levels.attrs else levels["failed"].max()
        common["most_failed_draws"] = int(np.nan_to_num(failed))
    bounds = iter(levels[[name for name in _BOUNDS if name in levels]].to_dict("records"))
    periods = [int(period) if period.is_integer() else period for period in question.periods]
    return [
        {"name": name_of(label), "distribution": fit.distribution, "method": fit.method}
        | {str(name): value for name, value in fact.items()}
        | {"params": values, "return_levels": [{"period": p, **next(bounds)} for p in periods]}
        | common
        for label, fact, values in zip(
            facts.index, facts.to_dict("records"), params.to_dict("records"), strict=True
        )
    ]


def comparison_rows(table: pd.DataFrame, column: Any) -> list[Result]:
    """A result for each sample and model. Raises if no model could be fitted."""
    if table["rank"].isna().all():
        raise evaaccess.FitError(
            f"No model could be fitted ({', '.join(table['status'].unique())}). "
            "evaaccess fit with the same options gives the cause."
        )
    column = "The record" if column is None else column
    samples = [label[:-1] if isinstance(label, tuple) else column for label in table.index]
    return [
        {"name": name_of(sample)}
        | {str(name): value for name, value in row.items()}
        | {"rank": None if pd.isna(row["rank"]) else int(row["rank"])}
        | unit_column(table.attrs)
        for sample, row in zip(samples, table.to_dict("records"), strict=True)
    ]


def period_unit(attrs: Mapping[Any, Any]) -> str:
    """What the return periods of a result count."""
    return str(attrs.get("period_unit", "years"))


def in_unit(attrs: Mapping[Any, Any]) -> str:
    """For a heading: " in hours", say, or nothing for the usual years."""
    return "" if period_unit(attrs) == "years" else f" in {period_unit(attrs)}"


def unit_column(attrs: Mapping[Any, Any]) -> Result:
    """For a row of CSV: a column that says so, if the periods are not in years."""
    return {"period_unit": period_unit(attrs)} if in_unit(attrs) else {}


def name_of(label: Hashable) -> str:
    """The name of a sample, which may be that of a station and a column."""
    return ", ".join(map(str, label)) if isinstance(label, tuple) else str(label)


def status_notes(fit: evaaccess.Fit, *told: str) -> list[str]:
    """Why the first few troubled samples of a table are so. Raises if none has an estimate.

    `told` are the statuses that have had their note.
    """
    if not isinstance(status := fit.status, pd.Series):
        return []
    troubled = status[~status.isin(["ok", *told])]
    reasons = [
        f"{name_of(label)}: {fit.sel(label).notes[-1]}" for label in troubled.index[:_EXPLAINED]
    ]
    if np.isnan(np.asarray(fit.params)).all():
        raise evaaccess.FitError(f"None of the {len(troubled)} samples has a fit. {reasons[0]}")
    more = len(troubled) - _EXPLAINED
    return reasons + [f"{more:,} more samples need a look: see their status."] * (more > 0)
