"""LibreOffice calculates the formula-only templates from nothing, with new data."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

import evaaccess
from tests.excel_addin._templates.calculated import Sheet

pytestmark = pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")


def sample(n):
    """Whole numbers, so with ties; and with a blank after every third where there is room."""
    values = np.random.default_rng(n).gumbel(30, 3, n).round().tolist()
    if n == 100:
        return values
    return [each for i, value in enumerate(values) for each in [value, None][: 1 + (i % 3 == 0)]]


FITS = {
    "blue_2": ([3.5, None, 7.0], "blue", {}),
    "blue_8": (sample(8), "blue", {}),
    "blue_100": (sample(100), "blue", {}),
    "good_21": (sample(21), "good", {"subgroup": 7}),
    "spaced_8": (sample(8), "spaced", {"points": 3}),
    "lieblein_50": (sample(50), "lieblein", {}),
    "lieblein_100": (sample(100), "lieblein", {}),
}
REFUSALS = {
    "too_many": ([*sample(100), 31.0], "blue", "Too many values"),
    "text": ([31.0, 35.0, "33", 36.0], "blue", "Row 10 holds text"),
    "error": ([31.0, "=1/0", 35.0, 36.0], "good", "Row 9 holds text or an error"),
    "empty": ([], "spaced", "at least 2"),
    "tied": ([*[3.0] * 20, 9.0], "spaced", "selected values are all equal"),
    "method": (sample(8), "best", "Pick K6"),
}


def pasted(sheet, values, **cells):
    column = {f"B{8 + i}": value for i, value in enumerate([*values, *[None] * 21][:101])}
    return {(sheet, cell): value for cell, value in (column | cells).items()}


@pytest.fixture(scope="module")
def lieblein(recalculate):
    cases = {"example": {}}
    for name, (values, method, given) in FITS.items():
        choices = {"K6": method, "K7": given.get("subgroup", 10), "K8": given.get("points", 4)}
        cases[name] = pasted("Worksheet", values, **choices)
    for name, (values, method, _) in REFUSALS.items():
        cases[name] = pasted("Worksheet", values, K6=method)
    cases["good_21"] |= {("Table 2", "D4"): 21, ("Table 2", "D5"): 10, ("Table 2", "D6"): 18}
    cases["method"] |= {("Table 2", "D5"): 7}
    return recalculate("lieblein.xlsx", cases)


@pytest.fixture(scope="module")
def harris(recalculate):
    cases = {
        "example": {},
        "new": pasted("Design speed", sample(50), K6=1, K7=1.5),
        "negative": pasted("Design speed", [31.0, -999.0, 35.0, 36.0]),
    }
    return recalculate("harris.xlsx", cases)


@pytest.mark.parametrize("case", FITS)
def test_the_worksheet_matches_python(lieblein, case):
    values, method, given = FITS[case]
    values = pd.Series(values).dropna()
    n, sheet = len(values), Sheet(lieblein[case], "Worksheet")
    fit, table = values.eva.fit("gumbel", method, **given), values.eva.worksheet(method, **given)
    periods = sheet["I17:I24"]
    assert [sheet["A3"], sheet["K11"]] == ["", n]
    assert sheet["K13:K14"] == approx(fit.params.tolist(), rel=1e-10)
    assert sheet["B6:G6"] == approx(table.loc["sum"].tolist(), abs=1e-9)
    assert np.array(sheet[f"C8:G{7 + n}"]) == approx(table.iloc[:-1, 1:].to_numpy(), abs=1e-9)
    assert sheet["K17:K24"] == approx(fit.return_level(periods).tolist(), rel=1e-10)
    assert sheet["L17:L24"] == approx(fit.standard_error(periods).tolist(), rel=1e-9)
    assert ("distrust" in sheet["I15"]) == (fit.status == "suspect")
    plot = Sheet(lieblein[case], "Plot")
    assert plot[f"B5:B{4 + n}"] == approx(evaaccess.plotting_positions(n).tolist(), rel=1e-9)
    assert plot["D104"] == values.max()


@pytest.mark.parametrize("case", REFUSALS)
def test_bad_input_shows_a_warning_and_no_number(lieblein, case):
    sheet = Sheet(lieblein[case], "Worksheet")
    assert REFUSALS[case][2] in sheet["A3"]
    assert set(np.ravel(sheet["K13:L14"] + sheet["K17:L24"])) == {""}


def test_table_2_is_as_lieblein_printed_it(lieblein):
    sheet = Sheet(lieblein["example"], "Table 2")
    assert sheet["E15:G15"] == approx([0.5, 0.533333, 0.266667], abs=1e-6)
    sums = np.array([row[2:] for row in sheet["A10:I75"] if row[1] == "Ck. sum"])
    assert sums[:, 2] == approx([10, 5, 3.333333, 2.5, 2, 1.666667], abs=1e-6)
    assert sums[:, 5] == approx(
        [0.340666, 0.241844, 0.170380, 0.119019, 0.080507, 0.047587], abs=2e-6
    )
    assert sums[:, 6] == approx(
        [-0.372413, -0.114604, 0.041904, 0.123333, 0.155913, 0.165865], abs=2e-6
    )


def test_table_2_is_live(lieblein):
    rows = Sheet(lieblein["good_21"], "Table 2")["A10:I75"]
    sums = np.array([row[7:] for row in rows if row[1] == "Ck. sum"])
    assert sums == approx(evaaccess.coefficients(21, "good").loc[18:].to_numpy(), abs=1e-12)
    assert "neither m nor i above n" in Sheet(lieblein["method"], "Table 2")["A7"]


def test_honington_gives_harriss_figures(harris):
    sheet = Sheet(harris["example"], "Design speed")
    alpha, product, mode, residual = sheet["K13:K16"]
    assert [round(alpha, 5), round(product, 3), round(mode, 1)] == [0.01437, 3.903, 271.6]
    assert round(residual, 4) == 0.1686
    assert [sheet["I21"], round(sheet["L21"], 1)] == [50, 23.3]
    assert [sheet["D8"], sheet["E8"], sheet["G8"]] == approx([610.5, 3.6217, 0.00331], rel=1e-3)


def test_harris_matches_python_on_new_data(harris):
    sheet = Sheet(harris["new"], "Design speed")
    fit = pd.Series(sample(50)).eva.fit("gumbel", "harris", power=1.5)
    assert sheet["L19:L24"] == approx(fit.return_level(sheet["I19:I24"]).tolist(), rel=1e-10)
    assert sheet["K16"] == approx(fit.summary()["residual_sd"], rel=1e-9)
    refused = Sheet(harris["negative"], "Design speed")
    assert "negative" in refused["A3"]
    assert set(refused["L19:L24"]) == {""}


@pytest.mark.parametrize("name", ["lieblein", "harris"])
def test_the_stored_values_are_what_libreoffice_calculates(name, templates, request):
    stored, calculated = templates / f"{name}.xlsx", request.getfixturevalue(name)["example"]
    for sheet in CalamineWorkbook.from_path(str(stored)).sheet_names:
        ours, theirs = filled(stored, sheet), filled(calculated, sheet)
        assert ours.keys() == theirs.keys()
        for place, value in theirs.items():
            if ours[place] != value:
                assert ours[place] == approx(value, rel=1e-9, abs=1e-12), (sheet, place)


def filled(path, sheet):
    return {
        place: value for place, value in np.ndenumerate(Sheet(path, sheet).cells) if value != ""
    }
