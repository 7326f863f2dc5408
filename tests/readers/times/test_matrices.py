"""A matrix gives back the series that it was written from."""

import io

import numpy as np
import pandas as pd
import pytest

from evaaccess.readers import ReadError, read

DAYS = pd.date_range("1999-01-01", "2001-12-31")
RAIN = pd.Series(np.random.default_rng(2).gamma(2, 9, len(DAYS)).round(1), DAYS)
PARTS = pd.DataFrame({"Year": DAYS.year, "Month": DAYS.month, "Day": DAYS.day, "rain": RAIN})
MONTHS = dict(
    enumerate(
        ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"],
        start=1,
    )
)
ROMAN = dict(
    enumerate(["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"], start=1)
)
MONTHS_ACROSS = PARTS.pivot_table("rain", ["Year", "Day"], "Month")
DAYS_ACROSS = PARTS.pivot_table("rain", ["Year", "Month"], "Day")
BY_MONTH = PARTS.pivot_table("rain", "Year", "Month", aggfunc="max").rename(columns=MONTHS)


def yearbook(title, foot="", **options):
    pages = (
        title.format(year)
        + page.droplevel(0).rename(columns=MONTHS).to_csv(**options)
        + foot.format(*page.max())
        for year, page in MONTHS_ACROSS.groupby("Year")
    )
    return "\n".join(pages)


def with_flags(table):
    flags = pd.DataFrame("", table.index, table.columns).add_prefix("FLOW_SYMBOL")
    flags.iloc[3, 5] = "B"
    both = pd.concat([table.add_prefix("FLOW"), flags], axis=1)
    return both[[f"{name}{day}" for day in table for name in ("FLOW", "FLOW_SYMBOL")]]


def by_first_day(table, form):
    firsts = pd.date_range("1999-01-01", periods=len(table), freq="MS").strftime(form)
    return table.set_axis(firsts.rename("Data")).add_prefix("Chuva")


def in_water_years():
    parts = PARTS.assign(Year=DAYS.year + (DAYS.month > 9))
    table = parts.pivot_table("rain", ["Year", "Day"], "Month")[[10, 11, 12, *range(1, 10)]]
    return table.rename(columns=MONTHS).rename_axis(["Water year", "Day"]).to_csv()


MATRICES = {
    "months by name": MONTHS_ACROSS.rename(columns=MONTHS).to_csv(),
    "months by number": MONTHS_ACROSS.to_csv(na_rep="-99.9"),
    "Roman months": MONTHS_ACROSS.rename(columns=ROMAN).to_csv(sep=";", decimal=","),
    "months by alphabet": MONTHS_ACROSS.rename(columns=MONTHS).sort_index(axis=1).to_csv(),
    "years as floats": MONTHS_ACROSS.rename(index=float, columns=float).to_csv(),
    "no header": MONTHS_ACROSS.to_csv(sep=" ", header=False, na_rep="-999"),
    "year in its first row only": MONTHS_ACROSS.rename(columns=MONTHS).to_string(na_rep="-"),
    "zeros for no day": MONTHS_ACROSS.rename(columns=MONTHS).to_csv(na_rep="0"),
    "water years": in_water_years(),
    "yearbook": yearbook("Daily rainfall, {}\n"),
    "yearbook with maxima": yearbook("Station 4711\nYear: {}\n", "Max" + ",{}" * 12 + "\n"),
    "days by number": DAYS_ACROSS.to_csv(),
    "a page of days for each year": "\n".join(
        f"Year {year}\n" + page.droplevel(0).rename(index=MONTHS).to_csv()
        for year, page in DAYS_ACROSS.groupby("Year")
    ),
    "years across": PARTS.pivot_table("rain", ["Month", "Day"], "Year").to_csv(),
    "days by name": DAYS_ACROSS.add_prefix("D").to_csv(sep="\t", na_rep="NA"),
    "days and a total": DAYS_ACROSS.assign(Total=DAYS_ACROSS.sum(axis=1)).to_csv(),
    "days beside named months": DAYS_ACROSS.rename(index=MONTHS, level=1).to_csv(),
    "days without a header": DAYS_ACROSS.to_csv(sep=" ", header=False, na_rep="-99.99"),
    "days after a station": pd.concat({"05BB001": DAYS_ACROSS}, names=["Station"]).to_csv(),
    "days with flags": with_flags(DAYS_ACROSS).to_csv(),
    "days after a date": by_first_day(DAYS_ACROSS, "%d/%m/%Y")[::-1].to_csv(sep=";", decimal=","),
    "days after a month": by_first_day(DAYS_ACROSS, "%Y-%m").to_csv(),
}


@pytest.mark.parametrize("name", MATRICES)
def test_a_matrix_of_days_is_one_series(name):
    frame = read(io.StringIO(MATRICES[name]))
    assert frame.shape[1] == 1
    assert frame.iloc[:, 0].dropna().to_dict() == RAIN.to_dict()


def test_stations_stay_apart():
    text = pd.concat({"A1": DAYS_ACROSS, "B2": 2 * DAYS_ACROSS}, names=["Station"]).to_csv()
    frame = read(io.StringIO(text))
    assert frame.query("Station == 'B2'")["value"].to_dict() == (2 * RAIN).to_dict()


def test_years_by_months_are_one_series_only_on_request():
    text = BY_MONTH.assign(Annual=BY_MONTH.max(axis=1)).to_csv()
    assert list(read(io.StringIO(text))) == [*MONTHS.values(), "Annual"]
    series = read(io.StringIO(text), matrix=True)["value"]
    assert series.to_dict() == RAIN.resample("MS").max().to_dict()


def test_a_matrix_can_be_read_as_it_stands():
    text = MATRICES["months by name"]
    assert list(read(io.StringIO(text), columns="Feb", time=False)) == ["Feb"]
    assert set(MONTHS.values()) <= set(read(io.StringIO(text), matrix=False))


def test_thirty_one_stations_are_no_matrix():
    assert read(io.StringIO(DAYS_ACROSS.bfill().fillna(RAIN.iloc[0]).to_csv())).shape == (36, 31)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (MONTHS_ACROSS.loc[1999].rename(columns=MONTHS).to_csv(), {}, "its year is not stated"),
        (MONTHS_ACROSS.ffill(limit=1).to_csv(), {}, "on a day that does not exist"),
        ("year,x\n1990,1\n1991,2\n", {"matrix": True}, "no matrix"),
    ],
)
def test_a_guess_that_the_cells_contradict_is_refused(text, options, message):
    with pytest.raises(ReadError, match=message):
        read(io.StringIO(text), **options)


@pytest.mark.parametrize(("name", "first"), [("{:02}:00", 0), ("H{}", 1), ("{:02}00", 1)])
def test_hours_across_are_one_series_on_request(name, first):
    hours = range(first, first + 24)
    rows = [["Date", *(name.format(hour) for hour in hours)]]
    rows += [[f"2020-01-{day}", *(f"{day}.{hour:02}" for hour in hours)] for day in (13, 14, 15)]
    series = read(io.StringIO("\n".join(map(",".join, rows))), matrix=True)["value"]
    assert list(series.index) == list(pd.date_range(f"2020-01-13 {first}:00", periods=72, freq="h"))
    assert series["2020-01-14 17:00"] == 14.17
