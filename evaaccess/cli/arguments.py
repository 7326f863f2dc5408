"""The arguments that several commands have, outside the groups of `flags`."""

from pathlib import Path
from typing import Annotated

import click

import evaaccess
from evaaccess.cli.formats import Format
from evaaccess.cli.parsing import Flag

Files = Annotated[list[str], click.Argument(["files"], nargs=-1, required=True, metavar="FILE...")]
Periods = Annotated[
    str, Flag("--periods", "--period", "-p", metavar="10,100", help="Return periods.")
]
Annual = Annotated[
    bool, Flag("--annual", help="For peaks, the periods are those of annual maxima.")
]
Form = Annotated[Format | None, Flag("--format", "-f", help="Default: table.")]
Output = Annotated[
    Path | None, Flag("--output", "-o", metavar="PATH", help="Write the results here.")
]
Distribution = Annotated[
    str | None,
    Flag(
        "--distribution",
        "-d",
        metavar="NAME",
        help=f"Default: gev, or gpd for peaks. {', '.join(evaaccess.distributions().index)}.",
    ),
]
Method = Annotated[
    str | None,
    Flag("--method", "-m", metavar="NAME", help="Such as ml, lmom, mom or blue."),
]
Predictive = Annotated[
    bool | None,
    Flag(
        "--predictive/--no-predictive",
        help="Also allow for the error of the fit. By default only in the printed table.",
    ),
]
