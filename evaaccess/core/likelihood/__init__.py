"""One optimiser, one delta method and one profile search, for any `Likelihood` and `Quantity`."""

from evaaccess.core.likelihood.confidence import LIKELIHOOD_METHODS, confidence_limits
from evaaccess.core.likelihood.interface import Likelihood, Quantity
from evaaccess.core.likelihood.optimum import Optimum, maximise

__all__ = [
    "LIKELIHOOD_METHODS",
    "Likelihood",
    "Optimum",
    "Quantity",
    "confidence_limits",
    "maximise",
]
