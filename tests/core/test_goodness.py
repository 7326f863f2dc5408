import numpy as np
import pytest
from pytest import approx
from scipy import stats

from evaaccess.core.distributions import families
from evaaccess.core.fitted import Fitted
from evaaccess.core.goodness import ROWS, SIMULATED, goodness_of_fit, p_values
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

X = np.sort(np.random.default_rng(0).gumbel(10, 2, 43))
TRUE_ROWS = [ROWS.index(name) for name in SIMULATED]


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def fit(values, distribution="gumbel", method=None, threshold=np.nan, counts=None, **options):
    recipe = Recipe.named(distribution, method, peaks=not np.isnan(threshold), **options)
    return Fitted.of(recipe, np.atleast_2d(values), threshold, frequencies=counts)


def judge(fitted, **options):
    found = goodness_of_fit(fitted, **options)
    return [dict(zip(ROWS, found[name][0], strict=True)) for name in ("statistic", "p_value")]


def test_every_statistic_against_scipy_and_mikes_formulas():
    fitted = fit(X, "weibull", "ml")
    statistic, p_value = judge(fitted, positions="hazen")
    shape, scale = fitted.params["shape"][0], fitted.params["scale"][0]
    law, n = stats.weibull_min(shape, scale=scale), len(X)
    expected = law.ppf((np.arange(n) + 0.5) / n)
    chi2 = stats.chisquare(np.histogram(law.cdf(X), 8, (0, 1))[0], ddof=2)
    known = {"c": shape, "loc": 0, "scale": scale}
    ad = stats.goodness_of_fit(stats.weibull_min, X, known_params=known, n_mc_samples=1)
    loglik = law.logpdf(X).sum()

    def slsc(g):
        return np.sqrt(np.mean((g(X) - g(expected)) ** 2)) / (g(law.ppf(0.99)) - g(law.ppf(0.01)))

    assert statistic == approx(
        {
            "ks_modified": stats.kstest(X, law.cdf).statistic * (n**0.5 + 0.12 + 0.11 / n**0.5),
            "chi2_classes": 8,
            "chi2_df": 8 - 1 - 2,
            "chi2": chi2.statistic,
            "ks": stats.kstest(X, law.cdf).statistic,
            "slsc": slsc(lambda x: x**shape),
            "slsc2": slsc(np.log),
            "slsc3": slsc(lambda x: x),
            "ppcc": np.corrcoef(X, expected)[0, 1],
            "ppcc2": np.corrcoef(X**shape, expected**shape)[0, 1],
            "loglik": loglik,
            "ad": ad.statistic,
            "aic": 4 - 2 * loglik,
            "aicc": 4 - 2 * loglik + 12 / (n - 3),
            "bic": 2 * np.log(n) - 2 * loglik,
        }
    )
    assert p_value["chi2"] == approx(chi2.pvalue)
    assert p_value["ks"] == approx(stats.kstest(X, law.cdf).pvalue, abs=0.015)


def test_the_tables_give_stephenss_critical_values():
    modified = np.array([1.019, 1.224, 1.358, 1.628, 1.950]) / (5 + 0.12 + 0.11 / 5)
    levels = [0.25, 0.1, 0.05, 0.01, 0.001]
    assert p_values.kolmogorov_smirnov(modified, np.array(25)) == approx(levels, rel=0.005)
    critical = np.array([1.248, 1.933, 2.492, 3.878, np.inf])
    assert p_values.anderson_darling(critical) == approx([0.25, 0.1, 0.05, 0.01, 0], abs=5e-5)


def test_a_value_outside_the_range_is_corrected_for_but_not_rewarded():
    fitted = fit(X, "exponential2", "mom")
    law = stats.expon(fitted.params["loc"][0], fitted.params["scale"][0])
    inside = law.pdf(X) > 0
    statistic, _ = judge(fitted, positions="weibull")
    assert 0 < inside.sum() < len(X)
    assert statistic["loglik"] == approx(len(X) * law.logpdf(X[inside]).mean())
    assert [statistic[name] for name in ("ad", "aic", "aicc", "bic")] == [np.inf] * 4
    expected = law.ppf(np.arange(1, 44) / 44)
    assert statistic["ppcc2"] == approx(np.corrcoef(X[inside], expected[inside])[0, 1])


def test_minima_and_deficits_mirror_maxima_and_peaks():
    for distribution, threshold in [("gev", np.nan), ("gpd", 5.0), ("weibull", 5.0)]:
        high = fit(X, distribution, threshold=threshold)
        low = fit(-X, distribution, threshold=-threshold, lower_tail=True)
        expected = judge(high, positions=(0.2, 0.4), samples=19)
        for ours, theirs in zip(
            judge(low, positions=(0.4, 0.2), samples=19), expected, strict=True
        ):
            assert ours == approx(theirs, nan_ok=True)


def test_under_a_power_likelihood_and_correlation_are_in_the_users_units():
    fitted = fit(X, power=2)
    statistic, squared = judge(fitted, positions="weibull")[0], judge(fit(X**2))[0]
    assert statistic["ad"] == approx(squared["ad"])
    assert statistic["loglik"] == approx(squared["loglik"] + np.log(2 * X).sum())
    assert statistic["ppcc"] == approx(
        np.corrcoef(X, fitted.law.quantile(np.arange(1, 44) / 44))[0, 1]
    )


def test_a_table_is_judged_as_its_values_written_out_and_has_no_p_values():
    values, counts = np.unique(X.round(), return_counts=True)
    fitted = fit(values, "gumbel", "harris", counts=counts[None] * 1.0)
    statistic, p_value = judge(fitted)
    written_out = Fitted(**vars(fitted) | {"values": X.round()[None], "frequencies": None})
    expected, _ = judge(written_out)
    for name in ("chi2", "ks", "ad", "loglik", "bic"):
        assert statistic[name] == approx(expected[name])
    assert np.isnan(list(p_value.values())).all()
    with pytest.raises(ValueError, match="Leave out samples"):
        goodness_of_fit(fitted, samples=99)


@pytest.mark.parametrize("name", families())
def test_every_family_is_judged_the_same_in_any_batch(name):
    family = families()[name]
    origin = {"origin": 0.0} if name == "truncated_gumbel" else {}
    values = family.quantile(np.random.default_rng(2).random((4, 60)), **family.example, **origin)
    values[1, 45:], values[2] = np.nan, np.nan
    fitted = fit(values, name, threshold=0.0 if family.needs_threshold else np.nan)
    together = goodness_of_fit(fitted, samples=19, seed=3)
    assert np.isnan(together["statistic"][2]).all()
    for row in (1, 3):
        alone = goodness_of_fit(fitted.take(slice(row, row + 1)), samples=19, seed=3)
        assert np.isfinite(alone["p_value"][0, TRUE_ROWS]).all()
        for key, table in together.items():
            assert table[row] == approx(alone[key][0], nan_ok=True)


def test_a_fallback_is_judged_too():
    values = 1 - np.linspace(0.01, 1, 15) ** 4
    fitted = fit(values, "gev", "ml", fallback="lmom")
    assert fitted.status[0] == Status.FALLBACK
    statistic, p_value = judge(fitted, samples=49)
    assert statistic == approx(judge(fit(values, "gev", "lmom"))[0], nan_ok=True)
    assert 0 < p_value["ks"] <= 1


@pytest.mark.parametrize(
    ("distribution", "method", "threshold"),
    [("gumbel", "blue", np.nan), ("gev", "lmom", np.nan), ("weibull", "lmom", 0.0)],
)
def test_simulated_p_values_are_uniform_under_the_null(distribution, method, threshold):
    family = families()[distribution]
    values = family.quantile(np.random.default_rng(0).random((400, 40)), **family.example)
    # Many lengths, as samples of one length share their simulated noise.
    values[np.arange(40) >= 21 + np.arange(400)[:, None] % 20] = np.nan
    fitted = fit(values, distribution, method, threshold)
    for column in goodness_of_fit(fitted, samples=199)["p_value"][:, TRUE_ROWS].T:
        assert stats.kstest(column, "uniform").pvalue > 0.01
    assert goodness_of_fit(fitted)["p_value"][:, ROWS.index("ks")].mean() > 0.7


def test_simulation_rejects_the_wrong_family():
    values = np.random.default_rng(0).random(200)
    _, p_value = judge(fit(values), samples=199)
    assert all(p_value[name] <= 0.01 for name in SIMULATED)
