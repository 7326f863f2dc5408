"""With no --method, L-moments stand in where maximum likelihood has no solution."""

import warnings
from contextlib import suppress
from typing import Any, cast

import numpy as np
import pandas as pd
import xarray as xr

import evaaccess
from evaaccess.cli.results import name_of

METHOD = "lmom"

# More undated values than this, with no peak in their likelihood, are likely a raw record.
_LONGEST_UNDATED = 200
_NAMED = 5


def fit_table(frame: pd.DataFrame, options: dict[str, Any], notes: list[str]) -> evaaccess.Fit:
    """The fit that was asked for, and only if that fails, the one that falls back."""
    try:
        fit = evaaccess.fit(frame, **options)
    except evaaccess.FitError:
        if rescued := _rescued(frame, options, notes):
            return rescued
        raise
    if np.any(fit.status == "no_solution"):
        return _rescued(frame, options, notes) or fit
    return fit


def fit_grid(array: xr.DataArray, options: dict[str, Any]) -> evaaccess.Fit:
    """A lazy fit cannot wait to see which cells fail, so it has its fallback from the start."""
    fit = evaaccess.fit(array, **options)
    cells = cast(xr.DataArray, fit.status).dims
    longest = max(array.sizes[dim] for dim in array.dims if dim not in cells)
    second = _with_fallback(array, options)
    return fit if second is None or _may_be_raw(second, options, longest) else second


def grid_notes(grid: xr.Dataset) -> list[str]:
    """How many cells of a computed grid fell back."""
    code = grid["status"].attrs["flag_meanings"].split().index("fallback")
    count = int((grid["status"] == code).sum())
    return [_note(f"{count:,} of {grid['status'].size:,} cells")] if count else []


def _rescued(
    frame: pd.DataFrame, options: dict[str, Any], notes: list[str]
) -> evaaccess.Fit | None:
    fit = _with_fallback(frame, options)
    if fit is None or _may_be_raw(fit, options, int(np.max(fit.n))):
        return None
    fell = _labelled(fit, "fallback", options["column"])
    if not fell:
        return None
    more = f" and {len(fell) - _NAMED:,} more" * (len(fell) > _NAMED)
    notes.append(_note(" and ".join(map(name_of, fell[:_NAMED])) + more))
    # The status "fallback" hides any doubt about the second fit.
    outright: dict[str, Any] = options | {"method": METHOD}
    with warnings.catch_warnings(action="ignore"):
        alone = evaaccess.fit(frame, **outright)
    doubted = [each for each in _labelled(alone, "suspect", options["column"]) if each in fell]
    for label in doubted[:_NAMED]:
        one = alone if isinstance(alone.status, str) else alone.sel(label)
        notes.append(f"Warning: {name_of(label)}: {one.notes[-1]}")
    return fit


def _with_fallback(values: Any, options: dict[str, Any]) -> evaaccess.Fit | None:
    """None if the user chose the method, or if the family or an option allows no fallback."""
    if options["method"] or options.get("fallback"):
        return None
    # The first attempt has given the warnings about the data.
    with suppress(ValueError), warnings.catch_warnings(action="ignore"):
        fit = evaaccess.fit(values, **options, fallback=METHOD)
        return fit if fit.method == "ml" else None
    return None


def _may_be_raw(fit: evaaccess.Fit, options: dict[str, Any], size: int) -> bool:
    undated = fit.params.attrs["sample"].startswith("undated")
    return undated and not options.get("kind") and size > _LONGEST_UNDATED


def _labelled(fit: evaaccess.Fit, status: str, column: Any) -> list[Any]:
    """The labels of the samples that have a status."""
    if isinstance(found := fit.status, pd.Series):
        return list(found.index[found == status])
    return [column] if found == status else []


def _note(which: str) -> str:
    return (
        f"Warning: maximum likelihood has no solution for {which}, so L-moments were used "
        f"instead. --method {METHOD} asks for them outright, and --method ml forbids them."
    )
