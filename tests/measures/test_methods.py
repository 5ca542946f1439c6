"""Methods against their trials, ranges against their quantiles, and both as they were typed."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.special import ndtri

from msirv_fenicsx import InputError, run
from msirv_fenicsx.fitted.draws import best_draw
from msirv_fenicsx.language import speaking
from msirv_fenicsx.place.patches import Patches
from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.report.measures import describe
from msirv_fenicsx.scenario.document import load
from msirv_fenicsx.scenario.interventions import of_its_kind
from msirv_fenicsx.scenario.methods import METHODS
from msirv_fenicsx.scenario.ranges import Range
from msirv_fenicsx.scenario.schema import Scenario
from msirv_fenicsx.simulation.trials import sweep
from msirv_fenicsx.store.scenarios import write_scenario


def left_by(town, measure, fields, days=66):
    path = town(
        "host_vector", time={"start": "2024-01-01", "days": days}, weather={"temperature": 26}
    )
    city = run(path, {"interventions": [measure], "parameters.sheltered": 0}).totals["all"]
    count = sum(city[field] for field in fields)
    return count / count[0]


def test_six_indoor_rounds_cut_adults_as_in_iquitos_and_they_are_back_in_a_month(town):
    rounds = {"kind": "spraying", "method": "indoor_ulv", "end": "2024-02-05", "every": 7}
    adults = left_by(town, rounds, ["Ms", "Me", "Mi"])
    assert np.all((adults[14:43] > 1 - 0.83) & (adults[14:43] < 1 - 0.60))
    assert adults[35 + 30] > 0.9


def test_an_outdoor_round_and_a_clean_up_do_what_their_trials_found(town):
    assert left_by(town, {"method": "outdoor_ulv"}, ["Ms", "Me", "Mi"]).min() == approx(0.6, 0.01)
    assert left_by(town, {"method": "community_clean_up"}, "A")[-1] == approx(1 - 0.517, 0.01)


def test_a_residual_spray_cuts_a_seasons_adults_as_in_merida(town):
    adults = left_by(town, {"method": "indoor_residual"}, ["Ms", "Me", "Mi"], days=183)
    assert adults[1:].mean() == approx(1 - 0.59, abs=0.01)


def test_a_run_takes_the_middle_and_a_stated_key_wins(town):
    def infections(**keys):
        removal = {"kind": "container_removal", **keys}
        path = town("host_vector", interventions=[removal], parameters={"sheltered": 0})
        return run(path).summary["infections"]

    plain = infections(share=0.25)
    assert infections(share={"low": 0.125, "high": 0.375}) == plain
    assert infections(share={"low": 0.2, "middle": 0.25, "high": 0.9}) == plain
    assert infections(share=0.25, method="Community clean-up") == plain
    assert infections(method="community_clean_up") < 0.9 * plain


@given(st.lists(st.floats(0, 1), min_size=3, max_size=3), st.sampled_from([1, inf]))
def test_a_range_has_its_quantiles_and_never_leaves_what_is_possible(ends, most):
    low, middle, high = sorted(ends)
    uncertain = Range(low=low, middle=middle, high=high)
    assert uncertain.at(ndtri([0.05, 0.5, 0.95]), most) == approx([low, middle, high], abs=1e-12)
    values = uncertain.at(np.linspace(-6, 6, 99), most)
    assert values.min() >= 0 and values.max() <= most and np.diff(values).min() > -1e-12


DOSES = {"kind": "vaccination", "end": "2024-01-20", "doses": 900}


@pytest.mark.parametrize(
    "place", [{}, {"coverage": {"west": 0.5, "east": 0.2}}], ids=["all", "part"]
)
@pytest.mark.parametrize(
    ("key", "low", "high", "keys"),
    [
        ("kill", 0.2, 0.9, {"kind": "spraying", "every": 7}),
        ("half_life", 1, 9, {"kind": "spraying", "every": 14, "kill": 0.5}),
        ("share", 0.1, 0.6, {"kind": "container_removal"}),
        ("rate", 0.1, 0.6, {"kind": "larvicide"}),
        ("rate", 0.01, 0.03, {"kind": "vaccination"}),
        ("rate", 0.01, 0.03, {"kind": "vaccination", "to": "everyone", "delay": 9}),
        ("efficacy", 0.3, 0.9, DOSES),
    ],
)
def test_each_member_of_a_sweep_runs_at_its_own_strength(town, place, key, low, high, keys):
    problem = prepare(town("host_vector", time={"start": "2024-01-01", "days": 40}), ())
    patches = Patches.of(problem.town, problem.scenario)
    one = best_draw(problem.scenario, problem.town)

    def infections(strength, draws):
        plan = [of_its_kind({**keys, **place, key: strength})]
        column = "cumulative_infections"
        return sweep(problem, patches, draws, [40], [column], plan=plan).counts[column][:, 0]

    unknown = of_its_kind({**keys, key: low}).unknown(key)
    both = replace(one[np.zeros(2, int)], strengths={unknown: ndtri([0.05, 0.95])})
    apart = np.vstack([infections(low, one), infections(high, one)])
    assert infections({"low": low, "high": high}, both) == approx(apart, rel=1e-6)
    assert apart[0] != approx(apart[1], rel=1e-3)


def test_methods_and_ranges_are_written_back_as_typed(town, tmp_path):
    typed = [
        {"kind": "spraying", "method": "outdoor_ulv"},
        {"kind": "spraying", "method": "indoor_ulv", "kill": {"low": 0.5, "high": 0.7}},
        {"kind": "vaccination", "method": "qdenga", "rate": 0.01, "to": "everyone", "delay": 0},
    ]
    scenario = load(town("host_vector", interventions=typed), Scenario)
    write_scenario(tmp_path / "again.yaml", scenario, "", tmp_path)
    again = load(tmp_path / "again.yaml", Scenario)
    assert again.resolved()["interventions"] == typed
    assert again.interventions == scenario.interventions


@pytest.mark.parametrize(
    ("sweep", "found"),
    [
        ({"method": ["indoor_ulv"]}, {"method indoor_ulv": (0.79, 2)}),
        ({"kill": [{"low": 0.1, "high": 0.3}]}, {"kill 0.1–0.3": (0.2, 0.25)}),
    ],
)
def test_a_sweep_takes_methods_and_ranges(town, sweep, found):
    plans = {"p": {"interventions": {"method": "outdoor_ulv"}, "sweep": sweep}}
    variants = load(town(plans=plans), Scenario).plans["p"].variants()
    assert {name: (m.strength("kill"), m.half_life) for name, (m,) in variants.items()} == found


@pytest.mark.parametrize(
    ("measure", "said"),
    [
        ({"kind": "spraying", "method": "indor_ulv"}, r"0\.method: unknown method.*indoor_ulv"),
        ({"kind": "spraying", "method": "qdenga"}, "Write `kind: vaccination`"),
        ({"kind": "spraying", "kill": {"low": 0.5, "high": 0.2}}, r"kill\.high: this is below"),
        ({"kind": "spraying", "kill": {"low": 20, "high": 40}}, r"kill\.high: this is a share"),
        ({"kind": "spraying", "kill": {"low": 0.2}}, r"0\.kill\.high: this is missing"),
        ({"kind": "spraying", "kill": {"min": 0.2, "max": 0.3}}, r"kill\.min: unknown key"),
        ({"kind": "spraying", "kill": 1}, r"0\.kill: this should be less than 1"),
        ({"kind": "larvicide", "rate": {"low": 1, "middle": 3, "high": 2}}, "not between"),
        ({"method": "indoor_ulv", "half_life": {"low": 0, "high": 2}}, "greater than 0"),
        (DOSES | {"to": "children"}, "'susceptible' or 'everyone'"),
    ],
)
def test_a_mistake_is_named(town, measure, said):
    with pytest.raises(InputError, match=rf"town.yaml, line \d+: interventions.*{said}"):
        load(town("host_vector", interventions=[measure]), Scenario)


@pytest.mark.parametrize("language", ["en", "pt"])
def test_every_method_is_told_with_its_range_and_source(language):
    with speaking(language):
        for name, method in METHODS.items():
            needed = {"vaccination": {"rate": 0.01}, "release": {"per_person": 1}}
            said = describe(of_its_kind({"method": name, **needed.get(method.kind, {})}))
            assert "doi:" in said or "et al." in said
        said = describe(of_its_kind({"method": "indoor_ulv", "kill": {"low": 0.2, "high": 0.4}}))
    assert f"30% (20% {'to' if language == 'en' else 'a'} 40%)" in said and said.endswith("kill.")
