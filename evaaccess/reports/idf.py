"""What a report of intensity-duration-frequency curves holds."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from evaaccess.analysis.diagnostics import samples
from evaaccess.analysis.diagnostics.cautions import Caution, Subject
from evaaccess.analysis.errors import EvaWarning, FitError
from evaaccess.analysis.fit.description import package_version
from evaaccess.analysis.idf import Curves, Eccc, Joint
from evaaccess.analysis.idf.durations import label
from evaaccess.analysis.idf.maxima import FITTED
from evaaccess.analysis.sample.extremes import YEAR
from evaaccess.core.arrays import Array
from evaaccess.core.intervals import Request
from evaaccess.core.status import Status
from evaaccess.plots import wording
from evaaccess.plots.canvas import Canvas
from evaaccess.plots.idf import plot
from evaaccess.reports import references
from evaaccess.reports.contents import Additions
from evaaccess.reports.outline import (
    WHOLE,
    YEARS,
    Block,
    Code,
    Column,
    Digits,
    Facts,
    Picture,
    Report,
    Table,
    Warnings,
)

_MOST_SAMPLES = 50
_RECORDS_BEYOND = 2
_KOUTSOYIANNIS = (
    "Koutsoyiannis, Kozonis and Manetas (1998), A mathematical framework for studying rainfall "
    "intensity-duration-frequency relationships, J. Hydrol. 206, 118–135."
)
_JOINT_INTERVALS = {
    "profile": "from the profile likelihood, widened for the dependence between durations",
    "sandwich": "a normal approximation, with each year as one observation",
}
_AGENCY_INTERVALS = {"eccc": "the agency's normal approximation"}
_POWER_LAW = {
    "A": "A",
    "B": "B",
    "standard_error": "Standard error",
    "mean_percent_error": "Mean error (%)",
}


@dataclass(frozen=True)
class Asked:
    hours: Array
    periods: Array
    request: Request


def report_of(curves: Curves, asked: Asked, additions: Additions) -> Report:
    if (count := samples.count(curves.samples)) > _MOST_SAMPLES:
        raise ValueError(
            f"A report has room for {_MOST_SAMPLES} samples, and there are {count:,}. Choose some "
            "with sel(), or write depth() to a file."
        )
    each = list(curves.each())
    if all(one.status >= Status.EMPTY for one in each):
        raise FitError(each[0].explain())
    blocks: list[Block] = [_overview(each)] * (count > 1)
    appendices: list[Block] = []
    for one in (one for one in each if one.status < Status.EMPTY):
        name = f"{samples.title(one.samples)}: " * (count > 1)
        blocks += [replace(b, title=name + b.title) if b.title else b for b in _blocks(one, asked)]
        appendices.append(_maxima(one, name))
    blocks.append(_method(curves, asked.request, additions))
    where = samples.title(each[0].samples) * (count == 1)
    return Report(
        additions.title or "Intensity, duration and frequency" + f": {where}" * bool(where),
        " ".join(
            f"{wording.capitalised(part)}."
            for part in (curves.model.sampling.description, curves.title)
        ),
        (),
        blocks,
        [*_call(curves, asked, additions.command), *appendices],
        f"Made by evaaccess {package_version()} on {date.today()}.",
    )


def _blocks(curves: Curves, asked: Asked) -> list[Block]:
    with warnings.catch_warnings(record=True, action="always", category=EvaWarning) as caught:
        curves.check(asked.hours, asked.periods)
        found = curves.interval(asked.hours, asked.periods, asked.request)
    told = [str(each.message) for each in caught if each.category is EvaWarning]
    depths, units = found["estimate"].values, curves.units
    share = wording.percent(asked.request.level)
    intensity = wording.with_units("Intensity", (units and f"{units}/h") or "per hour")
    hours = Column("Hours", asked.hours, Digits(3 if asked.hours[0] < 1 else 1))
    rates = _table(intensity, depths / asked.hours[:, None], asked)
    bounds = (
        _table(
            wording.with_units(f"{side.capitalize()} limit of the depth's {share} interval", units),
            found[side].values,
            asked,
        )
        for side in ("lower", "upper")
    )
    return [
        _table(wording.with_units("Depth", units), depths, asked),
        replace(rates, columns=[rates.columns[0], hours, *rates.columns[1:]], charted=True),
        Warnings(_cautions(curves, asked, found, told), if_none="None."),
        Picture(
            partial(_picture, curves, asked.periods),
            "In a good fit, about half of each duration's maxima lie above the 2-year curve.",
        ),
        *bounds,
        _data(curves),
        _parameters(curves, asked.request),
        *([_power_law(curves, asked.periods)] if isinstance(curves, Eccc) else []),
    ]


def _picture(curves: Curves, periods: Array, canvas: Canvas) -> Any:
    with warnings.catch_warnings(action="ignore", category=EvaWarning):  # They stand in the report.
        return plot(curves, "intensity", periods, None, canvas)


def _digits(values: Array) -> Digits:
    return Digits.resolving(float(np.nanmedian(np.abs(values))))


def _table(title: str, values: Array, asked: Asked) -> Table:
    digits = _digits(np.where(np.isfinite(values), values, 10))
    by_period = zip(asked.periods, values.T, strict=True)
    columns = [
        Column(f"{wording.number(period)} years", cells, digits) for period, cells in by_period
    ]
    return Table(title, [Column("Duration", list(map(label, asked.hours))), *columns])


def _cautions(curves: Curves, asked: Asked, found: xr.Dataset, told: list[str]) -> list[Caution]:
    cautions = [
        Caution(Subject.SUSPECT, text)
        for text in dict.fromkeys([curves.explain(), curves.doubts(), *told])
        if text
    ]
    if misfit := curves.misfit():
        cautions.append(Caution(Subject.POOR_FIT, misfit))
    if asked.periods[-1] > _RECORDS_BEYOND * int(curves.n):
        text = (
            f"{wording.number(asked.periods[-1])} years is more than twice the record's "
            f"{int(curves.n)}, so that depth rests on the model's tail. Design with its interval."
        )
        cautions.append(Caution(Subject.FAR_BEYOND, text))
    if not np.isfinite(found[["lower", "upper"]].to_dataarray()).all():
        text = "Some limits are infinite, or were not found and are blank."
        cautions.append(Caution(Subject.MISSING_BOUND, text))
    return cautions


def _overview(each: list[Curves]) -> Table:
    columns = [
        Column("Sample", [samples.title(one.samples) for one in each]),
        Column("Years", [int(one.n) for one in each], WHOLE),
        Column("Status", [Status(int(one.status)).label for one in each]),
    ]
    return Table("Samples", columns)


def _data(curves: Curves) -> Facts:
    rows = {
        "Years used": curves.years(),
        "Durations fitted": ", ".join(map(label, curves.hours)),
        "Left out": curves.left_out(),
        "Note": " ".join(curves.model.sampling.notes),
    }
    return Facts("Data", [(name, text) for name, text in rows.items() if text])


def _parameters(curves: Curves, request: Request) -> Table:
    if isinstance(curves, Joint):
        found = curves.parameter_interval(request)
        names = Column("Parameter", found["parameter"].values.tolist())
        shown = ("estimate", "lower", "upper")
    else:
        found, names = curves.model.params, Column("Duration", list(map(label, curves.hours)))
        shown = tuple(map(str, found))  # type: ignore[assignment]
    columns = [Column(name, found[name].values, Digits()) for name in shown]
    return Table("Parameters", [names, *columns], wording.capitalised(curves.convention) + ".")


def _power_law(curves: Curves, periods: Array) -> Table:
    with warnings.catch_warnings(action="ignore", category=EvaWarning):
        found = curves.power_law(periods)
    columns = [
        Column(title, found[name].values, Digits(None, 3)) for name, title in _POWER_LAW.items()
    ]
    first = Column("Return period", [f"{wording.number(period)} years" for period in periods])
    return Table("Power law", [first, *columns], "Intensity per hour = A × hours^B.")


def _method(curves: Curves, request: Request, additions: Additions) -> Facts:
    joint = isinstance(curves, Joint)
    explained = _JOINT_INTERVALS if joint else references.INTERVALS | _AGENCY_INTERVALS
    rows = {
        "Model": wording.capitalised(curves.title),
        "Between durations": "" if joint else "Straight lines on logarithmic paper",
        "Intervals": f"{request.method}: {explained[request.method]}",
        "Reference": _KOUTSOYIANNIS if joint else "",
    }
    notes = [("Note", str(note)) for note in additions.notes]
    return Facts("Method", [*((name, text) for name, text in rows.items() if text), *notes])


def _call(curves: Curves, asked: Asked, command: str | None) -> list[Code]:
    periods, request = ", ".join(f"{period:.12g}" for period in asked.periods), asked.request
    options = f"level={request.level!r}, method={request.method!r}, seed={request.seed}"
    lines = [
        "import evaaccess",
        f"idf = {curves.model.call}",
        f"idf.interval({list(map(label, asked.hours))}, [{periods}], {options})",
    ]
    python = Code("To reproduce", lines, "In Python, where data holds the values that were given.")
    return [
        python,
        *[Code("", [command or ""], "The command that made this report.")] * bool(command),
    ]


def _maxima(curves: Curves, name: str) -> Table:
    depths = curves.model.values.transpose(FITTED, ...).values
    used, digits = ~np.isnan(depths).all(axis=0), _digits(depths)
    dated = curves.model.sampling.dated
    years = curves.model.data[YEAR].values if dated else np.arange(1.0, len(used) + 1)
    columns = [
        Column(label(h), row[used], digits) for h, row in zip(curves.hours, depths, strict=True)
    ]
    title = wording.with_units(f"{name}Annual maxima", curves.units)
    return Table(title, [Column("Year" if dated else "Row", years[used], YEARS), *columns])
