"""Values in other units than the data's: a pint quantity is converted, and a label warned of.

A label cannot be trusted to convert by, since attrs outlive arithmetic: `tas - 273.15` is still
labelled K.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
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


def is_quantity(given: Any) -> bool:
    """Whether the numbers are pint's. Without `.data`, which would read a whole file."""
    if isinstance(given, pd.Series):
        return hasattr(given.dtype, "units")
    if isinstance(given, xr.DataArray | xr.Variable):
        given = (given.variable if isinstance(given, xr.DataArray) else given)._data
    return hasattr(type(given), "magnitude") and hasattr(given, "units")


def bare(given: Any) -> tuple[Any, str]:
    """A pint quantity, or anything with a label, as plain numbers and the name of their unit."""
    if is_quantity(given):
        inner = given.data if isinstance(given, xr.DataArray) else given
        inner = inner.pint.quantity if isinstance(inner, pd.Series) else inner
        return _like(given, inner.magnitude), f"{inner.units:~C}"
    label = getattr(given, "attrs", {}).get("units", "")
    if isinstance(label, Mapping):
        name = getattr(given, "name", "")
        label = label.get(name, label.get(str(name), ""))
    return given, str(label)


def in_units(given: Any, units: Mapping[str, str], option: str) -> Any:
    """`given` as plain numbers in the data's units. `units` has those of each named sample."""
    if isinstance(given, xr.Dataset | Mapping):
        return {key: in_units(given[key], _of_sample(key, units), option) for key in given}
    if isinstance(given, list | tuple):
        return [in_units(each, units, option) for each in given]
    return conversion(given, units, option)(bare(given)[0])


def conversion(given: Any, units: Mapping[str, str], option: str) -> Callable[[Any], Any]:
    """What takes the numbers of `given` to the data's units. Warns if it leaves that undone."""
    for unit, wanted in _compared(given, units):
        if not unit or all(same_unit(unit, each) for each in wanted):
            continue
        if not is_quantity(given):
            cure = 'Convert it; or if that is done, correct attrs["units"].'
        elif not all(same_unit(wanted[0], each) for each in wanted):
            cure = "Give one for each sample, in a dict."
        elif line := _line(unit, wanted[0]):
            return partial(_converted, *line)
        else:
            cure = "Convert it, or correct the data's label."
        warn(
            f"{option} is in {unit}, and the data in {' and '.join(wanted)}. It was used as a bare "
            f"number. {cure}"
        )
        break
    return lambda numbers: numbers


def same_unit(first: str, second: str) -> bool:
    """Only pint knows that "m s-1" is "m/s"."""
    line = (0, 1) if first == second else _line(first, second)
    return line is not None and line[0] == 0 and math.isclose(line[1], 1)


def one_unit(units: Iterable[str], parts: str) -> str:
    """The unit of things that are joined, which must have no other. Blanks go with any."""
    first, *others = sorted(set(units) - {""}) or [""]
    if not all(same_unit(first, other) for other in others):
        raise ValueError(
            f"The {parts} are in {' and '.join([first, *others])}. Convert them to one unit, and "
            'say so in attrs["units"].'
        )
    return first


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


def _of_sample(label: Any, units: Mapping[str, str]) -> Mapping[str, str]:
    return {"": units[str(label)]} if str(label) in units else units


def _compared(given: Any, units: Mapping[str, str]) -> Iterator[tuple[str, list[str]]]:
    """Its unit, with those of the data. A row of a table has one for each of the columns."""
    unit = bare(given)[1]
    stated = given.attrs.get("units") if isinstance(given, pd.Series) and not unit else None
    if isinstance(stated, Mapping):
        row = set(map(str, given.index))
        pairs = [(str(own), _of_sample(n, units)) for n, own in stated.items() if str(n) in row]
    else:
        pairs = [(unit, units)]
    return ((own, sorted(set(wanted.values()) - {""})) for own, wanted in pairs)


def _converted(zero: float, slope: float, numbers: Any) -> Any:
    plain = numbers.data if isinstance(numbers, xr.DataArray) else np.asarray(numbers, dtype=float)
    return _like(numbers, zero + slope * plain)


def _line(unit: str, wanted: str) -> tuple[float, float] | None:
    """Where 0 goes, and the slope; None without pint, or if it knows no way."""
    try:
        zero, one = _registry().Quantity(np.arange(2.0), _spelled(unit)).m_as(_spelled(wanted))
    except Exception:  # pint's parser raises errors of many kinds.
        return None
    return zero, one - zero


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
