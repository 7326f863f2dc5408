"""From a user's object and options to a record, a selection and the way back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from evaaccess.accessors.containers.quantities import as_labelled
from evaaccess.accessors.containers.ranks import as_first_rank
from evaaccess.accessors.containers.sources import as_record
from evaaccess.accessors.layouts.layout import Layout
from evaaccess.accessors.options.calls import as_code
from evaaccess.accessors.options.classes import CODE, Labels
from evaaccess.accessors.options.conflicts import refuse_conflicts, warn_of_idle
from evaaccess.accessors.options.covariates import covariates_of
from evaaccess.accessors.options.floods import Censoring
from evaaccess.accessors.options.listed_peaks import with_listed_peaks
from evaaccess.accessors.options.regions import as_regional, pools
from evaaccess.accessors.options.varying_threshold import varies_in_time, with_threshold_in_units
from evaaccess.analysis.errors import warn
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures import (
    Bayesian,
    BayesianTrend,
    Nonstationary,
    Stationary,
    Structure,
)
from evaaccess.analysis.fit.structures.processes import POINT_PROCESS, process_for
from evaaccess.analysis.record.absent_rows import (
    LISTED,
    WET_STEPS_ONLY,
    looks_wet_only,
    with_absent_rows,
)
from evaaccess.analysis.record.record import Record, units_of
from evaaccess.analysis.record.units import in_units
from evaaccess.analysis.record.windows import slid, with_window
from evaaccess.analysis.sample.classes import Classes
from evaaccess.analysis.sample.covariates import Covariates, with_units
from evaaccess.analysis.sample.exposure import varying_threshold
from evaaccess.analysis.sample.extremes import FREQUENCY, Extremes
from evaaccess.analysis.sample.sampling import (
    asks_for_peaks,
    extract,
    takes_lower_tail,
    takes_plain_blocks,
)
from evaaccess.analysis.sample.selection import Selection
from evaaccess.core.arguments import plain
from evaaccess.core.bayes import Prior
from evaaccess.core.recipe import Recipe


@dataclass(frozen=True, eq=False)
class Inputs:
    given: Record
    """With any window still to be applied."""
    layout: Layout
    selection: Selection
    covariates: Covariates
    options: Mapping[str, Any]
    source: Any
    censoring: Censoring
    classes: Classes | None = None

    @classmethod
    def of(
        cls,
        source: Any,
        options: Mapping[str, Any],
        method: str | None = None,
        fleeting: bool = False,
    ) -> Inputs:
        """`method` is "" for the default, and None where a censored record will not do."""
        options = {name: value for name, value in options.items() if value is not None}
        refuse_conflicts(options)
        varying = options["threshold"] if varies_in_time(source, options) else None
        covariates, beside = covariates_of(source, options.get("covariates"), varying)
        threshold = source[varying] if isinstance(varying, str) else varying
        source, reading, labels = as_labelled(source), options, None
        if options.get("kind") == "largest":
            source, reading, ranks = as_first_rank(source, options, beside)
            beside |= ranks
        if "classes" in options:
            labels = Labels(source, options["classes"])
            source = labels.without_column(source)
            beside |= {} if labels.codes is None else {CODE: labels.codes}
        if "frequencies" in options:
            beside[FREQUENCY] = options["frequencies"]
        if options.get("absent") == "zero" and "by" in options:
            beside[LISTED] = np.ones(len(source))
        censoring = Censoring.of(source, options, method)
        record, layout = as_record(*censoring.to_read(source, reading, beside))
        record = _prepared(record, options)
        if varying is not None:
            record, covariates = with_threshold_in_units(record, covariates, threshold)
        classes = None
        if labels:
            record, layout, classes = labels.split(slid(record), layout)
        options = with_listed_peaks(source, record, options)
        if FREQUENCY in record.companions:
            _check_frequencies(record)
        chosen = {f.name: options[f.name] for f in fields(Selection) if f.name in options}
        chosen |= {name: reading[name] for name in ("kind", "largest") if name in reading}
        if varying is not None:
            chosen["threshold"] = 0
        elif "threshold" in chosen:
            chosen["threshold"] = in_units(chosen["threshold"], units_of(record.data), "threshold")
        for name in ("threshold", "years"):
            if name in chosen:
                chosen[name] = layout.per_sample(chosen[name], name)
        selection = Selection(**chosen | censoring.selection, fleeting=fleeting)
        if varying is not None:
            selection = replace(
                selection, threshold=varying_threshold(record, selection, covariates)
            )
        if covariates.terms and plain(method or "") == plain(POINT_PROCESS):
            covariates = replace(covariates, counts_time=True)
        return cls(record, layout, selection, covariates, options, source, censoring, classes)

    @cached_property
    def record(self) -> Record:
        return slid(self.given)

    @cached_property
    def extremes(self) -> Extremes:
        record = self.given if takes_plain_blocks(self.given, self.selection) else self.record
        extremes = extract(record, self.selection, self.covariates, self.classes)
        extremes = with_units(extremes, self.covariates)
        return self.censoring.applied(extremes, self.layout, units_of(record.data))

    def recipe(self, distribution: str | None, method: str | None) -> Recipe:
        as_maxima = plain(method or "") == plain(POINT_PROCESS)
        peaks = asks_for_peaks(self.given, self.selection) and not as_maxima
        method = method or ("bayes" if "prior" in self.options else None)
        method = method or ("lmom" if pools(self.options) else None)
        return Recipe.named(
            distribution or ("gpd" if peaks else "gev"),
            method or ("ml" if self.covariates.terms or self.selection.largest else None),
            lower_tail=takes_lower_tail(self.given, self.selection),
            peaks=peaks,
            power=self.options.get("power", 1),
            fallback=self.options.get("fallback"),
            subgroup=self.options.get("subgroup"),
            points=self.options.get("points"),
        )

    def model(self, distribution: str | None, method: str | None) -> Model:
        recipe = self.recipe(distribution, method)
        refuse_conflicts({**self.options, "method": recipe.method})
        warn_of_idle(self.options)
        self.censoring.check(recipe)
        shown = dict(self.options) | ({"prior": self.prior} if "prior" in self.options else {})
        given = "".join(f", {name}={as_code(value)}" for name, value in shown.items())
        call = f"data.eva.fit({recipe.distribution!r}, {recipe.method!r}{given})"
        if pools(self.options):
            extremes, regional = as_regional(self.source, self.layout, self.extremes, self.options)
            return Model.fit(extremes, recipe, regional, call)
        return Model.fit(self.extremes, recipe, self.censoring.around(self.structure(recipe)), call)

    @property
    def prior(self) -> str:
        return str(Prior.of(self.options.get("prior", "flat")))

    def structure(self, recipe: Recipe) -> Structure:
        """The kind of model that the options ask for."""
        if process := process_for(recipe, self.selection, self.covariates):
            return process
        if recipe.method == "bayes":
            terms = self.covariates.terms
            return BayesianTrend(terms, prior=self.prior) if terms else Bayesian(prior=self.prior)
        if "prior" in self.options:
            raise ValueError(f'prior= is for method="bayes", not "{recipe.method}". Leave one out.')
        return Nonstationary(self.covariates.terms) if self.covariates.terms else Stationary()


class AccessorBase:
    """What every part of the accessor starts from."""

    def __init__(self, source: Any) -> None:
        self._source = source

    def _inputs(self, options: Mapping[str, Any], **more: Any) -> Inputs:
        return Inputs.of(self._source, {**options, **more})


def _prepared(record: Record, options: Mapping[str, Any]) -> Record:
    settled = {"absent", "kind", "years", "frequencies"} & set(options)
    if not settled and looks_wet_only(record):
        if "window" in options:
            raise ValueError(WET_STEPS_ONLY)
        if options.get("min_coverage") != 0:
            warn(WET_STEPS_ONLY)
    record = with_absent_rows(record, options.get("absent"))
    return with_window(record, options.get("window"), options.get("aggregate"))


def _check_frequencies(record: Record) -> None:
    counts = record.companions[FREQUENCY]
    if counts.chunks is not None:
        return
    bad = (counts < 0) | (counts % 1 > 0) | (counts == np.inf)
    if not record.lazy:
        bad = bad | (counts.isnull() & record.data.notnull())
    if bad.any():
        first = counts.broadcast_like(bad).transpose(*bad.dims).values[bad.values][0]
        raise ValueError(
            f"frequencies are counts, so none may be negative, missing or a fraction, but one is "
            f"{first:g}. For percentages, multiply by the number of observations and round."
        )
