import pandas as pd
import pytest
from numpy.testing import assert_allclose


def test_the_curve_is_the_predictive_level(drawn, winds):
    fit = winds.eva.fit("gumbel")
    period, level = drawn(fit.plot, "return_level", predictive=True).xy("predictive")
    assert_allclose(level, fit.return_level(period, predictive=True))
    assert not drawn(fit.plot, "return_level").all("predictive")
    with pytest.raises(ValueError, match="predictive= is for the plots of levels"):
        fit.plot("qq", predictive=True)


def test_it_follows_a_covariate(drawn, winds):
    fit = winds.eva.fit("gumbel", "bayes", covariates={"loc": "year"})
    year, level = drawn(fit.plot, "covariate", predictive=True).xy("predictive")
    assert_allclose(level, fit.return_level(100, at={"year": year}, predictive=True))


def test_each_sample_has_its_mark(drawn, winds):
    fit = pd.DataFrame({"a": winds, "b": winds + 5}).eva.fit("gumbel")
    level, _ = drawn(fit.plot, "levels", predictive=True).xy("predictive")
    assert_allclose(level, fit.return_level(100, predictive=True))
