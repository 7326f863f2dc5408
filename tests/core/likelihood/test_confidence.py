"""Models of a few lines get their fits and intervals, which here have closed forms."""

from dataclasses import dataclass

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from evaaccess.core.likelihood import Likelihood, Optimum, Quantity, confidence_limits, maximise
from evaaccess.core.likelihood.poisson import with_rate

Z = stats.norm.isf(0.025)
SIDES = np.array([[-1], [1]])
WAITS = np.random.default_rng(0).exponential(size=(3, 15))


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


@dataclass(frozen=True)
class Exponential(Likelihood):
    """θ is the log scale. A value past `ceiling` is censored there."""

    values: np.ndarray
    ceiling: float = np.inf

    def terms(self, theta):
        log_scale = theta[0][..., None]
        seen = self.values < self.ceiling
        return np.minimum(self.values, self.ceiling) / np.exp(log_scale) + seen * log_scale


@dataclass(frozen=True)
class Normal(Likelihood):
    """θ is the mean and the log standard deviation."""

    values: np.ndarray

    def terms(self, theta):
        mean, log_sd = theta[..., None]
        return ((self.values - mean) / np.exp(log_sd)) ** 2 / 2 + log_sd


class CountedThrice(Normal):
    composite = True

    def terms(self, theta):
        return 3 * super().terms(theta)


class First(Quantity):
    def value(self, theta):
        return theta[0]


class Total(Quantity):
    def value(self, theta):
        return theta.sum(axis=0)


def fit(likelihood, size):
    theta, converged = maximise(likelihood, np.zeros((size, len(WAITS))))
    assert converged.all()
    return Optimum.at(likelihood, theta)


def test_a_censored_scale_is_the_exposure_over_the_count():
    optimum = fit(Exponential(WAITS, np.float64(1.2)), 1)
    count = (WAITS < 1.2).sum(axis=1)
    best = np.log(WAITS.clip(max=1.2).sum(axis=1) / count)
    assert confidence_limits(optimum, First(), "delta", 0.025) == approx(
        best + SIDES * Z / np.sqrt(count), abs=1e-5
    )
    short = best - confidence_limits(optimum, First(), "profile", 0.025)
    assert 2 * count * (np.expm1(short) - short) == approx(Z**2, abs=1e-4)


def test_r_star_from_the_terms_alone_all_but_gives_the_gamma_limits():
    found = confidence_limits(fit(Exponential(WAITS), 1), First(), "modified_profile", 0.025)
    exact = WAITS.sum(axis=1) / stats.gamma.ppf([[0.975], [0.025]], 15)
    assert np.exp(found) == approx(exact, rel=5e-4)


def test_r_star_from_the_terms_alone_all_but_gives_students_limits():
    """The plain profile is short by 6%."""
    found = confidence_limits(fit(Normal(WAITS), 2), First(), "modified_profile", 0.025)
    t = (found - WAITS.mean(axis=1)) / stats.sem(WAITS, axis=1)
    assert SIDES * t == approx(stats.t.isf(0.025, 14), rel=0.006)


def test_the_sandwich_undoes_counting_each_value_thrice():
    optimum = fit(CountedThrice(WAITS), 2)
    margin = SIDES * Z * WAITS.std(axis=1) / np.sqrt(15)
    delta, profile = (confidence_limits(optimum, First(), m, 0.025) for m in ("delta", "profile"))
    assert delta == approx(WAITS.mean(axis=1) + margin, abs=1e-5)
    assert profile == approx(confidence_limits(fit(Normal(WAITS), 2), First(), "profile", 0.025))
    with pytest.raises(ValueError, match="composite"):
        confidence_limits(optimum, First(), "modified_profile", 0.025)


def test_an_uncertain_rate_adds_the_variance_of_a_poisson_count():
    optimum = with_rate(fit(Exponential(WAITS), 1), np.full(3, 15.0))
    best = np.log(WAITS.mean(axis=1))
    found = confidence_limits(optimum, Total(), "delta", 0.025)
    assert found == approx(best + SIDES * Z * np.sqrt(2 / 15), abs=1e-5)
    for move in (confidence_limits(optimum, Total(), "profile", 0.025) - best).flat:
        scale = np.linspace(-1, 1, 20_001)
        rate = move - scale
        deviance = 30 * (np.expm1(-scale) + scale + np.expm1(rate) - rate)
        assert deviance.min() == approx(Z**2, abs=1e-4)
