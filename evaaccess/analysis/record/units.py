"""Values in other units than the data's: converted where pint is installed, else warned of."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.axes import time_unit

_SPELLINGS = {
    r"(?<=[a-zA-Z])\^?(-?\d)": r"**\1",  # CF writes m s-1.
    r"^(deg(rees?)?[\s_]?|°)?C(elsius)?$": "degC",
    r"^(deg(rees?)?[\s_]?|°)?F(ahrenheit)?$": "degF",
    r"^cfs$": "ft**3/s",
    r"^(cms|cumecs?)$": "m**3/s",
    r"^kts?$": "knot",
}
_RATE = re.compile(
    r"(.+?)(?:\s*(?:/|[\s_]per[\s_])\s*|[\s.*·]+(?=.*(?:-1|⁻¹)$))"
    r"(\d*)\s?([a-z]+)(?:(?:\^|\*\*)?-1|⁻¹)?",
    re.IGNORECASE,
)
_WATER = re.compile(r"kg\W*m\W*2")


def bare(given: Any) -> tuple[Any, str]:
    """A pint quantity, or anything with a label, as plain numbers and the name of their unit."""
    inner = given.data if isinstance(given, xr.DataArray) and _is_quantity(given) else given
    if isinstance(given, pd.Series) and hasattr(given.dtype, "units"):
        inner = given.array.quantity  # type: ignore[attr-defined]
    if hasattr(inner, "magnitude") and hasattr(inner, "units"):
        return _like(given, inner.magnitude), f"{inner.units:~C}"
    label = getattr(given, "attrs", {}).get("units", "")
    if isinstance(label, Mapping):
        label = label.get(str(getattr(given, "name", "")), "")
    return given, str(label)


def in_units(given: Any, units: Mapping[str, str], option: str) -> Any:
    """`given` as plain numbers in the data's units. `units` has those of each named sample."""
    if isinstance(given, xr.Dataset | Mapping):
        own = {key: {"": units[str(key)]} if str(key) in units else units for key in given}
        return {key: in_units(given[key], own[key], option) for key in given}
    if isinstance(given, list | tuple):
        return [in_units(each, units, option) for each in given]
    numbers, unit = bare(given)
    wanted = sorted(set(units.values()) - {""})
    if not unit or wanted in ([], [unit]):
        return numbers
    try:
        if len(wanted) > 1:
            raise ValueError("give one for each sample, in a dict")
        return _converted(numbers, unit, wanted[0])
    except ImportError:
        cure = "install pint"
    except Exception:  # pint's parser raises errors of many kinds.
        cure = "correct the labels"
    warn(
        f"{option} is in {unit}, and the data in {' and '.join(wanted)}. It was used as a bare "
        f"number. Convert it, or {cure}."
    )
    return numbers


def as_amount(unit: str, step: float) -> tuple[float, str]:
    """The factor from a value to the amount in its step, 1 unless it is a rate; and that unit.

    >>> HOUR = 3600e6
    >>> as_amount("kg m-2 s-1", HOUR), as_amount("in/h", HOUR / 4), as_amount("mm", HOUR)
    ((3600.0, 'mm'), (0.25, 'in'), (1.0, 'mm'))
    """
    rate = _RATE.fullmatch(unit.strip())
    length = time_unit("", rate[3]) if rate else None
    factor, unit = (step / length / int(rate[2] or 1), rate[1]) if rate and length else (1.0, unit)
    return factor, "mm" if _WATER.fullmatch(unit) else unit


def _converted(numbers: Any, unit: str, wanted: str) -> Any:
    labelled = isinstance(numbers, xr.DataArray)
    plain = numbers.data if labelled else np.asarray(numbers, dtype=float)
    zero, one = _registry().Quantity(np.array([0.0, 1.0]), _spelled(unit)).m_as(_spelled(wanted))
    return _like(numbers, zero + (one - zero) * plain)


def _is_quantity(array: xr.DataArray) -> bool:
    """Without `.data`, which would read a whole file."""
    return hasattr(array.variable._data, "magnitude")


def _like(given: Any, numbers: Any) -> Any:
    if isinstance(given, xr.DataArray):
        return given.copy(data=numbers)
    return (
        pd.Series(numbers, given.index, name=given.name)
        if isinstance(given, pd.Series)
        else numbers
    )


def _spelled(unit: str) -> str:
    for pattern, spelling in _SPELLINGS.items():
        unit = re.sub(pattern, spelling, unit.strip())
    return unit


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
