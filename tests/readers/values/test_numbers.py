"""Missing marks, flags and sentinels."""

import io

import numpy as np
import pytest

from evaaccess.readers import read


def read_text(text, **options):
    return read(io.StringIO(text), **options)


def notes(frame):
    return " ".join(frame.attrs["notes"])


def test_missing_marks_flags_and_traces_are_counted():
    cells = ["", "NA", "M", "--", "-9999", "-9999", "-999.0", "9999", "T", "4.5E", "3", "#N/A"]
    frame = read_text("year,x\n" + "".join(f"{1990 + k},{c}\n" for k, c in enumerate(cells)))
    assert frame["x"].dropna().tolist() == [0, 4.5, 3]
    for said in ("2 × '-9999'", "1 × blank", "1 × 'M'", "1 × 'E'", "Traces were read as 0: 1"):
        assert said in notes(frame)


@pytest.mark.parametrize(
    ("values", "mark", "outcome"),
    [
        ([12.5, 30, 18], 9999, "missing"),
        ([8200, 12400, 7310], 9999, "missing"),
        ([8213, 12407, 7311], 9999, "doubtful"),
        ([12.5, -30, 18], -99.9, "missing"),
        ([1.5, 3, 8], 99, "missing"),
        ([1.5, 3, 8], 9.96921e36, "missing"),
        ([45.2, 31, 18], 99.9, "doubtful"),
        ([85.2, 131, 68], 99.9, "value"),
        ([1013, 987, 1002], 999, "value"),
        ([12.5, 30, 18], -9, "doubtful"),
        ([12.5, 30, 18], -100, "doubtful"),
    ],
)
def test_the_rest_of_the_column_judges_a_sentinel(values, mark, outcome):
    frame = read_text("\n".join(map(str, ["x", mark, *values])))
    assert np.isnan(frame["x"][0]) == (outcome == "missing")
    assert ("was kept as a value" in notes(frame)) == (outcome == "doubtful")
