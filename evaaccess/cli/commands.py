"""The program, with its commands `fit`, `compare` and `read`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import click

import evaaccess
from evaaccess.cli import (
    design_commands,
    formats,
    grid_files,
    peak_commands,
    regional_commands,
    table_commands,
)
from evaaccess.cli.arguments import (
    Annual,
    Distribution,
    Files,
    Form,
    Method,
    Output,
    Periods,
    Predictive,
)
from evaaccess.cli.fitting import FitArguments, fit_grid, fit_table
from evaaccess.cli.flags import (
    GridFlags,
    IntervalFlags,
    ModelFlags,
    ReadFlags,
    SampleFlags,
    numbers,
    refuse_unused,
)
from evaaccess.cli.formats import emit, fit_page, level_rows
from evaaccess.cli.idf_command import idf
from evaaccess.cli.messages import reporting
from evaaccess.cli.outputs import check_output
from evaaccess.cli.parsing import Command, Flag
from evaaccess.cli.plots_and_reports import PLOTS, REPORTS, write_plot, write_report
from evaaccess.cli.results import LevelArguments, comparison_rows, in_unit, table_results
from evaaccess.cli.short_run import economise
from evaaccess.cli.table_files import read_samples, read_table


class _Program(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    "evaaccess",
    _Program,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(evaaccess.__version__, message="evaaccess %(version)s")
def app() -> None:
    """Extreme value analysis of a file as it is. Start with: evaaccess fit FILE"""


def fit(
    *,
    files: Files,
    distribution: Distribution = None,
    method: Method = None,
    periods: Periods = "2,10,50,100",
    annual: Annual = False,
    predictive: Predictive = None,
    form: Form = None,
    output: Output = None,
    report: Annotated[
        Path | None, Flag(metavar="PATH", help="Write an .html or .xlsx report.")
    ] = None,
    plot: Annotated[
        Path | None, Flag(metavar="PATH", help="Draw the fit as .png, .svg or .pdf.")
    ] = None,
    plot_kind: Annotated[
        str | None, Flag(metavar="KIND", help="Such as return_level, qq, gumbel or map.")
    ] = None,
    title: Annotated[str | None, Flag(metavar="TEXT", help="The report's heading.")] = None,
    sampling: SampleFlags,
    modelling: ModelFlags,
    intervals: IntervalFlags,
    reading: ReadFlags,
    gridded: GridFlags,
) -> None:
    """Return levels with intervals, from a table or from NetCDF or Zarr grids.

    From a dated record, annual maxima are taken first, or peaks if a threshold is given.
    """
    with reporting() as notes:
        paths = grid_files.expand(files)
        is_grid = all(map(grid_files.is_grid, paths))
        inputs = [*paths, *filter(None, [modelling.covariate_file, modelling.sites])]
        check_output(output, "--output", [*formats.SUFFIXES, *(".nc", ".zarr") * is_grid], inputs)
        check_output(report, "--report", REPORTS, inputs)
        check_output(plot, "--plot", PLOTS, inputs)
        printed = formats.for_people(form, output)
        question = LevelArguments(_periods(periods), annual, None, intervals, predictive, printed)
        request = FitArguments.of(distribution, method, sampling, modelling)
        if is_grid:
            refuse_unused(reading, "tables, and this is a grid")
            drawn = bool(plot or report)
            fitted, question, results = fit_grid(
                paths, gridded, request, question, output, drawn, notes
            )
        else:
            refuse_unused(gridded, "NetCDF and Zarr grids, and this is a table")
            table = fit_table(paths, reading, request, notes)
            fitted, question = table.fit, replace(question, at=table.at)
            results = table_results(fitted, question, table.column, table.units)
        results = request.with_methods_used(results)
        if plot:
            write_plot(fitted, question, plot, plot_kind)
        if report:
            write_report(fitted, question, report, title, notes)
        if results:
            page = fit_page(repr(fitted), fitted.method, results)
            emit(form, output, objects=results, rows=level_rows(results), page=page)
            notes[:] = [note for note in notes if not (printed and note in repr(fitted))]
        notes += [f"Wrote {path}." for path in (output, report, plot) if path]


def compare(
    *,
    files: Files,
    distributions: Annotated[
        list[str] | None,
        Flag(
            "--distribution",
            "--distributions",
            "-d",
            metavar="A,B",
            help="Or mike, for its set. Default: all that suit.",
        ),
    ] = None,
    methods: Annotated[
        list[str] | None,
        Flag("--method", "--methods", "-m", metavar="A,B", help="Default: the usual ones."),
    ] = None,
    periods: Periods = "100",
    annual: Annual = False,
    rank_by: Annotated[str, Flag(metavar="NAME", help="A statistic of the table.")] = "aic",
    positions: Annotated[
        str, Flag(metavar="NAME", help="Plotting positions, for slsc, ppcc and the plot.")
    ] = "median",
    plot: Annotated[
        Path | None, Flag(metavar="PATH", help="Draw the models as .png, .svg or .pdf.")
    ] = None,
    plot_kind: Annotated[
        str, Flag(metavar="KIND", help="Or gumbel, lognormal, semilog, weibull, density.")
    ] = "return_level",
    form: Form = None,
    output: Output = None,
    sampling: SampleFlags,
    reading: ReadFlags,
) -> None:
    """Fit many models to a table, and rank them with their return levels."""
    with reporting() as notes:
        paths = grid_files.expand(files)
        check_output(output, "--output", list(formats.SUFFIXES), paths)
        check_output(plot, "--plot", PLOTS, paths)
        if plot_kind != "return_level" and not plot:
            raise ValueError("--plot-kind needs --plot PATH, the file to draw in.")
        asked = _periods(periods)
        accessor, options = read_samples(paths, reading, sampling, notes)
        models = _names(distributions), _names(methods)
        options |= {"rank_by": rank_by, "annual": annual, "positions": positions}
        table = accessor.compare(*models, period=asked if len(asked) > 1 else asked[0], **options)
        if plot:
            accessor.plot_comparison(*models, on=plot_kind, path=plot, period=max(asked), **options)
            notes.append(f"Wrote {plot}.")
        rows = comparison_rows(table, options["column"])
        emit(
            form,
            output,
            objects=rows,
            rows=rows,
            page=formats.comparison_page(rows, asked, rank_by, in_unit(table.attrs)),
        )


def read(*, files: Files, output: Output = None, reading: ReadFlags) -> None:
    """Give a table as it was understood, as plain CSV."""
    with reporting() as notes:
        paths = grid_files.expand(files)
        check_output(output, "--output", [".csv"], paths)
        formats.emit_frame(read_table(paths, reading, notes), output)


for _command in (
    fit,
    compare,
    read,
    *design_commands.COMMANDS,
    *regional_commands.COMMANDS,
    *table_commands.COMMANDS,
    *peak_commands.COMMANDS,
    idf,
):
    app.add_command(Command(_command))


def _periods(text: str) -> list[float]:
    return numbers(text, float, "--periods") or []


def _names(given: list[str] | None) -> list[str] | None:
    return [name for names in given or () for name in names.replace(",", " ").split()] or None


def main() -> None:
    """Run the command line."""
    economise(sys.argv[1:])
    app(sys.argv[1:], prog_name="evaaccess", windows_expand_args=False)
