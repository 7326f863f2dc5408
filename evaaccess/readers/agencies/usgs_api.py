"""CSV from the US Geological Survey's Water Data API: peaks, daily and continuous values.

Each row is one observation, in no order, and the one column `value` holds every parameter.
"""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from evaaccess.readers.agencies.fields import snake_case
from evaaccess.readers.agencies.usgs_peaks import WATER_YEARS, with_peak_codes
from evaaccess.readers.cells.factors import Cells
from evaaccess.readers.read_error import ReadError, listing
from evaaccess.readers.table.text_table import TextColumn, TextTable

_SITE = "monitoring_location_id"
_PARAMETERS = {"00060": "discharge", "00065": "gage height", "00045": "precipitation"}
_PEAK_CODES = {
    "MAXDAILYMEAN": "1",
    "ESTIMATED": "2",
    "DAMFAILURE": "3",
    "LESSTHAN": "4",
    "UNKNOWNREGULATION": "5",
    "REGULATED": "6",
    "HISTORIC": "7",
    "GREATERTHAN": "8",
    "EVENT": "9",
    "URBAN": "C",
    "OPPORTUNISTIC": "O",
    "REVISED": "R",
    "DAYUNKNOWN": "Bd",
    "MONTHUNKNOWN": "Bm",
    "YEARUNKNOWN": "A",
}


def amend(table: TextTable) -> TextTable | None:
    """A row for each site and time, in order, and a column for each parameter and statistic."""
    cells = table.by_name(snake_case)
    time = "water_year" if "water_year" in cells else "time"
    if not cells.keys() >= {_SITE, "parameter_code", "value", time}:
        return None
    blank = Cells.of([""]).take(np.zeros(len(table.lines), np.intp))
    fields = [_SITE, time, "value", "parameter_code", "statistic_id", "time_series_id"]
    fields += ["unit_of_measure", "qualifier", "approval_status", "peak_since"]
    rows = pd.DataFrame({name: cells.get(name, blank).to_list() for name in fields}, dtype=object)
    rows["line"], rows["series"] = table.lines, _series_names(rows, time)
    rows["repeat"] = rows.groupby([_SITE, time, "series"]).cumcount()
    in_order = rows[time].str.match(r"\d{4}").all()
    rows["row"] = rows.groupby([_SITE, time, "repeat"], sort=bool(in_order)).ngroup()
    keys = rows.drop_duplicates("row").sort_values("row")

    def spread(series: pd.DataFrame, field: str) -> list[str]:
        return list(series.set_index("row")[field].reindex(keys["row"], fill_value=""))

    columns = [TextColumn(name, Cells.of(list(keys[name]))) for name in (_SITE, time)]
    by_name = {str(name): series for name, series in rows.groupby("series")}
    for name, series in by_name.items():
        units = sorted(set(series["unit_of_measure"]) - {""})
        if len(units) > 1:
            raise ReadError(f"{name} is in several units: {listing(units)}. Download each apart.")
        columns.append(TextColumn(name, Cells.of(spread(series, "value")), "".join(units)))
    table = replace(table, columns=columns, lines=keys["line"].to_numpy(), documented=True)
    table.notes = [*table.notes, *_notes(rows, annual=time == "water_year")]
    flows = [
        n for n, series in by_name.items() if series["parameter_code"].iloc[0].zfill(5) == "00060"
    ]
    if time != "water_year" or not flows:
        return table
    qualifiers = map(_qualifiers, spread(by_name[flows[0]], "qualifier"))
    codes = ([_PEAK_CODES.get(word, word) for word in row] for row in qualifiers)
    return with_peak_codes(table, flows[0], codes, spread(by_name[flows[0]], "peak_since"))


def _series_names(rows: pd.DataFrame, time: str) -> "pd.Series[str]":
    """A lone series is `value`. Several get as much of their codes as tells them apart."""
    parameter = rows["parameter_code"].str.zfill(5)
    code = parameter
    if (rows.groupby("parameter_code")["statistic_id"].nunique() > 1).any():
        code = code + "_" + rows["statistic_id"].str.zfill(5)
    if (rows.groupby([rows[_SITE], rows[time], code])["time_series_id"].nunique() > 1).any():
        code = code + "_" + rows["time_series_id"].str[:8]
    if code.nunique() == 1:
        return pd.Series("value", rows.index)
    names: pd.Series[str] = parameter.map(lambda p: _PARAMETERS.get(p, "value")) + " (" + code + ")"
    return names


def _qualifiers(text: str) -> list[str]:
    return re.findall(r"\w+", text.upper())


def _notes(rows: pd.DataFrame, annual: bool) -> list[str]:
    notes = [WATER_YEARS if annual else "USGS Water Data, put in order of time."]
    counts = Counter(word for text in rows["qualifier"] for word in _qualifiers(text))
    counts["PROVISIONAL"] += int((rows["approval_status"] == "Provisional").sum())
    if flagged := [f"{count:,} × {word}" for word, count in counts.items() if count]:
        notes.append(f"Values with a qualifier were kept: {listing(flagged)}.")
    return notes
