"""Draw a template twice: once to calculate its formulas, and once to store their values.

Stored values are what Excel's Protected View, a preview pane and pandas show. They come from
calculating the very formulas in the file, with pyOpenVBA's spreadsheet engine.
"""

import io
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from excel_addin._extra import require
from excel_addin._templates.book import CachedValues, TemplateBook

# How XlsxWriter writes a formula whose value is unknown, and also one whose value is "".
_NO_VALUE = re.compile(rb"<c ([^>]*)>(<f>[^<]*</f>)<v></v>")


def render(template: Callable[[TemplateBook], None]) -> bytes:
    """The bytes of an `.xlsx` file."""
    cached = CachedValues()
    _calculate(_rewrite(_draw(template, cached), rb"<c \1>\2"), cached)
    return _rewrite(_draw(template, cached), rb'<c \1 t="str">\2<v></v>')


def _draw(template: Callable[[TemplateBook], None], cached: CachedValues) -> bytes:
    book = TemplateBook(cached)
    template(book)
    return book.close()


def _calculate(draft: bytes, cached: CachedValues) -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder, "draft.xlsx")
        path.write_bytes(draft)
        engine = require("pyopenvba.apps.excel").ExcelApplication.open(path, with_vba=False)
    for sheet, cell in cached.formulas:
        value = engine.sheet(sheet).value(cell)
        if not isinstance(value, float | str | bool):
            raise ValueError(f"The formula in {sheet}!{cell} gives {value}.")
        cached.formulas[sheet, cell] = value
    cached.complete = True


def _rewrite(workbook: bytes, valueless_formula: bytes) -> bytes:
    rewritten = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(rewritten, "w") as new:
        for part in old.infolist():
            new.writestr(part, _NO_VALUE.sub(valueless_formula, old.read(part)))
    return rewritten.getvalue()
