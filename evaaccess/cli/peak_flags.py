"""The flags for classes, a threshold that varies, and `--combined` become options and calls."""

import re
from dataclasses import dataclass
from typing import Any

import evaaccess
from evaaccess.cli.flags import ModelFlags, numbers
from evaaccess.cli.table_files import column_named

FROM_THE_DATES = re.compile(r"year|season|month|(sin|cos)[1-9]")
"""Covariates and classes that need no column."""


@dataclass(frozen=True)
class PeakArguments:
    """What the flags say of classes and of their combination."""

    flags: ModelFlags

    @property
    def beside(self) -> list[str]:
        """The names of the columns or variables that the input must hold."""
        named = [self.flags.threshold_column, self._labels]
        return [name for name in named if name]

    @property
    def texts(self) -> list[str]:
        """The column of labels, which is read as that of stations is."""
        return [self._labels] if self._labels and self.flags.sectors is None else []

    def options(self, source: Any, threshold: Any) -> dict[str, Any]:
        """`classes` and `threshold`, for a table or a dataset."""
        flags, found = self.flags, {}
        if flags.sectors is not None and not self._labels:
            raise ValueError("--sectors divides a column of degrees. Name it with --classes.")
        if flags.independent and not flags.combined:
            raise ValueError("--independent is for --combined. Give both, or neither.")
        if flags.threshold_column:
            if threshold is not None:
                raise ValueError("--threshold and --threshold-column each set it. Give only one.")
            found["threshold"] = source[column_named(flags.threshold_column, source)]
        if self._labels:
            labels = source[column_named(self._labels, source)]
            degrees = flags.sectors is not None
            found["classes"] = evaaccess.sectors(labels, flags.sectors or 0) if degrees else labels
        elif flags.classes:
            found["classes"] = self._months() if "=" in flags.classes else flags.classes
        return found

    def applied(self, fit: evaaccess.Fit, at: Any) -> tuple[evaaccess.Fit, Any]:
        """The fit to answer with, and the covariates that are still to be given to it."""
        if not self.flags.combined:
            return fit, at
        return fit.combined(at=at, independent=self.flags.independent), None

    @property
    def _labels(self) -> str:
        given = self.flags.classes or ""
        return "" if "=" in given or given in ("season", "month") else given

    def _months(self) -> dict[str, list[int] | None]:
        pairs = (part.partition("=") for part in (self.flags.classes or "").split(";"))
        return {name.strip(): numbers(months, int, "--classes") for name, _, months in pairs}
