"""Write the `.xlam` file, without Excel.

evaaccess is imported only to build, so that `doctor` and `uninstall` run where NumPy is broken.
"""

import re
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from excel_addin._addin.server import FUNCTIONS
from excel_addin._extra import require

if TYPE_CHECKING:
    from excel_addin._udf import Signature

_MODULE = "EvaFunctions"


def signatures() -> "list[Signature]":
    from excel_addin._udf import Signature

    functions = import_module(FUNCTIONS)
    return [Signature.of(getattr(functions, name)) for name in functions.__all__]


def addin() -> bytes:
    """The add-in for the installed xlwings, whose DLL it names."""
    from excel_addin._addin import vba

    stock = Path(require("xlwings").__file__).with_name("quickstart_addin.xlam")
    with require("pyopenvba").ExcelFile(stock) as book, TemporaryDirectory() as folder:
        functions = vba.functions_module(_MODULE, book.get_module("xlwings"), signatures())
        book.set_module("ThisWorkbook", vba.workbook_module(book.get_module("ThisWorkbook")))
        project = book.vba_project()
        for name in ("xlwings", "Dictionary", "Module1"):
            project.delete_module(name)
        project.add_module(_MODULE, functions)
        built = Path(folder, "evaaccess.xlam")
        book.save(built)
        return built.read_bytes()


def source_of(path: Path) -> str:
    """The VBA of the worksheet functions in an add-in file."""
    with require("pyopenvba").ExcelFile(path) as book:
        return str(book.get_module(_MODULE))


def source_in(content: bytes) -> str:
    with TemporaryDirectory() as folder:
        path = Path(folder, "evaaccess.xlam")
        path.write_bytes(content)
        return source_of(path)


def dlls_named_in(source: str) -> list[str]:
    return sorted(set(re.findall(r"xlwings(?:32|64)-[\w.]+\.dll", source)))
