"""NOAA's climate indices."""

import io

from evaaccess.readers import read


def test_the_first_line_and_the_foot_are_no_values():
    text = " 1950 1951\n1950" + " 0.25" * 12 + "\n1951 -1.50" + " -9.90" * 11 + "\n -9.9\n Index\n"
    series = read(io.StringIO(text), matrix=True)["value"].dropna()
    assert series.tolist() == [0.25] * 12 + [-1.5]
    assert str(series.index[-1].date()) == "1951-01-01"
