import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from benchmarks import optimum
from evaaccess.core.distributions import family_named
from evaaccess.core.estimation import solve
from evaaccess.core.fitted import Fitted
from evaaccess.core.likelihood.interface import HIGHEST_SHAPE
from evaaccess.core.likelihood.stationary import StationaryLikelihood, parameters
from evaaccess.core.recipe import Recipe
from evaaccess.core.sample import Sample
from evaaccess.core.status import Status

FAMILIES = pytest.mark.parametrize("name", ["gev", "gpd"])
SHAPES = pytest.mark.parametrize("shape", [-0.45, -1e-3, -1e-7, 0, 4e-6, 1e-5, 0.2, 0.45])


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def draw(name, shape, size, seed=0):
    return family_named(name).quantile(np.random.default_rng(seed).random(size), 0, 1, shape)


def scipy_cost(name, x, loc, scale, shape):
    law = (
        stats.genextreme(-shape, loc, scale) if name == "gev" else stats.genpareto(shape, 0, scale)
    )
    return -law.logpdf(x).sum()


def padded_likelihood(name, prior=False):
    u = np.append([0, 1], np.random.default_rng(1).beta(2, 4, 18))
    padded = np.append(u, [0, 0, 0])[None]
    return u, StationaryLikelihood(padded, np.array([20.0]), name == "gev", prior)


@FAMILIES
@SHAPES
def test_the_cost_is_scipys_at_the_parameters_that_the_point_stands_for(name, shape):
    u, likelihood = padded_likelihood(name)
    point = np.array([[shape], [1.5]])
    mode = likelihood.expansion(point)[1][0]
    expected = scipy_cost(name, u, *np.concatenate(parameters(point, mode)))
    assert likelihood.derivatives(point)[0] == pytest.approx(expected, abs=1e-10)


@FAMILIES
@SHAPES
@pytest.mark.parametrize("prior", [False, True])
def test_the_derivatives_are_those_of_the_cost(name, shape, prior):
    objective, point = padded_likelihood(name, prior)[1].derivatives, np.array([[shape], [1.5]])
    _, gradient, hessian = objective(point)
    for i, step in enumerate(2e-5 * np.eye(2)[..., None]):
        ahead, behind = objective(point + step), objective(point - step)
        assert gradient[i] == pytest.approx((ahead[0] - behind[0]) / 4e-5, rel=1e-6, abs=1e-6)
        assert hessian[i] == pytest.approx((ahead[1] - behind[1]) / 4e-5, rel=1e-3)


@SHAPES
def test_the_slopes_are_those_of_the_mode(shape):
    expansion, point = padded_likelihood("gev")[1].expansion, np.array([[shape], [1.5]])
    for slope, step in zip(expansion(point)[1][1:], 2e-5 * np.eye(2)[..., None], strict=True):
        ahead, behind = expansion(point + step)[1][0], expansion(point - step)[1][0]
        assert slope == pytest.approx((ahead - behind) / 4e-5, rel=1e-4)


@given(st.floats(-0.45, 0.9), st.integers(15, 200), st.integers(0, 1000))
def test_the_gevs_location_solves_its_own_likelihood_equation(shape, n, seed):
    """A shift of the reduced variate multiplies −log F, whose mean is therefore 1 at the best."""
    x = draw("gev", shape, (5, n), seed)
    with np.errstate(all="ignore"):
        params, solved = solve(Recipe.named("gev"), Sample.of(x), np.zeros(5))
    law = stats.genextreme(-params["shape"], params["loc"], params["scale"])
    assert -law.logcdf(x.T).mean(axis=0)[solved] == pytest.approx(1, abs=1e-8)


@FAMILIES
def test_a_sample_alone_gets_the_very_numbers_that_it_gets_in_a_batch(name):
    x, recipe = draw(name, np.linspace(-0.4, 0.4, 21)[:, None], (21, 40)), Recipe.named(name)
    together = solve(recipe, Sample.of(x), np.zeros(21))[0]
    for row, values in enumerate(x):
        alone = solve(recipe, Sample.of(values), np.zeros(1))[0]
        assert {k: v.item() for k, v in alone.items()} == {k: v[row] for k, v in together.items()}


def test_ml_reaches_the_optimum_of_an_independent_search():
    values = optimum.simulate(10_000)
    shortest = np.argsort(np.isfinite(values).sum(axis=1), kind="stable")[:12]
    # In samples 2145 and 7838 the optimum is a shallow one, close to shape −1.
    ours, status, reference = optimum.compare(values[[*range(12), *shortest, 2145, 7838]])
    exists = np.isfinite(reference)
    assert exists[-2:].all()
    assert ours[exists] == pytest.approx(reference[exists], abs=1e-6)
    assert (status[~exists] != Status.OK).all()


@FAMILIES
@pytest.mark.parametrize("method", ["ml", "gml"])
@pytest.mark.parametrize("shape", [-0.3, 0.0, 0.4, 1.5])
def test_the_estimate_is_where_scipys_density_is_greatest(name, method, shape):
    x = draw(name, shape, 50)

    def cost(point):
        prior = stats.beta(6, 9, loc=-0.5).logpdf(-point[-1]) if method == "gml" else 0
        return scipy_cost(name, x, *np.append(0, point)[-3:]) - prior

    params = Fitted.of(Recipe.named(name, method), x[None]).params
    ours = np.concatenate([params[key] for key in family_named(name).estimated])
    slope = optimize.approx_fprime(ours, cost, 1e-6) + optimize.approx_fprime(ours, cost, -1e-6)
    assert slope == pytest.approx(0, abs=1e-5)
    assert all(cost(ours + step) > cost(ours) for step in 1e-3 * np.eye(len(ours)))


@FAMILIES
def test_a_climb_to_shape_minus_one_ends_at_the_best_law_there(name):
    x = draw(name, -2.0, (50, 40))
    params, solved = solve(Recipe.named(name), Sample.of(x), np.zeros(50))
    loc = x.mean(axis=1) if name == "gev" else 0
    assert not solved.any()
    assert (params["shape"] == -1).all()
    assert params["loc"] == pytest.approx(loc)
    assert params["scale"] == pytest.approx(x.max(axis=1) - loc)


def test_a_climb_without_end_stops_at_the_highest_shape():
    x = np.array([[1.0] * 8 + [1.1, 1.3, 2, 3, 5, 9]])
    params, solved = solve(Recipe.named("gev"), Sample.of(x), np.zeros(1))
    assert (solved.item(), params["shape"].item()) == (False, HIGHEST_SHAPE)


@FAMILIES
@pytest.mark.parametrize("n", [3, 5, 20, 300])
@pytest.mark.parametrize("method", ["ml", "gml"])
def test_every_search_ends_at_finite_parameters_whatever_the_tail(name, n, method):
    x = draw(name, np.linspace(-2, 4, 300)[:, None], (300, n))
    params, solved = solve(Recipe.named(name, method), Sample.of(x), np.zeros(300))
    assert np.isfinite(list(params.values())).all()
    assert (params["scale"] > 0).all()
    assert method == "gml" or np.isin(params["shape"][~solved], [-1, HIGHEST_SHAPE]).all()


@FAMILIES
@pytest.mark.parametrize("shape", [-0.9, 3.0])
def test_a_long_sample_recovers_an_extreme_shape(name, shape):
    fitted = Fitted.of(Recipe.named(name), draw(name, shape, (3, 20_000)))
    assert fitted.params["shape"] == pytest.approx(shape, rel=0.03)
    assert (fitted.status == Status.SUSPECT).all()
