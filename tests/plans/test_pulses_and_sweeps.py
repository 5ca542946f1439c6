"""A model's own control in pulses, and a plan under each value of a parameter."""

import pytest
from pytest import approx

from msirv_fenicsx import InputError, compare, run
from msirv_fenicsx.models import Model

CLEAN_UP = [{"kind": "container_removal", "share": 0.5, "start": "2024-01-11"}]


def test_an_own_control_acts_for_a_day_in_so_many(town, tmp_path):
    model = Model(
        name="freed", fields=["Z"], controls=["males"], reaction=lambda u, p: {"Z": p.males}
    )
    males = {"kind": "males", "amount": 10, "start": "2024-01-02", "end": "2024-01-08"}
    path = town(initial={}, time={"start": "2024-01-01", "days": 12, "step": 0.8})
    pulsed = run(path, {"interventions": {**males, "every": 3}}, tmp_path / "out", model=model)
    assert pulsed.totals["all"]["Z"] / 40 == approx([0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 3, 3])
    assert "Every 3 days" in (tmp_path / "out/report.html").read_text("utf-8")
    assert run(path, {"interventions": males}, model=model).totals["all"]["Z"][-1] == approx(280)


def test_a_source_that_varies_is_said_to(town, tmp_path):
    keys = {"time.days": 1, "sources": {"emergence": {"formula": "x"}}, "output.figures": False}
    run(town(), keys, tmp_path / "out")
    assert "that varies from place to place" in (tmp_path / "out/report.html").read_text("utf-8")


@pytest.mark.parametrize("key", ["capacity", "parameters.Capacity"])
def test_each_swept_value_is_the_comparison_at_that_value(town, tmp_path, key):
    path = town("host_vector", plans={"clean": {"interventions": CLEAN_UP, "sweep": {key: [1, 4]}}})
    _, *swept = compare(path, out=tmp_path / "out").rows
    for value, row in zip([1, 4], swept, strict=True):
        _, alone = compare(path, {"plans.clean": CLEAN_UP, "parameters.capacity": value}).rows
        for column in "infections", "averted", "share_averted", "direct_share_averted":
            assert row[column] == approx(alone[column], 1e-9)
    assert swept[1]["averted"] > 5 * swept[0]["averted"] > 0


@pytest.mark.parametrize(
    ("sweep", "more", "message"),
    [
        ({"capacty": [1]}, {}, "Did you mean 'capacity'"),
        ({"efficacy": [2]}, {}, "Keep it within 1"),
        ({"sigma": ["slow"]}, {}, "sweep.sigma"),
        ({"sigma": [0.1]}, {"draws.sigma": [0.2, 0.3]}, "draws would replace"),
    ],
)
def test_a_wrong_sweep_is_named(town, sweep, more, message):
    path = town("host_vector", plans={"clean": {"interventions": CLEAN_UP, "sweep": sweep}})
    with pytest.raises(InputError, match=message):
        compare(path, more)
