"""A function becomes a command, and each of its annotated parameters a flag."""

import enum
import inspect
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import is_dataclass
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, get_args, get_origin

import click


class Flag:
    """Goes in `Annotated`, beside the type. With no `names`, it has that of its parameter."""

    def __init__(
        self, *names: str, help: str, metavar: str | None = None, section: str = "Options"
    ) -> None:
        self.names, self.help, self.metavar, self.section = names, help, metavar, section


class Command(click.Command):
    """A parameter whose type is a dataclass stands for a group of flags, and is given whole.

    A group annotated with a function of the API offers only the flags that the function takes.
    """

    def __init__(self, function: Callable[..., None]) -> None:
        self._function = function
        self._sections: dict[str, list[click.Parameter]] = defaultdict(list)
        self._groups: dict[str, tuple[Any, list[inspect.Parameter]]] = {}
        super().__init__(
            function.__name__.replace("_", "-"),
            callback=self._run,
            help=inspect.getdoc(function),
            epilog="FILE is the data, or - for standard input.",
            short_help=(function.__doc__ or "").partition("\n")[0],
        )

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        """They are built at first use, since a run needs those of one command only."""
        if not self.params:
            self.params = list(self._declared())
        return super().get_params(ctx)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        every = self.get_params(ctx)
        sections = self._sections | {"Options": [*self._sections["Options"], every[-1]]}
        for title, flags in sections.items():
            with formatter.section(title):
                formatter.write_dl([row for flag in flags if (row := flag.get_help_record(ctx))])

    def _declared(self) -> Iterable[click.Parameter]:
        for declared in inspect.signature(self._function).parameters.values():
            kind, *notes = get_args(declared.annotation) or [declared.annotation]
            if isinstance(notes and notes[0], click.Argument):
                yield notes[0]
                continue
            offered = [declared]
            if isinstance(kind, type) and is_dataclass(kind):
                taken = [inspect.signature(taker).parameters for taker in notes]
                fields = inspect.signature(kind).parameters.values()
                offered = [each for each in fields if all(each.name in names for names in taken)]
                self._groups[declared.name] = kind, offered
            for each in offered:
                kind, flag = get_args(each.annotation)
                option = _option(each, kind, flag)
                self._sections[flag.section].append(option)
                yield option

    def _run(self, **given: Any) -> None:
        given = {k: list(v) or None if isinstance(v, tuple) else v for k, v in given.items()}
        whole = {
            name: group(**{flag.name: given.pop(flag.name) for flag in offered})
            for name, (group, offered) in self._groups.items()
        }
        self._function(**given, **whole)


class _Whole(click.types.IntParamType):
    """3.0 is taken too, as a script may well write it."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        digits: Any = re.sub(r"\.0+$", "", str(value))
        return super().convert(digits, param, ctx)


def _option(declared: inspect.Parameter, kind: Any, flag: Flag) -> click.Option:
    if isinstance(kind, UnionType):
        (kind,) = set(get_args(kind)) - {NoneType}
    if many := get_origin(kind) is list:
        (kind,) = get_args(kind)
    required = declared.default is declared.empty
    return click.Option(
        [declared.name, *(flag.names or ["--" + declared.name.replace("_", "-")])],
        type=_type(kind),
        is_flag=kind is bool or None,
        multiple=many,
        required=required,
        show_default=kind is not bool,
        metavar=flag.metavar,
        help=flag.help,
        **({} if required or many else {"default": declared.default}),
    )


def _type(kind: type) -> Any:
    if issubclass(kind, enum.Enum):
        return click.Choice(kind, case_sensitive=False)
    return {int: _Whole(), Path: click.Path(path_type=Path, readable=False)}.get(kind, kind)
