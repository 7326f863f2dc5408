"""Fuzz one parser with atheris: only ReadError may come out, and no reading may be slow.

    python fuzz/readers.py TARGET FOLDER [SECONDS]

A target is a folder in `fuzz/seeds`. The run goes on after a finding, and writes the smallest input
for each place that fails to FOLDER. It resumes from the corpus that an earlier run left there.
"""

import io
import shutil
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from pathlib import Path

import atheris
import pandas as pd

with atheris.instrument_imports(include=["evaaccess.readers"]):
    from evaaccess.readers import ReadError, parse_dates, read

SEEDS = Path(__file__).parent / "seeds"
SLOW_SECONDS = 2
OPTIONS = [
    *[{}] * 8,
    *({"header": line} for line in (0, 1, 3)),
    *({"separator": mark} for mark in " ,;"),
    {"skip": [1, 2], "decimal": ","},
    {"missing": ["M", -1], "dayfirst": True},
    {"matrix": True, "missing": {"flag": "B"}},
    {"time": False},
    {"time": "year", "table": 1},
    {"columns": "flow", "by": "station"},
]
WORKBOOK = {
    "_rels/.rels": '<Relationships><Relationship Id="a" Target="xl/workbook.xml" Type="http://'
    'schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/>'
    "</Relationships>",
    "xl/workbook.xml": '<workbook><sheets><sheet name="A" r:id="a"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="a" Type="http://schemas.'
    'openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="worksheets/a.xml"/>'
    "</Relationships>",
}


def as_file(data: bytes) -> None:
    read(io.BytesIO(data), **OPTIONS[len(data) % len(OPTIONS)])


def as_dates(data: bytes) -> None:
    texts = pd.Series(data.decode(errors="ignore").split("\n"), dtype=object)
    parse_dates(texts, (None, True, False)[len(data) % 3])


def as_sheet(data: bytes) -> None:
    """The input is the XML of a sheet, since a mutated archive only fails its checksum."""
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        if b"<table:" in data:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
            archive.writestr("content.xml", data)
        else:
            for name, part in {**WORKBOOK, "xl/worksheets/a.xml": data}.items():
                archive.writestr(name, part)
    read(io.BytesIO(stream.getvalue()))


def as_study(data: bytes) -> None:
    """The input is a PeakFQ specification, which names a file of peaks beside it."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(SEEDS / "agencies" / "watstore.txt", folder)
        (path := Path(folder) / "study.psf").write_bytes(data)
        read(path)


def main(target: str, folder: str, seconds: str = "600") -> None:
    parse = {"dates": as_dates, "workbooks": as_sheet, "peakfq": as_study}.get(target, as_file)
    corpus = Path(folder) / f"corpus-{target}"
    corpus.mkdir(parents=True, exist_ok=True)

    def keep(name: str, data: bytes) -> None:
        path = Path(folder) / f"{target}-{name}"
        if not path.exists() or len(data) < path.stat().st_size:
            path.write_bytes(data)

    def run(data: bytes) -> None:
        start = time.process_time()
        try:
            parse(data)
        except ReadError:
            pass
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A panic in Rust is no Exception.
            frames = traceback.extract_tb(error.__traceback__)
            place = [frame for frame in frames if "readers" in frame.filename][-1]
            keep(f"{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}", data)
        if time.process_time() - start > SLOW_SECONDS:
            keep("slow", data)

    warnings.simplefilter("error")
    warnings.filterwarnings("ignore", "The file states a scale")
    flags = [f"-max_total_time={seconds}", "-print_final_stats=1", f"-artifact_prefix={folder}/"]
    atheris.Setup([sys.argv[0], str(corpus), str(SEEDS / target), *flags], run)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
