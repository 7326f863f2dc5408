import json

from pytest import approx


def test_models_are_ranked_with_the_references_levels(shared, data):
    rows = shared.json("compare data/classic/portpirie.csv -d gev,gumbel -m ml")
    assert [(row["rank"], row["distribution"]) for row in rows] == [(1, "gumbel"), (2, "gev")]
    references = json.loads((data / "expected.json").read_text())
    for row in rows:
        key = {
            "dataset": "classic/portpirie.csv",
            "method": "ml",
            "distribution": row["distribution"],
        }
        expected = next(each for each in references if key.items() <= each.items())
        assert row["return_level"] == approx(expected["return_levels"]["100"], rel=1e-4)
        assert row["loglik"] == approx(-expected["nll"], abs=1e-4)


def test_a_model_that_fails_is_a_row(shared):
    rows = shared.json("compare data/floods/orestimba_creek_peaks.csv -d gumbel -d lp3 -m mom")
    assert [(row["rank"], row["status"]) for row in rows] == [(1, "ok"), (None, "invalid")]


def test_each_sample_has_its_table(shared):
    page = shared.ok("compare data/classic/fremantle.csv -d gumbel -p 10,100 --rank-by ks").stdout
    assert page.count("ranked by ks") == page.count("T = 10 ") == 2


def test_nothing_to_compare(shell):
    assert "constant" in shell.error("compare - -d gev", "x\n5\n5\n5\n5\n5\n")


def test_read_gives_plain_csv(shell):
    text = "Peaks\n\nTag;Q\n01/02/2020;1.234,5\n03/04/2021;-9999\n05/06/2022;7\n"
    result = shell.ok("read - --monthfirst --missing 7", text)
    assert result.stdout == "Tag,Q\n2020-01-02,1234.5\n2021-03-04,\n2022-05-06,\n"
    assert "1 × '-9999'" in result.stderr


def test_mikes_models_are_drawn_on_a_paper(shared, tmp_path):
    picture = tmp_path / "models.svg"
    command = "compare data/classic/portpirie.csv -d mike -m lmom"
    rows = shared.json(
        f"{command} --positions weibull --plot-kind gumbel --plot {picture.as_posix()}"
    )
    assert len(rows) == 7
    assert "Gumbel reduced variate" in picture.read_text(encoding="utf-8")
    assert rows[0]["slsc"] != shared.json(command)[0]["slsc"]
