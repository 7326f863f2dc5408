"""Take many samples one at a time, and name each."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from math import prod
from typing import TypeVar

import numpy as np
import xarray as xr

from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.record.record import NAME, UNITS
from evaaccess.analysis.sample.extremes import COVERAGE, EXTREME, Extremes

Sampled = TypeVar("Sampled", bound=Extremes)
Place = Mapping[Hashable, int]

_MOST_COORDINATES = 3
_NOT_PLACES = (NAME, UNITS, "variable", "height", "spatial_ref", "crs")


def count(extremes: Extremes) -> int:
    return prod(extremes.data.sizes[dim] for dim in extremes.sample_dims)


def places(extremes: Extremes) -> Iterator[Place]:
    dims = extremes.sample_dims
    for index in np.ndindex(*(extremes.data.sizes[dim] for dim in dims)):
        yield dict(zip(dims, index, strict=True))


def in_memory(extremes: Sampled) -> Sampled:
    """The same, computed, with each sample numbered along any dim that has no labels."""
    data = extremes.data.compute()
    bare = [dim for dim in extremes.sample_dims if dim not in data.coords]
    unnamed = [dim for dim in bare if NAME not in data.coords or dim not in data[NAME].dims]
    return extremes.with_data(data.assign_coords({d: range(data.sizes[d]) for d in unnamed}))


def pick(extremes: Sampled, place: Place) -> Sampled:
    one = extremes.with_data(extremes.data.isel(place))
    if isinstance(one, Model) and one.point:
        point = {name: at.isel(place, missing_dims="ignore") for name, at in one.point.items()}
        return replace(one, point=point)
    return one


def each(extremes: Sampled) -> list[Sampled]:
    held = in_memory(extremes)
    return [trimmed(pick(held, place)) if place else held for place in places(held)]


def trimmed(extremes: Sampled) -> Sampled:
    """One of many samples, without the empty ends that only pad it to the others' length."""
    data = extremes.data
    seen = data[COVERAGE] > 0 if COVERAGE in data else extremes.values.notnull()
    steps = np.flatnonzero(seen.values)
    if not len(steps):
        return extremes
    first = steps[0] if extremes.sampling.dated else 0
    return extremes.with_data(data.isel({EXTREME: slice(first, steps[-1] + 1)}))


def only(extremes: Sampled, cure: str) -> Sampled:
    """The one sample, for what has room for no more."""
    if count(extremes) > 1:
        raise ValueError(f"This shows one sample, and there are {count(extremes):,}. {cure}")
    return each(extremes)[0]


def refuse_many_points(model: Model) -> None:
    if any(set(at.dims) - set(model.sample_dims) for at in (model.point or {}).values()):
        raise ValueError(
            'Here at= takes one value of each covariate. For a range, use plot("covariate").'
        )


def quantity(extremes: Extremes) -> str:
    """What was measured; empty if it has no name."""
    attrs = extremes.values.attrs
    return str(attrs.get("long_name") or attrs.get("name") or extremes.name)


def title(extremes: Extremes) -> str:
    """What tells this sample from others: its station, or its coordinates."""
    coords = extremes.data.coords
    skipped = (*_NOT_PLACES, extremes.values.attrs.get("grid_mapping"))
    own = {str(k): c for k, c in coords.items() if not c.ndim and k not in skipped}
    # A station's name says more than its latitude.
    worded = {name: c for name, c in own.items() if c.dtype.kind in "OSUT"}
    kept = worded | {name: c for name, c in own.items() if not (worded and _is_position(name))}
    where = [_coordinate(name, kept[name]) for name in (*worded, *sorted(kept.keys() - worded))]
    named = [extremes.name] if NAME in coords and extremes.name else []
    return ", ".join(named + where[:_MOST_COORDINATES])


def titles(extremes: Extremes) -> list[str]:
    """The `title` of each sample, in the order of `places`."""
    # Without the values, picking each cell of a grid costs little.
    labels = extremes.with_data(extremes.data[[extremes.values.name]])
    return [title(labels.with_data(labels.data.isel(place))) for place in places(extremes)]


def grid_dims(extremes: Extremes) -> tuple[Hashable, Hashable] | None:
    """The dims that run up and across a map, if the samples are the cells of one."""
    data = extremes.data
    dims = [dim for dim in extremes.sample_dims if data.sizes[dim] > 1]
    if len(dims) != 2 or any(data[dim].dtype.kind not in "iuf" for dim in dims):
        return None
    first, second = dims
    across = str(first).lower() in ("x", "lon", "longitude", "rlon", "easting")
    return (second, first) if across else (first, second)


def _is_position(name: str) -> bool:
    return name.lower() in ("lat", "lon", "latitude", "longitude", "x", "y")


def _coordinate(name: Hashable, coordinate: xr.DataArray) -> str:
    if coordinate.dtype.kind == "f":
        return f"{name} {float(coordinate):.6g}"
    if coordinate.dtype.kind in "iub":
        return f"{name} {coordinate.item()}"
    if coordinate.dtype.kind == "M":
        return str(np.datetime_as_string(coordinate.values, unit="auto"))
    label = coordinate.item()
    return label.decode(errors="replace") if isinstance(label, bytes) else str(label)
