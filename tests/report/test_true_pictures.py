"""A page says only what is true of R0, and no colour scale spans only round-off."""

import numpy as np
import pytest
from conftest import strip
from matplotlib.image import imread
from pytest import approx

from msirv_fenicsx import compare, run
from msirv_fenicsx.report import run as run_report
from msirv_fenicsx.report.chart_json import to_json
from msirv_fenicsx.report.interactive import RegionLayer, interactive_map
from msirv_fenicsx.report.maps import Atlas, Layer
from msirv_fenicsx.report.scales import colour_range

NOISE = np.random.default_rng(0).normal(size=(1, 50))


@pytest.fixture
def hot_spot(town):
    """A tenth of the people live among many mosquitoes, and the rest among few."""
    return town(
        "host_vector",
        regions={"west": {"population": 1000}, "east": {"population": 9000}},
        parameters={"capacity": {"west": 2, "east": 0.02}, "alpha_m": 0, "alpha_h": 0},
        output={"figures": False, "checkpoint": 1e-9},
    )


@pytest.fixture
def seasons(monkeypatch):
    """The part "The season" of each page that is written."""
    parts = []
    make = run_report._season
    monkeypatch.setattr(run_report, "_season", lambda *a: parts.append(make(*a)) or parts[-1])
    return parts


def curves(part):
    return [to_json(chart)["places"][0]["columns"][0] for chart in part.charts]


def test_an_outbreak_that_grows_under_a_mean_r0_below_1_is_explained(hot_spot, seasons, tmp_path):
    infectious = run(hot_spot, out=tmp_path / "out").totals["all"]["I"]
    (part,) = seasons
    mean, share, _ = curves(part)
    assert infectious[-1] > 1.2 * infectious[40] and max(mean) < 1
    # The nodes on the border between the two may count as well.
    assert 9 < min(share) <= max(share) < 21
    highest = mean[0] * 2 / (0.1 * 2 + 0.9 * 0.02)  # R0 is in proportion to the capacity.
    stated = float(part.text.partition("where people live is ")[2].partition(",")[0])
    assert stated == approx(highest, 0.01) and "no threshold" in part.text
    assert not any(chart.threshold for chart in part.charts)


def test_ranks_agree_on_the_highest_r0(msirv, hot_spot, tmp_path):
    sentences = set()
    for ranks in 0, 2:
        mirrored = "parameters.capacity={west: 0.02, east: 2}"
        for name, keys in ("west", []), ("east", ["--set", mirrored]):
            msirv("run", hot_spot, "--set", "time.days=1", *keys, "--out", name, ranks=ranks)
            page = (tmp_path / name / "report.html").read_text("utf-8")
            sentences.add(page.partition("The highest R0")[2].partition("<")[0])
    assert len(sentences) == 2


@pytest.mark.parametrize("older", [False, True])
def test_a_resumed_run_states_the_highest_r0_only_if_it_knows_it(
    hot_spot, seasons, tmp_path, older
):
    def stop(day, _):
        if day == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(hot_spot, out=tmp_path, progress=stop)
    if older:
        checkpoint = tmp_path / ".msirv/run.partial/.checkpoint.npz"
        arrays = dict(np.load(checkpoint))
        del arrays["local_reproduction"]
        np.savez(checkpoint, **arrays)
    run(hot_spot, out=tmp_path, resume=True)
    mean, share, _ = curves(seasons[0])
    assert mean[0] > 0 and (share[0] is None) == older
    assert ("highest" in seasons[0].text) == (not older)


@pytest.mark.parametrize(
    ("values", "ends"),
    [
        (1016 + 1e-8 * NOISE, (0, 1016)),
        (1e-13 * NOISE, (0, 1e-6)),
        (np.array([-1e-4, np.nan, 5]), (0, 5)),
        (np.array([-2, 5]), (-2, 5)),
    ],
)
def test_the_ends_of_a_scale(values, ends):
    assert colour_range(values) == approx(ends)


def test_view_draws_an_even_field_in_one_colour(msirv, tmp_path):
    run("seropedica", {"domain.mesh_size": 1, "output.figures": False}, tmp_path / "out")
    msirv("view", "out", "--field", "M", "--day", "122", "--out", "x.png")
    land = imread(tmp_path / "x.png")[100:, :1000, :3].reshape(-1, 3)
    coloured = land[np.ptp(land, axis=1) > 0.1]
    _, counts = np.unique(coloured, axis=0, return_counts=True)
    assert counts.max() > 0.95 * len(coloured)


@pytest.mark.parametrize("signed", [False, True])
def test_a_field_of_round_off_stays_at_the_zero_of_its_scale(signed):
    assert Layer("", 1e-12 * NOISE, signed).ticks()[-1] >= 1e-6


def test_regions_that_differ_by_the_solvers_error_have_one_colour():
    layer = RegionLayer("averted", np.array([-1e-3, 2e-3]), ["", ""], "signed")
    assert interactive_map(Atlas(strip(4)), [layer])["layers"][0]["regions"] == [127, 127]


def test_a_plan_that_changes_nothing_has_a_blank_map(town, tmp_path, monkeypatch):
    drawn = []
    monkeypatch.setattr(Atlas, "panels", lambda _, path, layer, titles: drawn.append(layer))
    path = town(plans={"token": [{"kind": "vaccination", "rate": 1e-11}]})
    compare(path, out=tmp_path / "out")
    (layer,) = drawn
    assert 0 < np.abs(layer.values).max() < layer.ticks()[-1] / 256
