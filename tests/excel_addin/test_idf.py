import pandas as pd
from pytest import approx

from tests.excel_addin.examples import DAILY, STORMS

TABLE = pd.DataFrame(STORMS[1:], columns=STORMS[0]).set_index("Year")


def test_a_table_of_maxima_gives_pythons_depths(excel):
    idf = TABLE.eva.idf()
    rows = excel.EVA_IDF(STORMS, [["2h"], ["30min"]], [[10.0, 100.0]])
    assert [row[0] for row in rows[:3]] == ["duration", "2h", "30min"]
    assert rows[2][1:] == approx(idf.depth("30min", [10, 100]).tolist())
    assert excel.EVA_INTENSITY(STORMS, "2h", 10.0) == approx(idf.depth("2h", 10) / 2)
    bounds = excel.EVA_IDF(STORMS, "2h", 10.0, "interval", [["level", 0.8]])
    assert bounds[1][2:] == approx(idf.interval("2h", 10, 0.8).iloc[0].tolist())


def test_stations_get_a_row_for_each_duration(excel):
    both = [["site", *STORMS[0]], *([site, *row] for site in "ab" for row in STORMS[1:])]
    rows = excel.EVA_IDF(both, "2h", 10.0, None, [["by", "site"]])
    assert rows[2] == ["b", "2h", approx(TABLE.eva.idf().depth("2h", 10))]


def test_a_warning_is_a_note_below_a_table_and_a_refusal_of_one_figure(excel):
    assert "beyond the durations" in str(excel.EVA_IDF(STORMS, "3D", 10.0)[2:])
    assert excel.EVA_DEPTH(STORMS, "3D", 10.0).startswith("#EVA: 3D is beyond")


def test_a_window_is_an_option(excel):
    record = pd.Series(dict(DAILY), dtype=float)
    found = excel.EVA_RETURN_LEVEL(
        DAILY, 5.0, "gumbel", None, [["window", "3D"], ["aggregate", "Sum"]]
    )
    assert found == approx(record.rolling(3).sum().eva.return_level(5, "gumbel"))
