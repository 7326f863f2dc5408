"""The regional section of a report."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.answers import regional
from evaaccess.analysis.diagnostics import samples
from evaaccess.analysis.diagnostics.view import PERIOD, View, along_periods
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures import Regional
from evaaccess.core.regional.measures import CANDIDATES
from evaaccess.plots import wording
from evaaccess.plots.fit import plot
from evaaccess.reports import references
from evaaccess.reports.outline import WHOLE, Block, Column, Digits, Facts, Picture, Table

_MOST_LISTED, _MOST_TESTED = 1000, 200_000
_RATIO, _MEASURE = Digits(3), Digits(2)
_POOLING = {
    "sites": ("Sites", WHOLE),
    "values": ("Values", WHOLE),
    "independent_values": ("Effective values", WHOLE),
    "correlation": ("Correlation", _MEASURE),
    "t2": ("L-CV", _RATIO),
    "t3": ("L-skewness", _RATIO),
    "t4": ("L-kurtosis", _RATIO),
}


def blocks(model: Model, view: View) -> list[Block]:
    """Empty unless the fit is regional. Tests need whole regions, and not too many values."""
    structure = model.structure
    if not isinstance(structure, Regional):
        return []
    pools, indexed = regional.pools(model), structure.sharing(model.recipe).indexed
    if indexed:
        pools["growth"] = regional.growth_factor(model, along_periods(view.periods), view.annual)
    found: list[Block] = [_pools(pools)]
    if not model.sample_dims:
        return [*found, *([_growth(model, view, pools)] if indexed else [])]
    whole = regional.is_whole(model)
    if whole and not structure.regions.overlap and int(model.data["n"].sum()) <= _MOST_TESTED:
        found += _tests(model, structure, view)
    caption = "Each site's own ratios, and the pooled ones. A family suits a region near its curve."
    found.append(Picture(partial(plot, model, "lmoments", replace(view, periods=())), caption))
    if samples.count(model) <= _MOST_LISTED and not samples.grid_dims(model):
        found.append(_sites(model, structure, view, pools, whole))
    return found


def _pools(pools: xr.Dataset) -> Facts:
    def span(name: str, digits: Digits) -> str:
        values = pools[name].values[pools[name].notnull().values]
        ends = (values.min(), values.max()) if len(values) else ()
        return " to ".join(dict.fromkeys(map(digits.text, ends)))

    rows = {title: span(name, digits) for name, (title, digits) in _POOLING.items()}
    rows["Reference"] = references.REGIONAL
    return Facts("Region", [(title, text) for title, text in rows.items() if text])


def _growth(model: Model, view: View, pools: xr.Dataset) -> Table:
    periods = pools[PERIOD].values
    columns = [
        Column(wording.period_axis(model, view), periods, Digits.exactly(periods)),
        Column("Growth factor", pools["growth"].values, _RATIO),
    ]
    index = Digits().text(float(pools["index"]))
    return Table("Growth curve", columns, f"{_meaning(model)} The index here is {index}.")


def _meaning(model: Model) -> str:
    if model.sampling.has_threshold:
        return "A level lies beyond the threshold by the site's index times the growth factor."
    return "A level is the site's index times the growth factor."


def _tests(model: Model, structure: Regional, view: View) -> list[Block]:
    sharing = structure.sharing(model.recipe)
    tests = regional.tests(model.data, structure.regions, sharing, seed=view.seed)
    names = Column("Region", tests[regional.OF_REGIONS].values.tolist())
    spread = [Column(name, tests[name].values, _MEASURE) for name in ("H1", "H2", "H3")]
    counts = [Column(n.capitalize(), tests[n].values, WHOLE) for n in ("sites", "discordant")]
    critical = Column("Critical discordancy", tests["critical_discordancy"].values, _MEASURE)
    fits = [Column(name, tests[f"Z_{name}"].values, _MEASURE) for name in CANDIDATES]
    return [
        Table(
            "Heterogeneity",
            [names, *counts, critical, *spread],
            "Hosking and Wallis's measures, from 500 simulated regions. H1 below 1 is acceptably "
            "homogeneous, and from 2 heterogeneous. Correlation between the sites lowers it.",
        ),
        Table(
            "Fit of each family to the region (Z)",
            [names, *fits],
            "A family fits if its Z is within ±1.64. Correlated sites make the test too strict.",
        ),
    ]


def _sites(model: Model, structure: Regional, view: View, pools: xr.Dataset, whole: bool) -> Table:
    def flat(array: xr.DataArray) -> np.ndarray:
        return array.transpose(*model.sample_dims).values.ravel()

    sharing = structure.sharing(model.recipe)
    columns = [
        Column("Site", samples.titles(model)),
        Column("Index", flat(pools["index"]), Digits()),
    ]
    for name, sign in ("t2", 1), ("t3", sharing.sign), ("t4", 1):
        if name != "t2" or sharing.indexed:
            columns.append(
                Column(_POOLING[name][0], sign * flat(model.data[f"site_{name}"]), _RATIO)
            )
    if whole:
        distances = regional.discordancy(model.data, structure.regions, sharing)
        columns.append(Column("Discordancy", flat(distances), _MEASURE))
    note = "The ratios are each site's own. Check the data of a site with a high discordancy."
    if sharing.indexed:
        heading = f"{wording.period_name(model, view.periods[-1])} growth factor"
        columns.append(Column(heading, flat(pools["growth"].isel({PERIOD: -1})), _RATIO))
        note += f" {_meaning(model)}"
    return Table("Sites of the region", columns, note)
