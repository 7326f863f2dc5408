"""The arguments that several commands have, outside the groups of `flags`."""

from pathlib import Path
from typing import Annotated

import typer

import evaaccess
from evaaccess.cli.formats import Format

Files = Annotated[
    list[str],
    typer.Argument(metavar="FILE", help="The data, or - for standard input.", show_default=False),
]
Periods = Annotated[
    str, typer.Option("--periods", "--period", "-p", metavar="10,100", help="Return periods.")
]
Annual = Annotated[
    bool, typer.Option("--annual", help="For peaks, the periods are those of annual maxima.")
]
Form = Annotated[
    Format | None, typer.Option("--format", "-f", case_sensitive=False, help="Default: table.")
]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="PATH", help="Write the results here.")
]
Distribution = Annotated[
    str | None,
    typer.Option(
        "--distribution",
        "-d",
        metavar="NAME",
        help=f"Default: gev, or gpd for peaks. {', '.join(evaaccess.distributions().index)}.",
    ),
]
Method = Annotated[
    str | None,
    typer.Option("--method", "-m", metavar="NAME", help="Such as ml, lmom, mom or blue."),
]
Predictive = Annotated[
    bool | None,
    typer.Option(
        "--predictive/--no-predictive",
        help="Also allow for the error of the fit. By default only in the printed table.",
    ),
]
