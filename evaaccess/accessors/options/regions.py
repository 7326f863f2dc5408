"""From `region=`, `nearest=` and `sites=` to the regions of a sample."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from math import prod
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.containers.columns import list_names
from evaaccess.accessors.layouts.layout import Layout
from evaaccess.accessors.layouts.pandas_layouts import Many
from evaaccess.accessors.options.site_facts import GridSites, SiteFacts, TableSites
from evaaccess.analysis.errors import warn
from evaaccess.analysis.fit.structures.regional import Regional
from evaaccess.analysis.sample.extremes import Extremes
from evaaccess.analysis.sample.regions import POSITION, REGION, Regions
from evaaccess.core.arguments import whole_number
from evaaccess.core.arrays import Array
from evaaccess.core.regional.neighbourhoods import on_the_sphere

_LATITUDE = re.compile(r"(dec_|nav_)?lat(itude)?(_\w+)?", re.I)
_LONGITUDE = re.compile(r"(dec_|nav_)?(lon(g|gitude)?|lng)(_\w+)?", re.I)
_SERVING = ("sites", "share", "correlation")


def pools(options: Mapping[str, Any]) -> bool:
    """Whether the options ask for a regional fit."""
    if options.get("region", False) is not False or "nearest" in options:
        return True
    for name in filter(options.__contains__, _SERVING):
        raise ValueError(f"{name}= is for a regional fit. Give region= or nearest= too.")
    return False


def as_regional(
    source: Any, layout: Layout, extremes: Extremes, options: Mapping[str, Any]
) -> tuple[Extremes, Regional]:
    """The sample with what tells its regions, and the structure that fits it."""
    share, correlation = options.get("share"), options.get("correlation")
    if not (share is None or (isinstance(share, str) and share in ("ratios", "shape"))):
        raise ValueError(f'share must be "ratios" (the index flood) or "shape", not {share!r}.')
    if not (
        correlation is None or (isinstance(correlation, Real) and 0 <= float(correlation) <= 1)
    ):
        raise ValueError(f"correlation must lie from 0 to 1, such as 0.5, not {correlation!r}.")
    sizes = {dim: extremes.data.sizes[dim] for dim in extremes.sample_dims}
    if prod(sizes.values()) < 2:
        raise ValueError(
            "A region needs two sites or more, and this is one sample. Give a column for each "
            "site, or name the column of sites with by=."
        )
    facts: SiteFacts = (
        TableSites(source, layout.labels, options.get("by"), options.get("sites"))
        if isinstance(layout, Many)
        else GridSites(source, extremes.data, sizes, options.get("sites"))
    )
    region = options.get("region", True)
    variables: dict[str, xr.Variable]
    if isinstance(region, Mapping) and isinstance(facts, GridSites):
        for name in {"nearest", "sites"} & set(options):
            raise ValueError(f"{name}= does not go with a window in region=. Leave one out.")
        regions, variables = Regions(window=_window(region, extremes.data, sizes)), {}
    else:
        if "sites" in options and "nearest" not in options and not isinstance(region, str):
            raise ValueError("sites= serves nearest=, or a region= that names one of its columns.")
        regions, variables = _Builder(facts, extremes).regions(region, options.get("nearest"))
    structure = Regional(regions, share, None if correlation is None else float(correlation))
    return extremes.with_data(extremes.data.assign(variables)), structure


@dataclass(frozen=True)
class _Builder:
    facts: SiteFacts
    extremes: Extremes

    def regions(self, region: Any, nearest: Any) -> tuple[Regions, dict[str, xr.Variable]]:
        count = 0 if nearest is None else whole_number("nearest", nearest, 1)
        labels = None if isinstance(region, bool | np.bool_) else self.facts.labels(region)
        points, distance = self._points() if count else ([], "")
        known = [*([] if labels is None else [labels]), *points]
        pooled = {dim for variable in known for dim in variable.dims}
        keys = [*([] if labels is None else [labels]), *self.facts.kept_apart(pooled)]
        codes, names = self._numbered(keys)
        regions = Regions(names)
        members = np.bincount(codes.values[codes.values >= 0], minlength=1)
        if members.max() < 2:
            raise ValueError("Every region has only one site, so nothing is pooled. Check region=.")
        if count:
            if count >= members.max():
                raise ValueError(
                    f"nearest={count} asks for more neighbours than a site has: at most "
                    f"{members.max() - 1:,}. Ask for fewer, or give region=True."
                )
            regions = replace(regions, nearest=count, axes=len(points), distance=distance)
        if len(alone := np.flatnonzero(members == 1)):
            shown = list_names({names[code]: None for code in alone})
            warn(f"A region of one site pools nothing, so these are fitted alone: {shown}.")
        return regions, {REGION: codes} | {POSITION.format(i): p for i, p in enumerate(points)}

    def _numbered(self, keys: list[xr.Variable]) -> tuple[xr.Variable, tuple[str, ...]]:
        sizes = {dim: self.extremes.data.sizes[dim] for dim in self.extremes.sample_dims}
        if not keys:
            return xr.Variable(sizes, np.zeros(tuple(sizes.values()), np.int32)), ("all",)
        table = pd.DataFrame({i: key.set_dims(sizes).values.ravel() for i, key in enumerate(keys)})
        grouped = table.groupby(list(table), sort=True, observed=True)
        codes = grouped.ngroup().fillna(-1).to_numpy(np.int32).reshape(tuple(sizes.values()))
        names = grouped.size().index.to_frame(index=False).astype(object).map(_text)
        return xr.Variable(sizes, codes), tuple(map(", ".join, names.to_numpy()))

    def _points(self) -> tuple[list[xr.Variable], str]:
        """Where each site is, in a space in which distances are straight lines; and in words."""
        offered = self.facts.coordinate_names()
        north, east = ([n for n in offered if p.fullmatch(str(n))] for p in (_LATITUDE, _LONGITUDE))
        on_globe = len(north) == len(east) == 1
        if not self.facts.chosen:
            offered = north + east if on_globe else ["x", "y"] * ({"x", "y"} <= set(offered))
        if not offered:
            raise ValueError(
                "nearest= needs the sites' positions. Give sites=: a table with a row a site and a "
                "column a coordinate, or the names of the coordinates."
            )
        if on_globe and len(offered) > 2:
            raise ValueError(
                f"sites= has {list_names(dict.fromkeys(offered))}, and degrees do not add up with "
                "other coordinates. Give only the latitude and longitude, or none in degrees."
            )
        axes = [self.facts.coordinate(name) for name in (north + east if on_globe else offered)]
        if not on_globe:
            return axes, f"distance in {', '.join(map(str, offered))}"
        sizes = {dim: size for axis in axes for dim, size in axis.sizes.items()}
        latitude, longitude = (axis.set_dims(sizes).values for axis in axes)
        if np.abs(latitude).max() > 90:
            raise ValueError(
                f"{north[0]!r} reaches {np.abs(latitude).max():g}, which is no latitude in "
                "degrees. Check whether it is swapped with the longitude."
            )
        points = np.moveaxis(on_the_sphere(latitude, longitude), -1, 0)
        return [xr.Variable(sizes, axis) for axis in points], "great circle"


def _text(label: Any) -> str:
    return f"{label:.15g}" if isinstance(label, float) else str(label)


def _window(
    given: Mapping[Any, Any], data: xr.Dataset, sizes: Mapping[Hashable, int]
) -> tuple[tuple[str, int, bool], ...]:
    window = []
    for dim, cells in given.items():
        if dim not in sizes:
            raise ValueError(
                f"region= has a window along {dim!r}, which is no dim of the sites. "
                f"Use: {list_names(dict.fromkeys(sizes))}."
            )
        size = whole_number(f"The window along {dim!r}", cells, 1)
        if size > sizes[dim]:
            raise ValueError(
                f"The window has {size:,} cells along {dim!r}, and the grid only {sizes[dim]:,}. "
                "Use a smaller one, or region=True for all cells."
            )
        if size % 2 == 0:
            raise ValueError(
                f"A window is centred on its cell, so it needs an odd size along {dim!r}, such as "
                f"{size - 1}, and not {size}."
            )
        steps = _steps(data[dim])
        if size > 1 and (steps[:-1] > 0).any() and (steps[:-1] < 0).any():
            warn(
                f"{dim!r} is out of order or jumps, so the window pools cells that are not "
                "neighbours. Sort it, with longitudes counted so that the area is in one piece."
            )
        whole_circle = _is_longitude(data[dim]) and np.allclose(abs(steps), 360 / sizes[dim], 0.05)
        window.append((str(dim), size, whole_circle))
    if prod(size for _, size, _ in window) == 1:
        raise ValueError('A window of one cell pools nothing. Give one like {"lat": 5, "lon": 5}.')
    return tuple(window)


def _is_longitude(coordinate: xr.DataArray) -> bool:
    named = _LONGITUDE.fullmatch(str(coordinate.name))
    eastward = named or re.fullmatch(r"degrees?_?e(ast)?", str(coordinate.attrs.get("units")), re.I)
    return bool(eastward) and coordinate.name in coordinate.coords


def _steps(coordinate: xr.DataArray) -> Array:
    """From each cell to the next, and from the last to the first. NaN between names."""
    if coordinate.dtype.kind not in "iuf":
        return np.full(coordinate.size, np.nan)
    places = coordinate.values.astype(float)
    steps: Array = np.roll(places, -1) - places
    return (steps + 180) % 360 - 180 if _is_longitude(coordinate) else steps
