"""A model of one's own: from a file or from Python, with no people, and with its state in reach."""

from dataclasses import replace

import numpy as np
import pytest
import rasterio
import rasterio.warp
import ufl
from conftest import totals_of
from dolfinx import fem
from PIL import Image
from pytest import approx

from msirv_fenicsx import InputError, Simulation, compare, run, verify, view
from msirv_fenicsx.cli import main
from msirv_fenicsx.gis.projection import to_degrees
from msirv_fenicsx.models import Model

FILE = """
from ufl import grad
from msirv_fenicsx.models import MODELS, Model
from dataclasses import replace

def flux(u, p):
    return {"Ms": -1e-5 * u.Ms * grad(u.Ms)}

MINE = replace(MODELS["host_vector"], name="Mine", flux=flux)
if __name__ == "__main__":
    raise SystemExit(3)
"""
DECAY = Model(
    name="decay",
    fields=["M"],
    movement={"M": "alpha"},
    parameters={"alpha": 0.01, "mu": 0.1, "tilt": -1},
    reaction=lambda u, p: {"M": -p.mu * u.M},
)
SQUARE = {
    "time": {"start": "2024-01-01", "days": 4, "step": 0.1},
    "domain": {"rectangle": [2, 2]},
    "initial": {"M": 5},
}


def test_every_new_term_at_once_is_the_same_on_two_ranks(town, tmp_path, msirv):
    (tmp_path / "mine.py").write_text(FILE)
    transform = rasterio.Affine(0.5, 0, 0, 0, -0.5, 1)
    profile = {"width": 8, "height": 2, "count": 1, "dtype": "float64", "transform": transform}
    with rasterio.open(tmp_path / "grid.tif", "w", **profile) as file:
        file.write(1 + np.arange(16.0).reshape(1, 2, 8) / 16)
    path = town(
        "mine",
        time={"start": "2024-01-01", "days": 3},
        domain={"mesh": "strip.msh", "population_raster": "grid.tif"},
        weather={"temperature": 27, "temperature_offset": {"raster": "grid.tif"}},
        wind=[0.05, 0.01],
        commuting={"away": 0.2, "distance": 1},
        parameters={"capacity": {"formula": "1 + x + t / 10"}},
        boundary_conditions={"Ms": [{"value": 9, "part": "west"}, {"loss": 0.1, "part": "east"}]},
        output={"figures": False},
    )
    alone = msirv("run", path, "--model", "mine.py", "--out", "one").stdout
    shared = msirv("run", path, "--model", "mine.py", "--out", "two", ranks=2).stdout
    assert totals_of(tmp_path / "two") == approx(totals_of(tmp_path / "one"), 1e-6, 1e-9)
    assert "assembled by DOLFINx" in alone and "threshold" in alone
    assert alone.splitlines()[-2] == shared.splitlines()[-2]
    fault = "--set", "parameters.capacity.formula=x - 0.1"
    refused = msirv("run", path, "--model", "mine.py", *fault, ranks=2, status=2)
    assert refused.stderr.count("at x = 0") == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "no such Python file"),
        ("x = 1", "defines no model"),
        ("x = 1\ny = z", "mine.py, line 2: NameError"),
        ("x = (", "SyntaxError"),
        (FILE.replace('name="Mine", ', ""), "Give yours a `name` of its own"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_wrong_file_is_named(tmp_path, capsys, text, message):
    if text:
        (tmp_path / "mine.py").write_text(text)
    assert main(["run", "seropedica", "--model", str(tmp_path / "mine.py")]) == 2
    assert message in capsys.readouterr().err


def test_verify_checks_one_model_alone_and_can_fail_it(tmp_path):
    porous = replace(
        DECAY, flux=lambda u, p: {"M": -(u.M**p.mu) * ufl.grad(u.M) + u.M * ufl.grad(p.tilt)}
    )
    checks = verify(tmp_path, quick=True, model=porous)
    assert [(check.study, check.passed) for check in checks] == [("flux-decay", True)] * 2
    backwards = replace(DECAY, flux=lambda u, p: {"M": 3 * u.M * ufl.grad(u.M)})
    assert not any(check.passed for check in verify(quick=True, model=backwards))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"reaction": lambda u, p: {"M": -p.mue * u.M}}, "no parameter 'mue'. Did you mean 'mu'"),
        ({"reaction": lambda u, p: {"M": -u.m}}, "no field 'm'. Did you mean 'M'"),
        ({"reaction": lambda u, p: {"m": 0}}, "no term for M"),
        ({"reaction": lambda u, p: None}, "Return a mapping"),
        ({"movement": {"M": "alfa"}}, "`movement`: there is no parameter 'alfa'"),
        ({"movement": {"W": "alpha"}}, "`movement`: there is no field 'W'"),
        ({"start": lambda p: {"W": 1}}, "`start`: there is no field 'W'"),
        ({"derived": lambda u, p: {"half": u.W / p.two}}, "`derived`: there is no field 'W'"),
        ({"vectors": ["W"]}, "`vectors`: there is no field 'W'"),
        ({"people": ["M"]}, "`susceptible`: there is no field 'S'"),
        ({"parameters": {"alpha": 1, "mu": 1, "Mu": 1}}, "cannot tell apart"),
    ],
)
def test_a_slip_in_a_model_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        run(SQUARE, model=replace(DECAY, **changes))


def test_one_with_no_people_has_totals_a_page_and_no_plans(tmp_path, opened):
    result = run({**SQUARE, "model": DECAY}, {"parameters.tilt": -3}, tmp_path / "out")
    assert result.summary["final"] == {"M": approx(20 * np.exp(-0.4), 1e-5)}
    assert not result.summary["notes"] and len(repr(result)) < 100
    totals = result.to_xarray()
    assert totals.M.sel(region="all", date="2024-01-03") == approx(20 * np.exp(-0.2), 1e-5)
    assert result.fields().M.sel(date="2024-01-05").values == approx(5 * np.exp(-0.4), 1e-5)
    text = opened(tmp_path / "out").inner_text("body")
    assert "M at the end" in text and "people" not in text.lower() and "nfect" not in text
    with pytest.raises(InputError, match="decay has no people"):
        compare({**SQUARE, "model": DECAY})


@pytest.mark.parametrize("step", [0.1, 0.3])
def test_the_state_can_be_set_on_any_morning(step):
    with Simulation(SQUARE, {"time.step": step}, model=DECAY) as simulation:
        simulation.state["M"] = lambda x, y: x
        for day in simulation:
            if day.number == 2:
                simulation.state["M"] = 3 * simulation.state["M"].x.array
        assert day.totals["all"]["M"] == approx(3 * 4 * np.exp(-0.4), 2e-3)
        for name, wrong in ("W", 1), ("M", np.ones(3)), ("M", np.nan):
            with pytest.raises(InputError, match=name):
                simulation.state[name] = wrong


def test_a_sheltered_field_is_set_as_a_whole(town):
    with Simulation(town("host_vector"), {"parameters.sheltered": 0.25}) as simulation:
        simulation.state["Ms"] = simulation.state["S"]
        city = next(simulation).totals["all"]
    assert (city["Ms"], city["Ms_sheltered"]) == approx((city["S"], city["S"] / 4))


@pytest.mark.parametrize("degree", [1, 2])
def test_the_mesh_its_tags_and_the_forms_are_those_of_the_run(degree):
    keys = {"domain.mesh_size": 4, "time.step": 1, "solver.degree": degree}
    with Simulation("seropedica", keys) as simulation:
        next(simulation)
        dx = ufl.Measure("dx", simulation.mesh, subdomain_data=simulation.cell_tags)
        second = fem.assemble_scalar(simulation._space.form(1 * dx(1)))
        assert (simulation.regions[1], second) == ("Region 2", approx(100, 0.02))

        forms = simulation.forms
        residual = simulation._space.form(forms.residual)
        before = abs(fem.assemble_vector(residual).array).max()
        next(simulation)
        forms.new.x.array[:] = np.column_stack(
            [f.x.array for f in simulation.state.values()]
        ).ravel()
        assert abs(fem.assemble_vector(residual).array).max() < 1e-5 * before


def test_view_writes_a_figure_an_animation_and_a_geotiff(tmp_path):
    keys = {"time.days": 4, "domain.mesh_size": 1, "output.figures": False}
    keys["initial.M"] = {"formula": "300 + 10 * x + 5 * y"}
    origin = run("seropedica", keys, tmp_path).summary["mesh"]["origin"]
    words = ["view", str(tmp_path), "--field", "M", "--day", "0", "4", "--range", "100", "900"]
    for name in "M.pdf", "M.png", "M.tif":
        assert main([*words, "--out", str(tmp_path / name)]) == 0
    assert (tmp_path / "M.pdf").read_bytes().startswith(b"%PDF")
    view(tmp_path, out=tmp_path / "I.gif")
    assert Image.open(tmp_path / "I.gif").n_frames == 5

    with rasterio.open(tmp_path / "M.tif") as file:
        lon, lat = to_degrees([[2, -3]], tuple(origin)).T
        (x,), (y,) = rasterio.warp.transform("EPSG:4326", file.crs, lon, lat)
        (values,) = file.sample([(x, y)])
    assert values == approx([305, 305 * np.exp(0.04)], abs=4)

    def picture(clim):
        view(tmp_path, "M", day=[0, 4], clim=clim, out=tmp_path / "M.png")
        return np.array(Image.open(tmp_path / "M.png").convert("L")).mean()

    assert picture((0, 200)) < picture((0, 5000)) - 10
    for wrong in {"clim": (2, 1), "out": tmp_path / "M.pdf"}, {"day": [0, 4]}:
        with pytest.raises(InputError):
            view(tmp_path, **wrong)
