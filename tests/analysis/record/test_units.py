import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import evaaccess
from evaaccess.analysis.record import units

pint = pytest.importorskip("pint")


def labelled(number, unit):
    return xr.DataArray(number, attrs={"units": unit})


@pytest.fixture
def wind(daily):
    return daily.to_xarray().assign_attrs(units="m s-1")


@pytest.mark.parametrize("value", [labelled(216.0, "km/h"), pint.Quantity(216, "km/h")])
def test_a_value_is_put_in_the_datas_units(wind, value):
    fit = wind.eva.fit("gumbel")
    assert float(fit.return_period(value)) == approx(float(fit.return_period(60)))
    assert float(fit.risk(value, 50)) == approx(float(fit.risk(60, 50)))
    assert float(fit.period_interval(value)["upper"]) == approx(
        float(fit.period_interval(60)["upper"])
    )


def test_a_threshold_is_too(wind):
    fit = wind.eva.fit(threshold=labelled(108.0, "km/h"))
    assert float(fit.threshold) == approx(30)


def test_temperatures_have_an_offset(daily):
    fit = (daily.to_xarray() + 250).assign_attrs(units="K").eva.fit("gumbel")
    assert float(fit.sf(labelled(30.0, "degC"))) == approx(float(fit.sf(303.15)))


def test_a_table_has_units_by_column(stations):
    stations.attrs["units"] = {"north": "m3/s", "south": "m3/s"}
    fit = stations.eva.fit("gumbel")
    litres = pint.Quantity(60_000, "l/s")
    pd.testing.assert_series_equal(fit.return_period(litres), fit.return_period(60))


def test_quantities_keep_their_unit(daily):
    pytest.importorskip("pint_xarray")
    level = daily.to_xarray().pint.quantify("m/s").eva.return_level(100, "gumbel")
    assert pint.Unit(level.attrs["units"]) == pint.Unit("m/s")
    assert np.isclose(level, daily.eva.return_level(100, "gumbel"))


def test_labels_that_cannot_be_converted_are_warned_of(wind, monkeypatch):
    fit = wind.eva.fit("gumbel")
    with pytest.warns(evaaccess.EvaWarning, match="value is in mm, and the data in m s-1"):
        fit.return_period(labelled(60.0, "mm"))

    def absent():
        raise ImportError

    monkeypatch.setattr(units, "_registry", absent)
    with pytest.warns(evaaccess.EvaWarning, match="km/h.*install pint"):
        fit.return_period(labelled(216.0, "km/h"))
