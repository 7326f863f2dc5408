"""The commands `shares` and `extremal-index`."""

from dataclasses import replace
from typing import Annotated, Any

import pandas as pd

from evaaccess.cli.arguments import Annual, Distribution, Files, Form, Method, Output
from evaaccess.cli.fitting import FitArguments, fit_table
from evaaccess.cli.flags import ModelFlags, ReadFlags, SampleFlags
from evaaccess.cli.parsing import Flag
from evaaccess.cli.table_files import read_samples
from evaaccess.cli.tabulating import sample_rows, tabulating

_EVA: Any = pd.Series().eva


def shares(
    *,
    files: Files,
    distribution: Distribution = None,
    method: Method = None,
    period: Annotated[
        float, Flag("--period", "-p", metavar="T", help="Of all classes together.")
    ] = 100,
    annual: Annual = False,
    form: Form = None,
    output: Output = None,
    sampling: SampleFlags,
    modelling: ModelFlags,
    reading: ReadFlags,
) -> None:
    """Each class's share of the risk, and levels for the classes that together meet the period."""
    with tabulating(files, form, output, modelling.covariate_file) as run:
        request = FitArguments.of(distribution, method, sampling, replace(modelling, combined=True))
        fitted = fit_table(run.paths, reading, request, run.notes)
        answers = {"share": fitted.fit.shares, "class_level": fitted.fit.class_levels}
        found: dict[str, Any] = {name: ask(period, annual=annual) for name, ask in answers.items()}
        table = pd.DataFrame({k: v.stack() if v.ndim > 1 else v for k, v in found.items()})
        title = f"one or other of these levels is passed once in {period:g} years"
        run.show(sample_rows(table, fitted.column), title)


def extremal_index(
    *,
    files: Files,
    form: Form = None,
    output: Output = None,
    sampling: Annotated[SampleFlags, _EVA.extremal_index],
    reading: ReadFlags,
) -> None:
    """One over the mean number of exceedances in a cluster, by three methods."""
    with tabulating(files, form, output) as run:
        eva, options = read_samples(run.paths, reading, sampling, run.notes)
        likelihood = eva.extremal_interval(**options)
        found = {
            "intervals": eva.extremal_index(**options | {"separation": None}),
            "runs": eva.extremal_index(method="runs", **options),
        }
        many = likelihood.ndim > 1
        labels = likelihood.index if many else pd.Index([options["column"]])
        tables = {name: pd.DataFrame({"estimate": each}, labels) for name, each in found.items()}
        tables["k_gaps"] = likelihood if many else pd.DataFrame([likelihood], labels)
        table: Any = (
            pd.concat(tables, names=["estimator"]).unstack(0, sort=False).stack(future_stack=True)
        )
        run.show(sample_rows(table, options["column"]), "the extremal index, with a 95% interval")


COMMANDS = (shares, extremal_index)
