import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

MAXIMA = pd.Series(np.random.default_rng(3).gumbel(30, 4, 40))


@pytest.mark.parametrize("positions", ["weibull", (0.3, 0.5), "clue"])
def test_compare_and_gof_agree_on_any_positions(positions):
    row = MAXIMA.eva.compare(["gumbel", "gev"], "lmom", positions=positions).loc["gumbel lmom"]
    alone = MAXIMA.eva.fit("gumbel", "lmom").gof(positions=positions)["statistic"]
    assert [row["slsc"], row["ppcc"]] == approx([alone["slsc"], alone["ppcc"]])
    assert row["slsc"] != approx(MAXIMA.eva.compare("gumbel", "lmom")["slsc"].item())


def test_a_family_without_the_positions_has_no_slsc_and_is_not_ranked_by_it():
    row = MAXIMA.eva.compare(["gumbel", "gev"], "lmom", positions="exact").loc["gev lmom"]
    assert np.isnan(row["slsc"]) and np.isfinite(row["aic"])
    with pytest.raises(ValueError, match='gev has no "exact" positions'):
        MAXIMA.eva.compare(["gumbel", "gev"], positions="exact", rank_by="slsc")


@pytest.mark.parametrize(
    ("sample", "crosses"),
    [({}, (9, 7, 5)), ({"threshold": 28, "years": 40}, (11, 10, 7))],
    ids=["Table 4.1", "Table 4.2"],
)
def test_mike_has_a_model_for_each_cross_of_its_table(sample, crosses):
    columns = [MAXIMA.eva.compare("MIKE", m, **sample).index for m in ("mom", "lmom", "ml")]
    assert tuple(map(len, columns)) == crosses
    assert set(MAXIMA.eva.compare("mike", **sample).index) == set().union(*columns)
    assert "pearson3 bobee" in columns[0]


def test_mike_goes_with_other_models():
    table = MAXIMA.eva.compare(["mike", "gumbel", ("lognormal3", "iwai")], ["blue", "kadoya"])
    assert set(table.index) == {"gumbel blue", "frechet kadoya", "lognormal3 iwai"}
    with pytest.raises(ValueError, match="Use one of: mom, lmom, ml, bobee"):
        MAXIMA.eva.compare("mike", "blue")


def test_gof_gives_what_printed_tables_need():
    table = MAXIMA.eva.fit("gev").gof()
    statistic, root = table["statistic"], np.sqrt(40)
    assert statistic[["chi2_classes", "chi2_df"]].tolist() == [8, 4]
    assert table.at["chi2", "p_value"] == approx(stats.chi2(4).sf(statistic["chi2"]))
    assert statistic["ks_modified"] == approx(statistic["ks"] * (root + 0.12 + 0.11 / root))
    assert np.isnan(MAXIMA[:19].eva.fit("gumbel").gof().at["chi2_df", "statistic"])
