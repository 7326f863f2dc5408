"""Poland's river records, whose first month is November."""

import io

from evaaccess.readers import read


def december(days):
    rows = (f'" 149180020","CHALUPKI","Odra (1)","1995","02","{d:02}",{200 + d}' for d in days)
    return read(io.StringIO("".join(f'{row},41.300,99.9,"12"\n' for row in rows)))


def test_the_second_month_of_1995_is_december_1994():
    frame = december(range(1, 32))
    assert str(frame["stage"].idxmax().date()) == "1994-12-31"
    assert frame["flow"].max() == 41.3
    assert frame["temperature"].isna().all()


def test_a_monthly_file_has_statistics_in_place_of_days():
    frame = december([1, 2, 3] * 2)
    assert frame.loc[frame["statistic"] == "maximum", "stage"].tolist() == [203, 203]
    assert set(frame.index.strftime("%Y-%m-%d")) == {"1994-12-01"}
