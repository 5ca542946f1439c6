"""One outlook: the fit's futures follow the pooled forecast, and are still runs of the model."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from conftest import read_csv, strip
from observed import SUNDAY, weekly_onsets, write_totals
from pytest import approx

from msirv_fenicsx import compare, fit, forecast, run
from msirv_fenicsx.data.cases import read_cases
from msirv_fenicsx.gis.brazil import in_brazil
from msirv_fenicsx.inference.observations import observe
from msirv_fenicsx.inference.placed import on_the_map
from msirv_fenicsx.inference.pooling import with_pooled_forecast
from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.weekly.record import record_of

RIO = -43.2, -22.9
SAN_JUAN = -66.1, 18.4
EARLIER = 208
FITTED = 10
TOMORROW = SUNDAY + timedelta(weeks=FITTED)
SPRAYING = {"kind": "spraying", "start": TOMORROW, "end": date(2024, 6, 1), "every": 7, "kill": 0.4}


@pytest.fixture
def city(town):
    def write(origin=RIO, **sections):
        keys = {
            "regions": {"west": {"population": 3e5}, "east": {"population": 3e5}},
            "mosquito_movement": "follow_people",
            "time": {"start": SUNDAY, "days": 210},
            "initial": {},
            "output": {"figures": False},
        }
        return town("host_vector", replace(strip(8), origin=origin), **keys | sections)

    return write


def write_years(path, seed=0, earlier=EARLIER, weeks=FITTED, first=SUNDAY):
    """Each year peaks in April, at about 400 cases a week."""
    numbers = np.arange(-earlier, weeks)
    means = 55 * np.exp(2 * np.cos(2 * np.pi * (numbers - 13) / 52.18))
    counts = np.random.default_rng(seed).negative_binomial(40, 40 / (40 + means))
    return write_totals(path, counts, first - timedelta(weeks=earlier))


def column(path, name):
    return np.array([float(row[name]) for row in read_csv(path)])


def test_fit_forecast_run_and_compare_tell_of_one_season(city, tmp_path, sample_seed):
    cases = write_years(tmp_path / "cases.csv", sample_seed)
    out = tmp_path / "out"
    found = fit(city(plans={"spraying": SPRAYING}), out=out, cases=cases, seed=sample_seed)
    outlook = found.summary["outlook"]
    pred = column(out / "outlook.csv", "pred")
    pooled = forecast(cases, weeks=20, seed=sample_seed)
    assert outlook["pooled"] and outlook["worst_season"]["of"] == 4
    assert pred.tolist() == pooled.median.tolist()
    assert column(out / "outlook.csv", "upper_90").tolist() == pooled.upper[90].tolist()

    best = run(out / "fitted.yaml")
    reported = best.summary["reporting"]["best"] * weekly_onsets(best.totals["all"])
    assert reported[FITTED:].sum() == approx(pred.sum(), 0.03)
    assert reported[:FITTED] == approx(found.bands["all"]["pred"], 0.2)

    nothing, spraying = compare(out / "fitted.yaml").rows
    to_come = outlook["cases_to_come"]
    assert nothing["cases_to_come"] == approx(to_come["median"])
    assert nothing["cases_to_come_upper_90"] == approx(to_come["upper_90"])
    assert nothing["cases_to_come_lower_90"] == approx(to_come["lower_90"])
    assert "cases still to come" in (out / "report.html").read_text("utf-8")

    # A measure that is decided on, and yet to start, acts on top of the forecast.
    decided = fit(city(interventions=[SPRAYING]), cases=cases, seed=sample_seed)
    left = decided.summary["outlook"]["cases_to_come"]["median"]
    assert left == approx(spraying["cases_to_come"], 0.35) and left < 0.7 * to_come["median"]


def test_a_model_whose_draws_would_infect_everyone_follows_the_forecast_too(shared, sample_seed):
    cases = shared / "seropedica/infodengue.csv"
    keys = {"domain.mesh_size": 3, "time.start": "2023-12-03", "time.days": 175}
    found = fit("seropedica-msir", keys, cases=cases, as_of="2024-02-10", seed=sample_seed)
    pooled = forecast(cases, weeks=15, as_of="2024-02-10")
    assert found.summary["outlook"]["cases_to_come"]["upper_90"] < 2 * pooled.upper[90].sum()


def pooled_for(scenario, path, until=None):
    problem = prepare(scenario, ())
    cases = read_cases(path)
    placed = on_the_map(cases, problem.scenario, problem.town)
    record = record_of(cases)
    data = observe("c", cases, placed, record.nowcast, problem.scenario.time, until)
    return with_pooled_forecast(problem, data, record, 0)


@pytest.mark.parametrize(
    ("keys", "earlier", "why"),
    [
        ({"origin": SAN_JUAN}, EARLIER, "it learned from Brazil"),
        ({"origin": None}, EARLIER, "it learned from Brazil"),
        ({}, 0, "simulated season"),
        ({"pooled_forecast": "no"}, EARLIER, "turns `pooled_forecast` off"),
        ({"fit": {"drift": "off"}}, EARLIER, "the drift is off"),
    ],
)
def test_where_the_pooled_forecast_does_not_apply_a_note_says_so(
    city, tmp_path, keys, earlier, why
):
    data = pooled_for(city(**keys), write_years(tmp_path / "c.csv", earlier=earlier))
    assert data.pooled is None and why in data.notes[-1]


def test_a_user_can_insist_but_not_on_weights_that_saw_later_weeks(city, tmp_path):
    cases = write_years(tmp_path / "c.csv", earlier=0)
    data = pooled_for(city(SAN_JUAN, pooled_forecast="yes"), cases)
    assert (data.pooled.paths.quantiles == forecast(cases, weeks=20).quantiles).all()

    first = date(2019, 1, 6)
    scenario = city(pooled_forecast="yes", time={"start": first, "days": 210})
    data = pooled_for(scenario, write_years(tmp_path / "c.csv", first=first))
    assert data.pooled is None and "later weeks" in data.notes[-1]


def test_the_weeks_left_out_have_no_part_in_the_pooled_forecast(city, tmp_path):
    longer = write_years(tmp_path / "longer.csv", weeks=25)
    cut = tmp_path / "cut.csv"
    cut.write_text("".join(longer.read_text().splitlines(keepends=True)[: 1 + EARLIER + FITTED]))
    until = TOMORROW - timedelta(1)
    ours, theirs = pooled_for(city(), longer, until).pooled, pooled_for(city(), cut).pooled
    assert (ours.paths.counts == theirs.paths.counts).all()


def test_brazil_ends_before_its_neighbours_large_towns():
    asuncion, santa_cruz, iquitos = (-57.6, -25.3), (-63.2, -17.8), (-73.3, -3.7)
    posadas, cayenne, montevideo = (-55.9, -27.4), (-52.3, 4.9), (-56.2, -34.9)
    abroad = asuncion, santa_cruz, iquitos, posadas, cayenne, montevideo, SAN_JUAN
    assert in_brazil(*RIO) and not any(in_brazil(*place) for place in abroad)


def test_every_municipality_is_in_brazil(shared):
    rows = read_csv(shared / "brazil/municipalities.csv")
    assert not [row["name"] for row in rows if not in_brazil(float(row["lon"]), float(row["lat"]))]


def test_an_edit_that_changes_the_future_is_not_scaled_back_to_the_forecast(city, tmp_path):
    out = tmp_path / "out"
    found = fit(city(plans={"spraying": SPRAYING}), out=out, cases=write_years(tmp_path / "c.csv"))
    nothing, _ = compare(out / "fitted.yaml", {"interventions": [SPRAYING]}).rows
    assert nothing["cases_to_come"] < 0.7 * found.summary["outlook"]["cases_to_come"]["median"]


def test_cases_of_a_region_that_the_map_lacks_stay_in_the_forecast(city, tmp_path):
    sundays = [SUNDAY + timedelta(weeks=week) for week in range(-EARLIER, FITTED)]
    counts = {"west": 100, "east": 200, "north": 100}
    lines = [f"{sunday},{name},{count}" for sunday in sundays for name, count in counts.items()]
    path = tmp_path / "c.csv"
    path.write_text("\n".join(["date,region,cases", *lines]))
    medians = pooled_for(city(), path).pooled.paths.quantiles[:, 0]
    assert medians.tolist() == forecast(path, weeks=20).median.tolist()
