"""The generalised logistic, generalised normal and kappa distributions."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import evaaccess
from evaaccess.core.distributions import family_named, kappa
from evaaccess.core.lmoment_ratios import ratios

PERIODS = [2, 10, 50, 100, 1000]


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def in_our_terms(params):
    names = {"xi": "loc", "alpha": "scale", "k": "shape", "h": "h"}
    return {names[name]: -value if name == "k" else value for name, value in params.items()}


@pytest.mark.parametrize("index", range(16))
def test_single_sites_agree_with_r(data, index):
    records = json.loads((data / "expected_regional.json").read_text())
    record = [r for r in records if r["kind"] == "at_site"][index]
    values = pd.read_csv(data / record["dataset"])[record["column"]]
    model = record["distribution"], record["method"]
    if "outcome" in record:
        with pytest.raises(evaaccess.FitError, match="no solution"):
            values.eva.fit(*model)
        return
    fit = values.eva.fit(*model)
    if record["method"] == "lmom":
        assert fit.params.to_dict() == pytest.approx(in_our_terms(record["params_exact"]), rel=1e-8)
        assert_allclose(fit.return_level(PERIODS), [*record["return_levels_exact"].values()], 1e-8)
        return
    errors = np.array([*record["se"].values()])
    assert_allclose((fit.params - pd.Series(in_our_terms(record["params"]))) / errors, 0, atol=1e-3)
    assert fit.loglik == pytest.approx(-record["nll"], abs=1e-5)


@pytest.mark.parametrize(("h", "name"), [(-1.0, "glo"), (0.0, "gev"), (1.0, "gpd3")])
def test_kappa_holds_three_other_families(h, name):
    shape = np.array([-0.4, -1e-3, 0, 1e-9, 0.3])
    assert_allclose(
        kappa.standard_lmoments(shape, shape * 0 + h)[2:], ratios(name, shape=shape), 0, 1e-9
    )
    expected = family_named(name).isf(np.array(0.01), 1.0, 2.0, shape)
    assert_allclose(kappa.isf(np.array(0.01), 1.0, 2.0, shape, np.array(h)), expected)


def test_kappa_is_found_throughout_its_part_of_the_ratio_diagram():
    t3, share = (
        a.ravel() for a in np.meshgrid(np.linspace(-0.5, 0.8, 27), np.linspace(0.4, 1, 25))
    )
    lowest = (5 * t3**2 - 1) / 4
    t4 = lowest + share * (1 - 1e-9) * (kappa.logistic_lkurtosis(t3) - lowest)
    found = kappa.with_lmoments(np.ones_like(t3), np.ones_like(t3), t3, t4)
    assert (found["h"] > -1.0001).all()
    assert_allclose(kappa.standard_lmoments(found["shape"], found["h"])[2:], [t3, t4], atol=1e-10)


@pytest.mark.parametrize("name", ["glo", "gno"])
def test_a_mirror_image_has_the_opposite_shape_and_a_symmetric_sample_none(name):
    values = np.geomspace(1, 9, 20)
    plain, mirrored = (evaaccess.fit(x, name).params for x in (values, -values))
    assert_allclose(mirrored, plain * [-1, 1, -1])
    assert_allclose(
        evaaccess.fit(np.arange(21.0), name).params[["loc", "shape"]], [10, 0], atol=1e-12
    )


def test_gno_is_the_three_parameter_lognormal_where_the_skew_is_positive():
    values = np.geomspace(1, 9, 20)
    expected = evaaccess.fit(values, "lognormal3").return_level(PERIODS)
    assert_allclose(evaaccess.fit(values, "gno").return_level(PERIODS), expected)
    with pytest.raises(ValueError, match="only where its shape is positive"):
        evaaccess.fit(-values, "gno").to_scipy()
