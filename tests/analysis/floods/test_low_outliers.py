"""The multiple Grubbs-Beck test, against PeakFQ 7.5.1."""

import json

import numpy as np
import pytest
from pytest import approx

from evaaccess.core.bulletin17c.low_outliers import low_outlier_limits, p_values

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


@pytest.fixture(scope="module")
def cases(pack):
    return json.loads((pack / "mgbt_cases.json").read_text())["cases"]


def padded(samples):
    width = max(map(len, samples))
    return np.array([[*sample, *[np.nan] * (width - len(sample))] for sample in samples])


def test_p_values_are_peakfqs(cases):
    found = p_values(padded([case["sorted_flows"] for case in cases]))
    for case, p in zip(cases, found, strict=True):
        if case["p_values"]:
            assert p[: len(case["p_values"])] == approx(case["p_values"], abs=1e-4), case["name"]


def test_counts_and_thresholds_are_peakfqs(cases):
    flows = padded([case["sorted_flows"] for case in cases])
    cut, kept = low_outlier_limits(flows)
    assert (flows < cut[:, None]).sum(axis=1).tolist() == [case["count"] for case in cases]
    assert kept.tolist() == [case["threshold"] or 0 for case in cases]


@pytest.mark.parametrize("n", [10, 13, 20, 35, 60])
def test_p_values_that_are_left_approximate_decide_as_the_exact_ones(n):
    rng = np.random.default_rng(n)
    flows = np.sort(10 ** -rng.gamma(rng.uniform(1, 9, (150, 1)), 0.2, (150, n)), axis=1)
    rough, exact = p_values(flows, only_to_decide=True), p_values(flows)
    for level in (0.005, 0.1):
        assert (exact < level).any()
        assert ((rough < level) == (exact < level)).all()


def test_a_record_of_under_ten_years_has_no_outliers_but_its_zeros():
    flows = np.array([[0, 0.001, 50, 60, 70, 80, 90, 95, 99.0]])
    assert low_outlier_limits(flows)[1].tolist() == [0.001]
