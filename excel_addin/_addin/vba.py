"""The add-in's VBA source."""

import re
from collections.abc import Sequence
from importlib.resources import files

from excel_addin._udf import CATEGORY, Signature

# The one entry of xlwings' DLL that the bridge calls.
_ACTIVATE = re.compile(
    r'XLPyDLLActivateAuto Lib "[^"]+" \(ByRef \w+ As Variant, '
    r'Optional ByVal \w+ As String = "", Optional ByVal \w+ As Long = 1\) As Long'
)


def functions_module(name: str, stock: str, signatures: Sequence[Signature]) -> str:
    """xlwings' DLL declarations, the bridge, the worksheet functions and their help."""
    describe = "".join(f"    Describe_{each.name}\n" for each in signatures)
    parts = [
        f'Attribute VB_Name = "{name}"\nOption Explicit',
        _declarations(stock),
        _source("bridge.bas").strip(),
        *map(_wrapper, signatures),
        f"Public Sub DescribeEvaFunctions()\n{describe}End Sub",
        *map(_description, signatures),
    ]
    return _windows_lines("\n\n".join(parts) + "\n")


def workbook_module(stock: str) -> str:
    """The code that runs when Excel loads the add-in, after the module's own attributes."""
    return _windows_lines(stock + _source("workbook.bas"))


def _declarations(stock: str) -> str:
    """xlwings' licence and declarations: all that comes before its first procedure."""
    head = re.split(r"(?m)^(?:Public |Private )?(?:Function|Sub) ", stock.replace("\r", ""))[0]
    if not (_ACTIVATE.search(head) and "XLPyDLLName" in head and "LoadLibrary" in head):
        raise ValueError(
            "This version of xlwings talks to Excel in a way that the add-in does not know. "
            'Install one that it does: pip install "xlwings==0.37.*"'
        )
    head = re.sub(r"(?m)^(?:Attribute|Option|#Const|Public Const) .*\n", "", head)
    return re.sub(r"(?m)^( *)Declare ", r"\1Private Declare ", head).strip()


def _wrapper(function: Signature) -> str:
    declared = ", ".join("Optional " * each.optional + each.name for each in function.arguments)
    passed = ", ".join(each.name for each in function.arguments)
    return (
        f"Function {function.name}({declared})\n"
        f'    {function.name} = CallPython("{function.name}", Array({passed}))\n'
        "End Function"
    )


def _description(function: Signature) -> str:
    """A procedure for each function, since VBA limits the size of one."""
    helps = ", _\n            ".join(_literal(each.help) for each in function.arguments)
    call = (
        f"    Application.MacroOptions Macro:={_literal(function.name)}, _\n"
        f"        Category:={_literal(CATEGORY)}, _\n"
        f"        Description:={_literal(function.description)}"
    )
    if function.arguments:
        call += f", _\n        ArgumentDescriptions:=Array( _\n            {helps})"
    return f"Private Sub Describe_{function.name}()\n{call}\nEnd Sub"


def _literal(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _source(name: str) -> str:
    return files("excel_addin._addin").joinpath(name).read_text(encoding="ascii")


def _windows_lines(source: str) -> str:
    return source.replace("\r\n", "\n").replace("\n", "\r\n")
