"""The marks that all plots share. Each has a `gid`, by which a user can find and restyle it."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.legend import Legend
from matplotlib.patheffects import withStroke

from evaaccess.core.arrays import Array

# Okabe and Ito's colours, which stay apart under every common kind of colour blindness.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
# Darker ones for the seventh line onward.
_MORE_COLOURS = ("#332288", "#882255", "#999933", "#005A32", "#8C510A", "#E7298A")
GREY = "#999999"
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3)), (0, (2, 2)))

Style = dict[str, Any]

PLAIN: Style = {"parse_math": False, "usetex": False}
"""For text that may hold a user's name, such as "$x_1$"."""

_FAR_OFF = 1e3
_LETTERS_AN_INCH = 14


def printable(text: str, width: int = 0) -> str:
    """Without control characters, which no font has and SVG forbids; wrapped at any `width`."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.fill(text, width, max_lines=3, placeholder="…") if width else text


def label(ax: Axes, x: str, y: str) -> None:
    inches = np.array(ax.bbox.size) / ax.figure.dpi
    across, up = (max(int(_LETTERS_AN_INCH * length), 20) for length in inches)
    ax.set_xlabel(printable(x, across), **PLAIN)
    ax.set_ylabel(printable(y, up), **PLAIN)
    ax.grid(True, color=GREY, alpha=0.3, linewidth=0.6)
    ax.set_axisbelow(True)


def no_estimate(ax: Axes, status: str) -> None:
    words = f"No estimate: {status.replace('_', ' ')}"
    ax.text(0.5, 0.5, words, ha="center", va="center", transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])


def title(ax: Axes, text: str, width: int = 85) -> None:
    ax.set_title(printable(text, width), fontsize="medium", pad=9, **PLAIN)


def legend(ax: Axes, **options: Any) -> None:
    if ax.get_legend_handles_labels()[0]:
        _as_plain_text(ax.legend(**({"fontsize": "small", "framealpha": 0.9} | options)))


def _as_plain_text(key: Legend) -> None:
    for text in key.get_texts():
        text.set(text=printable(text.get_text()), **PLAIN)


def dots(ax: Axes, x: Array, y: Array, name: str, **style: Any) -> None:
    size = 4.0 if len(x) <= 150 else 2.5
    ink = ax.xaxis.label.get_color()
    usual: Style = {"color": ink, "marker": "o", "markersize": size, "markeredgewidth": 0}
    usual |= {"gid": "observations", "zorder": 4}
    ax.plot(x, y, linestyle="none", label=name, **(usual | style))


def line(ax: Axes, x: Array, y: Array, name: str, **style: Any) -> None:
    usual: Style = {"color": BLUE, "linewidth": 1.6, "gid": "fit", "zorder": 3}
    ax.plot(x, y, label=name, **(usual | style))


def predictive_line(ax: Axes, x: Array, y: Array, name: str = "Predictive") -> None:
    line(ax, x, y, name, color=PURPLE, linestyle=DASHES[5], gid="predictive")


def flags(ax: Axes, x: Array, y: Array, name: str, marker: str, gid: str, size: float = 7) -> None:
    """Marks that show on any colour."""
    halo = withStroke(linewidth=size / 4 + 1, foreground="white")
    style: Style = {"marker": marker, "markersize": size, "markeredgewidth": size / 4}
    dots(ax, x, y, name, color=VERMILION, gid=gid, path_effects=[halo], **style)


def bars(ax: Axes, at: Array, ends: Array, name: str, upright: bool = False) -> None:
    """A bar between the two `ends` for each of `at`."""
    segments = np.stack([ends.T, np.stack([at, at], axis=1)], axis=2)
    lines = LineCollection(list(segments[..., ::-1] if upright else segments), label=name)
    lines.set(color=GREY, linewidth=0.7, gid="bands", zorder=1.5)
    ax.add_collection(lines, autolim=False)


def ribbon(
    ax: Axes,
    along: Array,
    bounds: Mapping[str, Array],
    limits: tuple[float, float],
    name: str,
    upright: bool = False,
    colour: str = BLUE,
) -> None:
    """Shade from "lower" to "upper". A bound without end runs off the plot."""
    reach = _FAR_OFF * (limits[1] - limits[0])
    lower, upper = (
        np.clip(bounds[side], limits[0] - reach, limits[1] + reach) for side in ("lower", "upper")
    )
    fill = ax.fill_betweenx if upright else ax.fill_between
    fill(along, lower, upper, color=colour, alpha=0.18, linewidth=0, label=name, gid="interval")


def series_style(index: int) -> Style:
    """Both colour and dashes tell lines apart, so that a plot survives a photocopier."""
    colours = COLOURS + _MORE_COLOURS
    return {"color": colours[index % len(colours)], "linestyle": DASHES[index % len(DASHES)]}


def shared_legend(axes: Iterable[Axes], columns: int = 4) -> None:
    """One legend below all the panels of a figure that we made."""
    entries: dict[str, Any] = {}
    for ax in axes:
        handles, names = ax.get_legend_handles_labels()
        entries |= dict(zip(names, handles, strict=True))
    if entries:
        style: Style = {"loc": "outside lower center", "fontsize": "small", "frameon": False}
        _as_plain_text(
            ax.figure.legend(list(entries.values()), list(entries), ncols=columns, **style)
        )
