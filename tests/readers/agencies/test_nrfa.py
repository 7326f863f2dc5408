"""The UK National River Flow Archive's peaks and water years."""

import io

import pytest

from evaaccess.readers import ReadError, read

PEAKS = """[POT Details]
Record Period,01 Jan 1990,31 Dec 1993
Threshold,   40.465
[End]
[POT Gaps]
01 Jan 1991,31 Mar 1991
[END]
[POT Rejected]
01 Mar 1991,31 Dec 1991
[END]
[POT Values]
20 Nov 1990,   71.852,    2.460
01 Jun 1991,  140.633,    3.750
08 Aug 1992,   47.055,    1.910
[END]
"""


def test_gaps_and_rejected_periods_shorten_the_record_once():
    flow = read(io.StringIO(PEAKS))["flow"]
    assert flow.tolist() == [71.852, 47.055]
    years = (365 + 366 + 365) / 365.25
    assert flow.attrs["peaks"] == {"threshold": 40.465, "years": years, "count": 2}


def test_the_threshold_is_not_one_of_stage():
    assert "peaks" not in read(io.StringIO(PEAKS), columns="stage").attrs


def test_peaks_without_their_threshold_are_refused():
    with pytest.raises(ReadError, match="lacks the threshold"):
        read(io.StringIO(PEAKS.replace("Threshold,   40.465\n", "")))


def test_a_maximum_at_midnight_has_no_known_time_and_stays_on_its_day():
    text = "[AM Values]\n1990-03-01 00:00:00Z,5.5,1\n1990-10-01 00:00:00Z,6.5,2\n[END]\n"
    assert read(io.StringIO(text))["flow"].to_dict() == {1990: 5.5, 1991: 6.5}
