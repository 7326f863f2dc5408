import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import minimize
from scipy.stats import genextreme, norm

from evaaccess.core.idf import duration_gev
from evaaccess.core.idf.duration_gev import PARAMETERS, depth, estimate
from evaaccess.core.idf.intervals import JointFits
from evaaccess.core.idf.likelihood import DurationLikelihood
from evaaccess.core.likelihood.differences import Stencil
from evaaccess.core.status import Status

pytestmark = pytest.mark.filterwarnings("ignore:invalid value")  # The core is called quietly.

HOURS = np.array([1 / 6, 0.5, 1, 6, 24])
TRUE = {"loc_ratio": 3.2, "scale0": 6.0, "shape": 0.1, "theta": 0.1, "eta": 0.75}


def simulated(samples, years, correlation=0.7, seed=0, **changed):
    generator = np.random.default_rng(seed)
    shared, own = (generator.normal(size=(samples, k, years)) for k in (1, len(HOURS)))
    period = 1 / norm.sf(np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own)
    params = {name: np.array(value) for name, value in (TRUE | changed).items()}
    return depth(params, HOURS[:, None], period)


def fits_of(depths):
    found = estimate(depths, HOURS)
    return JointFits(depths, HOURS, {name: found[name] for name in PARAMETERS})


@pytest.mark.parametrize("held", [(np.nan, np.nan), (0.2, np.nan), (np.nan, 1)])
@pytest.mark.parametrize("shape", [-0.05, 1e-7, 0.2])
def test_the_derivatives_are_those_of_the_cost(held, shape):
    depths = simulated(1, 20)
    depths[0, 1, :5] = np.nan
    likelihood = DurationLikelihood.of(depths, HOURS, np.array([held]))
    point = np.array([[2.0], [shape], [-0.7], [0.4], [0.7]]) * [[1], [1], [1], *np.isnan([held]).T]
    expected = Stencil.along_axes(point, 1e-4).derivatives(likelihood.cost, point)
    expected[2][[3, 4], [3, 4]] += ~np.isnan([held]).T
    for found, wanted in zip(likelihood.derivatives(point), expected, strict=True):
        assert found == approx(wanted, rel=2e-4, abs=2e-3)


@settings(max_examples=10)
@given(st.floats(-0.1, 1), st.floats(0.3, 1.2), st.floats(-0.3, 0.4), st.integers(0, 999))
def test_depth_never_falls_and_intensity_never_rises_with_duration(theta, eta, shape, seed):
    found = estimate(simulated(3, 25, seed=seed, theta=theta, eta=eta, shape=shape).clip(0), HOURS)
    fitted = found["status"] <= Status.SUSPECT
    params = {name: found[name][fitted, None] for name in PARAMETERS}
    hours = np.geomspace(0.01, 500, 30)
    depths = depth(params, hours, np.array(100.0))
    assert fitted.any()
    assert (np.diff(depths) > -1e-9).all()
    assert (np.diff(depths / hours) < 0).all()


@pytest.mark.parametrize("beyond", [{"theta": -0.1}, {"eta": 1.15}])
def test_a_peak_beyond_a_bound_gives_way_to_scipys_best_within_it(beyond):
    depths = simulated(1, 40, **beyond)

    def cost(point):
        ratio, scale0, shape, theta, eta = point
        scale = (scale0 / (HOURS + theta) ** eta)[:, None]
        densities = genextreme.logpdf(depths[0] / HOURS[:, None], -shape, ratio * scale, scale)
        return -densities.clip(-1e4).sum()

    bounds = [(1, 9), (1, 20), (-0.5, 0.5), (0, 5), (0.1, 1)]
    best = minimize(cost, list(TRUE.values()), bounds=bounds, method="SLSQP", tol=1e-10)
    found = estimate(depths, HOURS)
    assert [found[name][0] for name in PARAMETERS] == approx(best.x, abs=2e-3)
    assert found["loglik"] == approx(-best.fun)


def test_each_sample_of_a_batch_has_its_own_outcome():
    depths = simulated(6, 20)
    depths[1], depths[2, :, 4:], depths[3], depths[4, 0, 0] = np.nan, np.nan, 7, -1
    depths[5] = 1e6 * depths[0]
    found = estimate(depths, HOURS)
    labels = [Status(code).label for code in found["status"]]
    assert labels == ["ok", "empty", "too_few", "constant", "invalid", "ok"]
    assert found["scale0"][5] == approx(1e6 * estimate(depths[:1], HOURS)["scale0"][0])


def test_two_durations_are_fitted_by_simple_scaling():
    assert duration_gev.estimate(simulated(1, 30)[:, [0, 4]], HOURS[[0, 4]])["theta"] == 0


def test_durations_that_repeat_one_storm_tell_no_more_of_the_shape_than_one_does():
    alike, apart = (
        np.median(
            fits_of(simulated(9, 300, correlation)).parameter_interval("profile", 0.025)["se"][:, 2]
        )
        for correlation in (1, 0)
    )
    assert alike / apart == approx(np.sqrt(len(HOURS)), rel=0.1)


def test_the_default_interval_covers():
    asked = np.array([1.0]), np.array([100.0])
    found = fits_of(simulated(500, 30)).depth_interval(*asked, "profile", 0.025)
    truth = depth({name: np.array(value) for name, value in TRUE.items()}, *asked)
    assert 0.92 < np.mean((found["lower"] < truth) & (truth < found["upper"])) < 0.975
