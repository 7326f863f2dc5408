import pandas as pd
from pytest import approx

from tests.excel_addin.examples import BY_SITE, POOLED, REGION


def test_a_regional_level_is_pythons(excel):
    table = pd.DataFrame(REGION[1:], columns=REGION[0])
    expected = table.eva.return_level(50, column="gust", by="site", nearest=2, sites="x")
    options = [*BY_SITE, ["nearest", 2.0], ["sites", "x"]]
    rows = excel.EVA_RETURN_LEVEL(REGION, 50.0, None, None, options)
    assert [row[1] for row in rows[1:]] == approx(expected.tolist())


def test_the_notes_on_a_region_follow_its_table(excel):
    unlike = [REGION[0], *([site, x, gust + 100 * (x % 2)] for site, x, gust in REGION[1:])]
    rows = excel.EVA_POOLING(unlike, None, None, POOLED)
    assert rows[7][0] == "note"
    assert "heterogeneous" in rows[7][1]
