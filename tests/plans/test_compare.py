"""Plans against doing nothing."""

from datetime import date

import numpy as np
import pytest
from conftest import read_csv
from pytest import approx

from msirv_fenicsx import InputError, compare, run

DOSES = {"kind": "vaccination", "start": "2024-01-01", "end": "2024-01-10", "doses": 400}
STEADY = {"nu": 0.03, "beta": 5e-5}  # M stays 300, so the risk of infection is 0.015 a day.


def test_infections_averted_match_the_closed_form(town):
    path = town(
        parameters=STEADY, initial={}, plans={"shots": [{"kind": "vaccination", "rate": 0.01}]}
    )
    nothing, shots = compare(path).rows
    ill = [2000 * 0.015 / rate * -np.expm1(-rate * 60) for rate in (0.015, 0.025)]
    assert [nothing["infections"], shots["infections"]] == approx(ill, 1e-4)
    assert shots["averted_per_dose"] == approx((ill[0] - ill[1]) / (ill[1] / 1.5), 1e-4)
    assert nothing["averted"] == 0 and nothing["averted_per_dose"] is None


def test_sweeping_the_start_moves_the_end_too(town):
    path = town(
        plans={
            "shots": {"interventions": [DOSES], "sweep": {"start": ["2024-01-01", "01/02/2024"]}}
        }
    )
    _, early, late = compare(path).rows
    alone = run(
        path, {"interventions": [DOSES | {"start": date(2024, 2, 1), "end": date(2024, 2, 10)}]}
    )
    assert late["infections"] == approx(alone.summary["infections"], 1e-9)
    assert early["averted"] > late["averted"] > 0
    assert (early["doses"], late["doses"]) == approx((400, 400), 1e-5)


def test_every_plan_runs_under_the_same_draws(town):
    draws = {"beta": [1e-5, 2e-5, 6e-5], "reporting": [0.5, 0.2, 0.1]}
    idle = {"kind": "vaccination", "rate": 0}
    path = town(draws=draws, plans={"idle": [idle], "shots": [DOSES]})
    _, idle, shots = compare(path).rows
    assert (idle["averted_lower_90"], idle["averted_upper_90"]) == (0, 0)
    cases = [
        share * compare(path, {"draws": {}, "parameters.beta": beta}).rows[2]["averted"]
        for beta, share in zip(*draws.values(), strict=True)
    ]
    ours = [shots[f"cases_averted{end}"] for end in ("_lower_90", "", "_upper_90")]
    assert ours == approx(np.quantile(cases, [0.05, 0.5, 0.95]))


def test_a_setting_that_the_draws_would_replace_is_refused(town):
    path = town(draws={"beta": [1e-5], "nu": [0.04]}, interventions=[DOSES])
    with pytest.raises(InputError, match=r"--set draws\.beta="):
        compare(path, ["parameters.beta=0"])
    assert compare(path, ["parameters.beta=0", "draws.beta="]).rows[0]["infections"] == 0


def test_with_no_plans_the_interventions_are_the_plan(town):
    assert compare(town(interventions=[DOSES])).rows[1]["averted"] > 0
    with pytest.raises(InputError, match="nothing to compare"):
        compare(town())


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({"dose": [1]}, "Did you mean 'doses'"),
        ({"doses": [-1]}, "does not fit"),
        ({"Start": ["soon"]}, "not a date"),
        ({"start": [None]}, "not a date"),
    ],
)
def test_a_bad_sweep(town, sweep, message):
    with pytest.raises(InputError, match=rf"plans\.p\.sweep.*{message}"):
        compare(town(plans={"p": {"interventions": [DOSES], "sweep": sweep}}))


def test_the_bundled_plans(msirv, tmp_path):
    done = msirv("compare", "seropedica-plans", "--set", "domain.mesh_size=2", "--out", "out")
    assert "averts most:" in done.stdout
    _, paper, december, *control = read_csv(tmp_path / "out/comparison.csv")
    assert [float(row["doses"]) for row in (paper, december)] == approx([2159, 2159], 1e-3)
    assert float(december["averted"]) > float(paper["averted"]) > 0
    assert len(control) == 2 and all(float(row["averted"]) > 0 for row in control)
    assert (tmp_path / "out/figures/difference.pdf").is_file()


@pytest.mark.parametrize(("births", "late"), [([0.1, 0, 0], False), ([0, 0.1, 0.1], True)])
def test_the_note_on_a_late_peak_goes_by_the_same_median_as_the_table(town, births, late):
    draws = {"nu": births}
    found = compare(town(parameters={"beta": 1e-6}, draws=draws, plans={"shots": [DOSES]}))
    assert (found.rows[0]["peak_date"] == date(2024, 3, 1)) == late
    assert any("true peak comes later" in note for note in found.notes) == late
