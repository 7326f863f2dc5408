"""Intensity-duration-frequency curves."""

import re
from typing import Any
from warnings import catch_warnings

import pandas as pd

import evaaccess
from evaaccess import Idf
from excel_addin import _argument_help as arg
from excel_addin import _data_range, _ranges, _spills
from excel_addin._options_range import OptionsRange, listed, setting
from excel_addin._udf import worksheet_function

_SHOWN = ("depth", "intensity", "interval", "params", "param_interval", "maxima")


@worksheet_function
def EVA_IDF(
    data: arg.Rain,
    duration: arg.Duration = None,
    period: arg.Period = None,
    show: arg.Show = None,
    options: arg.Settings = None,
) -> Any:
    """A table of rain depths, a row a duration and a column a return period, from curves that
    never cross. The option model, set to separate or eccc, fits each duration alone."""
    what, given = (_ranges.text(show, "show") or "depth").lower(), OptionsRange(options)
    durations, periods = listed(setting(duration, "duration")) or None, _periods(period)
    if what not in _SHOWN:
        raise ValueError(f'show must be one of {", ".join(_SHOWN)}, not "{what}".')
    if what not in _SHOWN[:3] and (durations or periods):
        raise ValueError(f'show is "{what}", which takes no duration or period. Leave them out.')
    member = getattr(Idf, what)
    asked = given.of(member, "duration", "period") if callable(member) else {}
    asked |= {"duration": durations, "period": periods} if what in _SHOWN[:3] else {}
    with catch_warnings(record=True, action="always", category=evaaccess.EvaWarning) as doubts:
        idf = _curves(data, given)
        table = member(idf, **asked) if callable(member) else getattr(idf, what)
    table = table.to_frame("value").rename_axis("parameter") if table.ndim == 1 else table
    if isinstance(table.columns, pd.MultiIndex):
        table = table.stack("duration", future_stack=True)
    rows = _spills.table(table)
    notes = dict.fromkeys([*idf.notes, *(str(each.message) for each in doubts)])
    return rows + _spills.note_rows(notes, len(rows[0]))


@worksheet_function
def EVA_DEPTH(
    data: arg.Rain, duration: arg.Duration, period: arg.Period, options: arg.Settings = None
) -> Any:
    """The depth of rain in a duration that is passed once in so many years. Ranges give a row for
    each duration and a column for each period."""
    return _bare(Idf.depth, data, duration, period, options)


@worksheet_function
def EVA_INTENSITY(
    data: arg.Rain, duration: arg.Duration, period: arg.Period, options: arg.Settings = None
) -> Any:
    """The rain per hour over a duration that is passed once in so many years. Ranges give a row
    for each duration and a column for each period."""
    return _bare(Idf.intensity, data, duration, period, options)


@worksheet_function
def EVA_POWER_LAW(data: arg.Rain, period: arg.Period = None, options: arg.Settings = None) -> Any:
    """A table of A and B in: intensity = A * hours^B. With the option model set to eccc, it is
    Table 3 of Environment Canada's reports."""
    return _spills.table(_ask(data, OptionsRange(options), Idf.power_law, _periods(period)))


def _periods(period: object) -> list[float] | None:
    return None if _ranges.is_omitted(period) else _spills.asked(period, "period")


def _bare(answer: Any, data: object, duration: object, period: object, options: object) -> Any:
    """Numbers without headings, so no blank among the arguments may shift them."""
    given, durations = OptionsRange(options), listed(setting(duration, "duration"))
    periods = _spills.asked(period, "period")
    cells = (
        len(_ranges.line(duration, "duration").cells),
        len(_ranges.line(period, "period").cells),
    )
    if cells != (len(durations), len(periods)):
        raise ValueError(
            "duration or period has a blank. Fill it, or use EVA_IDF, which has headings."
        )
    if given.get("by") is not None:
        raise ValueError('With the option "by" use EVA_IDF, which names the stations.')
    rows = [
        list(map(_spills.cell, row))
        for row in _ask(data, given, answer, durations, periods).to_numpy()
    ]
    return rows[0][0] if cells == (1, 1) else rows


def _ask(data: object, given: OptionsRange, answer: Any, *arguments: Any) -> Any:
    options = given.of(answer, "duration", "period")
    return answer(_curves(data, given), *arguments, **options)


def _curves(data: object, given: OptionsRange) -> Any:
    headers = _ranges.grid(data)[0]
    numbered = [
        cell for cell in headers if isinstance(cell, str) and re.search(r"\d ?[a-z]|n\d", cell)
    ]
    is_table = given.get("column") is None and (len(headers) > 2 or len(numbered) == 2)
    source = _data_range.wide_table(data, given) if is_table else _data_range.record(data, given)
    return given.call(source.eva.idf)
