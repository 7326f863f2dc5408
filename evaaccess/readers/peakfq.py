"""A PeakFQ specification (.psf) and its file of peaks become a table of years, for "ema"."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from evaaccess.readers.agencies.flood_years import COLUMNS, by_codes
from evaaccess.readers.read_error import ReadError, listing

SIGNATURE = re.compile(rb"(?ims)^[ \t]*I[ \t]+(?:ASCI|RDB)[ \t]+\S.*^[ \t]*Station[ \t]+\S")

_SITE = "site_no"
_ENDLESS = 1e19
_NUMBERS = {"pcpt_thresh": 4, "interval": 3, "peak": 2}
_NUMBERS |= dict.fromkeys(("genskew", "skewse", "lothresh", "begyear", "endyear"), 1)
_YEARS = {"pcpt_thresh": 2, "interval": 1, "peak": 1, "begyear": 1, "endyear": 1}
_WORDS = {
    "skewopt": {
        "station": "station",
        "weighted": "",
        "generalized": "regional",
        "regional": "regional",
    },
    "weightopt": {"hwn": "hwn", "inv": "inverse"},
    "lotype": {"mgbt": "mgbt", "fixed": "fixed", "none": "none"},
    "urb/reg": {"yes": "yes", "no": "no"},
}
_OF_NO_EFFECT = ("o", "histperiod", "latitude", "longitude", "plotname", "verbose", "update")
_NOTHING_KNOWN = (0, np.inf, np.inf, np.inf, False)


@dataclass
class _Station:
    rows: dict[str, list[list[float]]] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    historic: list[float] = field(default_factory=list)
    """The years of the Peak lines that are marked H."""

    def number(self, keyword: str, default: float = np.nan) -> float:
        return self.rows[keyword][-1][0] if keyword in self.rows else default


def read_study(text: str, folder: Path, read: Callable[..., pd.DataFrame]) -> pd.DataFrame:
    """`read` is for the file of peaks, which lies in the specification's `folder`."""
    name, stations, notes = _parse(text)
    peaks = read(_beside(folder, name), by=_SITE)
    if "peak_va" not in peaks:
        raise ReadError(f"{name} holds no USGS peaks. Name WATSTORE cards or an RDB peak file.")
    by_site = dict(iter(peaks.groupby(_SITE)))
    tables, options = {}, {}
    for site, station in stations.items():
        if site not in by_site:
            raise ReadError(f"{name} has no station {site}. It has: {listing(map(str, by_site))}.")
        tables[site], done = _years(site, station, by_site[site])
        options[site] = _options(site, station)
        notes += [f"At {site}: {'; '.join(done)}."] * bool(done)
    if others := [str(site) for site in by_site if site not in stations]:
        notes.append(f"Not in the specification, and so left out: {listing(others)}.")
    frame = pd.concat(tables, names=[_SITE, "year"]).reset_index(_SITE)
    study: dict[str, Any] = {"kind": "censored", "by": _SITE}
    study |= {key: {site: own[key] for site, own in options.items()} for key in options[site]}
    if len(stations) == 1:
        frame, study = frame.drop(columns=_SITE), {"kind": "censored", **options[site]}
    summary = f"Read PeakFQ's specification of {listing(stations)}, with the peaks in {name}."
    units = dict.fromkeys(COLUMNS[:4], "cfs")
    frame.attrs = {"units": units, "notes": [summary, *notes], "study": study}
    flows = frame["lower"][frame["lower"] > 0]
    frame.attrs["range"] = [float(flows.min()), float(flows.max())]
    frame.attrs["quantity"] = "flow" if _SITE in frame else f"flow at {site}"
    return frame


def _parse(text: str) -> tuple[str, dict[str, _Station], list[str]]:
    """The name of the file of peaks, the stations, and notes."""
    name, stations, notes, unused = "", dict[str, _Station](), [], set()
    for number, line in enumerate(text.splitlines(), start=1):
        first, *rest = line.split() or ["'"]
        keyword, words = first.lower(), [word.lower() for word in rest]
        if keyword == "i" and words[:1] in (["asci"], ["rdb"]):
            name = line.split(maxsplit=2)[-1].strip()
        elif keyword == "station" and rest:
            if rest[0] in stations:
                raise ReadError(f"Line {number} begins station {rest[0]} again. Keep one of them.")
            stations[rest[0]] = _Station()
        elif keyword in _NUMBERS or keyword in _WORDS:
            if not stations:
                raise ReadError(f"Line {number}, {first}, is of no station. Move it below one.")
            _note(stations[next(reversed(stations))], first, words, number)
        elif [keyword, *words[:1]] == ["o", "confinterval"]:
            notes.append(f"It asks for limits at level={rest[-1]}.")
        elif not (keyword in _OF_NO_EFFECT or keyword[0] in "'#" or words[:1] == ["ema"]):
            unused.add(" ".join([first, *rest[:1]]))
    return name, stations, notes + [f"Not heeded: {listing(sorted(unused))}."] * bool(unused)


def _note(station: _Station, first: str, words: list[str], number: int) -> None:
    keyword = first.lower()
    if keyword in _WORDS:
        if not words or words[0] not in _WORDS[keyword]:
            known = ", ".join(_WORDS[keyword]).upper()
            raise ReadError(f"Line {number}: evaaccess has only these for {first}: {known}.")
        station.words[keyword] = _WORDS[keyword][words[0]]
        return
    count = _NUMBERS[keyword]
    try:
        row = [float(word.replace("d", "e")) for word in words[:count]]
    except ValueError:
        row = []
    years = row[: _YEARS.get(keyword, 0)]
    if len(row) < count or not all(abs(year) < 1e5 and year % 1 == 0 for year in years):
        raise ReadError(f"Line {number}: {first} takes {count} numbers, years first. Correct it.")
    if years != sorted(years):
        raise ReadError(f"Line {number} has its years reversed. Give the first year first.")
    station.rows.setdefault(keyword, []).append([np.inf if x > _ENDLESS else x for x in row])
    if keyword == "peak" and words[count : count + 1] == ["h"]:
        station.historic.append(row[0])


def _beside(folder: Path, name: str) -> Path:
    """PeakFQ runs on Windows, where a name's case does not matter. Its folder there is not ours."""
    wanted = re.split(r"[\\/]", name.strip('"'))[-1]
    found = sorted(path for path in folder.iterdir() if path.name.lower() == wanted.lower())
    if not found:
        raise ReadError(
            f"The specification reads its peaks from {wanted}. Put that file beside it."
        )
    return next((path for path in found if path.name == wanted), found[0])


def _years(site: str, station: _Station, peaks: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The codes come first, then Peak and Interval lines, then the thresholds in their order."""
    peaks = peaks[peaks["peak_va"].notna()]
    if not peaks.index.is_unique:
        twice = peaks.index[peaks.index.duplicated()][0]
        raise ReadError(f"Station {site} has two peaks in water year {twice}. Remove one.")
    codes = peaks["peak_cd"] if "peak_cd" in peaks else pd.Series("", peaks.index)
    coded, done = by_codes(peaks["peak_va"], codes, station.words.get("urb/reg") == "yes")
    periods = station.rows.get("pcpt_thresh", [])
    ends = [end for period in periods for end in period[:2]] or peaks.index.tolist() or [0]
    first = max(min(ends), station.number("begyear", -np.inf))
    last = min(max(ends), station.number("endyear", np.inf))
    years = np.arange(int(first), int(last) + 1)
    if outside := len(peaks.index.difference(pd.Index(years))):
        done.append(f"{outside} left out as not within {first:.0f}-{last:.0f}")
    lower, upper, floor, ceiling, gauged = coded.reindex(years).to_numpy(copy=True).T
    unrecorded = ~np.isin(years, peaks.index)
    for year, flow in station.rows.get("peak", []):  # A negative one takes its year out.
        lower[years == year] = upper[years == year] = flow if flow >= 0 else np.nan
        unrecorded[years == year] = False
    for year, least, most in station.rows.get("interval", []):
        lower[years == year], upper[years == year], unrecorded[years == year] = least, most, False
    for start, end, least, most in periods:
        within = (years >= start) & (years <= end)
        floor[within], ceiling[within] = least, most
    gauged[np.isin(years, station.historic) | unrecorded] = 0
    gauged[np.isnan(gauged) & (floor > 0) & (lower > 0) & (lower < upper)] = 0
    below = unrecorded & (floor > 0)
    lower[below], upper[below] = 0, floor[below]
    table = pd.DataFrame(
        dict(zip(COLUMNS, (lower, upper, floor, ceiling, gauged != 0), strict=True)), years
    )
    table.loc[np.isnan(lower) | (floor == np.inf) | ((lower == 0) & (upper == np.inf))] = (
        _NOTHING_KNOWN
    )
    return table, done


def _options(site: str, station: _Station) -> dict[str, Any]:
    skew, error = station.number("genskew"), station.number("skewse")
    option = station.words.get("skewopt", "station" if np.isnan(skew) else "")
    if option != "station" and np.isnan(skew + error):
        raise ReadError(
            f"Station {site} asks for a regional skew, which is weighed by its error. Give it both "
            "GenSkew and SkewSE, or SkewOpt Station."
        )
    fixed = station.number("lothresh", 0)
    test = station.words.get("lotype", "fixed" if fixed else "mgbt")
    if test == "fixed" and "lothresh" not in station.rows:
        raise ReadError(f"Station {site} has LOType FIXED. Give its threshold with LoThresh.")
    regional = option != "station" or (error > 0 and not np.isnan(skew))
    return {
        "regional_skew": skew if regional else None,
        "regional_skew_mse": error**2 if regional else None,
        "skew_weighting": option or station.words.get("weightopt", "hwn"),
        "low_outliers": {"mgbt": "mgbt", "fixed": fixed, "none": False}[test],
    }
