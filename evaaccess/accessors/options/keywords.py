"""The keyword options, declared once. `Accessor.fit` says what each means."""

import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping
from datetime import timedelta
from difflib import get_close_matches
from functools import wraps
from typing import Any, Literal, ParamSpec, TypedDict, TypeVar, get_args, get_type_hints

from evaaccess.analysis.sample.selection import DEFAULT_COVERAGE

P = ParamSpec("P")
R = TypeVar("R")


class SourceOptions(TypedDict, total=False):
    column: Hashable | list[Hashable] | None
    by: Hashable | list[Hashable] | None
    time: Hashable | None
    dim: Hashable | list[Hashable] | None
    absent: Literal["zero", "missing"] | None


class DataOptions(SourceOptions, total=False):
    window: str | int | timedelta | None
    aggregate: Literal["sum", "mean"] | None


class SampleOptions(DataOptions, total=False):
    kind: Literal["maxima", "minima", "peaks", "censored", "largest"] | None
    tail: Literal["upper", "lower"] | None
    block: str | int | timedelta | None
    year_start: int | None
    months: Iterable[int] | None
    min_coverage: float
    threshold: Any
    quantile: float | None
    n_peaks: int | None
    rate: float | None
    separation: str | int | timedelta | None
    trough: float | None
    years: Any
    frequencies: Any
    classes: Any


class HistoryOptions(SampleOptions, total=False):
    historic: Mapping[Any, Any] | None
    perception: Mapping[Any, Any] | None
    regulated: bool | None


class EstimatorOptions(SampleOptions, total=False):
    power: float
    subgroup: int | None
    points: int | None


class RegionOptions(SampleOptions, total=False):
    region: Any
    nearest: int | None
    sites: Any
    share: Literal["ratios", "shape"] | None


class FitOptions(EstimatorOptions, HistoryOptions, RegionOptions, total=False):
    fallback: str | None
    largest: int | None
    covariates: Mapping[str, Any] | None
    prior: str | Mapping[str, Any] | None
    correlation: float | None
    zero_inflated: bool | None
    low_outliers: Any
    regional_skew: Any
    regional_skew_mse: Any
    skew_weighting: Any


_DEFAULTS = {"min_coverage": DEFAULT_COVERAGE, "power": 1}


def spelled_out(function: Callable[P, R]) -> Callable[P, R]:
    """List the names of `**options: Unpack[...]` in the signature, and refuse any other.

    Type checkers read `Unpack` by themselves. This is for `help`, notebooks and misspellings.
    """
    declared = inspect.signature(function)
    *fixed, rest = declared.parameters.values()
    (options,) = get_args(get_type_hints(function)[rest.name])
    keywords = [
        inspect.Parameter(name, rest.KEYWORD_ONLY, default=_DEFAULTS.get(name), annotation=hint)
        for name, hint in options.__annotations__.items()
    ]
    signature = declared.replace(parameters=[*fixed, *keywords])

    @wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> R:
        for name in kwargs.keys() - signature.parameters.keys():
            known = [known for known in signature.parameters if known != "self"]
            close = get_close_matches(name, known, 1)
            cure = f"Did you mean {close[0]}=?" if close else f"It takes: {', '.join(known)}."
            raise TypeError(f"{function.__name__}() has no option {name}=. {cure}")
        return function(*args, **kwargs)

    checked.__signature__ = signature  # type: ignore[attr-defined]
    return checked
