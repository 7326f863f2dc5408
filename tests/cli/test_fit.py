import csv
import inspect
import io
import json
import subprocess
import sys
from pathlib import Path

import click
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evaaccess
from evaaccess.cli.commands import app

QUICK = "--no-interval --periods 100"
LIEBLEIN = "x\n5.41\n3.70\n3.97\n4.39\n4.66\n3.62\n3.82\n3.62\n"


def level(record):
    return record["return_levels"][-1]


def test_liebleins_first_example_from_standard_input(shell):
    (record,) = shell.json("fit - --distribution gumbel --method blue --periods 10,100", LIEBLEIN)
    assert record["params"] == approx({"loc": 3.8724, "scale": 0.4171}, abs=5e-5)
    expected = {"name": "x", "distribution": "gumbel", "method": "blue", "n": 8, "status": "ok"}
    assert expected.items() <= record.items()
    assert [each["period"] for each in record["return_levels"]] == [10, 100]
    assert level(record)["estimate"] == approx(3.8724 + 4.60015 * 0.4171, abs=5e-4)
    assert level(record)["lower"] < level(record)["estimate"] < level(record)["upper"]


def test_port_pirie_matches_the_reference(shared, data):
    references = json.loads((data / "expected.json").read_text())
    wanted = {"dataset": "classic/portpirie.csv", "distribution": "gev", "method": "ml"}
    expected = next(each for each in references if wanted.items() <= each.items())
    (record,) = shared.json("fit data/classic/portpirie.csv -p 100 --interval-method profile")
    assert record["params"] == approx(expected["params"], abs=1e-4)
    assert [level(record)["lower"], level(record)["upper"]] == approx(
        expected["ci95_profile"], 1e-3
    )


@pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")
def test_every_clean_file_gives_an_object_for_each_sample(shared):
    several = {"fremantle": 2, "france": 4, "ndbc": 2, "swiss": 79, "us": 12}
    for folder in ("classic", "floods", "regional", "series"):
        for path in Path("data", folder).iterdir():
            if "sites" not in path.name:
                records = shared.json(f"fit {path} -d gumbel -m lmom {QUICK}")
                assert len(records) == several.get(path.stem.split("_")[0], 1)
                assert all(level(record)["estimate"] for record in records)


@pytest.fixture
def daily(shell):
    days = pd.date_range("1990-01-01", "2009-12-31", name="date")
    flows = pd.Series(np.random.default_rng(0).gamma(2, 9, len(days)).round(2), days, name="flow")
    flows.to_csv("daily.csv")
    return flows


@pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")
@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--year-start 10 --min-coverage 0.7", {"year_start": 10, "min_coverage": 0.7}),
        ("--months 12,1,2 --power 2", {"months": [12, 1, 2], "power": 2}),
        ("--block month --fallback lmom", {"block": "month", "fallback": "lmom"}),
        ("--block 200 --tail lower", {"block": 200, "tail": "lower"}),
        ("--threshold 60 --separation 3", {"threshold": 60, "separation": 3}),
        ("--quantile .99 --separation 48h", {"quantile": 0.99, "separation": "48h"}),
        ("--n-peaks 50 --years 25", {"n_peaks": 50, "years": 25}),
        ("--rate 3 --trough 0.5", {"rate": 3, "trough": 0.5}),
        (
            "-d gumbel -m good --subgroup 5",
            {"distribution": "gumbel", "method": "good", "subgroup": 5},
        ),
        (
            "-d gumbel -m spaced --points 3",
            {"distribution": "gumbel", "method": "spaced", "points": 3},
        ),
    ],
)
def test_flags_mean_what_the_options_mean(shell, daily, flags, options):
    (record,) = shell.json(f"fit daily.csv {flags} {QUICK}")
    assert level(record) == {
        "period": 100,
        "estimate": approx(daily.eva.return_level(100, **options)),
    }


def test_every_option_of_fit_is_a_flag():
    flags = {each.name for each in app.commands["fit"].get_params(click.Context(app))}
    options = set(inspect.signature(evaaccess.fit).parameters) - {"values", "covariates"}
    assert options <= flags


def test_interval_flags(shell, daily):
    flags = (
        "--threshold 60 --annual --interval-method monte_carlo --level .8 --seed 3 --samples 200"
    )
    (record,) = shell.json(f"fit daily.csv -p 10 {flags}")
    fit = daily.eva.fit(threshold=60)
    expected = fit.interval(10, 0.8, "monte_carlo", 3, samples=200, annual=True).iloc[0]
    assert level(record) == approx({"period": 10, **expected})
    assert (record["threshold"], record["rate"]) == (60, approx(fit.rate))


def test_a_frequency_table_equals_the_values_it_counts(shell):
    table = "Speed,Count\n1,4\n2,9\n3,6\n4,3\n5,1\n"
    (record,) = shell.json(f"fit - -d gumbel -m ml --frequencies count {QUICK}", table)
    values = np.repeat([1, 2, 3, 4, 5], [4, 9, 6, 3, 1])
    assert record["params"] == approx(evaaccess.fit(values, "gumbel", "ml").params.to_dict())


def test_covariates_match_the_reference(shared, data):
    references = json.loads((data / "expected.json").read_text())
    expected = next(r for r in references if len(r.get("covariates", ())) == 2)
    flags = "--covariate loc=SOI --covariate year --at soi=0 --at year=1989"
    (record,) = shared.json(f"fit data/classic/fremantle.csv {flags} {QUICK}")
    assert record["name"] == "sea_level_m"
    for name in ("loc_soi", "loc_year", "scale", "shape"):
        assert record["params"][name] == approx(expected["params"][name], rel=2e-3)


def test_stations_are_fitted_apart_or_pooled(shell):
    rows = [f"{7 + k % 2},{['Dee', 'Wye'][k % 2]},{k**1.5:.1f}" for k in range(1, 25)]
    table = "\n".join(["station_id,river,flow", *rows])
    records = shell.json(f"fit - -d gumbel {QUICK}", table)
    assert [(r["name"], r["n"]) for r in records] == [("7", 12), ("8", 12)]
    assert [r["name"] for r in shell.json(f"fit - -d gumbel --by River {QUICK}", table)] == [
        "Dee",
        "Wye",
    ]
    assert [r["n"] for r in shell.json(f"fit - -d gumbel --pool {QUICK}", table)] == [24]


ODD_NAMES = "=1+1,[bold]x[/bold],flat\n" + "".join(
    f"{k**1.2:.1f},{k**0.5:.2f},5.5\n" for k in range(2, 14)
)


def test_one_bad_sample_does_not_stop_the_others(shell):
    *good, bad = shell.json("fit - -d gumbel -p 100", ODD_NAMES)
    assert [record["status"] for record in [*good, bad]] == ["ok", "ok", "constant"]
    assert level(bad) == {"period": 100, "estimate": None, "lower": None, "upper": None}
    assert "flat: All 12 values are 5.5" in shell.ok("fit - -d gumbel", ODD_NAMES).stderr


def test_names_stay_text(shell):
    text = shell.ok(f"fit - -d gumbel {QUICK} --format csv", ODD_NAMES).stdout
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["name"] for row in rows] == ["'=1+1", "[bold]x[/bold]", "flat"]
    assert rows[2]["estimate"] == ""
    assert "[bold]x[/bold]" in shell.ok(f"fit - -d gumbel {QUICK}", ODD_NAMES).stdout
    assert shell.ok("read -", ODD_NAMES).stdout.startswith("'=1+1,")


def test_an_unbounded_side_is_null_and_said_to_be_so(shell, monkeypatch):
    interval = evaaccess.Fit.interval
    monkeypatch.setattr(
        evaaccess.Fit, "interval", lambda *a, **k: interval(*a, **k).assign(upper=np.inf)
    )
    (record,) = shell.json("fit winds.csv -d gumbel -p 100")
    assert (level(record)["upper"], level(record)["unbounded"]) == (None, ["upper"])
    assert shell.ok("fit winds.csv -d gumbel -p 100").stdout.split()[-2] == "inf"


def test_the_table_and_the_notes_go_to_their_own_streams(shell):
    result = shell.ok("fit winds.csv -d gumbel -p 50")
    assert "95% intervals" in result.stdout
    assert result.stdout.splitlines()[-1].split()[0] == "50"
    assert result.stderr == "Read 21 rows of wind_mph, undated.\n"


def test_output_takes_its_format_from_its_name(shell):
    assert shell.ok(f"fit winds.csv {QUICK} --output levels.json").stdout == ""
    assert json.loads(Path("levels.json").read_text()) == shell.json(f"fit winds.csv {QUICK}")


@pytest.mark.parametrize(
    ("line", "stdin", "said"),
    [
        ("fit absent.csv", None, "no file absent.csv"),
        ("fit winds.csv --column gust", None, "'wind_mph'"),
        ("fit winds.csv -d gumble", None, "gumbel"),
        ("fit winds.csv -m blue", None, "lmom"),
        ("fit winds.csv --periods 1", None, "period"),
        ("fit winds.csv --periods ten", None, "--periods takes numbers"),
        ("fit winds.csv --level 95", None, "level"),
        ("fit winds.csv --interval-method guess", None, "calibrated"),
        ("fit winds.csv --threshold 50", None, "--years"),
        ("fit winds.csv --variable x", None, "--variable is for NetCDF"),
        ("fit winds.csv --output absent/levels.csv", None, "folder absent"),
        ("fit winds.csv --report winds.doc", None, ".html"),
        ("fit winds.csv absent.csv", None, "one table"),
        ("fit -", "", "empty"),
        ("fit -", "date,x\n01/02/2020,1\n03/04/2021,2\n", "--dayfirst or --monthfirst"),
        ("fit -", "x\n1.5\noops\n3\n4\n", "--missing 'oops', or leave the line out with --skip 3"),
        ("fit -", "x\n5\n5\n5\n5\n5\n", "All 5 values are 5"),
        ("fit -", "a,b\n5,1\n5,1\n5,1\n5,1\n", "None of the 2 samples"),
        ("fit - --covariate b", "a,b\n5,1\n6,2\n", "--at b="),
    ],
)
def test_a_failure_is_one_message(shell, line, stdin, said):
    assert said in shell.error(line, stdin)


@pytest.mark.parametrize("flag", ["--output", "--report", "--plot"])
def test_the_input_is_never_overwritten(shell, flag):
    before = Path("winds.csv").read_bytes()
    Path("link.csv").symlink_to("winds.csv")
    for name in ("winds.csv", "./link.csv"):
        assert "would overwrite the input" in shell.error(f"fit winds.csv {flag} {name}")
    assert Path("winds.csv").read_bytes() == before


def test_as_a_process_with_an_ascii_terminal(shell, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    with Path("winds.csv").open() as stdin:
        command = [sys.executable, "-m", "evaaccess.cli", "fit", "-", "--no-interval"]
        done = subprocess.run(command, stdin=stdin, capture_output=True, text=True, check=True)
    assert "Return levels" in done.stdout


def test_as_a_process_a_table_gets_the_same_answer_without_dask(shell):
    line = "fit winds.csv -d gumbel"
    command = [sys.executable, "-X", "importtime", "-m", "evaaccess.cli", *line.split()]
    done = subprocess.run(
        [*command, "--format", "json"], capture_output=True, text=True, check=True
    )
    assert json.loads(done.stdout) == shell.json(line)
    assert "dask.base" not in done.stderr


def test_a_report_and_a_plot(shell):
    line = "fit winds.csv -d gumbel -p 73 --level .9 --report r.html --title '<Roof>' --plot p.svg"
    (record,) = shell.json(line + " --plot-kind qq --interval-method bootstrap --samples 200")
    page = Path("r.html").read_text(encoding="utf-8")
    assert "&lt;Roof&gt;" in page
    assert "Read 21 rows of wind_mph" in page
    assert f"{level(record)['upper']:.2f}" in page
    assert "<svg" in Path("p.svg").read_text(encoding="utf-8")
