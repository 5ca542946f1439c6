"""`evaluate`, as a coordinator runs it."""

from datetime import timedelta

import numpy as np
import pytest
from conftest import read_csv
from grid_town import NAMES, SPRAYING, START, TREATED, WEEKS, places, steady, sunday, write_town

from msirv_fenicsx import InputError, evaluate, run
from msirv_fenicsx.cli import main

TRANSMITTING = {"importation": 1e-6, "sheltered": 0, "alpha_m": 0, "alpha_h": 0}


def halved():
    counts = steady()
    counts[START + 2 :, places(TREATED)] //= 2
    return counts


def test_the_command_gives_each_past_measure_a_row_and_a_verdict(tmp_path, capsys, opened):
    whole_town = {"kind": "larvicide", "rate": 0.1, "start": sunday(50)}
    later = SPRAYING | {"start": sunday(WEEKS + 1), "regions": ["E4"]}
    measures = [SPRAYING | {"regions": TREATED}, whole_town, later]
    town = write_town(tmp_path, halved(), interventions=measures, parameters=TRANSMITTING)
    assert main(["evaluate", str(town), "--out", str(tmp_path / "out")]) == 0
    said = capsys.readouterr()
    assert "The data show an effect: −50%" in said.out
    assert "It covers the whole town" in said.out
    assert "1 measure(s) had reached nobody" in said.err

    first, second = read_csv(tmp_path / "out/evaluation.csv")
    assert [*first][:4] == ["measure", "ratio", "ratio_lower_90", "ratio_upper_90"]
    assert float(first["ratio_lower_90"]) < 0.5 < float(first["ratio_upper_90"]) < 1
    assert (second["ratio"], second["verdict"]) == ("", "whole_town")
    judged = [
        row for row in read_csv(tmp_path / "out/weeks.csv") if row["date"] >= first["first_day"]
    ]
    assert sum(float(row["expected"]) for row in judged) == pytest.approx(float(first["expected"]))
    assert len(read_csv(tmp_path / "out/placebos.csv")) == int(first["placebos"])
    assert opened(tmp_path / "out").locator(".chart").count() == 2


def test_work_that_never_happened_gets_no_credit_and_its_prediction_is_a_run_s(tmp_path):
    weekly = SPRAYING | {"regions": TREATED, "every": 7, "end": sunday(START + 4)}
    town = write_town(tmp_path, steady(1000), interventions=[weekly], parameters=TRANSMITTING)
    found = evaluate(town)
    (row,) = found.rows
    assert row["ratio"] == pytest.approx(1, abs=0.01)
    assert row["verdict"] == "excludes_prediction"
    assert "They exclude the −" in found.verdicts[0]

    run(town, {"output.figures": False}, tmp_path / "run")
    totals = read_csv(tmp_path / "run/totals.csv")
    bitten = [str(sunday(week) - timedelta(6)) for week in range(START + 2, WEEKS + 1)]

    def by_week(name):
        rows = (one for one in totals if one["region"] == name and one["date"] in bitten)
        return np.diff([float(one["cumulative_infections"]) for one in rows])

    assert row["predicted_ratio"] == pytest.approx(np.mean(by_week("A1") / by_week("E4")), abs=0.03)


def test_the_estimate_stands_where_the_equations_cannot_run(tmp_path):
    (tmp_path / "weather.csv").write_text("date,temperature\n2030-01-01,25\n2030-01-02,25")
    town = write_town(tmp_path, halved(), weather={"temperature": "weather.csv"})
    (row,) = evaluate(town, out=tmp_path / "out").rows
    assert (row["verdict"], row["predicted_ratio"]) == ("fewer", None)
    assert "The equations could not be run" in (tmp_path / "out/report.html").read_text()


def test_later_counts_change_nothing_as_of_a_day(tmp_path):
    counts = np.random.default_rng(0).poisson(30, steady().shape)
    as_of = sunday(START + 5) - timedelta(1)
    whole = evaluate(write_town(tmp_path, counts), as_of=as_of)
    assert whole.rows == evaluate(write_town(tmp_path, counts[: START + 5])).rows
    assert whole.rows[0]["last_day"] == as_of


def test_weeks_that_are_mostly_unreported_are_left_out(tmp_path):
    found = evaluate(write_town(tmp_path), fresh=True)
    assert found.rows[0]["last_day"] < sunday(WEEKS - 1)
    assert any("are left out, as under 70%" in note for note in found.notes)


def test_crews_treat_only_the_regions_that_they_have_reached(tmp_path):
    # A region has 17,857 premises, which take these crews 26 of the 40 working days.
    # So the second is judged for one week, and the third is not reached.
    crews = {"count": 7, "premises_a_day": 100, "order": ["A1", "B1", "E4"]}
    (row,) = evaluate(write_town(tmp_path, interventions=[SPRAYING | {"crews": crews}])).rows
    assert (row["treated_regions"], row["observed"]) == (2, 6 * 100 + 1 * 100)


@pytest.mark.parametrize(
    ("table", "name"),
    [
        (
            "date,region,premises\n2024-02-25,A1,40\n2024-02-26,b1,7\n2024-02-26,E4,0",
            "work 2024-02-25",
        ),
        ("plan,date,region,premises\n=fog,2024-02-25,A1,40.5\n=fog,2024-02-26,B1,7", "'=fog"),
        ("ano;semana;bairro;imóveis tratados\n2024;9;A1;1.200\n2024;9;B1;56", "work 2024-02-25"),
        (
            "início;fim;bairro\n25/02/2024;27/02/2024;A1\n26/02/2024;28/02/2024;B1",
            "work 2024-02-25",
        ),
    ],
)
def test_a_table_of_work(tmp_path, table, name):
    (tmp_path / "work.csv").write_text(table, "utf-8")
    town = write_town(tmp_path, halved(), interventions=[])
    evaluate(town, out=tmp_path / "out", work=tmp_path / "work.csv")
    (row,) = read_csv(tmp_path / "out/evaluation.csv")
    assert (row["measure"], row["treated_regions"], row["observed"]) == (name, "2", "600")


def test_a_long_pause_parts_two_campaigns_and_a_plan_s_name_brings_its_prediction(tmp_path):
    rows = f"other,{sunday(20)},E4,9\nother,{sunday(40)},D4,9\nfog,{sunday(START)},A1,9"
    (tmp_path / "work.csv").write_text(f"plan,date,region,premises\n{rows}")
    plans = {"fog": SPRAYING | {"regions": ["A1"]}}
    town = write_town(tmp_path, interventions=[], plans=plans, parameters=TRANSMITTING)
    found = evaluate(town, work=tmp_path / "work.csv").rows
    assert [row["measure"] for row in found] == [
        f"other {sunday(20)}",
        f"other {sunday(40)}",
        "fog",
    ]
    assert [row["predicted_ratio"] is None for row in found] == [True, True, False]


def test_catches_answer_within_four_weeks_whatever_the_traps_examined(tmp_path):
    lines = ["date,bairro,ovos"]
    for week in range(START - 20, START + 4):
        for name in NAMES:
            treated = week >= START and name in TREATED
            lines += [f"{sunday(week)},{name},{20 if treated else 80}"] * (1 if treated else 3)
            lines += [f"{sunday(week)},{name},"] * treated
    (tmp_path / "traps.csv").write_text("\n".join(lines))
    (row,) = evaluate(write_town(tmp_path, cases=None, traps="traps.csv"), outcome="traps").rows
    assert (row["outcome"], row["verdict"], row["observed"]) == ("eggs", "fewer", 160)
    assert row["ratio"] == pytest.approx(0.25, abs=0.005)
    assert row["predicted_ratio"] < 0.95


@pytest.mark.parametrize(
    ("keys", "options", "message"),
    [
        ({"interventions": []}, {}, "interventions: none had begun.*--work"),
        ({"interventions": [SPRAYING | {"regions": ["Z9"]}]}, {}, "no region 'Z9'"),
        ({"cases": None}, {}, "cases: an evaluation needs them"),
        ({}, {"outcome": "traps"}, "traps: --outcome traps needs them"),
        ({}, {"outcome": "trap"}, "Did you mean 'traps'"),
        ({}, {"work": "2024-02-25,Z9,4"}, "line 2, column 'region': the map has no region 'Z9'"),
        ({}, {"work": "2024-02-25,A1,4\n2024-02-25,B1,"}, "line 3, column 'premises': it is empty"),
        ({}, {"work": "2025-02-25,A1,4"}, "it has no work up to 2024-04-20"),
    ],
)
def test_refusals(tmp_path, keys, options, message):
    if "work" in options:
        (tmp_path / "work.csv").write_text(f"date,region,premises\n{options['work']}")
        options = {"work": tmp_path / "work.csv"}
    with pytest.raises(InputError, match=message):
        evaluate(write_town(tmp_path, **keys), **options)


def test_two_ranks_give_what_one_does(tmp_path, msirv):
    town = write_town(tmp_path, halved(), parameters=TRANSMITTING)
    msirv("evaluate", town, "--out", "out", ranks=2)
    (row,) = read_csv(tmp_path / "out/evaluation.csv")
    (alone,) = evaluate(town).rows
    for column in "ratio_upper_90", "predicted_ratio":
        assert float(row[column]) == pytest.approx(alone[column])
