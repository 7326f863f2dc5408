"""One record in many clothes has one answer."""

import numpy as np
import pandas as pd
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import gumbel_r

import evaaccess  # noqa: F401

STAMPS = {"start": 0, "middle": 0.5, "end": 1 - 1e-6, "next": 1}


def plain_record(step):
    periods = pd.period_range("2001-01-01", "2016-12-31", freq=step)
    values = np.random.default_rng(0).gumbel(10 + periods.month % 5, 3)
    return pd.Series(values, periods).mask(periods.year == 2007)


def dressed(record, container, stamp, zone, absent):
    """The object, and the options that point to its values. "next" needs bounds."""
    record = record.dropna() if absent else record
    start, end = record.index.to_timestamp(), (record.index + 1).to_timestamp()
    times = (start + (end - start) * STAMPS[stamp]).floor("s").rename("time")
    if container == "periods":
        return record, {}
    if container == "intervals":
        return record.set_axis(pd.IntervalIndex.from_arrays(start, end)), {}
    if container == "parts":
        parts = {"year": start.year, "month": start.month, "day": start.day}
        return pd.DataFrame(parts | {"x": record.to_numpy()}), {"column": "x"}
    if stamp == "next":
        variables = {"x": ("time", record.to_numpy()), "b": (("time", "n"), np.c_[start, end])}
        return xr.Dataset(variables, {"time": ("time", times, {"bounds": "b"})}), {}
    series = record.set_axis(times).rename("x")
    if container == "series":
        return series.tz_localize(zone), {}
    if container == "shuffled":
        return series.tz_localize(zone).reset_index().sample(frac=1, random_state=0), {
            "column": "x"
        }
    if container == "text":
        return series.set_axis(times.astype(str)), {}
    array = series.to_xarray()
    if container == "cftime":
        return array.convert_calendar("proleptic_gregorian", use_cftime=True), {}
    return (array.chunk(max(len(array) // 7, 1)) if container == "lazy" else array), {}


@settings(max_examples=80)
@given(
    step=st.sampled_from("DM"),
    container=st.sampled_from(
        ["series", "periods", "intervals", "parts", "shuffled", "text", "array", "cftime", "lazy"]
    ),
    stamp=st.sampled_from(list(STAMPS)),
    zone=st.sampled_from([None, "UTC", "Pacific/Auckland", "America/Denver"]),
    absent=st.booleans(),
    two_steps=st.booleans(),
    months=st.sampled_from([None, (6, 7, 8), (12, 1, 2)]),
)
def test_every_dress_gives_one_level(step, container, stamp, zone, absent, two_steps, months):
    record = plain_record(step)
    season = record[record.index.month.isin(months or range(1, 13))]
    years = season.groupby(season.index.year + (season.index.month == 12) * (months == (12, 1, 2)))
    maxima = years.max()[years.count() >= 0.8 * years.count().max()]
    data, options = dressed(record, container, stamp, zone, absent)
    options |= {"months": months}
    if two_steps:
        data, options = data.eva.block_maxima(**options), {}
    level = data.eva.return_level(100, "gumbel", "ml", **options)
    level = level["x"] if isinstance(level, xr.Dataset) else level
    assert float(level) == approx(gumbel_r(*gumbel_r.fit(maxima)).isf(0.01))
