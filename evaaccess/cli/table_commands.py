"""The commands that give one table: of a record's extremes, of tests, or of return periods."""

import warnings
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, cast

import pandas as pd

from evaaccess.cli.arguments import Annual, Distribution, Files, Form, Method, Output, Predictive
from evaaccess.cli.fitting import FitArguments, TableFit, fit_table
from evaaccess.cli.flags import (
    IntervalFlags,
    ModelFlags,
    ReadFlags,
    SampleFlags,
    count_or_text,
    numbers,
)
from evaaccess.cli.formats import for_people
from evaaccess.cli.outputs import check_output
from evaaccess.cli.parsing import Flag
from evaaccess.cli.plots_and_reports import PLOTS
from evaaccess.cli.results import Result, name_of, period_unit, predictive_or_none, unit_column
from evaaccess.cli.table_files import read_samples
from evaaccess.cli.tabulating import sample_rows, tabulating

_EVA: Any = pd.Series().eva  # Its signatures say which flags apply.
_DESCRIBED = 5


def blocks(
    *,
    files: Files,
    form: Form = None,
    output: Output = None,
    sampling: Annotated[SampleFlags, _EVA.blocks],
    reading: ReadFlags,
) -> None:
    """Each year's maximum, its time, how much of the year was observed, and whether it is used."""
    with tabulating(files, form, output) as run:
        eva, options = read_samples(run.paths, reading, sampling, run.notes)
        rows = sample_rows(eva.blocks(**options), options["column"])
        run.show(rows, "the extreme of each block")


def peaks(
    *,
    files: Files,
    form: Form = None,
    output: Output = None,
    sampling: Annotated[SampleFlags, _EVA.peaks],
    reading: ReadFlags,
) -> None:
    """The independent peaks over a threshold, at their times."""
    with tabulating(files, form, output) as run:
        eva, options = read_samples(run.paths, reading, sampling, run.notes)
        rows = sample_rows(_one_column(eva.peaks(**options)), options["column"])
        if not rows:
            raise ValueError("No value passes the threshold. Choose a less extreme one.")
        run.notes.extend(_peak_notes(eva, options))
        run.show(rows, "independent peaks")


def thresholds(
    *,
    files: Files,
    tried: Annotated[
        str | None,
        Flag("--thresholds", metavar="30,35", help="Default: twenty, from the data."),
    ] = None,
    period: Annotated[
        float, Flag("--period", "-p", metavar="T", help="Of the return level shown.")
    ] = 100,
    form: Form = None,
    output: Output = None,
    plot: Annotated[
        Path | None, Flag(metavar="PATH", help="Draw them as .png, .svg or .pdf.")
    ] = None,
    sampling: Annotated[SampleFlags, _EVA.thresholds],
    reading: ReadFlags,
) -> None:
    """The evidence for choosing a threshold. Above a good one, the shape and level are steady."""
    with tabulating(files, form, output) as run:
        check_output(plot, "--plot", PLOTS, run.paths)
        eva, options = read_samples(run.paths, reading, sampling, run.notes)
        options |= {"thresholds": numbers(tried, float, "--thresholds"), "period": period}
        table = eva.thresholds(**options)
        if plot:
            eva.plot_thresholds(path=plot, **options)
            run.notes.append(f"Wrote {plot}.")
        run.notes.append(f"The suggestion is by {table.attrs['rule']}.")
        rows = [row | unit_column(table.attrs) for row in sample_rows(table, options["column"])]
        bounds = [name for name in table if name.endswith(("_lower", "_upper"))]
        title = f"thresholds, with the level for {period:g} {period_unit(table.attrs)}"
        run.show(rows, title, ["candidate", "dispersion_index", *bounds])


def homogeneity(
    *,
    files: Files,
    split: Annotated[
        str | None,
        Flag(metavar="YEAR", help="Where the second part begins. Default: the middle."),
    ] = None,
    form: Form = None,
    output: Output = None,
    sampling: Annotated[SampleFlags, _EVA.homogeneity],
    reading: ReadFlags,
) -> None:
    """Test the extremes for runs, a trend (Mann-Kendall) and a shift (Mann-Whitney)."""
    with tabulating(files, form, output) as run:
        eva, options = read_samples(run.paths, reading, sampling, run.notes)
        table = eva.homogeneity(count_or_text(split), **options)
        title = "a small p-value is evidence against one steady climate"
        run.show(sample_rows(table, options["column"]), title)


def gof(
    *,
    files: Files,
    distribution: Distribution = None,
    method: Method = None,
    samples: Annotated[
        int | None, Flag(metavar="N", help="Simulate this many, for true p-values.")
    ] = None,
    seed: Annotated[int, Flag(metavar="N", help="Of the simulation.")] = 0,
    positions: Annotated[
        str | None, Flag(metavar="NAME", help="Plotting positions, for slsc and ppcc.")
    ] = None,
    form: Form = None,
    output: Output = None,
    sampling: SampleFlags,
    modelling: ModelFlags,
    reading: ReadFlags,
) -> None:
    """Test the goodness of a fit: chi-square, Kolmogorov-Smirnov, Anderson-Darling and more."""
    with tabulating(files, form, output, modelling.covariate_file, modelling.sites) as run:
        if modelling.at:
            raise ValueError("--at is for levels, and these tests are of the whole fit. Omit it.")
        request = FitArguments.of(distribution, method, sampling, modelling, needs_point=False)
        fitted = fit_table(run.paths, reading, request, run.notes)
        given = {"positions": positions, "samples": samples, "seed": seed}
        asked: dict[str, Any] = {name: each for name, each in given.items() if each is not None}
        rows = with_model(cast(pd.DataFrame, fitted.fit.gof(**asked)), fitted, request)
        run.show(rows, "goodness of fit")


def return_period(
    *,
    files: Files,
    values: Annotated[
        str, Flag("--values", "--value", metavar="70,80", help="The levels to rate.")
    ],
    distribution: Distribution = None,
    method: Method = None,
    annual: Annual = False,
    predictive: Predictive = None,
    form: Form = None,
    output: Output = None,
    sampling: SampleFlags,
    modelling: ModelFlags,
    intervals: IntervalFlags,
    reading: ReadFlags,
) -> None:
    """How rare a value is: its return period, with an interval."""
    with tabulating(files, form, output, modelling.covariate_file, modelling.sites) as run:
        levels = numbers(values, float, "--values") or []
        request = FitArguments.of(distribution, method, sampling, modelling)
        fitted = fit_table(run.paths, reading, request, run.notes)
        fit, about = fitted.fit, fitted.fit.params.attrs
        title = f"return periods in {period_unit(about)}"
        title += "".join(f" at {name} = {value:g}" for name, value in (fitted.at or {}).items())

        def periods(**options: Any) -> Any:
            found: Any = fit.return_period(levels, annual=annual, at=fitted.at, **options)
            return found.stack() if found.ndim > 1 else found

        if intervals.wanted:
            table: Any = fit.period_interval(
                levels, annual=annual, at=fitted.at, **intervals.options()
            )
            kind = table.attrs["interval_method"]
            title += f", with {100 * intervals.level:g}% intervals ({kind})"
        else:
            table = periods().to_frame("estimate")
        if (shown := predictive_or_none(periods, predictive, for_people(form, output))) is not None:
            table["predictive"] = shown.to_numpy()
        rows = [row | unit_column(about) for row in with_model(table, fitted, request)]
        run.show(rows, title)


COMMANDS = (return_period, blocks, peaks, thresholds, homogeneity, gof)


def with_model(table: pd.DataFrame, fitted: TableFit, request: FitArguments) -> list[Result]:
    """The rows of a fit's table, each with the model and the status of its sample."""
    fit = fitted.fit
    statuses = {fitted.column: fit.status} if isinstance(fit.status, str) else fit.status
    status = {name_of(label): each for label, each in statuses.items()}
    model = {"distribution": fit.distribution, "method": fit.method}
    rows = sample_rows(table, fitted.column)
    return request.with_methods_used([r | model | {"status": status[r["name"]]} for r in rows])


def _one_column(found: Any) -> pd.DataFrame:
    """The peaks of all samples in a column `value`, indexed by sample and then by time."""
    found = found.rename_axis(found.index.name or "position")
    found.attrs = {}  # They describe every column, and pandas would copy them all for each one.
    if found.ndim > 1:
        found = pd.concat({label: each.dropna() for label, each in found.items()})
    table: pd.DataFrame = found.dropna().to_frame("value")
    return table


def _peak_notes(eva: Any, options: dict[str, Any]) -> list[str]:
    """The threshold and the length of record, without which a list of peaks cannot be fitted."""
    with suppress(ValueError), warnings.catch_warnings(action="ignore"):
        fit = eva.fit("exponential", **options)
        facts = {"n": fit.n, "threshold": fit.threshold, "rate": fit.rate}
        single = isinstance(fit.status, str)
        table = pd.DataFrame(facts, [options["column"]] if single else None).query("rate > 0")
        return [
            f"{name_of(label)}: {n:,} peaks beyond {threshold:.10g} in {n / rate:.6g} observed "
            f"{period_unit(fit.params.attrs)}."
            for label, n, threshold, rate in table.head(_DESCRIBED).itertuples()
        ]
    return []
