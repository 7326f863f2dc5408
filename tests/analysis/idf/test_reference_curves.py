"""Against R's IDF, chandwich and lmom, pandas' rolling sums, and Montreal's published tables."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evaaccess

PERIODS = [2, 10, 50, 100, 1000]


@pytest.fixture(scope="module")
def expected(data):
    records = json.loads((data / "expected_idf.json").read_text("utf-8"))
    return lambda kind: [record for record in records if record["kind"] == kind]


@pytest.fixture(scope="module")
def goerlitz(data):
    """The wet steps, the outages as NaN, and a row for the record's end."""
    wet = pd.read_csv(data / "idf/goerlitz_5min_wet.csv.gz", index_col=0, parse_dates=True)
    gaps = pd.read_csv(data / "idf/goerlitz_5min_gaps.csv").to_numpy()
    blanks = [pd.Series(np.nan, pd.date_range(*ends, freq="5min")) for ends in gaps]
    end = pd.Series(0.0, pd.to_datetime(["2020-12-31 23:55"]))
    return pd.concat([wet["rain_mm"], *blanks, end]).sort_index()


def by_duration(table):
    return np.array([list(row.values()) for row in table.values()])


def test_the_maxima_of_a_loggers_wet_steps(data, expected, goerlitz):
    table = pd.read_csv(data / "idf/goerlitz_annual_max.csv", index_col="year")
    idf = goerlitz.eva.idf(list(table), absent="zero", min_coverage=0)
    np.testing.assert_allclose(idf.maxima, table, atol=1e-6)
    assert idf.params.to_dict() == approx(table.eva.idf().params.to_dict())
    blocks = goerlitz.eva.blocks(absent="zero")
    [record] = expected("window_maxima")
    assert blocks["coverage"].tolist() == approx(list(record["coverage"].values()), abs=1e-6)
    day = goerlitz.eva.block_maxima(absent="zero", window="24h", aggregate="sum", min_coverage=0)
    assert day.tolist() == approx(table["min1440"].tolist(), abs=1e-6)
    with pytest.raises(ValueError, match='say absent="zero"'):
        goerlitz.eva.idf()


def test_the_duration_dependent_gev(data, expected):
    for record in expected("duration_gev"):
        theta = None if record["options"]["theta"] == "fitted" else 0
        idf = evaaccess.read(data / record["dataset"]).eva.idf(theta=theta)
        found = idf.param_interval(method="sandwich")
        assert (idf.n, idf.status) == (record["n_years"], "ok")
        assert idf.loglik == approx(-record["nll"], abs=1e-5)
        for name, value in record["params"].items():
            assert idf.params[name] == approx(value, abs=1e-3 * record["se_independent"][name])
            assert found["se"][name] == approx(record["se_by_year"][name], rel=1e-3)
        intensities = by_duration(record["intensity_mm_h"])
        np.testing.assert_allclose(idf.intensity(period=PERIODS), intensities, rtol=1e-6)


def test_a_fit_for_each_duration_warns_just_where_curves_cross(data, expected):
    for record in expected("gev_per_duration"):
        idf = evaaccess.read(data / record["dataset"]).eva.idf(None, "gev", "lmom")
        for period, depths in zip(PERIODS, by_duration(record["depth_mm"]).T, strict=True):
            with warnings.catch_warnings(record=True, action="always") as caught:
                np.testing.assert_allclose(idf.depth(period=period), depths, rtol=1e-5)
            crossed = any("curves cross" in str(each.message) for each in caught)
            assert crossed == (period in record["depth_falls_with_duration_at"])


def test_montreals_tables_from_its_report(data, expected):
    [record] = expected("eccc_idf")
    idf, periods = evaaccess.read(data / record["report"]).eva.idf(model="eccc"), record["periods"]
    rates = idf.interval(period=periods, intensity=True)
    found = {
        "depth_mm": idf.depth(period=periods),
        "intensity_mm_h": idf.intensity(period=periods),
        "half_width_95_mm_h": (rates["upper"] - rates["estimate"]).to_numpy().reshape(9, -1),
        **idf.power_law(periods),
    }
    for name, published in record["published"].items():
        np.testing.assert_allclose(found[name], record["computed"][name], rtol=1e-6)
        # Euler's constant as 0.5772 would add 0.0004 to 199.9496, which the report gives as 200.0.
        np.testing.assert_allclose(found[name], published, 3e-6, 5e-4 if name == "B" else 0.05)
    line = record["computed"]["A"][0] * 0.75 ** record["computed"]["B"][0]
    assert idf.intensity("45min", 2, power_law=True) == approx(line)


def test_the_clock_correction_takes_fixed_intervals_toward_sliding_ones(data):
    sliding, fixed = (
        pd.read_csv(data / f"idf/goerlitz_annual_max{end}.csv", index_col="year")
        for end in ("", "_fixed_windows")
    )
    table = fixed[["min60"]].assign(min1440=sliding["min1440"])
    found = table.eva.idf(clock_correction="1h").maxima
    assert found["1h"].tolist() == approx((8 / 7 * table["min60"]).tolist())
    assert found["1h"].mean() == approx(sliding["min60"].mean(), rel=0.02)
