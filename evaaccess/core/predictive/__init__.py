"""Levels and risks averaged over the parameters that the data leave possible."""

from evaaccess.core.predictive.averaging import level_at, mean_hazard
from evaaccess.core.predictive.draws import USUAL_COUNT, Draws, Hazards
from evaaccess.core.predictive.fiducial import fiducial_draws
from evaaccess.core.predictive.tabulated import tabulated_hazard, tabulated_level

__all__ = [
    "USUAL_COUNT",
    "Draws",
    "Hazards",
    "fiducial_draws",
    "level_at",
    "mean_hazard",
    "tabulated_hazard",
    "tabulated_level",
]
