"""Dataclasses that hold one row a sample."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from evaaccess.core.arrays import Integers


@dataclass(frozen=True)
class Rows:
    """Each array has the samples on its first axis. Numbers and tuples are shared by all."""

    def take(self, rows: Integers) -> Self:
        """Some of the samples."""
        parts: dict[str, Any] = {}
        for field in fields(self):
            part = getattr(self, field.name)
            if hasattr(part, "take") and not isinstance(part, np.generic):
                parts[field.name] = (
                    part.take(rows, axis=0) if isinstance(part, np.ndarray) else part.take(rows)
                )
        return replace(self, **parts)
