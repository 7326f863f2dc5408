"""Join historic floods and periods of perception to a record."""

from __future__ import annotations

import numpy as np

from evaaccess.core.arrays import Array, Mask
from evaaccess.core.censoring.years import CensoredYears


def with_history(record: CensoredYears, stated: CensoredYears, years: Array) -> CensoredYears:
    """`stated` is NaN where it has no flood, or no threshold. A gauged year keeps its own.

    A flood that no threshold covers is the gauge's own reading, if the gauge ran in that year or
    in both the years beside it. Elsewhere it is left without a threshold, which is a fault.
    """
    flood, threshold = stated.known, stated.perception_lower
    covered, follows = ~np.isnan(threshold), np.diff(years) == 1
    between = np.zeros_like(record.gauged)
    between[:, 1:-1] = (
        record.gauged[:, :-2] & record.gauged[:, 2:] & follows[:, :-1] & follows[:, 1:]
    )
    read = flood & np.where(covered, threshold <= 0, record.gauged | between)
    gauged: Mask = np.where(flood, read, record.gauged)
    governed = covered & (flood | ~gauged)
    unrecorded = governed & ~flood & ~record.detected
    lower = np.select([flood, unrecorded], [stated.lower, np.nan], record.lower)
    upper = np.select([flood, unrecorded], [stated.upper, np.nan], record.upper)
    floor = np.where(governed, threshold, record.perception_lower)
    ceiling = np.where(governed, stated.perception_upper, record.perception_upper)
    return CensoredYears(lower, upper, floor, ceiling, gauged).completed(gauged.astype(float))
