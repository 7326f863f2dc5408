"""A new kind of model is one class, and is then fitted, asked, described and saved."""

from dataclasses import dataclass

import numpy as np
import pytest
import xarray as xr
from pytest import approx

import evaaccess
from evaaccess.accessors.fit import Fit
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures import Stationary, Structure
from evaaccess.analysis.sample.extremes import EXTREME
from evaaccess.core.status import Status

VALUES = np.random.default_rng(0).gumbel(10, 2, (3, 40))


@dataclass(frozen=True)
class Pooled(Stationary):
    """The scale is a weighted mean of every sample's standard deviation."""

    weights: tuple[float, ...]
    name = "pooled in a test"
    inputs = ("pooled",)
    results = ("own_scale",)
    summary = property(lambda self: {"Pooled": f"{len(self.weights)} sites"})

    def prepare(self, extremes, recipe):
        pooled = extremes.values.std(EXTREME) @ xr.DataArray(list(self.weights), dims="site")
        return extremes.data.assign(pooled=pooled)

    def estimate(self, recipe, batch):
        found = super().estimate(recipe, batch)
        return found | {"scale": batch["pooled"].copy(), "own_scale": found["scale"]}


@pytest.fixture(params=[False, True], ids=["eager", "lazy"])
def plain(request):
    data = xr.DataArray(VALUES, dims=("site", "year"), coords={"year": range(1980, 2020)})
    return (data.chunk(site=2) if request.param else data).eva.fit("gumbel", "lmom", dim="year")


def test_a_structure_may_look_across_samples_and_is_saved_with_its_settings(plain, tmp_path):
    structure = Pooled((0.5, 0.25, 0.25))
    model = Model.fit(plain._model, plain._model.recipe, structure)
    assert (model.lazy, model.plain) == (plain._model.lazy, False)
    Fit(model, plain._layout).save(tmp_path / "fit.nc")
    assert xr.load_dataset(tmp_path / "fit.nc").attrs["evaaccess_format"] == 2
    again = evaaccess.load(tmp_path / "fit.nc")
    assert again._model.structure == structure
    assert "3 sites" in repr(again)
    assert again._model.data["own_scale"].values == approx(plain.params["scale"].values)
    scale = VALUES.std(axis=1) @ structure.weights
    expected = plain.params["loc"].values - scale * np.log(-np.log(0.99))
    assert again.return_level(100).values == approx(expected)


def test_a_structure_that_is_not_known_is_refused(plain, tmp_path, monkeypatch):
    model = Model.fit(plain._model, plain._model.recipe, Pooled((1, 0, 0)))
    Fit(model, plain._layout).save(tmp_path / "fit.nc")
    monkeypatch.delitem(Structure.known, Pooled.name)
    with pytest.raises(ValueError, match="pooled in a test fit, which this evaaccess lacks"):
        evaaccess.load(tmp_path / "fit.nc")


def test_a_structure_cannot_pass_for_its_base():
    with pytest.raises(TypeError, match="name of its own"):
        type("Nameless", (Stationary,), {})


def test_a_doubt_about_the_record_makes_the_fit_suspect(plain):
    doubts = xr.DataArray(np.array([0, 4, 0], dtype=np.int8), dims="site")
    extremes = plain._model.with_data(plain._model.data.assign(record_doubts=doubts))
    status = Model.fit(extremes, plain._model.recipe).status
    assert status.values.tolist() == [Status.OK, Status.SUSPECT, Status.OK]
