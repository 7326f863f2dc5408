"""The caller's overrides of what would otherwise be guessed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from evaaccess.readers.read_error import ReadError


@dataclass(frozen=True)
class Overrides:
    """The arguments of `read`, which documents them."""

    sheet: str | int | None = None
    table: int | None = None
    columns: tuple[str, ...] = ()
    by: tuple[str, ...] = ()
    time: tuple[str, ...] | Literal[False] = ()
    header: int | None = None
    skip: tuple[int, ...] = ()
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    dayfirst: bool | None = None
    missing: tuple[str, ...] = ()
    missing_in: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    keep: tuple[float, ...] = ()
    matrix: bool | None = None

    @property
    def marks(self) -> tuple[str, ...]:
        """Every mark of a missing value, in whichever column."""
        return sum(self.missing_in.values(), self.missing)

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise ReadError(f"decimal must be '.' or ',', not {self.decimal!r}.")
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise ReadError(
                f"separator must be one character, such as ',', ';', '\\t' or ' ', "
                f"not {self.separator!r}."
            )
        if self.header is not None and self.header < 0:
            raise ReadError("header must be a line number from 1, or 0 if there is no header.")
