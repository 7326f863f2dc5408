"""The files in templates/ are what the code builds today, and are fit to hand over."""

import re
import zipfile

import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from pytest import approx
from python_calamine import CalamineWorkbook

import evaaccess  # noqa: F401
from excel_addin import cli, functions
from excel_addin._templates import TEMPLATES
from tests.excel_addin.examples import MAXIMA

REBUILD = "run: evaaccess-excel templates templates --force"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    done = CliRunner().invoke(cli._app, ["templates", str(folder)])
    assert done.exit_code == 0, done.output
    return folder


def parts_of(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name).decode() for name in package.namelist()}


def layout(path):
    """What the code decides: formulas, names, titles, formats, widths and the charts' places."""
    texts = r"<(?:f|c:f|formula1?|definedName|a:t|xdr:row|xdr:col)(?: [^>]*)?>[^<]+"
    attributes = r' (?:s|sqref|width|formatCode|rgb|orientation)="[^"]*"'
    parts = {name: xml for name, xml in parts_of(path).items() if "theme" not in name}
    return {name: re.findall(f"{texts}|{attributes}", xml) for name, xml in parts.items()}


def values(path):
    book = CalamineWorkbook.from_path(str(path))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_there_is_nothing_else_in_the_folder(templates):
    assert {path.name for path in templates.glob("*.xlsx")} == set(TEMPLATES)


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_committed_file_is_current(name, built, templates):
    old, new = layout(templates / name), layout(built / name)
    assert [part for part in {*old, *new} if old.get(part) != new.get(part)] == [], REBUILD
    old, new = values(templates / name), values(built / name)
    for sheet, rows in new.items():
        for before, now in zip(old[sheet], rows, strict=True):
            for was, should in zip(before, now, strict=True):
                if was != should:
                    assert isinstance(should, float), REBUILD
                    assert was == approx(should, rel=1e-6, abs=1e-9), REBUILD


@pytest.mark.parametrize("name", TEMPLATES)
def test_each_sheet_prints_on_one_page_and_shows_no_error(name, templates):
    parts = parts_of(templates / name)
    sheets = [xml for part, xml in parts.items() if re.match(r"xl/worksheets/sheet", part)]
    assert all('fitToPage="1"' in xml and "fitToHeight" not in xml for xml in sheets)
    assert parts["xl/workbook.xml"].count("_xlnm.Print_Area") == len(sheets)
    assert not any('t="e"' in xml for xml in sheets)
    assert "#EVA" not in parts["xl/sharedStrings.xml"]
    assert "<c:scatterChart>" in parts["xl/charts/chart1.xml"]


@pytest.mark.parametrize("name", ["lieblein.xlsx", "harris.xlsx", "four_distributions.xlsx"])
def test_three_templates_need_no_addin_and_no_recent_excel(name, templates):
    formulas = re.findall(r"<f[ >].*?</f>", "".join(parts_of(templates / name).values()))
    assert len(formulas) > 500
    assert not [each for each in formulas if re.search("EVA_|_xlfn|array", each)]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("annual_maxima.xlsx", {"year_start": 10}),
        ("peaks_over_threshold.xlsx", {"threshold": 70, "separation": "5D"}),
    ],
)
def test_the_stored_levels_are_those_of_the_workbooks_own_data(name, options, templates):
    record = pd.read_excel(templates / name, "Data", usecols="A:B", index_col=0, engine="calamine")
    stored = [row[4:8] for row in values(templates / name)["Analysis"][4:11]]
    expected = record["flow"].eva.fit(**options).interval([row[0] for row in stored])
    assert stored == [approx(row, rel=1e-6) for row in expected.reset_index().to_numpy().tolist()]

    book = openpyxl.load_workbook(templates / name, read_only=True)
    formula = "=EVA_INTERVAL(record,periods,distribution,method,options)"
    assert book["Analysis"]["E4"].value.text == formula
    assert book.defined_names["record"].value == "'Data'!$A:$B"


@pytest.mark.parametrize(("function", "room"), [("EVA_HOMOGENEITY", 6), ("EVA_GOF", 16)])
def test_a_table_fits_the_rows_that_released_workbooks_leave_it(function, room):
    """A heading stands below each on their sheet Comparison, so one more row gives #SPILL!."""
    assert len(getattr(functions, function)(MAXIMA)) <= room
