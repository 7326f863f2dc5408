"""The accessor's method that fits intensity-duration-frequency curves."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, Unpack

from evaaccess.accessors.idf.answers import Durations, listed_durations
from evaaccess.accessors.idf.curves import Idf
from evaaccess.accessors.idf.sources import maxima_of
from evaaccess.accessors.inputs import AccessorBase
from evaaccess.accessors.options.calls import as_code
from evaaccess.accessors.options.keywords import SourceOptions, spelled_out
from evaaccess.analysis.idf import KINDS, Joint, Separate
from evaaccess.analysis.idf.durations import hours_of, label
from evaaccess.analysis.idf.maxima import Clock
from evaaccess.analysis.sample.selection import DEFAULT_COVERAGE


class IdfFitting(AccessorBase):
    @spelled_out
    def idf(
        self,
        durations: Durations | None = None,
        distribution: str | None = None,
        method: str | None = None,
        *,
        model: Literal["duration_gev", "separate", "eccc"] | None = None,
        theta: float | None = None,
        clock_correction: Clock = None,
        year_start: int | None = None,
        months: Iterable[int] | None = None,
        min_coverage: float = DEFAULT_COVERAGE,
        **options: Unpack[SourceOptions],
    ) -> Idf:
        """Fit intensity-duration-frequency curves, to a record of rain or to its annual maxima.

        A record holds the depth in each step, or a rate if its units say so ("mm/h"). A table holds
        annual maximum depths, in columns or variables named like "5 min", "1 h" or "min60", or
        along a dim "duration".

        Parameters
        ----------
        durations : list of str
            Such as ``["10min", "1h", "24h"]``. By default all of a table's; for a record, the usual
            ones that its step allows.
        distribution, method : str
            Naming either fits each duration alone, as `fit` would.
        model : {"duration_gev", "separate", "eccc"}
            One GEV for all durations, whose curves never cross (the default); a fit for each; or
            Environment Canada's Gumbel by moments.
        theta : float
            Hold the duration offset at this many hours. 0 gives simple scaling.
        clock_correction : True, duration or dict
            Raise maxima that were read at fixed intervals, by Weiss's factor. Give that interval,
            True for a record's step, or your own factors, such as ``{"24h": 1.13}``.
        year_start, months, min_coverage, absent, column, by, time, dim
            As for `fit`. A year's coverage is the share of its windows that have no gap.

        Returns
        -------
        Idf

        Raises
        ------
        FitError
            If a single sample gives no estimate. Of many, such a one gives NaN and its status.

        Examples
        --------
        >>> storms.eva.idf().durations
        ('10min', '1h', '6h', '24h')
        """
        name = model or (Separate if distribution or method else Joint).name
        if name not in KINDS:
            raise ValueError(f"model must be one of {', '.join(map(repr, KINDS))}, not {model!r}.")
        hours = None if durations is None else list(map(hours_of, listed_durations(durations)))
        if months is not None and not isinstance(months, list) and isinstance(months, Iterable):
            months = list(months)
        years = {"year_start": year_start, "months": months, "min_coverage": min_coverage}
        maxima, layout = maxima_of(self._source, hours, clock_correction, {**years, **options})
        curves = KINDS[name].fit(maxima, distribution, method, theta)
        given = {"distribution": distribution, "method": method, "model": name, "theta": theta}
        given |= {"clock_correction": clock_correction, **years, **options}  # type: ignore[dict-item]
        usual = {"min_coverage"} if min_coverage == DEFAULT_COVERAGE else set()
        code = (f", {k}={as_code(v)}" for k, v in given.items() if v is not None and k not in usual)
        call = f"data.eva.idf({list(map(label, curves.hours))}{''.join(code)})"
        curves = replace(curves, model=replace(curves.model, call=call))
        curves.announce()
        return Idf(curves, layout)
