"""A failed fit leads with its real cause."""

import numpy as np
import pytest

import evaaccess


def test_a_short_record_is_named_as_the_cause():
    values = [31, 35, 36, 37.5, 38, 38.5, 39, 39.4, 39.7, 39.9]
    with pytest.raises(evaaccess.FitError, match=r'^There are only 10 years.*method="lmom"'):
        evaaccess.fit(values, "gev", "ml")
    with pytest.warns(evaaccess.EvaWarning, match="^There are only 10 years.*lmom was used"):
        evaaccess.fit(values, "gev", "ml", fallback="lmom")


def test_zeros_are_named_as_the_cause():
    floods = np.append(np.zeros(12), np.random.default_rng(0).lognormal(7, 1.5, 30))
    with pytest.raises(evaaccess.FitError, match=r"^12 of 42 are zero"):
        evaaccess.fit(floods, "gev", "ml")


@pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")
def test_a_raw_record_is_named_as_the_cause():
    rng = np.random.default_rng(1)
    rain = rng.gamma(0.6, 12, 5000) * (rng.random(5000) < 0.4)
    with pytest.raises(evaaccess.FitError, match=r"^5,000 undated values look like a raw record"):
        evaaccess.fit(rain, "gev", "ml")
