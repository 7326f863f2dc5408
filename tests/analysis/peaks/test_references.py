"""Against R's ismev, extRemes, evd and exdex, within the limits that their records state."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

pytestmark = pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")

PERIODS = [2, 10, 50, 100, 1000]


def agrees(fit, record, signs=None):
    """The parameters and their standard errors. The records have the logarithm of a scale."""
    table = fit.param_interval(method="delta")
    for name, value in record["params"].items():
        ours = name.removeprefix("log_")
        found, low, high = table.loc[ours, ["estimate", "lower", "upper"]]
        error = (high - low) / (2 * 1.959964)
        if name in ("log_scale", "log_rate"):
            found, error = np.log(found), error / found
        sign = (signs or {}).get(ours.partition("_")[0], 1)
        assert sign * found == approx(value, abs=1e-3 * record["se"][name]), name
        assert error == approx(record["se"][name], rel=1e-3), name


def agrees_in_levels(fit, record):
    assert fit.return_level(PERIODS).tolist() == approx([*record["return_levels"].values()], 1e-5)
    for method in ("delta", "profile"):
        found = fit.interval(100, method=method)[["lower", "upper"]].iloc[0].tolist()
        assert found == approx(record[f"ci95_{method}"], rel=1e-3)


def seasonal(data, record):
    """The record with its harmonics and its threshold, as the references number the rows."""
    table = pd.read_csv(data / record["dataset"])[[record["column"]]]
    i = np.arange(1, len(table) + 1)
    w = 2 * np.pi * i / 365.25
    cold = 27 - 20 * np.cos(2 * np.pi * (i - 20) / 365.25)
    threshold = cold if record.get("negated") else 0.4 - 0.2 * np.cos(w)
    options = {"column": record["column"], "threshold": "u", "years": len(table) / 365.25}
    tail = "lower" if record.get("negated") else "upper"
    return table.assign(sin=np.sin(w), cos=np.cos(w), u=threshold), options | {"tail": tail}


@pytest.mark.parametrize("index", range(9))
def test_the_r_largest(data, expected, index):
    record = expected("r_largest")[index]
    table, options = pd.read_csv(data / record["dataset"], index_col="year"), record["options"]
    if "keep_only_two_values" in options:
        table.iloc[table.index % 10 == 0, 2:] = np.nan
    trend = "covariates" in record
    since = pd.Series(table.index - 1976, table.index, name="year")
    covariates = {"loc": since} if trend else None
    fit = table.eva.fit("gev", kind="largest", largest=options["r"], covariates=covariates)
    assert (fit.n, -fit.loglik) == approx((record["n_values"], record["nll"]), abs=1e-5)
    agrees(fit, record)
    if trend:
        found = fit.return_level(PERIODS, at={"year": 2022 - 1976})
        assert found.tolist() == approx([*record["return_levels"].values()], rel=1e-5)
    else:
        agrees_in_levels(fit, record)


def test_the_ranks_of_a_record_are_those_of_its_table(data):
    rain = pd.read_csv(data / "series/fort_collins_daily_precip.csv", index_col=0, parse_dates=True)
    table = pd.read_csv(data / "models/fort_collins_10_largest.csv", index_col="year")
    fit = rain["precip_in"].eva.fit("gev", largest=10, separation="3D")
    assert fit.params.tolist() == approx(table.eva.fit("gev", kind="largest").params.tolist())


@pytest.mark.parametrize("index", range(2))
def test_the_point_process(data, expected, index):
    """On the rain, ismev's own start stops at a wrong optimum."""
    record = expected("point_process")[index]
    values, options = pd.read_csv(data / record["dataset"])[record["column"]], record["options"]
    years = len(values) / options["values_per_year"]
    fit = values.eva.fit("gev", "point_process", threshold=options["threshold"], years=years)
    assert (fit.n, -fit.loglik) == approx((record["n_exceedances"], record["nll"]), abs=1e-5)
    agrees(fit, record)
    agrees_in_levels(fit, record)


def test_the_point_process_with_seasons_and_a_threshold_that_varies(data, expected):
    record = expected("point_process")[2]
    table, options = seasonal(data, record)
    covariates = dict.fromkeys(("loc", "scale"), ("sin", "cos"))
    fit = table.eva.fit("gev", "point_process", covariates=covariates, **options)
    assert (fit.n, -fit.loglik) == approx((record["n_exceedances"], record["nll"]), abs=1e-5)
    agrees(fit, record, signs={"loc": -1})


@pytest.mark.parametrize("index", range(3))
def test_a_pareto_scale_that_follows_covariates(data, expected, index):
    record = expected("gpd_covariates")[index]
    table, options = seasonal(data, record)
    covariates = {"scale": ["sin", "cos"] if index else "year"}
    if not index:
        table = table.assign(year=np.arange(len(table)) / 365).rename(columns={"year": "t"})
        options, covariates = options | {"threshold": 30}, {"scale": "t"}
        for part in ("params", "se"):
            record[part]["log_scale_t"] = record[part].pop("log_scale_year")
    fit = table.eva.fit("gpd", covariates=covariates, **options)
    assert (fit.n, -fit.loglik) == approx((record["n_exceedances"], record["nll"]), abs=1e-5)
    agrees(fit, record)


def test_a_trend_in_the_rate(data, expected):
    """The reference counts every calendar year as one, and we a leap year as a day longer."""
    (record,) = expected("rate_trend")
    rain = pd.read_csv(data / record["dataset"], index_col=0, parse_dates=True)[record["column"]]
    since = pd.Series(range(100), range(1900, 2000), name="year")
    fit = rain.eva.fit("gpd", threshold=0.395, separation=0, covariates={"rate": since}, years=100)
    agrees(fit, record)
    assert fit.likelihood_ratio()["statistic"] == approx(record["deviance_vs_constant"], abs=1e-3)


@pytest.mark.parametrize("index", range(5))
def test_the_extremal_index(data, expected, index):
    record = expected("extremal_index")[index]
    table = pd.read_csv(data / record["dataset"])
    table = table.query(record["select"]) if "select" in record else table
    sign, tail = (-1, "lower") if record.get("negated") else (1, "upper")
    eva = table[record["column"]].eva
    options = {"threshold": sign * record["options"]["threshold"], "tail": tail}
    assert eva.extremal_index(**options) == approx(record["intervals"], abs=1e-7)
    for run, value in record["runs"].items():
        found = eva.extremal_index(method="runs", separation=int(run), **options)
        assert found == approx(value, abs=1e-7)
    for case in [case for case in record["k_gaps"] if not case["end_gaps"]]:
        found = eva.extremal_interval(separation=case["k"], **options)
        assert found[["estimate", "se"]].tolist() == approx([case["theta"], case["se"]], abs=1e-7)
        assert found[["lower", "upper"]].tolist() == approx(case["ci95_likelihood"], abs=1e-5)
        assert eva.extremal_index(method="k_gaps", separation=case["k"], **options) == found.iloc[0]
