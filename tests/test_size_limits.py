"""A size that would exhaust the machine is refused before any work, with the limit."""

import numpy as np
import pytest

import evaaccess

VALUES = np.random.default_rng(0).gumbel(30, 4, 40)
TABLES = (
    "coefficients efficiency good_worksheet order_moments plotting_positions rank_statistics "
    "band_width"
)


@pytest.mark.parametrize("n", [10**9, 1e18, 10**400], ids=["1e9", "1e18", "1e400"])
@pytest.mark.parametrize("name", TABLES.split())
def test_a_table_states_its_largest_n(name, n):
    with pytest.raises(ValueError, match=r"n can be at most [\d,]+,000 "):
        getattr(evaaccess, name)(n)


@pytest.mark.parametrize(
    "call",
    [
        lambda: evaaccess.coefficients(10**6, "good", subgroup=10**5),
        lambda: evaaccess.coefficients(10**7, "BLIE"),
        lambda: evaaccess.good_worksheet(10**5, 10**4),
        lambda: evaaccess.rank_statistics(10**6, np.linspace(0.1, 0.9, 1000)),
    ],
)
def test_sizes_that_multiply_are_limited_together(call):
    with pytest.raises(ValueError, match="n can be at most"):
        call()


@pytest.mark.parametrize("method", ["calibrated", "parametric", "monte_carlo", "bootstrap"])
def test_draws_are_limited(method):
    fit = evaaccess.fit(VALUES, "gev", "lmom")
    with pytest.raises(ValueError, match="samples can be at most 10,000,000"):
        fit.interval(100, method=method, samples=10**9)
    with pytest.raises(ValueError, match=r"too much memory. Give samples=\d+ or fewer"):
        fit.interval(range(2, 100), method=method, samples=10**7)


def test_so_are_those_of_tests_plots_and_reports(tmp_path):
    fit = evaaccess.fit(VALUES, "gumbel")
    for call in (fit.gof, fit.plot, lambda **draws: fit.report(tmp_path / "a.html", **draws)):
        with pytest.raises(ValueError, match="samples can be at most"):
            call(samples=10**9)
