"""The labels of a table's samples as plain JSON values, so that a fit can be saved."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd


def labels_to_json(labels: pd.Index) -> list[dict[str, Any]]:
    """A label of a kind that JSON lacks, other than a date or an interval, is kept as its text."""
    levels = [labels.get_level_values(level) for level in range(labels.nlevels)]
    return [
        {"name": _plain(level.name), "dtype": str(level.dtype), "values": list(map(_plain, level))}
        for level in levels
    ]


def labels_from_json(levels: list[dict[str, Any]]) -> pd.Index:
    indexes = list(map(_level, levels))
    return indexes[0] if len(indexes) == 1 else pd.MultiIndex.from_arrays(indexes)


def _plain(label: Any) -> Any:
    if isinstance(label, pd.Interval) and isinstance(label.left, int | float | np.number):
        return {"left": _plain(label.left), "right": _plain(label.right), "closed": label.closed}
    if label is pd.NA or label is pd.NaT:
        return None
    label = label.item() if isinstance(label, np.number | np.bool_) else label
    return label if label is None or isinstance(label, str | int | float) else str(label)


def _level(saved: dict[str, Any]) -> pd.Index:
    values = [pd.Interval(**v) if isinstance(v, dict) else v for v in saved["values"]]
    try:
        level: pd.Index = pd.Index(values, name=saved["name"], dtype=saved["dtype"])
    except (TypeError, ValueError, ImportError):  # Such as a dtype of a package not installed here.
        level = pd.Index(values, name=saved["name"])
    return level
