"""The public surface of the installed package, as plain values."""

import inspect

import click
import pandas as pd
import xarray as xr

import evaaccess
from evaaccess.cli.commands import app
from excel_addin import cli as excel_cli
from excel_addin import functions


def surface():
    """For each name, its `ordered` and its `named` arguments, each with its default."""
    found = {f"evaaccess.{name}": _of(getattr(evaaccess, name)) for name in evaaccess.__all__}
    holders = (pd.Series([1.0]), pd.DataFrame({"a": [1.0]}), xr.DataArray([1.0]), xr.Dataset())
    classes = {f"{type(holder).__name__}.eva": type(holder.eva) for holder in holders}
    assert len(set(classes.values())) == 1, "one accessor serves all four types"
    for prefix, owner in (("eva", classes["Series.eva"]), ("Fit", evaaccess.Fit)):
        found |= {f"{prefix}.{n}": _of(getattr(owner, n)) for n in dir(owner) if n[0] != "_"}
    found |= {name: _of(getattr(functions, name)) for name in functions.__all__}
    for name, row in evaaccess.distributions().iterrows():
        first, *others = row["methods"]
        found[f"family {name}"] = {"ordered": [first, *row["parameters"]], "named": others}
    for program, group in (("evaaccess", app), ("evaaccess-excel", excel_cli._app)):
        found[program] = _flags(group)
        found |= {f"{program} {name}": _flags(each) for name, each in group.commands.items()}
    return found


def _of(member):
    if isinstance(member, type):
        return {"ordered": [], "named": [b.__name__ for b in member.__mro__ if _is_builtin(b)]}
    parameters = inspect.signature(member).parameters.values() if callable(member) else ()
    found = {"ordered": [], "named": []}
    for each in parameters:
        default = "" if each.default is each.empty else f"={each.default!r}"
        found["named" if each.kind >= each.KEYWORD_ONLY else "ordered"].append(each.name + default)
    return found


def _is_builtin(base):
    return base.__module__ == "builtins"


def _flags(command):
    given = [p for p in command.get_params(click.Context(command)) if "--help" not in p.opts]
    arguments = [p for p in given if p.param_type_name == "argument"]
    options = [p for p in given if p not in arguments]
    return {
        "ordered": [each.name for each in arguments],
        "named": [flag for each in options for flag in (*each.opts, *each.secondary_opts)],
    }
