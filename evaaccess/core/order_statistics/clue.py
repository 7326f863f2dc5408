"""Cook and Harris's (2013) approximate mean and standard deviation of each rank's variate."""

import numpy as np

from evaaccess.core.arrays import Array
from evaaccess.core.order_statistics.papers import Paper


def clue_moments(rank: Array, n: Array, paper: Paper) -> Array:
    """The variate at the position (11), and the polynomial (18) of it: (2, ranks)."""
    a, b = paper.clue_offsets(n)
    y = paper.variate(np.log((rank - a) / (n + 1 - rank - b)))
    spread = np.polyval(paper.clue_polynomial[::-1], np.minimum(y, paper.clue_reach))
    return np.stack([y, spread / np.sqrt(n)])
