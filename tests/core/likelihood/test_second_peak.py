"""A peak's reference is Nelder-Mead on SciPy's density, from a bounded tail and a heavy one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

import evaaccess
from benchmarks import optimum
from evaaccess.core.censoring.likelihood import by_likelihood
from evaaccess.core.censoring.years import CensoredYears
from evaaccess.core.covariates import Terms, estimate_trend
from evaaccess.core.fitted import Fitted
from evaaccess.core.likelihood.second_peak import in_two_clusters
from evaaccess.core.processes.largest import estimate_largest
from evaaccess.core.recipe import Recipe
from evaaccess.core.sample import Sample
from evaaccess.core.status import Status

MIXED = optimum.simulate_mixed(5000)
GEV = Recipe.named("gev", "ml")


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def mixed(row):
    return MIXED[row][~np.isnan(MIXED[row])]


def both_starts(x):
    """Location, scale and shape, with every value in range."""
    return [x.mean(), 0.7 * np.ptp(x), -0.6], [x.min() + 3.4, 3.0, 0.8]


def higher_of_two(loglik, starts):
    """The shape is the last parameter. Checks that there are two peaks."""
    options = {"xatol": 1e-6, "fatol": 1e-9, "maxfev": 4000}
    ends = [
        optimize.minimize(lambda p: -loglik(*p), start, method="Nelder-Mead", options=options)
        for start in starts
    ]
    assert all(end.success for end in ends)
    assert -1 < ends[0].x[-1] < ends[1].x[-1] - 0.5
    return pytest.approx(min(ends, key=lambda end: end.fun).x, abs=1e-4)


def of(params, *names):
    return np.concatenate([params[name] for name in names or ("loc", "scale", "shape")])


@pytest.mark.parametrize("row", [91, 414])
def test_the_gev_ends_on_the_higher_peak_and_its_heavy_tail_is_suspect(row):
    x = mixed(row)

    def loglik(loc, scale, shape):
        return stats.genextreme.logpdf(x, -shape, loc, scale).sum()

    fitted = Fitted.of(GEV, x[None])
    assert of(fitted.params) == higher_of_two(loglik, both_starts(x))
    assert fitted.status == Status.SUSPECT


def test_the_generalised_pareto_ends_on_the_higher_peak():
    x = np.abs(mixed(1431))

    def loglik(scale, shape):
        return stats.genpareto.logpdf(x, shape, 0, scale).sum()

    params = Fitted.of(Recipe.named("gpd", "ml"), x[None]).params
    starts = [0.8 * x.max(), -0.7], [np.median(x), 0.8]
    assert of(params, "scale", "shape") == higher_of_two(loglik, starts)


def test_the_generalised_logistic_ends_on_the_higher_peak():
    x = mixed(313)

    def loglik(loc, scale, shape):
        return stats.fisk.logpdf(
            np.sign(shape) * (x - loc + scale / shape), 1 / abs(shape), 0, scale / abs(shape)
        ).sum()

    params = Fitted.of(Recipe.named("glo", "ml"), x[None]).params
    starts = [x.mean(), x.std(), -0.3], [x.min() + 5.5, 4.0, 0.7]
    assert of(params) == higher_of_two(loglik, starts)


def test_a_fit_with_a_covariate_ends_on_the_higher_peak():
    x = mixed(414)
    t = np.linspace(-1, 1, 100)[: len(x)]

    def loglik(slope, loc, scale, shape):
        return stats.genextreme.logpdf(x, -shape, loc + slope * t, scale).sum()

    params = estimate_trend(GEV, Terms(loc=("t",)), x[None], t[None, None], np.full(1, np.nan))
    starts = [[0.1, *start] for start in both_starts(x)]
    assert of(params, "loc_t", "loc", "scale", "shape") == higher_of_two(loglik, starts)


def test_the_r_largest_end_on_the_higher_peak():
    ranks = -np.sort(-mixed(375).reshape(-1, 2))

    def loglik(*params):
        """Coles (2001), equation 3.15."""
        law = stats.genextreme(-params[2], *params[:2])
        total = law.logpdf(ranks).sum() - law.logcdf(ranks[:, 0]).sum()
        return np.nan_to_num(total, nan=-np.inf)

    params = estimate_largest(GEV, Terms(), ranks[None], np.zeros((1, 0, len(ranks))))
    assert of(params) == higher_of_two(loglik, both_starts(ranks))


def test_a_censored_fit_ends_on_the_higher_peak():
    x = mixed(59)
    margin, endless = np.eye(1, len(x)), np.full((1, len(x)), np.inf)

    def loglik(loc, scale, shape):
        below, above = stats.genextreme.cdf([x[0] - 1, x[0] + 1], -shape, loc, scale)
        total = stats.genextreme.logpdf(x[1:], -shape, loc, scale).sum() + np.log(above - below)
        return np.nan_to_num(total, nan=-np.inf)

    years = CensoredYears(x - margin, x + margin, -endless, endless, endless > 0)
    assert of(by_likelihood(GEV, years)) == higher_of_two(loglik, both_starts(x))


def shape_posterior(x, edges):
    """The flat prior's cdf of the shape, by quadrature over the gap from x to its range's end.

    With w the distances from that end, the scale integrates out to leave
    |ξ|^(1−n) Πw^(−1/ξ−1) / (Σw^(−1/ξ))^n.
    """
    n, gaps, logs = len(x), np.ptp(x) * np.geomspace(1e-6, 1e4, 140), []
    for shape in (edges[1:] + edges[:-1]) / 2:
        log_w = np.log((x - x.min() if shape > 0 else x.max() - x) + gaps[:, None])
        density = -n * special.logsumexp(-log_w / shape, axis=1) - (1 / shape + 1) * log_w.sum(1)
        logs.append(special.logsumexp(density, b=gaps) - (n - 1) * np.log(abs(shape)))
    return np.append(0, special.softmax(logs).cumsum())


@pytest.mark.filterwarnings("ignore:Distrust this fit")
@pytest.mark.parametrize("row", [86, 195, 966])
def test_a_posterior_holds_both_of_its_modes(row):
    edges = np.linspace(-1, 1, 101)
    found = evaaccess.fit(mixed(row), "gev", "bayes").param_interval().loc["shape"]
    below = np.interp(
        found[["lower", "estimate", "upper"]], edges, shape_posterior(mixed(row), edges)
    )
    assert below == pytest.approx([0.025, 0.5, 0.975], abs=0.02)


@given(st.lists(st.sampled_from([0, 1, 2, 59, 86, 91, 137, 414]), min_size=1), st.floats(0.1, 1e4))
def test_neither_the_batch_nor_the_units_change_the_peak(rows, unit):
    alone = Fitted.of(GEV, MIXED[rows[:1]]).params["shape"]
    together = Fitted.of(GEV, unit * MIXED[rows]).params["shape"]
    assert together[:1] == pytest.approx(alone, abs=1e-6, nan_ok=True)


def test_only_values_that_lie_further_apart_than_even_ones_are_searched_again():
    even, short = np.arange(20.0), np.append([0, 1, 9], np.full(17, np.nan))
    samples = Sample.of(np.array([even, even**3, short, even + 10 * (even > 9)]))
    assert in_two_clusters(samples).tolist() == [False, False, False, True]
