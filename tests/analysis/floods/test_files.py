"""From a download to a flood study: peak codes, "<12", specifications and the command line."""

import io
import json
import shlex

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from pytest import approx

import evaaccess
from evaaccess.cli.commands import app

FLOWS = pd.Series(10 ** np.random.default_rng(1).normal(3, 0.2, 30), range(1981, 2011)).round()
CODES = {1983: "4", 1985: "8", 1987: "3", 1989: "6", 1991: "2,C", 1993: "O", 1995: "1,2"}
SPECIFICATION = (
    "I ASCI C:\\floods\\PEAKS.TXT\nStation 01234567\n PCPT_Thresh 1981 2010 0 1E+20 all\n"
)


def cards(old=""):
    rows = [(year, flow, CODES.get(year, "").replace(",", ""), "") for year, flow in FLOWS.items()]
    rows = [(1950, 5000, "7", old), *rows]
    return "".join(
        f"301234567       {year}0401{flow:7.0f}{codes:12}{'':12}{since:4}\n"
        for year, flow, codes, since in rows
    )


def by_hand(kept=()):
    table = pd.DataFrame({"lower": FLOWS, "upper": FLOWS})
    table.loc[1983, "lower"], table.loc[1985, "upper"] = 0, np.inf
    return table.drop([year for year in (1987, 1989, 1991, 1993) if year not in kept])


def run(line, code=0):
    result = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)
    assert result.exit_code == code, result.stderr
    return result


def assert_same(fit, expected):
    assert fit.n == expected.n
    assert fit.interval(100).values == approx(expected.interval(100).values)


@pytest.mark.parametrize("name", ["montana", "pk04157000", "pk04161800"])
def test_each_station_of_a_specification_is_its_table_and_gives_peakfqs_levels(
    name, pack, gauges, peakfq
):
    study = evaaccess.read(pack / f"peakfq_inputs/{name}.psf")
    fit = study.eva.fit()
    stations = dict(iter(study.groupby("site_no"))) if "site_no" in study else {name[2:]: study}
    for station, table in stations.items():
        gauge = station.removesuffix(".00")
        expected = gauges[gauge]
        assert table.index.tolist() == expected.index.tolist()
        assert table[list(expected)].to_numpy(float).tolist() == expected.to_numpy(float).tolist()
        one, results = fit.sel(station) if len(stations) > 1 else fit, peakfq[gauge]["results"]
        assert one.return_level(1 / np.array(results["aep"])).values == approx(
            results["quantile"], rel=1e-4
        )


@pytest.mark.filterwarnings("ignore:Distrust")
def test_the_peak_codes_are_applied_and_told():
    peaks = evaaccess.read(io.StringIO(cards()))
    with pytest.warns(evaaccess.EvaWarning, match="left out, as they have no period.*: 1950"):
        fit = peaks.eva.fit(method="ema")
    assert_same(fit, by_hand().eva.fit(method="ema"))
    for words in ("1 left out as from a dam failure", "1 taken as less than", "regulated=True"):
        assert words in fit.notes[0]
    stated = {"method": "ema", "perception": {(1930, 1980): 4000}}
    expected = by_hand([1989, 1991]).eva.fit(historic={1950: 5000}, **stated)
    for source in (peaks, peaks["peak_va"]):
        assert_same(source.eva.fit(regulated=True, **stated), expected)


def test_a_historic_peak_that_is_the_highest_since_a_year_has_its_period():
    fit = evaaccess.read(io.StringIO(cards(old="1899"))).eva.fit(method="ema")
    history = {"historic": {1950: 5000}, "perception": {(1900, 1950): 5000}}
    assert_same(fit, by_hand().eva.fit(method="ema", **history))


def test_other_methods_warn_of_peaks_that_are_not_gauged():
    flows = evaaccess.read(io.StringIO(cards()), columns="peak_va")["peak_va"]
    with pytest.warns(evaaccess.EvaWarning, match="1 historic, 1 less than stated, 1 greater"):
        flows.eva.fit("gev", "lmom")
    with pytest.warns(evaaccess.EvaWarning, match="can no longer be told from the rest"):
        (0.0283 * flows).eva.fit("lp3", "ema")


def test_a_value_read_as_less_than_can_be_fitted_as_that():
    written = FLOWS.astype(object).mask(FLOWS < 800, "<800").rename_axis("year").rename("flow")
    table = evaaccess.read(io.StringIO(written.to_csv()))
    assert list(table) == ["flow"]
    bounds = pd.DataFrame({"lower": FLOWS.where(FLOWS >= 800), "upper": FLOWS.clip(800)})
    expected = bounds.eva.fit("gumbel", kind="censored")
    assert_same(table.eva.fit("gumbel", kind="censored"), expected)
    with pytest.warns(evaaccess.EvaWarning, match=f"{(FLOWS < 800).sum()} less than stated"):
        table.eva.fit("gumbel")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "peaks.txt").write_text(cards())
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_lines_of_a_specification_override_the_codes(folder):
    more = (
        "PCPT_Thresh 1940 1980 4000 1E+20\nPeak 1960 4500 H\nInterval 1985 900 2000\n"
        "Peak 2000 -8888\n"
        "Urb/Reg Yes\nLOType FIXED\nLoThresh 700\nGenSkew 0.2\nSkewSE 0.5\nWeightOpt INV\n' done\n"
    )
    (folder / "study.psf").write_text(SPECIFICATION + more)
    table = by_hand([1989, 1991]).drop(2000).assign(perception_lower=0, perception_upper=np.inf)
    table.loc[1985, ["lower", "upper"]] = 900, 2000
    expected = table.eva.fit(
        historic={1950: 5000, 1960: 4500},
        perception={(1940, 1980): 4000},
        low_outliers=700,
        regional_skew=0.2,
        regional_skew_mse=0.25,
        skew_weighting="inverse",
    )
    assert_same(evaaccess.read("study.psf").eva.fit(), expected)


@pytest.mark.parametrize("factor", [0.0283, 28.3])
def test_a_fixed_threshold_in_cfs_is_not_applied_to_converted_flows(folder, factor):
    (folder / "study.psf").write_text(SPECIFICATION + "LoThresh 700")
    table = evaaccess.read("study.psf")
    level = table.eva.return_level(100)
    table[["lower", "upper", "perception_lower", "perception_upper"]] *= factor
    with pytest.raises(ValueError, match=r"LoThresh is in cfs.*Give low_outliers="):
        table.eva.fit()
    assert table.eva.return_level(100, low_outliers=700 * factor) == approx(level * factor)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("SkewOpt Weighted\nGenSkew 0.1", "both GenSkew and SkewSE"),
        ("LOType FIXED", "with LoThresh"),
        ("WeightOpt ERL", "Line 4: evaaccess has only these for WeightOpt: HWN, INV"),
        ("Interval 1985 ten", "Line 4: Interval takes 3 numbers"),
        ("PCPT_Thresh 1990 1980 0 1", "years reversed"),
        ("BegYear 1E+20", "Line 4: BegYear takes 1"),
        ("Station 999", "has no station 999"),
        ("I ASCI other.txt", "Put that file beside it"),
    ],
)
def test_a_faulty_specification_gets_its_cause_and_cure(folder, line, words):
    (folder / "study.psf").write_text(SPECIFICATION + line)
    with pytest.raises(evaaccess.ReadError, match=words):
        evaaccess.read("study.psf")


def test_the_command_line_takes_a_download_with_its_history(folder):
    flags = "--perception 1930-1980=4e3 --historic 1935=4200-4800 --low-outliers none"
    flags += " --regional-skew -0.1 --regional-skew-mse 0.2 --periods 100"
    result = run(f"fit peaks.txt --method ema {flags} --format json")
    expected = by_hand().eva.fit(
        historic={1935: (4200, 4800), 1950: 5000},
        perception={(1930, 1980): 4000},
        low_outliers=False,
        regional_skew=-0.1,
        regional_skew_mse=0.2,
    )
    (found,) = json.loads(result.stdout)
    assert found["return_levels"][0]["upper"] == approx(expected.interval(100)["upper"].item())
    assert (found["study"]["historic_floods"], found["study"]["first_year"]) == (2, 1930)
    assert "1 left out as regulated (code 6)" in result.stderr
    assert "--perception FIRST-LAST=" in run("fit peaks.txt -m ema --historic 1900=6000", 1).stderr
    assert "as in 1864-1894=40000" in run("fit peaks.txt --perception 4000", 1).stderr


def test_the_command_line_takes_a_specification_a_table_and_zeros(pack, peakfq):
    def level(line):
        found = json.loads(run(f"fit {pack}/{line} --periods 100 --format json").stdout)
        return [each["return_levels"][0]["estimate"] for each in found]

    def peakfqs(*gauges):
        results = [peakfq[gauge]["results"] for gauge in gauges]
        return approx([each["quantile"][each["aep"].index(0.01)] for each in results], rel=1e-4)

    assert level("peakfq_inputs/montana.psf") == peakfqs("06177720", "06328100", "06329200")
    assert level("sites/04157000.csv --method ema") == peakfqs("04157000")
    assert "station skew" in run(f"fit {pack}/peakfq_inputs/montana.psf").stdout
    dry = run(f"fit {pack}/sites/11274500.csv -c lower -d lp3 --zero-inflated --no-interval")
    assert f"zero_probability {12 / 82:.6g}" in dry.stdout
