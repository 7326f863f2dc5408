"""Times that a table spells out in its columns, against the same record indexed by them."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("error::evaaccess.EvaWarning")


def assert_same_blocks(table, record, **options):
    found, expected = table.eva.blocks(column="flow", **options), record.eva.blocks(**options)
    assert found.index.tolist() == expected.index.tolist()
    for name in ("value", "time", "coverage"):
        assert found[name].tolist() == expected[name].tolist()


@pytest.mark.parametrize("spelling", ["%b", "%B"])
@pytest.mark.parametrize("case", [str, str.upper, str.lower])
def test_months_by_name(daily, spelling, case):
    days = daily.index
    parts = {"year": days.year, "month": days.strftime(spelling).map(case), "day": days.day}
    assert_same_blocks(pd.DataFrame(parts | {"flow": daily.to_numpy()}), daily, year_start=10)


def test_years_of_two_digits_lie_in_the_last_century(daily):
    days = daily.index
    assert date.today().year - 100 < days.year.min()
    parts = {"year": days.year % 100, "month": days.month, "day": days.day}
    assert_same_blocks(pd.DataFrame(parts | {"flow": daily.to_numpy()}), daily)


@pytest.mark.parametrize("clock", ["{0.hour}:{0.minute:02}", "{0:%H:%M:%S}"])
def test_a_time_of_day_beside_the_date(clock):
    times = pd.date_range("2015", "2020-12-31 23:00", freq="450min")
    record = pd.Series(np.random.default_rng(0).gamma(2, 5, len(times)), times, name="flow")
    table = pd.DataFrame({"date": times.normalize(), "time": times.map(clock.format)})
    assert_same_blocks(table.assign(flow=record.to_numpy()), record)


def test_annual_peaks_go_by_their_water_years_and_not_their_dates(daily, gumbel_level):
    blocks = daily.eva.blocks(year_start=10).query("used")
    assert not blocks["time"].dt.year.is_unique
    table = pd.DataFrame({"water_year": blocks.index, "date": blocks["time"].to_numpy()})
    fit = table.assign(flow=blocks["value"].to_numpy()).eva.fit("gumbel", "ml", column="flow")
    assert (fit.n, fit.return_level(100)) == (len(blocks), gumbel_level(blocks["value"]))


def test_blank_rows_at_the_foot_of_a_sheet_are_no_loss(daily):
    table = daily.reset_index().assign(site="a", heat=lambda t: t["date"].dt.year / 100)
    footed = table.reindex(range(len(table) + 3))
    options = {"column": "flow", "by": "site", "covariates": {"loc": "heat"}}
    pd.testing.assert_frame_equal(footed.eva.fit(**options).params, table.eva.fit(**options).params)


def test_labels_that_are_no_times_leave_the_values_undated(annual, gumbel_level):
    labels = pd.MultiIndex.from_product([list("ab"), [f"run {letter}" for letter in "vwxyz"]])
    specimens = annual[:10].set_axis(labels)
    assert specimens.eva.return_level(100, "gumbel", "ml") == gumbel_level(specimens)
