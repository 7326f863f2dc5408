"""A small file that would fill memory gets its answer, or a refusal that names the cause."""

import gzip
import io
import subprocess
import sys

import pytest
import xlsxwriter

from evaaccess.readers import ReadError, read
from evaaccess.readers.raw import limits

ROWS = "1990,1.5\n1991,2.5\n1992,3.5\n"


@pytest.mark.parametrize("cell", ["AX1000000", "XFD1048576"])
def test_a_stray_cell_is_named(cell):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["flow", 1.5, 2.5])
        sheet.write(cell, "x")
    with pytest.raises(ReadError, match=f"reaches as far as {cell},"):
        read(io.BytesIO(stream.getvalue()))


def test_packed_cells_are_counted_before_they_are_held(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 1000)
    with pytest.raises(ReadError, match="limit of 1,000 cells"):
        read(io.BytesIO(gzip.compress(b"1,2,3,4\n" * 300)))


def test_trailing_commas_are_no_columns():
    text = "year,flow\n1989,0.5" + "," * 2_000_000 + "\n" + ROWS
    assert read(io.StringIO(text))["flow"].tolist() == [0.5, 1.5, 2.5, 3.5]


def test_a_long_row_alone_is_a_series():
    assert read(io.StringIO("1.5,2.5," * 40_000)).iloc[:, 0].tolist() == [1.5, 2.5] * 40_000


@pytest.mark.parametrize(
    ("text", "message"),
    [("1.5," * 1_100_000, "Line 1 is longer"), ("flow\n" + "1," * 60_000 + "1", "50,000 columns")],
    ids=["line", "columns"],
)
def test_a_line_past_the_limits(text, message):
    with pytest.raises(ReadError, match=message):
        read(io.StringIO(text))


def test_the_separator_is_found_below_a_long_preamble():
    assert read(io.StringIO("# a note\n" * 900 + "year,flow\n" + ROWS))["flow"].sum() == 7.5


def test_text_is_read_without_the_modules_that_a_browser_lacks():
    program = (
        "import io, sys\n"
        "sys.modules.update(dict.fromkeys(['python_calamine', 'charset_normalizer', '_lzma']))\n"
        "sys.modules.pop('lzma', None)\n"
        "from evaaccess import read\n"
        f"print(read(io.StringIO({ROWS!r})).size)\n"
        "read(io.BytesIO(b'\\xfd7zXZ'))"
    )
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.stdout == "3\n"
    assert "needs the module lzma" in result.stderr
