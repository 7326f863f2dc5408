import matplotlib
import openpyxl
import pytest
from matplotlib.figure import Figure
from pytest import approx

matplotlib.use("agg")


@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.filterwarnings("ignore:.*need a look")
def test_the_diagram_shows_each_region_and_its_pooled_ratios(wide, tail):
    fit = wide.eva.fit(region=[*"xxxxxyyy"], tail=tail)
    ax = fit.plot("lmoments", ax=Figure().subplots())
    pooled = [line.get_xydata()[0] for line in ax.lines if line.get_gid() == "pooled"]
    assert pooled == [approx(row) for row in fit.pooling().loc[["a", "h"], ["t3", "t4"]].values]
    (sites,) = (line for line in ax.lines if line.get_label() == "Region y")
    assert sites.get_xdata() == approx(wide[[*"fgh"]].eva.lmoments()["t3"].values)


def test_a_report_has_a_regional_section(wide, tmp_path):
    def texts(fit):
        book = openpyxl.load_workbook(fit.report(tmp_path / "r.xlsx", [10, 100]))
        return {cell for sheet in book for row in sheet.values for cell in row}

    fit = wide[[*"abcd"]].eva.fit(region=["=1+1", "=1+1", "y", "y"])
    assert {"Region", "Heterogeneity", "Sites of the region", "=1+1"} <= texts(fit)
    assert "Heterogeneity" not in texts(fit.sel(["a", "c"]))
    of_one = texts(fit.sel("a"))
    assert "Growth curve" in of_one
    assert "Comparison of models" not in of_one
    with pytest.raises(ValueError, match="does not go with a regional fit"):
        fit.gof(samples=100)
