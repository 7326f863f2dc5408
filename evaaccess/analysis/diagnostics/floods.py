"""One censored record, as its plots and its report show it."""

from __future__ import annotations

import numpy as np

from evaaccess.analysis.answers.censored_positions import positions_of
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures.censored import LOW_OUTLIERS
from evaaccess.analysis.sample.censored import GAUGED, years_of
from evaaccess.analysis.sample.extremes import VALUE, YEAR, Extremes
from evaaccess.core.arrays import Array
from evaaccess.core.bulletin17c.low_outliers import p_values, tested_flows
from evaaccess.core.censoring.positions import hirsch_stedinger, offset_of

Columns = dict[str, Array]


def ranked(model: Model, view: View) -> Columns:
    """The columns of `points.ranked` but for the bands; and "year", "lower", "upper", "gauged"
    and "low", which marks the low outliers."""
    table = positions_of(model, view.positions, "place")
    kept = table["value"].notnull().values
    found = {str(name): table[name].values[kept] for name in table}
    chance = found["probability"]
    found["exceedance"] = chance if model.recipe.lower_tail else 1 - chance
    found["period"], found["size"] = found.pop("return_period"), 0 * chance + float(model.data["n"])
    return found | {"low": 1.0 * (found["upper"] < float(model.data["low_outlier_cut"]))}


@np.errstate(all="ignore")
def thresholds(model: Model, view: View) -> Columns:
    """Each positive threshold of perception: its "level", and its empirical "exceedance"."""
    years = years_of(model)
    level, first = np.unique(years.perception_lower[0], return_index=True)
    exceedance = hirsch_stedinger(years, offset_of(view.positions))[1][0, first]
    return {"level": level[level > 0], "exceedance": exceedance[level > 0]}


def by_year(extremes: Extremes) -> Columns:
    """The years of which something is known: "year", and each field of `CensoredYears`."""
    years, dates = years_of(extremes), extremes.data[YEAR].values
    known = years.known[0]
    dates = dates if extremes.sampling.dated else np.arange(1.0, len(known) + 1)
    columns = vars(years) | {"detected": years.detected}
    return {"year": dates[known]} | {name: 1.0 * part[0, known] for name, part in columns.items()}


def spells(extremes: Extremes) -> Columns:
    """As `by_year`, with each run of like undetected years as one row, which ends in "last"."""
    rows = by_year(extremes)
    table = np.array([column for name, column in rows.items() if name != "year"])
    same = (table[:, 1:] == table[:, :-1]).all(axis=0) & (np.diff(rows["year"]) == 1)
    goes_on = np.r_[False, same] & (rows["detected"] == 0)
    last = rows["year"][np.r_[~goes_on[1:], True]]
    return {name: column[~goes_on] for name, column in rows.items()} | {"last": last}


@np.errstate(all="ignore")
def outlier_test(model: Model) -> Columns | None:
    """The "flow" and "p_value" of each rank that the multiple Grubbs-Beck test looked at."""
    if not np.isnan(float(model.data[LOW_OUTLIERS])):
        return None
    flows = tested_flows(years_of(model))
    p_value = p_values(flows)[0]
    tested = ~np.isnan(p_value)
    return (
        {"flow": flows[0, : len(tested)][tested], "p_value": p_value[tested]}
        if tested.any()
        else None
    )


def gauged_only(model: Model) -> Model:
    """Historic floods were kept for their size, and would pass for a trend."""
    if not model.censored:
        return model
    return model.with_data(model.data.assign({VALUE: model.values.where(model.data[GAUGED] == 1)}))
