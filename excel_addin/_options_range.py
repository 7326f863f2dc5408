"""The `options` range becomes keyword arguments. The API's signatures say which names exist."""

import inspect
import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import Any

import evaaccess
from excel_addin import _cells, _ranges
from excel_addin._cells import Cell, Unreadable

# The options that say how to read the cells, which the API does not have.
ZEROS, TIME_UNIT = "zeros", "time_unit"

_NOT_OPTIONS = {"self", "dim"}  # a sheet has no xarray dims
_HEADERS = {"option", "options", "name", "setting"}
_INTERVAL_METHOD = "interval_method"


class OptionsRange:
    """Names and values, handed out to the API calls that take them.

    A name that is repeated makes a list, and `covariates.loc` makes an entry in a dict.
    """

    def __init__(self, argument: object, **arguments: Any) -> None:
        """`arguments` are those of the worksheet function that could also be options."""
        self._given = _read(argument)
        self._known = {ZEROS, TIME_UNIT}
        for name, value in arguments.items():
            self.add(name, value)

    def add(self, name: str, value: Any) -> None:
        if value is not None and self._given.setdefault(name, value) is not value:
            raise ValueError(f"{name} is given both as an argument and in options. Keep one.")

    def get(self, name: str) -> Any:
        return self._given.get(name)

    def covariates(self) -> list[Any]:
        """The distinct names that the parameters follow."""
        terms = self.get("covariates")
        named = terms.values() if isinstance(terms, Mapping) else []
        return list(dict.fromkeys(name for names in named for name in listed(names)))

    def of(self, function: Callable[..., Any], *positional: str) -> dict[str, Any]:
        """The options that `function` takes, beyond the `positional` that the caller supplies."""
        taken = {}
        for name, parameter in _parameters(function, positional).items():
            self._known.add(name)
            if name in self._given:
                taken[parameter.name] = _fitted_to(parameter, self._given[name])
        return taken

    def call(self, function: Callable[..., Any]) -> Any:
        """Call a function that is to take every option."""
        arguments = self.of(function)
        self.refuse_the_rest()
        return function(**arguments)

    def refuse_the_rest(self) -> None:
        """An option that went unused would leave an answer to another question than was asked."""
        for name in self._given:
            if name not in self._known | _shareable():
                close = get_close_matches(name, self._known, 1)
                listed = ", ".join(sorted(self._known))
                cure = f'Did you mean "{close[0]}"?' if close else f"It takes: {listed}."
                raise ValueError(f'This function has no option "{name}". {cure}')


def value(cell: Cell) -> Any:
    """A cell as Python's API would have been given it: 10 for 10.0, and True for "TRUE"."""
    _cells.refuse_errors(cell)
    if _cells.is_blank(cell):
        return None
    if _cells.is_zero(cell) and _cells.blanks_may_be_zeros():
        raise Unreadable(
            "is 0 or blank, which xlwings Lite cannot tell apart. Type '0 or leave it out"
        )
    try:
        number = _cells.number(cell)
    except Unreadable:
        if isinstance(cell, str):
            return {"true": True, "false": False}.get(cell.strip().lower(), cell.strip())
        return cell
    return int(number) if number.is_integer() else number


def setting(argument: object, name: str) -> Any:
    """An optional argument: None, one value, or a list of several."""
    line = _ranges.line(argument, name)
    found = [each for each in line.read(value) if each is not None]
    return found if len(found) > 1 else next(iter(found), None)


def point(argument: object, name: str, covariates: list[Any]) -> dict[Any, Any] | None:
    """The value of each covariate: a number if there is only one, or names beside values."""
    rows = _ranges.grid(argument)
    if len(rows) == len(rows[0]) == 1:
        [only] = _ranges.line(argument, name).read(value)
        if only is None or len(covariates) == 1:
            return None if only is None else {covariates[0]: only}
    if not covariates:
        raise ValueError(f'{name} needs a covariate. Add an option: {{"covariates.loc","year"}}.')
    if len(rows[0]) != 2:
        raise ValueError(
            f"{name} must be two columns, of names and values, with a row for each of: "
            f"{', '.join(map(str, covariates))}."
        )
    names, values = (column.read(value) for column in _ranges.columns(rows, name))
    return {key: each for key, each in zip(names, values, strict=True) if each is not None}


def _read(argument: object) -> dict[str, Any]:
    if _ranges.is_omitted(argument):
        return {}
    rows = _ranges.grid(argument)
    if len(rows[0]) != 2:
        raise ValueError(
            'options must be two columns, of names and values, such as {"year_start",10}. '
            "Check the order of arguments."
        )
    names, values = _ranges.columns(rows, "options")
    given: dict[str, Any] = {}
    for i, name in enumerate(names.read(_name)):
        cell = values.cells[i]
        if name is None and not _cells.is_omitted(cell):
            raise names.error(i, "is blank, but has a value beside it. Give the option's name")
        if name is not None and not (i == 0 and name in _HEADERS):
            [entry] = values.between(i, i + 1).read(
                _months if name == "months" or name.startswith("classes.") else value
            )
            if entry is not None:
                _store(given, name, entry)
    return given


def _name(cell: Cell) -> str | None:
    _cells.refuse_errors(cell)
    if _cells.is_omitted(cell):
        return None
    head, dot, entry = str(cell).strip().partition(".")
    return re.sub(r"\s+", "_", head.lower()) + dot + entry


def _months(cell: Cell) -> Any:
    """Read apart from other options, since "1,2" is here two months and not a decimal."""
    if isinstance(cell, str) and re.fullmatch(r"\s*\d+([,; ]+\d+)+\s*", cell):
        return [int(month) for month in re.findall(r"\d+", cell)]
    return value(cell)


def _store(given: dict[Any, Any], name: Any, entry: Any) -> None:
    head, dot, key = name.partition(".")
    if head in given and isinstance(given[head], Mapping) != bool(dot):
        raise ValueError(f'options has "{head}" both with and without a dot. Keep one form.')
    if dot:
        given, name = given.setdefault(head, {}), _key(key)
    given[name] = [*listed(given[name]), *listed(entry)] if name in given else entry


def _key(text: str) -> Any:
    """What follows the dot: a name, a year such as 1921, or a span such as 1864-1894."""
    if span := re.fullmatch(r"(\d+)\s*[-\u2013]\s*(\d+)", text):
        return int(span[1]), int(span[2])
    return int(text) if text.isdecimal() else text


def listed(entry: Any) -> list[Any]:
    return [] if entry is None else entry if isinstance(entry, list) else [entry]


def _parameters(
    function: Callable[..., Any], positional: tuple[str, ...] = ()
) -> dict[str, inspect.Parameter]:
    renamed = {"method": _INTERVAL_METHOD} if function.__name__.endswith("interval") else {}
    return {
        renamed.get(name, name): parameter
        for name, parameter in inspect.signature(function).parameters.items()
        if name not in {*_NOT_OPTIONS, *positional}
    }


def _shareable() -> set[str]:
    """Options of intervals, ratios and tests alone, which may stand in a shared range."""
    uncertainty = {*_parameters(evaaccess.Fit.interval), *_parameters(evaaccess.Fit.gof), "versus"}
    return uncertainty - {*_parameters(evaaccess.Fit.return_level)}


def _fitted_to(parameter: inspect.Parameter, entry: Any) -> Any:
    annotation = str(parameter.annotation)
    if isinstance(parameter.default, bool) and entry not in (True, False):
        raise ValueError(f'The option "{parameter.name}" must be TRUE or FALSE, not "{entry}".')
    if "Iterable[" in annotation or annotation.startswith(("Sequence", "collections.abc.Sequence")):
        return listed(entry)
    if "Literal[" in annotation and isinstance(entry, str):
        return entry.lower()
    return entry
