"""LibreOffice calculates the two add-in templates: with a new record, and without the add-in."""

import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import evaaccess  # noqa: F401
from tests.excel_addin._templates.calculated import Sheet
from tests.excel_addin._templates.shim import calculate

DAYS = pd.date_range("2001-10-01", "2013-09-30", freq="4D")
FLOW = pd.Series(np.random.default_rng(3).gamma(2, 9, len(DAYS)).round(1), DAYS)
FLOW.iloc[70:75] = np.nan
CHOICES = {
    "annual_maxima.xlsx": ({"B5": "gumbel", "B9": 4}, {"distribution": "gumbel", "year_start": 4}),
    "peaks_over_threshold.xlsx": ({"B9": 40, "B10": "12D"}, {"threshold": 40, "separation": "12D"}),
}


@pytest.fixture(scope="module")
def profile(tmp_path_factory, recalculate):
    """`recalculate` is asked for because it skips where there is no LibreOffice."""
    return tmp_path_factory.mktemp("shim")


@pytest.fixture(scope="module", params=CHOICES)
def workbook(request, templates, tmp_path_factory):
    """A folder with a template that has a new record and choices; and those as Python's options."""
    typed, options = CHOICES[request.param]
    book = openpyxl.load_workbook(templates / request.param)
    data = book["Data"]
    rows = [*FLOW.astype(object).where(FLOW.notna(), None).items()]
    data.delete_rows(len(rows) + 2, data.max_row)
    for (date, value), new in zip(data.iter_rows(min_row=2, max_col=2), rows, strict=True):
        date.value, value.value = new
    for cell, value in typed.items():
        book["Analysis"][cell] = value
    # Basic would take minutes over the million rows of a whole column.
    for name in ("record", "dates", "values"):
        defined = book.defined_names[name]
        defined.value = defined.value.replace(":", "$1:") + f"${len(rows) + 50}"
    folder = tmp_path_factory.mktemp("workbook")
    book.save(folder / "in.xlsx")
    return folder, options


def test_a_new_record_gives_pythons_answers(workbook, profile):
    folder, options = workbook
    path, called = calculate(folder, profile)
    with zipfile.ZipFile(path) as parts:
        text = b"".join(map(parts.read, parts.namelist())).decode()
    assert called == set(re.findall(r"(EVA_\w+)\(", text))

    fit = FLOW.eva.fit(method="ml", **options)
    analysis, comparison = Sheet(path, "Analysis"), Sheet(path, "Comparison")
    expected = fit.interval(analysis["D5:D11"]).reset_index().to_numpy()
    assert np.array(analysis["E5:H11"]) == approx(expected)
    assert np.array(Sheet(path, "Plot")["E5:H11"]) == approx(expected)
    assert (analysis["A3"], dict(analysis["A20:B26"])["n"]) == ("", fit.n)
    assert dict(comparison["A13:B28"])["aic"] == approx(fit.gof().loc["aic", "statistic"])

    sample = {key: value for key, value in options.items() if key != "distribution"}
    assert comparison["D6:D8"] == approx(FLOW.eva.homogeneity(**sample)["p_value"].tolist())
    assert comparison["E33"] == approx(FLOW.eva.compare(**sample)["return_level"].iloc[0])
    assert Sheet(path, "Plot")["C5"] == FLOW.eva.empirical(**sample)["value"].max()
    if "threshold" in options:
        assert Sheet(path, "Peaks")[f"B5:B{4 + fit.n}"] == FLOW.eva.peaks(**sample).tolist()
        tried = FLOW.eva.thresholds(separation="12D")["threshold"]
        assert Sheet(path, "Thresholds")["A5:A9"] == approx(tried[:5].tolist())
    else:
        assert Sheet(path, "Maxima")["B6:B16"] == FLOW.eva.block_maxima(**sample).dropna().tolist()


def test_without_the_add_in_each_sheet_of_results_says_what_to_do(workbook, profile):
    path, _ = calculate(workbook[0], profile, offered=[])
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    assert book["Analysis"]["E4"].value == "#NAME?"
    for sheet in set(book.sheetnames) - {"Data", "Plot"}:
        assert "install_excel.py" in book[sheet]["A3"].value
