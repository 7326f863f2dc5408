"""Intensity-duration-frequency curves. Import each kind here, so that a saved one loads."""

from evaaccess.analysis.idf.curves import Curves
from evaaccess.analysis.idf.joint import Joint
from evaaccess.analysis.idf.separate import Eccc, Separate

KINDS: dict[str, type[Curves]] = {kind.name: kind for kind in (Joint, Separate, Eccc)}

__all__ = ["KINDS", "Curves", "Eccc", "Joint", "Separate"]
