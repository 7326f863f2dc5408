"""One posterior, for any `Likelihood`: weighted draws, with no chains and nothing to tune."""

from evaaccess.core.bayes.importance import Posterior, posterior
from evaaccess.core.bayes.parametrised import Parametrised, parameter_posterior
from evaaccess.core.bayes.priors import Prior

__all__ = ["Parametrised", "Posterior", "Prior", "parameter_posterior", "posterior"]
