"""Flags that condemn a value, and marks for one column."""

import io

import pytest

from evaaccess.readers import ReadError, read


def present(text, column="x", **options):
    return read(io.StringIO(text), **options)[column].dropna().tolist()


FLAGGED = "year,x,x_flag,y,y_flag\n1990,1.5,A,5.5,B\n1991,2.5,B,6.5,A\n1992,3.5,A:e,7.5,A\n"


def test_missing_can_name_a_flag_on_the_number():
    text = "year,x\n1990,1.5\n1991,32.5M\n1992,3.5E\n1993,4.5 (M)\n"
    assert present(text) == [1.5, 32.5, 3.5, 4.5]
    assert present(text, missing="M") == [1.5, 3.5]


def test_a_column_of_flags_speaks_of_its_own_values():
    assert present(FLAGGED, missing="B") == [1.5, 3.5]
    assert present(FLAGGED, "y", missing="B") == [6.5, 7.5]
    assert present(FLAGGED, missing="e") == [1.5, 2.5]
    assert present(FLAGGED, "y", missing={"x_flag": "B"}) == [5.5, 6.5, 7.5]
    assert present(FLAGGED, missing="B", columns="x") == [1.5, 3.5]


def test_a_number_is_a_flag_only_if_given_for_the_flags():
    text = "year,x,quality\n1990,1,2\n1991,2,1\n1992,3,0\n"
    assert present(text, missing=1) == [2, 3]
    assert present(text, missing={"quality": 1}) == [1, 3]


def test_a_mark_for_one_column_spares_the_others():
    text = "year,x,y\n1990,17,17\n1991,2,3\n1992,-1,-1\n"
    assert present(text, missing={"X": 17, None: -1}) == [2]
    assert present(text, "y", missing={"X": 17, None: -1}) == [17, 3]
    with pytest.raises(ReadError, match="no column 'z'"):
        present(text, missing={"z": 17})


@pytest.mark.parametrize(
    "legend",
    [
        "Q_x : quality code (0='valid'; 1='suspect'; 9='missing')",
        "# Quality flags\n# 0 - good\n# 1 - doubtful value\n# 9 - spike or wrong value",
    ],
)
def test_a_legend_says_which_flags_condemn(legend):
    frame = read(io.StringIO(f"{legend}\n\nyear,x,Q_x\n1990,1.5,0\n1991,2.5,1\n1992,3.5,9\n"))
    assert frame["x"].dropna().tolist() == [1.5, 2.5]
    assert "pass missing={'Q_x': '1'}" in " ".join(frame.attrs["notes"])


def test_a_flag_may_condemn_in_plain_words():
    assert present("year,x,status\n1990,1.5,Good\n1991,0,Missing\n1992,3.5,Invalid\n") == [1.5]


@pytest.mark.parametrize("word", ["Lücke", "lacune", "Sin dato", "mancante", "saknas", "Nulo"])
def test_words_for_a_gap(word):
    assert present(f"year;x\n1990;1,5\n1991;{word}\n1992;3,5\n1993;{word}\n") == [1.5, 3.5]


def test_a_column_of_one_sentinel_is_empty():
    text = "year,x,gust\n1990,99,99.0\n1991,120,99.0\n1992,87,99.0\n"
    assert (present(text), present(text, "gust")) == ([99, 120, 87], [])
