"""Plans under the draws of their ranges and assumptions, and what a verdict is said to rest on."""

import numpy as np
import pytest
import yaml
from conftest import strip
from pytest import approx
from scipy.special import ndtr

from msirv_fenicsx import compare, fit, run, target
from msirv_fenicsx.fitted.draws import best_draw
from msirv_fenicsx.inference.priors import free_priors
from msirv_fenicsx.models import MODELS
from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.plans.sensitivity import deciding, held_fixed
from msirv_fenicsx.plans.targeting import Halves
from msirv_fenicsx.plans.uncertainty import DIMENSIONS, draws_for, normal_scores
from msirv_fenicsx.scenario.methods import BLOCKING

ENDS = "averted_lower_90", "averted", "averted_upper_90"
FIT = {"reporting": 0.1, "as_of": "2024-01-20", "cases": 500}


def removal(low, high):
    return {"kind": "container_removal", "start": "2024-01-21", "share": {"low": low, "high": high}}


@pytest.fixture
def even(town):
    """A town that is one patch."""

    def write(parameters=(), **sections):
        return town(
            **{"model": "host_vector", "weather": {"temperature": 28}} | sections,
            mosquito_movement="follow_people",
            time={"start": "2024-01-01", "days": 90, "step": 2},
            initial={},
            parameters={"importation": 1e-4, **dict(parameters)},
            output={"figures": False},
        )

    return write


def test_with_no_other_uncertainty_the_interval_is_that_of_the_range(even):
    known = {"field_mortality": 0.08}
    row = compare(even(known, plans={"p": removal(0.2, 0.6)})).rows[1]
    plain = {str(share): removal(0, 0) | {"share": share} for share in (0.2, 0.4, 0.6)}
    _, *rows = compare(even(known, plans=plain)).rows
    assert [row[end] for end in ENDS] == approx([each["averted"] for each in rows], rel=0.03)
    assert "averted_lower_90" not in rows[0]


def test_plans_are_paired_and_do_not_depend_on_their_rivals(even):
    plans = {"weak": removal(0.2, 0.6), "strong": removal(0.22, 0.62)}
    result = compare(even(plans=plans))
    _, weak, strong = result.rows
    assert strong["averted_lower_90"] < weak["averted"] and strong["beats_next"] == 1
    assert not any("told apart" in note for note in result.notes)
    rival = {"kind": "spraying", "kill": {"low": 0.2, "high": 0.6}}
    again = compare(even(plans={"rival": rival, "weak": plans["weak"]})).rows[2]
    assert [again[end] for end in ENDS] == approx([weak[end] for end in ENDS])


def test_an_unstated_mortality_is_drawn_at_the_scenarios_own_r0(even):
    path = even(plans={"p": removal(0.3, 0.3)})
    problem = prepare(path, ())
    mortality = draws_for(problem, problem.scenario.plan("p")).values["field_mortality"]
    assert np.quantile(mortality, [0.05, 0.5, 0.95]) == approx([0.0325, 0.07, 0.151], rel=0.04)
    draws = draws_for(problem, problem.scenario.plan("p"))
    row = mortality.argmax()

    def r0(overrides):
        summary = run(path, overrides | {"time.days": 2}).totals["all"]
        adults = sum(summary[field][0] for field in ("Ms", "Me", "Mi"))
        mu = 1 / (0.148 * (28 - 9.16) * (37.73 - 28)) + overrides["parameters.field_mortality"]
        incubation = 6.65e-5 * 28 * (28 - 10.68) * (45.9 - 28) ** 0.5
        return adults / ((incubation + mu) * mu)

    ratio = r0({"parameters.field_mortality": 0.07}) / r0(
        {"parameters.field_mortality": mortality[row]}
    )
    assert np.exp(draws.drift.logs[row].item()) == approx(ratio, rel=1e-3)
    nothing, plan = compare(path).rows
    assert nothing["infections"] == approx(run(path).summary["infections"], rel=0.01)
    assert plan["averted_lower_90"] < 0.9 * plan["averted"]


def test_a_fit_frees_the_mortality_unless_it_is_stated(even):
    def free(parameters):
        return "field_mortality" in free_priors(prepare(even(parameters), ()).scenario)

    assert free({}) and free({"field_mortality": 0.07}) and not free({"field_mortality": 0.12})


def test_a_fit_runs_under_methods_and_ranges_and_stores_them_as_typed(even, tmp_path):
    past = [
        {"kind": "vaccination", "method": "qdenga", "end": "2024-01-09", "doses": 500.0},
        removal(0.1, 0.3),
    ]
    cases = tmp_path / "cases.csv"
    weeks = np.datetime64("2024-01-07") + 7 * np.arange(6)
    cases.write_text("date,cases\n" + "".join(f"{day},{9 + k}\n" for k, day in enumerate(weeks)))
    path = even(interventions=past, fit={"capacity": [0.5, 9], "drift": "off"})
    fit(path, out=tmp_path / "fit", cases=cases)
    stored = tmp_path / "fit/fitted.yaml"
    assert yaml.safe_load(stored.read_text())["interventions"] == past
    assert compare(stored).rows[1]["cases_averted_lower_90"] > 0


def test_no_draw_undoes_a_fit(even):
    """The past keeps the middle of its ranges, and the mortality that the fit ran with."""
    past = removal(0.1, 0.7) | {"start": "2024-01-02"}
    keys = {"fitted": FIT, "draws": {"capacity": [2, 3, 4, 5]}}
    plain = compare(
        even(interventions=past | {"share": 0.4}, plans={"p": removal(0, 0) | {"share": 0}}, **keys)
    )
    ranged = compare(even(interventions=past, plans={"p": removal(0.2, 0.6)}, **keys))
    for column in "cases_to_come", "cases_to_come_lower_90", "cases_to_come_upper_90":
        assert ranged.rows[0][column] == approx(plain.rows[0][column], rel=1e-6)
    assert "the same 256 draws" in ranged.notes[-1]


def test_a_release_by_method_draws_the_blocking(even):
    assert BLOCKING.median == MODELS["wolbachia"].parameters["blocking"].default
    release = {"kind": "release", "per_person": 3, "every": 7}
    plans = {"p": release | {"method": "wmel"}}
    known = {"field_mortality": 0.08}
    result = compare(even(known, model="wolbachia", plans=plans))
    weak = compare(even(known | {"blocking": BLOCKING.low}, model="wolbachia", plans=plans)).rows[1]
    assert result.rows[1]["averted_lower_90"] == approx(weak["averted"], rel=0.1)
    assert "averted_lower_90" not in weak and "`blocking`" in result.grounds[1]


def test_scores_fill_their_strata_and_are_nearly_uncorrelated():
    scores = np.array([*normal_scores([*DIMENSIONS, "own.amount"], 128, 0).values()])
    assert np.sort(ndtr(scores)) == approx(np.tile((np.arange(128) + 0.5) / 128, (len(scores), 1)))
    # Those of the methods. Among so many random columns, the largest would be about 0.2.
    assert abs(np.corrcoef(scores[:8]) - np.eye(8)).max() < 0.1


def test_each_draw_of_a_fit_meets_every_quarter_of_a_range(even):
    keys = {"fitted": FIT, "draws": {"capacity": np.linspace(1, 5, 64).tolist()}}
    problem = prepare(even(plans={"p": removal(0.2, 0.6)}, **keys), ())
    draws = draws_for(problem, problem.scenario.plan("p"))
    quarters = (4 * ndtr(draws.strengths["habitat.share"])).astype(int)
    assert len({*zip(draws.values["capacity"], quarters, strict=True)}) == len(draws) == 256


def test_no_copy_of_a_choosing_draw_scores():
    halves = Halves.of(58, copies=2)
    assert not {*(halves.choosing // 2)} & {*(halves.scoring // 2)}
    assert (len(halves.choosing), len(halves.scoring)) == (30, 56)


def test_the_deciding_unknowns_are_found_with_their_shares(sample_seed):
    a, b, idle, noise = np.random.default_rng(sample_seed).normal(size=(4, 2000))
    unknowns = {"idle": idle, "like a": a + noise / 2, "b": b, "a": np.exp(a)}
    found = deciding(unknowns, (2 * a - b) ** 3)
    assert [(each.name, each.raises) for each in found] == [("a", True), ("b", False)]
    assert [each.share for each in found] == approx([0.8, 0.2], abs=0.07)


@pytest.mark.parametrize(
    ("language", "close", "decides"),
    [
        ("en", "cannot be told apart: ", "`share`, with"),
        ("pt", "Não é possível distinguir", "faixa declarada de `share`, com"),
    ],
)
def test_the_page_says_what_decides_and_what_is_too_close(even, tmp_path, language, close, decides):
    plans = {
        "wide": removal(0.05, 0.75),
        "stations": {"kind": "larvicide", "start": "2024-01-21", "rate": {"low": 0.8, "high": 0.9}},
        "feeble": [{"method": "butantan", "doses": 2, "end": "2024-01-31"}, removal(0, 0)],
    }
    result = compare(even(plans=plans, language=language), out=tmp_path / "out")
    tie, _, first, *_ = result.grounds
    assert close in tie and "wide" in tie and "stations" in tie and "feeble" not in tie
    assert decides in first and first.endswith(" wide.")
    page = (tmp_path / "out/report.html").read_text()
    assert page.count(decides) == 1 and "`immunity`" in page and "Kallás" in page


def test_a_placing_has_an_interval_with_no_fit_and_is_stored_as_typed(even, tmp_path):
    path = even(
        {"capacity": {"west": 4, "east": 1}},
        mesh=strip(2),
        plans={"p": {"method": "community_clean_up"}},
    )
    found = target(
        path, {"time.step": 0.5, "time.days": 40}, tmp_path / "out", plan="p", budget=800
    )
    assert found.rows[0]["region"] == "west"
    low, averted, high = (found.summary[end] for end in ENDS)
    assert 0 < low < averted < high and "`sheltered`" in str(found.summary["grounds"])
    (stored,) = yaml.safe_load((tmp_path / "out/target.yaml").read_text())["interventions"]
    assert stored.keys() == {"kind", "method", "coverage"}


@pytest.mark.parametrize(("share", "said"), [(0.3, True), ({"low": 0.1, "high": 0.4}, False)])
def test_a_strength_with_no_range_is_said_to_be_taken_as_known(even, share, said):
    plan = {"kind": "container_removal", "share": share}
    scenario, town, _ = prepare(even(), {"plans": {"p": plan}})
    texts = held_fixed(scenario, best_draw(scenario, town), scenario.plan("p"))
    assert ("A strength with no range" in texts[-1]) == said
