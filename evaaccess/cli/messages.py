"""Notes and errors go to standard error, in the terms of the command line."""

import dataclasses
import os
import re
import shlex
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import evaaccess
from evaaccess.cli.flags import GROUPS

_FLAGS = {field.name for group in GROUPS for field in dataclasses.fields(group)}
_FLAGS |= {"distribution", "method", "annual", "rank_by", "columns", "covariates"}
_FLAGS |= {"model", "theta", "clock_correction"}
_KEYWORD = re.compile(rf"(?<![\w'\"-])({'|'.join(sorted(_FLAGS))})=(?=(\w|-\d|['\"\[])?)")
_PHRASES = {
    "dayfirst=True": "--dayfirst",
    "dayfirst=False": "--monthfirst",
    "matrix=True": "--matrix",
    "matrix=False": "--no-matrix",
    "zero_inflated=True": "--zero-inflated",
    "regulated=True": "--regulated",
    "time=False": "--undated",
    "annual=True": "--annual",
    "columns=": "column=",
    "covariates=": "covariate=",
    "another method=": "another interval_method=",
    "compare()": "evaaccess compare",
    "thresholds()": "evaaccess thresholds",
}


def as_flags(message: str) -> str:
    """A message of the Python API, with year_start=10 spelled --year-start 10."""
    message = re.sub(r"missing=\{'([^']*)': '?([^'}]*)'?\}", r"--missing '\1=\2'", message)
    message = re.sub(
        r"perception=\{\(first_year, last_year\): (\S+)\}", r"--perception FIRST-LAST=\1", message
    )
    for python, flag in _PHRASES.items():
        message = message.replace(python, flag)
    return _KEYWORD.sub(lambda k: "--" + k[1].replace("_", "-") + " " * bool(k[2]), message)


def command_line() -> str:
    """The command as it was typed, for a file to say how it was made."""
    return shlex.join(["evaaccess", *sys.argv[1:]])


def printable(text: str) -> str:
    """A user's text without the control characters that a terminal would obey."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


@contextmanager
def reporting() -> Iterator[list[str]]:
    """Gather notes, and tell them on success. A failure tells its one message instead."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", evaaccess.EvaWarning)
        warnings.filterwarnings("ignore", ".* samples need a look")  # They are named instead.
        try:
            yield notes
        except BrokenPipeError:
            raise
        except KeyboardInterrupt:
            raise SystemExit(130) from None
        except Exception as error:
            if os.environ.get("EVAACCESS_TRACEBACK"):
                raise
            # A warning on the way, such as of a raw record, is often the deeper cause.
            _tell(" ".join(["Error:", _cause(error), *(str(each.message) for each in caught)]))
            raise SystemExit(1) from error
    doubts = {str(each.message): f"Warning: {each.message}" for each in caught}
    for note in (dict(zip(notes, notes, strict=True)) | doubts).values():
        _tell(note)


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "There is not enough memory. Fit fewer columns, or a part of the grid, at a time."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename}" if error.filename else error.strerror
    if isinstance(error, ValueError | OSError | ImportError):
        return str(error)
    return f"{type(error).__name__}: {error}. Set EVAACCESS_TRACEBACK=1 to see where."


def _tell(message: str) -> None:
    print(printable(as_flags(message)), file=sys.stderr)
