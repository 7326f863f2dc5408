"""What makes a Python function a worksheet function: its help, and failures as text."""

import functools
import inspect
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, cast, get_args, get_type_hints

import evaaccess
from excel_addin._extra import require

CATEGORY = "Extreme values (evaaccess)"
FAILURE = "#EVA:"

# The warnings that a status shows, in EVA_FIT or beside the answers for many samples.
_SHOWN_AS_STATUS = r"Distrust this fit|.* had no solution, so |.* need a look|.* in some samples"

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    optional: bool


@dataclass(frozen=True)
class Signature:
    """What Excel is told about a function. xlwings records the same, but on Windows only."""

    name: str
    description: str
    arguments: tuple[Argument, ...]

    @classmethod
    def of(cls, function: Callable[..., Any]) -> "Signature":
        hints = get_type_hints(function, include_extras=True)
        arguments = tuple(
            Argument(name, get_args(hints[name])[1]["doc"], parameter.default is None)
            for name, parameter in inspect.signature(function).parameters.items()
        )
        return cls(function.__name__, function.__doc__ or "", arguments)


def worksheet_function(function: F) -> F:
    """Offer a function to Excel. Whatever goes wrong comes back as text that starts `#EVA:`."""

    @functools.wraps(function)
    def guarded(*arguments: Any, **named: Any) -> Any:
        try:
            # Nobody would see a warning about the data, so in a sheet it is a refusal.
            with warnings.catch_warnings(action="ignore"):
                warnings.simplefilter("error", evaaccess.EvaWarning)
                warnings.filterwarnings("ignore", _SHOWN_AS_STATUS, evaaccess.EvaWarning)
                return function(*arguments, **named)
        except Exception as error:
            return _explain(error)

    guarded.__doc__ = " ".join((function.__doc__ or "").split())
    return cast(F, require("xlwings").func(guarded, category=CATEGORY))


def _explain(error: Exception) -> str:
    message = " ".join(str(error).split())
    message = message.replace("replace it with NaN; evaaccess.read does that", "clear its cell")
    message = message.replace(
        "observed, make them NaN", 'observed, clear them. If they were, set "zeros" to "keep"'
    )
    if re.search(r"\b[a-z_]+=", message):
        message += ' (In Excel, name=value is a row of the options range, or {"name",value}.)'
    if isinstance(error, ValueError | TypeError | ImportError | evaaccess.EvaWarning):
        return f"{FAILURE} {message}"
    return f"{FAILURE} unexpected {type(error).__name__}. {message}".rstrip()
