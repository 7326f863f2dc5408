"""Our Sobol points, beside SciPy's."""

import numpy as np
import pytest
from scipy.stats.qmc import Sobol

from evaaccess.core.sobol import sobol


@pytest.mark.parametrize(("dimensions", "count"), [(1, 1), (5, 1000), (26, 16_384), (27, 8)])
def test_the_points_are_scipys_moved_to_the_middles_of_their_cells(dimensions, count):
    theirs = Sobol(dimensions, bits=32, seed=np.random.default_rng(7)).random_base2(14)
    ours = sobol(dimensions, count, np.random.default_rng(7))
    np.testing.assert_array_equal(ours, theirs[:count].T + 2.0**-33)
