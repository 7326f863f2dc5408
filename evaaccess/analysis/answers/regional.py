"""What a region says: growth factors, what each site's pool is worth, and tests of the regions."""

from __future__ import annotations

from functools import partial
from numbers import Real

import numpy as np
import xarray as xr

from evaaccess.analysis.answers.levels import as_columns, check_periods
from evaaccess.analysis.batching import Batch, over_samples
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures.regional import SIMULATED, Regional
from evaaccess.analysis.sample.regions import REGION, Regions
from evaaccess.core.arguments import MOST_SAMPLES, whole_number
from evaaccess.core.fitted import Fitted
from evaaccess.core.regional import measures, pooling
from evaaccess.core.regional.error_bounds import COLUMNS
from evaaccess.core.regional.heterogeneity import approximate_h1
from evaaccess.core.regional.measures import TESTS
from evaaccess.core.regional.neighbourhoods import Neighbourhood
from evaaccess.core.regional.pooling import Pools, Sites
from evaaccess.core.regional.sharing import Sharing
from evaaccess.core.status import Status

POOLING = ("index", "sites", "values", "independent_values", "correlation", "t2", "t3", "t4", "H1")
OF_REGIONS = "region"
"""The dim of the tests, where regions do not overlap."""

_MOST_SIMULATED = 5e9


def growth_factor(model: Model, period: xr.DataArray, annual: bool = False) -> xr.DataArray:
    structure = _regional(model, "growth_factor")
    if not structure.sharing(model.recipe).indexed:
        raise ValueError(
            'With share="shape" each site keeps its own spread, so there is no growth factor. '
            "Use return_level."
        )
    check_periods(model, period, annual)
    work, outputs = partial(_growth, structure, annual), {"growth": model.own_dims(period)}
    return model.apply(work, outputs, {"period": period}, observations=False)["growth"]


def _growth(structure: Regional, annual: bool, fitted: Fitted, batch: Batch) -> Batch:
    exceedance = fitted.recurrence.exceedance(as_columns(batch["period"]).astype(float), annual)
    sharing, pools = structure.sharing(fitted.recipe), Pools.named(batch)
    found = pooling.growth_factor(sharing, fitted, batch["site_l1"], pools, exceedance)
    masked = (fitted.status == Status.EMPTY) & bool(structure.regions.window)
    return {"growth": np.where(masked[:, None], np.nan, found)}


def pools(model: Model) -> xr.Dataset:
    """The `POOLING` of each site."""
    sharing = _regional(model, "pooling").sharing(model.recipe)
    return model.apply(partial(_pools, sharing), dict.fromkeys(POOLING, ()))


def _pools(sharing: Sharing, fitted: Fitted, batch: Batch) -> Batch:
    pool = Pools.named(batch)
    found = vars(pool) | {
        "index": pooling.index_of(sharing, batch["site_l1"], fitted.threshold),
        "independent_values": pool.values / batch["pool_design_effect"],
        "correlation": batch["pool_correlation"],
        "t2": pool.t2 if sharing.indexed else np.nan,
        "t3": pool.t3 * sharing.sign,
        "H1": approximate_h1(sharing, pool),
    }
    return {k: np.where(fitted.status == Status.EMPTY, np.nan, found[k]) for k in POOLING}


def error_bounds(
    model: Model, period: xr.DataArray, lcv_range: float, level: float, seed: int, samples: int
) -> xr.Dataset:
    structure = _regional(model, "error_bounds")
    if not (isinstance(lcv_range, Real) and 0 <= lcv_range < np.inf):
        raise ValueError(f"lcv_range must be 0 or more, such as 0.025, not {lcv_range!r}.")
    if len(model.own_dims(period)) != period.ndim:
        raise ValueError("Error bounds take the same periods for every site. Give a list.")
    check_periods(model, period, annual=False)
    request = structure.request(model.recipe, SIMULATED, level=level, seed=seed, samples=samples)
    periods = period.values.astype(float).ravel()
    work = partial(structure.error_bounds, request=request, period=periods, lcv_range=lcv_range)
    found = model.apply(work, dict.fromkeys(COLUMNS, period.dims), {"period": period})
    return found.assign_attrs(interval_method=SIMULATED, level=level, seed=seed, samples=samples)


def is_whole(model: Model) -> bool:
    """Whether a fit in memory still has every site that its sites were pooled with."""
    regions, data = _regional(model, "This").regions, model.data
    if any(dim not in model.sample_dims for dim, _, _ in regions.window):
        return False
    inputs = _sites(data) | {f"pool_{name}": data[f"pool_{name}"] for name in Pools.names()}
    return bool(regions.across(_unchanged, data, inputs, ["same"])["same"].all())


def _unchanged(neighbourhood: Neighbourhood, batch: Batch) -> Batch:
    return {"same": Pools.of(Sites.named(batch, ""), neighbourhood).same_as(Pools.named(batch))}


def discordancy(data: xr.Dataset, regions: Regions, sharing: Sharing) -> xr.DataArray:
    """`data` has each site's L-moments, as `Regional.summarised` gives them."""
    found = regions.across(partial(_discordancy, sharing), data, _sites(data), ["discordancy"])
    return xr.DataArray(found["discordancy"], data["site_l2"].coords)


def _discordancy(sharing: Sharing, neighbourhood: Neighbourhood, batch: Batch) -> Batch:
    sites = Sites.named(batch, "")
    return {"discordancy": measures.discordancy(sites, neighbourhood, sharing.indexed)}


def tests(
    data: xr.Dataset, regions: Regions, sharing: Sharing, samples: int = 500, seed: int = 0
) -> xr.Dataset:
    """The `TESTS` along OF_REGIONS; or for each site, where each has a region of its own."""
    count, start = whole_number("samples", samples, 10, MOST_SAMPLES), whole_number("seed", seed, 0)
    work = partial(_tests, sharing, count, start, bool(regions.window))
    found = xr.Dataset(regions.across(work, data, _sites(data), TESTS), data["site_l2"].coords)
    if regions.overlap:
        return found
    size, dims = len(regions.names), data["site_l2"].dims
    codes = data[REGION].variable.set_dims(data["site_l2"].sizes)
    inputs = {name: found[name].drop_vars(found.coords) for name in TESTS}
    by_region = over_samples(
        partial(_a_row_a_region, size),
        inputs | {REGION: xr.DataArray(codes)},
        dims,
        dict.fromkeys(TESTS, (OF_REGIONS,)),
        {OF_REGIONS: size},
    )
    return by_region.assign_coords({OF_REGIONS: list(regions.names)})


def _tests(
    sharing: Sharing, count: int, seed: int, masks: bool, neighbourhood: Neighbourhood, batch: Batch
) -> Batch:
    sites, first = Sites.named(batch, ""), neighbourhood.representatives()
    values = neighbourhood.total(np.where(sites.usable, sites.n, 0.0))
    tested = np.flatnonzero((first == np.arange(len(first))) & (values > 0))
    tested = tested[sites.n[tested] > 0] if masks else tested
    if (simulated := count * values[tested].sum()) > _MOST_SIMULATED:
        raise ValueError(
            f"Testing {len(tested):,} regions would simulate {simulated:.2g} values. Use "
            'fit.pooling()["H1"], which is read from tables; or test fewer, or lower samples=.'
        )
    found = np.full((len(TESTS), len(first)), np.nan)
    for site in tested.tolist():
        members = neighbourhood.members(site)
        region = sites.take(members[sites.usable[members]])
        found[:, site] = measures.regional_tests(sharing, region, count, seed)
    return dict(zip(TESTS, found[:, first], strict=True))


def _a_row_a_region(size: int, batch: Batch) -> Batch:
    codes, first = np.unique(batch[REGION], return_index=True)
    found = {name: np.full(size, np.nan) for name in TESTS}
    for name, column in found.items():
        column[codes[codes >= 0]] = batch[name].ravel()[first[codes >= 0]]
    return found


def _sites(data: xr.Dataset) -> dict[str, xr.DataArray]:
    return {name: data[f"site_{name}"] for name in Sites.names()}


def _regional(model: Model, what: str) -> Regional:
    if not isinstance(model.structure, Regional):
        raise ValueError(f"{what} needs a regional fit. Give region= or nearest= to fit().")
    return model.structure
