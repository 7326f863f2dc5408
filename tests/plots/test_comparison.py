import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

NAMES = ["gumbel", "gev", "lognormal"]
PROBABILITY = {
    "gumbel": stats.gumbel_r.cdf,
    "lognormal": stats.norm.cdf,
    "semilog": stats.expon.cdf,
    "weibull": stats.gumbel_l.cdf,
}


def best_first(winds):
    return [winds.eva.fit(n, "lmom") for n in winds.eva.compare(NAMES, "lmom")["distribution"]]


@pytest.mark.parametrize("paper", PROBABILITY)
def test_each_model_is_its_quantile_function_on_a_paper(winds, drawn, paper):
    plot = drawn(winds.eva.plot_comparison, NAMES, "lmom", on=paper, orientation="classic")
    for line, fit in zip(plot.all("fit"), best_first(winds), strict=True):
        variate, value = line.get_data()
        assert_allclose(fit.cdf(value), PROBABILITY[paper](variate))
    assert_allclose(plot.xy("observations")[1], np.sort(winds))


def test_each_model_is_its_density_over_one_histogram(winds, drawn):
    plot = drawn(winds.eva.plot_comparison, NAMES, "lmom", on="density")
    for line, fit in zip(plot.all("fit"), best_first(winds), strict=True):
        assert_allclose(line.get_ydata(), fit.pdf(line.get_xdata()))
    area = sum(bar.get_width() * bar.get_height() for bar in plot.all("histogram"))
    assert area == pytest.approx(1)


def test_mikes_families_each_have_a_colour(winds, drawn):
    lines = drawn(winds.eva.plot_comparison, "mike", on="gumbel").all("fit")
    assert len({line.get_color() for line in lines}) == len(lines) >= 9


def test_an_unknown_plot_is_refused(winds):
    with pytest.raises(ValueError, match="Use one of: return_level, gumbel"):
        winds.eva.plot_comparison("gumbel", on="qq")
