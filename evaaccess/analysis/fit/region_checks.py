"""What a regional fit refuses, warns of and notes."""

from __future__ import annotations

import re

import numpy as np
import xarray as xr

from evaaccess.analysis.errors import warn
from evaaccess.analysis.record.record import units_of
from evaaccess.analysis.sample.extremes import Extremes
from evaaccess.analysis.sample.regions import REGION, Regions
from evaaccess.core.arrays import Array, Mask
from evaaccess.core.distributions.family import Location
from evaaccess.core.regional.heterogeneity import approximate_h1
from evaaccess.core.regional.pooling import FEWEST, Pools
from evaaccess.core.regional.sharing import Sharing
from evaaccess.core.status import Status

HETEROGENEOUS = 2
"""From this H1 on, Hosking and Wallis call a region definitely heterogeneous."""

_TEMPERATURE = re.compile(
    r"K|(?i:kelvin|(deg(rees?)?[\s_.]*|°\s?)[CFK]\w*|celsius|fahrenheit)|[CF]"
)
_NO_ZERO = re.compile(
    r"(?<![a-z])(temp(erature)?|t(as)?_?(max|min)|t[xn][xn]|level|stage|gage_ht)(?![a-z])", re.I
)
_LEAST_L_CV = 0.02
_CURE = 'Give share="shape", or share="ratios" if the values do count from a true zero.'
_UNDATED = (
    "The values are undated, so sites are matched by their order to find how correlated they are. "
    "If that order is not one of shared years, the intervals are too narrow: give the years or "
    "correlation=."
)
_MOST_NAMED = 5


def check_model(sharing: Sharing, extremes: Extremes) -> None:
    recipe = sharing.recipe
    if recipe.method != "lmom":
        raise ValueError(
            f'method="{recipe.method}" does not go with region= or nearest=, which pool L-moments. '
            "Leave the method out."
        )
    if sharing.shape_only and not recipe.family.has_shape:
        raise ValueError(
            f'{recipe.distribution} has no shape, so share="shape" would pool nothing. Use a '
            'family that has one, such as "gev".'
        )
    if recipe.peaks and recipe.flipped and not extremes.sampling.has_threshold:
        raise ValueError("Low peaks are pooled as deficits, which need a threshold. Give one.")


def check_true_zero(sharing: Sharing, extremes: Extremes, summary: xr.Dataset) -> None:
    """A ratio to the mean has a meaning only if zero has one. Excesses always do."""
    if extremes.sampling.has_threshold and sharing.recipe.family.location is not Location.ABSENT:
        return
    scaled = "The index flood divides each site's values by their mean"
    for unit in filter(_TEMPERATURE.fullmatch, units_of(extremes.values).values()):
        raise ValueError(f"{scaled}, which has no meaning for temperatures in {unit}. {_CURE}")
    names = " ".join([extremes.name, *map(str, _labels(extremes))])
    doubt = (
        f"{found[0]!r} suggests that they have no true zero"
        if (found := _NO_ZERO.search(names))
        else ""
    )
    if not extremes.lazy:
        lowest = -summary["largest"] if sharing.recipe.flipped else summary["smallest"]
        if negative := int(((lowest < 0) & np.isfinite(lowest)).sum()):
            raise ValueError(
                f"{scaled}, but {negative:,} of the sites have negative values. Give "
                'share="shape", or replace them with NaN if they mark what is missing.'
            )
        ratios = summary["t2"].values[summary["t2"].notnull().values]
        if not sharing.logarithmic and len(ratios) and ratios.mean() < _LEAST_L_CV:
            doubt = "they vary so little about it that they seem to have no true zero"
    if doubt:
        warn(f"{scaled}, but {doubt}. {_CURE}")


def check_order(data: xr.Dataset) -> None:
    """Undated records of different lengths are seldom in step."""
    counts = data["site_n"]
    if counts.chunks is None and len(np.unique(counts.values[counts.values >= FEWEST])) > 1:
        warn(_UNDATED)


def _labels(extremes: Extremes) -> list[object]:
    return [extremes.values.attrs.get(key, "") for key in ("name", "long_name", "standard_name")]


def check_simulation(sharing: Sharing, regions: Regions, lcv_range: float) -> None:
    unsuited = {
        "a moving window": regions.window,
        "peaks": sharing.recipe.peaks,
        'share="shape"': not sharing.indexed,
    }
    for what in filter(unsuited.get, unsuited):
        raise ValueError(
            f"Hosking and Wallis's bounds do not go with {what}. Use interval(period)."
        )
    if lcv_range and sharing.anchored:
        raise ValueError(
            f"lcv_range= does not go with {sharing.recipe.distribution}, whose shape follows from "
            "its L-CV. Leave it out, or use a family with a free location."
        )


def notes(sharing: Sharing, regions: Regions, extremes: Extremes, matched: bool) -> tuple[str, ...]:
    """`matched` says that the correlation between sites is known, or their values are dated."""
    found = []
    if not extremes.lazy:
        data = extremes.data
        sizes = data["site_n"].sizes
        wanted = [*(f"pool_{name}" for name in Pools.names()), "site_status", *regions.variables]
        flat = {name: data[name].variable.set_dims(sizes).values.ravel() for name in wanted}
        status, pools = flat["site_status"], Pools.named(flat)
        pooled = status == Status.OK
        counts = {
            f"left out of the pool, with fewer than {FEWEST} values": status == Status.TOO_FEW,
            "left out of the pool, as constant or invalid": status > Status.TOO_FEW,
            "fitted alone, with no other usable site in the region": pooled & (pools.sites == 1),
        }
        found += [f"{_sites(which)} {what}." for what, which in counts.items() if which.any()]
        with np.errstate(all="ignore"):
            h1 = np.where(pooled, approximate_h1(sharing, pools), np.nan)
        if (h1 >= HETEROGENEOUS).any():
            found.append(_heterogeneous(regions, h1, flat.get(REGION), sharing.indexed))
    if not matched:
        found.append(_UNDATED)
    return tuple(found)


def _sites(which: Mask) -> str:
    count = int(which.sum())
    return (
        "The site is" if which.size == 1 else "1 site is" if count == 1 else f"{count:,} sites are"
    )


def _heterogeneous(regions: Regions, h1: Array, codes: Array | None, indexed: bool) -> str:
    flagged = h1 >= HETEROGENEOUS
    if h1.size == 1 or (not regions.overlap and len(regions.names) == 1):
        subject = f"The region is heterogeneous (H1 is about {np.nanmax(h1):.0f})"
    elif regions.overlap or codes is None:
        subject = f"The regions of {flagged.sum():,} of {(~np.isnan(h1)).sum():,} sites are "
        subject += f"heterogeneous (H1 of about {HETEROGENEOUS} or more)"
    else:
        names = [regions.names[int(code)] for code in np.unique(codes[flagged])]
        shown = ", ".join(names[:_MOST_NAMED]) + ", ..." * (len(names) > _MOST_NAMED)
        subject = f"Some regions are heterogeneous (H1 of about {HETEROGENEOUS} or more in {shown})"
    return (
        f"{subject}: the sites' {'L-CVs' if indexed else 'L-skewnesses'} differ by more than "
        "chance. The intervals allow for that, but smaller or better regions may do better."
    )
