import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="package")
def storms():
    """Annual maximum depths from the duration-dependent Gumbel law."""
    hours, generator = np.array([1 / 6, 1, 6, 24]), np.random.default_rng(0)
    variates = np.maximum(generator.gumbel(3, size=(40, 1)), generator.gumbel(2, size=(40, 4)))
    depths = np.maximum.accumulate(variates * 6 * hours / (hours + 0.1) ** 0.75, axis=1)
    table = pd.DataFrame(
        depths, pd.RangeIndex(1981, 2021, name="year"), ["10 min", "1 h", "6 h", "24 h"]
    )
    table.attrs["units"] = "mm"
    return table
