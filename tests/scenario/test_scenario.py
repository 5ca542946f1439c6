"""Scenarios as people write them, and what they are told when one is wrong."""

import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st

from msirv_fenicsx import InputError, run
from msirv_fenicsx.scenario.document import load
from msirv_fenicsx.scenario.schema import Scenario

CLEAN = (
    (ROOT / "scenarios/seropedica.yaml")
    .read_text("utf-8")
    .replace("../meshes/seropedica.geojson", "seropedica")
)


@pytest.fixture
def no_meshing(monkeypatch):
    monkeypatch.setattr("msirv_fenicsx.place.town.triangulate", None)
    monkeypatch.setattr("msirv_fenicsx.place.town._last", {})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("sigma:", "sigmma:", r"line 11: parameters\.sigmma.*Did you mean 'sigma'"),
        ("solver:", "solvr:", r"line 15: solvr.*Did you mean 'solver'"),
        ("rate:", "rat:", r"line 14: interventions\.0\.rat.*Did you mean 'rate'"),
        ("vaccination", "vacination", "Did you mean 'vaccination'"),
        ("mu: 0.03", "mu: -0.03", r"line 11: parameters\.mu.*negative"),
        ("rate: 0.00064", "rate: -1", r"line 14: interventions\.0\.rate"),
        ("mu: 0.03", "mu: .nan", r"parameters\.mu"),
        ("mu: 0.03", "mu: 0,03", "decimal point"),
        ("mu: 0.03", "mu: 0.03, MU: 1", "given twice"),
        ("mu: 0.03", "mu: {Region 9: 1}", r"parameters\.mu\.Region 9.*Did you mean"),
        ("mu: 0.03", "mu: {2024-01-01: 1, 2024-02-30: 2}", "2024-02-30"),
        (
            "rate: 0.00064",
            "rate: 1, regions: [Regoin 2]",
            "no region 'Regoin 2'. Did you mean 'Region 2'",
        ),
        ("rate: 0.00064", "doses: 10", "add `end`"),
        ("rate: 0.00064", "rate: 1, end: 2024-01-01", "before the start"),
        ("rate: 0.00064", "rate: 1, near: [-43.7, -22.7]", "go together"),
        (
            "boundary: seropedica",
            "boundary: lost.shp",
            r"line 6: domain\.boundary.*no file .*lost\.shp",
        ),
        ("38000", "38.000", "ambiguous"),
        ("38000", "38.123", "ambiguous"),
        ("{population: 38000}", "{}", "no population is given for Region 3"),
        ("Region 3", "all", "whole city"),
        ("model: msirv", "model: msir", "does nothing in msir"),
        ("model: msirv", "model: sir", "msirv sir"),
        ("I: 0.005", "S: 5", "S is the people who remain"),
        ("format: 2", "format: 5", "Upgrade"),
        ("step: 0.5", "step: 1e-9", "122,000,000,000 steps.*MSIRV_MAX_STEPS"),
        ("name:", "name: !!python/object/apply:os.getcwd []\n#", "tag .* not allowed"),
        ("scheme: lumped", "petsc: {pc_type: python}", "cannot load code"),
        ("scheme: lumped", "petsc: {snes_monitor: notes.txt}", "cannot load code or name files"),
        ("model:", "\tmodel:", "line 4: this is not YAML"),
    ],
)
def test_a_mistake_is_named_before_any_meshing(tmp_path, no_meshing, old, new, message):
    assert old in CLEAN
    (tmp_path / "bad.yaml").write_text(CLEAN.replace(old, new), "utf-8")
    with pytest.raises(InputError, match=rf"bad\.yaml.*{message}"):
        run(tmp_path / "bad.yaml")


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("domain.mesh_size=0.00001", r"about 6,5\d\d,\d{3},\d{3},\d{3} cells.*MSIRV_MAX_CELLS"),
        ("initial.I=400", "more people per km² than live in Region 3"),
        ("outbreaks=[{near: [-22.7, -43.7], people: 1}]", "off the map"),
        ("outbreaks=[{near: [-43.7, -22.7], people: 1000}]", "Raise `radius`"),
        ("time.dayz=3", "--set: time.dayz.*Did you mean 'days'"),
        ("interventions.3.rate=1", "count from 0"),
        ("time.days=2.5", "whole number"),
        ("weather.temperature=[26,5, 27,1, 25,3, 24,2, 22,8, 21,4]", "'26,5' is two numbers"),
        ("plans.p.sweep.doses=[3,000]", "'3,000' is two numbers"),
        ("parameters.mu={2024-02-30: 1}", "mu.2024-02-30: '2024-02-30'"),
        ("model=host_vector", "beta: this is for msir, msirv"),
        (
            "sources={emergence: 1, near: [[-43.7, -22.7], [-22.7, -43.7]], radius: 1}",
            "off the map",
        ),
        ("time.days", "KEY=VALUE"),
    ],
)
def test_a_bad_setting(setting, message):
    with pytest.raises(InputError, match=message):
        run("seropedica", ["domain.mesh_size=2", setting])


def test_a_limit_can_be_raised(monkeypatch):
    monkeypatch.setenv("MSIRV_MAX_STEPS", "10")
    with pytest.raises(InputError, match="limit of 10"):
        run("seropedica", {"time.days": 6})
    monkeypatch.setenv("MSIRV_MAX_STEPS", "12")
    assert len(run("seropedica", {"time.days": 6}).totals["all"]["S"]) == 7


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("a: " + "[" * 50 + "]" * 50, "YAML_DEPTH"),
        ("a: &a [*a]", "YAML_DEPTH"),
        (
            "k0: &k0 [x]\n"
            + "".join(f"k{n + 1}: &k{n + 1} [{f'*k{n},' * 9}]\n" for n in range(12)),
            "YAML_NODES",
        ),
        ("#" * 2_000_000, "YAML_MB"),
    ],
    ids=["deep", "loop", "aliases", "long"],
)
def test_runaway_yaml_is_refused(tmp_path, text, limit):
    (tmp_path / "bomb.yaml").write_text(text)
    with pytest.raises(InputError, match=f"MSIRV_MAX_{limit}"):
        load(tmp_path / "bomb.yaml", Scenario)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_scenario_as_people_save_it(tmp_path, encoding):
    text = CLEAN.replace("2024-02-23", "23/02/2024").replace("mu: 0.03", "MU: '0,03'")
    text = text.replace("model: msirv", "\nModel: MSIRV").replace("\n", "\r\n")
    (tmp_path / "saved.yaml").write_bytes(text.encode(encoding))
    assert (
        load(tmp_path / "saved.yaml", Scenario).resolved()
        == load("seropedica", Scenario).resolved()
    )


KEYS = [
    *Scenario.model_fields, "time.start", "time.days", "domain.select", "parameters.mu",
    "initial.I", "outbreaks",
    "weather.temperature", "interventions.0", "interventions.0.kind", "interventions.0.near",
    "regions.Region 1.near", "plans.a", "plans.a.sweep", "fit.beta", "draws.beta", "solver.petsc",
]  # fmt: skip
WORDS = st.sampled_from(
    ["0", "-1", "1e400", "x", "2024-01-01", "default", "kind", "spraying", "", "no"]
)
VALUES = st.recursive(
    WORDS | st.none(), lambda v: st.lists(v, max_size=3) | st.dictionaries(WORDS, v, max_size=2)
)


@pytest.mark.parametrize("key", KEYS)
@given(value=VALUES)
def test_any_value_is_refused_in_words_or_survives_a_round_trip(key, value):
    try:
        resolved = load("seropedica", Scenario, {key: value}).resolved()
    except InputError as error:
        assert "--set" in str(error) or "seropedica.yaml" in str(error)
    else:
        assert load("seropedica", Scenario, resolved).resolved() == resolved


def test_yamls_guesses_do_not_apply():
    scenario = load("seropedica", Scenario, ["name=NO", "regions={NO: {population: 1e3}}"])
    assert (scenario.name, scenario.regions["NO"].population) == ("NO", 1000)


def test_the_schema_has_units():
    assert (
        Scenario.model_json_schema()["$defs"]["Domain"]["properties"]["mesh_size"]["unit"] == "km"
    )


@pytest.mark.parametrize("boundary", [[], ["--boundary", ROOT / "meshes/seropedica.geojson"]])
def test_init_writes_a_scenario_that_runs_and_never_overwrites(msirv, tmp_path, boundary):
    msirv("init", "mine/town.yaml", *boundary)
    assert run(tmp_path / "mine/town.yaml", {"domain.mesh_size": 3}).summary["infections"] > 0
    assert "exists already" in msirv("init", "mine/town.yaml", status=2).stderr


def test_help_loads_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "msirv_fenicsx", "--help"],
        capture_output=True,
        text=True,
    )
    assert "forecast" in done.stdout
    assert not [name for name in ("numpy", "mpi4py", "pydantic", "yaml") if name in done.stderr]


def test_a_population_table_is_matched_by_name(town, tmp_path):
    Path(tmp_path / "people.csv").write_text(
        "Bairro;Moradores\nWÉST;1500\nEast;700\nNorte;5\n", "cp1252"
    )
    path = town(regions={}, domain={"mesh": "strip.msh", "population_table": "people.csv"})
    summary = run(path, {"time.days": 1}).summary
    assert [region["population"] for region in summary["regions"].values()] == pytest.approx(
        [1500, 700]
    )
    assert "Norte" in " ".join(summary["notes"])
