"""Fit once for all the formulas that ask about the same data."""

import hashlib
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import pandas as pd

import evaaccess
from excel_addin import _data_range, _ranges
from excel_addin._options_range import OptionsRange


@dataclass(frozen=True)
class _FitKey:
    fingerprint: bytes
    record: Any = field(compare=False)
    arguments: dict[str, Any] = field(compare=False)


def fit(data: object, distribution: object, method: object, options: OptionsRange) -> evaaccess.Fit:
    arguments = {
        "distribution": _ranges.text(distribution, "distribution"),
        "method": _ranges.text(method, "method"),
        **options.of(evaaccess.fit, "values", "distribution", "method"),
    }
    # Every function of a fit accepts the options of its answers, so that they can share a range.
    options.of(evaaccess.Fit.return_level, "period")
    options.of(evaaccess.Fit.interval, "period")
    options.refuse_the_rest()
    record = _data_range.record(data, options)
    return _fit(_FitKey(_fingerprint(record, arguments), record, arguments))


@lru_cache(maxsize=128)
def _fit(key: _FitKey) -> evaaccess.Fit:
    return evaaccess.fit(key.record, **key.arguments)


def _fingerprint(record: Any, arguments: dict[str, Any]) -> bytes:
    rows = pd.util.hash_pandas_object(record).to_numpy().tobytes()
    labels = list(getattr(record, "columns", [])), record.index.name, sorted(arguments.items())
    return hashlib.blake2b(rows + repr(labels).encode()).digest()
