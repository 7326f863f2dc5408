"""Workbooks, Parquet, compressed files and streams; damage; and the limits on size."""

import bz2
import datetime as dt
import gzip
import io
import json
import lzma
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

from evaaccess.readers import ReadError, read
from evaaccess.readers.raw import limits

TEXT = b"year,flow\n1990,1.234\n1991,950\n1992,18.25\n1993,7\n"
PEAKS = {"flow": {1990: 1.234, 1991: 950, 1992: 18.25, 1993: 7}}
ROWS = [["year", "flow"], *map(list, PEAKS["flow"].items())]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(data):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("peaks.csv", data)
    return stream.getvalue()


def ods(rows):
    pd.DataFrame(rows).to_excel(stream := io.BytesIO(), engine="odf", header=False, index=False)
    return stream.getvalue()


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Peaks")
    dated = xlwt.easyxf(num_format_str="DD/MM/YYYY hh:mm")
    for (row, column), value in np.ndenumerate(np.array(rows, object)):
        sheet.write(row, column, value, *[dated] * isinstance(value, dt.datetime))
    return saved(book)


FILES = {
    "gzip": gzip.compress(TEXT),
    "bzip2": bz2.compress(TEXT, 1),
    "xz": lzma.compress(TEXT),
    "zip": zipped(TEXT),
    "xlsx": saved(workbook(Notes=[["Read me"], ["Version", 2]], Peaks=[["Title"], [], *ROWS])),
    "xls": xls(ROWS),
    "ods": ods(ROWS),
    "parquet": pd.DataFrame(PEAKS).rename_axis("year").to_parquet(),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_file_is_known_by_its_content(kind, tmp_path):
    (path := tmp_path / "download").write_bytes(FILES[kind])
    frame = read(path)
    assert frame.to_dict() == PEAKS
    assert json.loads(json.dumps(frame.attrs)) == frame.attrs


@pytest.mark.parametrize("kind", FILES)
def test_a_truncated_file_is_refused(kind):
    with pytest.raises(ReadError, match="cut short"):
        read(io.BytesIO(FILES[kind][:-30]))


@pytest.mark.parametrize("kind", FILES)
def test_damage_anywhere_gives_a_table_or_a_read_error(kind):
    random = np.random.default_rng(0)
    for place in random.integers(len(FILES[kind]), size=25):
        data = bytearray(FILES[kind])
        data[place] ^= 0xFF
        try:
            assert len(read(io.BytesIO(data))) == 4
        except ReadError as error:
            assert str(error).endswith(".")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (np.random.default_rng(0).bytes(2000), "binary"),
        (b"\x89HDF\r\n\x1a\n", "xarray"),
        (b" \n", "empty"),
        (TEXT.decode().encode("utf-16")[:-1], "cut short"),
    ],
)
def test_what_is_not_a_table(data, message):
    with pytest.raises(ReadError, match=message):
        read(io.BytesIO(data))


def test_dates_in_an_xls_workbook():
    times = [dt.datetime(1990, 2, 1, 12), dt.datetime(1990, 3, 1)]
    frame = read(io.BytesIO(xls([["when", "flow"], [times[0], 1.234], [times[1], 950]])))
    assert frame["flow"].to_dict() == {times[0]: 1.234, times[1]: 950}


def test_a_wrong_path(tmp_path):
    with pytest.raises(ReadError, match="no file"):
        read(tmp_path / "absent.csv")
    with pytest.raises(ReadError, match="folder"):
        read(tmp_path)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Débit (m³/s)", "cp1252"),
        ("Расход воды", "cp1251"),
        ("Осадки", "cp1251"),
        ("Максимальный уровень", "cp1251"),
        ("Μέγιστη παροχή", "cp1253"),
        ("年最大日降水量", "cp932"),
        ("年最大流量", "gb18030"),
        ("최대 강수량", "cp949"),
    ],
)
def test_windows_code_pages(name, encoding):
    data = TEXT.decode().replace("flow", name).encode(encoding)
    assert list(read(io.BytesIO(data))) == [name]


def test_a_code_page_can_be_named():
    data = TEXT.decode().replace("flow", "Przepływ").encode("cp1250")
    assert list(read(io.BytesIO(data), encoding="cp1250")) == ["Przepływ"]


def test_several_sheets_are_asked_about():
    data = saved(workbook(Dee=[["x"], [1.5], [2], [3], [5]], Wye=ROWS))
    with pytest.raises(ReadError, match=r"'Dee', 'Wye'.*sheet="):
        read(io.BytesIO(data))
    with pytest.raises(ReadError, match="no sheet 'Usk'"):
        read(io.BytesIO(data), sheet="Usk")
    for sheet in ("wye", 2):
        assert read(io.BytesIO(data), sheet=sheet).to_dict() == PEAKS


def test_dates_and_times_in_a_workbook():
    times = pd.date_range("2001-02-03", periods=50, freq="10min")
    together = [[time.to_pydatetime(), 1.5] for time in times]
    apart = [[dt.date(2001, 2, 3), time.time(), 1.5] for time in times]
    for rows in ([["when", "x"], *together], [["day", "clock", "x"], *apart]):
        assert read(io.BytesIO(saved(workbook(A=rows)))).index.tolist() == times.tolist()


def test_parquet_keeps_times_and_stations_and_loses_sentinels():
    times = pd.date_range("2001-02-03", periods=4, freq="h", tz="UTC")
    table = pd.DataFrame({"site": [7, 7, 8, 8], "x": np.float32([0.1, -9999, np.nan, 2])}, times)
    frame = read(io.BytesIO(table.to_parquet()))
    assert frame.index.tolist() == times.tolist()
    assert frame.fillna(0).to_dict("list") == {"site": ["7", "7", "8", "8"], "x": [0.1, 0, 0, 2]}


@pytest.mark.parametrize("pack", [bytes, gzip.compress, zipped])
def test_the_limit_holds_after_unpacking(pack, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    with pytest.raises(ReadError, match="limit of 10,000 bytes"):
        read(io.BytesIO(pack(b"1.5\n" * 5000)))


def test_the_limit_on_cells(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 7)
    for data in (TEXT, FILES["parquet"]):
        with pytest.raises(ReadError, match="limit of 7 cells"):
            read(io.BytesIO(data))


def test_a_stray_cell_in_the_far_corner_of_a_sheet():
    book = workbook(Peaks=ROWS)
    book["Peaks"]["XFD1048576"] = "."
    with pytest.raises(ReadError, match="cells on a sheet"):
        read(io.BytesIO(saved(book)))
