"""A known table, written in random dialects, is read back exactly."""

import csv
import gzip
import io

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from evaaccess.readers import read

NAMES = ["Dee", "Río Ebro", "Saône (m³/s)", "gauge height"]
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y%m%d", "%d %b %Y", "%d-%b-%y", "serial"]
MARKS = ["", "NA", "n/a", "M", "-", "--", "-9999", "-999.0", "#N/A"]
ABOVE = [[], [["Daily values"], []], [["Station", "1234"], ["Exported", "2024-01-05"], []]]
BELOW = [[], [[]], [["Total", "123"]], [[], ["Source: the agency, 2020"]]]


@st.composite
def tables(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    start = pd.Timestamp(draw(st.dates(pd.Timestamp("1950").date(), pd.Timestamp("2020").date())))
    days = pd.date_range(start, periods=draw(st.integers(35, 70)))
    names = NAMES[: draw(st.integers(1, 4))]
    size = draw(st.sampled_from([1, 100, 100_000]))
    values = random.gumbel(size, size / 2, (len(days), len(names))).round(2)
    values[random.random(values.shape) < 0.1] = np.nan
    return pd.DataFrame(values, days, names)


def cells(table, date, mark, decimal=".", thousands=""):
    def number(value):
        spelled = f"{value:,.2f}".translate({ord(","): thousands, ord("."): decimal})
        return mark if np.isnan(value) else spelled

    serials = (table.index - pd.Timestamp("1899-12-30")).days
    dates = serials.astype(str) if date == "serial" else table.index.strftime(date)
    rows = [[day, *map(number, row)] for day, row in zip(dates, table.to_numpy(), strict=True)]
    return [["Date", *table.columns], *rows]


def assert_reads_as(data, table):
    frame = read(io.BytesIO(data))
    assert list(frame) == list(table)
    assert frame.index.tolist() == table.index.tolist()
    np.testing.assert_array_equal(frame, table)


@settings(max_examples=120)
@given(tables(), st.data())
def test_delimited_text(table, data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    marks = pick((".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0"))
    rows = cells(table, pick(*DATES), pick(*MARKS), *marks)
    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=pick(",", ";", "\t", "|"),
        lineterminator=pick("\n", "\r\n", "\r"),
        quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    )
    padding = pick([], [""])
    writer.writerows(pick(*ABOVE) + [row + padding for row in rows] + pick(*BELOW))
    encoded = text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"))
    assert_reads_as(pick(bytes, gzip.compress)(encoded), table)


@settings(max_examples=60)
@given(
    tables(), st.sampled_from(DATES), st.sampled_from(MARKS), st.sampled_from("<>"), st.booleans()
)
def test_fixed_widths(table, date, mark, side, titled):
    lines = ["".join(f"{cell:{side}16}" for cell in row) for row in cells(table, date, mark)]
    assert_reads_as("\n".join(["Daily values at 4 gauges", ""] * titled + lines).encode(), table)
