"""Wherever a number enters with a unit, it is converted, warned of or refused."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import evaaccess
from evaaccess.analysis.record import units

pint = pytest.importorskip("pint")
pytest.importorskip("pint_pandas")
pytest.importorskip("pint_xarray")
pytestmark = pytest.mark.filterwarnings("error")

DAYS = pd.date_range("1981", "2010-12-31", name="time")
RAIN = pd.DataFrame(np.random.default_rng(0).gamma(2, 8, (len(DAYS), 2)), DAYS, ["a", "b"])
MAXIMA = RAIN.groupby(DAYS.year.rename("year")).max()
LEVELS = pd.Series([50.0, 60.0], name="level")
SEASONAL = pd.Series(60 + 3 * np.sin(DAYS.day_of_year / 58), DAYS, name="limit")
SEA = pd.Series(np.linspace(0, 100, 30), MAXIMA.index, name="sea")


def unlabelled(data, unit):
    return data


def labelled(data, unit):
    """As `read` and NetCDF files do it."""
    if isinstance(data, xr.DataArray):
        return data.assign_attrs(units=unit)
    data = data.copy()
    data.attrs["units"] = dict.fromkeys(data if data.ndim > 1 else [data.name], unit)
    return data


def quantified(data, unit):
    if isinstance(data, xr.DataArray):
        return data.pint.quantify({data.name: unit}, pint.get_application_registry())
    return data.astype(f"pint[{unit}]")


def table(**columns):
    found = pd.DataFrame(columns)
    stated = {name: each.attrs.get("units") for name, each in columns.items()}
    found.attrs = {"units": {name: next(iter(u.values())) for name, u in stated.items() if u}}
    return found


def dataset(**variables):
    return xr.Dataset(variables)


def answer(call, mark, other="mm", factor=1):
    """With the data in mm, and what is `given` beside them in the `other` unit."""
    kit = SimpleNamespace(
        data=lambda x: mark(x, "mm"),
        given=lambda x: mark(x * factor, other),
        grid=lambda x: mark(x.to_xarray(), "mm"),
        given_grid=lambda x: mark(x.to_xarray() * factor, other),
    )
    found = call(kit)
    return np.ravel(found.to_dataarray() if isinstance(found, xr.Dataset) else found)


def level(fit, **at):
    return fit.return_level(100, at=at or None)


def each_of(calls):
    return pytest.mark.parametrize("call", calls.values(), ids=calls)


CONVERTED = {
    "value": lambda k: k.data(MAXIMA.a).eva.fit().return_period(k.given(LEVELS)),
    "value on a grid": lambda k: k.grid(MAXIMA.a).eva.fit().risk(k.given_grid(LEVELS), 50),
    "interval": lambda k: k.data(MAXIMA.a).eva.fit("gumbel").period_interval(k.given(LEVELS + 50)),
    "row of values": lambda k: k.data(MAXIMA).eva.fit().return_period(k.given(MAXIMA).iloc[3]),
    "row of thresholds": lambda k: level(
        k.data(RAIN).eva.fit(threshold=k.given(MAXIMA / 1.5).iloc[3])
    ),
    "thresholds": lambda k: k.data(RAIN.a).eva.thresholds(k.given(LEVELS))["n_peaks"],
    "varying": lambda k: level(k.data(RAIN).eva.fit(threshold=k.given(SEASONAL)), threshold=60),
    "varying by year": lambda k: level(
        k.data(RAIN.a).eva.fit(threshold=k.given(55 + SEA / 20)), threshold=60
    ),
    "varying column": lambda k: level(
        table(a=k.data(RAIN.a), u=k.given(SEASONAL)).eva.fit(threshold="u"), threshold=60
    ),
    "varying variable": lambda k: level(
        dataset(a=k.grid(RAIN.a), u=k.given_grid(SEASONAL)).eva.fit(threshold="u"), threshold=60
    ),
    "at a threshold": lambda k: level(
        k.data(RAIN.a).eva.fit(threshold=SEASONAL), threshold=k.given(LEVELS)
    ),
    "historic": lambda k: level(
        k.data(MAXIMA.a).eva.fit(
            "gumbel",
            historic=k.given(pd.Series({1900: 1500.0}, name="flood")),
            perception={(1880, 1980): 140},
        )
    ),
    "low outliers": lambda k: level(
        k.data(MAXIMA).eva.fit("lp3", "ema", low_outliers=k.given(MAXIMA * 0 + 62).iloc[0])
    ),
}
REFUSED = {
    "bounds": lambda k: level(
        table(lower=k.given(MAXIMA.a - 1), upper=k.data(MAXIMA.a)).eva.fit(kind="censored")
    ),
    "bounds on a grid": lambda k: level(
        dataset(lower=k.given_grid(MAXIMA.a - 1), upper=k.grid(MAXIMA.a)).eva.fit(kind="censored")
    ),
    "ranks": lambda k: level(
        table(r1=k.data(MAXIMA.a), r2=k.given(MAXIMA.a - MAXIMA.b / 9)).eva.fit(kind="largest")
    ),
    "classes": lambda k: level(
        table(a=k.data(MAXIMA.a), b=k.given(MAXIMA.b)).eva.fit().combined(independent=True)
    ),
    "variables": lambda k: level(
        dataset(a=k.grid(MAXIMA.a), b=k.given_grid(MAXIMA.b)).eva.fit().combined(independent=True)
    ),
    "durations": lambda k: (
        table(**{"1 h": k.data(MAXIMA.a), "2 h": k.given(MAXIMA.a + MAXIMA.b / 3)})
        .eva.idf(model="separate")
        .depth("1h", 100)
    ),
}
COVARIATES = {
    "at": lambda k: level(MAXIMA.a.eva.fit(covariates={"loc": k.data(SEA)}), sea=k.given(LEVELS)),
    "column": lambda k: level(
        table(a=MAXIMA.a, sea=k.data(SEA)).eva.fit(covariates={"loc": "sea"}), sea=k.given(LEVELS)
    ),
    "along": lambda k: (
        MAXIMA.a.to_xarray()
        .eva.fit(covariates={"loc": k.grid(SEA)})
        .design_level(0.1, along={"sea": k.given_grid(SEA)})
    ),
}


@pytest.mark.parametrize("mark", [labelled, quantified])
@each_of(CONVERTED | REFUSED | COVARIATES)
def test_one_unit_in_two_spellings_changes_nothing(call, mark):
    assert answer(call, mark, "millimetre") == approx(answer(call, unlabelled))


@each_of(CONVERTED)
def test_a_quantity_is_converted(call):
    assert answer(call, quantified, "cm", 0.1) == approx(answer(call, unlabelled))


@each_of(CONVERTED | COVARIATES)
def test_a_label_that_differs_is_warned_of_and_may_be_out_of_date(call):
    with pytest.warns(evaaccess.EvaWarning, match="in cm, and .* in mm. It was used as a bare"):
        found = answer(call, labelled, "cm")
    assert found == approx(answer(call, unlabelled))


@pytest.mark.parametrize("mark", [labelled, quantified])
@each_of(REFUSED)
def test_parts_of_one_answer_must_have_one_unit(call, mark):
    with pytest.raises(ValueError, match=r"are in cm and mm\. Convert them to one unit"):
        answer(call, mark, "cm", 0.1)


def test_kelvins_less_273_are_not_converted_twice():
    kelvins = labelled(MAXIMA.a.to_xarray() / 10 + 300, "K")
    with xr.set_options(keep_attrs=True):
        fit = (kelvins - 273.15).eva.fit("gumbel")
    with pytest.warns(evaaccess.EvaWarning, match="value is in degC, and the data in K"):
        found = fit.return_period(labelled(xr.DataArray(38.0), "degC"))
    assert float(found) == float(fit.return_period(38))


@pytest.mark.parametrize(
    ("label", "quantity", "number"),
    [("m s-1", (216, "km/h"), 60), ("K", (-203.15, "degC"), 70), ("cumecs", (8e4, "l/s"), 80)],
)
def test_labels_are_read_as_files_spell_them(label, quantity, number):
    fit = labelled(MAXIMA, label).eva.fit("gumbel")
    assert fit.sf(pint.Quantity(*quantity)).to_numpy() == approx(fit.sf(number).to_numpy())


def test_columns_may_differ_in_their_units():
    both = table(a=labelled(MAXIMA.a, "mm"), b=labelled(MAXIMA.b, "m/s"))
    fit = both.eva.fit("gumbel")
    each = {"a": pint.Quantity(9, "cm"), "b": pint.Quantity(324, "km/h")}
    assert fit.sf(each).to_numpy() == approx(fit.sf(90).to_numpy())
    assert fit.sf(both.max()).equals(fit.sf(MAXIMA.max()))
    with pytest.warns(evaaccess.EvaWarning, match="Give one for each sample"):
        fit.sf(each["a"])


def test_a_quantity_of_another_kind_is_warned_of():
    fit = labelled(MAXIMA.a, "mm").eva.fit("gumbel")
    with pytest.warns(evaaccess.EvaWarning, match="value is in kg, and the data in mm"):
        assert fit.sf(pint.Quantity(90, "kg")) == fit.sf(90)


def test_results_keep_the_unit_of_quantities():
    variables = dataset(**{name: quantified(MAXIMA[name].to_xarray(), "mm") for name in MAXIMA})
    assert level(variables["a"].eva.fit()).attrs["units"] == "mm"
    together = level(variables.eva.fit().combined(independent=True))
    assert together.attrs["units"] == "mm"
    assert float(together) == approx(level(MAXIMA.eva.fit().combined(independent=True)))


def test_a_saved_fit_knows_the_unit_of_its_covariate(tmp_path):
    MAXIMA.a.eva.fit(covariates={"loc": labelled(SEA, "mm")}).save(tmp_path / "fit.nc")
    with pytest.warns(evaaccess.EvaWarning, match="sea is given in m, and was fitted in mm"):
        level(evaaccess.load(tmp_path / "fit.nc"), sea=pint.Quantity(0.1, "m"))


def test_without_pint_a_spelling_is_another_unit(monkeypatch):
    def absent():
        raise ImportError

    monkeypatch.setattr(units, "_registry", absent)
    call = CONVERTED["value"]
    with pytest.warns(evaaccess.EvaWarning, match="value is in millimetre, and the data in mm"):
        assert answer(call, labelled, "millimetre") == approx(answer(call, labelled))
