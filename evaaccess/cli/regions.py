"""The flags of a regional fit become the options of the API."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from evaaccess.cli.flags import ModelFlags, ReadFlags, numbers
from evaaccess.cli.table_files import column_named


@dataclass(frozen=True)
class RegionArguments:
    """Labels and coordinates are in the file of sites if there is one, and else in the input."""

    flags: ModelFlags

    @property
    def labels(self) -> list[str]:
        """The name of the regions' column or variable, if the input must hold one."""
        return [self._label] if self._label and not self.flags.sites else []

    @property
    def coordinates(self) -> list[str]:
        """Those that the input must hold."""
        return [] if self.flags.sites else self._coordinates

    def reading(self, reading: ReadFlags) -> ReadFlags:
        """So that a table's labels are read, and as text."""
        if "=" in (self.flags.region or ""):
            raise ValueError("A window in --region is for a grid. For a table use --nearest N.")
        if self.labels and not reading.by:
            raise ValueError(
                f"--region {self._label} names a column of a long table. Name its column of sites "
                "with --by too, or give the labels in --sites FILE. For one region: --region all."
            )
        if self.coordinates and not reading.column:
            raise ValueError("With --coordinates in the table, name the values with --column.")
        return replace(reading, by=list(dict.fromkeys([*(reading.by or ()), *self.labels])) or None)

    def options(self, columns: Any) -> dict[str, Any]:
        """`region` and `sites`, given the names in the input."""
        flags, found = self.flags, {}
        if flags.coordinates and flags.nearest is None:
            raise ValueError("--coordinates is for --nearest. Give both, or neither.")
        table = _read_sites(flags.sites, columns) if flags.sites else None
        if flags.region:
            known = columns if table is None else table.columns
            found["region"] = (
                column_named(self._label, known) if self._label else self._unlabelled()
            )
        if table is not None:
            found["sites"] = self._with_positions(table) if flags.nearest is not None else table
        elif self._coordinates:
            found["sites"] = [column_named(name, columns) for name in self._coordinates]
        return found

    @property
    def _label(self) -> str:
        region = self.flags.region or ""
        return "" if region.lower() == "all" or "=" in region else region

    @property
    def _coordinates(self) -> list[str]:
        return [name.strip() for name in (self.flags.coordinates or "").split(",") if name.strip()]

    def _unlabelled(self) -> Any:
        pairs = [part.partition("=") for part in (self.flags.region or "").split(",")]
        if not any(sign for _, sign, _ in pairs):
            return True
        return {dim.strip(): (numbers(size, int, "--region") or [0])[0] for dim, _, size in pairs}

    def _with_positions(self, table: pd.DataFrame) -> pd.DataFrame:
        names = [column_named(name, table) for name in self._coordinates]
        names = names or [str(name) for name in table if str(name).lower()[:3] in ("lat", "lon")]
        if not names:
            there = ", ".join(map(str, table))
            raise ValueError(
                f"Name the coordinates of --sites with --coordinates. It has: {there}."
            )
        texts = {name: table[name].str.replace(",", ".") for name in names}
        return table.assign(**{k: pd.to_numeric(v, errors="coerce") for k, v in texts.items()})


def _read_sites(path: str, columns: Any) -> pd.DataFrame:
    """All as text, by the first column that the input has too, or else by its own first."""
    source = Path(path).expanduser()
    if not source.is_file():
        raise ValueError(f"There is no file {path} for --sites. Check the name and the folder.")
    try:
        if source.suffix.lower() in (".xlsx", ".xls", ".ods"):
            table = pd.read_excel(source, dtype=str, engine="calamine")
        else:
            text: dict[str, Any] = {"encoding": "utf-8-sig", "encoding_errors": "replace"}
            table = pd.read_csv(source, sep=None, engine="python", dtype=str, **text)
    except Exception as error:  # The parsers raise errors of many kinds.
        raise ValueError(
            f"--sites needs a table with a header and a row a site: {error}"
        ) from error
    table = table.rename(columns=lambda name: str(name).strip())
    table = table.apply(lambda column: column.str.strip()).dropna(how="all")
    key = next((name for name in table if name in columns), table.columns[0])
    return pd.DataFrame(table.set_index(key))
