"""A flood study: the flags that need parsing, the columns to fit, and the figures to show."""

import math
import re
from typing import Any

import pandas as pd

import evaaccess

_NUMBER = r"\d+\.?\d*(?:[eE]\+?\d+)?|\.\d+|inf"
_ENTRY = re.compile(rf"\s*(-?\d+)(?:\s*-\s*(-?\d+))?\s*=\s*({_NUMBER})(?:\s*-\s*({_NUMBER}))?\s*")
_WORDS, _WHOLE = ("left_out", "convention"), re.compile(r"(?:years?|count|floods|intervals)$")
_HEADINGS = {"first_year": "from", "last_year": "to", "gauged_years": "gauged"}
_HEADINGS |= {"historic_years": "historic", "low_outlier_count": "low outliers"}
_HEADINGS |= {"low_outlier_threshold": "below", "station_skew": "station skew"}
_HEADINGS |= {"regional_skew": "regional", "weighted_skew": "weighted"}
_EXAMPLES = {
    "historic": "a year and a flow, as in 1921=90000 or 1921=80000-103000",
    "perception": "years and a flow, as in 1864-1894=40000",
}


def parsed(options: dict[str, Any]) -> dict[str, Any]:
    """The options of `fit`, with those of a flood study as Python has them."""
    found = {name: _by_years(options[name], name) for name in _EXAMPLES if name in options}
    if (text := options.get("low_outliers")) is not None:
        number = float(text) if re.fullmatch(_NUMBER, text) else math.nan
        words = {"false": False, "none": False}.get(text.lower(), text)
        return options | found | {"low_outliers": words if math.isnan(number) else number}
    return options | found


def flood_samples(frame: pd.DataFrame, options: dict[str, Any]) -> tuple[pd.DataFrame, bool]:
    """The columns that a flood study needs, and whether they are bounds and not samples."""
    ema = str(options.get("method")).lower() == "ema" or "regional_skew" in options
    censored = options.get("kind") == "censored"
    if {"lower", "upper"} <= set(frame) and (ema or censored or "study" in frame.attrs):
        return frame, True
    history = "historic" in options or "perception" in options
    if (ema or censored or history) and "peak_va" in frame:
        return frame.drop(columns="gage_ht", errors="ignore"), False
    return frame, False


def study_figures(fit: evaaccess.Fit) -> list[dict[str, Any]]:
    """For each sample, what the summary holds beyond that of an ordinary fit."""
    found: Any = fit.summary()
    summary = pd.DataFrame([found] if isinstance(fit.status, str) else found)
    names = list(summary)
    own = [name for name in names[names.index("loglik") + 1 :] if name not in _WORDS]
    return [
        {
            str(name): int(value) if value == value and _WHOLE.search(str(name)) else value
            for name, value in row.items()
        }
        for row in summary[own].to_dict("records")
    ]


def in_brief(study: dict[str, Any]) -> dict[str, Any]:
    """What a reviewer looks for first, under headings that fit across a screen."""
    return {heading: study[name] for name, heading in _HEADINGS.items() if name in study}


def _by_years(entries: list[str], name: str) -> dict[Any, Any]:
    found: dict[Any, Any] = {}
    for text in entries:
        entry = _ENTRY.fullmatch(text)
        if not entry or (name == "historic" and entry[2]):
            raise ValueError(f"--{name} takes {_EXAMPLES[name]}, not {text!r}.")
        first, last, lower, upper = entry.groups()
        key = (int(first), int(last)) if last else int(first)
        if key in found:
            raise ValueError(f"--{name} names {text.partition('=')[0]} twice. Keep one.")
        found[key] = (float(lower), float(upper)) if upper else float(lower)
    return found
