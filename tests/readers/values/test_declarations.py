"""What a preamble declares."""

import io

import pytest

from evaaccess.readers import read

ROWS = "".join(f"{1990 + k};{value}\n" for k, value in enumerate([12, 345, -777, 67, 89, 23] * 2))


def read_below(preamble, header="year;rain\n", **options):
    return read(io.StringIO(f"{preamble}\n{header}{ROWS}"), **options)


@pytest.mark.parametrize(
    ("line", "first", "unit"),
    [
        ("rain : amount in 0.1 mm", 1.2, "mm"),
        ("# rain = height (tenths of mm)", 1.2, "mm"),
        ("Niederschlag in 1/10 mm", 1.2, "mm"),
        ("Unit:;0,01 m", 0.12, "m"),
        ("Einheit:;mm", 12, "mm"),
        ("Gauge at 12 m, with a resolution in 0.1 mm steps", 12, None),
    ],
)
def test_unit_and_scale(line, first, unit):
    frame = read_below(line)
    assert (frame["rain"].iloc[0], frame.attrs["units"].get("rain")) == (first, unit)


@pytest.mark.parametrize(
    "text",
    [
        f"Scale factor: 0.1\nyear;rain\n{ROWS}",
        f"rain : amount in 0.1 furlongs\nyear;rain\n{ROWS}",
        f"year;rain (0.1 mm)\n{ROWS}",
        "rain : amount in 0.1 mm\nyear;rain\n1990;12\n1991;3.5\n1992;4.5\n",
        "Values in tenths of mm\nyear;a;b\n1990;12;1\n1991;35;2\n1992;45;7\n",
    ],
)
def test_a_scale_that_is_not_applied_is_a_warning(text):
    with pytest.warns(UserWarning, match="scale that was not applied"):
        assert read(io.StringIO(text)).iloc[0, 0] == 12


@pytest.mark.parametrize(
    "line", ["Missing value: -777", "# -777 = no data", "Fehlwert;-777,0", "NODATA_value -777.0"]
)
def test_a_declared_missing_mark(line):
    assert read_below(line)["rain"].min() == 12
    assert read_below(line, keep=-777)["rain"].min() == -777


def test_a_count_of_missing_values_is_no_mark():
    assert read_below("Missing values: 12")["rain"].iloc[0] == 12


def test_metadata_names_a_column_but_is_never_its_header():
    frame = read_below("Parameter:;Abfluss\nEinheit:;m³/s\nWerteformat:;2 Stellen", header="")
    assert frame.attrs["units"] == {"Abfluss": "m³/s"}
    assert list(read_below("Parameter:;Abfluss", header="", columns="column 2")) == ["column 2"]
