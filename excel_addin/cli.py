"""The `evaaccess-excel` command."""

import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from excel_addin._addin import build, doctor, install, live, machine, server

__all__ = ["main"]

_app = typer.Typer(
    help="Extreme value analysis in Excel: the add-in and the templates.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
_Force = Annotated[bool, typer.Option("--force", help="Replace files that already exist.")]
_COLOURS = {"ok": "green", "note": "yellow", "fault": "red"}


def main() -> None:
    """Run the command."""
    server.activate_conda()
    # Redirected on Windows, the streams have the code page, which may lack a folder's letters.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    _app(prog_name="evaaccess-excel")


@_app.command("install")
def _install(
    force: Annotated[
        bool, typer.Option("--force", help="Install without trying a call to this Python first.")
    ] = False,
) -> None:
    """Add the EVA_ functions to Excel for Windows, running on this Python."""
    here = machine.this_machine()
    with _plain_errors():
        install.install(here, untried=force)
    typer.echo(f"Installed {here.addin}")
    typer.echo('Restart Excel, and try: =EVA_RETURN_LEVEL({53,40,49,53,41,62}, 50, "gumbel")')


@_app.command("uninstall")
def _uninstall() -> None:
    """Remove the add-in and its settings."""
    here = machine.this_machine()
    with _plain_errors():
        removed = install.uninstall(here)
    for path in removed:
        typer.echo(f"Removed {path}")
    if not removed:
        why = "" if here.excel else ", and Excel for Windows was not found on this computer"
        typer.echo(f"The add-in is not installed{why}.")


@_app.command("doctor")
def _doctor(
    in_excel: Annotated[
        bool, typer.Option("--live", help="Also start Excel, and try the main functions in it.")
    ] = False,
) -> None:
    """Check the installation, and say how to mend it."""
    here = machine.this_machine()
    with _plain_errors():
        healthy = _show(doctor.examine(here))
        if in_excel and here.excel and here.addin.is_file():
            healthy &= _show(live.examine(here.addin))
        elif in_excel:
            _show([doctor.Finding("note", "The live test needs Excel and the add-in: not run.")])
    raise typer.Exit(0 if healthy else 1)


@_app.command("build")
def _build(
    path: Annotated[Path, typer.Argument(help="An .xlam file, or an existing folder.")],
    force: _Force = False,
) -> None:
    """Write the add-in without installing it. Needs no Excel."""
    target = path / "evaaccess.xlam" if path.is_dir() else path
    with _plain_errors():
        if target.suffix.lower() != ".xlam":
            raise ValueError(f"{path} is not a folder, and an add-in's name must end in .xlam.")
        _refuse_to_replace([target], force)
        install.write(target, build.addin())
    typer.echo(f"Wrote {target}")


@_app.command("templates")
def _templates(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put the workbooks.")],
    force: _Force = False,
) -> None:
    """Write the template workbooks. Needs no Excel."""
    with _plain_errors():
        from excel_addin._templates import TEMPLATES, render

        _refuse_to_replace([folder / name for name in TEMPLATES], force)
        for name, template in TEMPLATES.items():
            install.write(folder / name, render(template))
            typer.echo(f"Wrote {folder / name}")


def _refuse_to_replace(paths: list[Path], force: bool) -> None:
    # A template that is already there may hold someone's data.
    if not force and (existing := [str(path) for path in paths if path.exists()]):
        raise ValueError(f"Already there: {', '.join(existing)}. Add --force to replace.")


def _show(findings: Iterable[doctor.Finding]) -> bool:
    healthy = True
    for verdict, text in findings:
        label = typer.style(verdict.ljust(7), fg=_COLOURS[verdict])
        typer.echo(label + text.replace("\n", "\n" + " " * 7))
        healthy &= verdict != "fault"
    return healthy


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (ValueError, OSError, ImportError) as error:
        typer.echo(f"Error: {error}", err=True)
        raise typer.Exit(1) from None
