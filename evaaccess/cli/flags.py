"""The flags that commands share, in groups. Each group is a section of the help."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from evaaccess.cli.parsing import Flag

_N = TypeVar("_N", int, float)


def _section(title: str) -> Callable[..., Any]:
    def option(explanation: str, metavar: str | None = None, *names: str) -> Any:
        return Flag(*names, help=explanation, metavar=metavar, section=title)

    return option


_file, _sample, _model = _section("Reading the file"), _section("The sample"), _section("The model")
_interval, _grid = _section("Intervals"), _section("Grids")
_flood = _section("History, low outliers and zeros")
_region, _classes = _section("Regions"), _section("Classes")


@dataclass(frozen=True)
class ReadFlags:
    """The options of `evaaccess.read`."""

    column: Annotated[
        list[str] | None, _file("A column of values; repeat for more.", "NAME", "--column", "-c")
    ] = None
    by: Annotated[list[str] | None, _file("The column that names the station.", "NAME")] = None
    pool: Annotated[bool, _file("Take all stations as one sample.", None, "--pool")] = False
    time: Annotated[list[str] | None, _file("The column of dates or years.", "NAME")] = None
    undated: Annotated[bool, _file("Ignore dates and years.", None, "--undated")] = False
    sheet: Annotated[str | None, _file("The name or number of the sheet.", "NAME")] = None
    table: Annotated[int | None, _file("Which of several tables.", "N")] = None
    header: Annotated[int | None, _file("The line of the header, or 0 for none.", "LINE")] = None
    skip: Annotated[str | None, _file("Lines to leave out.", "3,17")] = None
    separator: Annotated[str | None, _file("Between cells, or tab or space.", "CHAR")] = None
    decimal: Annotated[str | None, _file("The decimal mark: '.' or ','.", "CHAR")] = None
    encoding: Annotated[str | None, _file("Such as cp1250.", "NAME")] = None
    dayfirst: Annotated[
        bool | None, _file("How to read 01/02/2020.", None, "--dayfirst/--monthfirst")
    ] = None
    missing: Annotated[
        list[str] | None, _file("A mark or flag for no value; COLUMN=MARK for one column.", "MARK")
    ] = None
    keep: Annotated[list[float] | None, _file("A number like 9999 that is real.", "X")] = None
    matrix: Annotated[
        bool | None, _file("Months or days across are one series.", None, "--matrix/--no-matrix")
    ] = None

    def options(self) -> dict[str, Any]:
        """The keyword arguments of `evaaccess.read`, but for the value columns."""
        spelled = {"tab": "\t", "\\t": "\t", "space": " "}
        options = dataclasses.asdict(self) | {
            "time": False if self.undated else self.time,
            "skip": numbers(self.skip, int, "--skip"),
            "separator": spelled.get(self.separator or "", self.separator),
            "missing": self._marks(),
        }
        return _given(options, "column", "pool", "undated")

    def _marks(self) -> dict[str | None, list[str]] | None:
        marks: dict[str | None, list[str]] = {}
        for text in self.missing or ():
            column, _, mark = text.rpartition("=")
            marks.setdefault(column if column and mark else None, []).append(mark or text)
        return marks or None


@dataclass(frozen=True)
class SampleFlags:
    """The options of `fit` that say which values are fitted."""

    kind: Annotated[
        str | None,
        _sample("The values are the sample already.", "maxima|minima|peaks|censored|largest"),
    ] = None
    tail: Annotated[str | None, _sample("lower is for minima.", "upper|lower")] = None
    window: Annotated[str | None, _sample("A sliding window: 7D, or steps.", "TIME")] = None
    aggregate: Annotated[str | None, _sample("What a window gives.", "sum|mean")] = None
    absent: Annotated[str | None, _sample("What a time with no row is.", "missing|zero")] = None
    block: Annotated[str | None, _sample("year, month, 7D, or a number of values.", "BLOCK")] = None
    year_start: Annotated[int | None, _sample("10 for years from October.", "MONTH")] = None
    months: Annotated[str | None, _sample("The season.", "12,1,2")] = None
    min_coverage: Annotated[float | None, _sample("How complete a block must be (0.8).", "X")] = (
        None
    )
    threshold: Annotated[float | None, _sample("Fit the peaks over this level.", "X")] = None
    quantile: Annotated[float | None, _sample("Or over this quantile.", "P")] = None
    n_peaks: Annotated[int | None, _sample("Or this many peaks in all.", "N")] = None
    rate: Annotated[float | None, _sample("Or this many peaks a year.", "X")] = None
    separation: Annotated[str | None, _sample("Between events: 48h, steps, or auto.", "TIME")] = (
        None
    )
    trough: Annotated[float | None, _sample("The dip between events, as a fraction.", "X")] = None
    years: Annotated[float | None, _sample("The length of record behind the peaks.", "X")] = None
    frequencies: Annotated[str | None, _sample("The column of counts.", "NAME")] = None
    power: Annotated[float | None, _sample("Fit the values to this power.", "X")] = None

    def options(self) -> dict[str, Any]:
        """Keyword arguments of `fit` and `compare`."""
        parsed = {
            "window": count_or_text(self.window),
            "block": count_or_text(self.block),
            "separation": count_or_text(self.separation),
            "months": numbers(self.months, int, "--months"),
        }
        return _given(dataclasses.asdict(self) | parsed)


@dataclass(frozen=True)
class ModelFlags:
    """The options of `fit` that say how they are fitted."""

    fallback: Annotated[str | None, _model("The method where the first fails.", "METHOD")] = None
    subgroup: Annotated[int | None, _model("For the method good.", "N")] = None
    points: Annotated[int | None, _model("For the method spaced.", "N")] = None
    prior: Annotated[
        str | None, _model('For bayes: flat, martins_stedinger, or "shape=norm(0.1, 0.2)".', "LAWS")
    ] = None
    zero_inflated: Annotated[
        bool | None, _flood("Give zeros a probability of their own.", None, "--zero-inflated")
    ] = None
    historic: Annotated[list[str] | None, _flood("A flood, or its bounds.", "1921=8e4-1e5")] = None
    perception: Annotated[
        list[str] | None, _flood("The least flood that would be known of.", "1864-1930=4e4")
    ] = None
    low_outliers: Annotated[str | None, _flood("mgbt, a flow, or none.", "X")] = None
    regulated: Annotated[
        bool | None, _flood("Keep USGS peaks with code 6 or C.", None, "--regulated")
    ] = None
    regional_skew: Annotated[float | None, _flood("For the method ema.", "G")] = None
    regional_skew_mse: Annotated[float | None, _flood("Its mean square error.", "X")] = None
    skew_weighting: Annotated[str | None, _flood("hwn, inverse, regional or station.", "NAME")] = (
        None
    )
    covariate: Annotated[
        list[str] | None, _model("What loc, scale, loc_scale or rate follows.", "loc=NAME")
    ] = None
    covariate_file: Annotated[str | None, _model("Where the covariates are, by year.", "FILE")] = (
        None
    )
    at: Annotated[list[str] | None, _model("A covariate's value for the levels.", "NAME=X")] = None
    largest: Annotated[int | None, _model("Fit this many values of each block.", "R")] = None
    threshold_column: Annotated[str | None, _model("A threshold that varies.", "NAME")] = None
    classes: Annotated[
        str | None, _classes("season, month, a column, or cold=11,12,1;mild=2,3,...", "NAME")
    ] = None
    sectors: Annotated[int | None, _classes("The column is degrees: this many.", "N")] = None
    combined: Annotated[
        bool, _classes("All classes, or all times, together.", None, "--combined")
    ] = False
    independent: Annotated[
        bool, _classes("The samples are kinds of event.", None, "--independent")
    ] = False
    region: Annotated[
        str | None,
        _region("Pool all sites, those that share a label, or a window.", "all|NAME|lat=15,lon=15"),
    ] = None
    nearest: Annotated[int | None, _region("Pool each site with its nearest.", "N")] = None
    sites: Annotated[str | None, _region("A row a site: its position or label.", "FILE")] = None
    coordinates: Annotated[str | None, _region("The names of the positions.", "X,Y")] = None
    share: Annotated[str | None, _region("shape is for temperatures.", "ratios|shape")] = None
    correlation: Annotated[float | None, _region("Between sites, if undated.", "X")] = None

    def options(self) -> dict[str, Any]:
        """Keyword arguments of `fit`, but for the covariates and the regions."""
        return _given(
            dataclasses.asdict(self),
            "covariate",
            "covariate_file",
            "threshold_column",
            "classes",
            "sectors",
            "combined",
            "independent",
            "at",
            "region",
            "sites",
            "coordinates",
        )

    def covariates(self) -> dict[str, list[str]]:
        """The names that each parameter follows. A bare name is for loc."""
        terms: dict[str, list[str]] = {}
        for term in self.covariate or ():
            parameter, _, name = term.rpartition("=")
            terms.setdefault(parameter.strip() or "loc", []).append(name.strip())
        return terms

    def point(self) -> dict[str, float]:
        """The values of the covariates at which levels are wanted."""
        pairs = [text.rpartition("=") for text in self.at or ()]
        if not all(name for name, _, _ in pairs):
            raise ValueError("--at takes a name and a number, as in --at gmst=1.2.")
        return {name.strip(): _number(value, float, "--at") for name, _, value in pairs}


@dataclass(frozen=True)
class IntervalFlags:
    """The options of `Fit.interval`."""

    interval: Annotated[
        bool, _interval("Give confidence intervals.", None, "--interval/--no-interval")
    ] = True
    interval_method: Annotated[
        str | None,
        _interval(
            "calibrated (the default), modified_profile, profile, delta, monte_carlo, jackknife, "
            "bootstrap, parametric, or none.",
            "NAME",
        ),
    ] = None
    level: Annotated[float, _interval("The confidence level.", "P")] = 0.95
    seed: Annotated[int, _interval("The same seed gives the same answer.", "N")] = 0
    samples: Annotated[int | None, _interval("The number of random draws.", "N")] = None

    @property
    def wanted(self) -> bool:
        """Whether to give intervals at all."""
        return self.interval and (self.interval_method or "").lower() != "none"

    def options(self) -> dict[str, Any]:
        """Keyword arguments of `Fit.interval`."""
        options = dataclasses.asdict(self) | {"method": self.interval_method}
        return _given(options, "interval", "interval_method")


@dataclass(frozen=True)
class GridFlags:
    """The options for NetCDF and Zarr."""

    variable: Annotated[str | None, _grid("The variable to fit.", "NAME")] = None
    dim: Annotated[list[str] | None, _grid("The time dim; repeat to pool others.", "NAME")] = None
    scheduler: Annotated[str | None, _grid("A dask cluster to work on.", "ADDRESS")] = None


GROUPS = (ReadFlags, SampleFlags, ModelFlags, IntervalFlags, GridFlags)


def refuse_unused(group: ReadFlags | GridFlags, reason: str) -> None:
    """A flag that does not apply must not be passed over in silence."""
    for field in dataclasses.fields(group):
        if getattr(group, field.name) not in (field.default, [], ()):
            raise ValueError(f"--{field.name} is for {reason}. Leave it out.")


def numbers(text: str | None, kind: type[_N], flag: str) -> list[_N] | None:
    """The distinct numbers in a list such as 10,100."""
    if text is None:
        return None
    parts = text.replace(",", " ").split() or [text]
    return list(dict.fromkeys(_number(part, kind, flag) for part in parts))


def _number(text: str, kind: type[_N], flag: str) -> _N:
    try:
        if math.isfinite(value := kind(text)):
            return value
    except ValueError:
        pass
    what = "whole numbers" if kind is int else "numbers"
    raise ValueError(f"{flag} takes {what}, and {text!r} is not one.")


def count_or_text(text: str | None) -> int | str | None:
    """A whole number if the text is one, as for --block 200, and else the text."""
    return int(text) if text and text.lstrip("-").isdecimal() else text


def _given(options: dict[str, Any], *but: str) -> dict[str, Any]:
    return {k: v for k, v in options.items() if v is not None and v != [] and k not in but}
