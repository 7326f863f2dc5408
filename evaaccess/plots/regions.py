"""A regional fit on the L-moment ratio diagram."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from evaaccess.analysis.diagnostics import samples
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures import Regional
from evaaccess.analysis.sample.regions import REGION
from evaaccess.core.arrays import Array
from evaaccess.plots import artists, choices, scales

_MARKERS = "o^svD<"


def lmoment_size(model: Model) -> tuple[float, float]:
    return 7.0, 5.8


def lmoment_diagram(ax: Axes, model: Model, view: View) -> None:
    """The sites' own ratios and the pooled ones, with a colour for each of a few regions."""
    structure = model.structure
    if not isinstance(structure, Regional):
        choices.lmoment_diagram(ax, model)
        return
    data, sharing = samples.in_memory(model).data, structure.sharing(model.recipe)
    sizes, names = data["site_t3"].sizes, structure.regions.names

    def flat(name: str) -> Array:
        values: Array = data[name].variable.set_dims(sizes).values.ravel()
        return values

    # The curves are those of x. Deficits run the other way, as negated minima do.
    sign = -1 if sharing.recipe.flipped else 1
    own, pooled = (np.array([sign * flat(f"{k}_t3"), flat(f"{k}_t4")]) for k in ("site", "pool"))
    used = ~np.isnan(own[0])
    choices.family_curves(ax, model)
    if 1 < len(names) <= len(_MARKERS) and not structure.regions.overlap:
        for code, (name, colour) in enumerate(zip(names, artists.COLOURS, strict=False)):
            rows = used & (flat(REGION) == code)
            style = {"color": colour, "mec": colour, "marker": _MARKERS[code]}
            artists.dots(ax, own[0, rows], own[1, rows], f"Region {name[:20]}", **style)
            _pools(ax, pooled[:, rows], "Pooled" if code == len(names) - 1 else "", colour)
    else:
        artists.dots(ax, own[0], own[1], "Sites" if len(used) > 1 else "Site", mec=artists.GREY)
        _pools(ax, pooled[:, used], "Pooled", artists.VERMILION)
    ax.set_xlim(scales.limits(np.concatenate([own[0], pooled[0, used], sign * np.array([0, 0.4])])))
    ax.set_ylim(scales.limits(np.concatenate([own[1], pooled[1, used], [0, 0.3]])))
    artists.label(ax, "L-skewness τ₃", "L-kurtosis τ₄")


def _pools(ax: Axes, ratios: Array, label: str, colour: str) -> None:
    distinct = np.unique(ratios, axis=1)
    few = distinct.shape[1] <= 20
    style: artists.Style = (
        {"mec": "black", "markersize": 12} if few else {"mew": 0, "markersize": 5}
    )
    ax.plot(*distinct, "P", color=colour, label=label, gid="pooled", zorder=5, **style)
