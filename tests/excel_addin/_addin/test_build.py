"""The built add-in is read back by other tools than wrote it, and its VBA is checked and run."""

import re
import warnings
import zipfile

import pytest
import xlwings
from pyvbaanalysis import analyze_office_file

from excel_addin import functions
from excel_addin._addin import build, vba

RESERVED = {"scale", "type", "date", "end", "currency", "input", "option", "time", "string", "len"}


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "evaaccess.xlam"
    path.write_bytes(build.addin())
    return path


@pytest.fixture(scope="module")
def modules(addin):
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        from oletools.olevba import VBA_Parser
    found = VBA_Parser(str(addin)).extract_macros()
    return {name.partition(".")[0]: code.replace("\r", "") for *_, name, code in found}


def test_the_file_is_an_addin(addin, modules):
    with zipfile.ZipFile(addin) as package:
        assert package.testzip() is None
        assert b"vnd.ms-excel.addin.macroEnabled" in package.read("[Content_Types].xml")
    assert set(modules) == {"ThisWorkbook", "Sheet2", "EvaFunctions"}


def test_static_analysis_finds_no_fault(addin):
    found = [problem for each in analyze_office_file(str(addin)).values() for problem in each]
    assert [each.message for each in found if each.severity.value != "information"] == []


def test_the_wrappers_take_and_pass_what_xlwings_own_would(modules, excel):
    def declared(source):
        return sorted(re.findall(r"(?m)^Function EVA_.*", source))

    def passed(source):
        return set(re.findall(r'"EVA_\w+", Array\(.*?\)', source))

    ours, theirs = modules["EvaFunctions"], excel.ask("wrappers")
    assert len(declared(ours)) == len(functions.__all__)
    assert declared(ours) == declared(theirs)
    assert passed(ours) == passed(theirs)


@pytest.mark.parametrize("function", build.signatures(), ids=lambda each: each.name)
def test_every_function_has_a_category_a_description_and_help(function, modules, excel):
    category, description, helps, volatile = excel.ask("registration", function.name)
    block = modules["EvaFunctions"].split(f'Macro:="{function.name}"')[1].split("MacroOptions")[0]
    for text in (category, description, *helps):
        assert 15 < len(text) <= 255
        assert text.isascii()
        assert text.replace('"', '""') in block
    assert not volatile
    assert not RESERVED & {argument.name for argument in function.arguments}


def test_lines_are_within_vbas_limit(modules):
    assert max(map(len, modules["EvaFunctions"].splitlines())) <= 1023


def test_it_names_the_dlls_of_the_installed_xlwings_and_keeps_its_licence(modules):
    dlls = [f"xlwings{bits}-{xlwings.__version__}.dll" for bits in (32, 64)]
    assert build.dlls_named_in(modules["EvaFunctions"]) == dlls
    assert "BSD 3-clause" in modules["EvaFunctions"]


def test_a_workbook_can_neither_configure_python_nor_run_a_command(modules):
    code = re.sub(r"(?m)^\s*'.*", "", "\n".join(modules.values()))
    assert not re.search("ActiveWorkbook|RunPython|GetConfig|prepare_sys_path|Shell", code)
    public = re.findall(
        r"(?m)^\s*(?:Public )?(?:Declare (?:PtrSafe )?)?(?:Function|Sub) (\w+)", code
    )
    assert set(public) == {*functions.__all__, "DescribeEvaFunctions"}


def test_an_xlwings_with_another_dll_interface_is_refused():
    with pytest.raises(ValueError, match="version of xlwings"):
        vba.functions_module("Eva", "Declare Function Other Lib ...\nFunction RunPython()", [])
