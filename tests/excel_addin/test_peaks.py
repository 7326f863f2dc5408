"""Classes, ranks and thresholds that vary, from a sheet's columns."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

pytestmark = pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")

DAYS = pd.date_range("2001", "2010-12-31", name="date")
RANDOM = np.random.default_rng(0)
TABLE = pd.DataFrame(
    {
        "hs": RANDOM.gumbel(2, 0.5, len(DAYS)),
        "kind": RANDOM.choice(["sea", "swell"], len(DAYS)),
        "limit": 3.5 + 0.2 * np.cos(DAYS.month / 2),
    },
    DAYS,
)
CELLS = [["date", *TABLE], *([day.to_pydatetime(), *row] for day, *row in TABLE.itertuples())]
COLD, WARM = [10, 11, 12, 1, 2, 3], [4, 5, 6, 7, 8, 9]


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        ([["threshold", 3.5], ["classes", "kind"]], {"threshold": 3.5, "classes": "kind"}),
        ([["threshold", "limit"]], {"threshold": "limit"}),
        (
            [["rate", 9.0], ["classes.cold", "10,11,12,1,2,3"], ["classes.warm", "4,5,6,7,8,9"]],
            {"rate": 9, "classes": {"cold": COLD, "warm": WARM}},
        ),
    ],
)
def test_the_option_combined_answers_for_the_combination(excel, cells, options):
    given = [["column", "hs"], ["time", "date"], ["combined", True], *cells]
    expected = TABLE.eva.fit(column="hs", **options).combined().return_level(100)
    assert excel.EVA_RETURN_LEVEL(CELLS, 100.0, None, None, given) == approx(expected)


def test_a_covariate_is_held_while_the_seasons_are_combined(excel):
    given = [["threshold", 3.5], ["covariates.rate", "season"], ["covariates.rate", "year"]]
    given += [["at.year", 2010.0], ["combined", True]]
    fit = TABLE["hs"].eva.fit(threshold=3.5, covariates={"rate": ["season", "year"]})
    found = excel.EVA_RETURN_LEVEL([row[:2] for row in CELLS], 100.0, None, None, given)
    assert found == approx(fit.combined(at={"year": 2010}).return_level(100))


def test_shares_have_a_row_a_class(excel):
    given = [["column", "hs"], ["threshold", 3.5], ["classes", "kind"]]
    _, *rows = excel.EVA_SHARES(CELLS, 100.0, None, None, given)
    expected = TABLE.eva.fit(column="hs", threshold=3.5, classes="kind").combined().shares(100)
    assert dict(rows) == approx(expected.to_dict())


def test_a_table_of_ranks(excel):
    ranks = pd.DataFrame(-np.sort(-RANDOM.gumbel(size=(20, 50)))[:, :3], range(1991, 2011))
    cells = [["year", "r1", "r2", "r3"], *map(list, ranks.itertuples())]
    found = excel.EVA_RETURN_LEVEL(cells, 100.0, None, None, [["kind", "largest"]])
    assert found == approx(ranks.eva.fit(kind="largest").return_level(100))


def test_a_fit_of_many_samples_shows_its_notes(excel):
    sites = [["site", "flow"], *map(list, zip("abc" * 30, TABLE["hs"], strict=False))]
    rows = excel.EVA_FIT(sites, None, None, [["column", "flow"], ["by", "site"], ["region", True]])
    assert any(row[0] == "note" and "undated" in row[1] for row in rows)
    assert len(set(map(len, rows))) == 1
