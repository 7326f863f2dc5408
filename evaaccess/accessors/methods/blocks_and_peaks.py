"""The accessor's methods that take extremes from a record."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any, Literal, Unpack

from evaaccess.accessors.inputs import AccessorBase, Inputs
from evaaccess.accessors.layouts.result_types import Extracted, Table
from evaaccess.accessors.options.keywords import DataOptions, spelled_out
from evaaccess.analysis.sample.block_maxima import BLOCK, audit, block_extremes
from evaaccess.analysis.sample.peaks import peaks_on_axis
from evaaccess.analysis.sample.selection import DEFAULT_COVERAGE

Duration = str | int | timedelta


class BlocksAndPeaks(AccessorBase):
    @spelled_out
    def block_maxima(
        self,
        block: Duration = "year",
        *,
        year_start: int | None = None,
        months: Iterable[int] | None = None,
        min_coverage: float = DEFAULT_COVERAGE,
        **options: Unpack[DataOptions],
    ) -> Extracted:
        """The largest value of each block, NaN where the block is too incomplete.

        Annual blocks are indexed by the year in which they end.

        Parameters
        ----------
        block, year_start, months, min_coverage, **options
            As for `fit`.

        Returns
        -------
        Series, DataFrame, DataArray or Dataset
            Of the same type as the record.

        Examples
        --------
        >>> days = pd.date_range("2001-01-01", "2003-01-31")
        >>> pd.Series(days.day_of_year, days).eva.block_maxima().to_dict()
        {2001: 365.0, 2002: 365.0, 2003: nan}
        """
        inputs = self._blocked(options, block, year_start, months, min_coverage, "upper")
        return inputs.layout.series(block_extremes(inputs.given, inputs.selection))

    @spelled_out
    def block_minima(
        self,
        block: Duration = "year",
        *,
        year_start: int | None = None,
        months: Iterable[int] | None = None,
        min_coverage: float = DEFAULT_COVERAGE,
        **options: Unpack[DataOptions],
    ) -> Extracted:
        """The smallest value of each block. A `fit` of the result knows that they are minima.

        Parameters
        ----------
        block, year_start, months, min_coverage, **options
            As for `fit`.

        Returns
        -------
        Series, DataFrame, DataArray or Dataset
            Of the same type as the record.

        Examples
        --------
        >>> len(flow.eva.block_minima("month"))
        360
        """
        inputs = self._blocked(options, block, year_start, months, min_coverage, "lower")
        return inputs.layout.series(block_extremes(inputs.given, inputs.selection))

    @spelled_out
    def blocks(
        self,
        block: Duration = "year",
        *,
        year_start: int | None = None,
        months: Iterable[int] | None = None,
        min_coverage: float = DEFAULT_COVERAGE,
        tail: Literal["upper", "lower"] = "upper",
        **options: Unpack[DataOptions],
    ) -> Table:
        """The audit table: each block's extreme `value`, its `time`, `coverage` and `used`.

        Parameters
        ----------
        block, year_start, months, min_coverage, tail, **options
            As for `fit`.

        Returns
        -------
        DataFrame or Dataset

        Examples
        --------
        >>> days = pd.date_range("2001-01-01", "2002-03-14")
        >>> pd.Series(days.day_of_year, days).eva.blocks()
              value       time  coverage   used
        year
        2001  365.0 2001-12-31       1.0   True
        2002   73.0 2002-03-14       0.2  False
        """
        inputs = self._blocked(options, block, year_start, months, min_coverage, tail)
        table, labels = audit(inputs.record, inputs.selection)
        return inputs.layout.audit(table, BLOCK, labels)

    @spelled_out
    def peaks(
        self,
        threshold: Any = None,
        *,
        quantile: float | None = None,
        n_peaks: int | None = None,
        rate: float | None = None,
        separation: Duration | None = None,
        trough: float | None = None,
        months: Iterable[int] | None = None,
        tail: Literal["upper", "lower"] = "upper",
        years: Any = None,
        **options: Unpack[DataOptions],
    ) -> Extracted:
        """Independent peaks at their times. A table or grid keeps its axis, NaN off the peaks.

        The result can be fitted as long as it is unchanged.

        Parameters
        ----------
        threshold, quantile, n_peaks, rate, separation, trough, months, tail, years, **options
            As for `fit`.

        Returns
        -------
        Series, DataFrame, DataArray or Dataset
            Of the same type as the record.

        Examples
        --------
        >>> flow = pd.Series([1, 5, 7, 2, 6, 1], pd.date_range("2001-01-01", periods=6))
        >>> flow.eva.peaks(4).tolist()
        [7.0, 6.0]
        """
        chosen = {"threshold": threshold, "quantile": quantile, "n_peaks": n_peaks, "rate": rate}
        parted = {"separation": separation, "trough": trough}
        inputs = self._inputs(options, **chosen, **parted, months=months, tail=tail, years=years)
        return inputs.layout.series(peaks_on_axis(inputs.record, inputs.selection))

    def _blocked(
        self,
        options: DataOptions,
        block: Duration,
        year_start: int | None,
        months: Iterable[int] | None,
        min_coverage: float,
        tail: str,
    ) -> Inputs:
        season = {"year_start": year_start, "months": months}
        return self._inputs(options, block=block, **season, min_coverage=min_coverage, tail=tail)
