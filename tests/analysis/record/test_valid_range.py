"""A file's valid range masks what the file holds, and not the same values in other units."""

from warnings import catch_warnings

import numpy as np
import pytest
import xarray as xr

from evaaccess import EvaWarning

pytestmark = pytest.mark.filterwarnings("error::evaaccess.EvaWarning")

PACKED = {"dtype": "int16", "scale_factor": 0.01, "_FillValue": -32768}


@pytest.fixture
def opened(tmp_path):
    def through_a_file(record, limits, chunks=None, **encoding):
        array = record.to_xarray().assign_attrs(valid_range=np.array(limits, float))
        array.to_netcdf(tmp_path / "file.nc", encoding={record.name: encoding})
        return xr.open_dataarray(tmp_path / "file.nc", chunks=chunks)

    return through_a_file


def by_arithmetic(array, factor, shift):
    with xr.set_options(keep_attrs=True):
        return array * factor + shift


def in_place(array, factor, shift):
    array *= factor
    array += shift
    return array


def by_its_data(array, factor, shift):
    return array.copy(data=array.data * factor + shift)


def fitted(array):
    return array.eva.fit("gumbel", "ml").compute()


every_way = pytest.mark.parametrize("convert", [by_arithmetic, in_place, by_its_data])
lazy_or_not = pytest.mark.parametrize("chunks", [None, 4000])


@every_way
@lazy_or_not
@pytest.mark.parametrize("encoding", [{}, PACKED | {"add_offset": 280.0}])
def test_kelvins_made_degrees_are_all_used(daily, gumbel_level, opened, convert, chunks, encoding):
    degrees = convert(opened(daily.round(2) + 273, (180, 350), chunks, **encoding), 1, -273)
    fit = fitted(degrees)
    assert float(fit.return_level(100)) == gumbel_level(daily.round(2).resample("YS").max())
    assert fit.status == 0


@every_way
@lazy_or_not
@pytest.mark.parametrize(
    ("factor", "limit", "wet"),
    [(1.944, 40, 1), (86_400, 1, 0.3), (86_400, 0.01, 0.3)],
    ids=["only the worst storms", "most rain", "all rain"],
)
def test_a_range_in_the_old_units_cuts_nothing_off_and_is_flagged(
    daily, gumbel_level, opened, convert, chunks, factor, limit, wet
):
    record = daily.round(1) * (np.random.default_rng(0).random(len(daily)) < wet)
    assert record.max() / factor < limit < record.max()
    with catch_warnings(record=True, action="always", category=EvaWarning) as said:
        fit = fitted(convert(opened(record / factor, (0, limit), chunks), factor, 0))
    assert chunks or "the range may be in other units" in str(said[0].message)
    assert float(fit.return_level(100)) == gumbel_level(record.resample("YS").max())
    assert fit.status == 1


def test_one_value_just_outside_is_missing_and_is_warned_of_if_it_may_be_converted(daily, opened):
    limit = daily.nlargest(2).mean()
    expected = daily.mask(daily > limit).eva.return_level(100, "gumbel", "ml")
    array = opened(daily, (0, limit))
    assert float(fitted(array).return_level(100)) == pytest.approx(expected)
    with pytest.warns(EvaWarning, match=f"{daily.max():g} lies close .* delete the valid_ attrs"):
        assert float(fitted(array.load()).return_level(100)) == pytest.approx(expected)


@pytest.mark.parametrize("way", ["open", "load", "lazy", "persist"])
@pytest.mark.parametrize("faults", [[130, 141], [76] * 9, [-1e-9, -3e-9], [-888] * 4000])
def test_a_files_own_faults_are_left_out_however_it_is_held(
    daily, gumbel_level, opened, way, faults
):
    clean = daily.mask(np.arange(len(daily)) < len(faults))
    record = clean.copy()
    record.iloc[: len(faults)] = faults
    array = opened(record, (0, 75), 1000 if way in ("lazy", "persist") else None)
    fit = fitted(getattr(array, way, lambda: array)())
    assert float(fit.return_level(100)) == gumbel_level(
        clean.resample("YS").max()[clean.resample("YS").count() > 330]
    )
    assert fit.status == 0
