"""The command `idf`: tables of depth or intensity by duration and return period."""

import itertools
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import xarray as xr

import evaaccess
from evaaccess.analysis.atomic_write import replacing
from evaaccess.cli import formats, grid_files
from evaaccess.cli.arguments import Files, Form, Method, Output, Periods
from evaaccess.cli.flags import (
    GridFlags,
    IntervalFlags,
    ReadFlags,
    SampleFlags,
    numbers,
    refuse_unused,
)
from evaaccess.cli.messages import as_flags, command_line, reporting
from evaaccess.cli.outputs import check_output
from evaaccess.cli.parsing import Flag
from evaaccess.cli.plots_and_reports import PLOTS, REPORTS
from evaaccess.cli.results import Result, name_of
from evaaccess.cli.table_files import read_table, samples_in

_EVA: Any = pd.Series().eva
_MOST_PRINTED = 200
_KEYS = ["duration", "return_period"]


def _text(metavar: str, explanation: str, *names: str) -> Any:
    return Flag(*names, metavar=metavar, help=explanation)


def idf(
    *,
    files: Files,
    durations: Annotated[
        str | None, _text("10min,1h", "To fit. Default: all, or the usual.")
    ] = None,
    shown: Annotated[str | None, _text("45min,3h", "To show. Default: those.", "--show")] = None,
    periods: Periods = "2,5,10,25,50,100",
    intensity: Annotated[bool, Flag("--intensity", help="Per hour, not depths.")] = False,
    model: Annotated[str | None, _text("NAME", "duration_gev (default), separate or eccc.")] = None,
    distribution: Annotated[
        str | None, _text("NAME", "Fit this to each duration alone.", "--distribution", "-d")
    ] = None,
    method: Method = None,
    theta: Annotated[float | None, _text("HOURS", "Hold the offset; 0 is simple scaling.")] = None,
    clock_correction: Annotated[
        str | None, _text("TIME", "Correct for a gauge that was read at this interval.")
    ] = None,
    form: Form = None,
    output: Output = None,
    report: Annotated[Path | None, _text("PATH", "Write an .html or .xlsx report.")] = None,
    plot: Annotated[Path | None, _text("PATH", "Draw the curves as .png, .svg or .pdf.")] = None,
    title: Annotated[str | None, _text("TEXT", "The report's heading.")] = None,
    sampling: Annotated[SampleFlags, _EVA.idf],
    intervals: IntervalFlags,
    reading: ReadFlags,
    gridded: GridFlags,
) -> None:
    """Intensity-duration-frequency tables, from a record of rain or its annual maxima."""
    with reporting() as notes:
        paths = grid_files.expand(files)
        is_grid = all(map(grid_files.is_grid, paths))
        check_output(output, "--output", [*formats.SUFFIXES, *[".nc"] * is_grid], paths)
        check_output(report, "--report", REPORTS, paths)
        check_output(plot, "--plot", PLOTS, paths)
        if intervals.samples or gridded.scheduler:
            raise ValueError("idf takes neither --samples nor --scheduler. Leave that out.")
        eva, samples = (
            _grid(paths, reading, gridded) if is_grid else _table(paths, reading, gridded, notes)
        )
        chosen = {"model": model, "theta": theta, "clock_correction": clock_correction}
        options = chosen | sampling.options() | samples
        fitted = eva.idf(_listed(durations), distribution, method, **options).compute()
        asked = _listed(shown), numbers(periods, float, "--periods")
        to_grid = output is not None and grid_files.is_grid(str(output))
        if is_grid and not output and fitted.status.size > _MOST_PRINTED:
            raise ValueError(
                f"{fitted.status.size:,} cells are too many to print. Add --output idf.nc."
            )
        found = _answers(fitted, *asked, intensity, intervals)
        if plot:
            fitted.plot(period=asked[1], path=plot)
        if report:
            how: dict[str, Any] = {"level": intervals.level, "seed": intervals.seed}
            how["interval_method"] = intervals.interval_method if intervals.wanted else None
            words = {"title": title, "notes": list(map(as_flags, notes)), "command": command_line()}
            fitted.report(report, *asked, **how, **words)
        if output and to_grid:
            with replacing(output) as draft:
                found.assign(fitted.status.to_dataset()).to_netcdf(draft, engine="netcdf4")
        else:
            rows = _rows(found, fitted, samples.get("column", ""))
            page = _page(fitted, rows, found, intensity, asked[1])
            formats.emit(form, output, objects=rows, rows=rows, page=page)
        notes += [f"Wrote {path}." for path in (output, report, plot) if path]


def _listed(text: str | None) -> list[str] | None:
    return None if text is None else [part.strip() for part in text.split(",")]


def _table(
    paths: list[str], reading: ReadFlags, gridded: GridFlags, notes: list[str]
) -> tuple[Any, dict[str, Any]]:
    refuse_unused(gridded, "NetCDF and Zarr grids, and this is a table")
    frame = read_table(paths, reading, notes)
    return frame.eva, samples_in(frame, [], [])


def _grid(paths: list[str], reading: ReadFlags, gridded: GridFlags) -> tuple[Any, dict[str, Any]]:
    refuse_unused(reading, "tables, and this is a grid")
    array = grid_files.choose_variable(grid_files.open_grid(paths), gridded.variable, [])
    return array.eva, {"dim": gridded.dim or None}


def _answers(
    fitted: Any,
    durations: list[str] | None,
    periods: Any,
    intensity: bool,
    intervals: IntervalFlags,
) -> Any:
    """A DataFrame or a Dataset with `estimate`, and any bounds."""
    if intervals.wanted:
        return fitted.interval(durations, periods, intensity=intensity, **intervals.options())
    found = (fitted.intensity if intensity else fitted.depth)(durations, periods)
    if isinstance(found, xr.DataArray):
        return found.to_dataset(name="estimate")
    table = found.stack(found.columns.names, future_stack=True).to_frame("estimate")
    table.attrs = found.attrs
    return table


def _rows(found: Any, fitted: evaaccess.Idf, column: Any) -> list[Result]:
    status: Any = fitted.status
    units = found["estimate"].attrs.get("units")
    table: Any
    if isinstance(found, xr.Dataset):
        meanings = status.attrs["flag_meanings"].split()
        table = (
            found.assign(status=status).reset_coords(drop=True).to_dataframe([*status.dims, *_KEYS])
        )
        table["status"] = [meanings[code] for code in table["status"]]
    else:
        each = [status] if isinstance(status, str) else list(status)
        table = found.assign(status=pd.Series(each).repeat(len(found) // len(each)).to_numpy())
    alone = column if isinstance(column, str) else ""
    return [
        {"name": name_of(tuple(sample)) if sample else alone, "duration": duration}
        | {"period": int(period) if period % 1 == 0 else float(period)}
        | row
        | {"units": units}
        for (*sample, duration, period), row in zip(
            table.index, table.to_dict("records"), strict=True
        )
    ]


def _page(
    fitted: evaaccess.Idf, rows: list[Result], found: Any, intensity: bool, periods: Any
) -> formats.Parts:
    """For each sample, a table of the estimates, and one of each limit."""
    units = rows[0]["units"] or "per hour" * intensity
    titles = {"estimate": ("Intensity" if intensity else "Depth") + f" ({units})" * bool(units)}
    if "lower" in rows[0]:
        how = f"{100 * found.attrs['level']:g}% interval ({found.attrs['interval_method']})"
        titles |= {side: f"{side.capitalize()} limit of the {how}" for side in ("lower", "upper")}
    page: list[str | list[Result]] = [repr(fitted)]
    for name, group in itertools.groupby(rows, lambda row: row["name"]):
        own = list(group)
        lines = [own[first : first + len(periods)] for first in range(0, len(own), len(periods))]
        for key, title in titles.items():
            page.append(f"{name}: " * bool(name) + title)
            page.append([_across(line, key) for line in lines])
    if fitted.model == "eccc" and isinstance(fitted.status, str):
        line: Any = fitted.power_law(periods)
        page.append("Intensity per hour = A * hours^B")
        page.append(
            [{"period": f"{p:g}", "A": a, "B": b} for p, a, b in line[["A", "B"]].itertuples()]
        )
    return page


def _across(line: list[Result], key: str) -> Result:
    return {"duration": line[0]["duration"]} | {f"T = {row['period']:g}": row[key] for row in line}
