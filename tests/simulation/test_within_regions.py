"""Formulas, rasters and functions in a run."""

import json

import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from pytest import approx

from msirv_fenicsx import InputError, Simulation, run
from msirv_fenicsx.fitted.draws import stored_draws
from msirv_fenicsx.gis.projection import to_degrees
from msirv_fenicsx.place.patches import Patches, WholeMesh
from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.scenario.document import load
from msirv_fenicsx.scenario.schema import Scenario
from msirv_fenicsx.simulation.trials import sweep
from msirv_fenicsx.store.checkpoint import Checkpoint
from msirv_fenicsx.store.scenarios import write_scenario

STILL = {"time.days": 10, "parameters.alpha_m": 0}
COARSE = {"domain.mesh_size": 1.5, "time.days": 1, "output.thresholds": 0}


def write_raster(path, values, corner=(0, 1), pixel=0.5, **profile):
    bands = np.array(values, ndmin=3)
    shape = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    transform = rasterio.Affine(pixel, 0, corner[0], 0, -pixel, corner[1])
    with rasterio.open(
        path, "w", dtype=bands.dtype, transform=transform, **shape, **profile
    ) as file:
        file.write(bands)
    return path


def about_seropedica(path, crs, pixel, of_degrees, **profile):
    """A raster of a function of longitude and latitude."""
    (west, east), (south, north) = Transformer.from_crs(4326, crs, always_xy=True).transform(
        [-43.9, -43.5], [-22.95, -22.55]
    )
    x, y = np.meshgrid(np.arange(west, east, pixel), np.arange(north, south, -pixel))
    to_earth = Transformer.from_crs(crs, 4326, always_xy=True)
    values = of_degrees(*to_earth.transform(x + pixel / 2, y - pixel / 2))
    return write_raster(path, values, (west, north), pixel, crs=f"EPSG:{crs}", **profile)


def last_field(scenario, keys, name):
    with Simulation(scenario, keys) as simulation:
        *_, last = simulation
        return simulation._space.points, last.field(name).x.array


@pytest.mark.parametrize(
    "nu",
    [
        {"formula": "0.002 * x * t + 0.01 * y"},
        lambda x, y, t: 0.002 * x * t + 0.01 * y,
        lambda x, t: 0.002 * x[0] * t + 0.01 * x[1],
    ],
    ids=["formula", "function", "function as in DOLFINx"],
)
def test_a_parameter_an_initial_value_and_a_source_meet_their_closed_form(town, nu):
    keys = {
        "parameters.nu": nu,
        "initial.M": {"formula": "100 + x"},
        "sources": [{"mortality": {"formula": "0.02 * y"}, "start": "2024-01-06"}],
    }
    points, M = last_field(town(), STILL | keys, "M")
    x, y = points.T
    assert M == approx((100 + x) * np.exp(0.1 * x + 0.1 * y - 0.3 - 0.1 * y), 1e-4)


@pytest.mark.parametrize(("edge", "within"), [(1, 1e-12), (1.1, 0.03)])
def test_a_jump_in_a_source_stays_where_its_formula_has_it(town, edge, within):
    keys = {"initial.M": 0, "parameters.nu": 0.03}
    keys["sources"] = [{"emergence": {"formula": f"x < {edge}"}}]
    assert run(town(), STILL | keys).totals["all"]["M"][-1] == approx(10 * edge, within)


def test_a_source_of_adults_keeps_to_its_regions(town):
    keys = {"initial.M": 0, "parameters.nu": 0.03}
    keys["sources"] = [{"emergence": lambda x, y: 2 * y, "regions": ["east"]}]
    assert run(town(), STILL | keys).totals["all"]["M"][-1] == approx(2 * 10, 0.02)


@pytest.mark.parametrize(("crs", "pixel"), [(4326, 0.002), (31983, 300), (3857, 150)])
def test_a_raster_lies_where_its_projection_says(tmp_path, crs, pixel):
    def slope(lon, lat):
        return 500 + 1000 * (lon + 43.7) + 500 * (lat + 22.75)

    raster = about_seropedica(tmp_path / "M.tif", crs, pixel, slope)
    with Simulation("seropedica", COARSE | {"initial.M": {"raster": raster}}) as simulation:
        space = simulation._space
        M = simulation.state["M"].x.array
    expected = slope(*to_degrees(space.points, space.triangulation.origin).T)
    assert np.ptp(expected) > 200 and M == approx(expected, abs=8)
    assert space.areas @ M == approx(space.areas @ expected, 2e-4)


def test_a_band_a_scale_and_a_missing_pixel(town, tmp_path):
    values = np.array([np.zeros((2, 8)), np.full((2, 8), 30)], np.int16)
    values[1, 0, 3] = -9
    raster = write_raster(tmp_path / "M.tif", values, nodata=-9)
    with rasterio.open(raster, "r+") as file:
        file.scales = 1, 0.5
        file.offsets = 0, 1
    result = run(town(), {"time.days": 1, "initial.M": {"raster": raster, "band": 2}})
    assert result.totals["all"]["M"][0] == approx(4 * 16)
    assert "M.tif has no value for 6.25% of the town" in result.summary["notes"][0]


@pytest.mark.parametrize("pixel", [0.001, 0.03], ids=["small pixels", "large pixels"])
@pytest.mark.parametrize("degree", [1, 2])
def test_a_population_grid_keeps_each_regions_total(tmp_path, pixel, degree):
    def crowded_in_the_east(lon, lat):
        return np.exp(15 * (lon + 43.7))

    raster = about_seropedica(tmp_path / "people.tif", 4326, pixel, crowded_in_the_east)
    keys = COARSE | {"domain.population_raster": raster, "solver.degree": degree}
    with Simulation("seropedica", keys) as simulation:
        day = next(simulation)
        town = simulation._problem.town
    heads = town.residents.T @ (town.density * town.areas)
    assert heads == approx([20_000, 30_000, 38_000], 1e-12)
    assert day.totals["Region 1"]["S"] + day.totals["Region 1"]["I"] == approx(20_000, 1e-12)
    inside = town.land[:, [2]].toarray().ravel() > 0.999
    lon = to_degrees(town.mesh.points[inside], town.mesh.origin)[:, 0]
    assert np.polyfit(lon, np.log(town.density[inside]), 1)[0] == approx(15, 0.1)


def test_one_pixel_holds_a_region_and_unstated_people_are_the_grids(town, tmp_path):
    counts = np.full((100, 400), np.nan)
    counts[50, 77] = 12
    counts[50, 140] = 1e-4
    raster = write_raster(tmp_path / "people.tif", counts, pixel=0.01)
    path = town("host_vector", regions={"east": {"population": 50}})
    keys = {
        "time.days": 5,
        "domain.population_raster": raster,
        "commuting": {"away": 0.3, "distance": 2},
    }
    summary = run(path, keys).summary
    assert [region["population"] for region in summary["regions"].values()] == approx([12.0001, 50])
    assert summary["conservation_error"] < 1e-9
    notes = " ".join(summary["notes"])
    for said in (
        "Nobody is taken to live there",
        "has nobody in east",
        "The people of west",
        "stray into",
    ):
        assert said in notes
    assert np.count_nonzero(prepare(path, keys).town.density.round(9) > 25) == 1


def test_an_offset_is_that_temperature_in_that_place(town, tmp_path):
    apart = {"parameters": {"alpha_m": 0, "alpha_h": 0}, "time.days": 20, "output.thresholds": 0}
    path = town("host_vector")
    raster = write_raster(
        tmp_path / "heat.tif", np.repeat([[-2.345, 0]], 2, axis=0).repeat(4, axis=1)
    )
    _, cool = last_field(path, apart | {"weather.temperature": 28 - 2.345}, "I")
    _, warm = last_field(path, apart, "I")
    for offset in {"west": -2.345}, {"raster": raster}, {"formula": "-2.345 * (x < 2)"}:
        points, I = last_field(path, apart | {"weather.temperature_offset": offset}, "I")
        x = points[:, 0]
        assert I[x < 1.9] == approx(cool[0], 1e-4) and I[x > 2.1] == approx(warm[0], 1e-6)
    assert warm[0] > 1.5 * cool[0]


@pytest.mark.parametrize(
    "keys",
    [
        {"wind": [0.1, 0]},
        {"parameters.capacity": {"formula": "1 + x"}},
        {"boundary_conditions.Ms": {"value": 100}},
        {"sources": [{"emergence": {"formula": "x"}}]},
    ],
    ids=["wind", "formula", "boundary", "source"],
)
def test_draws_that_patches_cannot_take_are_those_of_runs_on_the_mesh(town, keys):
    path = town("host_vector", time={"start": "2024-01-01", "days": 8}, output={"thresholds": 0})
    problem = prepare(path, keys | {"draws.sigma": [0.1, 0.3]})
    patches = Patches.of(problem.town, problem.scenario)
    assert isinstance(patches, WholeMesh)
    draws = stored_draws(problem.scenario, problem.town)
    swept = sweep(problem, patches, draws, [8], ["I"]).counts["I"][:, 0]
    for sigma, by_region in zip([0.1, 0.3], swept, strict=True):
        totals = run(path, keys | {"parameters.sigma": sigma}).totals
        assert by_region == approx([totals[name]["I"][-1] for name in ("west", "east")], 1e-6)


def test_a_written_scenario_moves_with_its_raster_and_a_checkpoint_knows_its_pixels(town, tmp_path):
    raster = write_raster(tmp_path / "nu.tif", np.full((2, 8), 0.04))
    varying = {
        "parameters": {"nu": {"raster": "nu.tif"}},
        "sources": [{"emergence": {"formula": "x"}}],
    }
    path = town(**varying, boundary_conditions={"M": {"value": {"raster": "nu.tif"}}})
    write_scenario(tmp_path / "again.yaml", load(path, Scenario), "", tmp_path)
    assert "raster: nu.tif" in (tmp_path / "again.yaml").read_text()
    again = load(tmp_path / "again.yaml", Scenario)
    assert again.spatial_values() == load(path, Scenario).spatial_values()

    def inputs():
        return json.dumps(Checkpoint(tmp_path, prepare(path, ())).inputs)

    before = inputs()
    assert inputs() == before and "nu.tif" not in before
    write_raster(raster, np.full((2, 8), 0.05))
    assert inputs() != before


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"parameters.nu": {"formula": "1 - x"}}, "parameters.nu: this is -0.25 at x = 1.25"),
        ({"initial.M": {"formula": "1 / x"}}, "initial.M: this is inf at x = 0"),
        ({"parameters.nu": {"formula": "1 +"}}, "nu.formula: this is not a formula"),
        (["parameters.nu={formula: max(x, 0)}"], "put quotes"),
        ({"parameters.nu": {"east": {"formula": "x"}}}, "Give it alone"),
        ({"parameters.nu": {"function": "f"}}, "cannot hold a function"),
        ({"parameters.nu": lambda x, y: 1 if x > 1 else 0}, "It takes arrays"),
        ({"initial.I": {"formula": "1000 * x"}}, "more people per km² than live in east"),
        ({"weather.temperature_offset": {"east": 28}}, "added to the town's temperature"),
        ({"weather.temperature_offset": {"formula": "t"}}, "cannot change with time"),
        ({"weather.temperature_offset": {"eats": 1}}, "no region 'eats'"),
    ],
)
def test_a_wrong_value_is_named(town, keys, message):
    with pytest.raises(InputError, match=message):
        run(town(), keys)


@pytest.mark.parametrize(
    ("values", "keys", "message"),
    [
        (np.ones((2, 8)), {"corner": (50, 1)}, "misses the town"),
        (np.ones((2, 6)), {}, "misses 25% of the town"),
        (np.ones((2, 2, 8)), {}, "has 2 band"),
        (np.ones((2, 8)), {"crs": "EPSG:4326"}, "the mesh does not say where"),
        (np.full((2, 8), -9999.0), {}, "-9999"),
        (np.full((2, 8), np.nan), {}, "no value for 100%|nobody in the town"),
        (None, {}, "not a GeoTIFF"),
    ],
)
def test_a_wrong_raster_is_named(town, tmp_path, values, keys, message):
    raster = tmp_path / "grid.tif"
    if values is None:
        raster.write_text("x,y,value")
    else:
        write_raster(raster, values, **keys)
    for use in {"initial.M": {"raster": raster}}, {"domain.population_raster": raster}:
        with pytest.raises(InputError, match=message):
            run(town(), use)
