import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evaaccess

DAYS = pd.date_range("2001-01-01", "2012-12-31", name="date")
FLOWS = pd.DataFrame(np.random.default_rng(0).gamma(2, 5, (len(DAYS), 2)).round(2), DAYS, [*"ab"])


@pytest.fixture
def table(shell):
    """The CSV that a command gives for flows.csv."""
    FLOWS.to_csv("flows.csv")
    return lambda line: pd.read_csv(io.StringIO(shell.ok(f"{line} --format csv").stdout))


def assert_holds(found, expected):
    numeric = expected.select_dtypes("number")
    np.testing.assert_allclose(found[numeric.columns], numeric, rtol=1e-12)


def test_blocks_are_each_years_maximum_at_its_time(table):
    found, years = table("blocks flows.csv -c a"), FLOWS["a"].groupby(DAYS.year)
    assert list(found["year"]) == list(range(2001, 2013))
    assert list(found["value"]) == list(years.max())
    assert list(found["time"]) == list(years.idxmax().astype(str))


def test_a_month_keeps_its_label_beside_the_time_of_its_extreme(table):
    first = table("blocks flows.csv --block month --tail lower").iloc[0]
    january = FLOWS.loc["2001-01", "a"]
    assert first["block"].startswith("2001-01")
    assert (first["value"], first["time"]) == (january.min(), str(january.idxmin().date()))


def test_peaks_are_listed_by_sample_from_a_wide_or_a_long_table(table):
    FLOWS.melt(var_name="site", value_name="flow", ignore_index=False).to_csv("long.csv")
    over = [[c, str(day.date()), x] for c in "ab" for day, x in FLOWS[c].items() if x > 50]
    for file in ("flows.csv", "long.csv"):
        assert table(f"peaks {file} --threshold 50").to_numpy().tolist() == over


def test_the_note_on_peaks_has_what_a_fit_of_their_list_needs(shell, table):
    note = shell.ok("peaks flows.csv -c a --threshold 35 -o peaks.csv").stderr
    assert "peaks beyond 35 in 12" in note
    line = "-p 100 --no-interval --threshold 35"
    [listed] = shell.json(f"fit peaks.csv -c value --kind peaks --years 12 {line}")
    [whole] = shell.json(f"fit flows.csv -c a {line}")
    assert listed["params"] == approx(whole["params"])


def test_thresholds_and_their_plot(table):
    found = table("thresholds flows.csv -c a --thresholds 25,30 -p 50 --separation 3 --plot t.svg")
    assert_holds(found, FLOWS["a"].eva.thresholds([25, 30], period=50, separation=3))
    assert "<svg" in Path("t.svg").read_text(encoding="utf-8")


def test_the_tests_are_pythons(table):
    assert_holds(table("homogeneity flows.csv --split 2005"), FLOWS.eva.homogeneity(2005))
    found = table("gof flows.csv -d gumbel --samples 200 --seed 3 --positions weibull")
    assert_holds(found, FLOWS.eva.fit("gumbel").gof(positions="weibull", samples=200, seed=3))


def test_the_return_period_of_a_level_is_the_period_asked_for(shell):
    [fit] = shell.json("fit winds.csv -d gumbel -p 50 --no-interval")
    level = fit["return_levels"][0]["estimate"]
    [row] = shell.json(f"return-period winds.csv -d gumbel --value {level!r} --level 0.8")
    bounds = evaaccess.read("winds.csv")["wind_mph"].eva.fit("gumbel").period_interval([level], 0.8)
    assert [row[name] for name in bounds] == approx([50, *bounds.iloc[0, 1:]])


def test_return_periods_of_many_samples_with_a_covariate(table):
    line = "flows.csv -d gumbel -m ml --covariate year --at year=2010 --value 50,60 --no-interval"
    fit = FLOWS.eva.fit("gumbel", "ml", covariates={"loc": "year"})
    expected = fit.return_period([50, 60], at={"year": 2010}).to_numpy().ravel()
    assert table(f"return-period {line}")["estimate"].to_numpy() == approx(expected)


def test_a_level_past_the_upper_bound_has_an_unbounded_period(shared):
    [row] = shared.json("return-period data/classic/portpirie.csv --value 9 --no-interval")
    assert (row["estimate"], row["unbounded"]) == (None, ["estimate"])


@pytest.mark.parametrize("command", ["blocks", "homogeneity", "gof -d gumbel", "peaks --rate 2"])
def test_the_page_has_a_table_for_each_sample_and_json_the_same_rows(shell, table, command):
    page = shell.ok(f"{command} flows.csv").stdout
    assert [line[:2] for line in page.splitlines() if line[:1].isalpha()] == ["a:", "b:"]
    assert len(shell.json(f"{command} flows.csv")) == len(table(f"{command} flows.csv"))


def test_a_command_offers_only_the_flags_that_it_can_follow(shell):
    assert shell.run("blocks winds.csv --threshold 50").exit_code == 2
    assert shell.run("peaks winds.csv --block month").exit_code == 2


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("peaks flows.csv --threshold 500", "No value passes"),
        ("peaks flows.csv", "--threshold"),
        ("blocks flows.csv -o flows.csv", "would overwrite the input"),
        ("gof flows.csv --covariate year --at year=2010", "--at is for levels"),
        ("return-period flows.csv --value high", "--values takes numbers"),
        ("return-period flows.csv --value 50 --covariate year", "--at year="),
    ],
)
def test_a_failure_is_one_message(shell, table, line, said):
    assert said in shell.error(line)
