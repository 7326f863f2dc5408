"""Build the pictures of plots.md: `python docs/gallery.py`.

The winds come from examples/. Everything else is simulated, and its name says so.
"""

import io
import warnings
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import pyplot
from PIL import Image
from scipy import stats
from scipy.ndimage import gaussian_filter
from scipy.signal import lfilter

import evaaccess

DOCS = Path(__file__).parent
EXAMPLES = DOCS.parent / "examples"


def named(series, name, units):
    series = series.rename(name)
    series.attrs["units"] = units
    return series


def example(file, name, units):
    return named(pd.read_csv(EXAMPLES / file).iloc[:, -1], name, units)


def simulated_storms():
    """Forty years of the largest depths of rain, of which one storm often sets several."""
    random = np.random.default_rng(3)
    hours = np.array([5, 10, 30, 60, 120, 360, 720, 1440]) / 60
    variates = np.maximum(random.gumbel(3, size=(40, 1)), random.gumbel(2.5, size=(40, 8)))
    depths = np.maximum.accumulate(variates * 6 * hours / (hours + 0.1) ** 0.75, axis=1)
    table = pd.DataFrame(depths, columns=[f"{60 * each:.0f} min" for each in hours])
    table.attrs["units"] = "mm"
    return table


def simulated_flows():
    """Forty years of storms and recessions, with one year of failed gauge."""
    random = np.random.default_rng(7)
    days = pd.date_range("1981-01-01", "2020-12-31")
    storms = random.exponential(30, len(days)) * (random.random(len(days)) < 0.06)
    flows = pd.Series(5 + lfilter([1], [1, -0.8], storms), days)
    flows["1997-03":"1998-02"] = np.nan
    return named(flows, "Simulated flow", "m³/s")


def simulated_stations():
    random = np.random.default_rng(3)
    names = [f"Simulated mast {letter}" for letter in "ABCDEF"]
    gusts = random.gumbel(np.linspace(24, 32, 6), 3, (45, 6))
    frame = pd.DataFrame(gusts, pd.RangeIndex(1976, 2021, name="year"), names)
    frame.attrs["units"] = "m/s"
    return frame


def simulated_grid():
    """Rain that grows toward a ridge, with a masked corner."""
    lat, lon = np.arange(45, 50.1, 0.25), np.arange(0, 10.1, 0.25)
    ridge = 40 + 45 * np.exp(-(((lon - 6) / 2.5) ** 2) - ((lat[:, None] - 46.5) / 1.5) ** 2)
    rain = ridge * np.random.default_rng(5).gumbel(1, 0.15, (40, *ridge.shape))
    coords = {"year": np.arange(1981, 2021), "lat": lat, "lon": lon}
    grid = xr.DataArray(rain, coords, name="Simulated daily rain", attrs={"units": "mm"})
    return grid.where(grid["lat"] - grid["lon"] < 48)


def simulated_region():
    """Thirty years on the same grid, with one growth curve. A storm covers many cells."""
    grid = simulated_grid()[:30]
    noise = gaussian_filter(
        np.random.default_rng(1).normal(size=grid.shape), (0, 1.5, 1.5), mode="wrap"
    )
    growth = stats.genextreme.ppf(stats.norm.cdf(noise / noise.std()), -0.1, 0.85, 0.22)
    ridge = simulated_grid().mean("year").rolling(lat=3, lon=3, center=True, min_periods=1).mean()
    return grid.copy(data=growth * ridge.values).where(grid.notnull())


def pooled_maps():
    _, axes = pyplot.subplots(1, 2, figsize=(11, 3.9), layout="compressed")
    storms = simulated_region()
    for ax, region in zip(axes, (None, {"lat": 15, "lon": 15}), strict=True):
        storms.eva.fit("gev", "lmom", region=region).plot("map", period=100, ax=ax)
        ax.collections[0].set_clim(60, 260)
    return axes[0]


def simulated_study():
    """The example of floods.md."""
    peaks = pd.Series(10 ** np.random.default_rng(4).normal(3.7, 0.3, 60), range(1961, 2021))
    peaks[[1977, 1988]] = 0
    history = {"historic": {1894: (35e3, 45e3), 1921: 31e3}, "perception": {(1880, 1960): 25e3}}
    peaks = named(peaks, "Simulated peak flow", "cfs")
    return peaks.eva.fit("lp3", "ema", regional_skew=-0.1, regional_skew_mse=0.12, **history)


def seasons():
    """Daily waves that are higher in winter: each season's curve under that of them all."""
    random, days = np.random.default_rng(5), pd.date_range("1991-01-01", "2020-12-31")
    weather = lfilter([0.8], [1, -0.6], random.normal(size=len(days)))
    winter = np.cos(2 * np.pi * days.day_of_year / 365.25)
    waves = pd.Series((1.5 + 0.4 * winter) * np.logaddexp(0, 1.2 + weather), days)
    fit = named(waves, "Simulated waves", "m").eva.fit(quantile=0.9, classes="season")
    ax, periods = fit.combined().plot("return_level", band_level=None), np.geomspace(0.5, 500)
    with warnings.catch_warnings(action="ignore"):
        for name, levels in fit.return_level(periods).iterrows():
            ax.plot(periods, levels, "--", color="0.4", linewidth=1)
            ax.annotate(
                name, (periods[-3], levels.iloc[-3] - 0.2), va="top", ha="right", fontsize=8
            )
    ax.set(ylim=(3.5, 11), title="Simulated waves: four seasons, and all together")
    return ax


def pictures():
    chattanooga = example("chattanooga.csv", "Wind speed at Chattanooga", "mph")
    honington = example("honington.csv", "Hourly mean wind at Honington", "knots")
    flows, stations = simulated_flows(), simulated_stations()
    random = np.random.default_rng(11)
    droughts = named(
        pd.Series(4 * random.weibull(3, 50), range(1971, 2021)), "Simulated low flow", "m³/s"
    )
    rising = pd.Series(random.gumbel(34, 1.3, 70) + 0.035 * np.arange(70), range(1951, 2021))
    heat = named(rising, "Simulated hottest day", "°C")

    winds = chattanooga.eva.fit("gumbel")
    peaks = flows.eva.fit("gpd", threshold=100, separation=10)
    harris = honington.eva.fit("gumbel", "harris", power=2)
    yield "return-level", winds.plot("return_level")
    yield "predictive", chattanooga.eva.fit("gev", "lmom").plot("return_level", predictive=True)
    yield "diagnostics", winds.plot()
    yield "exceedance", peaks.plot("exceedance")
    yield "gumbel-paper", winds.plot("gumbel")
    yield "harris-paper", harris.plot("gumbel", orientation="harris", positions="exact")
    yield "lognormal-paper", flows.eva.fit("log_pearson3").plot("lognormal")
    yield "semilog-paper", peaks.plot("semilog")
    yield "weibull-paper", droughts.eva.fit("weibull", kind="minima").plot("weibull")
    yield "record", flows.eva.plot_record()
    yield "thresholds", flows.eva.plot_thresholds(separation=10)
    yield "comparison", flows.eva.plot_comparison()
    yield "comparison-paper", flows.eva.plot_comparison(on="gumbel")
    yield "comparison-density", flows.eva.plot_comparison(on="density")
    yield "lmoments", stations.eva.plot_lmoments()
    yield "stations", stations.eva.fit("gumbel").plot()
    yield "levels", stations.eva.fit("gumbel").plot("levels", period=50)
    yield "idf", simulated_storms().eva.idf().plot()
    yield "flood-study", simulated_study().plot(period=500)
    yield "map", simulated_grid().eva.fit("gev").plot(period=20)
    yield "seasons", seasons()
    yield "pooled-maps", pooled_maps()
    yield "covariate", heat.eva.fit("gumbel", covariates={"loc": "year"}).plot("covariate")


def save(figure, path, dpi):
    """With a palette, which makes the file a third of the size."""
    full = io.BytesIO()
    figure.savefig(full, format="png", dpi=dpi)
    pyplot.close(figure)
    Image.open(full).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(
        path, optimize=True
    )


if __name__ == "__main__":
    matplotlib.use("agg")
    warnings.filterwarnings("ignore", ".* samples need a look", evaaccess.EvaWarning)
    for name, drawn in pictures():
        save(drawn.figure, DOCS / "images" / f"{name}.png", 110 if name == "return-level" else 85)
