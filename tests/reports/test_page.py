import json
import os
import re
import subprocess
from base64 import b64decode
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib import pyplot
from numpy.testing import assert_allclose

import evaaccess

pytestmark = pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")


def headings(page, depth=2):
    return [unescape(text) for text in re.findall(f"<h{depth}>(.*?)</h{depth}>", page)]


def table(page, title):
    body = page.split(f">{title}</h")[1].split("<tbody>")[1].split("</tbody>")[0]
    rows = re.findall("<tr.*?</tr>", body, re.DOTALL)
    return np.array([[unescape(c) for c in re.findall("<td.*?>(.*?)</td>", row)] for row in rows])


@pytest.fixture(scope="module")
def page(winds, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "winds.html"
    pyplot.close("all")
    with matplotlib.rc_context({"figure.facecolor": "#123456"}):
        settings = dict(matplotlib.rcParams)
        winds.eva.fit("gumbel").report(path, [50, 10], level=0.9, command="evaaccess fit <a>.csv")
        assert dict(matplotlib.rcParams) == settings and not pyplot.get_fignums()
    return path.read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def stations(awkward, tmp_path_factory):
    path = tmp_path_factory.mktemp("stations") / "stations.html"
    return awkward.eva.fit("gumbel").report(path, 50, title="</title><b>Masts")


def test_the_page_opens_with_the_design_values(page, winds):
    assert headings(page)[:4] == ["Design values", "Warnings", "Data", "Method"]
    assert {"Diagnostics", "Comparison of models", "To reproduce"} < set(headings(page))
    expected = winds.eva.fit("gumbel").interval([10, 50], level=0.9).reset_index()
    expected["predictive"] = winds.eva.fit("gumbel").return_level([10, 50], predictive=True).values
    assert_allclose(table(page, "Design values").astype(float), expected, atol=0.005)
    assert "Level (mph)" in page and "Lower 90%" in page and "NBSIR 74-602" in page
    assert f"evaaccess {evaaccess.__version__}" in page


def test_the_printed_call_gives_the_printed_values(page, winds):
    python, command = map(unescape, re.findall("<pre>(.*?)</pre>", page, re.DOTALL))
    *setup, answer, predictive = python.splitlines()
    names = {"data": winds}
    exec("\n".join(setup), names)
    again = eval(answer, names).assign(predictive=eval(predictive, names)).reset_index()
    assert_allclose(table(page, "Design values").astype(float), again, atol=0.005)
    assert command.strip() == "evaaccess fit <a>.csv"


def test_the_page_refers_to_nothing_outside_itself(page):
    targets = re.findall(r'(?:src|href)="(.*?)"', page)
    assert all(target.startswith(("data:", "#")) for target in targets)
    assert "url(" not in page and "@import" not in page
    pictures = [b64decode(t.partition(",")[2]) for t in targets if "svg" in t[:20]]
    assert len(pictures) == 4
    for picture in pictures:
        assert ElementTree.fromstring(picture).tag.endswith("svg")
        assert b"#123456" not in picture


def test_stations_get_a_summary_and_a_section_each(stations, awkward):
    page = stations.read_text(encoding="utf-8")
    rows = table(page, "Design values")
    assert rows[:, 0].tolist() == list(awkward) == headings(page)[-4:-1]
    assert rows[:, -1].tolist() == ["ok", "ok", "constant"]
    expected = awkward.eva.fit("gumbel").interval(50)[:2]
    assert_allclose(rows[:2, 2:5].astype(float), expected, atol=0.05)
    assert "a distribution needs some spread" in page
    assert "<script" not in page and "<b>" not in page


def test_a_grid_gets_a_map_and_a_row_for_each_cell_with_data(tmp_path):
    values = np.random.default_rng(0).gumbel(50, 5, (30, 2, 3))
    values[:, 0, 0] = np.nan
    grid = xr.DataArray(values, {"year": range(1991, 2021), "y": [0, 1], "x": [5, 6, 7]})
    page = grid.chunk(x=1).eva.fit("gumbel").report(tmp_path / "a.html", 20).read_text("utf-8")
    expected = grid.eva.return_level(20, "gumbel").to_series().dropna().reset_index()
    assert_allclose(table(page, "Design values")[:, [0, 1, 3]].astype(float), expected, atol=0.005)
    assert page.count("<img") == 1 and "<section" not in page


def test_chromium_shows_every_picture_and_runs_nothing(stations, awkward, program, tmp_path):
    """A frame around the page reports what the browser made of it."""
    probe = tmp_path / "probe.html"
    probe.write_text(
        f"""<meta charset="utf-8"><iframe src="{stations.as_uri()}" width="900" onload="
        const page = this.contentDocument, images = [...page.images];
        document.body.textContent = JSON.stringify({{
            title: page.title,
            scripts: page.scripts.length,
            shown: images.filter(image => image.naturalWidth > 300).length,
            requests: this.contentWindow.performance.getEntriesByType('resource').length,
            overflow: page.documentElement.scrollWidth > 900,
            sections: [...page.querySelectorAll('section > h2')].map(h => h.textContent),
        }})"></iframe>""",
        encoding="utf-8",
    )
    quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
    command = [
        program("chromium", "chromium-browser", "google-chrome"),
        *("--headless", "--no-first-run", "--allow-file-access-from-files", "--dump-dom"),
        *(f"--disable-{name}" for name in quiet),
        *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
        f"--user-data-dir={tmp_path / 'profile'}",
        probe.as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True)
    found = json.loads(unescape(re.search("<body>(.*)</body>", dom.stdout, re.DOTALL)[1]))
    assert found == {
        "title": "</title><b>Masts",
        "scripts": 0,
        "shown": 3,
        "requests": 0,
        "overflow": False,
        "sections": list(awkward),
    }


@pytest.mark.parametrize("name", ["report.html", "report.xlsx"])
def test_a_failed_write_leaves_the_old_report_whole(winds, tmp_path, monkeypatch, name):
    def full_disk(path, *_, **__):
        path.open("w").close()
        raise OSError("No space left on device")

    path = tmp_path / name
    path.write_text("the old report")
    monkeypatch.setattr(Path, "write_text", full_disk)
    monkeypatch.setattr(Path, "write_bytes", full_disk)
    with pytest.raises(OSError, match="No space"):
        pd.DataFrame({"a": winds * 0, "b": winds * 0}).eva.fit("gumbel").report(path)
    assert path.read_text() == "the old report" and list(tmp_path.iterdir()) == [path]


def test_a_bad_request_is_explained(winds, tmp_path):
    fit = winds.eva.fit("gumbel")
    with pytest.raises(ValueError, match=r"\.html or \.xlsx"):
        fit.report(tmp_path / "report.pdf")
    with pytest.raises(FileNotFoundError, match="Create it first"):
        fit.report(tmp_path / "absent" / "report.html")
    with pytest.raises(ValueError, match="more than 1"):
        fit.report(tmp_path / "report.html", [1, 10])
    dated = winds.set_axis(range(1944, 1965))
    with pytest.raises(ValueError, match="Say where"):
        dated.eva.fit("gumbel", covariates={"loc": "year"}).report(tmp_path / "report.html")
    assert not list(tmp_path.iterdir())
