"""The uncertainty of a kappa fit, whose two shapes are too many to calibrate: as a pool of one."""

from __future__ import annotations

import numpy as np

from evaaccess.core.distributions.kappa import standard_lmoments
from evaaccess.core.fitted import Fitted
from evaaccess.core.regional.draws import Evidence
from evaaccess.core.regional.pooling import Pools
from evaaccess.core.regional.sharing import Sharing


def evidence_of(fitted: Fitted) -> Evidence:
    """The fitted law has the sample's L-moments, so the values are not needed."""
    params, n = fitted.params, fitted.n.astype(float)
    mean, spread, t3, t4 = standard_lmoments(params["shape"], params["h"])
    l1, l2 = params["loc"] + params["scale"] * mean, params["scale"] * spread
    zeros, ones = np.zeros(len(n)), np.ones(len(n))
    pools = Pools(ones, n, np.nan * ones, t3, t4, zeros, zeros)
    sharing = Sharing(fitted.recipe, shape_only=True)
    return Evidence(sharing, pools, n, l1, l2, zeros, ones, ones, zeros, zeros)
