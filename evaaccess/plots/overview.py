"""One return level of many samples: on a map, or a row a sample."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from evaaccess.analysis.diagnostics import samples, trends
from evaaccess.analysis.diagnostics.view import PERIOD, View
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.record.record import UNITS
from evaaccess.core.arrays import Array, Mask
from evaaccess.core.status import Status
from evaaccess.plots import artists, scales, wording
from evaaccess.plots.canvas import Size

_USUAL_PERIOD = 100.0
_MOST_NAMED = 100
_DEGREES = {"lat": "Latitude", "latitude": "Latitude", "lon": "Longitude", "longitude": "Longitude"}
_FLAGS = {Status.SUSPECT: ("x", "Suspect fit"), Status.FALLBACK: ("+", "Fallback method")}


def level_map(ax: Axes, model: Model, view: View) -> None:
    dims = samples.grid_dims(model)
    if dims is None:
        sizes = ", ".join(f"{dim} {model.data.sizes[dim]}" for dim in model.sample_dims)
        raise ValueError(
            f"A map needs samples along two numeric dims, and this fit has: {sizes or 'none'}. "
            'Narrow it with fit.sel(...), or use plot("levels").'
        )
    found = _levels(model, replace(view, level=None)).squeeze().transpose(*dims).sortby(list(dims))
    y, x = (found[dim].values for dim in dims)
    level, status = (
        found["predictive" if view.predictive else "estimate"].values,
        found["status"].values,
    )
    (low, high), extend = _colour_range(level, status)
    shared: artists.Style = {"shading": "nearest", "rasterized": level.size > 2500}
    mesh = ax.pcolormesh(x, y, level, cmap="viridis", vmin=low, vmax=high, gid="levels", **shared)
    bar = ax.figure.colorbar(mesh, ax=ax, pad=0.03, extend=extend)
    bar.set_label(artists.printable(wording.quantity(model), 45), **artists.PLAIN)
    if (failed := status > Status.EMPTY).any():
        grey = ListedColormap([artists.GREY])
        ax.pcolormesh(x, y, np.where(failed, 1, np.nan), cmap=grey, gid="failed", **shared)
        ax.plot([], [], "s", color=artists.GREY, label=f"No estimate ({failed.sum():,})")
    _flag_cells(ax, x, y, status)
    artists.label(ax, *(_coordinate_label(found[dim]) for dim in dims[::-1]))
    ax.grid(False)
    ax.ticklabel_format(useOffset=False)
    ax.set_aspect(_aspect(dims, y))


def map_size(model: Model) -> Size:
    dims = samples.grid_dims(model)
    if dims is None:
        return 7.0, 5.0
    y, x = (model.data[dim].values for dim in dims)
    aspect = _aspect(dims, y)
    shape = 0.7 if isinstance(aspect, str) else aspect * np.ptp(y) / np.ptp(x)
    return 7.5, float(np.clip(5.6 * shape + 1.4, 3.4, 7.5))


def levels(ax: Axes, model: Model, view: View) -> None:
    """The samples in their own order, from the top."""
    if UNITS in model.data.coords and len(np.unique(model.data[UNITS])) > 1:
        raise ValueError("These samples differ in their units. Choose some with fit.sel(...).")
    model = samples.in_memory(model)
    found = _levels(model, view).transpose(*model.sample_dims)
    estimate, status = (found[name].values.ravel() for name in ("estimate", "status"))
    rows, sound = np.arange(len(estimate), dtype=float), status == Status.OK
    bounds = [found[side].values.ravel() for side in ("lower", "upper") if side in found]
    further = [found["predictive"].values.ravel()] if view.predictive else []
    limits = level_limits(estimate, bounds, sound)
    if further:
        limits = scales.limits(np.array(limits), [further[0][sound]])
        style: artists.Style = {"color": artists.PURPLE, "marker": "D", "gid": "predictive"}
        artists.dots(ax, further[0], rows, "Predictive", **style)
    shown = np.where(sound, estimate, np.nan)
    artists.dots(ax, shown, rows, "Estimate", color=artists.BLUE, markersize=5, gid="levels")
    for code, (marker, name) in _FLAGS.items():
        if (flagged := status == code).any():
            artists.flags(ax, estimate[flagged], rows[flagged], name, marker, code.label)
    for limit, beyond, marker in ((limits[0], np.less, "<"), (limits[1], np.greater, ">")):
        if (off := beyond(estimate, limit)).any():
            artists.flags(ax, np.full(off.sum(), limit), rows[off], "Off the scale", marker, "off")
            ax.lines[-1].set_clip_on(False)
    if bounds:
        span = limits[1] - limits[0]
        ends = np.clip(bounds, limits[0] - span, limits[1] + span)
        artists.bars(ax, rows, ends, wording.interval(model, view))
        ax.collections[-1].set(color=artists.SKY, linewidth=1.5)
    scales.show_values(ax.xaxis, limits)
    ax.set_ylim(len(rows) - 0.5, -0.5)
    named = len(rows) <= _MOST_NAMED
    if named:
        names = [artists.printable(name)[:40] for name in samples.titles(model)]
        ax.set_yticks(rows, names, fontsize="small", **artists.PLAIN)
    artists.label(ax, _quantity(model), "" if named else "Sample number")


def levels_size(model: Model) -> Size:
    rows = samples.count(model)
    return 7.0, (1.8 + max(0.16 * rows, min(0.3 * rows, 3)) if rows <= _MOST_NAMED else 6.0)


def heading(model: Model, view: View, kind: str) -> str:
    which = "predictive level" if view.predictive and kind == "map" else "level"
    at = f" at {trends.where(model)}" if model.terms else ""
    return f"{wording.period_name(model, _period(view))} {which}{at} ({wording.fitted(model)})"


def level_limits(estimate: Array, bounds: list[Array], sound: Mask) -> scales.Limits:
    """Scaled to the sound estimates, and the narrower half of their intervals."""
    rows = np.flatnonzero(sound if sound.any() else np.isfinite(estimate))
    narrow = (
        rows[np.argsort(bounds[1][rows] - bounds[0][rows])[: -(-len(rows) // 2)]]
        if bounds
        else rows
    )
    typical = np.concatenate([estimate[rows], *(bound[narrow] for bound in bounds)])
    return scales.limits(typical, [estimate], bounds)


def _period(view: View) -> float:
    return max(view.periods, default=_USUAL_PERIOD)


def _levels(model: Model, view: View) -> xr.Dataset:
    found = view.levels(model, (_period(view),)).isel({PERIOD: 0}, drop=True)
    return found.assign(status=model.status).compute()


def _quantity(model: Model) -> str:
    units = model.units or (np.ravel(model.data[UNITS])[0] if UNITS in model.data.coords else "")
    return wording.with_units(samples.quantity(model) or "Return level", str(units))


def _colour_range(level: Array, status: Array) -> tuple[tuple[float, float], str]:
    """That of the sound cells, so that a wild one does not flatten the map."""
    finite = np.isfinite(level)
    sound = finite & (status == Status.OK)
    chosen = level[sound if sound.sum() > 1 else finite]
    if not len(chosen):
        return (0.0, 1.0), "neither"
    low, high = chosen.min(), chosen.max()
    first, last = np.quantile(chosen, [0.02, 0.98])
    low, high = max(low, first - (last - first) / 2), min(high, last + (last - first) / 2)
    beyond = int((level < low).any()) + 2 * int((level > high).any())
    return (low, high), ("neither", "min", "max", "both")[beyond]


def _flag_cells(ax: Axes, x: Array, y: Array, status: Array) -> None:
    size = float(np.clip(250 / max(status.shape), 3, 8))
    for code, (marker, name) in _FLAGS.items():
        rows, columns = np.nonzero(status == code)
        if len(rows):
            text = f"{name} ({len(rows):,})"
            artists.flags(ax, x[columns], y[rows], text, marker, code.label, size)


def _coordinate_label(coordinate: xr.DataArray) -> str:
    units = str(coordinate.attrs.get("units", ""))
    units = {"degrees_north": "°N", "degrees_east": "°E"}.get(units, units)
    name = str(coordinate.attrs.get("long_name", coordinate.name))
    return wording.with_units(_DEGREES.get(name, name), units)


def _aspect(dims: tuple[Hashable, Hashable], y: Array) -> float | Literal["auto"]:
    up = str(dims[0]).lower()
    if up in ("lat", "latitude"):
        return float(1 / max(np.cos(np.radians(y.mean())), 0.2))
    return 1.0 if up in ("y", "rlat", "northing") else "auto"
