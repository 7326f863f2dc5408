import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import rosen, rosen_der, rosen_hess

from evaaccess.core.solvers.newton import descent, minimise


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def rosenbrock(point, rows):
    return rosen(point), rosen_der(point), np.stack([rosen_hess(p) for p in point.T], axis=-1)


def downhill(point, rows):
    return -point[0], -np.ones_like(point), np.zeros((1, *point.shape))


def test_rosenbrocks_valley_is_followed_to_its_end_from_every_start():
    start = np.array([[-1.2, 0.0, 3.0, 1.0], [1.0, 2.0, -2.0, 1.0]])
    point, value, converged = minimise(rosenbrock, start)
    assert converged.all()
    assert point == pytest.approx(1, abs=1e-7)
    assert value == pytest.approx(0, abs=1e-9)


def test_each_sample_keeps_its_own_problem_and_its_allowed_points():
    # x − c·log x is least at c, and a full step from far above lands below zero.
    c = np.array([0.01, 1.0, 30.0, 5.0])

    def objective(x, rows):
        return x[0] - c[rows] * np.log(x[0]), 1 - c[rows] / x, (c[rows] / x**2)[None]

    point, _, converged = minimise(objective, np.array([[5.0, 5.0, 5.0, -1.0]]), longest_step=50)
    assert converged.tolist() == [True, True, True, False]
    assert point[0, :3] == pytest.approx(c[:3], rel=1e-7)


def test_a_slope_without_end_gives_where_the_search_stopped():
    point, value, converged = minimise(downhill, np.zeros((1, 1)), most_steps=11)
    assert (point.item(), value.item(), converged.item()) == (10, -10, False)
    point, _, converged = minimise(downhill, np.zeros((1, 1)), abandon=lambda x, _: x[0] > 2.5)
    assert (point.item(), converged.item()) == (3, False)


def test_an_empty_batch_is_solved_at_once():
    assert minimise(rosenbrock, np.zeros((2, 0)))[0].shape == (2, 0)


@given(st.integers(0, 10**6), st.integers(1, 6))
def test_the_step_is_newtons_where_it_can_be_and_always_downhill(seed, size):
    random = np.random.default_rng(seed)
    root, gradient = random.normal(size=(20, size, size)), random.normal(size=(size, 20))
    matrix = root @ root.mT - 0.1 * np.eye(size)
    step, definite = descent(gradient, np.moveaxis(matrix, 0, -1))
    assert (definite == (np.linalg.eigvalsh(matrix)[:, 0] > 0)).all()
    newton = -np.linalg.solve(matrix, gradient.T[..., None])[..., 0]
    assert step.T[definite] == pytest.approx(newton[definite], rel=1e-6)
    assert ((step * gradient).sum(axis=0) < 0).all()
