import pandas as pd

from excel_addin import _data_range
from excel_addin._options_range import OptionsRange


def test_a_keyword_needs_no_code_of_its_own():
    def fit(*, marks=None, spans=None, flag=False):
        return marks, spans, flag

    rows = [["marks.1921", 8.0], ["marks.1921", 9.0], ["spans.1864-1894", 4.0], ["Flag", "true"]]
    assert OptionsRange(rows).call(fit) == ({1921: [8, 9]}, {(1864, 1894): 4}, True)


def test_a_wide_table_is_numbers_beside_its_times_and_labels():
    rows = [["Year", "site", 1.0, "2h"], [2001.0, "a", 5.0, "7,5"], [2002.0, "b", None, 9.0]]
    table = _data_range.wide_table(rows, OptionsRange([["by", "site"], ["region", True]]))
    expected = {"Year": [2001.0, 2002.0], "site": ["a", "b"], 1: [5, None], "2h": [7.5, 9]}
    pd.testing.assert_frame_equal(table, pd.DataFrame(expected))


def test_elapsed_times_are_read_and_shown_in_the_unit_given():
    options = OptionsRange([["time_unit", "min"]])
    series = _data_range.record([[0.0, 3.0], [1.5, 4.0]], options)
    assert list(series.index) == [pd.Timedelta(0), pd.Timedelta("90s")]
    assert list(_data_range.in_time_unit(series.to_frame(), options).index) == [0, 1.5]
