"""The UK National River Flow Archive's peaks and water years."""

import io
import math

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
    assert flow.attrs["peaks"] == {
        "threshold": 40.465,
        "years": (365 + 366 + 365) / 365.25,
        "count": 2,
        "range": [47.055, 71.852],
    }


@pytest.fixture
def listed(data):
    return read(data / "agency" / "nrfa_201002.PT")["flow"]


def test_the_threshold_and_the_record_reach_the_fit(listed):
    years = 14_923 / 365.25  # From 19 November 1971 to 26 September 2012
    expected = 40.465 + (listed.mean() - 40.465) * math.log(100 * 208 / years)
    assert listed.eva.fit("exponential", "ml").return_level(100) == pytest.approx(expected, 1e-4)


def test_some_of_the_peaks_do_not_stand_for_all_the_years(listed):
    with pytest.raises(ValueError, match="Give years="):
        listed["1990":].eva.fit()


@pytest.mark.parametrize("factor", [35.3, 0.001])
def test_the_threshold_does_not_follow_peaks_into_another_unit(listed, factor):
    with pytest.raises(ValueError, match="threshold"):
        (factor * listed).eva.fit()
    level = (factor * listed).eva.fit(threshold=factor * 40.465).return_level(50)
    assert level == pytest.approx(factor * listed.eva.fit().return_level(50))


def test_a_threshold_below_that_of_the_file_is_refused(listed):
    with pytest.raises(ValueError, match=r"only the peaks over 40\.465"):
        listed.eva.fit(threshold=20)


def test_the_threshold_is_not_one_of_stage():
    assert "peaks" not in read(io.StringIO(PEAKS), columns="stage").attrs


def test_peaks_without_their_threshold_are_refused():
    with pytest.raises(ReadError, match="lacks the threshold"):
        read(io.StringIO(PEAKS.replace("Threshold,   40.465\n", "")))


def test_a_maximum_at_midnight_has_no_known_time_and_stays_on_its_day():
    text = "[AM Values]\n1990-03-01 00:00:00Z,5.5,1\n1990-10-01 00:00:00Z,6.5,2\n[END]\n"
    assert read(io.StringIO(text))["flow"].to_dict() == {1990: 5.5, 1991: 6.5}
