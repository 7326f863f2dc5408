"""NOAA's hourly records, whose cells hold several fields."""

import io

from evaaccess.readers import read


def test_fields_are_unpacked_and_erroneous_values_are_missing():
    frame = read(
        io.StringIO(
            '"STATION","DATE","WND","TMP"\n'
            '"72503014732","2000-01-01T00:51:00","270,1,N,0051,1","-0012,1"\n'
            '"72503014732","2000-01-01T01:51:00","999,9,9,9999,9","+0099,2"\n'
            '"72503014732","2000-01-01T02:51:00","270,1,N,0900,3","+9999,9"\n'
        )
    )
    assert frame["wind speed"].dropna().tolist() == [5.1]
    assert frame["temperature"].dropna().tolist() == [-1.2, 9.9]
