"""A file of peaks states its threshold and length of record, which `read` leaves in attrs.

pandas keeps attrs through arithmetic and selection, so each is used only while it still holds.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from evaaccess.analysis.record.record import Record, units_of
from evaaccess.analysis.record.units import in_units


def with_listed_peaks(source: Any, record: Record, options: dict[str, Any]) -> dict[str, Any]:
    """The options, and what the file states where the user has not."""
    stated = source.attrs.get("peaks") if isinstance(source, pd.Series | pd.DataFrame) else None
    as_blocks = "block" in options or options.get("kind", "peaks") != "peaks"
    if not isinstance(stated, Mapping) or as_blocks or "min_coverage" in options:
        return options
    known = {"kind": "peaks", "years": stated.get("years")}
    if stated.get("count", len(source)) != len(source) or "months" in options:
        del known["years"]  # Some of the peaks may stand for some of the years.
    lowest, highest = stated.get("range", (-np.inf, np.inf))
    converted = ((record.data < lowest) | (record.data > highest)).any()
    if not converted and "threshold" in stated:
        if not options.keys() & {"threshold", "quantile", "n_peaks", "rate"}:
            known["threshold"] = stated["threshold"]
        elif "threshold" in options:
            _refuse_lower(options["threshold"], stated["threshold"], record)
    return {name: value for name, value in known.items() if value is not None} | options


def _refuse_lower(threshold: Any, stated: float, record: Record) -> None:
    threshold = in_units(threshold, units_of(record.data), "threshold")
    if isinstance(threshold, int | float) and threshold < stated:
        raise ValueError(
            f"The file lists only the peaks over {stated:g}, so those over {threshold:g} are not "
            "known. Leave out threshold=, or give a higher one."
        )
