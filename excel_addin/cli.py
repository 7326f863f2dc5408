"""The `evaaccess-excel` command."""

import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from excel_addin._addin import build, doctor, install, live, machine, server

__all__ = ["main"]

_app = click.Group(
    help="Extreme value analysis in Excel: the add-in and the templates.",
    context_settings={"max_content_width": 100},
)
_force = click.option("--force", is_flag=True, help="Replace files that already exist.")
_PATH = click.Path(path_type=Path)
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
@click.option("--force", is_flag=True, help="Install without trying a call to this Python first.")
def _install(force: bool) -> None:
    """Add the EVA_ functions to Excel for Windows, running on this Python."""
    here = machine.this_machine()
    with _plain_errors():
        install.install(here, untried=force)
    click.echo(f"Installed {here.addin}")
    click.echo('Restart Excel, and try: =EVA_RETURN_LEVEL({53,40,49,53,41,62}, 50, "gumbel")')


@_app.command("uninstall")
def _uninstall() -> None:
    """Remove the add-in and its settings."""
    here = machine.this_machine()
    with _plain_errors():
        removed = install.uninstall(here)
    for path in removed:
        click.echo(f"Removed {path}")
    if not removed:
        why = "" if here.excel else ", and Excel for Windows was not found on this computer"
        click.echo(f"The add-in is not installed{why}.")


@_app.command("doctor")
@click.option("--live", "in_excel", is_flag=True, help="Also try the main functions in Excel.")
def _doctor(in_excel: bool) -> None:
    """Check the installation, and say how to mend it."""
    here = machine.this_machine()
    with _plain_errors():
        healthy = _show(doctor.examine(here))
        if in_excel and here.excel and here.addin.is_file():
            healthy &= _show(live.examine(here.addin))
        elif in_excel:
            _show([doctor.Finding("note", "The live test needs Excel and the add-in: not run.")])
    raise SystemExit(0 if healthy else 1)


@_app.command("build")
@click.argument("path", type=_PATH)
@_force
def _build(path: Path, force: bool) -> None:
    """Write the add-in without installing it.

    PATH is an .xlam file, or an existing folder. Needs no Excel.
    """
    target = path / "evaaccess.xlam" if path.is_dir() else path
    with _plain_errors():
        if target.suffix.lower() != ".xlam":
            raise ValueError(f"{path} is not a folder, and an add-in's name must end in .xlam.")
        _refuse_to_replace([target], force)
        install.write(target, build.addin())
    click.echo(f"Wrote {target}")


@_app.command("templates")
@click.argument("folder", type=_PATH, metavar="DIR")
@_force
def _templates(folder: Path, force: bool) -> None:
    """Write the template workbooks into DIR. Needs no Excel."""
    with _plain_errors():
        from excel_addin._templates import TEMPLATES, render

        _refuse_to_replace([folder / name for name in TEMPLATES], force)
        for name, template in TEMPLATES.items():
            install.write(folder / name, render(template))
            click.echo(f"Wrote {folder / name}")


def _refuse_to_replace(paths: list[Path], force: bool) -> None:
    # A template that is already there may hold someone's data.
    if not force and (existing := [str(path) for path in paths if path.exists()]):
        raise ValueError(f"Already there: {', '.join(existing)}. Add --force to replace.")


def _show(findings: Iterable[doctor.Finding]) -> bool:
    healthy = True
    for verdict, text in findings:
        label = click.style(verdict.ljust(7), fg=_COLOURS[verdict])
        click.echo(label + text.replace("\n", "\n" + " " * 7))
        healthy &= verdict != "fault"
    return healthy


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (ValueError, OSError, ImportError) as error:
        click.echo(f"Error: {error}", err=True)
        raise SystemExit(1) from None
