"""Confidence intervals for return levels, return periods and parameters."""

from evaaccess.core.intervals.dispatch import level_interval, parameter_interval, period_interval
from evaaccess.core.intervals.request import METHODS, Request, columns, resolve

__all__ = [
    "METHODS",
    "Request",
    "columns",
    "level_interval",
    "parameter_interval",
    "period_interval",
    "resolve",
]
