"""The commands of a design life, `design-level` and `risk`; and `draws`."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any

import pandas as pd

import evaaccess
from evaaccess.cli.arguments import Distribution, Files, Form, Method, Output, Predictive
from evaaccess.cli.fitting import FitArguments, covariate_source, fit_table
from evaaccess.cli.flags import ModelFlags, ReadFlags, SampleFlags, numbers
from evaaccess.cli.formats import WHICH_TO_USE, for_people
from evaaccess.cli.parsing import Flag
from evaaccess.cli.results import period_unit, predictive_or_none
from evaaccess.cli.table_commands import with_model
from evaaccess.cli.table_files import column_named
from evaaccess.cli.tabulating import tabulating

Life = Annotated[
    str,
    Flag(
        metavar="50|2030-2079",
        help="The design life. Through a span of years, covariates follow --covariate-file.",
    ),
]

_LONGEST_SPAN = 10_000


def design_level(
    *,
    files: Files,
    life: Life,
    risks: Annotated[
        str, Flag("--risk", "--risks", metavar="0.1,0.02", help="Of being passed in it.")
    ] = "0.1",
    distribution: Distribution = None,
    method: Method = None,
    predictive: Predictive = None,
    form: Form = None,
    output: Output = None,
    sampling: SampleFlags,
    modelling: ModelFlags,
    reading: ReadFlags,
) -> None:
    """The level that has a given risk of being passed in a design life."""
    model = FitArguments.of(distribution, method, sampling, modelling)
    asked = evaaccess.Fit.design_level, "--risk", risks, "design levels"
    _over_a_life(*asked, life, predictive, model, files, reading, form, output)


def risk(
    *,
    files: Files,
    life: Life,
    values: Annotated[
        str, Flag("--values", "--value", metavar="70,80", help="The levels to rate.")
    ],
    distribution: Distribution = None,
    method: Method = None,
    predictive: Predictive = None,
    form: Form = None,
    output: Output = None,
    sampling: SampleFlags,
    modelling: ModelFlags,
    reading: ReadFlags,
) -> None:
    """The chance that a level is passed at least once in a design life."""
    model = FitArguments.of(distribution, method, sampling, modelling)
    asked = evaaccess.Fit.risk, "--values", values, "risks"
    _over_a_life(*asked, life, predictive, model, files, reading, form, output)


def draws(
    *,
    files: Files,
    count: Annotated[int, Flag(metavar="N", help="How many.")] = 1000,
    seed: Annotated[int, Flag(metavar="N", help="The same seed gives the same draws.")] = 0,
    distribution: Distribution = None,
    method: Method = None,
    form: Form = None,
    output: Output = None,
    sampling: SampleFlags,
    modelling: ModelFlags,
    reading: ReadFlags,
) -> None:
    """Parameters that the record leaves possible, for a simulation of your own."""
    with tabulating(files, form, output, modelling.covariate_file, modelling.sites) as run:
        if modelling.at:
            raise ValueError("--at is for levels, and these draws include the slopes. Omit it.")
        request = FitArguments.of(distribution, method, sampling, modelling, needs_point=False)
        fitted = fit_table(run.paths, reading, request, run.notes)
        table: Any = fitted.fit.draws(count, seed)
        run.show(with_model(table, fitted, request), "draws of the parameters")


COMMANDS = (design_level, risk, draws)


def _over_a_life(
    answer: Callable[..., Any],
    flag: str,
    text: str,
    title: str,
    life: str,
    predictive: bool | None,
    request: FitArguments,
    files: list[str],
    reading: ReadFlags,
    form: Form,
    output: Output,
) -> None:
    with tabulating(
        files, form, output, request.modelling.covariate_file, request.modelling.sites
    ) as run:
        given, (length, span) = numbers(text, float, flag), _life(life)
        fitted = fit_table(run.paths, reading, replace(request, needs_point=not span), run.notes)
        along = _paths(request.modelling, fitted.at or {}, span) if span else {}

        def column(**options: Any) -> Any:
            found = answer(fitted.fit, given, length, at=fitted.at, along=along or None, **options)
            return found.stack() if found.ndim > 1 else found

        table = column().to_frame("estimate")
        shown = predictive_or_none(column, predictive, for_people(form, output))
        if shown is not None:
            table["predictive"] = shown.to_numpy()
            run.notes.extend(WHICH_TO_USE.splitlines())
        title += f" for {length:g} {period_unit(fitted.fit.params.attrs)}"
        title += "".join(f", at {name} = {value:g}" for name, value in (fitted.at or {}).items())
        title += "".join(f", along {name} in {life}" for name in along)
        run.show([row | {"life": length} for row in with_model(table, fitted, request)], title)


def _life(text: str) -> tuple[float, range | None]:
    """Its length, and its years if they were named."""
    if ends := re.fullmatch(r"\s*(\d+)\s*[-\u2013]\s*(\d+)\s*", text):
        first, last = map(int, ends.groups())
        if 0 <= last - first < _LONGEST_SPAN:
            return last - first + 1, range(first, last + 1)
    elif len(lengths := numbers(text, float, "--life") or []) == 1:
        return lengths[0], None
    raise ValueError("--life takes a length, such as 50, or a first and last year: 2030-2079.")


def _paths(modelling: ModelFlags, at: dict[str, float], span: range) -> dict[str, Any]:
    """Of the covariates that --at does not hold."""
    path = modelling.covariate_file
    source: Any = covariate_source(path) if path else pd.DataFrame()
    paths: dict[str, Any] = {}
    for given in {name for names in modelling.covariates().values() for name in names}:
        if given.lower() in map(str.lower, at):
            continue
        if not path and given.lower() != "year":
            raise ValueError(
                f"Give the future of {given} in --covariate-file, or hold it: --at {given}=VALUE."
            )
        name = column_named(given, [*source, "year"])
        paths[name] = _through(source[name], span) if name in source else span
    return paths


def _through(covariate: Any, span: range) -> "pd.Series[float]":
    """Each year's mean."""
    if covariate.ndim > 1:
        raise ValueError(f"{covariate.name} varies in space. Give a file with one value a year.")
    series = covariate if isinstance(covariate, pd.Series) else covariate.to_series()
    yearly: pd.Series[float] = series.groupby(getattr(series.index, "year", series.index)).mean()
    yearly = yearly.reindex(span)
    if yearly.isna().any():
        raise ValueError(
            f"--covariate-file has no {series.name} for {yearly.isna().idxmax()}. "
            "It must cover the design life as well as the record."
        )
    return yearly
