"""The structures that a model can have, a file each. Import a new one here, so that it loads."""

from evaaccess.analysis.fit.structures.bayesian import Bayesian, BayesianTrend
from evaaccess.analysis.fit.structures.censored import BayesianCensored, Censored
from evaaccess.analysis.fit.structures.combined import Combined
from evaaccess.analysis.fit.structures.expected_moments import ExpectedMoments
from evaaccess.analysis.fit.structures.nonstationary import Nonstationary
from evaaccess.analysis.fit.structures.processes import ChangingRate, PeakProcess, RLargest
from evaaccess.analysis.fit.structures.regional import Regional
from evaaccess.analysis.fit.structures.stationary import Stationary
from evaaccess.analysis.fit.structures.structure import Structure
from evaaccess.analysis.fit.structures.zero_inflated import BayesianZeroInflated, ZeroInflated

__all__ = [
    "Bayesian",
    "BayesianCensored",
    "BayesianTrend",
    "BayesianZeroInflated",
    "Censored",
    "ChangingRate",
    "Combined",
    "ExpectedMoments",
    "Nonstationary",
    "PeakProcess",
    "RLargest",
    "Regional",
    "Stationary",
    "Structure",
    "ZeroInflated",
]
