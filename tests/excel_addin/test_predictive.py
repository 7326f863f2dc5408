import numpy as np
import pandas as pd
from pytest import approx
from scipy import stats

WINDS = pd.Series(stats.gumbel_r(30, 4).rvs(25, random_state=0), range(1991, 2016))
DATA = [["year", "wind"], *([float(year), wind] for year, wind in WINDS.items())]


def test_a_prior_and_the_predictive_level(excel):
    options = [["predictive", True], ["prior.shape", "norm(0.1, 0.2)"]]
    expected = WINDS.eva.return_level(100, prior={"shape": stats.norm(0.1, 0.2)}, predictive=True)
    assert np.ravel(excel.EVA_RETURN_LEVEL(DATA, 100, "gev", "bayes", options)) == approx(expected)
    assert "cannot follow" in excel.EVA_CDF(DATA, 40, "gev", "bayes", options)


def test_a_repeated_name_makes_a_path(excel):
    years = range(2030, 2035)
    options = [["covariates.loc", "year"], *(["along.year", year] for year in years)]
    fit = WINDS.eva.fit("gumbel", covariates={"loc": "year"})
    found = excel.EVA_DESIGN_LEVEL(DATA, 0.1, 5, "gumbel", None, options)
    assert np.ravel(found) == approx(fit.design_level(0.1, along={"year": years}))
