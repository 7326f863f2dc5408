"""The names of durations and of rates, where a misreading would scale every depth."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

from evaaccess import EvaWarning
from evaaccess.analysis.idf.durations import named_hours

TIMES = pd.date_range("2001", "2008-12-31 21:00", freq="3h")
RAIN = pd.Series(np.random.default_rng(0).exponential(1, len(TIMES)), TIMES)


def maxima(data, **options):
    return data.eva.idf(["3h", "6h"], model="eccc", **options).maxima.to_numpy()


@pytest.mark.parametrize("name", ["1/2 h", "1 1/2 h", ".5h", "rain_0_5h", "1-2h", "1,440 min"])
def test_a_part_of_a_number_is_no_duration(name):
    assert named_hours(name) is None


def test_whole_numbers_still_are():
    names = ["0.5h", "0,5 h", "0,500 h", "max.30min", "P_2020_30min", "12.0 h"]
    assert [named_hours(name) for name in names] == [0.5] * 5 + [12]


@pytest.mark.parametrize(
    ("unit", "hours"),
    [
        ("MM/HR", 1),
        ("mm h⁻¹", 1),
        ("mm/6h", 6),
        ("mm/30 min", 0.5),
        ("kg m-2 d-1", 24),
        ("l/m2", 3),
    ],
)
def test_a_rate_is_known_by_its_unit(unit, hours):
    rate = RAIN * hours / 3
    rate.attrs["units"] = unit
    assert maxima(rate) == approx(maxima(RAIN))


@pytest.mark.parametrize("name", ["rain (mm/h)", "rain_mm_per_hour"])
def test_or_by_its_name(name):
    rate = (RAIN / 3).rename(name)
    assert maxima(rate) == approx(maxima(RAIN))
    assert maxima(rate.to_frame()) == approx(maxima(RAIN))
    assert maxima(rate.to_frame().assign(site="a"), by="site") == approx(maxima(RAIN))


def test_a_window_on_annual_maxima_asks_for_their_record():
    with pytest.raises(ValueError, match="Give that record"):
        RAIN.resample("YS").max().eva.fit(window="6h", aggregate="sum")


def test_a_table_of_which_some_columns_are_intensities_is_refused():
    hour = pd.Series(np.random.default_rng(0).gumbel(20, 5, 20), range(2001, 2021))
    table = pd.DataFrame({"30min": 0.8 * hour / 0.5, "1h": hour, "6h": 2 * hour, "24h": 3 * hour})
    with pytest.raises(ValueError, match="1h has less rain than 30min"):
        table.eva.idf()


def test_a_sum_of_rates_says_how_to_make_it_a_depth():
    rate = RAIN.rename_axis("time").to_xarray().assign_attrs(units="mm/h")
    notes = rate.eva.fit("gumbel", window="6h", aggregate="sum").notes
    assert "For mm in a window, multiply a sum by 3." in " ".join(notes)


def test_blank_steps_are_not_absent_rows():
    with pytest.warns(EvaWarning, match="fillna"):
        RAIN.where(RAIN > 1).eva.block_maxima(absent="zero")


@pytest.mark.parametrize(("unit", "per_hour"), [("minutes", 60), ("h", 1), ("days", 1 / 24)])
def test_durations_as_numbers_with_a_unit_in_a_file_of_one_variable(storms, unit, per_hour):
    durations = ("duration", np.array([1 / 6, 1, 6, 24]) * per_hour, {"units": unit})
    coords = {"year": storms.index, "duration": durations}
    file = xr.Dataset({"rain": (("year", "duration"), storms.to_numpy()), "height": 12.0}, coords)
    assert float(file.eva.idf().depth("2h", 50)) == approx(storms.eva.idf().depth("2h", 50))
