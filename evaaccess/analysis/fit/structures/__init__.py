"""The structures that a model can have, a file each. Import a new one here, so that it loads."""

from evaaccess.analysis.fit.structures.bayesian import Bayesian, BayesianTrend
from evaaccess.analysis.fit.structures.nonstationary import Nonstationary
from evaaccess.analysis.fit.structures.regional import Regional
from evaaccess.analysis.fit.structures.stationary import Stationary
from evaaccess.analysis.fit.structures.structure import Structure

__all__ = ["Bayesian", "BayesianTrend", "Nonstationary", "Regional", "Stationary", "Structure"]
