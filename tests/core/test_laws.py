"""What holds for every family and every estimator in the registry."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from evaaccess.core.distributions import families, family_named, method_named
from evaaccess.core.distributions.family import Location
from evaaccess.core.fitted import Fitted
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

TABLE = {
    "gumbel": ("loc scale", "blue good spaced lieblein blie harris clue gumbel_ls ml lmom mom"),
    "gev": ("loc scale shape", "ml gml lmom mom"),
    "glo": ("loc scale shape", "lmom ml"),
    "gno": ("loc scale shape", "lmom"),
    "kappa": ("loc scale shape h", "lmom"),
    "frechet": ("loc scale shape", "kadoya mom"),
    "sqrt_exponential": ("scale shape", "ml"),
    "truncated_gumbel": ("loc scale", "ml"),
    "exponential": ("loc scale", "ml lmom mom harris clue"),
    "exponential2": ("loc scale", "lmom mom harris clue"),
    "gpd": ("loc scale shape", "ml gml lmom mom"),
    "gpd3": ("loc scale shape", "lmom mom"),
    "weibull": ("loc scale shape", "ml lmom mom blue blie harris clue"),
    "weibull3": ("loc scale shape", "lmom mom bobee"),
    "gamma": ("loc scale shape", "ml lmom mom"),
    "pearson3": ("mean sd skew", "lmom mom bobee ml"),
    "log_pearson3": ("mean sd skew", "mom lmom bobee bobee_real ml"),
    "lognormal": ("loc mu sigma", "ml lmom mom"),
    "lognormal3": ("loc mu sigma", "lmom ml mom bobee ishihara_takase iwai stedinger"),
}
OTHER_SHAPES = {
    "gev": {"shape": (-1.5, -0.4, -1e-9, 0, 0.6)},
    "gpd": {"shape": (-1.5, -0.4, 0, 1e-9, 0.6)},
    "glo": {"shape": (-0.4, 0.01, 0.6)},
    "gno": {"shape": (0.01, 1.5)},
    "kappa": {"shape": (-0.4, 0), "h": (-0.8, 0, 1, 1.5)},
    "gpd3": {"shape": (-0.3, 0)},
    "frechet": {"shape": (0.8, 300)},
    "sqrt_exponential": {"shape": (8, 1e9)},
    "truncated_gumbel": {"loc": (-60, 30)},
    "weibull": {"shape": (0.5, 1, 30)},
    "weibull3": {"shape": (1, 12)},
    "gamma": {"shape": (0.3, 1, 500, 30_000)},
    "pearson3": {"skew": (-2.5, -0.7, -0.01, 0, 0.019, 0.021, 2)},
    "log_pearson3": {"skew": (-0.7, 0, 1.5)},
    "lognormal": {"sigma": (0.01, 2)},
}
PROBABILITIES = np.array([0.001, 0.02, 0.3, 0.5, 0.8, 0.99, 0.999])
PERIODS = np.array([2.0, 10.0, 100.0])
FORMULAS = ("logpdf", "cdf", "sf", "quantile", "isf")


def example(family, **changes):
    origin = {"origin": 0.0} if family.location is Location.TRUNCATED else {}
    return {k: np.array(v, dtype=float) for k, v in (origin | family.example | changes).items()}


def laws():
    for name, family in families().items():
        yield pytest.param(family, example(family), id=name)
        for key, values in OTHER_SHAPES.get(name, {}).items():
            for value in values:
                yield pytest.param(family, example(family, **{key: value}), id=f"{name}-{value}")


def recipes():
    for name, family in families().items():
        for method in family.estimators:
            recipe = Recipe.named(name, method, peaks=family.needs_threshold)
            yield pytest.param(recipe, id=f"{name}-{method}")


every_family = pytest.mark.parametrize("family", families().values(), ids=families())
every_law = pytest.mark.parametrize(("family", "params"), list(laws()))
every_recipe = pytest.mark.parametrize("recipe", list(recipes()))


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def draw(family, shape, seed=0):
    return family.quantile(np.random.default_rng(seed).random(shape), **example(family))


def typical(family, n):
    """One sample with no luck in it, which every estimator can fit."""
    return family.quantile((np.arange(n)[None] + 0.5) / n, **example(family))


def fit(recipe, values, threshold=0.0):
    if recipe.peaks:
        return Fitted.of(recipe, values, threshold, years=10)
    return Fitted.of(recipe, values)


def assert_same_fits(found, expected, back=lambda level: level, rtol=1e-7):
    assert_array_equal(found.status, expected.status)
    assert (expected.status <= Status.SUSPECT).any()
    assert_allclose(back(found.return_level(PERIODS)), expected.return_level(PERIODS), rtol=rtol)


class TestRegistry:
    def test_it_holds_the_documented_families_and_methods_with_the_default_first(self):
        found = {
            name: (" ".join(family.parameters), " ".join(family.estimators))
            for name, family in families().items()
        }
        assert found == TABLE

    def test_the_names_say_where_the_location_is_and_who_needs_a_threshold(self):
        def having(test):
            return {name for name, family in families().items() if test(family)}

        fixed = having(lambda family: family.location is Location.FIXED)
        assert fixed == {"exponential", "gpd", "weibull", "gamma", "lognormal"}
        assert having(lambda f: f.needs_threshold) == {"exponential", "gpd", "truncated_gumbel"}
        mirrored = having(lambda family: family.mirrored)
        assert mirrored >= {"gumbel", "gev", "frechet", "gpd3", "exponential2"}
        assert not any(word in name for name in mirrored for word in ("wei", "gam", "son", "log"))

    def test_only_the_documented_estimators_are_exempt_from_a_law(self):
        pairs = [pair for family in families().values() for pair in family.estimators.items()]
        assert {m for m, e in pairs if not e.shift_equivariant} == {"spaced", "lieblein", "iwai"}
        assert {m for m, e in pairs if not e.consistent} == {"iwai"}

    @every_family
    def test_every_name_leads_to_its_own_family(self, family):
        for name in (family.name, family.name.upper(), *family.aliases):
            assert family_named(name) is family
        assert set(family.example) >= set(family.parameters)
        assert family.suits or family.name == "kappa"
        assert set(family.suits) <= {"maxima", "minima", "peaks"}

    def test_common_aliases_work_and_a_wrong_name_lists_the_right_ones(self):
        assert family_named("LP3").name == "log_pearson3"
        assert method_named(family_named("genextreme"), "MLE") == "ml"
        assert method_named(family_named("gev"), "pwm") == "lmom"
        with pytest.raises(ValueError, match="frechet, gamma, gev"):
            family_named("cauchy")
        with pytest.raises(ValueError, match="kadoya, mom"):
            Recipe.named("frechet", "ml")


@every_law
class TestFormulas:
    def test_quantile_inverts_cdf_and_isf_inverts_sf(self, family, params):
        p = PROBABILITIES
        assert_allclose(family.cdf(family.quantile(p, **params), **params), p, rtol=1e-9)
        assert_allclose(family.sf(family.isf(p, **params), **params), p, rtol=1e-9)
        assert_allclose(family.sf(family.quantile(p, **params), **params), 1 - p, rtol=1e-9)

    def test_isf_keeps_its_digits_far_out(self, family, params):
        exceedance = np.array(1e-12)
        level = family.isf(exceedance, **params)
        # Next to an upper bound, a level's own rounding moves the probability.
        below, above = family.sf(level * (1 + np.array([-1e-14, 1e-14])), **params)
        assert above * (1 - 1e-9) <= exceedance <= below * (1 + 1e-9)

    def test_the_density_is_the_slope_of_cdf(self, family, params):
        p, step = PROBABILITIES[1:-1], 1e-6
        x, low, high = (family.quantile(p + change, **params) for change in (0, -step, step))
        assert_allclose(np.exp(family.logpdf(x, **params)), 2 * step / (high - low), rtol=1e-6)

    def test_outside_the_range(self, family, params):
        low, high = family.quantile(np.array([0.0, 1.0]), **params)
        assert_allclose(family.isf(np.array([1.0, 0.0]), **params), [low, high], 1e-14, 1e-14)
        assert low < family.quantile(np.array(0.01), **params) < high
        x = np.array([-np.inf, low - 1e9, low - 0.01, high + 0.01, high + 1e9, np.inf])
        assert_array_equal(family.cdf(x, **params), [0, 0, 0, 1, 1, 1])
        assert_array_equal(family.sf(x, **params), [1, 1, 1, 0, 0, 0])
        assert_array_equal(family.logpdf(x, **params), -np.inf)

    def test_no_number_gives_nan(self, family, params):
        ends = family.quantile(np.array([0.0, 1.0]), **params)
        x = np.sort(np.concatenate([ends, [-1e100, -1e4, 0, 1e-100, 1e4, 1e100]]))
        assert (np.diff(family.cdf(x, **params)) >= 0).all()
        assert_allclose(family.cdf(x, **params) + family.sf(x, **params), 1)
        assert not np.isnan(family.logpdf(x, **params)).any()

    def test_nan_gives_nan(self, family, params):
        failed = {name: np.array(np.nan) for name in params}
        for name in FORMULAS:
            formula = getattr(family, name)
            assert np.isnan(formula(np.array([np.nan]), **params)).all(), name
            assert np.isnan(formula(np.array([0, 0.5, 1]), **failed)).all(), name

    def test_reduced_variates_are_monotone(self, family, params):
        x = family.quantile(PROBABILITIES, **params)
        assert family.reduced_variates
        for variate in family.reduced_variates:
            steps = np.diff(variate(x, **params))
            assert (steps > 0).all() or (steps < 0).all()


@pytest.mark.parametrize(("family", "params"), [law for law in laws() if law.values[0].to_scipy])
def test_the_formulas_are_scipys(family, params):
    name, arguments = family.to_scipy(**params)
    peer = getattr(stats, name)(**arguments)
    x = peer.ppf(PROBABILITIES)
    assert_allclose(family.quantile(PROBABILITIES, **params), x, rtol=1e-10)
    assert_allclose(family.isf(PROBABILITIES, **params), peer.isf(PROBABILITIES), rtol=1e-10)
    assert_allclose(family.cdf(x, **params), peer.cdf(x), rtol=1e-9)
    assert_allclose(family.sf(x, **params), peer.sf(x), rtol=1e-9)
    assert_allclose(family.logpdf(x, **params), peer.logpdf(x), rtol=1e-9, atol=1e-9)


@every_family
def test_the_formulas_broadcast_over_mixed_shapes(family):
    rows = [law.values[1] for law in laws() if law.values[0] is family]
    columns = {name: np.array([row[name] for row in rows])[:, None] for name in rows[0]}
    for name in FORMULAS:
        formula = getattr(family, name)
        x = PROBABILITIES * (1 if name in ("quantile", "isf") else 15)
        assert_allclose(formula(x, **columns), [formula(x, **row) for row in rows], rtol=1e-12)


@every_recipe
class TestEstimators:
    @pytest.mark.parametrize("factor", [1e-6, 1e6])
    def test_a_change_of_units_changes_only_the_units(self, recipe, factor):
        values = draw(recipe.family, (8, 40))
        scaled = fit(recipe, values * factor)
        assert_same_fits(scaled, fit(recipe, values), lambda level: level / factor)

    def test_order_and_padding_change_nothing(self, recipe):
        values = draw(recipe.family, (8, 40))
        padded = np.hstack([values, np.full((8, 9), np.nan)])
        shuffled = np.random.default_rng(1).permuted(padded, axis=1)
        assert_same_fits(fit(recipe, shuffled), fit(recipe, values), rtol=1e-12)

    def test_a_batch_equals_its_samples_alone(self, recipe):
        values = draw(recipe.family, (6, 64))
        for row, n in zip(values, (64, 25, 0, 12, 25, 1), strict=True):
            row[n:] = np.nan
        batch = fit(recipe, values)
        alone = [fit(recipe, row[None]) for row in values]
        assert_array_equal(batch.status, [one.status[0] for one in alone])
        levels = np.vstack([one.return_level(PERIODS) for one in alone])
        assert_allclose(batch.return_level(PERIODS), levels, rtol=1e-9)

    def test_each_bad_sample_gets_its_status_and_spoils_no_other(self, recipe):
        good = typical(recipe.family, 40)[0]
        values = np.full((6, 40), np.nan)
        values[1, 0] = values[2] = good[20]
        values[3:] = good
        values[3, 5], values[4, 5] = np.inf, -np.inf
        before = values.copy()
        found = fit(recipe, values)
        expected = [Status.EMPTY, Status.TOO_FEW, Status.CONSTANT, Status.INVALID, Status.INVALID]
        assert_array_equal(found.status[:5], expected)
        assert found.status[5] <= Status.SUSPECT
        for value in found.params.values():
            assert_array_equal(np.isnan(value), [True] * 5 + [False])
        assert_array_equal(values, before)

    def test_the_fewest_values_are_too_few_or_suspect_or_unsolved(self, recipe):
        short = fit(recipe, draw(recipe.family, (4, recipe.minimum - 1)))
        assert_array_equal(short.status, Status.TOO_FEW)
        least = fit(recipe, draw(recipe.family, (20, recipe.minimum)))
        sound = {Status.OK} if recipe.minimum >= 5 else set()
        assert set(least.status) <= {Status.SUSPECT, Status.NO_SOLUTION} | sound

    @settings(max_examples=5)
    @given(seed=st.integers(0, 2**32), wildness=st.floats(0.01, 4))
    def test_any_sample_gives_a_usable_law_or_none(self, recipe, seed, wildness):
        values = np.exp(wildness * np.random.default_rng(seed).normal(size=(30, 12)))
        values[:10] = np.ceil(values[:10])
        values[10:20] = values.max() + 1 - values[10:20]
        found = fit(recipe, values)
        usable = found.status <= Status.SUSPECT
        levels = found.law.quantile(np.array([0.6, 0.9, 0.99]))
        assert np.isfinite(levels[usable]).all()
        assert (np.diff(levels[usable]) >= 0).all()
        assert np.isnan(levels[~usable]).all()

    def test_the_lower_tail_is_mirrored_or_read_from_below(self, recipe):
        values = draw(recipe.family, (8, 40))
        upper = fit(recipe, values)
        lower = Recipe.named(
            recipe.distribution, recipe.method, lower_tail=True, peaks=recipe.peaks
        )
        if recipe.family.mirrored or recipe.peaks:
            found = fit(lower, -values)
            assert_same_fits(found, upper, np.negative)
            assert_allclose(found.law.cdf(-values), upper.law.sf(values), rtol=1e-9)
        else:
            found = fit(lower, values)
            assert_allclose(found.return_level(PERIODS), upper.law.quantile(1 / PERIODS))
        assert_allclose(found.loglik(), upper.loglik(), rtol=1e-9)
        periods = found.return_period(found.return_level(PERIODS))[found.status == Status.OK]
        assert_allclose(periods, np.broadcast_to(PERIODS, periods.shape), rtol=1e-8)

    def test_peaks_below_a_threshold_are_fitted_as_deficits(self, recipe):
        deficits = draw(recipe.family, (8, 40))
        names = recipe.distribution, recipe.method
        below = fit(Recipe.named(*names, peaks=True, lower_tail=True), 500 - deficits, 500.0)
        above = fit(Recipe.named(*names, peaks=True), deficits)
        assert_same_fits(below, above, lambda level: 500 - level)

    def test_a_power_is_fitted_and_then_undone(self, recipe):
        squares = draw(recipe.family, (8, 40))
        plain, roots = fit(recipe, squares), np.sqrt(squares)
        found = fit(
            Recipe.named(recipe.distribution, recipe.method, peaks=recipe.peaks, power=2), roots
        )
        assert_same_fits(found, plain, np.square)
        assert_allclose(found.law.sf(roots), plain.law.sf(squares), rtol=1e-6)
        assert_allclose(found.loglik(), plain.loglik() + np.log(2 * roots).sum(axis=1), rtol=1e-7)


def recipes_where(test):
    return pytest.mark.parametrize("recipe", [r for r in recipes() if test(r.values[0])])


@recipes_where(lambda r: r.estimator.shift_equivariant and r.family.location is not Location.ABSENT)
def test_an_offset_moves_only_the_location(recipe):
    # Rounded, so that adding the offset is exact.
    values = np.ceil(draw(recipe.family, (8, 40)) * 2**20) / 2**20
    as_peaks = Recipe.named(recipe.distribution, recipe.method, peaks=True)
    moved = fit(as_peaks, values + 1e6, threshold=1e6)
    assert_same_fits(moved, fit(as_peaks, values), lambda level: level - 1e6)


@recipes_where(lambda recipe: recipe.estimator.consistent)
def test_a_large_sample_recovers_its_parameters(recipe):
    # A sample skew converges slowly, and the shape and the bound with it.
    n = 200_000 if recipe.method in ("mom", "bobee", "bobee_real") else 3000
    if (recipe.distribution, recipe.method) == ("frechet", "mom"):
        n *= 5
    found = fit(recipe, typical(recipe.family, n))
    for name, true in recipe.family.example.items():
        assert found.params[name][0] == pytest.approx(true, rel=0.04, abs=0.005), name
    expected = recipe.family.quantile(PROBABILITIES[2:], **example(recipe.family))
    assert_allclose(found.law.quantile(PROBABILITIES[2:])[0], expected, rtol=0.01)


@recipes_where(lambda recipe: recipe.family.location is not Location.FREE)
def test_a_value_below_a_fixed_bound_is_invalid(recipe):
    values = np.repeat(typical(recipe.family, 40), 2, axis=0)
    values[:, 0] = -1, 0
    negative, zero = fit(recipe, values).status
    assert negative == Status.INVALID
    assert (zero == Status.INVALID) == (recipe.family.positive or recipe.estimator.positive)
    assert zero != Status.NO_SOLUTION


@recipes_where(lambda recipe: recipe.method == "ml")
def test_no_small_change_improves_a_maximum_likelihood_fit(recipe):
    family, values = recipe.family, draw(recipe.family, (20, 50))
    found = fit(recipe, values)
    found = found.take(found.status <= Status.SUSPECT)
    assert len(found) >= 15
    for name in family.estimated:
        for change in (1 - 1e-4, 1 + 1e-4):
            params = found.law.params | {name: found.law.params[name] * change}
            nearby = family.logpdf(found.values, **params).sum(axis=1)
            assert (nearby <= found.loglik() + 1e-11).all(), name


def test_a_sample_with_no_solution_takes_the_fallback_that_was_named():
    values = np.vstack([typical(family_named("pearson3"), 30)[0], np.geomspace(1, 1000, 30)])
    alone = Fitted.of(Recipe.named("pearson3", "ml"), values)
    assert_array_equal(alone.status, [Status.OK, Status.NO_SOLUTION])
    found = Fitted.of(Recipe.named("pearson3", "ml", fallback="mom"), values)
    assert_array_equal(found.status, [Status.OK, Status.FALLBACK])
    assert_allclose(
        found.params["skew"], [alone.params["skew"][0], stats.skew(values[1], bias=False)]
    )


def test_an_observation_outside_the_fitted_range_is_suspect():
    values = np.array([[0.0, *np.linspace(10, 11, 28), 40]])
    found = Fitted.of(Recipe.named("pearson3", "mom"), values)
    assert found.law.quantile(np.zeros(1)) > 0
    assert found.status[0] == Status.SUSPECT
