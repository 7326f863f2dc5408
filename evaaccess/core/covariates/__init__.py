"""Fits whose location and scale follow covariates."""

from evaaccess.core.covariates.methods import TREND_METHODS, resolve_trend
from evaaccess.core.covariates.terms import Terms
from evaaccess.core.covariates.trend import Trend
from evaaccess.core.covariates.trend_fit import estimate_trend

__all__ = ["TREND_METHODS", "Terms", "Trend", "estimate_trend", "resolve_trend"]
